import type { Fragment, Sql } from "../../core/db.ts";
import { listed } from "../../core/text.ts";
import { type Platform, platformLabel } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { changePost } from "../posts/posts.ts";
import { isWaiting, POST_STATUSES } from "../posts/status.ts";
import { endFailed, endHeld, endUnknown } from "../publishing/endings.ts";
import { askIfGoneOut, keepSeries, WENT_OUT, wentOutUnasked } from "../publishing/gone-out.ts";
import { postSubject, seriesSubject, slotOf } from "../publishing/subjects.ts";
import { type Version, withVersion } from "../publishing/version.ts";

export interface SetAside {
  unknown: number;
  held: number;
}

const CHANGED =
  "Aimee was restored from a backup, and it was changed, moved or withdrawn after that backup was made.";
const MOST_LISTED = 20;

/** Leaves to a person every post that may have gone out since the backup, or whose approval has not stood since. */
export async function setPostsAside(tx: Services, lastRestored: number): Promise<SetAside> {
  await warnOfUnrecorded(tx, lastRestored);
  const counts = { unknown: await flagUnapproved(tx), held: 0 };
  // Setting a turn of a series aside makes the next one, which may have the same past.
  for (let more = true; more; ) {
    const unknown = await setEachAside(tx, await inDoubt(tx), asUnknown);
    const withdrawn = unknown || (await setEachAside(tx, await changedSince(tx), asWithdrawn));
    const held = withdrawn ? 0 : await setEachAside(tx, await overdue(tx), asHeld);
    counts.unknown += unknown;
    counts.held += held;
    more = withdrawn + held > 0;
  }
  await tx.sql`update replaced_decisions set latest = false where latest`;
  return counts;
}

type Ids = { id: number }[];

/** `setAside` says false if the version has moved on while this waited for its lock. */
async function setEachAside(
  services: Services,
  versions: Ids,
  setAside: (tx: Services, version: Version) => Promise<boolean>,
): Promise<number> {
  let count = 0;
  for (const { id } of versions) if (await withVersion(services, id, setAside)) count++;
  return count;
}

function inDoubt({ sql }: Services): Promise<Ids> {
  return sql<Ids>`
    select v.id from post_versions v join posts p on p.id = v.post_id
    where v.delivery = 'sending' or (p.status in ('approved', 'scheduled') and v.delivery <> 'sent' and not v.dropped
      and exists (select from replaced_sends s where ${wentOutUnasked(sql)}))
    order by v.post_id, v.id`;
}

async function asUnknown(tx: Services, version: Version): Promise<boolean> {
  if (version.delivery === "sent") return false;
  if (await askIfGoneOut(tx, version)) return true;
  if (version.delivery !== "sending") return false;
  await endUnknown(tx, version, "Aimee was restored from a backup that does not say how its sending ended.");
  return true;
}

/** Those whose approval or time the replaced data had ended later. Of a post that is partly out, only what still waits. */
function changedSince({ sql }: Services): Promise<Ids> {
  // Counted, since several accounts can share a platform and a time.
  const lostSlot = sql`cardinality(array_positions(d.slots, ${slotOf(sql)})) < (
    select count(*) from post_versions
    where post_id = p.id and platform = v.platform and scheduled_at = v.scheduled_at and delivery = 'pending')`;
  return sql<Ids>`
    select v.id from post_versions v join posts p on p.id = v.post_id
    join revisions r on r.post_id = p.id and r.revision = p.revision
    where p.status in ('approved', 'scheduled')
      and (v.delivery = 'pending' and v.due_at is not null or not ${partlyOut(sql)})
      and (
        exists (select from replaced_decisions d where d.subject = ${postSubject(sql)} and d.decided_at > p.updated_at
          and (d.approved is distinct from r.created_at or (v.due_at is not null and ${lostSlot})))
        or p.repeat is not null and exists (select from replaced_decisions d where d.subject = ${seriesSubject(sql)}
          and d.decided_at > (select max(created_at) from reviews where post_id = p.id)
          and d.approved is distinct from r.created_at))
    order by v.post_id, v.id`;
}

/** Over `posts p`. */
function partlyOut(sql: Sql): Fragment {
  return sql`exists (select from post_versions where post_id = p.id and delivery in ('sending', 'sent', 'unknown'))`;
}

/** Back to review and never rejected, since undoing that may be what the restore was for. */
async function asWithdrawn(tx: Services, version: Version): Promise<boolean> {
  const { post_id, client, status, title, approver } = version;
  if (status !== "approved" && status !== "scheduled") return false;
  if ((await tx.sql`select from posts p where id = ${post_id} and ${partlyOut(tx.sql)}`).count > 0) {
    await keepSeries(tx, version);
    await endFailed(tx, version, CHANGED);
    return true;
  }
  await changePost(tx, { id: post_id, client_id: client.id, status }, { status: "pending_review" });
  const text = `Post ${post_id} for ${literal(client.name)} (${literal(title)}) is back in review. ${CHANGED} It goes out only if it is approved again.`;
  await notify(tx, { kind: "publishing_problem", client_id: client.id, also: approver, text });
  return true;
}

function overdue({ sql, clock }: Services): Promise<Ids> {
  return sql<Ids>`
    select id from post_versions
    where delivery = 'pending' and due_at is not null and least(scheduled_at, due_at) <= ${clock.now()} order by post_id, id`;
}

async function asHeld(tx: Services, version: Version): Promise<boolean> {
  if (version.delivery !== "pending" || !version.due_at) return false;
  await keepSeries(tx, version);
  const problem =
    "Aimee was restored from an earlier backup, so it may have gone out already. Please look first.";
  await endHeld(tx, { ...version, problem });
  return true;
}

interface Unapproved {
  id: number;
  client_id: number;
  title: string;
  platforms: Platform[];
  version_ids: number[];
}

/** A post that waits for its words or its approval cannot be retried yet, so its owner is asked once it gets a time. */
async function flagUnapproved(tx: Services): Promise<number> {
  const { sql } = tx;
  const posts = await sql<Unapproved[]>`
    select p.id, p.client_id, p.title, array_agg(distinct sent.platform) as platforms,
      (select coalesce(json_agg(v.id), '[]') from post_versions v
        where v.post_id = p.id and exists (select from replaced_sends s where ${wentOutUnasked(sql)})) as version_ids
    from posts p join replaced_sends sent on sent.subject = ${postSubject(sql)}
    where p.status in ${sql(POST_STATUSES.filter(isWaiting))} group by p.id order by p.id`;
  for (const { id, client_id, title, platforms, version_ids } of posts) {
    await sql`update post_versions set delivery = 'unknown', problem = ${WENT_OUT} where id = any(${version_ids}::bigint[])`;
    const text = `Post ${id} (${literal(title)}) is not approved here, but is probably on ${listed(platforms.map(platformLabel))} already. ${WENT_OUT}\n\nIf it is there, reject it here. If you approve it, I will ask before I send it again.`;
    await notify(tx, { kind: "publishing_problem", client_id, text });
  }
  return posts.flatMap(({ version_ids }) => version_ids).length;
}

/** Where the data that was in use is gone, a person could unknowingly send any of these a second time. */
async function warnOfUnrecorded(tx: Services, lastRestored: number): Promise<void> {
  const { sql } = tx;
  const clients = await sql<{ client_id: number; name: string; ids: number[] }[]>`
    select p.client_id, c.name, json_agg(p.id order by p.id) as ids from posts p join clients c on c.id = p.client_id
    where p.status not in ('sent', 'rejected')
      and (p.status <> 'scheduled' or exists (
        select from post_versions where post_id = p.id and delivery in ('failed', 'held') and not dropped))
      and p.id <= ${lastRestored}
      and not exists (select from replaced_decisions where subject = ${postSubject(sql)} and latest)
    group by p.client_id, c.name order by p.client_id`;
  for (const { client_id, name, ids } of clients) {
    const posts = ids.slice(0, MOST_LISTED).map((id) => `post ${id}`);
    if (ids.length > MOST_LISTED) posts.push(`${ids.length - MOST_LISTED} more`);
    const text = `Aimee was restored from a backup, and has no record of what went out for ${literal(name)} after it was made. If she was used after that, please look at the networks before you approve, schedule or retry ${listed(posts)}.`;
    await notify(tx, { kind: "publishing_problem", client_id, text });
  }
}
