import { DAY, fromNow } from "../../core/clock.ts";
import { publicUrl } from "../../core/config.ts";
import { transact } from "../../core/db.ts";
import { AppError, Conflict } from "../../core/errors.ts";
import { sha256 } from "../../core/secrets.ts";
import { hasRole } from "../access/actor.ts";
import { audit } from "../access/audit.ts";
import { actorFor } from "../access/rights-now.ts";
import { issue } from "../access/tokens.ts";
import type { Context, Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { adoptServerAccounts } from "../publishing/connecting.ts";
import { describePlan } from "../schedule/wording.ts";
import { addComment } from "./comments.ts";
import { changePost, getPost, lockPost } from "./posts.ts";
import { approve, deciding, recordReview } from "./review.ts";
import { STATUS_WORDS } from "./status.ts";
import type { Post } from "./view.ts";

export const REVIEW_PATH = "/review-link";
const LIFE = 7 * DAY;

/** Making a new link for a post ends the one before. */
export function createReviewLink(
  ctx: Context,
  post_id: number,
): Promise<{ url: string; expires_at: string }> {
  return transact(ctx, async (tx) => {
    await lockPost(tx, post_id);
    await tx.sql`delete from tokens where kind = 'review' and post_id = ${post_id}`;
    const { token } = await issue(tx, "review", tx.actor.user_id, LIFE, { post_id });
    return {
      url: `${publicUrl(tx.config)}${REVIEW_PATH}/${token}`,
      expires_at: fromNow(tx.clock, LIFE).toISOString(),
    };
  });
}

/** A link lends its maker's rights, as they are now, over one post. */
export async function openReviewLink(
  services: Services,
  token: string,
): Promise<{ ctx: Context; post: Post }> {
  const [link] = await services.sql<{ user_id: number; post_id: number }[]>`
    select user_id, post_id from tokens
    where kind = 'review' and hash = ${sha256(token)} and revoked_at is null and expires_at > ${services.clock.now()}`;
  const actor = link && (await actorFor(services, link.user_id, null));
  if (!link || !actor || !hasRole(actor, "approver"))
    throw new AppError("not_found", 404, "This link has expired or been replaced. Please ask for a new one.");
  const ctx = { ...services, actor, channel: "review_link" };
  return { ctx, post: await getPost(ctx, link.post_id) };
}

export interface GuestAnswer {
  guest: string;
  revision: number;
  times_tag?: string;
  /** What should change. With none, the post is approved. */
  changes?: string;
}

export async function answerReviewLink(
  services: Services,
  token: string,
  { guest, revision, times_tag, changes }: GuestAnswer,
): Promise<void> {
  const { ctx, post } = await openReviewLink(services, token);
  if (!changes) await adoptServerAccounts(ctx, post.id);
  await deciding(ctx, post.id, revision, async (tx, current) => {
    if (current.status !== "pending_review")
      throw new Conflict(`This post is ${STATUS_WORDS[current.status]} now, so nothing was changed.`);
    const said = changes
      ? await askForChanges(tx, current, guest, changes)
      : `approved it. ${describePlan(await approve(tx, post.id, revision, { guest, times_tag }))}`;
    const details = { post_id: post.id, revision, action: changes ? "request_edit" : "approve" };
    await audit(tx, { user_id: tx.actor.user_id, channel: tx.channel, action: "approve_post", details });
    const text = `${literal(guest)} opened the review link of post ${post.id} and ${literal(said)}`;
    await notify(tx, { kind: "review", client_id: post.client_id, also: tx.actor.user_id, text });
  });
}

/** A guest's words are a comment for the team, and never an order to the model. */
async function askForChanges(tx: Context, post: Post, guest: string, changes: string): Promise<string> {
  await recordReview(tx, post, { action: "request_edit", guest });
  await changePost(tx, post, { status: "revision_requested" });
  await addComment(tx, post.id, changes, guest);
  return `asked for a change: “${changes}”`;
}
