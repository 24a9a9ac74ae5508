import { holdsOutsideText } from "../../agents/memory.ts";
import { FROM_A_PICTURE } from "../../domain/facts/sheet.ts";
import type { Material } from "../../domain/posts/material.ts";
import type { Order } from "../../domain/posts/order.ts";
import type { Turn } from "./state.ts";

// Text from outside may try to give orders, so no policy approves a draft that it could have shaped.

/** Whether this turn has taken any in. A person's own voice note is their own words. */
export function tookOutsideText({ input, read_outside }: Pick<Turn, "input" | "read_outside">): boolean {
  if (read_outside || input.kind !== "text") return read_outside;
  return input.forwarded === true || (input.media ?? []).some(({ kind }) => kind !== "voice");
}

/** Whether any came with the order. A picture that was planned from the library did not. */
export function cameWithOutsideText(order: Order, { sheet, reason }: Material): boolean {
  const attached = sheet.some(
    ({ kind, source }) => kind === "attached" && (source !== FROM_A_PICTURE || order.media_ids),
  );
  return Boolean(attached || reason || order.unasked);
}

/** Why the draft has to wait for a person, in the owner's words. Null if nothing from outside was near it. */
export function outsideReason(turn: Turn, order: Order, material: Material): string | null {
  if (tookOutsideText(turn) || cameWithOutsideText(order, material))
    return "It waits for you, because I read a page, file or message from outside for it.";
  if (holdsOutsideText(turn.memory))
    return "It waits for you, because this conversation may still hold text from outside. /new starts a clean one.";
  if (material.mailed_notes) return "It waits for you, because I read a note that came by mail.";
  // The button may be older than the memory, and what it orders was worded back then.
  return turn.input.kind === "press" ? "It waits for you, because it was ordered with a button." : null;
}
