import { expect, test } from "vitest";
import { relativeDaysIn, reworded } from "./relative.ts";

// Sunday 20 December 2026.
const locale = { now: new Date("2026-12-20T10:00:00Z"), zone: "UTC", hour: 10 };
const december = (day) => new Date(Date.UTC(2026, 11, day, 9));

test.each([
  ["Jazz tomorrow at 2pm, and buns today.", ["tomorrow 21-21", "today 20-20"]],
  ["Quiz tonight!", ["tonight 20-20"]],
  ["See you this Saturday or next week", ["this Saturday 26-26", "next week 21-27"]],
  ["Doors open in three days", ["in three days 23-23"]],
  ["Market on Saturday", ["Saturday 26-26"]],
  ["Market on Saturday 26 December", []],
  ["Book today! In today's world, our Sunday roast is on every Sunday.", []],
  ["Guten Morgen! Morgen gibt es Stollen.", ["Morgen 21-21"]],
  ["Abrimos por la mañana los martes", []],
])("%j has %j", (text, expected) => {
  const found = relativeDaysIn(text, locale).map(
    ({ start, end, span }) =>
      `${text.slice(start, end)} ${span.from.getUTCDate()}-${span.until.getUTCDate()}`,
  );
  expect(found).toEqual(expected);
});

test.each([
  ["Live jazz tomorrow at 2pm", 21, "Live jazz today at 2pm"],
  ["Tomorrow: jazz. TOMORROW ONLY!", 21, "Today: jazz. TODAY ONLY!"],
  ["Jazz tomorrow night", 21, "Jazz tonight"],
  ["Jazz tomorrow", 18, "Jazz on Monday 21 December"],
  ["Half price until tomorrow", 18, "Half price until Monday 21 December"],
  ["Jazz tomorrow, Monday 21 December", 18, "Jazz Monday 21 December"],
  ["Buns this Saturday", 23, "Buns this Saturday"],
  ["Buns on Saturday", 18, "Buns on Saturday 26 December"],
  ["Buns next Saturday", 25, "Buns tomorrow"],
  ["Soup next week", 22, "Soup this week"],
  ["Book today for tomorrow", 21, "Book today for today"],
  ["Morgen gibt es Stollen", 21, "Heute gibt es Stollen"],
  ["Wir haben morgen geschlossen", 18, "Wir haben am Montag, 21. Dezember geschlossen"],
  ["El concierto de mañana", 18, "El concierto del lunes 21 de diciembre"],
  ["Le concert de demain", 21, "Le concert d’aujourd’hui"],
  ["Domani sera musica dal vivo", 21, "Stasera musica dal vivo"],
  ["Amanhã temos música", 18, "Na segunda-feira, 21 de dezembro temos música"],
  ["Morgenavond is er muziek", 21, "Vanavond is er muziek"],
])("%j, sent on the %ith, is %j", (text, day, expected) => {
  expect(reworded(text, locale, december(day))).toBe(expected);
});
