import { parsePartialJson } from "@langchain/core/output_parsers";
import { cleanText } from "../../core/text.ts";
import type { Draft } from "../../domain/content/draft.ts";
import { PLATFORMS, type Platform } from "../../domain/content/platforms.ts";
import { objectSoFar } from "./json.ts";
import { unwrapPost } from "./post.ts";
import { visibleText } from "./reasoning.ts";

// Whole escapes are stepped over, so that the second half of `\\` does not seem to begin one.
const ESCAPE = /(?<cut>\\(?:u[\da-f]{0,3})?$)|\\./gis;
// The gateway has made a replacement character of an unescaped half.
const HALF_A_PAIR = /[\uD800-\uDBFF\uFFFD]$/;

/** What can be read so far of the creator's answer. */
export function partialDraft(platform: Platform, raw: string): Draft {
  const json = objectSoFar(visibleText(raw)).replace(ESCAPE, (whole, cut) => (cut ? "" : whole));
  const answer: Record<string, unknown> | null = parsePartialJson(json);
  const read = (name: string): string => {
    const value = answer?.[name];
    return typeof value === "string" ? unwrapPost(cleanText(value.replace(HALF_A_PAIR, ""))) : "";
  };
  const fields = PLATFORMS[platform].fields.map(({ name }) => [name, read(name)]);
  return { platform, content: read("text"), fields: Object.fromEntries(fields) };
}
