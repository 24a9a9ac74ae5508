import { Conflict, Invalid } from "../../core/errors.ts";
import { listed } from "../../core/text.ts";
import { mayPublish } from "../access/actor.ts";
import { type Platform, platformLabel } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { changePost, senderOf } from "./posts.ts";
import { deciding } from "./review.ts";
import { addRevision } from "./revisions.ts";
import { accountsNamed, draftsOf, requireDraft } from "./versions.ts";
import type { Post } from "./view.ts";

export interface AccountChoice {
  post_id: number;
  account_ids: number[];
  revision?: number;
}

/** On each platform of these accounts, the post goes to them and no others. An approval named the accounts before. */
export function chooseAccounts(
  ctx: Context,
  { post_id, account_ids, revision }: AccountChoice,
): Promise<Post> {
  return deciding(ctx, post_id, revision, async (tx, post) => {
    const accounts = await accountsNamed(tx, post.client_id, account_ids);
    const platforms = accounts.map(({ platform }) => platform);
    const has = post.revision > 0 ? post.platforms.map(({ platform }) => platform) : post.requested_platforms;
    const lacking = [...new Set(platforms.filter((platform) => !has.includes(platform)))];
    if (lacking.length > 0 && has.length > 0)
      throw new Invalid(
        `Post ${post.id} has no ${listed(lacking.map(platformLabel))} draft. Have that written first.`,
      );
    if (post.writing && post.revision > 0)
      throw new Conflict(
        `I am still writing post ${post.id}. Please choose its accounts in a moment.`,
        "writing",
      );
    const ids = accounts.map(({ id }) => id);
    await tx.sql`
      update posts set account_ids = ${ids}::bigint[]
        || array(select id from accounts where id = any(account_ids) and platform <> all(${platforms}::text[]))
      where id = ${post.id}`;
    const present = post.platforms.filter(({ platform }) => platforms.includes(platform));
    const unchanged =
      present.length === ids.length && present.every(({ account_id }) => ids.includes(account_id ?? 0));
    if (post.revision === 0 || unchanged) return changePost(tx, post, {});
    await addRevision(tx, post, { author: "person", drafts: [] });
  });
}

/** The other platforms keep their drafts, and the dropped one's stays in the post's history. */
export function removePlatform(
  ctx: Context,
  { post_id, platform, revision }: { post_id: number; platform: Platform; revision?: number },
): Promise<Post> {
  return deciding(ctx, post_id, revision, async (tx, post) => {
    if (post.writing)
      throw new Conflict(`I am still writing post ${post.id}. Please ask again in a moment.`, "writing");
    requireDraft(post, platform);
    if (draftsOf(post).length === 1)
      throw new Conflict(
        `${platformLabel(platform)} is the only platform of post ${post.id}. Reject the post instead.`,
      );
    await tx.sql`
      update posts set platforms = array_remove(platforms, ${platform}), planned = planned #- array['times', ${platform}],
        account_ids = array(select id from accounts where id = any(account_ids) and platform <> ${platform})
      where id = ${post.id}`;
    await addRevision(tx, post, { author: "person", drafts: [], without: platform });
  });
}

/** A new name or website reaches the posts that wait, if it is the word of someone who may publish. Approved ones keep theirs. */
export async function renewSenders(ctx: Context, clientId: number): Promise<void> {
  const { sql } = ctx;
  if (mayPublish(ctx))
    await sql`update posts set sender = ${senderOf(sql, clientId)} where client_id = ${clientId} and status = 'pending_review'`;
}
