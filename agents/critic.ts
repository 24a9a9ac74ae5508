import { z } from "zod";
import { clip, oneLine } from "../core/text.ts";
import { type Draft, draftText, type Issue } from "../domain/content/draft.ts";
import type { Material } from "../domain/posts/material.ts";
import type { Order } from "../domain/posts/order.ts";
import { askFor } from "./answers/structured.ts";
import type { Ask, ChatMessage } from "./chat.ts";
import { briefText, factBlocks, opening, platformBlock, timeBlock } from "./material.ts";
import { block, quoted } from "./prompt.ts";

const verdictSchema = z.object({ pass: z.boolean(), issues: z.array(z.string()) });

/** The model's objections to a draft's meaning, voice and fit. None means that it passed. */
export async function askCritic(ask: Ask, draft: Draft, order: Order, material: Material): Promise<Issue[]> {
  const task = [
    ...factBlocks(material, draft.platform),
    ...platformBlock(draft.platform),
    ...timeBlock(material, draft.platform),
    ...block("Brief", [briefText(material, order.brief), ...material.feedback.slice(-5)]),
    ...block("The post", [quoted("draft", draftText(draft))]),
  ];
  const messages: ChatMessage[] = [opening("critic", material), { role: "user", sections: task }];
  const { pass, issues } = await askFor(ask, { agent: "critic", messages }, "verdict", verdictSchema);
  if (pass) return [];
  const reasons = issues.map(oneLine).filter(Boolean).slice(0, 8);
  return (reasons.length > 0 ? reasons : ["The critic did not pass it, and gave no reason."]).map(
    (reason) => ({
      code: "critic",
      message: clip(reason, 400),
      blocking: false,
    }),
  );
}
