import { DateTime } from "luxon";
import { DAY, LEADING_WORD, NO_HOURS, ORDINAL } from "./dates.ts";
import { announced, type Calendar, type Days, daysBetween, oneDay } from "./days.ts";
import { weekdayOf } from "./language.ts";
import type { Place, Scanner } from "./scanner.ts";

/** Days of the month that come with no month: "on the 5th", "hasta el 22", "sat 26". */
export function dayNumbersIn(scanner: Scanner, { today }: Calendar, dates: Days[]): Days[] {
  const { words, language } = scanner;
  const named: Days[] = [];
  let passed = 0;
  for (const { groups, ...place } of scanner.some(`${DAY}(?![.,:/]?\\d)${NO_HOURS}`, (place) =>
    scanner.isFree(place),
  )) {
    const [day, ordinal] = [Number(groups[0]), groups[1]];
    if (ordinal === "." && language.code !== "de") place.end--;
    if (day < 1 || day > 31 || !scanner.isFree(place)) continue;
    while ((dates[passed]?.start ?? Infinity) < place.start) passed++;
    const earlier = named.at(-1);
    const joiner = `(?:[-&,+]|${words.through}|${words.and}) ?(?:${words.the} )?(?:[a-z]+day )?`;
    const listed = earlier && scanner.joins(earlier.end, place.start, joiner) ? earlier : undefined;
    const date = nextNumbered(day, listed?.first ?? today, listed ? undefined : dates[passed - 1]?.last);
    const weekday = weekdayOf(
      scanner.before(place.start, `${LEADING_WORD}(?: ${words.the})?`)?.groups[0] ?? "",
      language,
    );
    const marked = place.end - place.start > (groups[0]?.length ?? 0);
    if (!isDayNumber(scanner, place, { day, marked, listed: Boolean(listed), weekday, date })) continue;
    scanner.take(place);
    named.push({ ...place, ...oneDay(date), kind: "day number", loose: true });
  }
  return named;
}

function isDayNumber(
  scanner: Scanner,
  { start, end }: Place,
  {
    day,
    marked,
    listed,
    weekday,
    date,
  }: { day: number; marked: boolean; listed: boolean; weekday?: number; date: DateTime },
): boolean {
  const { words, language } = scanner;
  if (scanner.after(end, `${words.counted}|${words.units.day}|${words.units.hour}`)) return false;
  if (weekdayOf(scanner.after(end, "([a-z]+)")?.groups[0] ?? "", language) && day <= 5) return false;
  const ranged = scanner.after(end, `(?:-|${words.through}) ?(?:${words.the} )?\\d\\d?(${ORDINAL}|\\.)?`);
  if (weekday && (marked || !ranged))
    return marked || (weekday === date.weekday && (day > 12 || language.code !== "en"));
  // English, German and Dutch mark a day as an ordinal. The others write the plain number.
  const plain = ["es", "fr", "it", "pt"].includes(language.code);
  if (plain ? marked && day > 1 : !marked && !ranged?.groups[0]) return false;
  // "24th 8-1, 25th & 26th closed" needs no word before it.
  const tabled =
    !plain &&
    day > 3 &&
    scanner.after(
      end,
      `:? ?\\d\\d?(?:[:.]\\d\\d|[ap]m)? ?-|${words.closure.closed}|(?:[-&]|${words.and}) ?\\d+(?:st|nd|rd|th)`,
    );
  if (!listed && !tabled && !scanner.before(start, words.dayNumber)) return false;
  if (plain && scanner.after(end, `(?:${words.of}s?|des)(?! \\d)`)) return false;
  const cued = listed || announced(scanner, start);
  return scanner.standsAlone(end) || (cued && day > 3) || Boolean(scanner.before(start, "dia|giorno"));
}

/** The next day with this number, or the one nearest to a date that was named before it. */
function nextNumbered(day: number, from: DateTime, near?: DateTime): DateTime {
  const earliest = near && daysBetween(from, near) > 15 ? near.minus({ days: 15 }) : from;
  for (let month = earliest.startOf("month"); ; month = month.plus({ months: 1 })) {
    const date = DateTime.utc(month.year, month.month, day);
    if (date.isValid && date >= earliest) return date;
  }
}
