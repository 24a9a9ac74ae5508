import { one, transact } from "../../core/db.ts";
import { Conflict, LimitReached } from "../../core/errors.ts";
import { clip, counted, oneLine } from "../../core/text.ts";
import { type Client, getClient, updateClient } from "../clients/clients.ts";
import { corrected } from "../content/corrections.ts";
import { draftText } from "../content/draft.ts";
import type { Platform } from "../content/platforms.ts";
import { wantedIn } from "../content/wanted.ts";
import type { Context } from "../context.ts";
import { receive } from "../conversations/inbox.ts";
import { claimMedia } from "../media/library.ts";
import { reserveSlots } from "../schedule/send-times.ts";
import type { GivenSpan } from "../schedule/span.ts";
import { requireBudget } from "../usage/limits.ts";
import { type Request, readBrief } from "./brief.ts";
import { correctPost } from "./corrections.ts";
import type { Order } from "./order.ts";
import { changePost, insertPost } from "./posts.ts";
import { deciding, recordReview } from "./review.ts";
import { refuseIfOut } from "./revisions.ts";
import { checkMove, UNSENT } from "./status.ts";
import { accountsNamed, draftsOf, requireDraft } from "./versions.ts";
import type { Post } from "./view.ts";

export interface Brief extends Request {
  client_id: number;
  platforms: Platform[];
  account_ids?: number[];
  title?: string;
  campaign_id?: number;
  /** Where the card goes when this is asked from outside a conversation. */
  conversation_id?: string;
}

export function titleOf(brief: string): string {
  const line = clip(oneLine(wantedIn(brief).rest || brief), 80);
  return line.charAt(0).toUpperCase() + line.slice(1);
}

export function orderPost(ctx: Context, request: Brief): Promise<{ post_id: number; run_id: number }> {
  const { client_id, account_ids, campaign_id, media_ids, linked_pages, sample, unasked } = request;
  return transact(ctx, async (tx) => {
    const client = await getClient(tx, client_id);
    await requireRoom(tx, client);
    const accounts = await accountsNamed(tx, client_id, account_ids);
    const platforms = [...new Set([...request.platforms, ...accounts.map(({ platform }) => platform)])];
    const { brief, wanted, named, about } = await readBrief(tx, client, request);
    if (media_ids) await claimMedia(tx, client_id, media_ids);
    if (client.platforms.length === 0 && !sample && !unasked)
      await updateClient(tx, client_id, { platforms });
    const title = request.title ?? titleOf(brief);
    const fields = { title, brief, platforms, account_ids, campaign_id, wanted, about, linked_pages };
    const post_id = await insertPost(tx, client, fields);
    // A sample must not stand in the way of the first real post.
    if (!sample) await reserveSlots(tx, { id: post_id, client_id }, platforms);
    const order: Order = {
      kind: "write",
      post_id,
      client_id,
      brief,
      platforms,
      feedback: null,
      ...(media_ids?.length && { media_ids }),
      ...(account_ids?.length && { account_ids }),
      ...(named && { time_named: true }),
      sample,
      unasked,
    };
    const run_id = await place(tx, order, client.name, request.conversation_id);
    await changePost(tx, { id: post_id, client_id, status: "new" }, { writing_run_id: run_id });
    return { post_id, run_id };
  });
}

export interface Change {
  post_id: number;
  revision?: number;
  feedback?: string;
  platform?: Platform;
  /** If the change moves its event. */
  about?: GivenSpan;
}

/** Without feedback there is nothing to write yet: the post waits for that, or for an edit by hand. */
export function orderEdit(
  ctx: Context,
  { post_id, revision, feedback, platform, about }: Change,
): Promise<Post> {
  return deciding(ctx, post_id, revision, async (tx, post) => {
    checkMove(post, "revision_requested");
    refuseIfOut(post);
    requireDraft(post, platform);
    await recordReview(tx, post, { action: "request_edit", feedback, platform });
    const platforms = platform ? [platform] : draftsOf(post).map((draft) => draft.platform);
    const writing_run_id = feedback
      ? await orderAgain(tx, post, "edit", platforms, { feedback, about })
      : undefined;
    await changePost(tx, post, { status: "revision_requested", writing_run_id });
  });
}

/** Writes the post afresh from its brief. Naming a platform that it lacks adds that one. */
export function orderRewrite(ctx: Context, { post_id, revision, feedback, platform }: Change): Promise<Post> {
  return deciding(ctx, post_id, revision, async (tx, post) => {
    const status = post.status === "new" ? undefined : "revision_requested";
    if (status) checkMove(post, status);
    refuseIfOut(post);
    const all = new Set([...post.requested_platforms, ...post.platforms.map((draft) => draft.platform)]);
    const platforms = platform ? [platform] : [...all];
    if (platforms.length === 0) throw new Conflict(`Post ${post.id} names no platform to write for.`);
    await recordReview(tx, post, { action: "regenerate", feedback, platform });
    const writing_run_id = await orderAgain(tx, post, "write", platforms, { feedback });
    await changePost(tx, post, { status, writing_run_id });
  });
}

async function orderAgain(
  tx: Context,
  post: Post,
  kind: Order["kind"],
  asked: Platform[],
  { feedback, about }: Pick<Change, "feedback" | "about">,
): Promise<number> {
  const correct = (text: string): string => (feedback ? corrected(text, feedback) : text);
  const { brief, title } = await correctPost(tx, post, { correct, feedback, about });
  // A fact that was wrong is wrong on every platform.
  const stale = post.platforms.filter(
    (draft) => brief !== post.brief && correct(draftText(draft)) !== draftText(draft),
  );
  const platforms = [...new Set([...asked, ...stale.map(({ platform }) => platform)])];
  await reserveSlots(tx, post, platforms);
  const { id: post_id, client_id } = post;
  const order = { kind, post_id, client_id, brief: brief ?? title, platforms, feedback: feedback ?? null };
  return place(tx, order, post.client_name);
}

/** Hands the order to the running turn, or queues a run for it. Returns the run that will write it. */
async function place(tx: Context, order: Order, clientName: string, conversation?: string): Promise<number> {
  await requireBudget(tx, order.client_id);
  if (tx.turn) {
    tx.turn.orders.push(order);
    return tx.turn.run_id;
  }
  const [origin] = await tx.sql<{ name: string }[]>`
    select c.name from posts p join conversations c on c.id = p.conversation_id
    where p.id = ${order.post_id} and c.user_id = ${tx.actor.user_id}`;
  const name = conversation ?? origin?.name ?? `client-${order.client_id}`;
  const { run_id } = await receive(tx, { name, title: `Drafts for ${clientName}` }, { kind: "order", order });
  return run_id;
}

async function requireRoom(tx: Context, client: Client): Promise<void> {
  // Locked, so that two requests at once cannot both take the last place.
  await tx.sql`select from clients where id = ${client.id} for no key update`;
  const { count } = await one(tx.sql<{ count: number }[]>`
    select count(*) from posts where client_id = ${client.id} and status in ${tx.sql([...UNSENT])}`);
  if (count < client.max_unsent_posts) return;
  throw new LimitReached(
    `${client.name} already has ${counted(count, "unsent post")}, and the limit is ${client.max_unsent_posts}. ` +
      "Reject one, or approve it and mark it as posted, or raise max_unsent_posts on the client's profile.",
    "too_many_unsent_posts",
  );
}
