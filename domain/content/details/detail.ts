export type DetailKind =
  "link" | "email" | "price" | "percentage" | "offer" | "count" | "date" | "time" | "phone" | "code";

/**
 * What a detail is for. "to" closes a range and "until" is a deadline. "back" is the day of reopening, and "was" a
 * value that no longer holds.
 */
export type Role = "from" | "to" | "until" | "back" | "was" | "saving" | "each";

/** A stretch of text, and what it means as facts: strings that are equal when the meaning is. */
export interface Detail {
  start: number;
  end: number;
  /** In a draft, the sources must give one of these. Empty when the words claim nothing. */
  needs: string[];
  /** In a source, it vouches for all of these. */
  gives: string[];
  /** Details of a kind are rivals only if they share this: "weekday", or the thing that is counted. */
  of?: string;
  role?: Role;
  /** The words may mean something else, as "9-5" may, so they are wrong only in the place of a rival. */
  doubtful?: boolean;
  /** The figure, for sums: an amount, a count, or minutes. */
  amount?: number;
}

export type Reader = (text: string) => Detail[];
export type Span = Pick<Detail, "start" | "end">;

/** Letters of scripts that space their words, in a pattern that ignores case. Far quicker than \p{L}. */
export const LETTERS = `a-zà-öø-ɏͰ-ԯ`;
export const WORD_START = String.raw`(?<![${LETTERS}\d])`;
export const WORD_END = String.raw`(?![${LETTERS}\d])`;

const NEARBY = 40;

export function spanOf(match: RegExpExecArray): Span {
  return { start: match.index, end: match.index + match[0].length };
}

export function before(text: string, { start }: Span): string {
  return text.slice(Math.max(0, start - NEARBY), start);
}

export function after(text: string, { end }: Span): string {
  return text.slice(end, end + NEARBY);
}

export function pattern(source: string, flags = ""): RegExp {
  return new RegExp(source, `i${flags}`);
}

/** Pattern source for whole words. The alternatives are patterns themselves. */
export function whole(alternatives: string): string {
  return `${WORD_START}(?:${alternatives})${WORD_END}`;
}

export function meet(some: readonly string[], others: readonly string[]): boolean {
  return some.some((one) => others.includes(one));
}

/** Reads each match of a pattern. */
export function scan(
  text: string,
  matching: RegExp,
  read: (match: RegExpExecArray, span: Span) => Detail | Detail[] | undefined,
): Detail[] {
  const details: Detail[] = [];
  for (const match of text.matchAll(matching)) {
    const found = read(match, spanOf(match));
    if (found) details.push(...(Array.isArray(found) ? found : [found]));
  }
  return details;
}
