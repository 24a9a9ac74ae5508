import { Invalid } from "../../core/errors.ts";
import { clip } from "../../core/text.ts";
import type { Draft } from "./draft.ts";
import { PLATFORMS, type Platform, partsOf } from "./platforms.ts";

// A draft over its platform's limit is saved, with an objection, so that it can be cut. One past these bounds is not.

const MAX_TEXT = 200_000;
const MAX_FIELD = 2000;
const MAX_SHORT_TEXT = 25_000;
const MAX_PARTS = 100;
const MAX_FIELDS = 20;

function mostSaved(platform: Platform): number {
  return Math.min(MAX_TEXT, Math.max(MAX_SHORT_TEXT, 2 * PLATFORMS[platform].limit));
}

/** Why a draft is too large to be saved, if it is. It counts nothing that is slow to count. */
export function oversize({ platform, content, fields }: Draft): string | undefined {
  const over = (what: string, size: number, limit: number, unit: string): string | undefined => {
    if (size <= limit) return undefined;
    const [has, most] = [size, limit].map((count) => count.toLocaleString("en"));
    return `The ${PLATFORMS[platform].label} ${what} has ${has} ${unit}, and the limit for saving one is ${most}.`;
  };
  const filled = Object.entries(fields);
  return (
    over("draft", content.length, mostSaved(platform), "characters") ??
    over("thread", partsOf(platform, content).length, MAX_PARTS, "parts") ??
    over("draft", filled.length, MAX_FIELDS, "fields") ??
    filled.map(([name, { length }]) => over(clip(name, 40), length, MAX_FIELD, "characters")).find(Boolean)
  );
}

export function refuseIfOversize(draft: Draft): void {
  const fault = oversize(draft);
  if (fault) throw new Invalid(fault, "too_large");
}
