import fc from "fast-check";
import { expect, test } from "vitest";
import { checkDraft, findDetails } from "../check.ts";
import { PLATFORM_NAMES } from "../platforms.ts";
import { unsupportedIssues } from "./unsupported.ts";

const named = (draft, source) =>
  unsupportedIssues(draft, { said: [source], facts: [], days: [] }).map(
    ({ message }) => /"(.*?)"/.exec(message)?.[1],
  );

const SAME = [
  ["15%", "15 percent", "fifteen per cent", "15 %", "１５％", "15 Prozent", "**15**%"],
  ["50% off", "half price", "half-price", "à moitié prix"],
  ["$5", "$5.00", "5 dollars", "five bucks", "USD 5", "5$"],
  ["1.299,00 €", "€1,299", "1 299 euros", "EUR 1299.00", "1.299,- €"],
  ["£0.50", "50p"],
  ["4,50 €", "4€50"],
  ["$2,000", "$2k", "two thousand dollars"],
  [
    "March 3rd",
    "3 March",
    "2027-03-03",
    "the 3rd of March",
    "3. März",
    "3 de marzo",
    "3 marca",
    "Mar. 3",
    "3/3/27",
    "3月3日",
  ],
  ["March 3–5", "3-5 March", "from March 3 to March 5", "du 3 au 5 mars", "3 March - 5 March"],
  ["until Friday", "ends Fri", "bis Freitag", "jusqu'à vendredi", "hasta el viernes", "até sexta-feira"],
  ["Mon–Fri", "Monday through Friday", "Mo-Fr", "du lundi au vendredi"],
  ["5pm", "5 p.m.", "17:00", "à 17h", "17 Uhr", "5:00 PM"],
  ["9am-5pm", "09:00–17:00", "9-5pm", "9–17 Uhr", "09.00-17.00"],
  ["at noon", "12pm"],
  ["2:30pm", "um halb drei", "at half two", "om half drie", "a las dos y media", "14h30", "14 h 30", "14u30"],
  ["8pm", "a las 8 de la tarde", "alle otto di sera", "às 20h", "à 8 heures du soir"],
  ["2 for 1", "2x1", "buy one get one free", "BOGOF", "dos por uno", "1+1 gratis", "un acheté, un offert"],
  ["3 for 2", "three for the price of two", "nimm 3, zahl 2", "leve 3 pague 2", "buy 2, get the third free"],
  ["£5", "a fiver", "five quid"],
  [
    "25%",
    "fünfundzwanzig Prozent",
    "veinticinco por ciento",
    "vingt-cinq pour cent",
    "venticinque per cento",
    "vinte e cinco por cento",
    "vijfentwintig procent",
  ],
  ["95 €", "quatre-vingt-quinze euros", "noventa y cinco euros"],
  ["€3.50", "3 Euro 50", "three euros fifty"],
  [
    "use code spring",
    "Code: SPRING",
    'the code "Spring"',
    "enter SPRING at checkout",
    "say SPRING at the till",
    "Promo: SPRING",
  ],
  ["1-800-FLOWERS", "800-FLOWERS"],
  ["Rp 50.000", "50,000 rupiah"],
  ["R50", "R 50", "50 rand", "ZAR 50"],
  ["RM20", "20 ringgit"],
  ["Kč 180", "180 Kč", "180 korun"],
  ["350 рублей", "350 ₽"],
  ["50 гривень", "50 грн"],
  ["25 lei", "RON 25"],
  ["₾12", "12 lari"],
  ["৳300", "300 taka"],
  ["until Christmas", "ends Xmas"],
  ["this weekend only", "ends this weekend"],
  ["ends tomorrow", "ends tmrw"],
  ["SPRING25", "with code spring25"],
  ["+44 20 7946 0958", "020 7946 0958", "+44 (0)20-7946-0958", "02079460958"],
  ["(415) 555-0123", "+1 415 555 0123", "415.555.0123", "1-415-555-0123", "415-555-0123 7 days a week"],
  ["01 42 68 53 00", "+33 1 42 68 53 00", "01.42.68.53.00"],
  [
    "https://www.cafe.com/menu/",
    "CAFE.com/menu.",
    "[menu](http://cafe.com/menu)",
    "(cafe.com/menu?utm_source=x)",
  ],
  ["Hi@Cafe.com", "mailto:hi@cafe.com."],
];

test.each(SAME.map((spellings) => [spellings[0], spellings]))(
  "every spelling of %s supports the others",
  (_, spellings) => {
    for (const draft of spellings) {
      expect(named(draft, "Nothing here"), draft).not.toEqual([]);
      for (const source of spellings) expect(named(draft, source), `${draft} from ${source}`).toEqual([]);
    }
  },
);

test.each([
  ["5% off", "15% off", "5%"],
  ["5% off", "2.5% or twenty-five percent", "5%"],
  ["$15", "15%", "$15"],
  ["€5", "$5", "€5"],
  ["$50", "$5.00", "$50"],
  ["$4.50", "€4.50", "$4.50"],
  ["now only 3.99", "$4.99", "3.99"],
  ["10-20% off", "20% off", "10-20%"],
  ["20% off", "cafe.com/a20%20b", "20%"],
  ["100% organic", "organic", "100%"],
  ["March 4", "March 3, 4 cakes", "March 4"],
  ["3 March 2028", "2027-03-03", "3 March 2028"],
  ["until May", "you may come", "May"],
  ["until the 15th", "March 3", "15th"],
  ["until Sunday", "until Friday", "Sunday"],
  ["until Sunday", "until Friday. Open Mon–Sun 9am-5pm. Sunday: closed", "Sunday"],
  ["Live jazz Saturday!", "Live jazz", "Saturday"],
  ["Ends tomorrow", "until Friday", "tomorrow"],
  ["until Easter", "until Friday", "Easter"],
  ["this weekend only", "until Friday", "weekend"],
  ["Use BLOOM for 15% off", "15% off", "BLOOM"],
  ["25pc off", "15% off", "25pc"],
  ["at 7am", "at 7pm", "7am"],
  ["use code spring", "our SPRING menu", "spring"],
  ["SPRING2", "SPRING25", "SPRING2"],
  ["Call 415-555-0124", "415-555-0123", "415-555-0124"],
  ["+33 20 7946 0958", "+44 20 7946 0958", "+33 20 7946 0958"],
  ["See cafe.com/offers.", "https://cafe.com/menu", "cafe.com/offers"],
  ["cafe.com", "mycafe.com cafe.com.au", "cafe.com"],
  ["[Book](/book)", "cafe.com/menu", "/book"],
  ["hi@cafe.com", "https://cafe.com", "hi@cafe.com"],
  ["详见cafe.com了解", "", "cafe.com"],
])("%j is not supported by %j", (draft, source, detail) => {
  expect(named(draft, source)).toEqual([detail]);
});

test.each([
  ["cafe.com", "https://www.cafe.com/menu"],
  ["cafe.com", "hi@cafe.com"],
  ["$4.50", "lattes now 4.50"],
  ["2 $5 coffees", "$5"],
  ["until Friday", "2027-03-05"],
  ["in March", "3 March"],
  ["with code SPRING", "use SPRING for 15% off"],
  ["until Halloween", "ends 31 October"],
  ["this weekend only", "on Saturday and Sunday"],
  ["on Wednesday", "Mon-Fri"],
  ["until Sunday", "this weekend"],
  ["until Sunday", "sale from Friday to Sunday"],
  ["9am to 5pm", "Mon_Fri [9-5]"],
  ["at 7pm", "doors at 7"],
  ["Call 555-0123", "+1 415 555 0123"],
])("%j follows from %j", (draft, source) => {
  expect(findDetails(draft)).not.toEqual([]);
  expect(named(draft, source)).toEqual([]);
});

test.each([
  "Happy Friday! #MondayMotivation, that Friday feeling, a lazy Sunday",
  "You may love it. May your day be bright. These 3 may help. We march on",
  "100% delicious, and we give 110%",
  "COVID-19, COVID19, B2B, MP3, SPF50, HUGE SALE TODAY, #SPRING25",
  "Scan the QR code below. Dress code: smart. No code needed. Use the code at checkout",
  "Open 24/7, rated 5/5, add 1/2 cup, 2 x 1, 5 pounds of beans, a 2h class in 1080p",
  "Since 1998, 2019-2024, 1 000 000 cups, sizes 36 38 40 42 44",
  "Node.js, e.g. menu.pdf, so good.Love it, version 1.2.3",
  "We sat in the sun. Visit today! Stop by tomorrow. Mon ami, do so",
  "No promo code necessary. Promo: FREE COFFEE. Stop by this weekend, or before Christmas. A 3pc set",
  "On the 3rd floor, 5 tips, ages 5-12",
])("%j states no detail", (text) => {
  expect(findDetails(text)).toEqual([]);
});

test("details come in order, each as one kind", () => {
  expect(findDetails("USD25 on 2027-03-03 at 9am: cafe.com/2027-04-04, 555-123-4567")).toEqual([
    { kind: "price", text: "USD25" },
    { kind: "date", text: "2027-03-03" },
    { kind: "time", text: "9am" },
    { kind: "link", text: "cafe.com/2027-04-04" },
    { kind: "phone", text: "555-123-4567" },
  ]);
});

test("any text can be checked, and supports itself", () => {
  const piece = fc.oneof(
    fc.constantFrom(...SAME.flat(), ..." \n-./:,%$(".split(""), "until ", "code ", "\uD83D"),
    fc.nat(3000).map(String),
    fc.string({ unit: "binary", maxLength: 4 }),
  );
  const text = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(fc.constantFrom(...PLATFORM_NAMES), text, text, (platform, content, term) => {
      const rules = {
        evidence: { said: [content], facts: [], days: [] },
        banned: [term],
        required: [term],
        recent: [{ post_id: 1, content: term }],
      };
      const { issues } = checkDraft({ platform, content, fields: {} }, rules);
      expect(issues.map(({ code }) => code)).not.toContain("unsupported_detail");
    }),
    { seed: 7, numRuns: 1000 },
  );
});
