import { z } from "zod";
import { clip, listed, oneLine } from "../core/text.ts";
import { HABITS } from "../domain/content/habits.ts";
import { askFor } from "./answers/structured.ts";
import { type Ask, type ChatMessage, ModelFailure } from "./chat.ts";
import { promptText, quoted } from "./prompt.ts";

/** A voice for the client's posts, from the pages of their site. */
export async function proposeVoice(ask: Ask, pages: string[]): Promise<string> {
  const messages: ChatMessage[] = [
    { role: "system", sections: [promptText("voice")] },
    { role: "user", sections: pages.map((page) => quoted("page", page)) },
  ];
  const { voice } = await askFor(
    ask,
    { agent: "creator", messages },
    "voice",
    z.object({ voice: z.string() }),
  );
  if (!oneLine(voice)) throw new ModelFailure("nonsense", "The model gave an empty answer.");
  return clip(oneLine(voice), 300);
}

/** Without a model: only what can be counted in the pages. */
export function measureVoice(pages: string[]): string {
  const text = pages.join("\n");
  const sentences = text.split(/[.!?\n]+/).filter((sentence) => /\p{L}/u.test(sentence));
  const words = text.split(/\s+/).length / Math.max(1, sentences.length);
  const traits = [
    words < 14 ? "in short, plain sentences" : "in full, unhurried sentences",
    /\b(?:we|our)\b/i.test(text) && 'as "we"',
    /\byour?\b/i.test(text) && "speaking straight to the reader",
    HABITS.exclamations.found.test(text) ? "with some enthusiasm" : "calmly",
  ];
  return `Write ${listed(traits.filter((trait) => trait !== false))}.`;
}
