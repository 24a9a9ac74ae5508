import { RANGE_START } from "./days.ts";
import type { Locale } from "./locale.ts";
import type { Mention } from "./mention.ts";
import { calendarOf, mentionsIn } from "./mentions.ts";
import { type Place, type Scanner, scannersOf } from "./scanner.ts";

const LONGEST = 200;

/** Pattern source for what may stand around and between the words of a time. */
export function filler({ words }: Scanner): string {
  const { on, at, the, of, from, until, by, between, and, during, only, sending } = words;
  const word = [
    on,
    at,
    the,
    of,
    from,
    until,
    by,
    between,
    and,
    during,
    only,
    sending.for,
    sending.thanks,
    RANGE_START,
  ];
  return `(?:[\\s,.:!()-]{0,3}(?:${word.join("|")})(?![a-z])){0,4}[\\s,.:!()&+-]{0,3}`;
}

/** Whether these places, in order, leave out nothing that might matter, as "February 30" does in "February 30 at 9". */
export function cover(scanner: Scanner, places: Place[], within: Place = scanner.whole): boolean {
  const gaps = [Math.min(within.start, places[0]?.start ?? 0), ...places.map(({ end }) => end)];
  return gaps.every((start, at) =>
    scanner.joins(start, places[at]?.start ?? Math.max(start, within.end), filler(scanner)),
  );
}

/** The days of a text that is nothing but days, in the first language that reads all of it. */
export function wholeMentions(text: string, locale: Locale): Mention[] | undefined {
  if (text.length > LONGEST) return undefined;
  // A month on its own needs the word that it has in a sentence.
  for (const wording of [text.trim(), `all ${text.trim()}`])
    for (const scanner of scannersOf(wording, locale.language)) {
      const mentions = mentionsIn(scanner, calendarOf(locale));
      if (mentions.length > 0 && cover(scanner, mentions)) return mentions;
    }
  return undefined;
}
