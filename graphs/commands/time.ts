import { cardReply } from "../../domain/conversations/card.ts";
import type { Button } from "../../domain/conversations/reply.ts";
import type { Retiming } from "../../domain/posts/retime.ts";
import { isWaiting } from "../../domain/posts/status.ts";
import type { Post } from "../../domain/posts/view.ts";
import type { Step } from "../recording/step.ts";
import { type Effect, saying, viaTool } from "./effect.ts";

/** "It is about 3 to 9 January" gives the span. Anything else is the time to send. */
const GIVES_SPAN = /^(?:(?:it|this)(?:['’]?s| is) )?about\s+(.+?)[.!]*$/i;

export function askForTime(step: Step, post_id: number): Promise<Effect> {
  return viaTool(step, "get_post_status", { post_id }, (post: Post) => {
    if (!isWaiting(post.status))
      return saying(
        `Post ${post_id} is no longer waiting. To move it, say "move post ${post_id} to Friday at 9".`,
      );
    const choice = (label: string, change: Omit<Retiming, "post_id">): Button => ({
      label,
      action: { type: "call", tool: "set_post_time", input: { post_id, ...change }, outcome: label },
    });
    const text =
      `When should post ${post_id} go out? Say, for example, "Friday at 9". ` +
      'To change the days that it is about, say "about 3 to 9 January".';
    const buttons = [
      choice("On approval", { scheduled_at: "now" }),
      choice("You choose", { scheduled_at: null }),
      ...(post.about ? [choice("It has no end date", { about: null })] : []),
    ];
    return {
      replies: [{ text, buttons }],
      focus: { client_id: post.client_id, post_id },
      awaiting: { kind: "time", post_id },
    };
  });
}

export function changeTime(step: Step, post_id: number, words: string): Promise<Effect> {
  const span = GIVES_SPAN.exec(words)?.[1];
  return viaTool(
    step,
    "set_post_time",
    { post_id, ...(span ? { about: span } : { scheduled_at: words }) },
    showChanged,
    ({ code, message }) => ({
      ...saying(message),
      ...(code === "invalid_time" && { awaiting: { kind: "time", post_id } }),
    }),
  );
}

export function showChanged(post: Post): Effect {
  return {
    replies: [cardReply(post, `Here is post ${post.id} as it is now.`)],
    focus: { client_id: post.client_id, post_id: post.id },
    post_ids: [post.id],
  };
}
