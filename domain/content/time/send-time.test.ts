import { expect, test } from "vitest";
import { sendTimeIn } from "./send-time.ts";

test.each([
  [
    "write a post about our New Year sale and schedule it for 2 January at 9am",
    "2 January at 9am",
    "write a post about our New Year sale",
  ],
  ["merry christmas from us all, post it on christmas eve", "christmas eve", "merry christmas from us all"],
  ["post it on christmas eve", "christmas eve", ""],
  ["post tomorrow at 9: fresh buns!", "tomorrow at 9", "fresh buns!"],
  ["post on friday about saturday's market", "friday", "post about saturday's market"],
  [
    "new buns. Post it on instagram tmrw morning please",
    "tmrw morning",
    "new buns. Post it on instagram please",
  ],
  ["quiz on Friday, to go out weds 6pm. Teams of four", "weds 6pm", "quiz on Friday. Teams of four"],
  ["new buns, send it in 2 hours", "in 2 hours", "new buns"],
  ["new buns, publish at 5pm", "at 5pm", "new buns"],
  ["tomorrow morning, post about the buns", "tomorrow morning", "post about the buns"],
  ["new buns, schedule it for the 45th", "the 45th", "new buns"],
  ["new buns, schedule it for blursday", "blursday", "new buns"],
  ["boiler broke, we are shut today. tell people now", "now", "boiler broke, we are shut today."],
  ["tell everyone right away that we're shut", "now", "we're shut"],
  ["we're shut today asap", "now", "we're shut today"],
  ["can u post this tmrw at 8: fresh bagels", "tmrw at 8", "fresh bagels"],
  ["do a post on the raffle and have it go out on the 23rd", "the 23rd", "do a post on the raffle"],
  ["schedule a post about the quiz for friday 9am", "friday 9am", "schedule a post about the quiz"],
  ["new buns, publish it 2027-01-02T09:00Z", "2027-01-02T09:00Z", "new buns"],
  ["tell ppl now we have no card machine", "now", "we have no card machine"],
  ["neue karte, plane den beitrag für den 2. januar ein", "den 2. januar", "neue karte"],
  ["post it sofort", "now", ""],
  ["asap", "now", ""],
  ["heute geschlossen, sofort posten", "now", "heute geschlossen"],
  ["neuer stollen, bitte nächsten Dienstag um 9 posten", "nächsten Dienstag um 9", "neuer stollen"],
  ["hoy cerramos, publícalo ya", "now", "hoy cerramos"],
  ["nuevo menu, publicalo mañana a las 9", "mañana a las 9", "nuevo menu"],
  ["nouvelle carte, à publier vendredi 18h", "vendredi 18h", "nouvelle carte"],
  ["fermé aujourd'hui, publie-le tout de suite", "now", "fermé aujourd'hui"],
  ["nuovo menu, pubblicalo domani alle 9", "domani alle 9", "nuovo menu"],
  ["hoje estamos fechados, publica agora", "now", "hoje estamos fechados"],
  ["nieuwe kaart, plaats het morgen om 9 uur", "morgen om 9 uur", "nieuwe kaart"],
])("%j is sent %j", (message, when, rest) => {
  expect(sendTimeIn(message)).toEqual({ when, rest });
});

test.each([
  "stollen is back, order now",
  "we are now open",
  "tell people about our buns",
  "tell people now is the time to book",
  "post about Friday's quiz",
  "post tomorrow's menu",
  "post: live jazz tomorrow 2pm, free entry",
  "write a post for mothers day",
  "schedule a post for our new buns",
  "post it on instagram",
  "orders go out on Friday",
  "order today and we send it on Monday",
  "few seats left, book asap",
  "we'll reopen asap",
  "ab sofort gibt es stollen",
  "post about the class schedule for january",
  "bring a cake and share it on friday",
  "jetzt teilen und gewinnen",
  "ya tenemos roscón",
])("%j asks for no time", (message) => {
  expect(sendTimeIn(message)).toEqual({ when: null, rest: message });
});
