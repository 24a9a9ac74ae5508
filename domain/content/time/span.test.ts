import { DateTime } from "luxon";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { daysIn, readSpan, spanIn } from "./span.ts";

// Thursday 17 December 2026, 15:00 in Berlin.
const locale = { now: new Date("2026-12-17T14:00:00Z"), zone: "Europe/Berlin", hour: 10, country: "GB" };

/** "19 Dec", "3 Jan to 9 Jan", "19 Dec 14:00 to 19 Dec 17:00" */
function shown({ from, until }, zone = locale.zone) {
  const side = (moment, edge) => {
    const local = DateTime.fromJSDate(moment, { zone, locale: "en" });
    return local.toFormat(local.toFormat("HH:mm:ss.SSS") === edge ? "d LLL" : "d LLL HH:mm");
  };
  return [...new Set([side(from, "00:00:00.000"), side(until, "23:59:59.999")])].join(" to ");
}

function read(text, more = {}) {
  const reading = spanIn(text, { ...locale, ...more });
  if (!reading) return null;
  if (reading.unreadable) return "unreadable";
  return reading.ended ? `ended ${shown(reading.ended)}` : shown(reading.span);
}

const SPANS = {
  English: [
    ["this saturday only, 2 for 1 on cinnamon buns", "19 Dec"],
    ["boiler broke, we're shut today", "17 Dec"],
    ["live jazz tomorrow 2pm, free entry", "18 Dec 14:00 to 18 Dec"],
    ["Saturday 2-5pm", "19 Dec 14:00 to 19 Dec 17:00"],
    ["stollen, order by 22 December", "22 Dec"],
    ["20% off until Friday", "17 Dec to 18 Dec"],
    ["free refills till end of jan", "17 Dec to 31 Jan"],
    ["closed 3-9 January, back on the 10th", "3 Jan to 9 Jan"],
    ["Next date: Sunday 17 January, 15:30.", "17 Jan 15:30 to 17 Jan"],
    ["mince pies this weekend", "19 Dec to 20 Dec"],
    ["new soups next week", "21 Dec to 27 Dec"],
    ["quiz tonight", "17 Dec 18:00 to 17 Dec"],
    ["carols tmrw", "18 Dec"],
    ["tasting weds at 6", "23 Dec 18:00 to 23 Dec"],
    ["2 for 1 on buns sat", "19 Dec"],
    ["market sat and sun", "19 Dec to 20 Dec"],
    ["open studio on the 5th, drop in", "5 Jan"],
    ["sale Jan 3-9", "3 Jan to 9 Jan"],
    ["closed 24, 25 and 26 dec", "24 Dec to 26 Dec"],
    ["new years eve party 9pm-2am", "31 Dec 21:00 to 1 Jan 02:00"],
    ["order by the 22nd, collect on christmas eve", "22 Dec to 24 Dec"],
    ["Friday 6pm to Sunday 4pm", "18 Dec 18:00 to 20 Dec 16:00"],
    ["workshop tuesday next week", "22 Dec"],
    ["quiz moved from friday to saturday", "19 Dec"],
    ["thanks for coming on Saturday, next one is 17 January", "17 Jan"],
    ["post about Friday's quiz", "18 Dec"],
    ["10% off all january", "1 Jan to 31 Jan"],
    ["closed for two weeks from 4 January", "4 Jan to 17 Jan"],
    ["every sunday until 31 january", "17 Dec to 31 Jan"],
    ["was £5 now £3 today only", "17 Dec"],
    ["half price until 5pm today", "17 Dec to 17 Dec 17:00"],
    ["carols this thurs from 6", "17 Dec 18:00 to 17 Dec"],
    ["dec 24th open 8-1", "24 Dec 08:00 to 24 Dec 13:00"],
    ["sale starts monday ends friday", "21 Dec to 25 Dec"],
    ["not this friday, next friday", "25 Dec"],
    ["20% off for the next 3 days", "17 Dec to 19 Dec"],
    ["closed from the 24th, back on 4 jan", "24 Dec to 3 Jan"],
    ["gig on 2027-01-15T20:00", "15 Jan 20:00 to 15 Jan"],
    ["write a post about our offer for the people: nur heute gibt es rabatt", "17 Dec"],
    ["closed for christmas - 24 to 27 dec", "24 Dec to 27 Dec"],
    ["closed for christmas until the 4th", "17 Dec to 4 Jan"],
    ["santa visits tomorrow between 11 and 2", "18 Dec 11:00 to 18 Dec 14:00"],
    ["shows on saturday at 2 and 5pm", "19 Dec 14:00 to 19 Dec"],
    ["sat 26th dec - mon 4th jan reduced hours", "26 Dec to 4 Jan"],
    ["20% off until 15 December", "ended 15 Dec"],
    ["sale ends yesterday", "ended 16 Dec"],
    ["offer valid 1-10 December", "ended 1 Dec to 10 Dec"],
    ["half price until noon today", "ended 17 Dec to 17 Dec 12:00"],
    ["party on 31 February", "unreadable"],
    ["Friday 26 December", "unreadable"],
    ["sale 9 January to 3 January", "unreadable"],
  ],
  German: [
    ["nur diesen samstag 2 für 1", "19 Dec"],
    ["Betriebsurlaub vom 3. bis 9. Januar", "3 Jan to 9 Jan"],
    ["morgen um 14 uhr livemusik", "18 Dec 14:00 to 18 Dec"],
    ["Sa. 14-17 Uhr Flohmarkt", "19 Dec 14:00 to 19 Dec 17:00"],
    ["stollen bis 22.12. bestellen", "22 Dec"],
    ["20% rabatt bis ende januar", "17 Dec to 31 Jan"],
    ["24.-26.12. geschlossen", "24 Dec to 26 Dec"],
    ["konzert samstagabend", "19 Dec 18:00 to 19 Dec"],
    ["naechste woche gibts gluehwein", "21 Dec to 27 Dec"],
    ["an heiligabend bis 13 uhr offen", "24 Dec to 24 Dec 13:00"],
    ["angebot gilt bis 10.12.", "ended 10 Dec"],
    ["Lesung am Freitag, 26. Dezember", "unreadable"],
  ],
  Spanish: [
    ["solo este sabado 2x1 en bollos", "19 Dec"],
    ["cerrado del 3 al 9 de enero", "3 Jan to 9 Jan"],
    ["concierto manana a las 20:00", "18 Dec 20:00 to 18 Dec"],
    ["cata pasado mañana por la tarde", "19 Dec 12:00 to 19 Dec"],
    ["20% de descuento hasta el 22", "17 Dec to 22 Dec"],
    ["mercadillo este finde", "19 Dec to 20 Dec"],
    ["taller la semana que viene", "21 Dec to 27 Dec"],
    ["cena de nochevieja", "31 Dec"],
    ["oferta valida hasta el 15 de diciembre", "ended 15 Dec"],
  ],
  French: [
    ["fermé du 3 au 9 janvier", "3 Jan to 9 Jan"],
    ["concert vendredi 18h", "18 Dec 18:00 to 18 Dec"],
    ["-20% jusqu'a dimanche", "17 Dec to 20 Dec"],
    ["degustation ce soir", "17 Dec 18:00 to 17 Dec"],
    ["atelier samedi de 14h à 17h", "19 Dec 14:00 to 19 Dec 17:00"],
    ["commandez avant le 22 décembre", "22 Dec"],
    ["du lundi 4 au vendredi 8 janvier", "4 Jan to 8 Jan"],
    ["soldes jusqu'à fin janvier", "17 Dec to 31 Jan"],
  ],
  Italian: [
    ["chiusi dal 3 al 9 gennaio", "3 Jan to 9 Jan"],
    ["domani alle 18 aperitivo", "18 Dec 18:00 to 18 Dec"],
    ["sconto 20% fino a domenica", "17 Dec to 20 Dec"],
    ["ordina entro il 22 dicembre", "22 Dec"],
    ["musica dal vivo stasera", "17 Dec 18:00 to 17 Dec"],
    ["degustazione sabato prossimo", "19 Dec"],
  ],
  Portuguese: [
    ["fechados de 3 a 9 de janeiro", "3 Jan to 9 Jan"],
    ["amanha as 19h musica ao vivo", "18 Dec 19:00 to 18 Dec"],
    ["promocao ate sexta", "17 Dec to 18 Dec"],
    ["sabado tem samba a partir das 16h", "19 Dec 16:00 to 19 Dec"],
    ["workshop na terça-feira", "22 Dec"],
    ["prova de vinhos dia 22", "22 Dec"],
    ["feira neste fim de semana", "19 Dec to 20 Dec"],
  ],
  Dutch: [
    ["gesloten van 3 t/m 9 januari", "3 Jan to 9 Jan"],
    ["morgenavond live muziek", "18 Dec 18:00 to 18 Dec"],
    ["alleen zaterdag 2 voor 1", "19 Dec"],
    ["20% korting tot en met zondag", "17 Dec to 20 Dec"],
    ["actie geldig tm 13 december", "ended 13 Dec"],
    ["a.s. woensdag koopavond tot 21 uur", "23 Dec to 23 Dec 21:00"],
    ["bestel voor 22 december", "22 Dec"],
    ["proeverij volgende week dinsdag om 19.30 uur", "22 Dec 19:30 to 22 Dec"],
  ],
};

const NO_SPAN = {
  "a recap": [
    "thanks for coming on Saturday",
    "last night was great",
    "we turned 5 on tuesday!",
    "we got a new oven this week",
    "14 December 2026. A new house espresso from Huila.",
    "danke an alle die am samstag da waren",
    "gracias por venir el sabado",
    "merci à tous pour samedi",
  ],
  "a recurring day": [
    "quiz every Sunday",
    "our Sunday roast",
    "Mondays are for pie",
    "we now open on sunday",
    "first friday of the month",
    "2x1 los martes",
    "montags gibt es suppe",
    "brunch le dimanche",
    "aperitivo ogni venerdi",
    "feijoada aos sabados",
    "elke zondag brunch",
  ],
  "opening hours": ["Open Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00", "Mo-Fr 9-18 Uhr", "lunch deal mon-fri"],
  "an open start": [
    "new menu from Monday",
    "neue karte ab 29.12.",
    "starts Jan 11",
    "stollen is back from Monday",
    "a partir del lunes",
  ],
  "a season": [
    "our Christmas stollen is back",
    "New Year sale",
    "20% off on Christmas hampers",
    "coming mid january",
  ],
  "a call to action": ["book today", "order now", "get yours today!", "reserva hoy", "noch heute bestellen"],
  "a look-alike": [
    "2 for 1",
    "1/2 price cakes",
    "soup is 7.95",
    "you may like our buns",
    "come and sit in the sun",
    "we sat outside",
    "Guten Morgen!",
    "frische brötchen am morgen",
    "pan recién hecho por la mañana",
    "open 24/7",
    "our 10th birthday",
    "50% off the 2nd pizza",
    "wij hebben 10 leden",
    "perfect for the weekend",
    "la segunda unidad a mitad de precio",
    "le 1 des meilleurs cafés",
    "3 Mars bars for £2",
  ],
  "two different things": ["quiz on friday. also the market is on 17 january"],
};

describe.each(Object.entries(SPANS))("in %s", (language, cases) => {
  test.each(cases)("%j is about %s", (text, expected) => {
    expect([read(text), read(text, { language }), read(text, { language: "fr" })]).toEqual(
      Array(3).fill(expected),
    );
  });
});

describe.each(Object.entries(NO_SPAN))("%s has no span", (_kind, texts) => {
  test.each(texts)("%j", (text) => expect(read(text)).toBeNull());
});

test("the country settles 03/04, and without one it is not guessed", () => {
  expect(["GB", "US", null].map((country) => read("tasting on 03/04", { country }))).toEqual([
    "3 Apr",
    "4 Mar",
    null,
  ]);
});

test("the words are given, and the cause of a fault", () => {
  expect(spanIn("stollen, order by 22 December please", locale).words).toBe("by 22 December");
  expect(spanIn("gig on Friday 26 December", locale).unreadable).toBe(
    '"Friday 26 December" names the wrong day: 26 December 2026 is a Saturday.',
  );
  expect(spanIn("gig on 31 February", locale).unreadable).toMatch(/"31 February".*February 2027 has 28 days/);
});

test("a day is the client's, whatever the server's zone, and is whole when the clocks change", () => {
  vi.stubEnv("TZ", "Pacific/Kiritimati");
  onTestFinished(() => void vi.unstubAllEnvs());
  const late = { now: new Date("2027-03-14T04:30:00Z"), zone: "America/New_York", hour: 10 };
  expect(spanIn("tomorrow only", late).span).toEqual({
    from: new Date("2027-03-14T05:00:00Z"),
    until: new Date("2027-03-15T03:59:59.999Z"),
  });
});

test.each([
  ["2027-01-03", "3 Jan"],
  ["2027-01-03T14:00", "3 Jan 14:00 to 3 Jan"],
  ["2027-01-03T14:00Z/2027-01-03T16:00Z", "3 Jan 15:00 to 3 Jan 17:00"],
  ["2027-01-03 to 2027-01-09", "3 Jan to 9 Jan"],
  ["next week", "21 Dec to 27 Dec"],
  ["3 to 9 January", "3 Jan to 9 Jan"],
  ["Saturday 2-5pm", "19 Dec 14:00 to 19 Dec 17:00"],
  ["until Sunday", "17 Dec to 20 Dec"],
  ["mon-fri", "21 Dec to 25 Dec"],
  ["January", "1 Jan to 31 Jan"],
  ["yesterday", "16 Dec"],
  ["vom 3. bis 9. Januar", "3 Jan to 9 Jan"],
])("the given span %j is %s", (given, expected) => {
  expect(shown(readSpan(given, locale))).toBe(expected);
});

test.each([
  ["whenever", /names no days/],
  ["Saturday unless it rains", /names no days/],
  ["2027-02-30", /not a date that exists/],
  ["2027-01-09/2027-01-03", /ends before it starts/],
  ["Friday 26 December", /is a Saturday/],
  ["from Monday", /has no end/],
  ["Mondays", /every week/],
])("the given span %j is refused", (given, cause) => {
  expect(() => readSpan(given, locale)).toThrow(
    expect.objectContaining({ code: "invalid_time", message: expect.stringMatching(cause) }),
  );
});

test("every day that a text names is found, past ones too", () => {
  const text =
    "thanks for coming on Saturday. closed 3-9 Jan, open studio on the 5th at 2pm, yoga every Monday";
  expect(daysIn(text, locale).map((span) => shown(span))).toEqual(["12 Dec", "3 Jan to 9 Jan", "5 Jan"]);
});
