import type { Draft, Issue } from "../draft.ts";
import { bytes, characters } from "../length.ts";
import { type Counting, PLATFORMS, partsOf } from "../platforms.ts";
import { oversize } from "../size.ts";

const UNITS: Record<Counting, string> = {
  characters: "characters",
  graphemes: "characters",
  bytes: "bytes",
  emoji_as_bytes: "characters (an emoji counts as 4 or more)",
  weighted: "characters (a link counts as 23, an emoji as 2)",
};

export function lengthIssues(draft: Draft, length: number): Issue[] {
  const { platform, content, fields } = draft;
  const spec = PLATFORMS[platform];
  const parts = partsOf(platform, content);
  const over = (what: string, size: number, limit: number, unit: string): Issue | undefined => {
    if (size <= limit) return undefined;
    const [has, allowed, cut] = [size, limit, size - limit].map((count) => count.toLocaleString("en"));
    const message = `The ${what} has ${has} ${unit}, and the limit for ${spec.label} is ${allowed}. Cut at least ${cut}.`;
    return { code: "too_long", message, blocking: true };
  };
  const issues = [
    over(parts.length > 1 ? "longest part" : "text", length, spec.limit, UNITS[spec.counting]) ??
      over(
        "text",
        parts.reduce((most, part) => Math.max(most, bytes(part)), 0),
        spec.byte_limit ?? Infinity,
        "bytes",
      ),
    ...[...spec.fields, ...(spec.asked ?? [])].map(({ name, label, limit }) =>
      over(label.toLowerCase(), characters(fields[name] ?? ""), limit, "characters"),
    ),
  ].filter((issue) => issue !== undefined);
  const message = issues.length === 0 && oversize(draft);
  return message ? [{ code: "too_long", message, blocking: true }] : issues;
}
