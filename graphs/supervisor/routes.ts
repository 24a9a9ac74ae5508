import { readCommand } from "../commands/read.ts";
import type { Turn } from "./state.ts";

export const MAX_REVISIONS = 2;

export function firstStep(
  turn: Pick<Turn, "input" | "awaiting" | "focus">,
): "media" | "command" | "liaison" | "creator" | "inbox" {
  if (turn.input.kind === "inbox") return "inbox";
  if (turn.input.kind === "order") return "creator";
  if (turn.input.kind === "text" && turn.input.media) return "media";
  return readCommand(turn) ? "command" : "liaison";
}

/** Files by themselves have had their answer. Words that came with them have not. */
export function afterMedia(
  turn: Pick<Turn, "input" | "awaiting" | "focus" | "tally">,
): "command" | "liaison" | "respond" {
  const withWords = turn.awaiting?.kind === "media" && turn.input.kind === "text" && turn.input.text !== "";
  if (turn.tally.replies.length > 0 && !withWords) return "respond";
  return readCommand(turn) ? "command" : "liaison";
}

/** Whether any order is still to be written, and after that whether onboarding has something to say. */
export function nextOrder({
  orders,
  work,
  setup,
  input,
}: Pick<Turn, "orders" | "work" | "setup" | "input">): "creator" | "guide" | "respond" {
  if ((work?.index ?? 0) < orders.length) return "creator";
  return setup && input.kind !== "order" ? "guide" : "respond";
}

export function afterCreator({ work }: Pick<Turn, "work">): "critic" | "present" {
  return work?.open.length ? "critic" : "present";
}

export function afterCritic({ work }: Pick<Turn, "work">): "creator" | "present" {
  return work?.open.length && work.round <= MAX_REVISIONS ? "creator" : "present";
}
