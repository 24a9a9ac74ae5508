import { inputText } from "../../domain/conversations/input.ts";
import type { Reply } from "../../domain/conversations/reply.ts";
import type { Subjects } from "../../domain/runs/clients.ts";
import { referencesIn } from "../../domain/runs/references.ts";
import { focusOf, type Turn } from "./state.ts";

/** What tells which clients a turn's message and replies are about. */
export function subjectsOf(turn: Turn): Subjects {
  const { input, orders, awaiting } = turn;
  const { replies, post_ids } = turn.tally;
  const client_id = orders[0]?.client_id ?? focusOf(turn).client_id ?? null;
  return {
    client_id,
    references: referencesIn([{ client_id, post_ids }, orders, awaiting, replies.map(({ card }) => card)]),
    words: [input.kind === "inbox" ? "" : inputText(input), ...replies.map(wordsOf)].join("\n"),
    answers: replies.flatMap((reply) => (reply.card ? [] : wordsOf(reply))).join("\n"),
  };
}

function wordsOf({ text, buttons = [] }: Reply): string {
  return [text, ...buttons.map(({ label }) => label)].join("\n");
}
