import { z } from "zod";
import { Invalid } from "../core/errors.ts";
import { campaignView, listCampaigns } from "../domain/clients/campaigns.ts";
import * as clients from "../domain/clients/clients.ts";
import { listNotes, noteView } from "../domain/clients/notes.ts";
import { answerPlace } from "../domain/clients/place.ts";
import * as site from "../domain/clients/site.ts";
import * as visits from "../domain/clients/site-visit.ts";
import { voiceRules, voiceRuleView } from "../domain/clients/voice.ts";
import { lastCall } from "../domain/conversations/button-state.ts";
import { literal } from "../domain/conversations/overview.ts";
import { HOW_TO_GIVE_A_ZONE, zoneState } from "../domain/onboarding/place.ts";
import * as dashboard from "../domain/posts/dashboard.ts";
import { renewSenders } from "../domain/posts/post-accounts.ts";
import { flag, id, listOf, onlyPage, pageOf, paging, platform, text, timezone, whole } from "./fields.ts";
import { defineTool } from "./tool.ts";
import { typedWebAddress } from "./typed-address.ts";

const profile = {
  website: typedWebAddress.nullable().optional(),
  description: text(5000).nullable().optional(),
  timezone: timezone.optional().describe("Such as Europe/Paris."),
  country: z
    .string()
    .trim()
    .toUpperCase()
    .regex(/^[A-Z]{2}$/, "must be a two-letter code such as FR")
    .overwrite((code) => (code === "UK" ? "GB" : code))
    .nullable()
    .optional(),
  language: text(40).nullable().optional().describe("The language to write in."),
  industries: listOf(text(60)).optional(),
  platforms: listOf(platform).optional().describe("Where this client usually posts."),
  max_unsent_posts: whole(0, 1_000_000).optional(),
  max_daily_suggestions: whole(0, 100).optional().describe("How many suggestions she may bring in a day."),
  auto_publish: flag.optional().describe("Approve, by policy, every first draft that the critic passes."),
};

export const createClient = defineTool({
  name: "create_client",
  description:
    "Add a business. Its website is read into its material, and a zone, country or language that is left out is proposed.",
  route: "POST /clients",
  role: "editor",
  needs: "all_clients",
  needsFor: ({ auto_publish }) => (auto_publish ? "publishing" : undefined),
  input: z.object({ name: text(200), ...profile }),
  output: site.clientWithSiteView,
  chat: {
    topic: "everyday",
    wording: { description: "Add a business. Its website is read, so give only what they said." },
    lean: (client) => ({
      ...client,
      note: "Say in one sentence that it is added, and what was read if anything. Ask nothing: the set-up questions follow by themselves.",
    }),
    doing: "Setting up the business…",
    hide: ["auto_publish", "max_unsent_posts", "max_daily_suggestions", "platforms"],
  },
  prepare: async ({ website }, ctx) => (website ? visits.visitSite(ctx, website) : null),
  run: (fields, ctx, visit) => visits.createWithVisit(ctx, fields, visit),
});

export const updateCompanyInfo = defineTool({
  name: "update_company_info",
  description: "Change a client's profile. Giving a website reads it again.",
  route: "PATCH /clients/{client_id}",
  role: "editor",
  needsFor: ({ auto_publish }) => (auto_publish ? "publishing" : undefined),
  input: z.object({ client_id: id, name: text(200).optional(), ...profile }),
  output: site.clientWithSiteView,
  button: {
    async state({ client_id }, ctx) {
      const { auto_publish } = await clients.getClient(ctx, client_id);
      const last = await lastCall(ctx, client_id, ["update_company_info"]);
      return {
        client_id,
        words: `The profile has been edited, and approval by policy is ${auto_publish ? "on" : "off"}.`,
        round: last?.id,
      };
    },
    changedBy: ["update_company_info"],
  },
  chat: {
    topic: "business",
    doing: "Updating the profile…",
    hide: ["max_unsent_posts", "max_daily_suggestions"],
    async confirm({ client_id, auto_publish }, ctx) {
      if (!auto_publish) return null;
      const { name } = await clients.getClient(ctx, client_id);
      return {
        question: `Let drafts for ${literal(name)} be approved without you, whenever the critic passes them?`,
      };
    },
  },
  done: ({ name }) =>
    `From now on, drafts for ${literal(name)} that the critic passes are approved by policy.`,
  async prepare({ client_id, ...patch }, ctx) {
    const client = await clients.getClient(ctx, client_id);
    if (Object.keys(patch).length === 0) {
      throw new Invalid(`Nothing to change. Give one of: name, ${Object.keys(profile).join(", ")}.`);
    }
    return patch.website ? visits.visitSite(ctx, patch.website, client) : null;
  },
  async run({ client_id, ...patch }, ctx, visit) {
    const client = await visits.updateWithVisit(ctx, client_id, patch, visit);
    if (patch.name || patch.website !== undefined) await renewSenders(ctx, client_id);
    return client;
  },
});

export const answerPlaceProposal = defineTool({
  name: "answer_place_proposal",
  description:
    "Confirm the zone, country and language that were proposed for a client, or take the proposed zone back.",
  route: "POST /clients/{client_id}/place",
  role: "editor",
  input: z.object({
    client_id: id,
    accept: flag,
    timezone: timezone.optional().describe("The zone to accept, if not the present one."),
  }),
  output: clients.clientView,
  button: {
    state: async ({ client_id }, ctx) => zoneState(await clients.getClient(ctx, client_id)),
    changedBy: ["update_company_info", "answer_place_proposal"],
  },
  done: ({ name, timezone, timezone_source }) =>
    timezone_source
      ? `Times for ${literal(name)} are in ${literal(timezone)}.`
      : `Which time zone is yours? Until I know, I assume UTC. ${HOW_TO_GIVE_A_ZONE}`,
  run: ({ client_id, accept, timezone }, ctx) => answerPlace(ctx, client_id, accept, timezone),
});

export const listUserCustomers = defineTool({
  name: "list_user_customers",
  description: "List the clients that this person can reach, newest first.",
  route: "GET /clients",
  role: "viewer",
  input: z.object(paging),
  output: pageOf(clients.clientView),
  run: (page, ctx) => clients.listClients(ctx, page),
});

export const searchCustomers = defineTool({
  name: "search_customers",
  description: "Find a client by name. Case, accents and typos do not matter.",
  route: "GET /clients/search",
  role: "viewer",
  input: z.object({ query: text(200) }),
  output: pageOf(clients.clientView),
  chat: { topic: "business" },
  run: async ({ query }, ctx) => onlyPage(await clients.searchClients(ctx, query, 10)),
});

export const fetchClientContext = defineTool({
  name: "fetch_client_context",
  description: "A client's profile, voice rules, notes, campaigns and the pages read from its website.",
  route: "GET /clients/{client_id}",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: clients.clientView.extend({
    voice_rules: z.array(voiceRuleView),
    notes: z.array(noteView).describe("The newest 50."),
    campaigns: z.array(campaignView).describe("The newest 50."),
    pages: z.array(site.sitePageView),
  }),
  chat: { topic: "business", outside: true },
  async run({ client_id }, ctx) {
    const client = await clients.getClient(ctx, client_id);
    const [voice_rules, notes, campaigns, pages] = await Promise.all([
      voiceRules(ctx, client),
      listNotes(ctx, client_id, { limit: 50 }),
      listCampaigns(ctx, client_id, { limit: 50 }),
      site.sitePages(ctx, client, 80),
    ]);
    return { ...client, voice_rules, notes: notes.items, campaigns: campaigns.items, pages };
  },
});

export const clientDashboard = defineTool({
  name: "client_dashboard",
  description: "How many posts a client has in each status, and the latest few.",
  route: "GET /clients/{client_id}/dashboard",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: dashboard.dashboardView,
  chat: { topic: "posts" },
  run: ({ client_id }, ctx) => dashboard.clientDashboard(ctx, client_id),
});
