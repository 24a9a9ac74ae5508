import { twitter } from "../../core/twitter-text.ts";
import { memoOfText } from "./memo.ts";
import { type Counting, PLATFORMS, type Platform, partsOf } from "./platforms.ts";

const EMOJI = /\p{Extended_Pictographic}|\p{Regional_Indicator}|\u20E3/u;
const segmenter = new Intl.Segmenter("en", { granularity: "grapheme" });
const WINDOW = 512;
/** Latin, kana and Han letters, none of which joins its neighbour. */
const UNJOINED = /^[\n -~\u00A0-\u02FF\u3000-\u3029\u3041-\u3096\u30A0-\u30FF\u4E00-\u9FFF]*$/;
/** No word this long fits on X, unless it is mostly a link or emoji. */
const LONG_WORD = /(?<![^ \n])([^ \n]{301,})/;
const DOTTED_ASCII = /(?<![!-~])([!-~]*\.[!-~]*)/;
const LINK = /(?<![\w.-])((?:https?:\/\/)?[\w.-]{1,253}(?::\d+)?[/?])[\w!*';:=+,.$/%#[\]~@|&?-]{100,4096}/;

const COUNTERS: Record<Counting, (text: string) => number> = {
  characters,
  bytes,
  weighted,
  graphemes: (text) => (UNJOINED.test(text) ? text.length : graphemes(text).length),
  emoji_as_bytes: (text) =>
    EMOJI.test(text)
      ? sum(graphemes(text), (one) => (EMOJI.test(one) ? bytes(one) : characters(one)))
      : characters(text),
};

/** The length of a text as the platform counts it against its limit. For a thread, that of its longest part. */
export function measure(platform: Platform, content: string): number {
  return longestPart(content, platform);
}

const longestPart = memoOfText((content: string, platform: Platform): number =>
  [...new Set(partsOf(platform, content))].reduce(
    (most, part) => Math.max(most, COUNTERS[PLATFORMS[platform].counting](part)),
    0,
  ),
);

export function characters(text: string): number {
  return [...text].length;
}

export function bytes(text: string): number {
  return Buffer.byteLength(text);
}

/** Where there is a dot, twitter-text looks for a link from every letter of a word, so a long word is cut up. */
function weighted(text: string): number {
  const pieces = cutAt(text, LONG_WORD, (word) => cutAt(word, DOTTED_ASCII, aroundLink));
  const weigh = (piece: string): number => twitter.parseTweet(piece).weightedLength;
  const length = sum(pieces, weigh);
  // What stands before a link can spoil it, so a text that seems to fit is weighed whole.
  return pieces.length > 1 && length <= PLATFORMS.twitter.limit ? weigh(text) : length;
}

/** The text in pieces, with what the pattern's bracket catches cut further. */
function cutAt(text: string, pattern: RegExp, cut: (caught: string) => string[]): string[] {
  return text.split(pattern).flatMap((piece, at) => (at % 2 === 1 ? cut(piece) : piece));
}

/** Short pieces, but a long link stays whole. */
function aroundLink(run: string): string[] {
  const short = (text: string): string[] => text.match(/.{1,100}/g) ?? [];
  const link = LINK.exec(run);
  if (!link || twitter.extractUrls(link[1] ?? "").length === 0) return short(run);
  return [...short(run.slice(0, link.index)), link[0], ...short(run.slice(link.index + link[0].length))];
}

/** Node's segmenter copies its whole input for each segment, so it is given a window at a time. */
function graphemes(text: string): string[] {
  const found: string[] = [];
  for (let at = 0; at < text.length; ) {
    const window = text.slice(at, at + WINDOW).replace(/(?<=.)[\uD800-\uDBFF]$/s, "");
    const segments = Array.from(segmenter.segment(window), ({ segment }) => segment);
    // The last one may go on in the next window.
    if (at + window.length < text.length && segments.length > 1) segments.pop();
    found.push(...segments);
    at += sum(segments, (segment) => segment.length);
  }
  return found;
}

function sum(items: string[], size: (item: string) => number): number {
  return items.reduce((total, item) => total + size(item), 0);
}
