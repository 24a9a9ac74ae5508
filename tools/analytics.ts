import { z } from "zod";
import * as learnings from "../domain/analytics/learnings.ts";
import { recentResults, resultsView } from "../domain/analytics/results.ts";
import { getClient } from "../domain/clients/clients.ts";
import { id, onlyPage, pageOf, text, whole } from "./fields.ts";
import { defineTool } from "./tool.ts";

export const getAnalytics = defineTool({
  name: "get_analytics",
  description: "How a client's sent posts did, by platform.",
  route: "GET /clients/{client_id}/analytics",
  role: "viewer",
  input: z.object({ client_id: id, days: whole(1, 366).default(30) }),
  output: pageOf(resultsView),
  chat: { topic: "results" },
  run: async ({ client_id, days }, ctx) => onlyPage(await recentResults(ctx, client_id, days)),
});

export const listLearnings = defineTool({
  name: "list_learnings",
  description:
    "What a client's results have shown, with the evidence. The creator reads these before writing.",
  route: "GET /clients/{client_id}/learnings",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: pageOf(learnings.learningView),
  run: async ({ client_id }, ctx) =>
    onlyPage(await learnings.currentLearnings(ctx, (await getClient(ctx, client_id)).id)),
});

export const updateLearning = defineTool({
  name: "update_learning",
  description: "Reword a learning, until the next review that finds it again.",
  route: "PATCH /learnings/{learning_id}",
  role: "editor",
  input: z.object({ learning_id: id, statement: text(500) }),
  output: learnings.learningView,
  run: ({ learning_id, statement }, ctx) => learnings.changeLearning(ctx, learning_id, statement),
});

export const deleteLearning = defineTool({
  name: "delete_learning",
  description: "Delete a learning.",
  route: "DELETE /learnings/{learning_id}",
  role: "editor",
  input: z.object({ learning_id: id }),
  output: learnings.learningView,
  run: ({ learning_id }, ctx) => learnings.changeLearning(ctx, learning_id, null),
});
