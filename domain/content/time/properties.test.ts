import fc from "fast-check";
import { expect, test } from "vitest";
import { announcesClosure, closedWeekdays, closuresIn } from "./closures.ts";
import { relativeDaysIn, reworded } from "./relative.ts";
import { sendTimeIn } from "./send-time.ts";
import { daysIn, spanIn } from "./span.ts";

const SEEDED = { seed: 14, numRuns: 200 };
const DAY = 86_400_000;

const locales = fc.record({
  now: fc.date({ min: new Date("2026-01-01Z"), max: new Date("2029-01-01Z"), noInvalidDate: true }),
  zone: fc.constantFrom("Europe/London", "America/Santiago", "Pacific/Auckland", "Asia/Kolkata"),
  hour: fc.constant(10),
});

const WORDS =
  "closed until from to and - , . back by on the 0 3 31 29 9th 2-5pm 9pm-2am 00:00 noon feb jan dec 2027 3/4 31.12. sat mon-fri today tonight yesterday next last week weekend end of xmas eve post it now for 2 days bis morgen el 🎉 İ ß";
const jumbles = fc
  .array(fc.constantFrom(...WORDS.split(" ")), { maxLength: 9 })
  .map((words) => words.join(" "));

test("any jumble of time words gives spans that run forwards, and none that is over passes as current", () => {
  const property = fc.property(jumbles, locales, (text, locale) => {
    const reading = spanIn(text, locale);
    const spans = [reading?.span ?? [], reading?.ended ?? [], daysIn(text, locale)].flat();
    expect(spans.filter(({ from, until }) => !(from <= until))).toEqual([]);
    if (reading?.span) expect(reading.span.until > locale.now).toBe(true);
    expect(closuresIn(text, locale).filter(({ from, until }) => !(from <= until))).toEqual([]);
    if (closuresIn(text, locale).length > 0) expect(announcesClosure(text)).toBe(true);
    expect(closedWeekdays(text).filter((day) => day < 1 || day > 7)).toEqual([]);
    expect(sendTimeIn(text).rest.length).toBeLessThanOrEqual(text.length + 1);
    for (const { words, start, end } of relativeDaysIn(text, locale))
      expect(text.slice(start, end)).toBe(words);
    expect(reworded(text, locale, locale.now)).toBe(text);
  });
  fc.assert(property, SEEDED);
});

test("a reworded text names the same day when it is sent", () => {
  const texts = fc.constantFrom(
    "We have jazz tomorrow night",
    "Buns are free this Saturday",
    "The market is on Friday",
    "Wir haben morgen ein Konzert",
    "Hay un concierto este sábado",
    "Nous avons un concert ce soir",
    "Il concerto è domani",
    "Temos um concerto amanhã",
    "We hebben overmorgen een concert",
  );
  const property = fc.property(texts, locales, fc.integer({ min: -20, max: 20 }), (text, written, days) => {
    const sent = { ...written, now: new Date(written.now.getTime() + days * DAY) };
    const meant = daysIn(text, written);
    expect(meant).toHaveLength(1);
    expect(daysIn(reworded(text, written, sent.now), sent)).toEqual(meant);
  });
  fc.assert(property, SEEDED);
});
