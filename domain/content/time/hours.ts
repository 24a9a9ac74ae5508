import { readTimes } from "../details/times.ts";
import { partAfter } from "./days.ts";
import type { Part } from "./languages/vocabulary.ts";
import type { Place, Scanner } from "./scanner.ts";

/** A time of day, or two that make a range. Each is the minutes from midnight that it may mean, earliest first. */
export interface Hours extends Place {
  from: number[];
  until?: number[];
  /** Nothing but its place beside a day says that "2-5" is hours. */
  doubtful: boolean;
  /** It follows "until" or "by". */
  ends: boolean;
  part?: Part;
}

export const HOUR = 60;
const NOON = 12 * HOUR;
const DAY = 24 * HOUR;

/** The times of day in what the scanner has not read as days. */
export function hoursIn(scanner: Scanner): Hours[] {
  const { words } = scanner;
  const all: Hours[] = [];
  for (const { start, end, needs, gives } of readTimes(scanner.unread()).toSorted(
    (a, b) => a.start - b.start,
  )) {
    const readings = gives.map(Number).filter(Number.isFinite);
    const [first] = readings;
    if (first === undefined) continue;
    // Nobody means the small hours by "um 3 Uhr".
    const small = readings.length === 1 && first >= HOUR && first < 7 * HOUR;
    if (small && !/\b0\d|a\.?m\b(?! [a-z])|\dam|\d am$/.test(scanner.plain.slice(start, end)))
      readings.push(first + NOON);
    const previous = all.at(-1);
    const joiner = `-|${words.through}(?: ${words.the})?|${words.at}`;
    if (
      previous &&
      !previous.until &&
      (previous.start === start || scanner.joins(previous.end, start, joiner))
    ) {
      Object.assign(previous, { until: readings, end });
      continue;
    }
    const ends = Boolean(
      scanner.before(start, `(?:${words.until}|${words.by})(?: ?(?:${words.at}|${words.the}))?`),
    );
    const cued = ends || scanner.before(start, words.at);
    const after = partAfter(scanner, end);
    const doubtful = needs.length === 0 && !(cued && scanner.standsAlone(end)) && !after;
    all.push({ start, end: after?.end ?? end, from: readings, doubtful, ends, part: after?.part });
  }
  return all;
}

/** The reading that a part of the day, or else habit, speaks for: "at 3" is the afternoon, "at 9" the morning. */
export function likelyMinute(readings: number[], part?: Part): number {
  const [early = 0, late] = readings;
  if (part === "evening" && early < 5 * HOUR) return early + DAY;
  if (part === "morning") return early === 0 ? (late ?? early) : early;
  if (part) return late ?? (early < NOON ? early + NOON : early);
  return late !== undefined && early < 7 * HOUR ? late : early;
}

/** Minutes from the day's midnight, past 24 hours for a night. An hour that could be either is left out. */
export function minutesOf(hours: Hours, dayPart?: Part): { from?: number; until?: number } {
  const { from, until, ends } = hours;
  const part = hours.part ?? dayPart;
  const [early = 0] = from;
  if (ends && !until) {
    const minute = from.length > 1 ? Math.max(...from) : early;
    return { until: minute < 5 * HOUR ? minute + DAY : minute };
  }
  const either = !part && from.length > 1 && early >= 7 * HOUR && early < 9.5 * HOUR;
  if (!until) return either ? {} : { from: likelyMinute(from, part) };
  const endAfter = (start: number): number =>
    Math.min(...until.map((end) => (end > start ? end : end + DAY)));
  // With one end certain, as in "2-5pm", the shorter range is meant.
  const start =
    until.length === 1 && from.length > 1
      ? (from.toSorted((a, b) => endAfter(a) - a - (endAfter(b) - b))[0] ?? early)
      : likelyMinute(from, part);
  if (either && until.length > 1 && early < 9 * HOUR && endAfter(start) < NOON) return {};
  return { from: start, until: endAfter(start) };
}
