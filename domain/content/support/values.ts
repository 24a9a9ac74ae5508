import type { Mention } from "../details/context.ts";
import { pattern, type Span, spanOf, WORD_START } from "../details/detail.ts";
import { mentionsIn, tidied } from "../details/find.ts";
import { NUMBER, numberOf, withNumerals } from "../details/numbers.ts";
import { vouches } from "./reading.ts";

/** A stretch of text with all that it may mean. A bare number means nothing yet. */
export interface Value extends Span {
  text: string;
  meanings: Mention[];
}

export type Edit = Span & { text: string };

const MOST_VALUES = 100;
const FIGURE = pattern(String.raw`${WORD_START}(?:\d\d?:\d\d|${NUMBER})`, "g");

export function valuesIn(text: string): Value[] {
  const values: Value[] = [];
  // Spans must stay true to the text, so only what keeps its length is tidied.
  const even = text.replace(/[^\n -~]/g, (sign) => (tidied(sign).length === 1 ? tidied(sign) : sign));
  for (const mention of mentionsIn(even).slice(0, MOST_VALUES)) {
    const last = values.at(-1);
    // "9-3" alone is still a range to correct.
    if (
      mention.needs.length === 0 &&
      mention.kind !== "price" &&
      mention.role !== "to" &&
      mention.role !== "from"
    )
      continue;
    if (last && mention.start < last.end) {
      if (mention.end === last.end) last.meanings.push(mention);
    } else values.push({ start: mention.start, end: mention.end, text: mention.text, meanings: [mention] });
  }
  const bare = numbersIn(text).filter(
    ({ start }) => !values.some((one) => one.start <= start && start < one.end),
  );
  return [...values, ...bare].sort((a, b) => a.start - b.start);
}

function numbersIn(text: string): Value[] {
  return [...withNumerals(text).matchAll(FIGURE)]
    .slice(0, MOST_VALUES)
    .map(spanOf)
    .map((span) => ({ ...span, text: text.slice(span.start, span.end), meanings: [] }));
}

export function isBare({ text, meanings }: Value): boolean {
  return meanings.length === 0 || /^[\d.,]+$/.test(text);
}

export function alike(one: Value, other: Value): boolean {
  return one.meanings.some((a) => other.meanings.some((b) => a.kind === b.kind && a.of === b.of));
}

export function same(one: Value, other: Value): boolean {
  const within = (a: Value, b: Value): boolean =>
    a.meanings.every((claim) => b.meanings.some((given) => vouches(given, claim) || vouches(claim, given)));
  return alike(one, other) && (within(one, other) || within(other, one)) && isRange(one) === isRange(other);
}

function isLoneDay({ text }: Value): boolean {
  return /^\d\d?(?:st|nd|rd|th)$/i.test(text);
}

export function isRange({ meanings }: Value): boolean {
  return meanings.some((one, at) => at > 0 && one.kind !== "count" && one.kind === meanings[at - 1]?.kind);
}

/** Where the text has the wrong value, however it is spelled there. A bare number keeps the text's sign or unit. */
export function replacing(text: string, wrong: Value, right: Value): Edit[] {
  const present = valuesIn(text);
  const exact = isBare(wrong) || isLoneDay(right) ? [] : present.filter((one) => same(one, wrong));
  if (exact.length > 0 && !isBare(right)) return exact.map((one) => ({ ...one, text: right.text }));

  const [figure, ...more] = numbersIn(wrong.text);
  if (!figure || more.length > 0) return [];
  const places = numbersIn(text).flatMap((number) => {
    const holder = present.find(({ start, end }) => start <= number.start && number.start < end) ?? number;
    const fits = [wrong, right].every(
      (one) => isBare(one) || holder.meanings.length === 0 || alike(holder, one),
    );
    return fits && numberOf(number.text) === numberOf(figure.text) ? { number, holder } : [];
  });
  // "8 not 7" is unclear beside "7 January at 7pm".
  if (places.some(({ holder }) => holder.text !== places[0]?.holder.text)) return [];
  return places.map(({ number, holder }) => {
    if (isBare(right) || isBare(holder)) return { ...number, text: right.text };
    if (!isRange(holder) && !isLoneDay(right)) return { ...holder, text: right.text };
    // Only one figure of a range or a date changes.
    const suffix = /^(?: ?(?:[ap]m|h|uhr)|st|nd|rd|th)\b/i.exec(text.slice(number.end))?.[0] ?? "";
    const plain = right.meanings[0]?.kind === "date" && !(suffix && isLoneDay(right));
    return {
      start: number.start,
      end: number.end + suffix.length,
      text: plain ? (numbersIn(right.text)[0]?.text ?? right.text) : right.text,
    };
  });
}

export function applied(text: string, edits: Edit[]): string {
  let result = "";
  let copied = 0;
  for (const { start, end, text: replacement } of edits.toSorted((a, b) => a.start - b.start)) {
    if (start < copied) continue;
    result += text.slice(copied, start) + replacement;
    copied = end;
  }
  return result + text.slice(copied);
}
