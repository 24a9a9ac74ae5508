import { afterCommit } from "../../core/db.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context, Services } from "../context.ts";
import { changePost } from "../posts/posts.ts";
import type { Post } from "../posts/view.ts";
import type { Despite } from "./remarks.ts";
import { momentOf, reserveSlots } from "./send-times.ts";

export const PUBLISH_QUEUE = "publishing";

/** The delayed job only wakes the publisher. If the time has moved since, it finds nothing due. */
export function wakeAt(services: Services, version_id: number, at: Date): Promise<void> {
  const delay = Math.max(0, at.getTime() - services.clock.now().getTime());
  return afterCommit(services, () =>
    services.jobs.wake(PUBLISH_QUEUE, { version_id }, { delay: delay && delay + 5 }),
  );
}

/** Gives a version of a locked, approved post its time, and a clean slate. */
export async function setSlot(
  tx: Context,
  post: Post,
  platform: Platform,
  at: Date,
  { after_span = false, through_pause = false }: Despite = {},
): Promise<void> {
  const { sql } = tx;
  // After a refusal a provider would recognise the old id and answer with that refusal again. After no answer,
  // being recognised is just what is wanted.
  const versions = await sql<{ id: number }[]>`
    update post_versions set scheduled_at = ${at}, due_at = ${at}, after_span = ${after_span}, through_pause = ${through_pause}, delivery = 'pending',
      delivery_id = case when delivery = 'failed' and not in_doubt then gen_random_uuid() else delivery_id end,
      notes = case when delivery = 'failed' and not in_doubt then '{}' else notes end,
      phase = null, in_doubt = false, tries = 0, attempt_id = null, refused_by = '{}', remote_id = null, problem = null, dropped = false, held_for = null
    where post_id = ${post.id} and platform = ${platform} returning id`;
  for (const { id } of versions) await wakeAt(tx, id, at);
  await changePost(tx, post, post.status === "approved" ? { status: "scheduled" } : {});
}

/** Schedules versions of a locked, approved post for the times that it shows. Gives those for which there is none. */
export async function takePlannedSlots(
  tx: Context,
  post: Post,
  platforms: Platform[],
  despite?: Despite,
): Promise<Platform[]> {
  const times = await reserveSlots(tx, post, platforms);
  const now = tx.clock.now();
  for (const platform of platforms) {
    const time = times[platform];
    if (time) await setSlot(tx, post, platform, momentOf(time, now), despite);
  }
  return platforms.filter((platform) => !times[platform]);
}
