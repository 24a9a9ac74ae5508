import { type Fragment, given, json, one, type Page, type Paging, paged, toPage } from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { getCampaign } from "../clients/campaigns.ts";
import { type Client, getClient } from "../clients/clients.ts";
import type { Platform } from "../content/platforms.ts";
import type { Span } from "../content/time/locale.ts";
import { announce, type Context, type Services } from "../context.ts";
import type { LinkedPage } from "../facts/linked-pages.ts";
import { type Route, readinessOf } from "../publishing/readiness.ts";
import { inOrderOfUse } from "../publishing/routes.ts";
import { pauseCovers } from "../schedule/client-calendar.ts";
import { SendTimePlanner, type Timing, timingColumns } from "../schedule/send-times.ts";
import { checkMove, type PostStatus } from "./status.ts";
import { type TimedVersion, withTimes } from "./times.ts";
import { type CheckedDraft, type Post, type Version, viewVersion } from "./view.ts";

type Row = Omit<Post, "platforms" | "remarks" | "times_tag" | "paused"> &
  Timing & {
    drafts: CheckedDraft[] | null;
    versions: (Version & TimedVersion)[] | null;
    routes: Route[] | null;
  };

/** The posts within the actor's reach that `where` picks. It refers to the table as `p`, and may order. */
export async function selectPosts(ctx: Context, where: Fragment): Promise<Post[]> {
  const rows = await ctx.sql<Row[]>`
    select ${timingColumns(ctx)}, c.name as client_name, p.campaign_id, p.status, p.revision,
      p.writing_run_id is not null as writing, p.problem, p.platforms as requested_platforms,
      p.created_at, p.updated_at, r.drafts, coalesce(r.media, '[]') as media,
      c.timezone, c.timezone_source is null as timezone_assumed,
      case when p.repeat is not null then json_build_object('every_days', p.repeat -> 'interval' -> 'days', 'until', p.repeat -> 'until') end as repeat,
      (select json_agg(json_build_object('platform', a.platform, 'provider', a.provider, 'name', a.name, 'problem', a.problem) order by ${inOrderOfUse(ctx.sql)})
        from accounts a where a.client_id = c.id and a.removed_at is null) as routes,
      (select max(run_id) from revisions where post_id = p.id) as run_id,
      (select json_agg(v) from post_versions v where v.post_id = p.id) as versions
    from posts p
    join clients c on c.id = p.client_id
    left join revisions r on r.post_id = p.id and r.revision = p.revision
    where ${reaches(ctx, "p.client_id")} and ${where}`;
  const planner = new SendTimePlanner(ctx);
  return Promise.all(rows.map((row) => viewPost(ctx, planner, row)));
}

async function viewPost(ctx: Context, planner: SendTimePlanner, row: Row): Promise<Post> {
  const { drafts, versions, routes, calendar, planned: _, wanted_now: __, ...post } = row;
  const platforms = (drafts ?? []).map((draft) => {
    const route = routes?.find(({ platform }) => platform === draft.platform);
    return viewVersion(draft, versions ?? [], readinessOf(ctx, draft, post.media, route));
  });
  const now = ctx.clock.now();
  return {
    ...post,
    paused: pauseCovers(calendar.pause, now),
    ...(await withTimes(planner, row, platforms, versions ?? [], now)),
  };
}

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
  campaign_id?: number;
  wanted?: Date | "now";
  about?: Span | null;
  linked_pages?: LinkedPage[];
}

export async function insertPost(ctx: Context, client: Client, fields: NewPost): Promise<number> {
  const { title, brief, platforms, campaign_id, wanted, about, linked_pages = [] } = fields;
  if (campaign_id) await getCampaign(ctx, client, campaign_id);
  const now = ctx.clock.now();
  const row = {
    ...given({ title, brief, platforms, campaign_id, conversation_id: ctx.turn?.conversation_id }),
    ...wantedColumns(wanted ?? null),
    ...aboutColumns(about ?? null),
    linked_pages: json(ctx.sql, linked_pages),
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
  await tx.sql`update posts set ${tx.sql({ ...given(changes), updated_at: tx.clock.now() })} where id = ${post.id}`;
  await announce(tx, { type: "post", client_id: post.client_id, post_id: post.id });
}

/** Takes the time off versions that have not gone out, and says how many had one. The next delivery starts afresh. */
export async function clearSlots({ sql }: Services, postId: number, platforms?: Platform[]): Promise<number> {
  const { count } = await sql`
    update post_versions set scheduled_at = null, due_at = null, after_span = false, through_pause = false, delivery = 'pending', problem = null,
      delivery_id = gen_random_uuid(), notes = '{}', held_for = null
    where post_id = ${postId} and scheduled_at is not null and delivery in ('pending', 'failed', 'held') and not dropped
      ${platforms?.length ? sql`and platform in ${sql(platforms)}` : sql``}`;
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
