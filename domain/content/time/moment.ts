import type { DateTime } from "luxon";
import { PARTS } from "./days.ts";
import { HOUR, hoursIn, likelyMinute } from "./hours.ts";
import type { Part } from "./languages/vocabulary.ts";
import type { Locale } from "./locale.ts";
import { calendarOf, mentionsIn } from "./mentions.ts";
import { amountsIn } from "./periods.ts";
import { type Scanner, scannersOf } from "./scanner.ts";
import { inZone, wallClock } from "./wall-clock.ts";
import { cover } from "./whole-text.ts";

const PART_HOURS = {
  morning: { from: 5, until: 12, usual: 9 },
  afternoon: { from: 12, until: 18, usual: 15 },
  evening: { from: 18, until: 24, usual: 19 },
};

/** The preferred hour if it lies in that part of the day. */
export function hourIn(part: Part | undefined, preferred: number): number {
  if (!part) return preferred;
  const { from, until, usual } = PART_HOURS[part];
  return preferred >= from && preferred < until ? preferred : usual;
}

/** The moment that a whole text names, which may have passed; or why it names none; or null if unreadable. */
export function momentIn(text: string, locale: Locale): Date | string | null {
  for (const scanner of scannersOf(text.trim(), locale.language)) {
    const moment = afterAWhile(scanner, locale) ?? onADay(scanner, locale);
    if (moment) return moment;
  }
  return null;
}

function afterAWhile(scanner: Scanner, { now }: Locale): Date | undefined {
  const { within, units } = scanner.words;
  for (const [unit, minutes] of [
    [units.minute, 1],
    [units.hour, HOUR],
  ] as const) {
    const [length] = amountsIn(scanner, within, unit);
    if (length && cover(scanner, [length])) return new Date(now.getTime() + length.amount * minutes * 60_000);
  }
  return undefined;
}

function onADay(scanner: Scanner, locale: Locale): Date | string | undefined {
  const [day, another] = mentionsIn(scanner, calendarOf(locale));
  if (!day) return atAnHour(scanner, locale);
  const [hours, more] = day.hours;
  if (another || more || hours?.until || day.named.length > 1 || day.unit || day.kind === "month")
    return undefined;
  const apart = scanner
    .all(PARTS.map((each) => `(${scanner.words.parts[each]})`).join("|"))
    .find(({ start }) => start >= day.end);
  if (!cover(scanner, apart ? [day, apart] : [day]) || hours?.ends || !["on", "by"].includes(day.role))
    return undefined;
  if (day.problem) return day.problem;
  // "Le lundi" and "il lunedì" are every Monday in a sentence, but one Monday as an answer.
  if (day.doubt === "vague" || (day.doubt === "recurring" && !scanner.before(day.start, "^(?:le|il)")))
    return undefined;
  const part = hours?.part ?? day.part ?? PARTS[apart?.groups.findIndex(Boolean) ?? -1];
  // A day's midnight is its end, unless it is written as 0:00.
  const midnight = hours?.from[0] === 0 && !scanner.has(hours, "\\d\\w*");
  const minutes = midnight
    ? 24 * HOUR
    : hours
      ? likelyMinute(hours.from, part)
      : hourIn(part, locale.hour) * HOUR;
  const moment = inZone(day.first.plus({ minutes }), locale.zone);
  const nextWeek = moment <= locale.now && day.kind === "weekday" && day.loose;
  return nextWeek ? inZone(day.first.plus({ weeks: 1, minutes }), locale.zone) : moment;
}

/** "Um 9" is the next time that it is nine. */
function atAnHour(scanner: Scanner, { now, zone }: Locale): Date | undefined {
  const [hours, more] = hoursIn(scanner);
  if (!hours || more || hours.until || hours.ends || hours.doubtful || !cover(scanner, [hours]))
    return undefined;
  const today: DateTime = wallClock(now, zone)
    .startOf("day")
    .plus({ minutes: likelyMinute(hours.from, hours.part) });
  return inZone(today, zone) > now ? inZone(today, zone) : inZone(today.plus({ days: 1 }), zone);
}
