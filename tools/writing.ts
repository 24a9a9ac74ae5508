import { z } from "zod";
import { getClient } from "../domain/clients/clients.ts";
import { issueSchema } from "../domain/content/draft.ts";
import { MAX_MESSAGE_CHARACTERS } from "../domain/conversations/input.ts";
import { readLinkedPages } from "../domain/facts/linked-pages.ts";
import { checkPostDraft } from "../domain/posts/evidence.ts";
import { editByHand } from "../domain/posts/hand-edit.ts";
import { loadMaterial } from "../domain/posts/material.ts";
import { orderEdit, orderPost, orderRewrite } from "../domain/posts/ordering.ts";
import * as posts from "../domain/posts/posts.ts";
import { postView } from "../domain/posts/view.ts";
import { adoptServerAccounts } from "../domain/publishing/connecting.ts";
import { localeOf } from "../domain/schedule/client-calendar.ts";
import { wantedFor } from "../domain/schedule/scheduling.ts";
import { calendarOf } from "../domain/schedule/send-times.ts";
import { readAbout } from "../domain/schedule/span.ts";
import { conversationName, id, listOf, platform, span, text, when } from "./fields.ts";
import { postInShort } from "./lean-post.ts";
import { defineTool } from "./tool.ts";

const brief = text(MAX_MESSAGE_CHARACTERS);
const draft = {
  platform,
  content: z.string().max(200_000, "is over the limit of 200,000 characters"),
  fields: z
    .record(z.string().max(40), z.string().max(2000))
    .optional()
    .describe(
      "Blog, YouTube and Pinterest: title. Pinterest: also board. E-mail: subject, preheader, call_to_action. Facebook: link. Instagram: format (post or story). Most networks: first_comment.",
    ),
};
const seenRevision = id.optional().describe("If given, the call is refused when the post has changed since.");

const account_ids = listOf(id, 0, 50).optional().describe("Left out, the default accounts.");

const timing = {
  scheduled_at: when
    .optional()
    .describe('Only if the person said when it should go out. "now" is on approval.'),
  about: span.optional().describe("The days or hours of its event, offer or deadline, in ISO."),
};

export const generateContent = defineTool({
  name: "generate_content",
  description: "Have a new post written and checked. The person is then shown the drafts for review.",
  route: "POST /clients/{client_id}/generate",
  role: "editor",
  input: z.object({
    client_id: id,
    brief: brief.describe("What to announce, with every fact exactly as the person gave it."),
    platforms: listOf(platform, 1),
    account_ids,
    title: text(200).optional(),
    campaign_id: id.optional(),
    media_ids: listOf(id, 0, 10).optional().describe("Pictures for the post, and documents to draw on."),
    ...timing,
    conversation_id: conversationName.optional().describe("Where the review card goes."),
  }),
  output: z.object({ post_id: z.number(), run_id: z.number() }),
  chat: {
    topic: "everyday",
    wording: {
      description: "Have a new post written. The person then sees the drafts without you.",
      fields: {
        brief:
          "Every fact exactly as given, adding none. Keep links, and requests such as 'with the price': the writer looks those up. If the client's language is another, add the thing's name in it.",
        about:
          "ISO days or hours of its event, offer or deadline, from the calendar. None for a recap, something recurring or an open 'from Monday': keep those days in the brief.",
      },
    },

    hide: ["conversation_id", "title"],
    orders: ({ client_id, brief, platforms }) => [
      { kind: "write", post_id: 0, client_id, brief, platforms, feedback: null },
    ],
  },
  async prepare({ client_id, brief, platforms }, ctx) {
    await getClient(ctx, client_id);
    // Now, so that the first card names the account.
    await adoptServerAccounts(ctx, { client_id, platforms });
    const { message } = ctx.turn ?? {};
    return readLinkedPages(ctx, [brief, message?.only_post ? message.text : ""]);
  },
  run: (request, ctx, linked_pages) => orderPost(ctx, { ...request, linked_pages }),
});

export const revisePost = defineTool({
  name: "revise_post",
  description: "Have a post's drafts changed as the person asks. The result is shown for review.",
  route: "POST /posts/{post_id}/revise",
  role: "approver",
  input: z.object({
    post_id: id,
    feedback: brief.describe("The change, in the person's words."),
    platform: platform.optional().describe("Change only this one."),
    about: span.optional().describe("Only if its event, offer or deadline has moved."),
    revision: seenRevision,
  }),
  output: postView,
  chat: {
    topic: "everyday",
    wording: {
      description: "Change a post's text: shorter, add the link, a corrected fact.",
      fields: {
        feedback: "In the person's words.",
        platform: "To change only one.",
        about: "The new days, if its event or offer has moved.",
      },
    },
    lean: postInShort,
    hide: ["revision"],
  },
  run: (change, ctx) => orderEdit(ctx, change),
});

export const regeneratePost = defineTool({
  name: "regenerate_post",
  description:
    "Have a post written afresh from its brief. Naming a platform writes only that one, or adds it.",
  route: "POST /posts/{post_id}/regenerate",
  role: "approver",
  input: z.object({
    post_id: id,
    platform: platform.optional(),
    feedback: brief.optional(),
    revision: seenRevision,
  }),
  output: postView,
  chat: {
    topic: "everyday",
    wording: { description: "Write a post afresh. With platform, write or add only that one." },
    lean: postInShort,
    hide: ["revision"],
  },
  run: (change, ctx) => orderRewrite(ctx, change),
});

export const createPost = defineTool({
  name: "create_post",
  description: "Start an empty post, to be filled with save_platform_content.",
  route: "POST /clients/{client_id}/posts",
  role: "editor",
  input: z.object({
    client_id: id,
    title: text(200),
    brief: brief.optional(),
    platforms: listOf(platform).optional(),
    account_ids,
    campaign_id: id.optional(),
    ...timing,
  }),
  output: postView,
  async run({ client_id, scheduled_at, about, ...fields }, ctx) {
    await getClient(ctx, client_id);
    return posts.createPost(ctx, client_id, {
      ...fields,
      wanted: scheduled_at ? await wantedFor(ctx, client_id, scheduled_at) : undefined,
      about: about && readAbout(about, localeOf(await calendarOf(ctx, client_id), ctx.clock.now())),
    });
  },
});

export const savePlatformContent = defineTool({
  name: "save_platform_content",
  description:
    "Write or edit one platform's draft by hand. This makes a new revision, which needs its own approval.",
  route: "PUT /posts/{post_id}/platforms/{platform}",
  role: "editor",
  input: z.object({
    post_id: id,
    ...draft,
    content: draft.content.regex(/\S/, "must not be empty"),
    revision: seenRevision,
  }),
  output: postView,
  run: (edit, ctx) => editByHand(ctx, edit),
});

export const checkContent = defineTool({
  name: "check_content",
  description:
    "Run the critic's checks in code on a text: length, hashtags, terms, placeholders, repeats and facts.",
  route: "POST /clients/{client_id}/check",
  role: "viewer",
  readOnly: true,
  input: z.object({
    client_id: id,
    ...draft,
    brief: brief.optional(),
    post_id: id.optional().describe("Check it as an edit of this post, against that post's brief."),
    send_at: when.optional().describe('When it would go out, against which "tomorrow" is checked.'),
  }),
  output: z.object({
    pass: z.boolean(),
    length: z.number(),
    limit: z.number(),
    issues: z.array(issueSchema),
  }),
  chat: { topic: "posts", hide: ["fields", "post_id", "send_at"] },
  async run({ client_id, platform, content, fields = {}, brief, post_id, send_at }, ctx) {
    const post = post_id === undefined ? undefined : await posts.getPost(ctx, post_id);
    const asked = [brief, post?.brief ?? post?.title].filter(Boolean).join("\n");
    const material = await loadMaterial(ctx, client_id, { post, brief: asked, topic: content });
    const wanted = send_at && (await wantedFor(ctx, client_id, send_at));
    if (wanted && material.time)
      material.time.sent_at[platform] = wanted === "now" ? material.time.now : wanted.toISOString();
    return checkPostDraft(material, { platform, content, fields }, { brief: asked });
  },
});
