import { approvedReply, cardReply } from "../../domain/conversations/card.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Button, Seen } from "../../domain/conversations/reply.ts";
import { loadShown, type Waiting } from "../../domain/conversations/shown.ts";
import { STATUS_WORDS } from "../../domain/posts/status.ts";
import type { Post } from "../../domain/posts/view.ts";
import { describePlan } from "../../domain/schedule/wording.ts";
import type { Refusal } from "../recording/outcome.ts";
import type { Step } from "../recording/step.ts";
import { combined, type Effect, saying, viaTool } from "./effect.ts";
import type { Command } from "./read.ts";

type Decision = "approve" | "reject";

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

/** A typed "approve" names no revision, so it stands for the one that the person had in front of them. */
export async function decideTyped(
  step: Step,
  { decision, which, at }: Extract<Command, { name: "decide" }>,
  clientId?: number,
): Promise<Effect> {
  const ids = Array.isArray(which) ? which : undefined;
  const { waiting, last_card } = await step.load("shown", (ctx) => loadShown(ctx, step.runId, ids));
  const one = (post: Waiting): Promise<Effect> =>
    post.seen === null && post.newer
      ? showPost(step, post.post_id, `Post ${post.post_id} was not ready when you wrote that. Here it is.`)
      : decide(
          step,
          decision,
          {
            post_id: post.post_id,
            revision: post.seen ?? post.revision,
            times_tag: post.times_tag ?? undefined,
          },
          at,
        );
  if (ids) {
    return inTurn(ids, (id) => {
      const post = waiting.find(({ post_id }) => post_id === id);
      return post ? one(post) : notWaiting(step, id);
    });
  }
  if (which === "shown" && last_card !== null) {
    const post = waiting.find(({ post_id }) => post_id === last_card);
    return post ? one(post) : notWaiting(step, last_card);
  }
  const inScope = waiting.filter((post) => post.client_id === (clientId ?? post.client_id));
  const [first, ...others] = inScope;
  if (!first) return saying(`Nothing is waiting for review${waiting.length > 0 ? " for this client" : ""}.`);
  const oneClient = others.every((post) => post.client_id === first.client_id);
  if (which === "all" && decision === "approve" && oneClient) return inTurn(inScope, one);
  if (others.length > 0) return askWhich(decision, inScope);
  return first.seen === null
    ? showPost(step, first.post_id, `Here is post ${first.post_id}, so that you can read it first.`)
    : one(first);
}

function notWaiting(step: Step, post_id: number): Promise<Effect> {
  return viaTool(step, "get_post_status", { post_id }, ({ status }: Post) =>
    saying(
      `Post ${post_id} is ${status === "approved" || status === "scheduled" ? "already " : ""}${STATUS_WORDS[status]}, so I have left it as it is.`,
    ),
  );
}

function askWhich(decision: Decision, waiting: Waiting[]): Effect {
  const listed = waiting.slice(-8);
  const lines = listed.map(({ post_id, title }) => `- **Post ${post_id}**: ${literal(title)}`);
  const buttons = listed.map(
    ({ post_id, revision }): Button => ({
      label: `See post ${post_id}`,
      action: { type: "show", post_id, revision },
    }),
  );
  const text = `Several posts are waiting. Which one? Say, for example, "${decision} ${listed[0]?.post_id}".\n\n${lines.join("\n")}`;
  return { replies: [{ text, buttons }] };
}
