import {
  type Fragment,
  given,
  json,
  one,
  type Page,
  type Paging,
  paged,
  type Sql,
  toPage,
} from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { getCampaign } from "../clients/campaigns.ts";
import { type Client, getClient } from "../clients/clients.ts";
import type { Platform } from "../content/platforms.ts";
import type { Span } from "../content/time/locale.ts";
import { announce, type Context, type Services } from "../context.ts";
import type { LinkedPage } from "../facts/linked-pages.ts";
import { endSeries } from "../schedule/evergreen.ts";
import { selectPosts } from "./select.ts";
import { checkMove, type PostStatus } from "./status.ts";
import { accountsNamed } from "./versions.ts";
import type { Post } from "./view.ts";

export async function getPost(ctx: Context, id: number): Promise<Post> {
  const [post] = await selectPosts(ctx, ctx.sql`p.id = ${id}`);
  if (!post) throw new NotFound(`Post ${id}`);
  return post;
}

/** Holds the post until the transaction ends, so that a check and the change it allows are one step. */
export async function lockPost(tx: Context, id: number): Promise<Post> {
  await tx.sql`select from posts where id = ${id} and ${reaches(tx, "client_id")} for no key update`;
  return getPost(tx, id);
}

export interface PostFilter extends Paging {
  client_id?: number;
  campaign_id?: number;
  status?: readonly PostStatus[];
}

export async function listPosts(ctx: Context, filter: PostFilter): Promise<Page<Post>> {
  const { sql } = ctx;
  const { client_id, campaign_id, status } = filter;
  if (client_id) await getClient(ctx, client_id);
  const where = sql`true
    ${client_id ? sql`and p.client_id = ${client_id}` : sql``}
    ${campaign_id ? sql`and p.campaign_id = ${campaign_id}` : sql``}
    ${status?.length ? sql`and p.status in ${sql([...status])}` : sql``}
    ${paged(sql, "p.id", filter)}`;
  return toPage(await selectPosts(ctx, where), filter);
}

export interface NewPost {
  title: string;
  brief?: string;
  platforms?: Platform[];
  account_ids?: number[];
  campaign_id?: number;
  wanted?: Date | "now";
  about?: Span | null;
  linked_pages?: LinkedPage[];
}

export async function insertPost(ctx: Context, client: Client, fields: NewPost): Promise<number> {
  const { title, brief, campaign_id, wanted, about, linked_pages = [] } = fields;
  if (campaign_id) await getCampaign(ctx, client, campaign_id);
  const accounts = await accountsNamed(ctx, client.id, fields.account_ids);
  const platforms = [...new Set([...(fields.platforms ?? []), ...accounts.map(({ platform }) => platform)])];
  const now = ctx.clock.now();
  const row = {
    ...given({ title, brief, platforms, campaign_id, conversation_id: ctx.turn?.conversation_id }),
    ...wantedColumns(wanted ?? null),
    ...aboutColumns(about ?? null),
    linked_pages: json(ctx.sql, linked_pages),
    account_ids: accounts.map(({ id }) => id),
    client_id: client.id,
    status: "new",
    created_by: ctx.actor.user_id,
    created_at: now,
    updated_at: now,
  };
  const { id } = await one(ctx.sql<{ id: number }[]>`insert into posts ${ctx.sql(row)} returning id`);
  await announce(ctx, { type: "post", client_id: client.id, post_id: id });
  return id;
}

/** The client's name and website as they are now, for a revision to keep. */
export function senderOf(sql: Sql, clientId: number): Fragment {
  return sql`(select jsonb_build_object('name', name, 'website', website) from clients where id = ${clientId})`;
}

export function wantedColumns(wanted: Date | "now" | null): { wanted_at: Date | null; wanted_now: boolean } {
  return { wanted_at: wanted === "now" ? null : wanted, wanted_now: wanted === "now" };
}

export function aboutColumns(about: Span | null): { about_from: Date | null; about_until: Date | null } {
  return { about_from: about?.from ?? null, about_until: about?.until ?? null };
}

export async function createPost(ctx: Context, clientId: number, fields: NewPost): Promise<Post> {
  return getPost(ctx, await insertPost(ctx, await getClient(ctx, clientId), fields));
}

const APPROVED: PostStatus[] = ["approved", "scheduled", "sent"];

interface PostChanges {
  status?: PostStatus;
  revision?: number;
  title?: string;
  brief?: string;
  problem?: string | null;
  writing_run_id?: number | null;
}

/** The only way that a post's status changes. The post must be locked. */
export async function changePost(
  tx: Services,
  post: Pick<Post, "id" | "client_id" | "status">,
  changes: PostChanges,
): Promise<void> {
  if (changes.status) checkMove(post, changes.status);
  // Whatever takes an approval away takes the post off the schedule in the same step.
  if (changes.status && !APPROVED.includes(changes.status)) await clearSlots(tx, post.id);
  if (changes.status === "rejected") await endSeries(tx, post.id, "it was rejected");
  await tx.sql`update posts set ${tx.sql({ ...given(changes), updated_at: tx.clock.now() })} where id = ${post.id}`;
  await announce(tx, { type: "post", client_id: post.client_id, post_id: post.id });
}

/** Takes the time off versions that have not gone out, and says how many had one. The next delivery starts afresh. */
export async function clearSlots({ sql }: Services, postId: number, versionIds?: number[]): Promise<number> {
  const { count } = await sql`
    update post_versions set scheduled_at = null, due_at = null, after_span = false, through_pause = false, delivery = 'pending', problem = null,
      delivery_id = gen_random_uuid(), notes = '{}', held_for = null
    where post_id = ${postId} and scheduled_at is not null and delivery in ('pending', 'failed', 'held') and not dropped
      ${versionIds ? sql`and id in ${sql(versionIds)}` : sql``}`;
  return count;
}

/** A post is sent once every version is sent or dropped. If all were dropped, it is rejected. */
export async function closeIfDone(
  tx: Services,
  post: Pick<Post, "id" | "client_id" | "status">,
): Promise<void> {
  const { done, any } = await one(tx.sql<{ done: boolean; any: boolean }[]>`
    select bool_and(delivery = 'sent' or dropped) as done, bool_or(delivery = 'sent') as any from post_versions where post_id = ${post.id}`);
  const open = post.status === "approved" || post.status === "scheduled";
  await changePost(tx, post, done && open ? { status: any ? "sent" : "rejected" } : {});
}

/** With null, it belongs to none. */
export async function setCampaign(ctx: Context, postId: number, campaignId: number | null): Promise<Post> {
  const post = await getPost(ctx, postId);
  if (campaignId) await getCampaign(ctx, await getClient(ctx, post.client_id), campaignId);
  await ctx.sql`update posts set campaign_id = ${campaignId} where id = ${postId}`;
  await announce(ctx, { type: "post", client_id: post.client_id, post_id: postId });
  return { ...post, campaign_id: campaignId };
}
