import { Conflict, Forbidden, Invalid } from "../../core/errors.ts";
import { lackOf } from "../access/actor.ts";
import type { Context } from "../context.ts";
import { localeOf } from "../schedule/client-calendar.ts";
import { onItsDay, wantedFor } from "../schedule/scheduling.ts";
import { calendarOf, reserveSlots } from "../schedule/send-times.ts";
import { type GivenSpan, readAbout } from "../schedule/span.ts";
import { aboutColumns, changePost, wantedColumns } from "./posts.ts";
import { deciding } from "./review.ts";
import { isWaiting, STATUS_WORDS } from "./status.ts";
import type { Post } from "./view.ts";

/** What is left out stays. Null leaves the time to the planner, or clears the span. */
export interface Retiming {
  post_id: number;
  scheduled_at?: string | null;
  about?: GivenSpan | null;
}

/** Changes when a waiting post is to go out, or which days any unsent post is about. It approves nothing. */
export function retime(ctx: Context, { post_id, scheduled_at, about }: Retiming): Promise<Post> {
  return deciding(ctx, post_id, undefined, async (tx, post) => {
    const { sql } = tx;
    if (scheduled_at === undefined && about === undefined)
      throw new Invalid("Give scheduled_at, about or both.");
    refuseIfSettled(tx, post, scheduled_at !== undefined);
    const locale = localeOf(await calendarOf(tx, post.client_id), tx.clock.now());
    const changes = {
      ...(about !== undefined && aboutColumns(about && readAbout(about, locale))),
      ...(scheduled_at !== undefined &&
        wantedColumns(
          scheduled_at === null ? null : await wantedFor(tx, post.client_id, onItsDay(post, scheduled_at)),
        )),
    };
    await sql`update posts set ${sql(changes)}, planned = null where id = ${post.id}`;
    if (about !== undefined)
      await sql`update post_versions set after_span = false where post_id = ${post.id}`;
    if (isWaiting(post.status))
      await reserveSlots(tx, post, [
        ...post.requested_platforms,
        ...post.platforms.map(({ platform }) => platform),
      ]);
    await changePost(tx, post, {});
  });
}

function refuseIfSettled(ctx: Context, { id, status }: Post, moving: boolean): void {
  if (isWaiting(status)) return;
  if (status === "sent" || status === "rejected")
    throw new Conflict(`Post ${id} is ${STATUS_WORDS[status]}.`);
  if (moving) throw new Conflict(`Post ${id} is approved already. Move it with schedule_post.`, "approved");
  // Its span is what may hold it back.
  const lack = lackOf(ctx, "publishing");
  if (lack) throw new Forbidden(`Changing the span of an approved post needs ${lack}.`);
}
