import { clip, listed } from "../../core/text.ts";
import { unsupportedIn } from "../../domain/content/fact-sheet.ts";
import { literal } from "../../domain/conversations/overview.ts";
import { checkRules, type Material } from "../../domain/posts/material.ts";
import type { Order } from "../../domain/posts/order.ts";
import type { Turn } from "./state.ts";

const MOST_NAMED = 5;

/** The critic trusts the brief, but a model may have worded it. This warns of details in it that the person never gave. */
export function warnOfUnsaid({ input, memory }: Turn, order: Order, material: Material): string | null {
  const worded = order.feedback ?? (material.revision === 0 ? order.brief : null);
  if (input.kind !== "text" || order.sample || !worded || input.text.includes(worded)) return null;
  const said = [
    input.text,
    ...memory.summary,
    ...memory.messages.flatMap(({ from, text }) => (from === "person" ? text : [])),
  ];
  // The platform only picks the earlier posts, which are no source.
  const { evidence } = checkRules({ ...material, feedback: [] }, "facebook", said);
  const details = new Set(unsupportedIn(worded, evidence).map(({ text }) => `"${literal(clip(text, 80))}"`));
  if (details.size === 0) return null;
  return `Please check ${listed([...details].slice(0, MOST_NAMED))}, which I found in neither your messages nor the client's material.`;
}
