import { z } from "zod";
import { listed } from "../core/text.ts";
import { platformSchema } from "../domain/content/draft.ts";
import { getPost } from "../domain/posts/posts.ts";
import { refuseIfChanged } from "../domain/posts/revisions.ts";
import { DELIVERIES } from "../domain/posts/status.ts";
import { type PostVersion, postView } from "../domain/posts/view.ts";
import { addressingOf } from "../domain/publishing/addressing.ts";
import { adoptServerAccounts } from "../domain/publishing/connecting.ts";
import * as resolve from "../domain/publishing/resolve.ts";
import * as calendar from "../domain/schedule/calendar.ts";
import { warningsFor } from "../domain/schedule/remarks.ts";
import { publishNow, type Target, versionsToSend } from "../domain/schedule/scheduling.ts";
import {
  aimed,
  day,
  despite,
  id,
  listOf,
  onlyPage,
  pageOf,
  paging,
  platform,
  text,
  webAddress,
} from "./fields.ts";
import { defineTool, type Proposal, type ToolContext } from "./tool.ts";

/** Nobody has yet agreed to where these versions go, and the caller has not been shown it. */
function isUnseen(versions: PostVersion[], shown: string | undefined): boolean {
  return shown === undefined && versions.some(({ account_approved }) => !account_approved);
}

async function propose(target: Target, ctx: ToolContext): Promise<Proposal & { warned: boolean }> {
  const post = await getPost(ctx, target.post_id);
  const chosen = versionsToSend(post, target);
  const { remarks, despite } = await warningsFor(
    ctx,
    post,
    chosen.map(({ platform }) => platform),
    ctx.clock.now(),
  );
  const question = [
    `Publish post ${post.id} to ${listed(chosen.map(({ destination }) => destination))} now?`,
    ...remarks.map(({ message }) => `⚠ ${message}`),
  ].join("\n");
  const input = { ...despite, destination_tag: post.destination_tag };
  const shown = { ...post, platforms: chosen, addressing: addressingOf(chosen) };
  return {
    question,
    post: shown,
    input,
    warned: remarks.length > 0 || isUnseen(chosen, target.destination_tag),
  };
}

export const publishContent = defineTool({
  name: "publish_content",
  description:
    "Publish an approved post now. It returns once that is under way; the result follows as a notice.",
  route: "POST /posts/{post_id}/publish",
  role: "editor",
  needs: "publishing",
  input: z.object({
    post_id: id,
    ...aimed,
    revision: id.optional(),
    ...despite,
  }),
  output: postView,
  chat: {
    topic: "schedule",
    hide: ["revision", "destination_tag", "after_span", "through_pause"],
    confirm: propose,
  },
  async warn(target, ctx) {
    refuseIfChanged(await getPost(ctx, target.post_id), target.revision);
    const proposal = await propose(target, ctx);
    return proposal.warned ? proposal : null;
  },
  done: ({ id, repeat }) =>
    `Post ${id} is on its way. I will tell you how it went.${repeat ? " This takes the place of its series' next turn, and the later ones stand." : ""}`,
  prepare: ({ post_id }, ctx) => adoptServerAccounts(ctx, post_id),
  run: (target, ctx) => publishNow(ctx, target),
});

export const getPostLink = defineTool({
  name: "get_post_link",
  description: "Where a post can be seen on each platform, once it is out.",
  route: "GET /posts/{post_id}/links",
  role: "viewer",
  input: z.object({ post_id: id }),
  output: pageOf(
    z.object({
      platform: platformSchema,
      account_id: z.number().nullable(),
      account: z.string().nullable(),
      delivery: z.enum(DELIVERIES),
      url: z.string().nullable(),
    }),
  ),
  chat: { topic: "posts" },
  run: async ({ post_id }, ctx) =>
    onlyPage(
      (await getPost(ctx, post_id)).platforms.map(({ platform, account_id, account, delivery, url }) => ({
        platform,
        account_id,
        account,
        delivery,
        url,
      })),
    ),
});

export const resolveDelivery = defineTool({
  name: "resolve_delivery",
  description:
    "Answer a delivery that failed, is unknown or is held: send it again, say that it is live, or drop it.",
  route: "POST /posts/{post_id}/platforms/{platform}/resolve",
  role: "approver",
  needsFor: ({ action }) => (action === "retry" ? "publishing" : undefined),
  input: z.object({
    post_id: id,
    platform,
    account_id: id.optional().describe("Where it has several accounts there. Left out, the default."),
    action: z.enum(["retry", "live", "drop"]),
    url: webAddress.optional(),
    revision: id.optional(),
    attempt: text(40)
      .nullable()
      .optional()
      .describe(
        "The one that was read. If the delivery has ended in another way since, the call is refused.",
      ),
    destination_tag: aimed.destination_tag,
    ...despite,
  }),
  output: postView,
  async warn(resolution, ctx) {
    const post = await getPost(ctx, resolution.post_id);
    // A button that names no attempt was made before they had names.
    const version = resolve.stuckVersion(post, { attempt: null, ...resolution });
    if (resolution.action !== "retry" || version.obstacle || !isUnseen([version], resolution.destination_tag))
      return null;
    const question = `Post ${post.id} has not been approved for ${version.account} as it is connected now. Send it there?`;
    return { question, post, input: { attempt: version.attempt, destination_tag: post.destination_tag } };
  },
  done: ({ id, platforms }) =>
    platforms.some(({ delivery, scheduled_at }) => delivery === "pending" && scheduled_at)
      ? `Post ${id} is in hand. I will tell you how it went.`
      : "Noted, thank you.",
  run: (resolution, ctx) => resolve.resolveDelivery(ctx, resolution),
});

export const listDeliveries = defineTool({
  name: "list_deliveries",
  description:
    "Each account's delivery of each post that has a time, latest first, with its attempts and link.",
  route: "GET /deliveries",
  role: "viewer",
  input: z.object({
    client_id: id.optional(),
    post_id: id.optional(),
    delivery: listOf(z.enum(DELIVERIES)).optional(),
    from: day.optional(),
    to: day.optional(),
    ...paging,
  }),
  output: pageOf(calendar.deliveryView),
  run: (filter, ctx) => calendar.listDeliveries(ctx, filter, "latest"),
});
