import { z } from "zod";
import { type Page, type Paging, paged, toPage } from "../../core/db.ts";
import type { Context } from "../context.ts";
import { reachesReply, reachesRun } from "../runs/clients.ts";
import { type Input, inputText } from "./input.ts";
import { type OutboxRow, viewReply } from "./outbox.ts";
import { replyView } from "./reply.ts";

export const conversationView = z.object({
  id: z.string().describe("The conversation's name."),
  title: z.string(),
  channel: z.string(),
  updated_at: z.string(),
});
export type ConversationView = z.infer<typeof conversationView>;

/** Most recently used first. The cursor counts rows, since that order is not the order of ids. */
export async function listConversations(
  ctx: Context,
  { cursor = 0, limit }: Paging,
): Promise<Page<ConversationView>> {
  const { sql, actor } = ctx;
  // A title is made from the first message.
  const rows = await sql<ConversationView[]>`
    select name as id, case when ${reachesRun(ctx, "first.id", "messages")} then title else 'Conversation' end as title, channel, updated_at
    from conversations c, lateral (select min(id) as id from runs where conversation_id = c.id) first
    where user_id = ${actor.user_id}
    order by updated_at desc, c.id desc offset ${cursor} limit ${limit + 1}`;
  return { items: rows.slice(0, limit), next_cursor: rows.length > limit ? String(cursor + limit) : null };
}

export const entryView = replyView.extend({
  from: z.enum(["person", "aimee"]),
  kind: z.enum(["text", "press", "order", "reply"]),
  media: z
    .array(z.object({ id: z.number(), kind: z.string(), name: z.string() }))
    .describe("What the person sent with it."),
  answered: z.boolean().describe("False while the turn for this message is queued or running."),
});
export type Entry = z.infer<typeof entryView>;

type Row = OutboxRow & { input: Input | null; answered: boolean };

/** Both sides of one of the actor's own conversations, newest first, but for clients that they have lost. */
export async function listMessages(ctx: Context, name: string, paging: Paging): Promise<Page<Entry>> {
  const { sql } = ctx;
  const conversation = sql`(select id from conversations where user_id = ${ctx.actor.user_id} and name = ${name})`;
  const rows = await sql<Row[]>`
    select * from (
      (select m.id, m.run_id, m.input, '' as text, null::jsonb as card, '[]'::jsonb as buttons, null as outcome,
          r.finished_at is not null as answered, m.created_at
        from messages m join runs r on r.id = m.run_id
        where m.conversation_id = ${conversation} and r.trigger <> 'suggestion' and ${reachesRun(ctx, "r.id", "messages")}
        ${paged(sql, "m.id", paging)})
      union all
      (select id, run_id, null, text, card, buttons, outcome, true, created_at
        from outbox o where conversation_id = ${conversation} and ${reachesReply(ctx, "o")} ${paged(sql, "id", paging)})
    ) entries where true ${paged(sql, "id", paging)}`;
  return toPage(rows.map(viewEntry), paging);
}

function viewEntry({ input, answered, ...row }: Row): Entry {
  if (!input) return { ...viewReply(row), from: "aimee", kind: "reply", media: [], answered };
  const said =
    input.kind === "text"
      ? { text: input.text, media: input.media ?? [] }
      : { text: inputText(input), media: [] };
  return { ...viewReply(row), ...said, from: "person", kind: input.kind, answered };
}
