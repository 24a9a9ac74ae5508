import type { DateTime } from "luxon";
import { type Calendar, type Days, daysBetween } from "./days.ts";
import { weekdayOf } from "./language.ts";
import type { Locale, Span } from "./locale.ts";
import { type Mention, spanOf } from "./mention.ts";
import { calendarOf, mentionsIn } from "./mentions.ts";
import { type Place, Scanner, scannerOf } from "./scanner.ts";

export interface RelativeDays extends Place {
  words: string;
  span: Span;
}

/** The words whose meaning depends on the day when they are read, which is the locale's `now`. */
export function relativeDaysIn(text: string, locale: Locale): RelativeDays[] {
  const scanner = scannerOf(text, locale.language);
  return relativeIn(scanner, calendarOf(locale)).map((days) => ({
    words: scanner.quote(days),
    start: days.start,
    end: days.end,
    span: spanOf({ ...days, hours: [], part: undefined }, locale.zone),
  }));
}

/** The text with its relative words true on the day when it is sent. Those that still are stay. */
export function reworded(text: string, written: Locale, sendAt: Date): string {
  const scanner = scannerOf(text, written.language);
  const sent = calendarOf({ ...written, now: sendAt });
  const readings = new Map(
    relativeIn(new Scanner(text, scanner.language), sent).map((days) => [days.start, days]),
  );
  let [result, copied] = ["", 0];
  for (const meant of relativeIn(scanner, calendarOf(written))) {
    if (stillHolds(meant, readings.get(meant.start), sent.today)) continue;
    const { start, end, words } = replacement(scanner, meant, sent.today);
    if (start < copied) continue;
    result += text.slice(copied, start) + words;
    copied = end;
  }
  return result + text.slice(copied);
}

interface Relative extends Mention {
  /** Where the same day is also written as a date. */
  dated?: Place;
}

function relativeIn(scanner: Scanner, calendar: Calendar): Relative[] {
  const mentions = mentionsIn(scanner, calendar);
  return mentions.flatMap((mention, at) => {
    const { named, first, last, doubt, hours, recap, problem } = mention;
    if (problem || (doubt && !(doubt === "name" && hours.length > 0))) return [];
    const next = mentions[at + 1];
    const beside =
      next?.kind === "date" && scanner.joins(mention.end, next.start, `[,:(-]? ?${scanner.words.the}?`);
    const dated = beside && next.first >= first && next.first <= last ? next : undefined;
    return named.flatMap((days, end): Relative | [] => {
      const relative =
        days.kind === "near day" || (!dated && !recap && (days.kind === "weekday" || days.kind === "period"));
      if (!relative) return [];
      // A range or a list may have moved a weekday from where it would stand alone.
      const day = end === 0 ? first : last;
      return { ...mention, ...days, ...(days.kind === "weekday" ? { first: day, last: day } : {}), dated };
    });
  });
}

function stillHolds(meant: Days, read: Days | undefined, today: DateTime): boolean {
  if (!read) return false;
  // "This week" holds to its last day, although on that Sunday it could also be the week ahead.
  return (
    read.last.equals(meant.last) ||
    (meant.unit === "week" && read.first.equals(today) && meant.last.equals(today))
  );
}

function replacement(scanner: Scanner, meant: Relative, today: DateTime): Place & { words: string } {
  const { words, language, text } = scanner;
  const near = meant.unit ? nearPeriod(scanner, meant, today) : nearDay(scanner, meant, today);
  // "Tomorrow, 21 December" needs no second date.
  if (!near && meant.dated && !scanner.quote({ start: meant.end, end: meant.dated.start }).includes("("))
    return { start: meant.start, end: meant.dated.start, words: "" };
  const own =
    meant.kind === "near day"
      ? undefined
      : scanner.before(meant.start, `${words.on}|${language.code === "es" ? "d?el" : "the"}`);
  const start =
    own && !scanner.before(own.start, "jusqu'") && !scanner.has(own, "del") ? own.start : meant.start;
  const governing = [
    words.from,
    words.until,
    words.by,
    words.through,
    words.of,
    words.sending.for,
    words.sending.about,
    words.between,
  ];
  const lead = scanner.before(start, governing.join("|"));
  const subject =
    scanner.after(meant.end, `'s|${words.only}`) ??
    (scanner.before(start, "^|[.!?\\n]") && language.code === "en" && scanner.after(meant.end, "is|will"));
  const phrase =
    near ??
    inFull(scanner, meant, Boolean(lead ?? subject) || Boolean(scanner.before(start, "is|it's|-")), today);
  const from = lead?.start ?? start;
  const contract = (joined: string, [pattern, merged]: [RegExp, string]): string =>
    joined.replace(pattern, merged);
  const cased = inCaseOf(scanner, { start, end: meant.end }, phrase);
  return {
    start: from,
    end: meant.end,
    words: (words.say.contractions ?? []).reduce(contract, text.slice(from, start) + cased),
  };
}

function nearDay({ words, language }: Scanner, { first, part }: Days, today: DateTime): string | undefined {
  const days = daysBetween(today, first);
  if (Math.abs(days) > 1) return undefined;
  if (part && days === 0) return words.say.today[part];
  const day = new Intl.RelativeTimeFormat(language.code, { numeric: "auto" }).format(days, "day");
  return part ? `${day} ${words.say.parts[part]}` : day;
}

function nearPeriod({ words, language }: Scanner, { unit, last }: Days, today: DateTime): string | undefined {
  const months = (last.year - today.year) * 12 + last.month - today.month;
  const shift = unit === "month" ? months : daysBetween(today.startOf("week"), last.startOf("week")) / 7;
  // "Next weekend" on a weekday is read both ways.
  if (Math.abs(shift) > 1 || (unit === "weekend" && shift === 1 && today.weekday < 6)) return undefined;
  if (unit === "weekend") return words.say.weekends[shift + 1];
  return new Intl.RelativeTimeFormat(language.code, { numeric: "auto" }).format(shift, unit ?? "week");
}

/** "On Monday 21 December", or "21–27 December". */
function inFull({ words, language }: Scanner, days: Days, governed: boolean, today: DateTime): string {
  const { first, last, part } = days;
  const locale = language.code === "en" ? "en-GB" : language.code;
  const year = Math.abs(daysBetween(today, first)) > 60 && first.year !== today.year ? "numeric" : undefined;
  const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(locale, { ...options, timeZone: "UTC" });
  const date = format({ day: "numeric", month: "long", year });
  if (days.unit) return date.formatRange(first.toJSDate(), last.toJSDate()).replace(/\s?–\s?/, "–");
  const weekday = format({ weekday: "long" }).format(first.toJSDate());
  const comma = language.code === "de" || language.code === "pt" ? "," : "";
  const day = `${words.say.on(first.weekday, governed)}${weekday}${comma} ${date.format(first.toJSDate())}`;
  return part ? `${day} ${words.say.parts[part]}` : day;
}

/** A weekday has its capital anywhere, so it passes one on only at the start of a sentence. */
function inCaseOf(scanner: Scanner, old: Place, phrase: string): string {
  const words = scanner.quote(old);
  if (words === words.toUpperCase()) return phrase.toUpperCase();
  const named = weekdayOf(scanner.after(old.start, "([a-z]+)")?.groups[0] ?? "", scanner.language);
  const capital =
    /^\p{Lu}/u.test(words) &&
    (!named || !/[\p{L}\d,]\x20*$/u.test(scanner.text.slice(Math.max(0, old.start - 4), old.start)));
  return capital ? phrase.charAt(0).toUpperCase() + phrase.slice(1) : phrase;
}
