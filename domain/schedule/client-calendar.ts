import type { DateTime } from "luxon";
import type { Fragment, Sql } from "../../core/db.ts";
import type { Locale } from "../content/time/locale.ts";

/** With no `from` it has begun, and with no `until` it lasts until someone resumes. */
export interface Pause {
  from: string | null;
  until: string | null;
}

/** A standing fact that shuts the business: on all of its days, or on some weekdays among them. */
export interface Closure {
  text: string;
  from: string | null;
  until: string | null;
  /** 1 is Monday. Empty means every day. */
  weekdays: number[];
}

/** All that decides when a client's posts go out, apart from the posts themselves. */
export interface Calendar {
  zone: string;
  language: string | null;
  country: string | null;
  hour: number;
  /** The preferred days. 1 is Monday, and empty means any. */
  weekdays: number[];
  /** Days between posts, by platform and under "default". Null is monthly. */
  frequencies: Record<string, { interval_days: number | null }>;
  /** A policy may approve its posts. */
  by_policy: boolean;
  pause: Pause | null;
  closures: Closure[];
}

export const DEFAULT_HOUR = 10;

/** A `Calendar` as JSON, for the client that the statement calls `c`. */
export function calendarColumn(sql: Sql, now: Date): Fragment {
  return sql`(
    select json_build_object('zone', c.timezone, 'language', c.language, 'country', c.country, 'by_policy', c.auto_publish,
      'hour', coalesce(s.preferred_hour, ${DEFAULT_HOUR}), 'weekdays', coalesce(s.preferred_days, '{}'),
      'frequencies', coalesce(s.frequencies, '{}'),
      'pause', case when s.paused then json_build_object('from', s.paused_from, 'until', s.paused_until) end,
      'closures', (
        select coalesce(json_agg(json_build_object('text', text, 'from', first_day, 'until', last_day, 'weekdays', weekdays) order by id), '[]')
        -- "Closed on Monday", with dates that are close together, is not every Monday.
        from facts, lateral (select case when closed and last_day - first_day < 14 then '{}' else closed_weekdays end as weekdays) w
        where client_id = c.id and not removed and (last_day is null or last_day >= ${now}::timestamptz::date - 1)
          and (weekdays <> '{}' or (closed and coalesce(first_day, last_day) is not null))))
    from (select) one left join posting_schedules s on s.client_id = c.id)`;
}

export function localeOf({ zone, hour, language, country }: Calendar, now: Date): Locale {
  return { now, zone, hour, language, country };
}

export function closureOn({ closures }: Calendar, day: DateTime): Closure | undefined {
  const date = day.toFormat("yyyy-MM-dd");
  const holding = closures.filter(({ from, until }) => (from ?? date) <= date && date <= (until ?? date));
  return (
    holding.find(({ weekdays }) => weekdays.length === 0) ??
    holding.find(({ weekdays }) => weekdays.includes(day.weekday))
  );
}

export function isClosed(calendar: Calendar, day: DateTime): boolean {
  return closureOn(calendar, day) !== undefined;
}

export function pauseCovers(pause: Pause | null, moment: Date): boolean {
  return (
    pause !== null && new Date(pause.from ?? moment) <= moment && moment <= new Date(pause.until ?? moment)
  );
}

/** The SQL condition that the client's publishing is paused at that moment. */
export function pausedAt(sql: Sql, clientId: Fragment, moment: Date | Fragment): Fragment {
  return sql`exists (select from posting_schedules s where s.client_id = ${clientId} and s.paused
    and tstzrange(s.paused_from, s.paused_until, '[]') @> ${moment}::timestamptz)`;
}
