import { z } from "zod";
import * as dates from "../domain/occasions/dates.ts";
import * as upcoming from "../domain/occasions/upcoming.ts";
import { day, flag, id, onlyPage, pageOf, text, whole } from "./fields.ts";
import { defineTool } from "./tool.ts";

export const upcomingEvents = defineTool({
  name: "upcoming_events",
  description: "Coming holidays and marketing days in a client's country, and its own dates.",
  route: "GET /clients/{client_id}/events",
  role: "viewer",
  input: z.object({
    client_id: id,
    days: whole(1, 90).default(14),
    from: day.optional().describe("Today, if left out."),
  }),
  output: pageOf(upcoming.eventView),
  chat: { topic: "planning" },
  run: async ({ client_id, days, from }, ctx) =>
    onlyPage(await upcoming.upcomingEvents(ctx, client_id, days, from)),
});

export const addClientDate = defineTool({
  name: "add_client_date",
  description: "Put one of the client's own dates on its calendar, such as an anniversary.",
  route: "POST /clients/{client_id}/dates",
  role: "editor",
  input: z.object({ client_id: id, name: text(120), date: day, yearly: flag.default(false) }),
  output: dates.dateView,
  chat: { topic: "planning" },
  run: (date, ctx) => dates.addDate(ctx, date),
});

export const listClientDates = defineTool({
  name: "list_client_dates",
  description: "A client's own dates.",
  route: "GET /clients/{client_id}/dates",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: pageOf(dates.dateView),
  run: async ({ client_id }, ctx) => onlyPage(await dates.listDates(ctx, client_id)),
});

export const deleteClientDate = defineTool({
  name: "delete_client_date",
  description: "Take one of a client's own dates off its calendar.",
  route: "DELETE /dates/{date_id}",
  role: "editor",
  input: z.object({ date_id: id }),
  output: dates.dateView,
  run: ({ date_id }, ctx) => dates.deleteDate(ctx, date_id),
});
