import { z } from "zod";
import type { Platform } from "../content/platforms.ts";
import { postMediaView } from "../media/view.ts";
import { draftView } from "../posts/view.ts";

export interface Seen {
  post_id: number;
  revision: number;
  times_tag?: string;
}

/** What a button does. It is stored with the reply, and a press only names it, so it cannot be forged. */
export type Action =
  | ({ type: "approve" | "reject" | "regenerate" | "show" | "change_time" | "change_account" } & Seen)
  | ({ type: "edit" | "mark_posted"; platform?: Platform; account_id?: number | null } & Seen)
  // Until the posts have been `named` to the person, it only asks.
  | { type: "approve_all" | "reject_all"; posts: Seen[]; named?: true }
  // In place of a yes to a card that had not arrived whole.
  | { type: "read_first"; post_id: number; missed: "lost" | "cut" }
  // A call that a model proposed.
  | { type: "confirm"; tool: string; input: Record<string, unknown> }
  // A call that code offers. `outcome` replaces the buttons once it is made.
  | { type: "call"; tool: string; input: Record<string, unknown>; outcome: string }
  | { type: "setup"; client_id: number; step: number; answer?: string }
  | { type: "write_reply"; item_id: number; state_tag?: string }
  | { type: "cancel" }
  // As if the person had typed it.
  | { type: "say"; text: string; client_id?: number; media_ids?: number[] };

const cardLine = z.object({
  kind: z.enum(["time", "zone", "destination", "account", "days", "remark", "sources"]),
  text: z.string(),
});
export type CardLine = z.infer<typeof cardLine>;

export const cardView = z.object({
  post_id: z.number(),
  revision: z.number(),
  times_tag: z.string().optional(),
  title: z.string(),
  client_name: z.string(),
  intro: z.string().describe("What to say above the drafts, for a channel that lays them out itself."),
  lines: z
    .array(cardLine)
    .optional()
    .describe("The last lines of `intro` again, each with what it is about."),
  full: z.boolean().describe("False only on an older card, whose `text` has just the start of long drafts."),
  drafts: z.array(draftView),
  media: z.array(postMediaView),
});
export type Card = z.infer<typeof cardView>;

export interface Button {
  label: string;
  action: Action;
  style?: "primary" | "danger";
}

/** Something Aimee says. `text` is always the whole of it: Markdown, or plain text when there is a card. */
export interface Reply {
  text: string;
  card?: Card;
  buttons?: Button[];
  /** For a notice: whom it is about, so that it is erased with that client. */
  client_id?: number;
}

export const replyView = z.object({
  id: z.number(),
  run_id: z.number().nullable(),
  text: z.string(),
  card: cardView.nullable(),
  buttons: z.array(
    z.object({
      id: z.string().describe("Give this to press_button."),
      label: z.string(),
      style: z.enum(["primary", "danger"]).nullable(),
    }),
  ),
  outcome: z.string().nullable().describe("Set once the buttons have been answered."),
  created_at: z.string(),
});
export type ReplyView = z.infer<typeof replyView>;
