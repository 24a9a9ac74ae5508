import { DAY, fromNow } from "../../core/clock.ts";
import type { Services } from "../context.ts";
import { type Block, type Decision, decide, firstBlock } from "./decide.ts";
import { type ItemRow, isOpen } from "./items.ts";
import { predatesRestore } from "./restore.ts";
import type { Rule } from "./rule.ts";

export const ANSWER_WITHIN_DAYS = 3;

/** Why nobody can reply to it, whether person or rule. */
export function unanswerable({ clock }: Services, item: ItemRow): Block | undefined {
  const closed = item.reply_until !== null && new Date(item.reply_until) <= clock.now();
  return firstBlock([
    [item.deleted, "deleted", "It has been deleted, so it cannot be answered."],
    [!item.actions.includes("reply"), "not_allowed", "The network allows no reply to it."],
    [
      closed,
      "window_closed",
      "A message can be answered for 24 hours after its author last wrote, and those are over.",
    ],
  ]);
}

/** What speaks against a rule's reply, whatever the item says. */
export interface Standing {
  settled?: Block;
  author_waiting: boolean;
}

/** It is read when the item arrives, and again as `replyId` is sent. */
export async function standingOf(services: Services, item: ItemRow, replyId?: number): Promise<Standing> {
  const replied = item.replies.some(({ id, status }) => id !== replyId && status !== "cancelled");
  const stale = new Date(item.written_at) < fromNow(services.clock, -ANSWER_WITHIN_DAYS * DAY);
  const settled =
    firstBlock([
      [item.own, "own_comment", "It is the client's own."],
      [item.answered_at || replied, "already_handled", "It has a reply already."],
      [item.claimed_by, "already_handled", `${item.claimer} has claimed it.`],
      [item.ignored || item.hidden, "already_handled", `It has been ${item.hidden ? "hidden" : "ignored"}.`],
      [item.backlog, "backlog", "It was written before Aimee began to read this account."],
      [stale, "too_old", `It is over ${ANSWER_WITHIN_DAYS} days old.`],
      [
        await predatesRestore(services, item.written_at),
        "restored",
        "It may have been answered before the restore.",
      ],
      [item.edited, "edited", "Its author has edited it."],
    ]) ?? unanswerable(services, item);
  return { settled, author_waiting: await authorIsWaiting(services, item) };
}

export function decideWith({ settled, author_waiting }: Standing, item: ItemRow, rules: Rule[]): Decision {
  if (settled) return settled;
  const decision = decide(item, rules);
  if (decision.blocked_by !== null || !author_waiting) return decision;
  return {
    rule: decision.rule,
    blocked_by: "author_waiting",
    reason: "Its author is waiting for a person to answer something else.",
  };
}

/** A "thanks!" that follows a health question is part of that question. */
async function authorIsWaiting(
  { sql, clock }: Services,
  { id, client_id, platform, author_id }: ItemRow,
): Promise<boolean> {
  const { count } = await sql`
    select from inbox_items i
    where client_id = ${client_id} and platform = ${platform} and author_id = ${author_id} and id <> ${id}
      and needs_person and ${isOpen(sql)} and written_at > ${fromNow(clock, -ANSWER_WITHIN_DAYS * DAY)} limit 1`;
  return count > 0;
}
