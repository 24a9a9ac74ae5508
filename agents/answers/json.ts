import { isDeepStrictEqual } from "node:util";
import { cleanJson } from "../../core/text.ts";
import { CLOSING, OPENING } from "./reasoning.ts";

// Braces in prose, such as {name}, do not begin an object.
const OBJECT_START = String.raw`(?:\[\s*)?\{\s*(?:["']|\w+\s*:|$)|^\s*\{\s*\}\s*$`;
const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;

/** Each broken object costs a scan to the end, and a model in a loop can write thousands. */
const MAX_BROKEN = 20;

const LANDMARK = new RegExp(`(?<opening>${OPENING})|(?<closing>${CLOSING})|${OBJECT_START}`, "gi");
const REASONING_END = new RegExp(CLOSING, "gi");
const STRING_OR_BRACKET = new RegExp(`${STRING}|["{}[\\]]`, "gs");
const STRING_OR_TRAILING_COMMA = new RegExp(`${STRING}|,(?=\\s*[}\\]])`, "gs");

/**
 * The one object that a model answered with. Undefined when there is none, when one is broken or cut off,
 * or when two disagree. Objects are stepped over whole, so nothing inside their strings is taken for markup.
 */
export function readJson(raw: string): unknown {
  let found: unknown[] = [];
  let at = 0;
  let broken = 0;
  for (let mark = next(LANDMARK, raw, at); mark; mark = next(LANDMARK, raw, at)) {
    if (mark.groups?.closing) {
      found = [];
      at = endOf(mark);
    } else if (mark.groups?.opening) {
      const closing = next(REASONING_END, raw, endOf(mark));
      at = closing ? endOf(closing) : raw.length;
    } else {
      const json = balanced(raw, mark.index);
      const value = parse(json);
      // A broken object is harmless only if it turns out to lie in reasoning.
      const resume = value ? mark.index + json.length : next(REASONING_END, raw, mark.index)?.index;
      if (resume === undefined || (!value && ++broken > MAX_BROKEN)) return undefined;
      found.push(value);
      at = resume;
    }
  }
  const [answer, ...others] = found.flat();
  return others.every((other) => isDeepStrictEqual(other, answer)) ? answer : undefined;
}

/** The first object in an answer that may still be arriving, as far as it goes. */
export function objectSoFar(text: string): string {
  const start = text.search(/\{\s*"/);
  return start < 0 ? "" : balanced(text, start) || text.slice(start);
}

function next(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

function endOf(match: RegExpExecArray): number {
  return match.index + match[0].length;
}

/** The text up to the bracket that closes the one at `start`; empty if there is none. */
function balanced(raw: string, start: number): string {
  let depth = 0;
  for (let token = next(STRING_OR_BRACKET, raw, start); token; token = STRING_OR_BRACKET.exec(raw)) {
    if (token[0] === '"') break;
    if (token[0] === "{" || token[0] === "[") depth++;
    if ((token[0] === "}" || token[0] === "]") && --depth === 0) return raw.slice(start, endOf(token));
  }
  return "";
}

function parse(json: string): unknown {
  const escaped = (control: string): string => JSON.stringify(control).slice(1, -1);
  const strict = json.replace(STRING_OR_TRAILING_COMMA, (token) =>
    token === "," ? "" : token.replace(/\p{Cc}/gu, escaped),
  );
  try {
    return cleanJson(JSON.parse(strict));
  } catch {
    return undefined;
  }
}

/** The object that this text is, exactly. */
export function parseObject(json: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return value && typeof value === "object" && !Array.isArray(value)
      ? (value as Record<string, unknown>)
      : undefined;
  } catch {
    return undefined;
  }
}
