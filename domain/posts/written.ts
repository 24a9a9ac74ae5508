import { DateTime } from "luxon";
import { transact } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import { mayPublish } from "../access/actor.ts";
import { audit } from "../access/audit.ts";
import { getClient } from "../clients/clients.ts";
import { correctedByEdit } from "../content/corrections.ts";
import { draftText } from "../content/draft.ts";
import type { Context, Services } from "../context.ts";
import type { PostMedia } from "../media/view.ts";
import type { SendTimes } from "../schedule/send-times.ts";
import { correctPost } from "./corrections.ts";
import type { Order } from "./order.ts";
import { changePost, getPost, lockPost } from "./posts.ts";
import { approve } from "./review.ts";
import { addRevision } from "./revisions.ts";
import { STATUS_WORDS } from "./status.ts";
import type { CheckedDraft, Post } from "./view.ts";

/** What came of an order. */
export interface Written {
  order: Order;
  /** The revision that the creator started from. */
  base_revision: number;
  drafts: CheckedDraft[];
  /** Why some or all platforms have no new draft. */
  problem: string | null;
  used_notes: number[];
  media: PostMedia[];
  /** The send times that the creator was told. */
  written_for?: SendTimes;
  /** Every draft passed the critic, and nothing but a person's own words asked for it. */
  trusted: boolean;
}

export function saveWritten(ctx: Context, runId: number, written: Written): Promise<Post> {
  const { order, base_revision, drafts, problem, used_notes, trusted } = written;
  return transact(ctx, async (tx) => {
    const post = await lockPost(tx, order.post_id);
    const open = ["new", "revision_requested", "pending_review"].includes(post.status);
    if (!open || post.revision !== base_revision) {
      const what = open ? "edited" : STATUS_WORDS[post.status];
      throw new Conflict(`Post ${post.id} was ${what} while I was writing, so I have left it as it is.`);
    }
    if (drafts.length === 0) {
      await changePost(tx, post, { status: statusAfterFailure(post), problem, writing_run_id: null });
      return getPost(tx, post.id);
    }
    await addRevision(tx, await withCorrections(tx, post, order, drafts), {
      author: "aimee",
      drafts,
      feedback: order.feedback,
      problem,
      run_id: runId,
      written_for: written.written_for,
      sample: order.sample,
      // An edit keeps the media exactly as it was reviewed.
      media: post.revision === 0 ? written.media : undefined,
    });
    if (order.media_ids) {
      await tx.sql`
        update posts set document_ids = array(select id from media where id in ${tx.sql(order.media_ids)} and kind = 'document')
        where id = ${post.id}`;
    }
    if (used_notes.length > 0) {
      await tx.sql`
        update notes set used_in = ${post.id}
        where id in ${tx.sql(used_notes)} and client_id = ${post.client_id} and used_in is null`;
    }
    // Someone who asked for a change wants to see it, so the policy covers first drafts only.
    const byPolicy =
      trusted && post.revision === 0 && mayPublish(tx) && (await getClient(tx, post.client_id)).auto_publish;
    const saved = await getPost(tx, post.id);
    if (!byPolicy || !isTimedForPolicy(saved, order, tx.clock.now())) return saved;
    await audit(tx, {
      channel: "policy",
      action: "approve_post",
      run_id: runId,
      details: { post_id: post.id, revision: 1 },
    });
    return approve(tx, post.id, 1, { by: "policy" });
  });
}

/** "Make it 6.30 and 45 quid" is plain only once it is carried out, so the brief follows the draft. */
async function withCorrections(
  tx: Context,
  post: Post,
  order: Order,
  [draft]: CheckedDraft[],
): Promise<Post> {
  const before = post.platforms.find(({ platform }) => platform === draft?.platform);
  const gaveDetail = order.kind === "edit" && /\d/.test(order.feedback ?? "");
  const redated = post.remarks.some(({ code }) => code === "wrong_day");
  if (!draft || !before || !gaveDetail || redated || draft.issues.length > 0) return post;
  return correctPost(tx, post, { correct: (text) => correctedByEdit(text, before.text, draftText(draft)) });
}

/** A policy sends nothing before tomorrow unless a person named the time, and nothing that needs a second look. */
function isTimedForPolicy({ platforms, remarks, timezone }: Post, order: Order, now: Date): boolean {
  const tonight = DateTime.fromJSDate(now, { zone: timezone }).endOf("day").toJSDate();
  return (
    remarks.every(({ code }) => code === "paused") &&
    platforms.every(({ planned_at }) => planned_at && (order.time_named || new Date(planned_at) > tonight))
  );
}

// A post with no draft at all is closed, or failures would use up max_unsent_posts.
function statusAfterFailure(post: Post): "rejected" | "pending_review" {
  return post.revision === 0 ? "rejected" : "pending_review";
}

/** Frees the posts that a failed run was writing. */
export async function releasePosts({ sql, clock }: Services, runId: number, problem: string): Promise<void> {
  await sql`
    update posts set writing_run_id = null, problem = ${problem}, updated_at = ${clock.now()},
      status = case when revision = 0 then 'rejected' else 'pending_review' end
    where writing_run_id = ${runId} and status in ('new', 'revision_requested')`;
}
