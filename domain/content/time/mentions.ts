import type { DateTime } from "luxon";
import { type Calendar, type Days, daysBetween, leading, oneDay, weekdayFrom } from "./days.ts";
import { HOUR, type Hours, hoursIn, minutesOf } from "./hours.ts";
import type { Locale, Span } from "./locale.ts";
import { amountsIn, namedDaysIn } from "./named-days.ts";
import type { Place, Scanner } from "./scanner.ts";
import { inZone, wallClock } from "./wall-clock.ts";

/** A day or a range, with its hours and with what its sentence does with it. */
export interface Mention extends Days {
  /** "Back" is the day of a return, and "except" a day that is ruled out. */
  role: "on" | "from" | "until" | "by" | "back" | "except";
  /** The days as they were named, one for each end of a range. */
  named: Days[];
  hours: Hours[];
  /** It follows the mention before it in a list. */
  listed: boolean;
  /** Its clause looks back on it. */
  recap: boolean;
}

/** Beyond this, a date with no year in a recap is last year's. */
const FAR = 120;
const LONGEST_RANGE = 300;

export function calendarOf({ now, zone, country }: Locale): Calendar {
  return { today: wallClock(now, zone).startOf("day"), country };
}

export function mentionsIn(scanner: Scanner, calendar: Calendar): Mention[] {
  const days = inTheirWeeks(scanner, namedDaysIn(scanner, calendar));
  const mentions = days.map(
    (day): Mention => ({ ...day, role: "on", named: [day], hours: [], listed: false, recap: false }),
  );
  addHours(scanner, mentions);
  for (const mention of mentions) {
    mention.role = roleOf(scanner, mention);
    lookBack(scanner, mention, calendar.today);
  }
  const joined = mentions.reduce((all: Mention[], mention) => join(scanner, all, mention), []);
  addLengths(scanner, joined);
  markTimetable(scanner, joined);
  return joined;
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
  const { at, from, until, by, on, the, of, between, only } = scanner.words;
  const beside = `[,:.(@-]? ?(?:(?:${[at, from, until, by, on, the, of, between, only, "von|van|de|dalle|das"].join("|")}) ?){0,3}`;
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
    if (follows) owner.end = hours.end;
    if (leads) owner.start = hours.start;
  }
}

/** "Saturday 2-5", "vendredi 18h" and "domani alle 18" are hours, but "Saturday 3.50" is a price. */
function passesBesideDay(scanner: Scanner, hours: Hours): boolean {
  if (hours.until) return scanner.standsAlone(hours.end);
  return (
    scanner.has(hours, "\\d+ ?h|\\d+\\.(?:00|15|30|45)") ||
    Boolean(scanner.before(hours.start, scanner.words.at))
  );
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

/** Adds a mention to those before it: as the end of a range, the next of a list, or on its own. */
function join(scanner: Scanner, all: Mention[], next: Mention): Mention[] {
  const { words } = scanner;
  const previous = all.at(-1);
  const linked = (source: string): boolean =>
    previous !== undefined && scanner.joins(previous.end, next.start, `\\.? ?${leading(words, source)}`);
  if (!previous) return [next];
  const listed = linked(`,? ?${words.and}|[,&+/]`);
  const ranged =
    linked(`-|,? ?(?:${words.through}|${words.until})`) ||
    (listed && scanner.before(previous.start, leading(words, words.between))) ||
    (previous.role === "from" && next.role === "until" && next.start - previous.end < 60);
  if (ranged && scanner.has(scanner.clause(previous), words.moved)) {
    previous.role = "except";
    all.push({ ...next, role: "on" });
  } else if (ranged && previous.named.length === 1) all[all.length - 1] = range(previous, next);
  else if (listed) all.push(inList(previous, next));
  else all.push(next);
  return all;
}

function isBareWeekday({ kind, loose }: Days): boolean {
  return kind === "weekday" && Boolean(loose);
}

function inList(previous: Mention, next: Mention): Mention {
  const bare = isBareWeekday(next) && next.doubt !== "recurring";
  const day =
    bare && previous.kind !== "period" ? oneDay(weekdayFrom(previous.last, next.first.weekday)) : {};
  const recurs = bare && previous.kind === "weekday" && previous.doubt === "recurring";
  const doubt = recurs ? "recurring" : next.doubt === "name" ? previous.doubt : next.doubt;
  if (next.doubt === "recurring" && next.kind === "weekday" && isBareWeekday(previous))
    previous.doubt = "recurring";
  return {
    ...next,
    ...day,
    doubt,
    listed: true,
    role: next.role === "on" && previous.role === "except" ? "except" : next.role,
  };
}

function range(from: Mention, to: Mention): Mention {
  let [first, last] = [from.first, to.last];
  if (isBareWeekday(to)) last = weekdayFrom(first, last.weekday);
  else if (isBareWeekday(from) && (to.kind === "weekday" || first > last))
    first = weekdayFrom(last.minus({ days: 6 }), first.weekday);
  else if (from.kind !== "weekday" && from.kind !== "day number" && from.loose) {
    // The end gives the year, so "1 September to 31 January" may be running.
    first = first.set({ year: last.year });
    if (first > last) first = first.minus({ years: 1 });
  } else if (to.loose && last < first)
    last = last.plus(to.kind === "day number" ? { months: 1 } : { years: 1 });
  const backwards = last < first || (from.loose && to.loose && daysBetween(first, last) > LONGEST_RANGE);
  const doubts = [from, to].map(({ doubt, kind }) =>
    kind === "month" && from.kind === "month" ? undefined : doubt,
  );
  // "Every Sunday until 31 January" ends on that day.
  if (from.doubt === "recurring" && to.kind !== "weekday") return { ...to, role: "until" };
  return {
    ...from,
    end: to.end,
    first,
    last,
    role: from.role === "except" ? "except" : "on",
    named: [...from.named, ...to.named],
    hours: [...from.hours, ...to.hours],
    loose: from.loose && to.loose,
    kind: from.kind === "weekday" ? to.kind : from.kind,
    part: undefined,
    doubt: doubts.find((doubt) => doubt === "vague" || doubt === "recurring"),
    problem: from.problem ?? to.problem ?? (backwards ? "ends before it starts." : undefined),
  };
}

/** "For two weeks from 3 January". */
function addLengths(scanner: Scanner, mentions: Mention[]): void {
  const { lasting, units, from } = scanner.words;
  for (const unit of ["day", "week"] as const)
    for (const { amount, ...length } of amountsIn(scanner, lasting, units[unit])) {
      const start = mentions.find(
        (day) =>
          scanner.joins(day.end, length.start, ",?") ||
          scanner.joins(length.end, day.start, `,? ?${leading(scanner.words, from)}`),
      );
      if (!start?.first.equals(start.last) || amount === 0) continue;
      const place = { start: Math.min(start.start, length.start), end: Math.max(start.end, length.end) };
      Object.assign(start, place, {
        role: "on",
        last: start.first.plus({ [unit]: amount }).minus({ days: 1 }),
      });
    }
}

/** Bare weekdays in a table of hours, or in a long run such as "Mon-Fri", come every week. */
function markTimetable(scanner: Scanner, mentions: Mention[]): void {
  const { open, on, only } = scanner.words;
  const bare = mentions.filter((mention) => isBareWeekday(mention) && mention.role !== "until");
  const timed = bare.filter(({ hours }) => hours.some(({ until }) => until));
  const table =
    timed.length > 2 ||
    timed.some((day) => day.named.length > 1 && day.hours.length === 1) ||
    timed.some((day) => scanner.has(scanner.sentence(day), open) && !scanner.before(day.start, on));
  for (const day of bare) {
    const run =
      daysBetween(day.first, day.last) >= 3 ||
      (day.named.length > 1 && scanner.has(scanner.clause(day), open));
    if ((table || run) && !scanner.after(day.end, only)) day.doubt = "recurring";
  }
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
