import { Forbidden } from "../../core/errors.ts";
import { lackOf } from "../access/actor.ts";
import type { Context } from "../context.ts";
import { changePost } from "../posts/posts.ts";
import type { Post, PostVersion } from "../posts/view.ts";
import type { Despite } from "./remarks.ts";
import { momentOf, reserveSlots } from "./send-times.ts";
import { wakeAt } from "./wake.ts";

/** Gives a version of a locked, approved post its time and a clean slate. Whoever does that agrees to where it goes. */
export async function setSlot(
  tx: Context,
  post: Post,
  version: PostVersion,
  at: Date,
  { after_span = false, through_pause = false }: Despite = {},
): Promise<void> {
  const { sql } = tx;
  const lack = lackOf(tx, "publishing");
  if (lack) throw new Forbidden(`Giving a post its time needs ${lack}.`);
  if (!version.account_approved) await agreeToDestination(tx, version);
  // After a refusal a provider would recognise the old id and answer with that refusal again. After no answer,
  // being recognised is just what is wanted.
  await sql`
    update post_versions set scheduled_at = ${at}, due_at = ${at}, after_span = ${after_span}, through_pause = ${through_pause}, delivery = 'pending',
      delivery_id = case when delivery = 'failed' and not in_doubt then gen_random_uuid() else delivery_id end,
      notes = case when delivery = 'failed' and not in_doubt then '{}' else notes end,
      phase = null, in_doubt = false, tries = 0, attempt_id = null, refused_by = '{}', remote_id = null, problem = null, dropped = false, held_for = null
    where id = ${version.version_id}`;
  await wakeAt(tx, version.version_id, at);
  await changePost(tx, post, post.status === "approved" ? { status: "scheduled" } : {});
}

/** It is the routes that the view was made from that are stored, so a change made since is not agreed to. */
async function agreeToDestination(
  { sql }: Context,
  { version_id, account_id, routes }: PostVersion,
): Promise<void> {
  await sql`update post_versions set for_account = ${account_id}, routes = ${routes}::uuid[] where id = ${version_id}`;
}

/** Schedules versions of a locked, approved post for the times that it shows. Gives those for which there is none. */
export async function takePlannedSlots(
  tx: Context,
  post: Post,
  versions: PostVersion[],
  despite?: Despite,
): Promise<PostVersion[]> {
  const times = await reserveSlots(
    tx,
    post,
    versions.map(({ platform }) => platform),
  );
  const now = tx.clock.now();
  for (const version of versions) {
    const time = times[version.platform];
    if (time) await setSlot(tx, post, version, momentOf(time, now), despite);
  }
  return versions.filter(({ platform }) => !times[platform]);
}
