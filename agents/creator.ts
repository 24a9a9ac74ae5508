import { z } from "zod";
import { clip } from "../core/text.ts";
import { type Draft, draftText } from "../domain/content/draft.ts";
import { PLATFORMS, type Platform, platformLabel } from "../domain/content/platforms.ts";
import { oversize } from "../domain/content/size.ts";
import type { Material } from "../domain/posts/material.ts";
import type { Order } from "../domain/posts/order.ts";
import type { CheckedDraft } from "../domain/posts/view.ts";
import { unwrapPost } from "./answers/post.ts";
import { askFor } from "./answers/structured.ts";
import { type Ask, type ChatMessage, ModelFailure } from "./chat.ts";
import {
  briefText,
  exampleBlock,
  factBlocks,
  isDigest,
  keywords,
  learningBlock,
  opening,
  platformBlock,
  timeBlock,
} from "./material.ts";
import { block, quoted } from "./prompt.ts";

const OTHER_CHARACTERS = 2000;

/** One platform's draft to write. */
export interface Assignment {
  order: Order;
  platform: Platform;
  material: Material;
  /** The last attempt, when the critic has sent it back. */
  rejected: CheckedDraft | undefined;
}

export async function askCreator(ask: Ask, assignment: Assignment): Promise<Draft> {
  const { platform, material } = assignment;
  const names = PLATFORMS[platform].fields.map((field) => field.name);
  // A field that is left out is the critic's to send back, so that the text is not lost with it.
  const field = z.preprocess((value) => value ?? "", z.string());
  const schema = z.object({
    ...Object.fromEntries(names.map((name) => [name, field])),
    text: z.string(),
  });
  const messages: ChatMessage[] = [
    opening("creator", material),
    { role: "user", sections: taskSections(assignment) },
  ];
  const answer: Record<string, string> = await askFor(ask, { agent: "creator", messages }, "draft", schema);
  const content = unwrapPost(answer.text ?? "");
  if (!content) throw new ModelFailure("nonsense", "The model gave an empty draft.");
  const fields = Object.fromEntries(names.map((name) => [name, unwrapPost(answer[name] ?? "")]));
  const tooLarge = oversize({ platform, content, fields });
  if (tooLarge) throw new ModelFailure("nonsense", `The model wrote far too much. ${tooLarge}`);
  return { platform, content, fields };
}

/** The facts are the same for most platforms, so they come before all that is one platform's. */
function taskSections({ order, platform, material, rejected }: Assignment): string[] {
  const current = material.drafts.find((draft) => draft.platform === platform);
  const standing = material.feedback.filter((feedback) => feedback !== order.feedback);
  const others = order.feedback ? material.drafts.filter((draft) => draft !== current) : [];
  const editing = order.kind === "edit";
  return [
    ...factBlocks(material, platform),
    ...platformBlock(platform),
    ...exampleBlock(material, platform),
    ...learningBlock(material, platform),
    ...block("Brief", [briefText(material, order.brief)]),
    ...timeBlock(material, platform),
    ...block(
      "Asked for earlier on this post",
      standing.slice(-5).map((feedback) => `- ${feedback}`),
    ),
    ...block(
      "The post's other drafts, in case the request refers to them",
      others.map((other) =>
        quoted("draft", `${platformLabel(other.platform)}:\n${clip(draftText(other), OTHER_CHARACTERS)}`),
      ),
    ),
    ...block(editing ? "The current draft" : "An earlier draft, to be replaced by a fresh take", [
      current && quoted("draft", draftText(current)),
    ]),
    ...block(editing ? "Change this, and keep the rest as it is" : "Asked for now", [order.feedback]),
    ...block("Your last attempt", [rejected && quoted("draft", draftText(rejected))]),
    ...block("Mend these faults in it", rejected?.issues.map(({ message }) => `- ${message}`) ?? []),
  ];
}

/** A newsletter takes up all the notes that it was given. Another post uses a note if it repeats most of it. */
export function usedNotes(material: Material, drafts: Draft[]): number[] {
  const digest = drafts.some(({ platform }) => isDigest(platform));
  const written = keywords(drafts.map(draftText).join("\n"));
  const repeated = (content: string): boolean => {
    const words = [...keywords(content)];
    return words.length > 0 && words.filter((word) => written.has(word)).length / words.length >= 0.6;
  };
  return material.notes.flatMap(({ id, content }) => (digest || repeated(content) ? [id] : []));
}
