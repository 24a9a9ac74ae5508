import { z } from "zod";
import { chooseAccounts, removePlatform } from "../domain/posts/post-accounts.ts";
import * as posts from "../domain/posts/posts.ts";
import { historyView, postHistory } from "../domain/posts/revisions.ts";
import { POST_STATUSES } from "../domain/posts/status.ts";
import { postView } from "../domain/posts/view.ts";
import { id, listOf, pageOf, paging, platform } from "./fields.ts";
import { postInShort, postsInShort, postWithDrafts } from "./lean-post.ts";
import { defineTool } from "./tool.ts";

export const getPostStatus = defineTool({
  name: "get_post_status",
  description: "A post with its status and each platform's full draft.",
  route: "GET /posts/{post_id}",
  role: "viewer",
  input: z.object({ post_id: id }),
  output: postView,
  chat: {
    topic: "everyday",
    wording: { description: "Read a post's drafts and how its sending went." },
    lean: postWithDrafts,
  },
  run: ({ post_id }, ctx) => posts.getPost(ctx, post_id),
});

export const getPostHistory = defineTool({
  name: "get_post_history",
  description: "Every revision of a post, and every decision and piece of feedback on it.",
  route: "GET /posts/{post_id}/history",
  role: "viewer",
  input: z.object({ post_id: id }),
  output: historyView,
  run: ({ post_id }, ctx) => postHistory(ctx, post_id),
});

export const listPosts = defineTool({
  name: "list_posts",
  description: "List posts, newest first.",
  route: "GET /posts",
  role: "viewer",
  input: z.object({
    client_id: id.optional(),
    campaign_id: id.optional(),
    status: listOf(z.enum(POST_STATUSES)).optional(),
    ...paging,
  }),
  output: pageOf(postView),
  chat: { topic: "posts", lean: postsInShort, hide: ["cursor"] },
  run: (filter, ctx) => posts.listPosts(ctx, filter),
});

export const listPendingPosts = defineTool({
  name: "list_pending_posts",
  description: "List the posts that wait for review, newest first.",
  route: "GET /posts/pending",
  role: "viewer",
  input: z.object({ client_id: id.optional(), ...paging }),
  output: pageOf(postView),
  chat: { topic: "posts", lean: postsInShort, hide: ["cursor", "limit"] },
  run: (filter, ctx) => posts.listPosts(ctx, { ...filter, status: ["pending_review"] }),
});

export const removePostPlatform = defineTool({
  name: "remove_post_platform",
  description: "Take one platform off a post, and keep the others. It then needs approving again.",
  route: "DELETE /posts/{post_id}/platforms/{platform}",
  role: "approver",
  input: z.object({ post_id: id, platform, revision: id.optional() }),
  output: postView,
  chat: { topic: "accounts", lean: postInShort, hide: ["revision"], shows: (post) => post },
  run: (input, ctx) => removePlatform(ctx, input),
});

export const setPostAccounts = defineTool({
  name: "set_post_accounts",
  description: "Choose a post's accounts on their platforms. It then needs approving again.",
  route: "PUT /posts/{post_id}/accounts",
  role: "approver",
  input: z.object({ post_id: id, account_ids: listOf(id, 1, 50), revision: id.optional() }),
  output: postView,
  chat: { topic: "accounts", lean: postInShort, hide: ["revision"], shows: (post) => post },
  run: (choice, ctx) => chooseAccounts(ctx, choice),
});

export const setPostCampaign = defineTool({
  name: "set_post_campaign",
  description: "Put a post in one of its client's campaigns, or with null in none.",
  route: "PUT /posts/{post_id}/campaign",
  role: "editor",
  input: z.object({ post_id: id, campaign_id: id.nullable().default(null) }),
  output: postView,
  chat: { topic: "planning", lean: postInShort },
  run: ({ post_id, campaign_id }, ctx) => posts.setCampaign(ctx, post_id, campaign_id),
});
