import { Conflict } from "../../core/errors.ts";

export const POST_STATUSES = [
  "new",
  "pending_review",
  "revision_requested",
  "approved",
  "scheduled",
  "sent",
  "rejected",
] as const;
export type PostStatus = (typeof POST_STATUSES)[number];

export const DELIVERIES = ["pending", "sending", "sent", "failed", "unknown", "held"] as const;

/** What `max_unsent_posts` counts. */
export const UNSENT: readonly PostStatus[] = ["new", "pending_review", "approved"];

// An edit sends any unsent post back to review, because its approval named the older revision.
const MOVES: Record<PostStatus, readonly PostStatus[]> = {
  new: ["pending_review", "rejected"],
  pending_review: ["pending_review", "approved", "revision_requested", "rejected"],
  revision_requested: ["new", "pending_review", "revision_requested", "rejected"],
  approved: ["scheduled", "sent", "pending_review", "revision_requested", "rejected"],
  scheduled: ["approved", "sent", "pending_review", "revision_requested", "rejected"],
  sent: [],
  rejected: [],
};

export const STATUS_WORDS: Record<PostStatus, string> = {
  new: "not written yet",
  pending_review: "waiting for review",
  revision_requested: "waiting for changes",
  approved: "approved",
  scheduled: "scheduled",
  sent: "posted",
  rejected: "rejected",
};

export function checkMove(post: { id: number; status: PostStatus }, to: PostStatus): void {
  if (MOVES[post.status].includes(to)) return;
  const message =
    post.status === to
      ? `Post ${post.id} is already ${STATUS_WORDS[to]}.`
      : `Post ${post.id} is ${STATUS_WORDS[post.status]}, so it cannot become ${to.replace("_", " ")}.`;
  throw new Conflict(message, "illegal_move");
}

/** It is being written or reviewed. */
export function isWaiting(status: PostStatus): boolean {
  return status === "new" || status === "pending_review" || status === "revision_requested";
}
