import { z } from "zod";
import { DAY, fromNow } from "../../core/clock.ts";
import { publicUrl } from "../../core/config.ts";
import { type Fragment, type Page, type Paging, transact } from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { randomToken, sha256 } from "../../core/secrets.ts";
import { reaches } from "../access/actor.ts";
import { actorFor } from "../access/rights-now.ts";
import { type Client, getClient } from "../clients/clients.ts";
import { platformSchema } from "../content/draft.ts";
import type { Context, Services } from "../context.ts";
import { getPost } from "../posts/posts.ts";
import { DELIVERIES } from "../posts/status.ts";
import { destinationNames } from "../publishing/destination.ts";

export const deliveryView = z.object({
  id: z.number().describe("The post's id."),
  post_id: z.number(),
  platform: platformSchema,
  account_id: z.number().nullable(),
  destination: z.string().describe("The platform, with the account where the client has several there."),
  attempt: z.string().nullable().describe("Names how its last try ended, for resolve_delivery."),
  client_id: z.number(),
  client_name: z.string(),
  timezone: z.string(),
  title: z.string(),
  content: z.string(),
  delivery: z.enum(DELIVERIES),
  dropped: z.boolean(),
  scheduled_at: z.string().describe("Or, for what was posted by hand, when that was."),
  url: z.string().nullable(),
  problem: z.string().nullable(),
  repeats: z.boolean(),
  attempts: z.array(
    z.object({
      kind: z.enum(["send", "look_up"]),
      provider: z.string(),
      account: z.string(),
      revision: z.number(),
      result: z.string().nullable(),
      detail: z.string().nullable(),
      started_at: z.string(),
    }),
  ),
});
export type DeliveryView = z.infer<typeof deliveryView>;

export interface DeliveryFilter extends Paging {
  client_id?: number;
  post_id?: number;
  delivery?: readonly DeliveryView["delivery"][];
  /** Days in each client's zone. */
  from?: string;
  to?: string;
}

/** One item per version of each post that has a time. The cursor counts rows. */
export async function listDeliveries(
  ctx: Context,
  filter: DeliveryFilter,
  order: "soonest" | "latest",
): Promise<Page<DeliveryView>> {
  const { sql } = ctx;
  const { client_id, post_id, delivery, from, to, cursor = 0, limit } = filter;
  if (client_id) await getClient(ctx, client_id);
  if (post_id) await getPost(ctx, post_id);
  const when = (condition: unknown, fragment: () => Fragment): Fragment =>
    condition ? sql`and ${fragment()}` : sql``;
  const rows = await sql<Omit<DeliveryView, "destination">[]>`
    select p.id, p.id as post_id, v.platform, p.client_id, c.name as client_name, c.timezone, p.title, v.delivery, v.dropped,
      v.for_account as account_id, v.attempt_tag as attempt,
      v.scheduled_at, v.url, v.problem, v.repeats or p.repeats_post_id is not null as repeats,
      (select draft ->> 'content' from revisions r, jsonb_array_elements(r.drafts) as draft
        where r.post_id = p.id and r.revision = p.revision and draft ->> 'platform' = v.platform) as content,
      (select coalesce(json_agg(json_build_object('kind', t.kind, 'provider', a.provider, 'account', a.name, 'revision', t.revision,
          'result', t.result, 'detail', t.detail, 'started_at', t.started_at) order by t.id), '[]')
        from publish_attempts t join accounts a on a.id = t.account_id where t.version_id = v.id) as attempts
    from post_versions v join posts p on p.id = v.post_id join clients c on c.id = p.client_id
    where v.scheduled_at is not null and ${reaches(ctx, "p.client_id")}
      ${when(client_id, () => sql`p.client_id = ${client_id ?? 0}`)}
      ${when(post_id, () => sql`p.id = ${post_id ?? 0}`)}
      ${when(delivery?.length, () => sql`v.delivery in ${sql([...(delivery ?? [])])}`)}
      ${when(from, () => sql`v.scheduled_at >= ${from ?? ""}::date::timestamp at time zone c.timezone`)}
      ${when(to, () => sql`v.scheduled_at < (${to ?? ""}::date + 1)::timestamp at time zone c.timezone`)}
    order by v.scheduled_at ${order === "latest" ? sql`desc` : sql``}, v.id offset ${cursor} limit ${limit + 1}`;
  const describe = await destinationNames(
    ctx,
    rows.map((row) => row.client_id),
  );
  const items = rows.slice(0, limit).map((row) => ({ ...row, destination: describe(row) }));
  return { items, next_cursor: rows.length > limit ? String(cursor + limit) : null };
}

/** A secret address for a calendar app. Making a new one ends this person's earlier one for the client. */
export function createFeed(ctx: Context, clientId: number): Promise<{ url: string }> {
  const token = randomToken();
  return transact(ctx, async (tx) => {
    const { sql, actor, clock } = tx;
    await getClient(tx, clientId);
    await sql`delete from tokens where kind = 'calendar' and user_id = ${actor.user_id} and client_id = ${clientId}`;
    await sql`
      insert into tokens (user_id, kind, hash, client_id, made_by, created_at)
      values (${actor.user_id}, 'calendar', ${sha256(token)}, ${clientId}, ${actor.user_id}, ${clock.now()})`;
    return { url: `${publicUrl(tx.config)}/calendar/${token}.ics` };
  });
}

/** The feed is read with its maker's rights as they are now. */
export async function readFeed(
  services: Services,
  token: string,
): Promise<{ client: Client; items: DeliveryView[] }> {
  const [feed] = await services.sql<{ user_id: number; client_id: number }[]>`
    select user_id, client_id from tokens where kind = 'calendar' and hash = ${sha256(token)} and revoked_at is null`;
  const actor = feed && (await actorFor(services, feed.user_id, null));
  if (!feed || !actor) throw new NotFound("That calendar");
  const ctx = { ...services, actor, channel: "calendar" };
  const from = fromNow(services.clock, -90 * DAY)
    .toISOString()
    .slice(0, 10);
  const { items } = await listDeliveries(ctx, { client_id: feed.client_id, from, limit: 5000 }, "soonest");
  return { client: await getClient(ctx, feed.client_id), items: items.filter(({ dropped }) => !dropped) };
}
