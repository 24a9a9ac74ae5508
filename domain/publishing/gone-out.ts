import type { Fragment, Sql } from "../../core/db.ts";
import type { Services } from "../context.ts";
import { changePost } from "../posts/posts.ts";
import { continueSeries } from "../schedule/evergreen.ts";
import { endUnknown } from "./endings.ts";
import { versionSubjects } from "./subjects.ts";
import { type Version, withVersion } from "./version.ts";

export const WENT_OUT =
  "Aimee was restored from a backup, and it was sent after that backup was made, perhaps in other words.";

/**
 * The SQL condition that replaced send `s` may be version `v` of post `p`, and that nobody has been asked about it.
 * Only a send that is plainly another version's is not.
 */
export function wentOutUnasked(sql: Sql): Fragment {
  return sql`(s.subject = any(${versionSubjects(sql)}) and s.platform = v.platform and v.id <> all(s.asked)
    and not exists (select from post_versions other
      where other.post_id = p.id and other.id <> v.id and other.for_account = s.account))`;
}

/**
 * Makes a version of an approved post `unknown` if it went out in data that a restore replaced. It does so once, so that
 * a Retry then sends it.
 */
export async function askIfGoneOut(tx: Services, version: Version): Promise<boolean> {
  const { sql, clock } = tx;
  const { id, post_id, client, status } = version;
  const { count } = await sql`
    update replaced_sends s set asked = asked || v.id from post_versions v join posts p on p.id = v.post_id
    where v.id = ${id} and ${wentOutUnasked(sql)}`;
  if (count === 0) return false;
  // Only a scheduled post's notice can be answered.
  if (status === "approved")
    await changePost(tx, { id: post_id, client_id: client.id, status }, { status: "scheduled" });
  await sql`
    update post_versions set in_doubt = true, held_for = null, scheduled_at = coalesce(scheduled_at, ${clock.now()}) where id = ${id}`;
  await keepSeries(tx, version);
  await endUnknown(tx, version, WENT_OUT);
  return true;
}

/** The same for each version of a post, as soon as it is approved and not only when it falls due. */
export async function askIfPostGoneOut(tx: Services, postId: number): Promise<void> {
  const versions = await tx.sql<{ id: number }[]>`
    select v.id from post_versions v join posts p on p.id = v.post_id
    where p.id = ${postId} and exists (select from replaced_sends s where ${wentOutUnasked(tx.sql)}) order by v.id`;
  for (const { id } of versions) await withVersion(tx, id, askIfGoneOut);
}

/** For a version that is set aside. The publisher would have done this, and without it a series would end here. */
export async function keepSeries(tx: Services, version: Version): Promise<void> {
  if (version.approved) await continueSeries(tx, version.post_id, [version.id]);
}
