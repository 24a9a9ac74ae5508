import { z } from "zod";
import * as campaigns from "../domain/clients/campaigns.ts";
import { day, id, pageOf, paging, text } from "./fields.ts";
import { defineTool } from "./tool.ts";

export const createCampaign = defineTool({
  name: "create_campaign",
  description: "Start a campaign: a theme that several posts share.",
  route: "POST /clients/{client_id}/campaigns",
  role: "editor",
  input: z.object({
    client_id: id,
    name: text(200),
    description: text(5000).optional(),
    starts_on: day.optional(),
    ends_on: day.optional(),
  }),
  output: campaigns.campaignView,
  chat: { topic: "planning" },
  run: (fields, ctx) => campaigns.createCampaign(ctx, fields),
});

export const listCampaigns = defineTool({
  name: "list_campaigns",
  description: "List a client's campaigns, newest first.",
  route: "GET /clients/{client_id}/campaigns",
  role: "viewer",
  input: z.object({ client_id: id, ...paging }),
  output: pageOf(campaigns.campaignView),
  chat: { topic: "planning", hide: ["cursor", "limit"] },
  run: ({ client_id, ...page }, ctx) => campaigns.listCampaigns(ctx, client_id, page),
});
