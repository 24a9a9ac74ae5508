import { clip, listed } from "../../core/text.ts";
import { draftText } from "../../domain/content/draft.ts";
import { type Evidence, sourcesOf, unsupportedIn } from "../../domain/content/fact-sheet.ts";
import type { Platform } from "../../domain/content/platforms.ts";
import { evidenceFor } from "../../domain/posts/evidence.ts";
import type { Material } from "../../domain/posts/material.ts";
import type { Order } from "../../domain/posts/order.ts";
import type { CheckedDraft } from "../../domain/posts/view.ts";
import type { Turn } from "./state.ts";

// The critic trusts the brief, but a model may have worded it. So the card traces details to the person's own words.

const MOST_NAMED = 5;
const EARLIER = "an earlier message";

/** What the liaison has put into words of her own in this turn, if anything. */
function wordedByModel({ input }: Turn, order: Order, material: Material): string | null {
  const worded = order.feedback ?? (material.revision === 0 ? order.brief : null);
  return input.kind === "text" && !order.sample && worded && !input.text.includes(worded) ? worded : null;
}

function ownEvidence(turn: Turn, order: Order, material: Material, platform: Platform): Evidence {
  const { input, memory } = turn;
  if (input.kind !== "text" || !wordedByModel(turn, order, material))
    return evidenceFor(material, platform, order);
  // The last of what was said on the post is the liaison's wording of this turn's request.
  const said = order.feedback ? [order.brief, ...material.said.slice(0, -1)] : [];
  const time = material.time && { ...material.time, about: null, briefed_at: material.time.now };
  const evidence = evidenceFor({ ...material, said, time }, platform, { brief: input.text });
  const earlier = [
    ...memory.summary,
    ...memory.messages.flatMap(({ from, text }) => (from === "person" ? text : [])),
  ];
  return {
    ...evidence,
    facts: [...evidence.facts, ...earlier.toReversed().map((text) => ({ text, source: EARLIER }))],
  };
}

/** Warns of details in the liaison's wording that nobody gave her. */
export function warnOfUnsourced(turn: Turn, order: Order, material: Material): string | null {
  const worded = wordedByModel(turn, order, material);
  const [platform] = order.platforms;
  if (!worded || !platform) return null;
  const evidence = ownEvidence(turn, order, material, platform);
  // A brief may gather several messages, and then the last one does not overrule the others.
  const spoken = evidence.facts.flatMap(({ text, source }) => (source === EARLIER ? text : []));
  const gathered = unsupportedIn(worded, { ...evidence, said: [...evidence.said, ...spoken] });
  const details = unsupportedIn(worded, evidence).filter(({ text }) =>
    gathered.some((each) => each.text === text),
  );
  const named = [...new Set(details.map(({ text }) => `"${clip(text, 80)}"`))].slice(0, MOST_NAMED);
  if (named.length === 0) return null;
  return `Please check ${listed(named)}, which I found in neither your messages nor the client's material.`;
}

export function withSources(turn: Turn, order: Order, material: Material, draft: CheckedDraft): CheckedDraft {
  const found = sourcesOf(draftText(draft), ownEvidence(turn, order, material, draft.platform));
  // The business's own address needs no witness.
  const home = material.client.website?.replace(/\/$/, "");
  return {
    ...draft,
    sources: found.filter(
      ({ detail, source }) => source !== EARLIER && !home?.endsWith(detail.replace(/\/$/, "")),
    ),
  };
}
