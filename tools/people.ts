import { z } from "zod";
import { ROLES } from "../domain/access/actor.ts";
import * as audit from "../domain/access/audit.ts";
import * as team from "../domain/access/team.ts";
import * as users from "../domain/access/users.ts";
import { modelSettings } from "../domain/settings/model.ts";
import { flag, id, listOf, onlyPage, pageOf, paging, text, timezone } from "./fields.ts";
import { defineTool } from "./tool.ts";

export const getProfile = defineTool({
  name: "get_profile",
  description: "Who you are signed in as, and whether a model is connected.",
  route: "GET /me",
  role: "viewer",
  input: z.object({}),
  output: users.userView.extend({ basic_mode: z.boolean().describe("True when no model is connected.") }),
  run: async (_, ctx) => ({
    ...(await users.getUser(ctx, ctx.actor.user_id)),
    role: ctx.actor.role,
    basic_mode: (await modelSettings(ctx)).source === "none",
  }),
});

export const setBrowserLocale = defineTool({
  name: "set_browser_locale",
  description: "Your browser's time zone and language. They are proposed for clients that you add.",
  route: "PUT /me/browser",
  role: "viewer",
  audited: false,
  input: z.object({ timezone, language: text(40).optional().describe("Such as en-GB.") }),
  output: z.object({ timezone: z.string(), language: z.string().nullable() }),
  run: ({ timezone, language }, ctx) => users.keepBrowser(ctx, timezone, language ?? null),
});

const clientIds = listOf(id, 0, 10_000);
const person = z.object({
  name: text(200),
  email: text(254).regex(/^[^\s@]+@[^\s@]+$/, "must be an e-mail address"),
  role: z.enum(ROLES),
});

export const createUser = defineTool({
  name: "create_user",
  description:
    "Add a person, with a role and the clients that they may reach. invite_user then lets them in.",
  route: "POST /users",
  role: "admin",
  needs: "unlimited",
  input: person.extend({ client_ids: clientIds.default([]) }),
  output: users.userView,
  run: (user, ctx) => users.createUser(ctx, user),
});

export const inviteUser = defineTool({
  name: "invite_user",
  description:
    "Make a one-time sign-in link for a person. It is e-mailed when SMTP is set, and otherwise given to you.",
  route: "POST /users/{user_id}/invitation",
  role: "admin",
  needs: "unlimited",
  input: z.object({ user_id: id }),
  output: team.invitationView,
  run: ({ user_id }, ctx) => team.invite(ctx, user_id),
});

export const listUsers = defineTool({
  name: "list_users",
  description: "Everyone on the team, with their role and clients.",
  route: "GET /users",
  role: "admin",
  input: z.object({}),
  output: pageOf(team.memberView),
  run: async (_, ctx) => onlyPage(await team.listMembers(ctx)),
});

export const updateUser = defineTool({
  name: "update_user",
  description:
    "Change a person's details, role or clients. Disabling them ends their sign-ins, tokens and pairings, and keeps their history.",
  route: "PATCH /users/{user_id}",
  role: "admin",
  needs: "unlimited",
  input: person
    .partial()
    .extend({ user_id: id, client_ids: clientIds.optional(), disabled: flag.optional() }),
  output: team.memberView,
  run: ({ user_id, ...changes }, ctx) => team.changeMember(ctx, user_id, changes),
});

export const listAuditLog = defineTool({
  name: "list_audit_log",
  description:
    "Who did what, through which channel and in which run. Newest first. Admins see all, and others their own.",
  route: "GET /audit",
  role: "viewer",
  needs: "all_clients",
  input: z.object({
    client_id: id.optional(),
    user_id: id.optional(),
    action: text(60).optional(),
    ...paging,
  }),
  output: pageOf(audit.auditView),
  run: (filter, ctx) => audit.listAudit(ctx, filter),
});
