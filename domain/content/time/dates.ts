import { DateTime } from "luxon";
import { announced, type Calendar, type Days, inLikelyYear, oneDay } from "./days.ts";
import { monthOf, weekdayOf } from "./language.ts";
import { MOST, type Place, type Scanner } from "./scanner.ts";

interface Written extends Place {
  day: number;
  month: number;
  year?: number;
  vague?: boolean;
}

export const ORDINAL = "st|nd|rd|th|er|ste|de|e|o";
export const DAY = `(?<!\\d[.:])([0-3]?\\d)(${ORDINAL}|\\.)?`;
const YEAR = "\\.?,? (?:del? )?((?:19|20)\\d\\d)";
const NO_CLOCK = "(?! ?(?:[ap]\\.?m\\b|uhr|uur|h\\b|o'?clock)|[:.h]\\d\\d)";
export const NO_HOURS = `${NO_CLOCK}(?! ?(?:-|to) ?\\d\\d?(?:[:.]\\d\\d)? ?(?:[ap]m|uhr|uur|h)\\b)`;
/** A word that may be a weekday, before a date. */
export const LEADING_WORD = "([a-z]+(?:-feira)?)\\.?,?";
const ALSO_A_WORD = /^(?:may|march|mars?|marco|set|out|ago|gen|mag|dez|sept)$/;
const MONTH_FIRST = ["US", "PH"];
const LONGEST_LIST = 8;

/** The dates that are written with a month, in words or figures, and the days listed with them. */
export function datesIn(scanner: Scanner, calendar: Calendar): Days[] {
  return [...inFigures(scanner, calendar), ...inWords(scanner)].map((date) => resolved(date, calendar.today));
}

function inWords(scanner: Scanner): Written[] {
  const names = [...scanner.plain.matchAll(/(?<![a-z#])[a-z]{3,10}(?![a-z])/g)].flatMap(
    ({ 0: word, index }) => {
      const month = monthOf(word, scanner.language);
      return month ? { month, start: index, end: index + word.length } : [];
    },
  );
  return names.slice(0, MOST).flatMap(({ month, ...name }) => {
    const dayFirst = dayBefore(scanner, name, month);
    const monthFirst = scanner.language.code === "en" ? dayAfter(scanner, name, month) : undefined;
    // In "at 7 Jan 9" and "Studio 12 March 3rd" the first number is no day.
    const later =
      monthFirst &&
      (!dayFirst ||
        scanner.before(dayFirst.start, "at") ||
        /^\d+ \w+ \d+[a-z]/.test(scanner.quote({ ...dayFirst, end: monthFirst.end })));
    const date = later ? monthFirst : dayFirst;
    if (!date || !scanner.take(date)) return [];
    return later ? [date, ...listedAfter(scanner, date)] : [...listedBefore(scanner, date), date];
  });
}

function dayBefore(scanner: Scanner, name: Place, month: number): Written | undefined {
  const day = scanner.before(name.start, `${DAY}( of| de)?-?`);
  if (!day || !scanner.isFree(day)) return undefined;
  const [number, ordinal, of] = day.groups;
  const year = scanner.after(name.end, YEAR);
  const plain = ordinal || of || year || announced(scanner, day.start) || scanner.standsAlone(name.end);
  if (!plain && ALSO_A_WORD.test(scanner.quote(name).toLowerCase())) return undefined;
  return {
    start: day.start,
    end: year?.end ?? name.end,
    day: Number(number),
    month,
    year: yearOf(year?.groups[0]),
  };
}

function dayAfter(scanner: Scanner, name: Place, month: number): Written | undefined {
  const day = scanner.after(name.end, `\\.? ?(?:the )?([0-3]?\\d)(st|nd|rd|th)?${NO_CLOCK}`);
  if (!day || !scanner.isFree(day) || (!day.groups[1] && scanner.before(name.start, "in|you|we|i")))
    return undefined;
  const year = scanner.after(day.end, YEAR);
  return {
    ...name,
    end: (year ?? day).end,
    day: Number(day.groups[0]),
    month,
    year: yearOf(year?.groups[0]),
  };
}

function inFigures(scanner: Scanner, { country }: Calendar): Written[] {
  const iso = scanner
    .some("(\\d{4})([-/.])(\\d\\d?)\\2(\\d\\d?)(t\\d\\d)?")
    .flatMap(({ groups, ...place }) => {
      const [year, , month, day] = groups.map(Number);
      // The hour is left for the reader of clock times.
      if (groups[4]) place.end -= 2;
      return scanner.take(place) ? { ...place, year, month: month ?? 0, day: day ?? 0 } : [];
    });
  const figures = scanner.some(
    "(?<!\\d[.:,])([0-3]?\\d)([-/.])([0-3]?\\d)(?:\\2(20\\d\\d|[2-3]\\d)|(\\.))?(?![.:/]?\\d)",
  );
  const others = figures.flatMap(({ groups: [one, mark, two, year, dot], ...place }) => {
    const [a, b] = [Number(one), Number(two)];
    if (!year && !isShortDate(scanner, place, { a, b, mark, dot })) return [];
    const code = country?.toUpperCase() ?? "";
    const either = mark !== "." && a <= 12 && b <= 12 && a !== b;
    const [day, month] = (either ? MONTH_FIRST.includes(code) : b > 12 && a <= 12) ? [b, a] : [a, b];
    const date = { ...place, day, month, year: yearOf(year), vague: either && ["", "CA"].includes(code) };
    if (dot && mark !== ".") date.end--;
    return scanner.take(date) ? [...listedBefore(scanner, date), date] : [];
  });
  return [...iso, ...others];
}

/** Two numbers are more often a price, a fraction, a score or hours. */
function isShortDate(
  scanner: Scanner,
  place: Place,
  { a, b, mark, dot }: { a: number; b: number; mark?: string; dot?: string },
): boolean {
  const { words, language } = scanner;
  if (a < 1 || b < 1 || Math.min(a, b) > 12 || !scanner.after(place.end, NO_CLOCK)) return false;
  const weekday = weekdayOf(scanner.before(place.start, LEADING_WORD)?.groups[0] ?? "", language);
  const ranged =
    scanner.after(place.end, `(?:-|${words.through}) ?(?:${words.the} )?\\d\\d?[./]\\d\\d?`) ??
    scanner.before(place.start, `\\d\\d?[./]\\d\\d?\\.? ?(?:-|${words.through})(?: ${words.the})?`);
  const cued = Boolean(weekday) || announced(scanner, place.start);
  if (mark === "-") return language.code === "nl" && a > 12 && cued && !scanner.before(place.start, "van");
  if (mark === ".") {
    if (b > 12) return false;
    const sure = a > 24 || scanner.before(place.start, words.on);
    return language.code === "de"
      ? Boolean(dot || (cued && (sure || a > 12)))
      : Boolean(cued && dot && a > 12);
  }
  if (
    scanner.after(place.end, "price|off|preis|precio|prix|prezzo|preco|prijs|stars?|kg|lb|pints?|of|hours?")
  )
    return false;
  const fraction = a < b && b <= 4 && !scanner.has(place, "0\\d");
  if (fraction) return cued && scanner.standsAlone(place.end);
  return cued || Boolean(ranged) || Math.max(a, b) > 12 || scanner.has(place, "0\\d");
}

/** The 3 of "3 to 9 January", and the 24 and 25 of "24, 25 and 26 December". */
function listedBefore(scanner: Scanner, date: Written): Written[] {
  const { through, and, the } = scanner.words;
  const list: Written[] = [];
  for (let next = date; list.length < LONGEST_LIST; ) {
    const source = `${DAY} ?(?:(-|${through})|(,)|[&+/]|,? ?${and}) ?(?:${the} ){0,2}(?:${LEADING_WORD} (?:${the} )?)?`;
    const item = scanner.before(next.start, source);
    const [number = "", ordinal = "", range, comma, word] = item?.groups ?? [];
    if (!item || (word && !weekdayOf(word, scanner.language))) break;
    const day = Number(number);
    const wraps = day > next.day;
    if (comma && !ordinal && day !== next.day - 1 && list.length === 0) break;
    if (day === 0 || (wraps && !range && day - next.day < 20) || scanner.before(item.start, "at|um|om"))
      break;
    const earlier = wraps && day - next.day >= 14 ? 1 : 0;
    const year = next.year && next.year - (next.month === 1 ? earlier : 0);
    const end = item.start + number.length + ordinal.length;
    next = { ...next, start: item.start, end, day, month: next.month - earlier || 12, year };
    if (!scanner.take(next)) break;
    list.unshift(next);
  }
  return list;
}

/** The 9 of "January 3-9". */
function listedAfter(scanner: Scanner, date: Written): Written[] {
  const { through, and } = scanner.words;
  const list: Written[] = [];
  for (let previous = date; list.length < LONGEST_LIST; ) {
    const item = scanner.after(
      previous.end,
      `(?:(-|${through})|(,)|[&+/]|,? ?${and}) ?(?:the )?(\\d\\d?(?:st|nd|rd|th)?)${NO_HOURS}`,
    );
    const [range, comma, written = ""] = item?.groups ?? [];
    const day = Number.parseInt(written, 10);
    if (!item || day <= previous.day || day > 31 || (comma && day !== previous.day + 1)) break;
    if (!range && !scanner.standsAlone(item.end)) break;
    if (monthOf(scanner.after(item.end, "(?:of )?([a-z]+)")?.groups[0] ?? "", scanner.language)) break;
    const year = scanner.after(item.end, YEAR);
    date.year ??= yearOf(year?.groups[0]);
    previous = { ...date, start: item.end - written.length, end: (year ?? item).end, day };
    if (!scanner.take(previous)) break;
    list.push(previous);
  }
  return list;
}

function yearOf(written: string | undefined): number | undefined {
  return written ? Number(written.padStart(4, "20")) : undefined;
}

function resolved({ start, end, day, month, year, vague }: Written, today: DateTime): Days {
  const dayIn = (some: number): DateTime => DateTime.utc(some, month, day);
  const date = year ? dayIn(year) : inLikelyYear(today, dayIn);
  const read = { start, end, kind: "date", loose: !year, doubt: vague ? "vague" : undefined } as const;
  if (date?.isValid) return { ...read, ...oneDay(date) };
  const whole = year
    ? DateTime.utc(year, month)
    : inLikelyYear(today, (some) => DateTime.utc(some, month, 28));
  const why = whole?.isValid
    ? `${whole.toFormat("LLLL yyyy", { locale: "en" })} has ${whole.daysInMonth} days`
    : `there is no month ${month}`;
  return { ...read, ...oneDay(today), problem: `is not a time that exists:  ${why}.` };
}
