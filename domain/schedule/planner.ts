import { DateTime } from "luxon";
import { DAY, HOUR } from "../../core/clock.ts";
import type { Span } from "../content/time/locale.ts";
import { inZone, wallClock } from "../content/time/wall-clock.ts";
import { type Calendar, isClosed, pauseCovers } from "./client-calendar.ts";

export type Interval = { days: number } | { months: number };

export const ON_APPROVAL = "now";

const WAKING = { from: 7, until: 21 };
/** Time to read a card before its slot passes. */
const NOTICE = HOUR;
/** An event further off than this is forgotten before it comes. */
const LONGEST_LEAD = { weeks: 4 };
const MOST_NOTICE_DAYS = 7;
/** How many days are tried when the rhythm has no slot in time. */
const NEARBY_DAYS = 4;
/** A closure or pause with no end cannot be planned round. */
const LONGEST_SKIP_DAYS = 400;
const REMEMBERED_GAPS = 12;

/** One platform's line of posts. */
export interface Line {
  now: Date;
  calendar: Calendar;
  interval: Interval;
  /** The local times of its other posts, sent, scheduled or waiting, as 2027-03-21T10:00. */
  taken: readonly string[];
}

// Days are counted on the wall clock, as the milliseconds of their midnight in UTC.
const dayOf = (local: string): number => Date.parse(local.slice(0, 10));
const asWall = (day: number): DateTime => DateTime.fromMillis(day, { zone: "utc" });
const localDay = (moment: Date, zone: string): number => wallClock(moment, zone).startOf("day").toMillis();

function after(day: number, interval: Interval, times = 1): number {
  if ("days" in interval) return day + Math.floor(interval.days * times + 1e-9) * DAY;
  return asWall(day)
    .plus({ months: interval.months * times })
    .toMillis();
}

/** The first day that the rhythm allows after these. Counted from the start of an even run, so that 3.5 days alternates 3 and 4. */
function dueAfter(days: number[], last: number, interval: Interval): number {
  let due = 0;
  for (let at = last; at >= 0 && last - at < REMEMBERED_GAPS; at--) {
    const [day = 0, next = Infinity] = [days[at], at < last ? days[at + 1] : undefined];
    if (after(day, interval) > next) break;
    due = Math.max(due, after(day, interval, last - at + 1));
  }
  return due;
}

function isFit({ calendar }: Line, day: number): boolean {
  const wall = asWall(day);
  return !isClosed(calendar, wall) && !isPlannedPause(calendar, wall.set({ hour: calendar.hour }));
}

function isPlannedPause({ pause, zone }: Calendar, wall: DateTime): boolean {
  return Boolean(pause?.until) && pauseCovers(pause, inZone(wall, zone));
}

/** The rhythm's earliest slot that keeps its distance from the posts before and after it. */
export function freeSlot(line: Line, notBefore?: Date): Date {
  const { now, calendar, interval } = line;
  const { zone, hour, weekdays } = calendar;
  const days = [...new Set(line.taken.map(dayOf))].sort((a, b) => a - b);
  const slotOn = (day: number): Date => inZone(asWall(day).set({ hour }), zone);
  const today = localDay(now, zone);
  const dueToday =
    dueAfter(
      days,
      days.findLastIndex((day) => day < today),
      interval,
    ) === today &&
    slotOn(today).getTime() > now.getTime() + NOTICE &&
    !calendar.by_policy;
  const first = Math.max(dueToday ? today : today + DAY, notBefore ? localDay(notBefore, zone) : 0);
  const search = (fits: (day: number) => boolean): Date | undefined => {
    let [last, unfit] = [-1, 0];
    for (let day = first; unfit <= LONGEST_SKIP_DAYS; day += DAY) {
      while ((days[last + 1] ?? Infinity) <= day) last++;
      if (after(day, interval) > (days[last + 1] ?? Infinity) || day < dueAfter(days, last, interval))
        continue;
      if (weekdays.length > 0 && !weekdays.includes(asWall(day).weekday)) continue;
      if (fits(day)) return slotOn(day);
      unfit++;
    }
    return undefined;
  };
  return search((day) => isFit(line, day)) ?? search(() => true) ?? slotOn(first);
}

/** A time that is good for a span which has not ended, whatever the rhythm says. */
export function slotFor(line: Line, span: Span): Date | typeof ON_APPROVAL {
  const { now, calendar } = line;
  const { zone } = calendar;
  const [today, first, last] = [localDay(now, zone), localDay(span.from, zone), localDay(span.until, zone)];
  const begun = first <= today;
  const daysTo = (day: number): number => (day - today) / DAY;
  // The further off it is, the more notice people get. What has begun is told while most of it is still to come.
  const latest = begun
    ? today + Math.floor((daysTo(last) - 1) / 2) * DAY
    : first - Math.min(Math.max(Math.floor(daysTo(first) / 3), 1), MOST_NOTICE_DAYS) * DAY;
  const usual = freeSlot(line, asWall(span.from.getTime()).minus(LONGEST_LEAD).toJSDate());
  if (localDay(usual, zone) <= latest) return usual;

  const nearby = Array.from({ length: NEARBY_DAYS }, (_, at) =>
    begun ? today + at * DAY : latest - at * DAY,
  ).filter((day) => day >= today && (day <= latest || (day < last && isFit(line, day))));
  const busy = new Set(line.taken.map(dayOf));
  const worth = (day: number): number =>
    4 * Number(isFit(line, day)) + 2 * Number(day <= latest) + Number(!busy.has(day));
  const [chosen] = nearby
    .toSorted((a, b) => worth(b) - worth(a))
    .map((day) => freeHourOn(line, day))
    .filter((wall) => !isPlannedPause(calendar, wall))
    .map((wall) => inZone(wall, zone))
    .filter((at) => at.getTime() > now.getTime() + NOTICE && at < span.until);
  return chosen ?? soonest(line, span);
}

function freeHourOn({ calendar, taken }: Line, day: number): DateTime {
  let wall = asWall(day).set({ hour: calendar.hour });
  while (wall.hour + 2 < WAKING.until && taken.includes(wall.toFormat("yyyy-MM-dd'T'HH:mm")))
    wall = wall.plus({ hours: 2 });
  return wall;
}

/** On approval, unless it is night and the morning will do. */
function soonest({ now, calendar: { zone } }: Line, span: Span): Date | typeof ON_APPROVAL {
  const wall = wallClock(now, zone);
  if (wall.hour >= WAKING.from && wall.hour < WAKING.until) return ON_APPROVAL;
  const day = wall.startOf("day").plus({ days: wall.hour < WAKING.from ? 0 : 1 });
  const morning = inZone(day.set({ hour: WAKING.from }), zone);
  const start = wallClock(span.from, zone);
  const timed = span.from > now && !start.equals(start.startOf("day"));
  const inTime = morning.getTime() + NOTICE <= (timed ? span.from : span.until).getTime();
  return inTime && morning.getTime() > now.getTime() + NOTICE / 2 ? morning : ON_APPROVAL;
}
