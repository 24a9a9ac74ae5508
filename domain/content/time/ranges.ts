import { daysBetween, FAR, leading, oneDay, RANGE_START, weekdayFrom } from "./days.ts";
import { isBareWeekday, type Mention } from "./mention.ts";
import { amountsIn } from "./periods.ts";
import type { Scanner } from "./scanner.ts";

/** A longer range with no year is one written backwards. */
const LONGEST_RANGE = 300;
/** Characters between two days that are still spoken of together. */
const SAME_THOUGHT = 60;

/** Single days made into the ranges and lists that their text makes of them. */
export function joined(scanner: Scanner, days: Mention[]): Mention[] {
  const mentions = days.reduce((all: Mention[], day) => join(scanner, all, day), []);
  addLengths(scanner, mentions);
  markTimetable(scanner, mentions);
  return mentions;
}

/** Adds a mention to those before it: as the end of a range, the next of a list, or on its own. */
function join(scanner: Scanner, all: Mention[], next: Mention): Mention[] {
  const { and, through, moved } = scanner.words;
  const previous = all.at(-1);
  if (!previous) return [next];
  const linkedBy = (source: string): boolean => linked(scanner, previous, next, source);
  const listed = linkedBy(`,? ?${and}|[,&+/]`);
  const ranged = previous.named.length === 1 && isRange(scanner, previous, next);
  if (ranged && scanner.has(scanner.clause(previous), moved)) {
    previous.role = "except";
    all.push({ ...next, role: "on" });
  } else if (ranged) {
    const both = range(previous, next);
    // "Starts Monday, ends Friday" is one week, where "Monday to Friday" may be every week.
    all[all.length - 1] = { ...both, loose: both.loose && linkedBy(`-|${through}|${and}`) };
  } else if (listed) all.push(inList(previous, next, !linkedBy(",")));
  else {
    if (reopens(scanner, previous, next))
      Object.assign(previous, { role: "on", last: next.first.minus({ days: 1 }) });
    all.push(next);
  }
  return all;
}

function linked(scanner: Scanner, one: Mention, two: Mention, source: string): boolean {
  return scanner.joins(one.end, two.start, `\\.? ?${leading(scanner.words, source)}`);
}

function isRange(scanner: Scanner, one: Mention, two: Mention): boolean {
  const { through, until, and, between, open, back } = scanner.words;
  if (linked(scanner, one, two, "-")) {
    // A dash is as often punctuation: "closed for Christmas - 24 Dec", "shut today - tomorrow open as usual".
    const unlike = (one.kind === "weekday") !== (two.kind === "weekday") && one.kind !== "near day";
    const newClause = one.kind === "near day" && scanner.after(two.end, `(?:[a-z']+ )?(?:${open}|${back})`);
    return !unlike && !newClause && one.doubt !== "season" && two.doubt !== "season";
  }
  if (linked(scanner, one, two, and))
    return Boolean(scanner.before(one.start, leading(scanner.words, between)));
  if (one.role === "from" && two.role === "until") return two.start - one.end < SAME_THOUGHT;
  // In "closed for Christmas until the 4th" the holiday is only the reason.
  const starts = one.doubt !== "season" || scanner.before(one.start, `${scanner.words.from}|${RANGE_START}`);
  return Boolean(starts) && linked(scanner, one, two, `,? ?(?:${through}|${until})`);
}

/** "Closed from the 24th, back on 4 January" runs to the 3rd. "The quiz is back on Friday" ends nothing. */
function reopens(scanner: Scanner, closing: Mention, back: Mention): boolean {
  const { closure, and, from, open } = scanner.words;
  const { role, first, last, timed } = closing;
  const length = daysBetween(first, back.first);
  if (back.role !== "back" || back.problem || back.doubt || length <= 0 || length > FAR) return false;
  if (!first.equals(last) || timed.length > 0 || !scanner.has(scanner.clause(closing), closure.closed))
    return false;
  if (role === "from") return back.start - closing.end < SAME_THOUGHT;
  const words = `(?:(?:${closure.we}|we'll|are|will|be) ){0,3}${scanner.words.back}(?: ${open})?(?: ${from})?`;
  const own = scanner.before(back.start, leading(scanner.words, `(?:[,.;-]|${and}) ?${words}`));
  return role === "on" && (Boolean(own) || linked(scanner, closing, back, words));
}

/** A list passes on "every" and, unless only a comma makes it, "except". */
function inList(previous: Mention, next: Mention, conjoined: boolean): Mention {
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
    role: conjoined && next.role === "on" && previous.role === "except" ? "except" : next.role,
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
    timed: [...from.timed, ...to.timed],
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
