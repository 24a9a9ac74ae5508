import { type Platform, platformLabel } from "../../domain/content/platforms.ts";
import { approvedReply } from "../../domain/conversations/card.ts";
import type { Pressed } from "../../domain/conversations/input.ts";
import { outcomeOf } from "../../domain/conversations/outbox.ts";
import type { Action, Button, Seen } from "../../domain/conversations/reply.ts";
import { loadShown } from "../../domain/conversations/shown.ts";
import { draftsOf } from "../../domain/posts/versions.ts";
import type { Post } from "../../domain/posts/view.ts";
import { toolNamed } from "../liaison/toolbox.ts";
import type { Step } from "../recording/step.ts";
import { askForAccounts } from "./accounts.ts";
import { decideAll, showFirst } from "./decisions.ts";
import { type Effect, saying, viaTool } from "./effect.ts";
import { askForReply } from "./inbox.ts";
import { decide, explainRefusal, showPost } from "./review.ts";
import { askForTime, showChanged } from "./time.ts";
import { answerSetup } from "./welcome.ts";

const OUTCOMES: Partial<Record<Pressed["type"], string>> = {
  approve: "Approved",
  approve_all: "Approved",
  reject: "Rejected",
  reject_all: "Rejected",
  regenerate: "Written again",
  mark_posted: "Marked as posted",
  confirm: "Confirmed",
  cancel: "Cancelled",
};

export async function press(step: Step, replyId: number, action: Pressed): Promise<Effect> {
  // A post's own state stops a second press. These buttons have no such guard.
  if (action.type === "confirm" || action.type === "call" || action.type === "cancel" || "named" in action) {
    const before = await step.load("outcome", (ctx) => outcomeOf(ctx, replyId));
    if (before) return saying(`That has been answered already: ${before.toLowerCase()}.`);
  }
  const effect = await perform(step, action);
  const outcome = outcomeFor(action);
  const took = action.type === "cancel" || effect.post_ids?.length || effect.orders?.length || effect.done;
  return outcome && took ? { ...effect, settlement: { reply_id: replyId, outcome } } : effect;
}

function outcomeFor(action: Pressed): string | undefined {
  // Beside it are buttons for the other platforms, which are still needed.
  if (action.type === "mark_posted" && action.platform) return undefined;
  if (action.type === "setup") return action.answer ? "Saved" : "Skipped";
  return action.type === "call" ? action.outcome : OUTCOMES[action.type];
}

/** A typed "yes" or "no" presses the button of the question that it follows. */
export async function answer(step: Step, yes: boolean): Promise<Effect> {
  const { question } = await step.load("shown", (ctx) => loadShown(ctx, step.runId));
  const action = question?.buttons[yes ? 0 : 1]?.action;
  if (!question || !action || action.type === "say")
    return saying("I am not sure what that answers. Please use the buttons.");
  if (yes && question.again) {
    const replies = [
      { text: "I am not sure that you had this question in front of you, so here it is again." },
      question.again,
    ];
    return {
      replies,
      awaiting: { kind: "confirmation" },
      settlement: { reply_id: question.reply_id, outcome: "Asked again" },
    };
  }
  return press(step, question.reply_id, action);
}

function perform(step: Step, action: Pressed): Promise<Effect> | Effect {
  switch (action.type) {
    case "approve":
    case "reject":
      return decide(step, action.type, action);
    case "approve_all":
      return decideAll(step, "approve", action.posts, action.named);
    case "reject_all":
      return decideAll(step, "reject", action.posts, action.named);
    case "read_first":
      return showFirst(step, "approve", action);
    case "show":
      return showPost(step, action.post_id);
    case "edit":
      return askForFeedback(step, action);
    case "change_time":
      return askForTime(step, action.post_id);
    case "change_account":
      return askForAccounts(step, action.post_id);
    case "regenerate": {
      const { post_id, revision } = action;
      return viaTool(
        step,
        "regenerate_post",
        { post_id, revision },
        () => ({}),
        explainRefusal(step, post_id),
      );
    }
    case "mark_posted": {
      const { post_id, revision, platform, account_id } = action;
      const marked = (): Effect => ({
        ...saying(`Post ${post_id} is marked as posted.`),
        post_ids: [post_id],
      });
      return viaTool(
        step,
        "update_post_status",
        { post_id, revision, platform, account_id, status: "sent" },
        marked,
        explainRefusal(step, post_id),
      );
    }
    case "confirm":
    case "call": {
      const done = (output: unknown): Effect => ({ ...reportDone(action, output), done: true });
      const refused =
        action.tool === "approve_post" ? explainRefusal(step, Number(action.input.post_id)) : undefined;
      return viaTool(step, action.tool, action.input, done, refused, action.type === "confirm");
    }
    case "write_reply":
      return askForReply(step, action);
    case "setup":
      return answerSetup(step, action);
    case "cancel":
      return saying("All right, I have left it as it is.");
  }
}

function reportDone({ tool, input }: Extract<Action, { tool: string }>, output: unknown): Effect {
  const post_ids = typeof input.post_id === "number" ? [input.post_id] : [];
  if (input.action === "approve") return { replies: [approvedReply(output as Post)], post_ids };
  const { done, chat } = toolNamed(tool);
  const shown = chat?.shows?.(output);
  if (shown) return showChanged(shown);
  // A tool with nothing to report has ordered a draft, which speaks for itself.
  const said = done?.(output);
  return said ? { replies: [typeof said === "string" ? { text: said } : said], post_ids } : {};
}

function askForFeedback(
  step: Step,
  { post_id, revision, platform }: Seen & { platform?: Platform },
): Promise<Effect> {
  return viaTool(step, "get_post_status", { post_id }, (post: Post) => {
    const only = (draft: Post["platforms"][number]): Button => ({
      label: `Only ${draft.label}`,
      action: { type: "edit", post_id, revision: post.revision, platform: draft.platform },
    });
    const changed =
      post.revision === revision ? "" : "That draft has changed since, so I will work on the latest. ";
    const where = platform ? `the ${platformLabel(platform)} draft of post ${post_id}` : `post ${post_id}`;
    const buttons = platform || draftsOf(post).length < 2 ? [] : draftsOf(post).map(only);
    return {
      replies: [{ text: `${changed}What should change in ${where}?`, buttons }],
      focus: { client_id: post.client_id, post_id },
      awaiting: { kind: "feedback", post_id, revision: post.revision, platform },
    };
  });
}
