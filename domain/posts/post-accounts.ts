import { Conflict, Invalid } from "../../core/errors.ts";
import { listed } from "../../core/text.ts";
import { mayPublish } from "../access/actor.ts";
import { platformLabel } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { changePost, senderOf } from "./posts.ts";
import { deciding } from "./review.ts";
import { addRevision } from "./revisions.ts";
import { accountsNamed } from "./versions.ts";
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

/** A new name or website reaches the posts that wait, if it is the word of someone who may publish. Approved ones keep theirs. */
export async function renewSenders(ctx: Context, clientId: number): Promise<void> {
  const { sql } = ctx;
  if (mayPublish(ctx))
    await sql`update posts set sender = ${senderOf(sql, clientId)} where client_id = ${clientId} and status = 'pending_review'`;
}
