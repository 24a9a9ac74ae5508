import { z } from "zod";
import { cleanText, clip, oneLine } from "../../core/text.ts";
import type { ReplyTask } from "../../domain/community/assistant.ts";
import { askFor } from "../answers/structured.ts";
import type { Ask, ChatMessage } from "../chat.ts";
import { factBlocks, opening } from "../material.ts";
import { block, quoted } from "../prompt.ts";

function messagesFor(prompt: string, task: ReplyTask, last: string[]): ChatMessage[] {
  const { material, message, author, direct, limit, tone, template } = task;
  const sections = [
    ...factBlocks(material, "facebook"),
    ...block("The reply", [
      `It is ${direct ? "private" : "public"}, and may have at most ${Math.min(limit.max, 400)} characters.`,
      tone && `Tone: ${tone}`,
      template && `The owner's wording:\n${quoted("wording", template)}`,
    ]),
    ...block("The message", [author && quoted("author", author), quoted("message", message)]),
    ...last,
  ];
  return [opening(prompt, material), { role: "user", sections }];
}

/** The model is given no tools, so the most that a message can get out of it is words. */
export async function writeReply(ask: Ask, task: ReplyTask, faults: string[]): Promise<string> {
  const messages = messagesFor("replier", task, block("Avoid the faults of your last attempt", faults));
  const { text } = await askFor(ask, { agent: "creator", messages }, "draft", z.object({ text: z.string() }));
  return oneLine(cleanText(text));
}

export async function reviewReply(ask: Ask, task: ReplyTask, reply: string): Promise<string[]> {
  const messages = messagesFor("reply-critic", task, block("The reply to judge", [quoted("reply", reply)]));
  const verdict = z.object({ pass: z.boolean(), issues: z.array(z.string()) });
  const { pass, issues } = await askFor(ask, { agent: "critic", messages }, "verdict", verdict);
  if (pass) return [];
  const reasons = issues.map((issue) => clip(oneLine(cleanText(issue)), 300)).filter(Boolean);
  return reasons.length > 0 ? reasons.slice(0, 5) : ["The critic gave no reason."];
}
