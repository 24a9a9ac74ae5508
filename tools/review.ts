import { z } from "zod";
import { Conflict } from "../core/errors.ts";
import { MAX_MESSAGE_CHARACTERS } from "../domain/conversations/input.ts";
import { orderEdit } from "../domain/posts/ordering.ts";
import { getPost } from "../domain/posts/posts.ts";
import * as review from "../domain/posts/review.ts";
import { refuseIfChanged } from "../domain/posts/revisions.ts";
import { checkMove, POST_STATUSES, type PostStatus, STATUS_WORDS } from "../domain/posts/status.ts";
import { versionsNamed } from "../domain/posts/versions.ts";
import { type Post, postView } from "../domain/posts/view.ts";
import { adoptServerAccounts } from "../domain/publishing/connecting.ts";
import { warningsFor } from "../domain/schedule/remarks.ts";
import { wantedFor } from "../domain/schedule/scheduling.ts";
import { describeTime } from "../domain/schedule/when.ts";
import { aimed, despite, id, platform, text, webAddress, when } from "./fields.ts";
import { postInShort } from "./lean-post.ts";
import { defineTool, type Proposal, type ToolContext } from "./tool.ts";

const named = ({ id, client_name }: Post): string => `post ${id} for ${client_name}`;
const done = (post: Post): string => `Post ${post.id} is now ${STATUS_WORDS[post.status]}.`;

/** The question for an approval that names its own time. The card shows that time, and not the planned one. */
async function approvalFor(
  ctx: ToolContext,
  post: Post,
  when: string,
): Promise<{ proposal: Proposal; warned: boolean }> {
  const wanted = await wantedFor(ctx, post.client_id, when);
  const at = wanted === "now" ? ctx.clock.now() : wanted;
  const { remarks, despite } = await warningsFor(
    ctx,
    post,
    post.platforms.map(({ platform }) => platform),
    at,
  );
  const time = { planned_at: at.toISOString(), on_approval: wanted === "now" };
  const proposal = {
    question: `Approve ${named(post)}, to go out ${time.on_approval ? "at once" : `on ${describeTime(at, post.timezone)}`}?`,
    // A typed "approve" after this card must not stand for the planned time, which it does not show.
    post: {
      ...post,
      remarks,
      times_tag: `proposed.${post.destination_tag}`,
      platforms: post.platforms.map((draft) => ({ ...draft, ...time })),
    },
    input: {
      scheduled_at: time.on_approval ? "now" : time.planned_at,
      destination_tag: post.destination_tag,
      ...despite,
    },
  };
  return { proposal, warned: remarks.length > 0 };
}

export const approvePost = defineTool({
  name: "approve_post",
  description: "Approve or reject one revision of a post, or ask for an edit. Approving also plans it.",
  route: "POST /posts/{post_id}/review",
  role: "approver",
  needsFor: ({ action }) => (action === "approve" ? "publishing" : undefined),
  input: z.object({
    post_id: id,
    revision: id.describe("The revision that was read. If the post has changed since, the call is refused."),
    action: z.enum(["approve", "reject", "request_edit"]),
    feedback: text(MAX_MESSAGE_CHARACTERS).optional(),
    platform: platform.optional().describe("With request_edit: change only this one."),
    scheduled_at: when
      .optional()
      .describe('With approve: when it should go out, in place of the planned time. "now" is at once.'),
    times_tag: text(40)
      .optional()
      .describe(
        "With approve: the one that was read. If the post's timing or accounts have changed since, the call is refused.",
      ),
    destination_tag: aimed.destination_tag,
    ...despite,
  }),
  output: postView,
  chat: {
    topic: "everyday",
    wording: {
      description: "Approve or reject a post. The person gets a button to confirm.",
      fields: { scheduled_at: "Only if they name a time, or 'now'." },
    },
    lean: postInShort,
    hide: ["platform", "times_tag", "destination_tag", "after_span", "through_pause"],
    async confirm({ post_id, revision, action, scheduled_at }, ctx) {
      if (action === "request_edit") return null;
      const post = await getPost(ctx, post_id);
      refuseIfChanged(post, revision);
      checkMove(post, action === "approve" ? "approved" : "rejected");
      if (action === "reject") return { question: `Reject ${named(post)}?`, post };
      if (!scheduled_at)
        return { question: `Approve ${named(post)}?`, post, input: { times_tag: post.times_tag } };
      return (await approvalFor(ctx, post, scheduled_at)).proposal;
    },
  },
  async warn({ post_id, revision, action, scheduled_at }, ctx) {
    if (action !== "approve" || !scheduled_at) return null;
    const post = await getPost(ctx, post_id);
    refuseIfChanged(post, revision);
    const { proposal, warned } = await approvalFor(ctx, post, scheduled_at);
    return warned ? proposal : null;
  },
  done,
  async prepare({ post_id, action, scheduled_at }, ctx) {
    if (action !== "approve") return undefined;
    await adoptServerAccounts(ctx, post_id);
    return scheduled_at ? wantedFor(ctx, (await getPost(ctx, post_id)).client_id, scheduled_at) : undefined;
  },
  run({ post_id, revision, action, feedback, platform, scheduled_at: _, ...shown }, ctx, wanted) {
    if (action === "approve") return review.approve(ctx, post_id, revision, { feedback, wanted, ...shown });
    if (action === "reject") return review.reject(ctx, post_id, revision, feedback);
    return orderEdit(ctx, { post_id, revision, feedback, platform });
  },
});

export const updatePostStatus = defineTool({
  name: "update_post_status",
  description:
    "Mark an approved post as posted by hand (sent), take an approval back (pending_review), or drop a post (rejected).",
  route: "PUT /posts/{post_id}/status",
  role: "editor",
  input: z.object({
    post_id: id,
    status: z.enum(POST_STATUSES),
    platform: platform.optional().describe("With sent: only this one has been posted."),
    account_id: id.optional().describe("With sent: only this account."),
    url: webAddress.optional().describe("With sent: where it can be seen."),
    revision: id.optional(),
  }),
  output: postView,
  chat: {
    topic: "posts",
    hide: ["revision", "account_id"],
    async confirm({ post_id, status }, ctx) {
      const post = await getPost(ctx, post_id);
      refuseIfIndirect(status);
      checkMove(post, status);
      return { question: `Mark ${named(post)} as ${STATUS_WORDS[status]}?`, post };
    },
  },
  done,
  async run({ post_id, status, ...posted }, ctx) {
    versionsNamed(await getPost(ctx, post_id), { account_ids: posted.account_id ? [posted.account_id] : [] });
    refuseIfIndirect(status);
    if (status === "sent") return review.markPosted(ctx, post_id, posted);
    if (status === "rejected") return review.reject(ctx, post_id, posted.revision);
    if (status === "pending_review") return review.withdrawApproval(ctx, post_id, posted.revision);
    return orderEdit(ctx, { post_id, revision: posted.revision });
  },
});

function refuseIfIndirect(status: PostStatus): void {
  if (status !== "new" && status !== "approved" && status !== "scheduled") return;
  const advice = status === "approved" ? " Use approve_post, which names the revision." : "";
  throw new Conflict(`A post cannot be set to ${status} directly.${advice}`, "illegal_move");
}
