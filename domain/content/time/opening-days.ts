import { closureWordsIn, daysOf, isWholeDay } from "./closure-words.ts";
import { ANY_DAY, daysBetween } from "./days.ts";
import type { Mention } from "./mention.ts";
import { mentionsIn } from "./mentions.ts";
import { type Place, type Scanner, scannerOf } from "./scanner.ts";
import { cover, filler } from "./whole-text.ts";

const WEEK = [1, 2, 3, 4, 5, 6, 7];
/** Hours for fewer days than this are a remark on those days, not a table. */
const FULL_TABLE = 4;

/** The weekdays, from 1 for Monday, on which a standing fact says that the business is closed. */
export function closedWeekdays(text: string): number[] {
  const scanner = scannerOf(text);
  const { open, only, daily } = scanner.words;
  const mentions = mentionsIn(scanner, ANY_DAY);
  const weekly = mentions.filter(
    ({ kind, unit, loose }) => (kind === "weekday" || unit === "weekend") && loose,
  );
  const said = saidClosed(scanner, mentions).filter((day) => weekly.includes(day));
  const excepted = weekly.filter((day) => day.role === "except" && scanner.has(scanner.sentence(day), open));
  const closed = [...said, ...excepted].flatMap(weekdaysOf);

  const rows = tablesOf(scanner, weekly).flatMap((table) => (isOwnHours(scanner, table) ? table : []));
  const opened = new Set(rows.filter((day) => !said.includes(day)).flatMap(weekdaysOf));
  const complete =
    opened.size >= FULL_TABLE ||
    (opened.size > 0 && scanner.has(scanner.whole, `${only} ${open}|${open} ${only}`));
  const named = weekly.flatMap(weekdaysOf);
  const leftOut =
    complete && !scanner.has(scanner.whole, daily) ? WEEK.filter((day) => !named.includes(day)) : [];
  return WEEK.filter((day) => closed.includes(day) || leftOut.includes(day));
}

function saidClosed(scanner: Scanner, mentions: Mention[]): Mention[] {
  const { closure, of, the, every, units } = scanner.words;
  const restDays: Place[] = scanner.some(closure.restDay);
  return [...closureWordsIn(scanner, mentions), ...restDays].flatMap((word) => {
    const days = daysOf(scanner, word, mentions).filter((day) => day.role === "on" && isWholeDay(day));
    // "We're closed on Monday for a funeral" is one Monday, but a bare "closed Monday" is a sign on the door.
    const sign = cover(
      scanner,
      [word, ...days].sort((a, b) => a.start - b.start),
      scanner.clause(word),
    );
    const standing = sign || restDays.includes(word) || days.some(({ doubt }) => doubt === "recurring");
    const sometimes = days.some(
      ({ start, end }) =>
        scanner.after(end, `${of} (?:${the} |${every} )?(?:${units.month}|winter|summer)`) ??
        scanner.before(start, `${scanner.words.nth}|other|some`),
    );
    return standing && !sometimes ? days : [];
  });
}

/** Runs of days with nothing between them but their hours. */
function tablesOf(scanner: Scanner, days: Mention[]): Mention[][] {
  const { closure, open } = scanner.words;
  const between = `${filler(scanner)}(?:${closure.closed}|${closure.restDay}|${open})?[\\s,.;|·•/]{0,5}${filler(scanner)}`;
  const tables: Mention[][] = [];
  for (const day of days.filter(({ role }) => role !== "except")) {
    const table = tables.at(-1);
    if (table && scanner.joins(table.at(-1)?.end ?? 0, day.start, between)) table.push(day);
    else tables.push([day]);
  }
  return tables;
}

/** Whether a table gives the business's own hours, and not those of its brunch or its deliveries. */
function isOwnHours(scanner: Scanner, table: Mention[]): boolean {
  const { open, closure, only, every } = scanner.words;
  const [start, end] = [table[0]?.start ?? 0, table.at(-1)?.end ?? 0];
  const heading = scanner.before(start, `${open}(?: (?:${only}|${every}|are|sind|zijn))?${filler(scanner)}`);
  if (heading)
    return !scanner.before(heading.start, `(?:${closure.others}|happy|brunch|lunch|delivery)(?: is| are)?`);
  const after = scanner.after(end, open);
  if (after)
    return !scanner.after(after.end, closure.partly) && !scanner.has(scanner.clause(after), closure.others);
  const unnamed =
    scanner.before(start, `(?:^|[\\n.·•|,])${filler(scanner)}`) && !scanner.before(start, ":\\s{0,3}");
  const named = scanner.after(end, "[a-z]+") && !scanner.standsAlone(end);
  return Boolean(unnamed) && !named && table.some(({ hours }) => hours.some(({ until }) => until));
}

function weekdaysOf({ first, last }: Mention): number[] {
  return WEEK.filter((day) => (day - first.weekday + 7) % 7 <= daysBetween(first, last));
}
