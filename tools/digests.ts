import { z } from "zod";
import { briefingFor, briefingView } from "../domain/digests/briefing.ts";
import { homeOf, homeView } from "../domain/digests/home.ts";
import * as reminders from "../domain/digests/reminders.ts";
import { id, onlyPage, pageOf } from "./fields.ts";
import { defineTool } from "./tool.ts";

export const pendingReminders = defineTool({
  name: "pending_reminders",
  description: "The posts that have waited for review for over a day, client by client.",
  route: "GET /reminders",
  role: "viewer",
  input: z.object({ client_id: id.optional() }),
  output: pageOf(reminders.reminderView),
  run: async ({ client_id }, ctx) => onlyPage(await reminders.pendingReminders(ctx, client_id)),
});

export const dailyBriefingSummary = defineTool({
  name: "daily_briefing_summary",
  description: "What waits, what goes out within a day, and what went out or failed.",
  route: "GET /briefing",
  role: "viewer",
  input: z.object({ client_id: id.optional() }),
  output: briefingView,
  chat: { topic: "results" },
  run: ({ client_id }, ctx) => briefingFor(ctx, client_id),
});

export const getHome = defineTool({
  name: "get_home",
  description: "What needs a person now, what goes out next, and how the last week went.",
  route: "GET /home",
  role: "viewer",
  input: z.object({ client_id: id.optional() }),
  output: homeView,
  run: ({ client_id }, ctx) => homeOf(ctx, client_id),
});
