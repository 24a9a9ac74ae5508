import { z } from "zod";
import { type Fragment, one, type Page, type Paging, type Sql, toPage } from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { INBOX_ACTIONS } from "../../integrations/publishing/provider.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { platformSchema } from "../content/draft.ts";
import type { Context, Services } from "../context.ts";
import { FLAGS, SENTIMENTS } from "./analysis.ts";
import { stateOf } from "./item-state.ts";
import { RESUMED } from "./restore.ts";
import { KINDS } from "./rule.ts";

/** For an author whom the network does not name. */
export const NAMELESS = "Someone";

const replyView = z.object({
  id: z.number(),
  author: z.enum(["person", "rule"]),
  text: z.string(),
  status: z.enum(["waiting", "sending", "sent", "failed", "unknown", "cancelled"]),
  problem: z.string().nullable(),
});

export const itemView = z.object({
  id: z.number(),
  client_id: z.number(),
  client_name: z.string(),
  account_id: z.number(),
  platform: platformSchema,
  kind: z.enum(KINDS),
  direct: z.boolean().describe("A reply to it is private."),
  author_name: z.string(),
  text: z.string(),
  url: z.string().nullable(),
  written_at: z.string(),
  analysis: z.enum(["none", "due", "model", "basic", "failed"]),
  sentiment: z.enum(SENTIMENTS).nullable(),
  confidence: z.number().nullable(),
  topics: z.array(z.string()),
  flags: z.array(z.enum(FLAGS)),
  needs_person: z.boolean(),
  suggestion: z.string().nullable(),
  actions: z.array(z.enum(INBOX_ACTIONS)).describe("What the network allows for it."),
  reply_until: z.string().nullable().describe("For a private item: 24 hours after its author last wrote."),
  claimed_by: z.number().nullable(),
  claimer: z.string().nullable(),
  answered_at: z.string().nullable(),
  answered_by: z.enum(["person", "rule"]).nullable(),
  ignored: z.boolean(),
  hidden: z.boolean(),
  liked: z.boolean(),
  deleted: z.boolean(),
  edited: z.boolean().describe("By its author."),
  replies: z.array(replyView),
  state_tag: z
    .string()
    .describe("Give it with a reply, which is then refused if the item has changed meanwhile."),
});
export type Item = z.infer<typeof itemView>;

export interface ItemRow extends Item {
  remote_id: string;
  thread: string;
  parent: string | null;
  refs: Record<string, string>;
  own: boolean;
  backlog: boolean;
  resumed_at: string | null;
  doubted: boolean;
  author_id: string | null;
  author_verified: boolean | null;
  author_followers: number | null;
  author_unchecked: boolean;
}

/** Over `inbox_items i`. */
export const isOpen = (sql: Sql): Fragment =>
  sql`(i.answered_at is null and not (i.own or i.ignored or i.hidden or i.deleted))`;

async function select(sql: Sql, where: Fragment): Promise<ItemRow[]> {
  const rows = await sql<Omit<ItemRow, "state_tag">[]>`
    select i.*, c.name as client_name, u.name as claimer, (select value ->> 'at' from settings where name = ${RESUMED}) as resumed_at,
      case when i.direct then (
        select max(written_at) + interval '24 hours' from inbox_items m
        where (m.client_id, m.thread, m.platform) = (i.client_id, i.thread, i.platform) and m.direct and not m.own
      ) end as reply_until,
      (select coalesce(jsonb_agg(r order by r.id), '[]') from inbox_replies r where r.item_id = i.id) as replies
    from inbox_items i join clients c on c.id = i.client_id left join users u on u.id = i.claimed_by where ${where}`;
  return rows.map((row) => ({ ...row, state_tag: stateOf(row) }));
}

export async function loadItem({ sql }: Services, id: number): Promise<ItemRow | undefined> {
  return (await select(sql, sql`i.id = ${id}`))[0];
}

/** Every change to an item or its replies takes this lock first. */
export async function lockItem(tx: Services, id: number): Promise<ItemRow | undefined> {
  await tx.sql`select from inbox_items where id = ${id} for no key update`;
  return loadItem(tx, id);
}

export async function getItem(ctx: Context, id: number): Promise<ItemRow> {
  const [item] = await select(
    ctx.sql,
    ctx.sql`i.id = ${id} and not i.own and ${reaches(ctx, "i.client_id")}`,
  );
  if (!item) throw new NotFound(`Inbox item ${id}`);
  return item;
}

export async function viewItem(ctx: Context, id: number): Promise<Item> {
  return itemView.parse(await getItem(ctx, id));
}

export const VIEWS = ["needs_person", "open", "handled", "all"] as const;

interface Filter extends Paging, Partial<Pick<Item, "client_id" | "platform" | "kind" | "sentiment">> {
  view: (typeof VIEWS)[number];
}

/** Over `inbox_items i`, or any table under that name with a client. */
export async function within(ctx: Context, clientId: number | undefined): Promise<{ scope: Fragment }> {
  if (clientId === undefined) return { scope: reaches(ctx, "i.client_id") };
  await getClient(ctx, clientId);
  return { scope: ctx.sql`i.client_id = ${clientId}` };
}

/** By when they were written, since a sync finds them in any order. */
export async function listItems(ctx: Context, filter: Filter): Promise<Page<Item>> {
  const { sql } = ctx;
  const { platform = null, kind = null, sentiment = null, cursor } = filter;
  const { scope } = await within(ctx, filter.client_id);
  const open = isOpen(sql);
  const view = {
    needs_person: sql`${open} and i.needs_person`,
    open,
    handled: sql`not ${open}`,
    all: sql`true`,
  };
  const rows = await select(
    sql,
    sql`${scope} and not i.own and ${view[filter.view]}
      and i.platform = coalesce(${platform}, i.platform) and i.kind = coalesce(${kind}, i.kind)
      ${sentiment ? sql`and i.sentiment = ${sentiment}` : sql``}
      ${cursor ? sql`and (i.written_at, i.id) < (select written_at, id from inbox_items i where id = ${cursor} and ${scope})` : sql``}
      order by i.written_at desc, i.id desc limit ${filter.limit + 1}`,
  );
  return toPage(
    rows.map((row) => itemView.parse(row)),
    filter,
  );
}

export async function countItems(
  ctx: Context,
  clientId?: number,
): Promise<{ open: number; needs_person: number }> {
  const { scope } = await within(ctx, clientId);
  return one(ctx.sql<{ open: number; needs_person: number }[]>`
    select count(*) as open, count(*) filter (where needs_person) as needs_person
    from inbox_items i where ${scope} and ${isOpen(ctx.sql)}`);
}
