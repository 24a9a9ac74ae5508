import { sha256 } from "../../core/secrets.ts";
import { hasPrice, pricesIn } from "../../integrations/web/prices.ts";
import { isAgeWord, isCalendarWord } from "./time-words.ts";

// Whether two readings of a page differ in meaning. When in doubt they do not: a false alert costs more than a missed one.

export interface Difference {
  /** New statements, and those whose price, discount or opening time is new. */
  added: string[];
  /** What those replaced, and what else has gone. */
  removed: string[];
}

/** Each new statement is searched for in the whole of the old page. */
const MAX_CANDIDATES = 500;

const HOURS =
  /(?<![\d.:/-])\d\d?(?:[:.h]\d\d)?(?: ?[ap]m|h)? ?(?:[-–—]|to|bis) ?\d\d?(?:[:.h]\d\d| ?[ap]m|h\b| uhr)/i;
const TERM = /\b(?:open(?:s|ing)?|clos(?:ed|es|ing)|until|starts?|geöffnet|ouvert|abierto)\b/i;
const TIME_OF_DAY = /\d[:.h]\d\d|\d ?(?:[ap]m|h|uhr)\b|\b(?:at|until) \d/i;
const PASSING =
  /\b(?:(?:last )?(?:updated|modified|generated|rendered|refreshed) ?(?:on|at|in|:|\d)|(?:current|local|server) (?:time|date)|today is|it is now|all rights reserved|(?:uses?|accept(?: all)?|allow|essential|tracking) cookies|cookie (?:policy|settings|preferences)|visitor (?:number|no|#|count)|(?:visitors|visits|views|hits)(?: \p{L}+)?: ?\d|\d (?:visitors|visits|views|people (?:are )?(?:viewing|online))|(?:second|minute|hour|day|week|month|year)s? ago|request id|session id|ray id)|©/iu;
/** The whole of a line that follows the hour or the weather. */
const STATE =
  /^(?:good (?:morning|afternoon|evening)\W*|(?:we(?: are|['’]re) )?(?:(?:open|closed) (?:now|today)|currently (?:open|closed)|(?:open|closed)(?=\W+(?:opens|closes)))(?:[\W\d]|[ap]m|at|until|opens|closes|tomorrow)*|[\p{L} ,:]{0,30}-?\d\d? ?°[cf]|humidity:? \d+ ?%|(?:no|\d+) (?:comment|review|like|share)s?)$/iu;
const ADDRESS_TAIL = /(https?:\/\/[^\s?#]{1,200})[?#]\S*/g;

/** Letters and digits in a jumble, unlike "rye-loaf-500g" or "10h30-18h30". */
function isToken(word: string): boolean {
  if (/^(?:[\d/-]|[ap]m|h)+$/.test(word)) return false;
  const turns = word.match(/\d(?=[a-z])|[a-z](?=\d)/g)?.length ?? 0;
  return turns >= 3 || (turns > 0 && /\w{12}/.test(word));
}

const folded = (statement: string): string =>
  statement
    .normalize("NFKC")
    .toLowerCase()
    .replace(ADDRESS_TAIL, "$1 ")
    .replace(/[\w+/=-]{6,}/g, (word) => (isToken(word) ? " " : word));
const lettersOf = (text: string): string[] =>
  text.replace(/(?<=\d)(?:st|nd|rd|th)\b/g, "").match(/\p{L}+/gu) ?? [];
const wordsOf = (statement: string): string[] =>
  lettersOf(folded(statement)).filter((word) => !isCalendarWord(word) && !isAgeWord(word));

const subjectOf = (statement: string): string => wordsOf(statement).sort().join(" ");

/** The figures that matter: prices and opening times. Any others are counters and clocks. */
function termsOf(statement: string): string {
  const text = folded(statement).replace(/\d\d?:\d\d:\d\d/g, " ");
  const days = lettersOf(text).filter(isCalendarWord);
  const isTimed = HOURS.test(text) || (TERM.test(text) && (days.length > 0 || TIME_OF_DAY.test(text)));
  if (!isTimed) return pricesIn(text).join(" ");
  const figures = text.replace(/\d+ (?:left|in stock|sold|reviews?)|[:.,]00\b/g, " ").match(/\d+/g) ?? [];
  return [...figures.map(Number), ...days.map((word) => word.slice(0, 3))].join(" ");
}

export const fingerprint = (statement: string): string =>
  sha256(`${subjectOf(statement)}|${termsOf(statement)}`).slice(0, 16);

function saysSomething(statement: string): boolean {
  if (STATE.test(statement)) return false;
  if (hasPrice(statement)) return true;
  if (PASSING.test(statement)) return false;
  const words = wordsOf(statement).filter(
    (word) => !/^(?:utc|gmt|[a-z]{1,2}[sd]t|[cew]et|the|time|now|uhr|[a-z]{1,2})$/.test(word),
  );
  return words.length > 0 || termsOf(statement) !== "";
}

/** `everSeen` holds the fingerprints of earlier looks, so that a rotating block is news once at most. */
export function compare(
  before: string[],
  after: string[],
  everSeen: ReadonlySet<string> = new Set(),
): Difference {
  const only = (these: string[], others: string[]): string[] => {
    const known = new Set(others.map(fingerprint));
    return these.filter((statement) => saysSomething(statement) && !known.has(fingerprint(statement)));
  };
  const removed = only(before, after);
  const gone = removed.slice(0, 200).map((statement) => ({
    subject: subjectOf(statement),
    terms: termsOf(statement),
    words: new Set(wordsOf(statement)),
  }));
  const earlier = squeezed(before);
  const added = only(after, before)
    .slice(0, MAX_CANDIDATES)
    .filter((statement) => {
      const [subject, terms, words] = [subjectOf(statement), termsOf(statement), wordsOf(statement)];
      // A price that goes back to what it once was has changed all the same.
      if (terms && gone.some((old) => old.subject === subject)) return true;
      // The same words, boxed or broken differently.
      if (
        everSeen.has(fingerprint(statement)) ||
        (removed.length > 0 && earlier.includes(squeezed([statement])))
      )
        return false;
      return !gone.some((old) => old.terms === terms && isTouchedUp(words, old.words));
    });
  return { added: [...added, ...numberedAdditions(before, after)], removed };
}

/** A counter replaces itself. "Issue 13" beside "Issue 12" is one more of its kind. */
function numberedAdditions(before: string[], after: string[]): string[] {
  const counts = new Map<string, number>();
  for (const key of before.map(fingerprint)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const old = new Set(before.map((statement) => squeezed([statement])));
  const isOld = (statement: string): boolean => old.has(squeezed([statement]));
  return [...after.filter(isOld), ...after.filter((statement) => !isOld(statement))].filter((statement) => {
    const left = counts.get(fingerprint(statement));
    if (left === undefined) return false;
    counts.set(fingerprint(statement), left - 1);
    return left <= 0 && !isOld(statement) && saysSomething(statement);
  });
}

const squeezed = (statements: string[]): string =>
  folded(statements.join(" ")).replace(/[^\p{L}\p{N}]/gu, "");

/** A mended typo or a swapped word in a long sentence. */
function isTouchedUp(words: string[], old: Set<string>): boolean {
  const kept = words.filter((word) => old.has(word)).length;
  return words.length >= 6 && kept >= 0.85 * Math.max(words.length, old.size);
}

/** Little is left, and no more of it than a name was there before: more likely a stand-in in other words than a redesign. */
export function hasCollapsed(before: string[], after: string[]): boolean {
  const known = new Set(before.map(fingerprint));
  const shrunk = after.join("").length < before.join("").length / 3;
  const kept = after.filter((statement) => known.has(fingerprint(statement)));
  return shrunk && !after.some(hasPrice) && kept.length < Math.min(after.length, 2);
}
