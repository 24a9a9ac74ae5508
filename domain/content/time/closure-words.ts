import { leading } from "./days.ts";
import type { Mention } from "./mention.ts";
import type { Place, Scanner } from "./scanner.ts";
import { cover } from "./whole-text.ts";

/** The words that say, as a fact, that the business itself is or will be closed for whole days. */
export function closureWordsIn(scanner: Scanner, mentions: Mention[]): Place[] {
  return scanner
    .some(scanner.words.closure.closed)
    .filter(
      (word) =>
        isStated(scanner, word) && !isForHours(scanner, word, mentions) && !isOtherThing(scanner, word),
    );
}

/** Not asked, supposed, denied or past. */
function isStated(scanner: Scanner, word: Place): boolean {
  const { closure, recap, sending, last, units } = scanner.words;
  const [clause, sentence] = [scanner.clause(word), scanner.sentence(word)];
  const lead = { start: clause.start, end: word.start };
  // "Can you tell people that we're closed?" asks for a post, not for an answer.
  const request = scanner.has({ ...sentence, end: word.start }, `${sending.send}|(?:can|could) (?:you|u)`);
  const asked = scanner.plain[sentence.end] === "?" && clause.end === sentence.end && !request;
  const supposed = scanner.has(lead, closure.supposing) || scanner.after(sentence.start, closure.supposing);
  const denial = scanner.before(word.start, `${closure.unsure}(?: (?!${closure.because} )[a-z']+){0,3}`);
  const denied = (denial && denial.start >= clause.start) || scanner.after(word.end, closure.deniedAfter);
  return !(
    asked ||
    supposed ||
    denied ||
    scanner.has(lead, `${last} ${units.year}`) ||
    scanner.before(word.start, `${recap}(?: [a-z]+)?`)
  );
}

/** "Closing early", "we close at 2". */
function isForHours(scanner: Scanner, word: Place, mentions: Mention[]): boolean {
  const { closure, at } = scanner.words;
  if (
    scanner.before(word.start, closure.partly) ||
    scanner.after(word.end, `(?:[a-z]+ ){0,2}${closure.partly}`)
  )
    return true;
  const hour = scanner.after(word.end, `(?:[a-z]+ ){0,2}${at} ?(?:\\d\\w*|noon|midday)`);
  const isDay = ({ start, end }: Place): boolean => hour !== undefined && start < hour.end && end >= hour.end;
  return hour !== undefined && !mentions.some(({ named }) => named.some(isDay));
}

/** "The road is closed", but not "we're closed for a kitchen refit". */
function isOtherThing(scanner: Scanner, word: Place): boolean {
  const { of, common, closure } = scanner.words;
  const { we, others, determiner, because } = closure;
  const clause = scanner.clause(word);
  if (scanner.after(word.end, `(?:${of} )?(?:${determiner} )?${others}(?! (?:refit|works?|repairs?))`))
    return true;
  const between = `(?: (?!(?:${we}|${others}|${because})\\b)[a-z0-9'.]+){0,6}`;
  const subject = scanner.before(word.start, `(?:(${others})|${we})${between}`);
  if (subject && subject.start >= clause.start)
    return Boolean(subject.groups[0]) && !scanner.before(subject.start, `${because}(?: [a-z]+)?`);
  const thing = scanner.before(
    word.start,
    `${determiner} (?!${common}\\b)[a-z]{3,}(?: (?!${because} )[a-z]+){0,3}`,
  );
  return thing !== undefined && scanner.joins(clause.start, thing.start, "") && scanner.isFree(thing);
}

/** The day, or the list of days, that a word such as "closed" speaks of. */
export function daysOf(scanner: Scanner, word: Place, all: Mention[]): Mention[] {
  const { open, back } = scanner.words;
  const mentions = all.filter(({ doubt }) => doubt !== "season");
  const [nearest] = [
    mentions.findLast(({ end }) => end <= word.start),
    mentions.find(({ start }) => start >= word.end),
  ]
    .flatMap((mention) => (mention ? { mention, distance: distance(scanner, word, mention) } : []))
    .filter(({ distance }) => distance < Infinity)
    .sort((a, b) => a.distance - b.distance);
  if (!nearest) return [];
  let first = mentions.indexOf(nearest.mention);
  let last = first;
  // In "closed today, tomorrow open as usual" the second day starts a clause of its own.
  const belongs = (mention?: Mention): boolean =>
    mention?.role === "on" &&
    mention.hours.length === 0 &&
    !scanner.after(mention.end, `(?:(?!${scanner.words.and} )[a-z']+ ){0,2}(?:${open}|${back})`) &&
    !scanner.before(mention.start, leading(scanner.words, open));
  if (nearest.mention.start < word.start)
    while (mentions[first]?.listed && belongs(mentions[first - 1])) first--;
  else while (mentions[last + 1]?.listed && belongs(mentions[last + 1])) last++;
  return mentions.slice(first, last + 1);
}

/** How loosely a day is tied to the word. Infinite when it is not. */
function distance(scanner: Scanner, word: Place, mention: Mention): number {
  const { open, back, and } = scanner.words;
  const follows = mention.start >= word.end;
  const gap = follows ? { start: word.end, end: mention.start } : { start: mention.end, end: word.start };
  const openHours = !follows && mention.hours.some(({ until }) => until);
  if (mention.role === "back" || openHours || scanner.has(gap, `${open}|${back}`)) return Infinity;
  const length = gap.end - gap.start;
  const clause = scanner.clause(word);
  if (mention.end > clause.start && mention.start < clause.end)
    return length + (scanner.has(gap, and) ? 20 : 0);
  // The days may have a clause to themselves: "On 3 January, we are closed".
  const sentence = scanner.sentence(word);
  const near = length < 40 && mention.start >= sentence.start && mention.start <= sentence.end + 1;
  return near && cover(scanner, [mention], scanner.clause(mention)) ? length + 100 : Infinity;
}

export function isWholeDay({ hours, part }: Mention): boolean {
  return hours.length === 0 && !part;
}
