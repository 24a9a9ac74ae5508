import type { Detail } from "../details/detail.ts";
import { readTimes } from "../details/times.ts";
import { partAfter } from "./days.ts";
import type { Part } from "./languages/vocabulary.ts";
import { MOST, type Place, type Scanner } from "./scanner.ts";

/** A time of day, or two that make a range. Each is the minutes from midnight that it may mean, earliest first. */
export interface Hours extends Place {
  from: number[];
  until?: number[];
  /** Nothing but its place beside a day says that "2-5" is hours. */
  doubtful: boolean;
  /** It follows "until" or "by". */
  ends: boolean;
  /** It follows "by" or "before". */
  before?: boolean;
  part?: Part;
}

export const HOUR = 60;
const NOON = 12 * HOUR;
const DAY = 24 * HOUR;

/** The times of day in what the scanner has not read as days. */
export function hoursIn(scanner: Scanner): Hours[] {
  const { at, from, until, by, the, through } = scanner.words;
  // German "am" would be read as the morning in "um 3 am Samstag".
  if (scanner.language.code === "de") for (const word of scanner.all("am")) scanner.take(word);
  const details = readTimes(scanner.unread()).toSorted((a, b) => a.start - b.start);
  const all: Hours[] = [];
  for (const detail of details.slice(0, MOST)) {
    const { start, end } = detail;
    const readings = readingsOf(scanner, detail);
    const previous = all.at(-1);
    // The second of "at 2 and 5pm".
    if (previous?.start === start && detail.role !== "to") continue;
    if (
      previous &&
      !previous.until &&
      (previous.start === start || scanner.joins(previous.end, start, `-|${through}(?: ${the})?|${at}`))
    ) {
      Object.assign(previous, { until: readings, end: Math.max(previous.end, end) });
      continue;
    }
    const ends = Boolean(scanner.before(start, `(?:${until}|${by})(?: ?(?:${at}|${the}))?`));
    const cued = ends || scanner.before(start, `${at}|${from}`);
    const after = partAfter(scanner, end);
    const sure =
      detail.needs.length > 0 ||
      after ||
      (cued && (scanner.standsAlone(end) || scanner.has(detail, "\\d+ ?h")));
    all.push({
      start,
      end: after?.end ?? end,
      from: readings,
      doubtful: !sure,
      ends,
      before: Boolean(scanner.before(start, by)),
      part: after?.part,
    });
  }
  return all;
}

function readingsOf(scanner: Scanner, detail: Detail): number[] {
  const readings = detail.gives.map(Number).sort((a, b) => a - b);
  // "Half 9" is after nine in English, and before it in Dutch.
  if (readings.length === 4)
    return readings.filter((_, at) => at % 2 === (scanner.language.code === "en" ? 1 : 0));
  // Nobody means the small hours by "à 3h".
  const [only = 0] = readings;
  const small = readings.length === 1 && only >= HOUR && only < 7 * HOUR;
  return small && scanner.has(detail, "[1-6] ?h\\d*") ? [only, only + NOON] : readings;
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
    // "Before 11" is the morning far more often than not, and "until 8" the evening.
    const minute =
      from.length > 1 && !(early >= 10 * HOUR && early < NOON && !part && hours.before)
        ? Math.max(...from)
        : early;
    return { until: minute < 5 * HOUR ? minute + DAY : minute };
  }
  const either = !part && from.length > 1 && early >= 7 * HOUR && early < 9.5 * HOUR;
  if (!until) return either ? {} : { from: likelyMinute(from, part) };
  const endAfter = (start: number): number =>
    Math.min(...until.map((end) => (end > start ? end : end + DAY)));
  const start = likelyMinute(from, part);
  if (either && until.length > 1 && early < 9 * HOUR && endAfter(start) < NOON) return {};
  return { from: start, until: endAfter(start) };
}
