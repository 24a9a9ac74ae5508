import { holdsOutsideText, remember, type Said } from "../../agents/memory.ts";
import { clip, oneLine } from "../../core/text.ts";
import { inputText } from "../../domain/conversations/input.ts";
import { say, settle } from "../../domain/conversations/outbox.ts";
import type { Reply } from "../../domain/conversations/reply.ts";
import { noteForgotten, noteSubjects } from "../../domain/runs/clients.ts";
import { readCommand } from "../commands/read.ts";
import type { NodeScope } from "../recording/node.ts";
import { tookOutsideText } from "./outside.ts";
import type { Turn, TurnUpdate } from "./state.ts";
import { subjectsOf } from "./subjects.ts";

/** Puts the turn's replies in the outbox, and the exchange in memory. */
export async function respond(turn: Turn, { step }: NodeScope<undefined>): Promise<TurnUpdate> {
  const { replies, settlement } = turn.tally;
  const forgets = readCommand({ input: turn.input, awaiting: null })?.name === "new";
  await step.write(
    "reply",
    replies.map(({ text }) => text),
    async (tx) => {
      if (settlement) await settle(tx, settlement);
      // With the replies, so that none can be read or sent before it is known whose it is.
      await noteSubjects(tx, step.runId, subjectsOf(turn));
      if (forgets || turn.input.afresh) await noteForgotten(tx, step.runId);
      if (step.conversation) await say(tx, step.conversation, step.runId, replies);
      return null;
    },
    () => null,
  );
  if (forgets) return { memory: "forget" };
  const answer: Said = { from: "aimee", text: replies.map(recollection).join("\n\n") };
  const mark = tookOutsideText(turn) && { outside: true as const };
  const memory = [...heard(turn), answer].map((said) => ({ ...said, ...mark }));
  // The files last sent are described in every prompt, so they leave it when their mark does.
  const { media, ...focus } = turn.focus;
  return media && !holdsOutsideText(remember(turn.memory, memory)) ? { memory, focus } : { memory };
}

function heard({ input }: Turn): Said[] {
  if (input.kind === "press") return [{ from: "person", text: `[pressed ${input.label}]` }];
  return input.kind === "text" ? [{ from: "person", text: inputText(input) }] : [];
}

// A card is remembered in brief and not as it was laid out, or the model would learn to write cards itself.
function recollection({ text, card }: Reply): string {
  if (!card) return text;
  const drafts = card.drafts
    .slice(0, 3)
    .map(({ label, content }) => `${label}: ${clip(oneLine(content), 120)}`);
  return `[The app showed the card of post ${card.post_id}, revision ${card.revision}. ${drafts.join(" | ")}]`;
}
