import { afterCommit, json, one } from "../../core/db.ts";
import { announce, type Context, type Services } from "../context.ts";
import { reachesReply } from "../runs/clients.ts";
import type { Conversation } from "./conversation.ts";
import type { Button, Card, Reply, ReplyView } from "./reply.ts";

export const OUTBOX_QUEUE = "outbox";

export interface OutboxRow extends Omit<ReplyView, "buttons" | "card"> {
  card: Card | null;
  buttons: Button[];
}

export function viewReply({ id, run_id, text, card, buttons, outcome, created_at }: OutboxRow): ReplyView {
  const named = buttons.map(({ label, style }, index) => ({
    id: `${id}.${index}`,
    label,
    style: style ?? null,
  }));
  return { id, run_id, text, card, buttons: named, outcome, created_at };
}

/** Stores what Aimee says. The conversation's channel picks it up from there. */
export async function say(
  services: Services,
  to: Conversation,
  runId: number | null,
  replies: Reply[],
): Promise<void> {
  for (const reply of replies) await store(services, to, runId, reply);
  await handOver(services, to, runId);
}

/** Says one thing unasked, and gives its id, by which its delivery can be followed. */
export async function sayOne(services: Services, to: Conversation, reply: Reply): Promise<number> {
  const id = await store(services, to, null, reply);
  await handOver(services, to, null);
  return id;
}

async function store(
  { sql, clock }: Services,
  to: Conversation,
  runId: number | null,
  { text, card, buttons = [], client_id }: Reply,
): Promise<number> {
  const { id } = await one(sql<{ id: number }[]>`
    insert into outbox (conversation_id, run_id, client_id, text, card, buttons, created_at, send_at)
    values (${to.id}, ${runId}, ${client_id ?? null}, ${text}, ${card ? json(sql, card) : null}, ${json(sql, buttons)},
      ${clock.now()}, ${to.address ? clock.now() : null}) returning id`);
  return id;
}

async function handOver(services: Services, to: Conversation, runId: number | null): Promise<void> {
  if (to.address) await wakeOutbox(services, to.id);
  await announce(services, { type: "reply", user_id: to.user_id, conversation_id: to.name, run_id: runId });
}

/** What came of a reply's buttons. */
export interface Settlement {
  reply_id: number;
  outcome: string;
}

/** False if it was settled before. */
export async function settle(services: Services, { reply_id, outcome }: Settlement): Promise<boolean> {
  const [settled] = await services.sql<{ id: number; address: string | null }[]>`
    update outbox o set outcome = ${outcome},
      send_at = case when c.address is not null then coalesce(send_at, ${services.clock.now()}) end
    from conversations c where o.id = ${reply_id} and o.outcome is null and c.id = o.conversation_id returning c.id, c.address`;
  if (settled?.address) await wakeOutbox(services, settled.id);
  return settled !== undefined;
}

function wakeOutbox(services: Services, conversation_id: number): Promise<void> {
  return afterCommit(services, () => services.jobs.wake(OUTBOX_QUEUE, { conversation_id }));
}

export async function outcomeOf({ sql }: Services, replyId: number): Promise<string | null> {
  const [reply] = await sql<{ outcome: string | null }[]>`select outcome from outbox where id = ${replyId}`;
  return reply?.outcome ?? null;
}

export async function repliesOf(ctx: Context, runId: number): Promise<ReplyView[]> {
  const rows = await ctx.sql<OutboxRow[]>`
    select * from outbox o where run_id = ${runId} and ${reachesReply(ctx, "o")} order by id`;
  return rows.map(viewReply);
}
