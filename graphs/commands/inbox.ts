import { clip } from "../../core/text.ts";
import { replyButtons, shownAsQuote } from "../../domain/community/buttons.ts";
import { changeSince } from "../../domain/community/item-state.ts";
import type { Item } from "../../domain/community/items.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Step } from "../recording/step.ts";
import { type Effect, saying, viaTool } from "./effect.ts";

interface Shown {
  item_id: number;
  state_tag?: string;
}

/** After an edit the person can still write a reply, but to the words as they are now. */
export function askForReply(step: Step, { item_id, state_tag }: Shown): Promise<Effect> {
  return viaTool(step, "get_inbox_item", { item_id }, (item: Item) => {
    if (item.answered_at) return saying("That has been answered already.");
    const change = state_tag && changeSince(state_tag, item);
    if (change && change.blocked_by !== "edited") return saying(change.reason);
    const edit = item.edited
      ? `Its author has edited it, and it now reads:\n\n${shownAsQuote(clip(item.text, 1000))}\n\n`
      : "";
    return {
      ...saying(
        `${edit}What should the reply to ${literal(item.author_name)} say? Write it in full, or say "cancel".`,
      ),
      awaiting: { kind: "inbox_reply", item_id, state_tag: item.state_tag },
    };
  });
}

/** The next message may have been meant for Aimee, so it goes to a customer only by a button. */
export function offerReply({ item_id, state_tag, text }: Shown & { text: string }): Effect {
  return {
    replies: [
      { text: `Send this?\n\n${shownAsQuote(text)}`, buttons: replyButtons({ item_id, state_tag }, text) },
    ],
  };
}
