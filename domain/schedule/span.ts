import { DateTime } from "luxon";
import { z } from "zod";
import type { Fragment, Sql } from "../../core/db.ts";
import { Invalid } from "../../core/errors.ts";
import type { Locale, Span } from "../content/time/locale.ts";
import { readSpan } from "../content/time/span.ts";

export const aboutSchema = z.object({ from: z.string(), until: z.string() });

/** A span as it is stored and answered, in ISO. */
export type About = z.infer<typeof aboutSchema>;

/** As someone gives it: ISO or words. `until` alone runs from today. */
export type GivenSpan = Partial<About>;

/** The `About` of the post that the statement calls `p`. */
export function aboutColumn(sql: Sql): Fragment {
  const iso = (column: string): Fragment => sql`to_char(${sql(column)}, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
  return sql`case when p.about_until is not null then json_build_object('from', ${iso("p.about_from")}, 'until', ${iso("p.about_until")}) end`;
}

export function spanOf({ from, until }: About): Span {
  return { from: new Date(from), until: new Date(until) };
}

export function aboutOf({ from, until }: Span): About {
  return { from: from.toISOString(), until: until.toISOString() };
}

export function isOver(about: About | null, at: Date): boolean {
  return about !== null && new Date(about.until) < at;
}

const HAS_TIME = /[T ]\d\d?:\d\d/;

/** A day as `until` means its end, and a time means that moment. */
export function endOf(given: string, locale: Locale): Date {
  const { zone } = locale;
  const { from, until } = readSpan(given, locale);
  const sameDay = DateTime.fromJSDate(from, { zone }).hasSame(DateTime.fromJSDate(until, { zone }), "day");
  return HAS_TIME.test(given) && sameDay ? from : until;
}

export function readAbout({ from, until }: GivenSpan, locale: Locale): Span | null {
  if (!until) return from ? readSpan(from, locale) : null;
  const today = DateTime.fromJSDate(locale.now, { zone: locale.zone }).startOf("day").toJSDate();
  const end = endOf(until, locale);
  const start = from ? readSpan(from, locale).from : end < today ? readSpan(until, locale).from : today;
  if (end < start) throw new Invalid(`The span ends (${until}) before it begins (${from}).`, "invalid_time");
  // One moment for both is when an event starts, and says nothing of its end.
  return { from: start, until: end > start ? end : readSpan(until, locale).until };
}

export function describeDay(moment: Date | string, zone: string): string {
  return DateTime.fromJSDate(new Date(moment), { zone }).toFormat("cccc d LLLL yyyy", { locale: "en" });
}

/** "Saturday 26 December 2026", "Sunday 17 January 2027 from 15:30", or one day "to" another. */
export function describeSpan(about: About, zone: string): string {
  const read = (time: string): DateTime => DateTime.fromISO(time, { zone, locale: "en" });
  const [from, until] = [read(about.from), read(about.until)];
  const day = (time: DateTime): string => describeDay(time.toJSDate(), zone);
  const start = from.equals(from.startOf("day")) ? "" : from.toFormat("HH:mm");
  const end = until.toFormat("HH:mm").replace("23:59", "");
  if (from.hasSame(until, "day")) return `${day(from)}${start && ` from ${start}`}${end && ` until ${end}`}`;
  return `${day(from)}${start && ` at ${start}`} to ${day(until)}${end && ` at ${end}`}`;
}
