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
  const midnight = until === undefined || until === 24 * HOUR;
  const end = inZone(last.plus({ minutes: until ?? 24 * HOUR }), zone);
  return {
    from: inZone(first.plus({ minutes: from ?? 0 }), zone),
    until: midnight ? new Date(end.getTime() - 1) : end,
  };
}
