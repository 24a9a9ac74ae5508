import { z } from "zod";
import { Conflict } from "../core/errors.ts";
import type { Platform } from "../domain/content/platforms.ts";
import { getPost } from "../domain/posts/posts.ts";
import { retime } from "../domain/posts/retime.ts";
import { isWaiting } from "../domain/posts/status.ts";
import { requireDraft } from "../domain/posts/versions.ts";
import { type Post, postView } from "../domain/posts/view.ts";
import { remarkSchema, warningsFor } from "../domain/schedule/remarks.ts";
import { freeSlotOf, wantedFor } from "../domain/schedule/scheduling.ts";
import { id, listOf, platform, span, when } from "./fields.ts";
import { postInShort } from "./lean-post.ts";
import { defineTool, type ToolContext } from "./tool.ts";

async function momentOf(ctx: ToolContext, post: Post, platforms: Platform[], given?: string): Promise<Date> {
  const at = given ? await wantedFor(ctx, post.client_id, given) : await freeSlotOf(ctx, post, platforms);
  if (!at) throw new Conflict(`I have no one time to offer for post ${post.id}. Please name one.`, "no_time");
  return at === "now" ? ctx.clock.now() : at;
}

export const checkPostTime = defineTool({
  name: "check_post_time",
  description: "What to know before a post is moved to a time, or published now. It changes nothing.",
  route: "POST /posts/{post_id}/time/check",
  role: "viewer",
  readOnly: true,
  input: z.object({
    post_id: id,
    scheduled_at: when.optional().describe('Words, ISO or "now". Left out, the next free slot.'),
    platforms: listOf(platform).optional().describe("Left out, all that have yet to go out."),
  }),
  output: z.object({
    at: z.string().describe("The moment as it was read."),
    timezone: z.string(),
    remarks: z.array(remarkSchema),
    despite: z
      .object({ after_span: z.boolean().optional(), through_pause: z.boolean().optional() })
      .describe("What to add to schedule_post or publish_content to send it all the same."),
  }),
  async run({ post_id, scheduled_at, platforms: named }, ctx) {
    const post = await getPost(ctx, post_id);
    for (const each of named ?? []) requireDraft(post, each);
    const unsent = post.platforms.filter(({ delivery, dropped }) => delivery !== "sent" && !dropped);
    const platforms = named?.length ? named : unsent.map((version) => version.platform);
    const at = await momentOf(ctx, post, platforms, scheduled_at);
    return {
      at: at.toISOString(),
      timezone: post.timezone,
      ...(await warningsFor(ctx, post, platforms, at)),
    };
  },
});

export const setPostTime = defineTool({
  name: "set_post_time",
  description: "Change when a post that is not yet approved will go out, or which days a post is about.",
  route: "PATCH /posts/{post_id}/time",
  role: "approver",
  input: z.object({
    post_id: id,
    scheduled_at: when
      .nullable()
      .optional()
      .describe('As the person said it, or "now". Null lets Aimee choose.'),
    about: span.nullable().optional().describe("Null if it has no end."),
  }),
  output: postView,
  chat: {
    topic: "everyday",
    wording: {
      description: "Change when an unapproved post goes out, or the days it is about. Null clears either.",
    },
    lean: postInShort,
    async confirm({ post_id, about }, ctx) {
      const post = await getPost(ctx, post_id);
      if (isWaiting(post.status) || about === undefined) return null;
      return {
        question: `Change the days that post ${post_id} is about? After them it would not go out by itself.`,
      };
    },
    shows: (post) => post,
  },
  run: (change, ctx) => retime(ctx, change),
});
