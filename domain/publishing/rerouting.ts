import { clip, listed } from "../../core/text.ts";
import { mayPublish } from "../access/actor.ts";
import type { Context } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { lockPost } from "../posts/posts.ts";
import { addRevision, versionOut } from "../posts/revisions.ts";
import type { PostStatus } from "../posts/status.ts";
import { describeDestination, withOneAudience } from "./destination.ts";
import type { Placement } from "./placement.ts";
import { type AccountRow, connectionsOf } from "./routes.ts";

// What a change to an account means for the posts that are meant for it.

/** Only someone who may publish can redirect what is approved. After anyone else, a person looks again. */
export async function afterConnecting(tx: Context, saved: AccountRow, placement: Placement): Promise<void> {
  const { client_id, platform, main_id } = saved;
  const all = await connectionsOf(tx, client_id, platform);
  const own = all.filter((row) => row.main_id === main_id && !row.removed_at);
  await followDefault(tx, all);
  if (mayPublish(tx)) return agreeToRoute(tx, saved, placement, own);
  if (placement.kind === "renews" || placement.kind === "new") return;

  const why = `${tx.actor.name} changed where ${describeDestination(platform, main_id, all)} leads.`;
  const unsent = await unsentFor(tx, main_id);
  await reviewAgain(
    tx,
    unsent.filter(({ status }) => status === "pending_review"),
    why,
  );
  const undated = unsent.filter(
    ({ status, routes }) => status === "approved" && (placement.kind === "redirects" || routes.length === 0),
  );
  await withdraw(tx, saved, [...stranded(unsent, own), ...undated], why);
}

/** Scheduled, with none of its routes among these connections. */
function stranded(unsent: Unsent[], connections: AccountRow[]): Unsent[] {
  return unsent.filter(
    ({ status, routes }) =>
      status === "scheduled" && !connections.some(({ route }) => routes.includes(route)),
  );
}

async function withdraw(tx: Context, cause: AccountRow, posts: Unsent[], why: string): Promise<void> {
  const ids = await reviewAgain(tx, posts, why);
  if (ids.length > 0) await tell(tx, cause, `${why} So ${named(ids)} will not go out until approved again.`);
}

async function agreeToRoute(
  tx: Context,
  saved: AccountRow,
  placement: Placement,
  own: AccountRow[],
): Promise<void> {
  const { sql } = tx;
  const replaced = placement.kind === "redirects" ? placement.connection.route : undefined;
  // What may have reached the old address is not sent on to the new one, which would not know it again.
  const open = sql`for_account = ${saved.main_id} and (scheduled_at is not null or routes <> '{}') and delivery <> 'sent'
    ${replaced ? sql`and delivery <> 'sending'` : sql``}`;
  for (const { routes } of await sql<{ routes: string[] }[]>`
    select distinct to_json(routes)::jsonb as routes from post_versions where ${open}`) {
    const kept = own.filter(({ id, route }) => id !== saved.id && routes.includes(route));
    const leadsFirst = replaced !== undefined && routes.includes(replaced);
    const agreed = withOneAudience(tx, leadsFirst ? [saved, ...kept] : [...kept, saved]);
    await sql`
      update post_versions set routes = ${agreed.map(({ route }) => route)}::uuid[] where ${open} and routes = ${routes}::uuid[]`;
  }
}

/** What was approved for the account waits for it, and the owner hears so. */
export async function afterDisconnecting(tx: Context, removed: AccountRow): Promise<void> {
  const { client_id, platform, main_id, name } = removed;
  const all = await connectionsOf(tx, client_id, platform);
  const own = all.filter((row) => row.main_id === main_id && !row.removed_at);
  const unsent = await unsentFor(tx, main_id);
  if (own.length > 0) return withdraw(tx, removed, stranded(unsent, own), `${name} was disconnected.`);
  await followDefault(tx, all);
  const scheduled = unsent.flatMap(({ status, post_id }) => (status === "scheduled" ? post_id : []));
  if (scheduled.length > 0)
    await tell(
      tx,
      removed,
      `${name} is disconnected, and ${named(scheduled)} cannot go out there. Connect it again in time, or choose another account.`,
    );
}

/** A draft that named no account, and has none that is connected, gets the default. `all` are one platform's connections. */
async function followDefault(tx: Context, all: AccountRow[]): Promise<void> {
  const usual = all.find(({ is_default }) => is_default);
  if (!usual) return;
  await tx.sql`
    update post_versions set for_account = ${usual.main_id} where for_account is null and platform = ${usual.platform}
      and post_id in (select id from posts where client_id = ${usual.client_id} and status = 'pending_review')`;
  const isGone = ({ main_id }: AccountRow): boolean =>
    all.every((row) => row.main_id !== main_id || row.removed_at);
  for (const { id, name } of all.filter((row) => row.id === row.main_id && isGone(row))) {
    const drafts = (await unsentFor(tx, id)).filter(
      ({ status, asked_for }) => status === "pending_review" && !asked_for,
    );
    await reviewAgain(tx, drafts, `${name} was disconnected.`);
  }
}

interface Unsent {
  post_id: number;
  status: PostStatus;
  routes: string[];
  asked_for: boolean;
}

function unsentFor({ sql }: Context, accountId: number): Promise<Unsent[]> {
  return sql<Unsent[]>`
    select v.post_id, p.status, to_json(v.routes) as routes, v.for_account = any(p.account_ids) as asked_for
    from post_versions v join posts p on p.id = v.post_id
    where v.for_account = ${accountId} and v.delivery <> 'sent' and not v.dropped and p.status not in ('sent', 'rejected')
      and (p.status <> 'scheduled' or v.scheduled_at is not null)
    order by v.post_id`;
}

/** A new revision, so that no approval of the last one stands or can still be given. A post that is partly out has to stay. */
async function reviewAgain(tx: Context, posts: Unsent[], feedback: string): Promise<number[]> {
  const changed: number[] = [];
  for (const { post_id, status } of posts) {
    const post = await lockPost(tx, post_id);
    if (post.status !== status || post.writing || versionOut(post)) continue;
    // It is no edit of the actor's, which they would be taken to have seen.
    await addRevision(tx, post, { author: "aimee", drafts: [], feedback, told: true });
    changed.push(post_id);
  }
  return changed;
}

function named(ids: number[]): string {
  return `${ids.length > 1 ? "posts" : "post"} ${clip(listed(ids.map(String)), 200)}`;
}

function tell(tx: Context, { client_id }: AccountRow, text: string): Promise<void> {
  return notify(tx, { kind: "account_problem", client_id, text: literal(text) });
}
