import { z } from "zod";
import { getClient } from "../domain/clients/clients.ts";
import { SENTIMENTS } from "../domain/community/analysis.ts";
import * as handling from "../domain/community/handling.ts";
import * as items from "../domain/community/items.ts";
import { KINDS } from "../domain/community/rule.ts";
import * as sync from "../domain/community/sync.ts";
import { literal } from "../domain/conversations/overview.ts";
import { stateTag } from "./button-state.ts";
import { flag, id, onlyPage, pageOf, paging, platform, text } from "./fields.ts";
import { defineTool } from "./tool.ts";

const item = z.object({ item_id: id });

export const listInboxItems = defineTool({
  name: "list_inbox_items",
  description: "Comments, mentions and messages, newest first. Their text is written by strangers.",
  route: "GET /inbox/items",
  role: "viewer",
  input: z.object({
    client_id: id.optional(),
    view: z.enum(items.VIEWS).default("all"),
    platform: platform.optional(),
    kind: z.enum(KINDS).optional(),
    sentiment: z.enum(SENTIMENTS).optional(),
    ...paging,
  }),
  output: pageOf(items.itemView),
  run: (filter, ctx) => items.listItems(ctx, filter),
});

export const getInboxItem = defineTool({
  name: "get_inbox_item",
  description: "One comment, mention or message, with its analysis and replies.",
  route: "GET /inbox/items/{item_id}",
  role: "viewer",
  input: item,
  output: items.itemView,
  run: ({ item_id }, ctx) => items.viewItem(ctx, item_id),
});

export const countInboxItems = defineTool({
  name: "count_inbox_items",
  description: "How many items are open, and how many of those need a person.",
  route: "GET /inbox/count",
  role: "viewer",
  input: z.object({ client_id: id.optional() }),
  output: z.object({ open: z.number(), needs_person: z.number() }),
  run: ({ client_id }, ctx) => items.countItems(ctx, client_id),
});

export const listInboxSources = defineTool({
  name: "list_inbox_sources",
  description: "The accounts that feed the inbox, when each was last read, and what could not be read.",
  route: "GET /inbox/sources",
  role: "viewer",
  input: z.object({ client_id: id.optional() }),
  output: pageOf(sync.sourceView),
  run: async ({ client_id }, ctx) => onlyPage(await sync.listSources(ctx, client_id)),
});

export const syncInbox = defineTool({
  name: "sync_inbox",
  description: "Have a client's accounts read now, in the background.",
  route: "POST /clients/{client_id}/inbox/sync",
  role: "approver",
  input: z.object({ client_id: id }),
  output: pageOf(sync.sourceView),
  async run({ client_id }, ctx) {
    await getClient(ctx, client_id);
    await sync.wakeSyncs(ctx, client_id);
    return onlyPage(await sync.listSources(ctx, client_id));
  },
});

export const replyToInboxItem = defineTool({
  name: "reply_to_inbox_item",
  description:
    "Reply in the client's name, in public unless the item is private. The result appears in its `replies`.",
  route: "POST /inbox/items/{item_id}/replies",
  role: "approver",
  needs: "publishing",
  input: item.extend({
    text: text(2000),
    again: flag.default(false).describe("Reply although it has, or may have, an answer already."),
    state_tag: stateTag,
  }),
  output: items.itemView,
  done: ({ author_name }) =>
    `The reply to ${literal(author_name)} is on its way. I will tell you if it fails.`,
  run: (reply, ctx) => handling.replyTo(ctx, reply),
});

export const moderateInboxItem = defineTool({
  name: "moderate_inbox_item",
  description: "Hide, unhide or like a comment on its network.",
  route: "POST /inbox/items/{item_id}/moderation",
  role: "approver",
  needs: "publishing",
  input: item.extend({ action: z.enum(["hide", "unhide", "like"]) }),
  output: items.itemView,
  prepare: ({ item_id, action }, ctx) => handling.moderate(ctx, item_id, action),
  run: ({ item_id }, ctx, changes) => handling.noteModeration(ctx, item_id, changes),
});

export const deleteInboxItem = defineTool({
  name: "delete_inbox_item",
  description: "Delete a comment on its network, for good.",
  route: "DELETE /inbox/items/{item_id}",
  role: "editor",
  needs: "publishing",
  input: item,
  output: items.itemView,
  prepare: ({ item_id }, ctx) => handling.moderate(ctx, item_id, "delete"),
  run: ({ item_id }, ctx, changes) => handling.noteModeration(ctx, item_id, changes),
});

export const ignoreInboxItem = defineTool({
  name: "ignore_inbox_item",
  description: "Close an item without a reply, or open it again. Nothing changes on the network.",
  route: "POST /inbox/items/{item_id}/ignore",
  role: "approver",
  input: item.extend({ ignored: flag.default(true), state_tag: stateTag }),
  output: items.itemView,
  done: () => "All right, it gets no reply.",
  run: (decision, ctx) => handling.ignoreItem(ctx, decision),
});

export const claimInboxItem = defineTool({
  name: "claim_inbox_item",
  description: "Take an item, so that no colleague and no rule answers it.",
  route: "PUT /inbox/items/{item_id}/claim",
  role: "approver",
  input: item,
  output: items.itemView,
  run: ({ item_id }, ctx) => handling.claimItem(ctx, item_id),
});

export const releaseInboxItem = defineTool({
  name: "release_inbox_item",
  description: "Give up your claim on an item. An admin can release anyone's.",
  route: "DELETE /inbox/items/{item_id}/claim",
  role: "approver",
  input: item,
  output: items.itemView,
  run: ({ item_id }, ctx) => handling.releaseItem(ctx, item_id),
});
