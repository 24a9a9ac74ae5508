import { DateTime } from "luxon";
import { clip, oneLine } from "../../../core/text.ts";
import { closureWordsIn, daysOf, isWholeDay } from "./closure-words.ts";
import { ANY_DAY, type Days, daysBetween } from "./days.ts";
import type { Locale } from "./locale.ts";
import { isBareWeekday, type Mention } from "./mention.ts";
import { calendarOf, mentionsIn } from "./mentions.ts";
import { type Place, type Scanner, scannerOf } from "./scanner.ts";

export { closedWeekdays } from "./opening-days.ts";

export interface Closure {
  /** Its sentence or clause. */
  text: string;
  /** ISO days, both of them closed. */
  from: string;
  until: string;
}

type Run = Pick<Days, "first" | "last">;

/** The whole days on which a message says that the business is or will be closed. */
export function closuresIn(message: string, locale: Locale): Closure[] {
  const scanner = scannerOf(message, locale.language);
  const calendar = calendarOf(locale);
  const mentions = mentionsIn(scanner, calendar);
  const words = new Map<Mention, Place>();
  for (const word of closureWordsIn(scanner, mentions))
    for (const mention of daysOf(scanner, word, mentions)) words.set(mention, word);

  const closures: (Place & Run)[] = [];
  for (const [mention, word] of words) {
    const days = closedDays(mention, mentions[mentions.indexOf(mention) + 1], calendar.today);
    if (!days || days.last < calendar.today || isLabel(scanner, mention, word)) continue;
    const clauses = [scanner.clause(word), scanner.clause(mention)];
    const start = Math.min(...clauses.map((clause) => clause.start));
    const end = Math.max(...clauses.map((clause) => clause.end));
    const previous = closures.at(-1);
    if (previous && mention.listed && daysBetween(previous.last, days.first) === 1)
      Object.assign(previous, { last: days.last, end });
    else closures.push({ start, end, ...days });
  }
  return closures.map(({ first, last, ...place }) => ({
    text: clip(oneLine(scanner.quote(place)), 300),
    from: first.toFormat("yyyy-MM-dd"),
    until: last.toFormat("yyyy-MM-dd"),
  }));
}

/** Whether a brief is itself about the business being closed. */
export function announcesClosure(text: string): boolean {
  const scanner = scannerOf(text);
  return closureWordsIn(scanner, mentionsIn(scanner, ANY_DAY)).length > 0;
}

/** The next mention may be the day of reopening, which settles whether "until" includes its day. */
function closedDays(mention: Mention, next: Mention | undefined, today: DateTime): Run | undefined {
  const { first, last, role, doubt, problem, recap, kind, named } = mention;
  if (problem || recap || role === "except" || role === "from" || (doubt && doubt !== "name"))
    return undefined;
  // "Closed in August" may be any part of it.
  if (kind === "month" && doubt) return undefined;
  const back = next?.role === "back" && !next.problem && !next.doubt ? next.first : undefined;
  const eve = (day: DateTime): DateTime => day.minus({ days: 1 });

  if (role === "until")
    return { first: today, last: !isWholeDay(mention) || back?.equals(last) ? eve(last) : last };
  if (named.length === 1 && !isWholeDay(mention)) return undefined;
  // A range that starts or ends at an hour is open for part of that day.
  const [opening, closing] = [named[0], named[1]].map((day) => day && mention.timed.includes(day));
  const run = { first: opening ? first.plus({ days: 1 }) : first, last: closing ? eve(last) : last };
  if (kind === "period" || kind === "month") run.first = DateTime.max(run.first, today);
  return run.first <= run.last ? run : undefined;
}

/** "Monday closed" is a line from a table of hours. */
function isLabel(scanner: Scanner, mention: Mention, word: Place): boolean {
  const clause = scanner.clause(word);
  return (
    isBareWeekday(mention) &&
    scanner.joins(scanner.clause(mention).start, mention.start, "") &&
    scanner.joins(mention.end, word.start, "[:-]?") &&
    scanner.joins(word.end, clause.end, "")
  );
}
