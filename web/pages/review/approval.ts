import { call, type Post, Refusal } from "../../server.ts";

export function fitsLimits({ platforms }: Post): boolean {
  return !platforms.some(({ issues }) => issues.some(({ blocking }) => blocking));
}

export function isApprovable(post: Post): boolean {
  return post.status === "pending_review" && !post.writing && fitsLimits(post);
}

const STALE = ["stale_revision", "stale_time", "stale_destination"];

/** Approves each post as it is on the screen. One that has changed since stays, and its card then says what changed. */
export async function approveAsShown(posts: Post[]): Promise<void> {
  for (const { id: post_id, revision, times_tag } of posts)
    await call("approve_post", { post_id, revision, times_tag, action: "approve" }).catch((error) => {
      if (!(error instanceof Refusal && STALE.includes(error.code))) throw error;
    });
}
