import type { DateTime } from "luxon";
import {
  type Calendar,
  type Days,
  daysBetween,
  FAR,
  leading,
  oneDay,
  RANGE_START,
  weekdayFrom,
} from "./days.ts";
import { type Hours, hoursIn } from "./hours.ts";
import type { Locale } from "./locale.ts";
import type { Mention } from "./mention.ts";
import { namedDaysIn } from "./named-days.ts";
import { joined } from "./ranges.ts";
import type { Place, Scanner } from "./scanner.ts";
import { wallClock } from "./wall-clock.ts";

export function calendarOf({ now, zone, country }: Locale): Calendar {
  return { today: wallClock(now, zone).startOf("day"), country };
}

export function mentionsIn(scanner: Scanner, calendar: Calendar): Mention[] {
  const days = inTheirWeeks(scanner, namedDaysIn(scanner, calendar));
  const mentions = days.map(
    (day): Mention => ({
      ...day,
      role: "on",
      named: [day],
      timed: day.part ? [day] : [],
      hours: [],
      listed: false,
      recap: false,
    }),
  );
  addHours(scanner, mentions);
  for (const mention of mentions) {
    mention.role = roleOf(scanner, mention);
    lookBack(scanner, mention, calendar.today);
  }
  return joined(scanner, mentions);
}

/** "Tuesday next week" and "nächste Woche Dienstag" are one day. */
function inTheirWeeks(scanner: Scanner, days: Days[]): Days[] {
  const { of, on, only } = scanner.words;
  const all: Days[] = [];
  for (const day of days) {
    const previous = all.at(-1);
    const pair =
      previous && scanner.joins(previous.end, day.start, `[,:]? ?(?:${of}|${on}|${only})?`)
        ? [previous, day]
        : [];
    const week = pair.find(({ unit }) => unit === "week");
    const weekday = pair.find(({ kind, loose }) => kind === "weekday" && loose);
    if (previous && week && weekday) {
      const date = weekdayFrom(week.last.startOf("week"), weekday.first.weekday);
      all[all.length - 1] = {
        ...weekday,
        ...oneDay(date),
        start: previous.start,
        end: day.end,
        loose: false,
        doubt: undefined,
      };
    } else all.push(day);
  }
  return all;
}

/** Hours go to the day that they stand beside, or else to the nearest in their sentence. */
function addHours(scanner: Scanner, mentions: Mention[]): void {
  if (mentions.length === 0) return;
  const { at, from, until, by, on, the, of, between, only, open } = scanner.words;
  const beside = `[,:.(@-]? ?(?:(?:${[at, from, until, by, on, the, of, between, only, open, RANGE_START].join("|")}) ?){0,3}`;
  let passed = 0;
  for (const hours of hoursIn(scanner)) {
    while ((mentions[passed]?.start ?? Infinity) < hours.start) passed++;
    const [before, after] = [mentions[passed - 1], mentions[passed]];
    const follows = before && scanner.joins(before.end, hours.start, beside);
    const leads = !follows && after && scanner.joins(hours.end, after.start, beside);
    if (hours.doubtful && !((follows || leads) && passesBesideDay(scanner, hours))) continue;
    scanner.take(hours);
    const within = (place: Place): Mention | undefined =>
      [before, after].find((mention) => mention && mention.start >= place.start && mention.start < place.end);
    const owner = follows
      ? before
      : leads
        ? after
        : (within(scanner.clause(hours)) ?? within(scanner.sentence(hours)));
    if (!owner) continue;
    owner.hours.push(hours);
    owner.timed = owner.named;
    if (follows) owner.end = hours.end;
    if (leads) owner.start = hours.start;
  }
}

/** "Saturday 2-5", "vendredi 18h" and "domani alle 18" are hours, but "Saturday 3.50" is a price. */
function passesBesideDay(scanner: Scanner, hours: Hours): boolean {
  const { at, from } = scanner.words;
  if (scanner.has(hours, "\\d+ ?[hu]|\\d+\\.(?:00|15|30|45)") || scanner.before(hours.start, at)) return true;
  const bare = !hours.until && scanner.has(hours, "^\\d[\\d.]*$") && !scanner.before(hours.start, from);
  return !bare && scanner.standsAlone(hours.end);
}

function roleOf(scanner: Scanner, mention: Mention): Mention["role"] {
  const { words } = scanner;
  const after = (source: string): boolean => Boolean(scanner.before(mention.start, leading(words, source)));
  const clause = scanner.clause(mention);
  // In "open until 10pm on Friday" it is the hour that ends something.
  const hourFirst = mention.hours[0]?.start === mention.start;
  if (after(words.by)) return "by";
  if (after(words.until)) {
    if (scanner.has(clause, words.offer) || (scanner.has(clause, words.closure.closed) && !hourFirst))
      return "until";
    if (scanner.language.code !== "en" && scanner.has(clause, words.order)) return "by";
    return hourFirst ? "on" : "until";
  }
  if (after(words.except)) return "except";
  const verbLast =
    scanner.after(mention.end, `(?:[a-z]+ ){0,2}${words.back}`) &&
    ["de", "nl"].includes(scanner.language.code);
  if (after(`${words.back}(?: ${words.open}| da)?(?: ${words.from})?`) || verbLast) return "back";
  return after(words.from) && !hourFirst ? "from" : "on";
}

/** In "thanks for coming on Saturday" the day is the last one. */
function lookBack(scanner: Scanner, mention: Mention, today: DateTime): void {
  const { kind, loose, first, last, role } = mention;
  const { recap, only } = scanner.words;
  const ahead = daysBetween(today, first);
  const weekly = kind === "weekday" || mention.unit === "weekend";
  const movable = weekly ? loose || ahead < 7 : loose && (kind === "day number" || ahead > FAR);
  if (
    (ahead > 0 && !movable) ||
    (role !== "on" && role !== "from" && !scanner.before(mention.start, "ended"))
  )
    return;
  const clause = scanner.clause(mention);
  if (
    !scanner.has(clause, recap) ||
    scanner.after(mention.end, only) ||
    scanner.has(mention, scanner.words.next)
  )
    return;
  // A new sentence often starts with no mark: "thanks to all who came see you this saturday".
  if (weekly && !loose && ahead > 0 && !scanner.after(mention.end, recap)) return;
  const back = ahead <= 0 ? {} : weekly ? { weeks: 1 } : kind === "day number" ? { months: 1 } : { years: 1 };
  Object.assign(mention, { recap: true, first: first.minus(back), last: last.minus(back) });
}
