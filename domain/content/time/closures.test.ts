import { expect, test } from "vitest";
import { announcesClosure, closedWeekdays, closuresIn } from "./closures.ts";

// Thursday 17 December 2026.
const locale = { now: new Date("2026-12-17T10:00:00Z"), zone: "Europe/London", hour: 10, country: "GB" };

const closed = (text) =>
  closuresIn(text, locale).map(({ from, until }) => `${from.slice(5)} ${until.slice(5)}`);

test("a closure in a long message comes with its clause", () => {
  const message =
    "Hi! Write about the quiz on Friday, btw we're closed from 3 to 9 January, and use the new photo.";
  expect(closuresIn(message, locale)).toEqual([
    { text: "btw we're closed from 3 to 9 January", from: "2027-01-03", until: "2027-01-09" },
  ]);
});

test.each([
  ["boiler broke, we are shut today. tell people now", ["12-17 12-17"]],
  ["pause everything, we're closed next week", ["12-21 12-27"]],
  ["closed 25 and 26 dec and new years day", ["12-25 12-26", "01-01 01-01"]],
  ["closed from christmas eve, back on 4 jan", ["12-24 01-03"]],
  ["closing on jan 3rd and reopening on the 10th", ["01-03 01-09"]],
  ["closed monday, the quiz is back on friday", ["12-21 12-21"]],
  ["closed from 2pm on the 24th until the 28th", ["12-25 12-28"]],
  ["1e en 2e kerstdag zijn we dicht", ["12-25 12-26"]],
  ["shut today - tomorrow open as usual", ["12-17 12-17"]],
  ["closed until monday", ["12-17 12-21"]],
  ["open on the 24th and closed on the 25th", ["12-25 12-25"]],
  ["closed today, tomorrow open as usual", ["12-17 12-17"]],
  ["we won't be open tmrw", ["12-18 12-18"]],
  ["closed for a kitchen refit 4-6 jan", ["01-04 01-06"]],
  ["can you tell people we're closed on monday?", ["12-21 12-21"]],
  ["Betriebsurlaub vom 3. bis 9. Januar", ["01-03 01-09"]],
  ["wir haben morgen zu", ["12-18 12-18"]],
  ["cerramos del 3 al 9 de enero por vacaciones", ["01-03 01-09"]],
  ["la boutique sera fermée le 25 décembre", ["12-25 12-25"]],
  ["domani siamo chiusi", ["12-18 12-18"]],
  ["nao abrimos dia 25", ["12-25 12-25"]],
  ["we zijn 3 t/m 9 januari gesloten", ["01-03 01-09"]],
])("%j closes %j", (text, expected) => expect(closed(text)).toEqual(expected));

test.each([
  "are we closed on monday?",
  "we're not closed tomorrow",
  "if we close tomorrow I'll let you know",
  "we might be closed on friday",
  "we were closed on monday",
  "closed 1-3 December",
  "closing early today",
  "we close at 2pm tomorrow",
  "closed tomorrow morning",
  "the road is closed tomorrow",
  "the kitchen is closed today",
  "north street is closed tmrw but we're open",
  "the shop next door is closed tomorrow",
  "we're off to the market on saturday",
  "last year we closed on 24 december",
  "the library is closed tomorrow",
  "applications are closed from 3 to 9 January",
  "closed on Mondays",
  "Monday closed. Tuesday to Friday 7:30am to 4pm.",
  "morgen ist die küche geschlossen",
  "wir haben morgen nicht geschlossen",
  "manana no cerramos",
])("%j closes no date", (text) => expect(closed(text)).toEqual([]));

test.each([
  ["Monday closed", [1]],
  ["closed on Mondays", [1]],
  ["we're shut sundays and mondays", [1, 7]],
  ["Montag Ruhetag", [1]],
  ["Ruhetage: Montag und Dienstag", [1, 2]],
  ["cerrado los lunes", [1]],
  ["fermé le dimanche et le lundi", [1, 7]],
  ["chiuso il lunedì", [1]],
  ["encerra à segunda-feira", [1]],
  ["op maandag gesloten", [1]],
  ["Open Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00", [1]],
  ["42 North Street · 0117 496 0123 · Open Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00", [1]],
  ["Monday closed. Tuesday to Friday 7:30am to 4pm. Saturday and Sunday 9am to 3pm.", [1]],
  ["Mon: closed\nTue: 9-5\nWed: 9-5\nThu: 9-5\nFri: 9-5\nSat: 9-1\nSun: closed", [1, 7]],
  ["Mo-Fr 9-18 Uhr, Sa 9-13 Uhr", [7]],
  ["open every day except Tuesday", [2]],
  ["we dont open mondays", [1]],
  ["closed weekends", [6, 7]],
  ["open weekdays 9-5", [6, 7]],
  ["open daily 9-5, Mon-Thu 9-8", []],
  ["open Tuesday to Saturday", [1, 7]],
  ["open late on Fridays", []],
  ["brunch Sat–Sun 9–12", []],
  ["lunch Mon–Fri 12–2pm", []],
  ["the kitchen is closed on Mondays", []],
  ["closed on Monday afternoons", []],
  ["closed the first Monday of the month", []],
  ["we're closed on Monday for a funeral", []],
])("%j closes the weekdays %j", (text, expected) => expect(closedWeekdays(text)).toEqual(expected));

test.each([
  ["we're shut today", true],
  ["post about our christmas closure", true],
  ["Betriebsurlaub im Januar", true],
  ["open studio on the 5th, drop in", false],
  ["we're close to the station", false],
  ["entries close on Friday", false],
])("that %j announces a closure is %s", (text, expected) => expect(announcesClosure(text)).toBe(expected));
