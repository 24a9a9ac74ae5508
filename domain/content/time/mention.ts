import type { DateTime } from "luxon";
import type { Days } from "./days.ts";
import { HOUR, type Hours, minutesOf } from "./hours.ts";
import type { Span } from "./locale.ts";
import { inZone } from "./wall-clock.ts";

/** A day or a range, with its hours and with what its sentence does with it. */
export interface Mention extends Days {
  /** "Back" is the day of a return, and "except" a day that is ruled out. */
  role: "on" | "from" | "until" | "by" | "back" | "except";
  /** The days as they were named, one for each end of a range. */
  named: Days[];
  hours: Hours[];
  /** Those of them that have an hour or a part of the day. */
  timed: Days[];
  /** It follows the mention before it in a list. */
  listed: boolean;
  /** Its clause looks back on it. */
  recap: boolean;
}

export function isBareWeekday({ kind, loose }: Days): boolean {
  return kind === "weekday" && Boolean(loose);
}

const PART_HOURS = {
  morning: { until: 12 * HOUR },
  afternoon: { from: 12 * HOUR },
  evening: { from: 18 * HOUR },
};

/** From its first hour, or the start of its first day, to its last hour or the end of its last day. */
export function spanOf({ first, last, hours, part, named }: Mention, zone: string): Span {
  const [opening, closing] = [hours[0], hours.at(-1)];
  const ranged = named.length > 1;
  const fallback: { from?: number; until?: number } = part && hours.length === 0 ? PART_HOURS[part] : {};
  // In "Friday 6pm to Sunday 4pm" each hour belongs to its own day.
  const ownEnd = ranged && hours.length > 1 && closing && !closing.until;
  const from = opening ? minutesOf(opening, part).from : fallback.from;
  const until = closing
    ? minutesOf(ownEnd ? { ...closing, ends: true } : closing, part).until
    : fallback.until;
  const [start, end] = [first.plus({ minutes: from ?? 0 }), last.plus({ minutes: until ?? 24 * HOUR })];
  // Hours that contradict each other, or that start after the day's end, say no more than the days do.
  return start < end ? between(start, end, zone) : between(first, last.plus({ days: 1 }), zone);
}

/** An end at midnight is the last moment of the day before. */
function between(start: DateTime, end: DateTime, zone: string): Span {
  const midnight = end.equals(end.startOf("day"));
  return { from: inZone(start, zone), until: new Date(inZone(end, zone).getTime() - (midnight ? 1 : 0)) };
}
