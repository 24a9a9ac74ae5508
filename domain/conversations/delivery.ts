import { leased } from "../../core/lease.ts";
import { actorFor } from "../access/rights-now.ts";
import type { Services } from "../context.ts";
import { reachesReply } from "../runs/clients.ts";
import { type OutboxRow, viewReply } from "./outbox.ts";
import type { ReplyView } from "./reply.ts";

/** A reply that has yet to reach its chat, or whose buttons have an outcome to show. */
export interface Unsent {
  reply: ReplyView;
  channel: string;
  address: string;
  /** Why it may no longer go to that chat, if so. */
  barred: string | null;
  send_at: string;
  send_attempts: number;
  sent_parts: string[];
  delivered: boolean;
}

export function deliveryLease(conversationId: number): string {
  return `outbox-${conversationId}`;
}

/** The oldest, due or not: a reply that has to wait holds back the later ones, which keeps their order. */
export async function nextUnsent(services: Services, conversationId: number): Promise<Unsent | undefined> {
  const [row] = await services.sql<
    (OutboxRow & Omit<Unsent, "reply"> & { user_id: number; paired: boolean })[]
  >`
    select o.*, c.user_id, c.channel, c.address, o.delivered_at is not null as delivered, p.ended_at is null as paired
    from outbox o join conversations c on c.id = o.conversation_id join pairings p on p.id = c.pairing_id
    where o.conversation_id = ${conversationId} and o.send_at is not null order by o.id limit 1`;
  return row && { ...row, reply: viewReply(row), barred: await whyBarred(services, row) };
}

async function whyBarred(
  services: Services,
  { id, user_id, paired }: { id: number; user_id: number; paired: boolean },
): Promise<string | null> {
  const { sql } = services;
  const actor = paired && (await actorFor(services, user_id, null));
  if (!actor) return "The chat is no longer paired.";
  const { count } =
    await sql`select from outbox o where o.id = ${id} and ${reachesReply({ sql, actor }, "o")}`;
  return count > 0 ? null : "It is about a client that the person no longer reaches.";
}

export async function notePart({ sql }: Services, replyId: number, remoteId: string): Promise<void> {
  await sql`update outbox set sent_parts = sent_parts || ${remoteId}::text where id = ${replyId}`;
}

/** A button pressed while the reply was going out leaves it due, to show that outcome. */
export async function markDelivered({ sql, clock }: Services, { reply }: Unsent): Promise<void> {
  await sql`
    update outbox set delivered_at = coalesce(delivered_at, ${clock.now()}), send_attempts = 0, send_error = null,
      send_at = case when outcome is distinct from ${reply.outcome} then send_at end
    where id = ${reply.id}`;
}

/** With no time, the reply is given up. It can still be read on the page. */
export async function postpone(
  { sql }: Services,
  replyId: number,
  until: Date | null,
  error: string | null,
): Promise<void> {
  await sql`
    update outbox set send_at = ${until}, send_error = ${error}, send_attempts = send_attempts + ${error ? 1 : 0}
    where id = ${replyId}`;
}

/** Conversations whose next reply is due and that nobody is sending to. */
export async function dueConversations({ sql, clock }: Services, only?: number): Promise<number[]> {
  const rows = await sql<{ id: number }[]>`
    select id from (
      select distinct on (conversation_id) conversation_id as id, send_at from outbox
      where send_at is not null ${only ? sql`and conversation_id = ${only}` : sql``} order by conversation_id, outbox.id
    ) next where send_at <= ${clock.now()} and not ${leased(sql, sql`'outbox-' || next.id`)}`;
  return rows.map((row) => row.id);
}

/** The chats of a channel in which a message is waiting for its answer. */
export async function busyChats(
  { sql }: Services,
  channel: string,
): Promise<{ address: string; run_id: number }[]> {
  return sql<{ address: string; run_id: number }[]>`
    select c.address, r.id as run_id from runs r
    join conversations c on c.id = r.conversation_id join pairings p on p.id = c.pairing_id
    where r.status in ('queued', 'running') and c.channel = ${channel} and p.ended_at is null`;
}
