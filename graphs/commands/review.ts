import { approvedReply, cardReply } from "../../domain/conversations/card.ts";
import type { Seen } from "../../domain/conversations/reply.ts";
import { versionOut } from "../../domain/posts/revisions.ts";
import { STATUS_WORDS } from "../../domain/posts/status.ts";
import type { Post } from "../../domain/posts/view.ts";
import { describePlan } from "../../domain/schedule/wording.ts";
import type { Refusal } from "../recording/outcome.ts";
import type { Step } from "../recording/step.ts";
import { combined, type Effect, saying, viaTool } from "./effect.ts";

export type Decision = "approve" | "reject";

export function showPost(step: Step, post_id: number, intro?: string): Promise<Effect> {
  return viaTool(step, "get_post_status", { post_id }, (post: Post) => ({
    replies: [cardReply(post, intro ?? describeState(post))],
    focus: { client_id: post.client_id, post_id },
  }));
}

function describeState(post: Post): string {
  return `Post ${post.id} for ${post.client_name} is ${STATUS_WORDS[post.status]}.${post.status === "scheduled" ? ` ${describePlan(post)}` : ""}`;
}

/** When the draft has changed under the person, the refusal comes with the draft as it is now. */
export function explainRefusal(step: Step, postId: number): (refusal: Refusal) => Promise<Effect> {
  return async ({ code, message }) =>
    ["stale_revision", "stale_time", "stale_destination"].includes(code)
      ? showPost(step, postId, message)
      : saying(message);
}

export function decide(step: Step, decision: Decision, seen: Seen, scheduled_at?: string): Promise<Effect> {
  const { post_id, revision, times_tag } = seen;
  const decided = (post: Post): Effect => ({
    replies: [decision === "approve" ? approvedReply(post) : { text: `Post ${post.id} is rejected.` }],
    post_ids: [post.id],
  });
  return viaTool(
    step,
    "approve_post",
    { post_id, revision, action: decision, scheduled_at, times_tag },
    decided,
    explainRefusal(step, post_id),
  );
}

export async function inTurn<Item>(items: Item[], each: (item: Item) => Promise<Effect>): Promise<Effect> {
  const effects: Effect[] = [];
  for (const item of items) effects.push(await each(item));
  return combined(effects);
}

export function notWaiting(step: Step, post_id: number, decision?: Decision): Promise<Effect> {
  return viaTool(step, "get_post_status", { post_id }, (post: Post) => {
    const isApproved = post.status === "approved" || post.status === "scheduled";
    const text = `Post ${post_id} is ${isApproved ? "already " : ""}${STATUS_WORDS[post.status]}, so I have left it as it is.`;
    if (decision !== "reject" || !isApproved || versionOut(post)) return saying(text);
    const input = { post_id, revision: post.revision, action: "reject" };
    const action = { type: "call" as const, tool: "approve_post", input, outcome: "Rejected" };
    return { replies: [{ text, buttons: [{ label: "Reject it anyway", action }] }] };
  });
}
