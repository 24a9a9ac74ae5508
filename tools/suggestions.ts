import { z } from "zod";
import { transact } from "../core/db.ts";
import * as offer from "../domain/suggestions/offer.ts";
import * as suggestions from "../domain/suggestions/suggestions.ts";
import { id, listOf, pageOf, paging } from "./fields.ts";
import { defineTool } from "./tool.ts";

export const listSuggestions = defineTool({
  name: "list_suggestions",
  description: "What Aimee has suggested, why, and what became of it. Newest first.",
  route: "GET /suggestions",
  role: "viewer",
  input: z.object({
    client_id: id.optional(),
    status: listOf(z.enum(suggestions.SUGGESTION_STATUSES)).optional(),
    ...paging,
  }),
  output: pageOf(suggestions.suggestionView),
  run: (filter, ctx) => suggestions.listSuggestions(ctx, filter),
});

export const draftSuggestion = defineTool({
  name: "draft_suggestion",
  description: "Have a suggestion written that has no draft yet.",
  route: "POST /suggestions/{suggestion_id}/draft",
  role: "editor",
  input: z.object({ suggestion_id: id }),
  output: suggestions.suggestionView,
  run: ({ suggestion_id }, ctx) => offer.draftSuggestion(ctx, suggestion_id),
});

export const dismissSuggestion = defineTool({
  name: "dismiss_suggestion",
  description: "Dismiss a suggestion, and reject its draft if it has one.",
  route: "POST /suggestions/{suggestion_id}/dismiss",
  role: "approver",
  input: z.object({ suggestion_id: id }),
  output: suggestions.suggestionView,
  button: {
    state: async ({ suggestion_id }, ctx) =>
      offer.suggestionState(await suggestions.getSuggestion(ctx, suggestion_id)),
    changedBy: ["draft_suggestion"],
  },
  done: () => "All right, I will not bring that one up again.",
  run: ({ suggestion_id }, ctx) => transact(ctx, (tx) => suggestions.dismissSuggestion(tx, suggestion_id)),
});
