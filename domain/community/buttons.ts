import { literal } from "../conversations/overview.ts";
import type { Button } from "../conversations/reply.ts";

/** Send holds the very text that was shown, and each button the state of the item. */
export function replyButtons(item: { item_id: number; state_tag?: string }, text: string | null): Button[] {
  const send: Button = {
    label: "Send",
    style: "primary",
    action: {
      type: "call",
      tool: "reply_to_inbox_item",
      input: { ...item, text },
      outcome: "Reply approved",
    },
  };
  return [
    ...(text ? [send] : []),
    { label: text ? "Edit" : "Write a reply", action: { type: "write_reply", ...item } },
    {
      label: "Ignore",
      action: { type: "call", tool: "ignore_inbox_item", input: item, outcome: "Ignored" },
    },
  ];
}

export function shownAsQuote(text: string): string {
  return text
    .split("\n")
    .map((line) => `> ${literal(line)}`)
    .join("\n");
}
