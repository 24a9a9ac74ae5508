import { phrases, simplified } from "../details/spelling.ts";
import { isClients, type Language, languagesOf } from "./language.ts";
import type { Vocabulary } from "./languages/vocabulary.ts";

export interface Place {
  start: number;
  end: number;
}

export interface Found extends Place {
  /** What the pattern's brackets caught. */
  groups: (string | undefined)[];
}

/** Not inside a word. */
const EDGE = "(?:(?<![a-z0-9_#])|(?![a-z0-9_]))";
const SPACES = "\\x20{0,3}";
// Nothing looks further than this from where it stands, which keeps reading linear in the text.
const NEARBY = 48;
const AHEAD = 12;
const LONGEST_SENTENCE = 200;

/** Of each kind of word, no more are read in one text. */
export const MOST = 100;

const SENTENCE_END = /[.!?]+(?=\s|$)|\n/g;
const CLAUSE_END = /[.!?]+(?=\s|$)|[\n;|]|,(?!\d)| - | (?:but|aber|pero|mais(?! cedo)|ma|mas|maar) /g;

const compiled = new Map<string, RegExp>();

function regex(source: string, flags = ""): RegExp {
  const known = compiled.get(flags + source) ?? new RegExp(phrases(source), flags);
  compiled.set(flags + source, known);
  return known;
}

function found(match: RegExpExecArray, offset = 0): Found {
  const start = offset + match.index;
  return { start, end: start + match[0].length, groups: match.slice(1) };
}

/** A text as read in one language. It finds words beside a place, and knows which places have been read. */
export class Scanner {
  readonly plain: string;
  readonly words: Vocabulary;
  private readonly taken: Uint8Array;

  constructor(
    readonly text: string,
    readonly language: Language,
  ) {
    this.plain = simplified(text);
    this.words = language.words;
    this.taken = new Uint8Array(text.length);
  }

  get whole(): Place {
    return { start: 0, end: this.text.length };
  }

  all(source: string): Found[] {
    return [...this.plain.matchAll(regex(`${EDGE}(?:${source})${EDGE}`, "g"))].map((match) => found(match));
  }

  /** The first matches that pass a quick test. Each is then looked at closely, which is why there is a limit. */
  some(source: string, passes: (match: Found) => unknown = () => true): Found[] {
    return this.all(source).filter(passes).slice(0, MOST);
  }

  /** These words, if they end at a position. */
  before(at: number, source: string): Found | undefined {
    const from = Math.max(0, at - NEARBY);
    const matching = regex(`${EDGE}(?:${source})${SPACES}(?=[^]{${AHEAD}}$)`, "g");
    // The first and last characters are only there to be looked at.
    matching.lastIndex = from > 0 ? 2 : 0;
    const match = matching.exec(this.plain.slice(from, at + AHEAD).padEnd(at + AHEAD - from, "\n"));
    return match && from + match.index <= at ? found(match, from) : undefined;
  }

  /** These words, if they start at a position. */
  after(at: number, source: string): Found | undefined {
    const matching = regex(`${SPACES}(?:${source})${EDGE}`, "y");
    matching.lastIndex = at;
    const match = matching.exec(this.plain);
    return match ? found(match) : undefined;
  }

  has({ start, end }: Place, source: string): boolean {
    return regex(`${EDGE}(?:${source})${EDGE}`).test(this.plain.slice(start, end));
  }

  /** Whether only these words stand between two positions. */
  joins(start: number, end: number, source: string): boolean {
    return (
      start <= end &&
      end - start < NEARBY &&
      regex(`^${SPACES}(?:${source})${SPACES}$`).test(this.plain.slice(start, end))
    );
  }

  /** Whether a word ends its phrase here, and so does not describe a noun as in "Sunday roast". */
  standsAlone(at: number): boolean {
    const { common, only, offer, open, back, closure, parts } = this.words;
    const word = [common, only, offer, open, back, closure.closed, ...Object.values(parts)].join("|");
    return !this.after(at, "-?[a-z]+") || Boolean(this.after(at, word));
  }

  isFree({ start, end }: Place): boolean {
    return !this.taken.subarray(start, end).includes(1);
  }

  /** Marks a place as read. False if some of it was already. */
  take(place: Place): boolean {
    if (!this.isFree(place)) return false;
    this.taken.fill(1, place.start, place.end);
    return true;
  }

  /** The text with blanks where it has been read. */
  unread(): string {
    return this.text.replace(/[\s\S]/g, (character, at: number) => (this.taken[at] ? "_" : character));
  }

  sentence(place: Place): Place {
    return this.around(place, SENTENCE_END);
  }

  clause(place: Place): Place {
    return this.around(place, CLAUSE_END);
  }

  quote({ start, end }: Place): string {
    return this.text.slice(start, end).trim();
  }

  /** Marks inside what has been read, such as the dot of "3. Januar", end nothing. */
  private around(place: Place, boundary: RegExp): Place {
    const from = Math.max(0, place.start - LONGEST_SENTENCE);
    const window = this.plain.slice(from, place.end + LONGEST_SENTENCE);
    let start = from;
    for (const match of window.matchAll(boundary)) {
      const mark = found(match, from);
      if (!this.isFree(mark)) continue;
      if (mark.start >= place.end) return { start, end: mark.start };
      if (mark.end <= place.start) start = mark.end;
    }
    return { start, end: from + window.length };
  }
}

/** The text in each language, the likeliest first. */
export function* scannersOf(text: string, clients?: string | null): Generator<Scanner> {
  for (const language of languagesOf(simplified(text), clients)) yield new Scanner(text, language);
}

export function scannerOf(text: string, clients?: string | null): Scanner {
  return new Scanner(text, languagesOf(simplified(text), clients)[0]);
}

/** The text in the language of the words that its first language leaves unexplained, if they are enough to tell. */
export function secondScanner(
  { text, plain, language }: Scanner,
  clients?: string | null,
): Scanner | undefined {
  const rest = plain.replace(language.evidence, "");
  const [second] = languagesOf(rest, clients);
  const enough = isClients(second, clients) || (rest.match(second.evidence)?.length ?? 0) > 1;
  return second !== language && enough ? new Scanner(text, second) : undefined;
}
