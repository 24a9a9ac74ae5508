import { transact } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { closeIfDone, getPost, lockPost } from "../posts/posts.ts";
import { deciding, markPosted } from "../posts/review.ts";
import { refuseIfRedirected } from "../posts/revisions.ts";
import { versionNamed } from "../posts/versions.ts";
import type { Post, PostVersion } from "../posts/view.ts";
import { continueSeries } from "../schedule/evergreen.ts";
import type { Despite } from "../schedule/remarks.ts";
import { setSlot } from "../schedule/slots.ts";
import { type Account, getAccount, viewAccount } from "./accounts.ts";
import { requireOpen } from "./gate.ts";

export interface Resolution extends Despite {
  post_id: number;
  platform: Platform;
  account_id?: number;
  action: "retry" | "live" | "drop";
  url?: string;
  revision?: number;
  /** The `attempt` that the person was shown. */
  attempt?: string | null;
  destination_tag?: string;
}

const isStuck = ({ delivery, dropped }: PostVersion): boolean =>
  !dropped && ["failed", "unknown", "held"].includes(delivery);

const STATES = { failed: "failed", unknown: "may have gone out", held: "is held" };

/** The version that an answer is about. It throws if that answer is no longer wanted, or is to an earlier question. */
export function stuckVersion(post: Post, resolution: Resolution): PostVersion {
  const { attempt } = resolution;
  const version = versionNamed(post, resolution, isStuck);
  if (!version || post.status !== "scheduled" || !isStuck(version)) {
    throw new Conflict(
      `That has been dealt with: post ${post.id} is now ${version?.dropped ? "dropped" : version?.delivery} on ${version?.destination}.`,
      "resolved",
    );
  }
  if (attempt === undefined || attempt === version.attempt) return version;
  throw new Conflict(
    `That was about an earlier try, so I have done nothing. Since then post ${post.id} ${STATES[version.delivery as keyof typeof STATES]} on ${version.destination}. Please answer the latest notice, or open the history page.`,
    "stale_attempt",
  );
}

/** A person's answer about a delivery that failed, is unknown or is held. Only this sends an unknown one again. */
export function resolveDelivery(ctx: Context, resolution: Resolution): Promise<Post> {
  const { post_id, platform, action, url, revision, destination_tag, after_span, through_pause } = resolution;
  return deciding(ctx, post_id, revision, async (tx, post) => {
    const version = stuckVersion(post, resolution);
    if (action === "live")
      return void (await markPosted(tx, post.id, {
        platform,
        account_id: version.account_id ?? undefined,
        url,
      }));
    if (action === "drop") {
      await tx.sql`update post_versions set dropped = true where id = ${version.version_id}`;
      await continueSeries(tx, post.id, [version.version_id]);
      return closeIfDone(tx, post);
    }
    if (version.obstacle) throw new Conflict(version.obstacle, "not_ready");
    refuseIfRedirected(post, destination_tag);
    await requireOpen(tx, { kind: "post", client_id: post.client_id, through_pause });
    const [warned] = await tx.sql<
      Despite[]
    >`select after_span from post_versions where id = ${version.version_id}`;
    await setSlot(tx, post, version, tx.clock.now(), {
      after_span: after_span || warned?.after_span,
      through_pause,
    });
  });
}

/** Gives back their times to the posts that were held for this account, or to those named. Those whose time has passed go now. */
export function releaseHeld(ctx: Context, accountId: number, postIds?: number[]): Promise<Account> {
  return transact(ctx, async (tx) => {
    const { name, main_id, disconnected_at } = await getAccount(tx, accountId);
    for (const id of postIds ?? []) await getPost(tx, id);
    if (disconnected_at) throw new Conflict(`Connect ${name} again first.`, "reconnect");
    const held = await tx.sql<{ id: number; post_id: number; scheduled_at: string }[]>`
      select id, post_id, scheduled_at from post_versions where held_for is not null and for_account = ${main_id} order by post_id`;
    for (const { id, post_id, scheduled_at } of held) {
      if (postIds && !postIds.includes(post_id)) continue;
      const post = await lockPost(tx, post_id);
      const version = post.platforms.find(({ version_id }) => version_id === id);
      if (post.status !== "scheduled" || version?.delivery !== "held" || version.dropped) continue;
      // Releasing shows no card, so it agrees to no new connection.
      if (!version.account_approved) continue;
      await setSlot(
        tx,
        post,
        version,
        new Date(Math.max(Date.parse(scheduled_at), tx.clock.now().getTime())),
      );
    }
    return viewAccount(tx, accountId);
  });
}
