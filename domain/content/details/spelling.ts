import { folded } from "../markup.ts";

/** All but ASCII, the East Asian scripts and the halves of an emoji. */
const MAY_BE_SIMPLER = /[^\n -~\u3041-\uDFFF]/g;
const simpler = new Map<string, string>();

/**
 * The text in lower case, with no accents, links or fancy punctuation. Each character keeps its place, so that
 * what is found here can be cut from the original. "ß" becomes one "s".
 */
export function simplified(text: string): string {
  return text
    .replace(MAY_BE_SIMPLER, remembered)
    .toLowerCase()
    .replace(/(?:https?:\/\/|www\.)\S+/g, (link) => "_".repeat(link.length));
}

function remembered(character: string): string {
  const simple = simpler.get(character) ?? simpleCharacter(character);
  simpler.set(character, simple);
  return simple;
}

function simpleCharacter(character: string): string {
  if (/\s/.test(character)) return " ";
  if (/[‘’´ʼ]/.test(character)) return "'";
  if (/[“”„«»]/.test(character)) return '"';
  if (/[\u2010-\u2015\u2212]/.test(character)) return "-";
  if (/[º°]/.test(character)) return "o";
  return folded(character)[0] ?? character;
}

export const WORD_START = "(?<![a-z0-9_#])";
/** A word has ended here, or the pattern ended in a sign. */
export const WORD_END = "(?:(?![a-z0-9_])|(?<![a-z0-9]))";

/** Pattern source for simplified text, in which a space stands for any gap between two words. */
export function phrases(source: string): string {
  return `(?:${source.replaceAll(" ", "(?: {1,3}|-)")})`;
}
