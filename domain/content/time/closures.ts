import { DateTime } from "luxon";
import { clip, oneLine } from "../../../core/text.ts";
import { type Calendar, daysBetween, leading } from "./days.ts";
import type { Locale } from "./locale.ts";
import { calendarOf, type Mention, mentionsIn } from "./mentions.ts";
import { type Place, type Scanner, scannerOf } from "./scanner.ts";
import { filler } from "./whole-text.ts";

export interface Closure {
  /** Its sentence or clause. */
  text: string;
  /** ISO days, both of them closed. */
  from: string;
  until: string;
}

const WEEK = [1, 2, 3, 4, 5, 6, 7];
/** For texts whose dates do not matter. */
const ANY_DAY: Calendar = { today: DateTime.utc(2024, 1, 1) };

/** The whole days, from today on, on which a message says that the business is closed. */
export function closuresIn(message: string, locale: Locale): Closure[] {
  const scanner = scannerOf(message, locale.language);
  const { today } = calendarOf(locale);
  const mentions = mentionsIn(scanner, calendarOf(locale));
  const closures: (Place & { first: DateTime; last: DateTime })[] = [];
  const seen = new Set<Mention>();
  for (const word of statementsIn(scanner, mentions)) {
    for (const mention of daysOf(scanner, word, mentions)) {
      if (seen.has(mention)) continue;
      seen.add(mention);
      const days = closedDays(scanner, mention, mentions, today);
      if (!days || days.last < today || isLabel(scanner, mention, word)) continue;
      const [clause, own] = [scanner.clause(word), scanner.clause(mention)];
      const place = { start: Math.min(clause.start, own.start), end: Math.max(clause.end, own.end) };
      const previous = closures.at(-1);
      const follows =
        previous &&
        mention.listed &&
        days.first >= previous.first &&
        daysBetween(previous.last, days.first) <= 1;
      if (follows) Object.assign(previous, { last: DateTime.max(previous.last, days.last), end: place.end });
      else closures.push({ ...place, ...days });
    }
  }
  return closures.map(({ first, last, ...place }) => ({
    text: clip(oneLine(scanner.quote(place)), 300),
    from: first.toISODate() ?? "",
    until: last.toISODate() ?? "",
  }));
}

/** The weekdays, from 1 for Monday, on which a standing fact says that the business is closed. */
export function closedWeekdays(text: string): number[] {
  const scanner = scannerOf(text);
  const { closure, open } = scanner.words;
  const mentions = mentionsIn(scanner, ANY_DAY);
  const weekly = mentions.filter(
    ({ kind, unit, loose }) => (kind === "weekday" || unit === "weekend") && loose,
  );
  const resting: Place[] = scanner.all(closure.restDay);
  const said = [...statementsIn(scanner, mentions), ...resting].flatMap((word) => {
    const days = daysOf(scanner, word, mentions).filter((day) => weekly.includes(day) && isWholeDay(day));
    const clause = scanner.clause(word);
    const rest = days.length > 0 && [word, ...days].sort((a, b) => a.start - b.start);
    // "We're closed on Monday for a funeral" is one Monday, but a bare "closed Monday" is a sign on the door.
    const bare =
      rest &&
      [clause.start, ...rest.map(({ end }) => end)].every((from, at) =>
        scanner.joins(from, rest[at]?.start ?? Math.max(from, clause.end), filler(scanner)),
      );
    const standing = bare || resting.includes(word) || days.some(({ doubt }) => doubt === "recurring");
    const counted = days.some(
      ({ start, end }) =>
        scanner.after(end, scanner.words.everyAfter) &&
        !scanner.after(end, `(?:ist )?${closure.restDay}`) &&
        start >= 0,
    );
    return standing && !counted ? days : [];
  });
  const closed = new Set(said.filter(({ role }) => role === "on").flatMap(weekdaysOf));
  for (const day of weekly)
    if (day.role === "except" && scanner.has(scanner.sentence(day), open))
      for (const weekday of weekdaysOf(day)) closed.add(weekday);
  const listed = weekly.filter(
    (day) => !said.includes(day) && day.role !== "except" && isOpening(scanner, day, weekly),
  );
  const opened = new Set(listed.flatMap(weekdaysOf));
  // A few days' hours are a remark on those days.
  const full =
    opened.size >= 4 ||
    (opened.size > 1 &&
      scanner.all(`${scanner.words.only} ${open}|${open} ${scanner.words.only}`).length > 0);
  const named = new Set(weekly.flatMap(weekdaysOf));
  return WEEK.filter((day) => closed.has(day) || (full && !named.has(day)));
}

/** Whether a brief is itself about the business being closed. */
export function announcesClosure(text: string): boolean {
  const scanner = scannerOf(text);
  return statementsIn(scanner, mentionsIn(scanner, ANY_DAY)).length > 0;
}

/** The words that say, as a fact, that the business itself is or will be closed for whole days. */
function statementsIn(scanner: Scanner, mentions: Mention[]): Place[] {
  const { closure, recap, at, sending } = scanner.words;
  return scanner.all(closure.closed).filter((word) => {
    const clause = scanner.clause(word);
    const sentence = scanner.sentence(word);
    const near = { start: Math.max(clause.start, word.start - 40), end: word.start };
    const hour = `(?:[a-z]+ ){0,2}(?:${at}|ab|from|after) ?(?:\\d\\d?(?![.\\d]* ?(?:[a-z]+ )?[a-z]{3,}\\.? \\d{4})|noon|midday|lunch)\\w*`;
    const hourly = scanner.after(word.end, hour);
    const request = scanner.has(
      { start: sentence.start, end: word.start },
      `${sending.send}|${sending.schedule}|can you|could you`,
    );
    const doubted =
      scanner.before(word.start, `${closure.unsure}(?: [a-z']+){0,3}`) ??
      scanner.after(word.end, "(?:[a-z]+ ){0,3}(?:nicht|niet)|pas|jamais");
    return !(
      (scanner.plain[sentence.end] === "?" && clause.end === sentence.end && !request) ||
      (doubted && doubted.start >= clause.start) ||
      scanner.has({ start: clause.start, end: word.start }, closure.supposing) ||
      (scanner.after(sentence.start, closure.supposing) && !scanner.has(near, closure.we)) ||
      scanner.before(word.start, `${recap}(?: [a-z]+){0,2}`) ||
      scanner.before(word.start, closure.partly) ||
      scanner.after(word.end, `(?:[a-z]+ ){0,2}${closure.partly}`) ||
      (hourly &&
        !mentions.some(({ named }) =>
          named.some(({ start, end }) => start < hourly.end && end >= hourly.end),
        )) ||
      isOtherThing(scanner, word, clause)
    );
  });
}

/** "The road is closed", but not "we're closed for a kitchen refit". */
function isOtherThing(scanner: Scanner, word: Place, clause: Place): boolean {
  const { we, others, determiner, because } = scanner.words.closure;
  const object = scanner.after(word.end, `(?:(?:of|de|du|della|der) )?(?:${determiner} )?${others}`);
  if (object && !scanner.after(object.end, "[a-z]*(?:refit|works?|repairs?)")) return true;
  const subject = scanner.before(
    word.start,
    `(${we}|${others})(?: (?!${we}|${others}|${because} )[a-z0-9'.]+){0,6}`,
  );
  if (subject && subject.start >= clause.start) {
    const other = scanner.has(
      { start: subject.start, end: subject.start + (subject.groups[0]?.length ?? 0) },
      `^${others}$`,
    );
    return other && !scanner.before(subject.start, `${because}(?: [a-z]+)?`);
  }
  const thing = scanner.after(clause.start, `${determiner} [a-z]{3,}(?: [a-z]+){0,3} ?(?=.)`);
  return (
    thing !== undefined &&
    thing.end >= word.start - 1 &&
    scanner.isFree({ start: thing.start, end: word.start })
  );
}

/** The day, or the list of days, that a word such as "closed" speaks of. */
function daysOf(scanner: Scanner, word: Place, mentions: Mention[]): Mention[] {
  const { open, back } = scanner.words;
  const [clause, sentence] = [scanner.clause(word), scanner.sentence(word)];
  const next = mentions.findIndex(({ start }) => start >= word.end);
  const after = next < 0 ? mentions.length : next;
  const gapTo = ({ start, end }: Place): Place =>
    start >= word.end ? { start: word.end, end: start } : { start: end, end: word.start };
  const fits = (mention: Mention | undefined): mention is Mention => {
    if (!mention || mention.doubt === "season" || (mention.role === "back" && mention.start > word.start))
      return false;
    const gap = gapTo(mention);
    if (
      scanner.has(gap, `${open}|${back}`) ||
      (mention.hours.some(({ until }) => until) && mention.end <= word.start && mention.doubt === "recurring")
    )
      return false;
    if (mention.end > clause.start && mention.start < clause.end) return true;
    // The days may have a clause to themselves: "On 3 January, we are closed".
    const own = scanner.clause(mention);
    const alone = scanner.joins(own.start, mention.start, filler(scanner)) || mention.listed;
    return (
      alone &&
      gap.end - gap.start < 40 &&
      mention.start >= sentence.start &&
      mention.start <= sentence.end + 1 &&
      scanner.joins(mention.end, own.end, filler(scanner))
    );
  };
  const distance = (mention: Mention): number => {
    const { start, end } = gapTo(mention);
    const parted = scanner.has({ start, end }, scanner.words.and);
    return end - start + (parted ? 20 : 0) + (start < clause.start || end > clause.end ? 100 : 0);
  };
  const later = mentions[after]?.doubt === "season" ? mentions[after + 1] : mentions[after];
  const [nearest] = [mentions[after - 1], later].filter(fits).sort((a, b) => distance(a) - distance(b));
  if (!nearest) return [];
  let [first, last] = [mentions.indexOf(nearest), mentions.indexOf(nearest)];
  // In "closed today, tomorrow open as usual" the second day starts a clause of its own.
  const goesOn = (mention?: Mention): boolean =>
    Boolean(
      mention?.listed &&
        mention.role === "on" &&
        mention.hours.length === 0 &&
        !scanner.after(mention.end, `(?:[a-z']+ ){0,2}(?:${open}|${back})`),
    );
  while (mentions[first]?.listed && mentions[first - 1]?.hours.length === 0 && nearest.start < word.start)
    first--;
  while (goesOn(mentions[last + 1])) last++;
  return mentions.slice(first, last + 1);
}

function isWholeDay({ hours, part }: Mention): boolean {
  return hours.length === 0 && !part;
}

function closedDays(
  scanner: Scanner,
  mention: Mention,
  mentions: Mention[],
  today: DateTime,
): Pick<Mention, "first" | "last"> | undefined {
  const { first, last, role, doubt, problem, recap, kind } = mention;
  if (problem || recap || role === "except" || (doubt && doubt !== "name")) return undefined;
  const next = mentions[mentions.indexOf(mention) + 1];
  const back =
    next?.role === "back" && !next.problem && !next.doubt && next.start - mention.end < 80 ? next : undefined;
  const eve = back && (back.first > first || role === "until") ? back.first.minus({ days: 1 }) : undefined;
  if (role === "from") return eve && isWholeDay(mention) ? { first, last: eve } : undefined;
  if (role === "until") {
    const reopens = !isWholeDay(mention) || back?.first.equals(last);
    return { first: today, last: reopens ? last.minus({ days: 1 }) : last };
  }
  if (!isWholeDay(mention) && mention.named.length === 1) return undefined;
  const from = scanner.before(mention.start, leading(scanner.words, "from now|ab sofort")) ? today : first;
  return { first: kind === "period" || kind === "month" ? DateTime.max(from, today) : from, last };
}

/** "Monday closed" is a line from a table of hours. */
function isLabel(scanner: Scanner, mention: Mention, word: Place): boolean {
  const { start } = scanner.clause(mention);
  return (
    mention.kind === "weekday" &&
    Boolean(mention.loose) &&
    scanner.joins(start, mention.start, "") &&
    scanner.joins(mention.end, word.start, "[:-]?")
  );
}

function weekdaysOf({ first, last }: Mention): number[] {
  return WEEK.filter((day) => (day - first.weekday + 7) % 7 <= daysBetween(first, last));
}

/** Whether a day stands in the business's own hours, and not in those of its brunch or its deliveries. */
function isOpening(scanner: Scanner, day: Mention, weekly: Mention[]): boolean {
  const { open, closure, only, every } = scanner.words;
  let head = weekly.indexOf(day);
  const sameRow = (one: Mention, two: Mention): boolean =>
    scanner.joins(one.end, two.start, `[\\s;|·•/]{0,4}${filler(scanner)}[\\s;|·•/]{0,4}`);
  for (let above = weekly[head - 1]; above && sameRow(above, weekly[head] ?? day); above = weekly[head - 1])
    head--;
  const { start } = weekly[head] ?? day;
  const lead = { start: scanner.sentence({ start, end: start }).start, end: start };
  const heading = scanner.before(
    start,
    `${open}[\\s:]{0,3}(?:${only} |${every} |are |sind |zijn )?${filler(scanner)}`,
  );
  if (heading)
    return !scanner.before(heading.start, `(?:${closure.others}|happy|brunch|lunch|delivery)(?: is| are)?`);
  const timed = weekly.slice(head).some(({ hours }) => hours.some(({ until }) => until));
  const afterwards = scanner.after(day.end, open);
  const unnamed =
    scanner.joins(lead.start, start, filler(scanner)) ||
    scanner.before(start, `[·•|,]|${closure.closed}[\\s.,;]{0,3}`);
  return Boolean(afterwards && !scanner.after(afterwards.end, closure.partly)) || (timed && Boolean(unnamed));
}
