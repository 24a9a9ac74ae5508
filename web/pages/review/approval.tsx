import type { ReactNode } from "react";
import { call, type Post, Refusal } from "../../server.ts";
import { Note } from "../../ui/feedback.tsx";
import { departures } from "./wording.ts";

export function isApprovable({ status, platforms }: Post): boolean {
  return (
    status === "pending_review" && !platforms.some(({ issues }) => issues.some(({ blocking }) => blocking))
  );
}

/** Approves each post with the words and times that are on the screen. Gives those whose times have changed since. */
export async function approveAsShown(posts: Post[]): Promise<Post[]> {
  const stale: Post[] = [];
  for (const post of posts) {
    const { id: post_id, revision, times_tag } = post;
    await call("approve_post", { post_id, revision, times_tag, action: "approve" }).catch((error) => {
      if (!(error instanceof Refusal && error.code === "stale_time")) throw error;
      stale.push(post);
    });
  }
  return stale;
}

/** Asks again about each `stale` post that still waits, with its times as they now are in `current`. */
export function AskAgain({ stale = [], current }: { stale: Post[] | undefined; current: Post[] }): ReactNode {
  return current
    .filter((post) => isApprovable(post))
    .filter(({ id, times_tag }) => stale.some((shown) => shown.id === id && shown.times_tag !== times_tag))
    .map((post) => (
      <Note key={post.id} tone="warn" role="alert">
        {[
          `“${post.title}” is not approved yet, because its timing changed after you saw it.`,
          ...departures(post),
          "If that suits you, approve it again.",
        ].join(" ")}
      </Note>
    ));
}
