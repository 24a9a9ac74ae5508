import { DateTime } from "luxon";
import type { Part, Vocabulary } from "./languages/vocabulary.ts";
import type { Place, Scanner } from "./scanner.ts";

/** Days that some words name. They are wall-clock days, held at midnight UTC. */
export interface Days extends Place {
  first: DateTime;
  last: DateTime;
  /** "The 5th" is a day number, "tomorrow" a near day, and "next week" a period. */
  kind: "date" | "day number" | "holiday" | "weekday" | "near day" | "period" | "month";
  /**
   * Why they may not be meant. A "name" may describe a thing ("Saturday brunch"), a "season" is a holiday's weeks,
   * and "vague" days cannot be told ("mid January", "03/04").
   */
  doubt?: "name" | "season" | "vague" | "recurring";
  /** Why the date cannot be, as the end of a sentence. */
  problem?: string;
  part?: Part;
  /** No year was written, or no "this" or "next" with a weekday, so that the context may move it. */
  loose?: boolean;
  unit?: "week" | "weekend" | "month" | "year";
}

/** What a text is read against. */
export interface Calendar {
  today: DateTime;
  country?: string | null;
}

/** For when only the words are wanted, not their days. */
export const ANY_DAY: Calendar = { today: DateTime.utc(2024, 1, 1) };

/** A date this recent, written with no year, is in the past. */
const JUST_PASSED = { days: 62 };

/** A date with no year that would be more days ahead than this is last year's, if anything else says so. */
export const FAR = 120;

/** "From" where an end follows. Alone, most of these mean "of". */
export const RANGE_START = "vo[nm]|van|d[aeu]l?|dalle|das";

export const PARTS = ["morning", "afternoon", "evening"] as const;

export function oneDay(day: DateTime): Pick<Days, "first" | "last"> {
  return { first: day, last: day };
}

export function daysBetween(earlier: DateTime, later: DateTime): number {
  return Math.round((later.toMillis() - earlier.toMillis()) / 86_400_000);
}

/** The day itself counts. */
export function weekdayFrom(day: DateTime, weekday: number): DateTime {
  return day.plus({ days: (weekday - day.weekday + 7) % 7 });
}

/** A yearly day in the year that its writer means. */
export function inLikelyYear(
  today: DateTime,
  dayIn: (year: number) => DateTime | null,
): DateTime | undefined {
  const earliest = today.minus(JUST_PASSED);
  for (const year of [earliest.year, earliest.year + 1]) {
    const day = dayIn(year);
    if (day?.isValid && day >= earliest) return day;
  }
  return undefined;
}

export function partAfter(scanner: Scanner, at: number): { part: Part; end: number } | undefined {
  for (const part of PARTS) {
    const words = scanner.after(at, scanner.words.parts[part]);
    if (words) return { part, end: words.end };
  }
  return undefined;
}

/** Pattern source for some words and the articles that follow them, as in "until the". */
export function leading(words: Vocabulary, source: string): string {
  return `(?:${source}):?(?: ?(?:${words.on}|${words.the}|${words.at})){0,3}`;
}

/** Whether the words before a position announce a day. */
export function announced(scanner: Scanner, at: number): boolean {
  const { words } = scanner;
  const cues = [words.on, words.from, words.until, words.by, words.between, words.closure.closed];
  return Boolean(scanner.before(at, leading(words, cues.join("|"))));
}
