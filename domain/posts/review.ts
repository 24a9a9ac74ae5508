import { transact } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { preferencesInFeedback } from "../learning/preferences.ts";
import { noteEvidence } from "../learning/proposals.ts";
import { reportComment } from "../publishing/comment.ts";
import { askIfPostGoneOut } from "../publishing/gone-out.ts";
import { continueSeries } from "../schedule/evergreen.ts";
import type { Despite } from "../schedule/remarks.ts";
import { lockSlots } from "../schedule/send-times.ts";
import { takePlannedSlots } from "../schedule/slots.ts";
import { emit } from "../webhooks/emit.ts";
import { changePost, closeIfDone, getPost, lockPost, wantedColumns } from "./posts.ts";
import { type History, refuseIfChanged, refuseIfOut, refuseIfRedirected } from "./revisions.ts";
import { checkMove, STATUS_WORDS } from "./status.ts";
import { tellOfTakingOff } from "./taken-off.ts";
import { versionNamed } from "./versions.ts";
import type { Post } from "./view.ts";

export interface Review {
  action: History["reviews"][number]["action"];
  feedback?: string;
  platform?: Platform;
  by?: "person" | "policy";
  /** The name given by someone with a review link. */
  guest?: string;
}

export async function recordReview(tx: Context, post: Post, review: Review): Promise<void> {
  const { action, feedback = null, platform = null, by = "person", guest = null } = review;
  if (action !== "approve" && action !== "reject") await tellOfTakingOff(tx, post);
  await tx.sql`
    insert into reviews (post_id, revision, action, feedback, platform, user_id, guest, channel, created_at)
    values (${post.id}, ${post.revision}, ${action}, ${feedback}, ${platform},
      ${by === "person" ? tx.actor.user_id : null}, ${guest}, ${tx.channel}, ${tx.clock.now()})`;
  if (feedback)
    await noteEvidence(
      tx,
      post,
      preferencesInFeedback(feedback).map((sign) => ({ ...sign, quote: `“${feedback}”` })),
    );
}

/** Runs `decide` on the locked post, provided that it is still the revision that the person saw. */
export function deciding(
  ctx: Context,
  postId: number,
  revision: number | undefined,
  decide: (tx: Context, post: Post) => Promise<void>,
): Promise<Post> {
  return transact(ctx, async (tx) => {
    const post = await lockPost(tx, postId);
    refuseIfChanged(post, revision);
    await decide(tx, post);
    return getPost(tx, postId);
  });
}

export interface Approval extends Omit<Review, "action">, Despite {
  /** In place of the planned times. */
  wanted?: Date | "now";
  /** The `times_tag` that the person was shown. */
  times_tag?: string;
  destination_tag?: string;
}

export function approve(
  ctx: Context,
  postId: number,
  revision: number,
  { wanted, times_tag, destination_tag, after_span, through_pause, ...how }: Approval = {},
): Promise<Post> {
  return deciding(ctx, postId, revision, async (tx, post) => {
    if (post.status === "scheduled")
      throw new Conflict(`Post ${post.id} is already approved.`, "illegal_move");
    checkMove(post, "approved");
    for (const { label, issues } of post.platforms) {
      const fault = issues.find((issue) => issue.blocking);
      if (!fault) continue;
      throw new Conflict(
        `Post ${post.id} cannot be approved until its ${label} draft is mended. ${fault.message}`,
        fault.code,
      );
    }
    if (times_tag && !wanted) await refuseIfRetimed(tx, post, times_tag);
    // An approval that names its own time still stands by the destinations in the tag.
    refuseIfRedirected(post, destination_tag ?? times_tag?.split(".")[1]);
    await recordReview(tx, post, { ...how, action: "approve" });
    await changePost(tx, post, { status: "approved" });
    if (wanted) await tx.sql`update posts set ${tx.sql(wantedColumns(wanted))} where id = ${post.id}`;
    // A time that has passed may have been the point of the post, so only someone who saw the new one gets that.
    const missed = !wanted && !times_tag && post.remarks.some(({ code }) => code === "time_passed");
    const ready = post.platforms.filter(({ obstacle }) => !obstacle && !missed);
    await takePlannedSlots(tx, { ...post, status: "approved" }, ready, { after_span, through_pause });
    await askIfPostGoneOut(tx, post.id);
    await emit(tx, "post.approved", post.client_id, {
      post_id: post.id,
      revision,
      title: post.title,
      by: how.by ?? "person",
    });
  });
}

async function refuseIfRetimed(tx: Context, post: Post, shown: string): Promise<void> {
  await lockSlots(tx, post.client_id);
  if ((await getPost(tx, post.id)).times_tag === shown) return;
  throw new Conflict(
    `The time or account of post ${post.id} has changed since you saw it, so I have not approved it. Please look at it again.`,
    "stale_time",
  );
}

export function reject(ctx: Context, postId: number, revision?: number, feedback?: string): Promise<Post> {
  return deciding(ctx, postId, revision, async (tx, post) => {
    checkMove(post, "rejected");
    refuseIfOut(post);
    await recordReview(tx, post, { action: "reject", feedback });
    await changePost(tx, post, { status: "rejected", writing_run_id: null });
    await tx.sql`update notes set used_in = null where used_in = ${post.id}`;
  });
}

export function withdrawApproval(ctx: Context, postId: number, revision?: number): Promise<Post> {
  return deciding(ctx, postId, revision, async (tx, post) => {
    checkMove(post, "pending_review");
    refuseIfOut(post);
    if (post.revision === 0)
      throw new Conflict(`Post ${post.id} has no draft to review yet.`, "illegal_move");
    if (post.status === "pending_review") return;
    await recordReview(tx, post, { action: "withdraw" });
    await changePost(tx, post, { status: "pending_review", writing_run_id: null });
  });
}

export interface Posted {
  revision?: number;
  platform?: Platform;
  account_id?: number;
  url?: string;
}

/** The person has posted it themselves. The post is `sent` once every version is. */
export function markPosted(ctx: Context, postId: number, { revision, url, ...where }: Posted): Promise<Post> {
  return deciding(ctx, postId, revision, async (tx, post) => {
    if (post.status !== "approved" && post.status !== "scheduled") {
      const message = `Post ${post.id} is ${STATUS_WORDS[post.status]}. Only an approved post can be marked as posted.`;
      throw new Conflict(message, "illegal_move");
    }
    const named = versionNamed(post, where, ({ delivery }) => delivery !== "sent");
    const marked = (named ? [named] : post.platforms).filter(({ delivery }) => delivery !== "sent");
    const ids = marked.map(({ version_id }) => version_id);
    const busy = marked.find(({ delivery }) => delivery === "sending");
    if (busy)
      throw new Conflict(
        `Post ${post.id} is being sent to ${busy.destination} at this moment.`,
        "already_sent",
      );
    const now = tx.clock.now();
    await tx.sql`
      update post_versions set delivery = 'sent', sent_at = ${now}, scheduled_at = least(scheduled_at, ${now}), url = ${url ?? null},
        due_at = null, phase = null, problem = null, dropped = false,
        account_id = case when in_doubt then account_id end
      where id = any(${ids}::bigint[])`;
    await continueSeries(tx, post.id, ids);
    await closeIfDone(tx, post);
    // Nobody posted these by hand, and a comment follows only a send that is known to have arrived.
    for (const { platform, delivery, fields } of marked)
      if (delivery === "unknown" && fields.first_comment?.trim())
        await reportComment(
          tx,
          { post_id: post.id, platform, client_id: post.client_id, also: tx.actor.user_id },
          { kind: "no-answer", reason: "The post's send got no answer, so that is yours to add." },
        );
  });
}
