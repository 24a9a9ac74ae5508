import { transact } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { closeIfDone, lockPost } from "../posts/posts.ts";
import { deciding, markPosted, requireDraft } from "../posts/review.ts";
import type { Post } from "../posts/view.ts";
import type { Despite } from "../schedule/remarks.ts";
import { setSlot } from "../schedule/slots.ts";
import { type Account, getAccount, viewAccount } from "./accounts.ts";
import { requireOpen } from "./gate.ts";

export interface Resolution {
  post_id: number;
  platform: Platform;
  action: "retry" | "live" | "drop";
  url?: string;
  revision?: number;
}

/** A person's answer about a delivery that failed, is unknown or is held. Only this sends an unknown one again. */
export function resolveDelivery(
  ctx: Context,
  { post_id, platform, action, url, revision }: Resolution,
): Promise<Post> {
  return deciding(ctx, post_id, revision, async (tx, post) => {
    requireDraft(post, platform);
    const version = post.platforms.find((each) => each.platform === platform);
    if (
      !version ||
      version.dropped ||
      post.status !== "scheduled" ||
      !["failed", "unknown", "held"].includes(version.delivery)
    ) {
      throw new Conflict(
        `That has been dealt with: post ${post.id} is now ${version?.dropped ? "dropped" : version?.delivery} on ${version?.label}.`,
        "resolved",
      );
    }
    if (action === "live") return void (await markPosted(tx, post.id, { platform, url }));
    if (action === "drop") {
      await tx.sql`update post_versions set dropped = true where post_id = ${post.id} and platform = ${platform}`;
      return closeIfDone(tx, post);
    }
    if (version.obstacle) throw new Conflict(version.obstacle, "not_ready");
    await requireOpen(tx, { kind: "post", client_id: post.client_id });
    const [warned] = await tx.sql<Despite[]>`
      select after_span from post_versions where post_id = ${post.id} and platform = ${platform}`;
    await setSlot(tx, post, platform, tx.clock.now(), warned);
  });
}

/** Gives back their times to the posts that were held for this account, or one that it replaces. Those whose time has passed go now. */
export function releaseHeld(ctx: Context, accountId: number): Promise<Account> {
  return transact(ctx, async (tx) => {
    const { name, client_id, platform, disconnected_at } = await getAccount(tx, accountId);
    if (disconnected_at) throw new Conflict(`Connect ${name} again first.`, "reconnect");
    const held = await tx.sql<{ post_id: number; scheduled_at: string }[]>`
      select post_id, scheduled_at from post_versions
      where held_for in (select id from accounts where client_id = ${client_id} and platform = ${platform}) order by post_id`;
    for (const { post_id, scheduled_at } of held) {
      const post = await lockPost(tx, post_id);
      const stillHeld = post.platforms.some(
        (version) => version.platform === platform && version.delivery === "held" && !version.dropped,
      );
      const at = new Date(Math.max(Date.parse(scheduled_at), tx.clock.now().getTime()));
      if (stillHeld && post.status === "scheduled") await setSlot(tx, post, platform, at);
    }
    return viewAccount(tx, accountId);
  });
}
