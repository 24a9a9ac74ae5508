import type { Services } from "../context.ts";
import { logDecision } from "./decisions.ts";
import type { Item } from "./items.ts";

export interface ReplyRow extends Readonly<Item["replies"][number]> {
  client_id: number;
  item_id: number;
  user_id: number | null;
  rule_id: number | null;
  delivery_id: string;
  due_at: string;
  begun_at: string | null;
  tries: number;
  /** The `stateOf` its item when a person decided on it. */
  seen: string | null;
}

export interface Move {
  status: Exclude<ReplyRow["status"], "sending">;
  reason: string;
  blocked_by?: string;
  until?: Date;
}

/** Sets what became of a reply, and logs it if a rule wrote it. The caller holds the item's lock. */
export async function moveReply(
  tx: Services,
  reply: ReplyRow,
  { status, reason, blocked_by, until }: Move,
): Promise<void> {
  const { sql, clock } = tx;
  const problem = status === "sent" ? null : reason;
  await sql`update inbox_replies set ${sql({ status, problem, due_at: until ?? reply.due_at })} where id = ${reply.id}`;
  if (status === "sent")
    await sql`
      update inbox_items set answered_at = ${reply.begun_at ?? clock.now()}, answered_by = ${reply.author}
      where id = ${reply.item_id} and answered_at is null`;
  if (reply.author === "person" || (status === reply.status && problem === reply.problem)) return;
  const item = { id: reply.item_id, client_id: reply.client_id };
  await logDecision(tx, item, {
    rule_id: reply.rule_id,
    outcome: status,
    blocked_by: blocked_by ?? null,
    reason,
  });
}

export async function cancelAutoReply(
  tx: Services,
  itemId: number,
  blocked_by: string,
  reason: string,
): Promise<void> {
  const waiting = await tx.sql<ReplyRow[]>`
    select * from inbox_replies where item_id = ${itemId} and author = 'rule' and status = 'waiting'`;
  for (const reply of waiting) await moveReply(tx, reply, { status: "cancelled", blocked_by, reason });
}
