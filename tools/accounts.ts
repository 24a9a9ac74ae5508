import { z } from "zod";
import * as accounts from "../domain/publishing/accounts.ts";
import { careFor } from "../domain/publishing/care.ts";
import * as connecting from "../domain/publishing/connecting.ts";
import { beginLogin, missingSettings, redirectUri } from "../domain/publishing/oauth.ts";
import { releaseHeld } from "../domain/publishing/resolve.ts";
import { serverCredentials } from "../domain/publishing/routes.ts";
import * as saving from "../domain/publishing/save-account.ts";
import { flag, id, onlyPage, pageOf, platform, text } from "./fields.ts";
import { defineTool } from "./tool.ts";

// None of these is the liaison's: a key must never pass through a prompt or a checkpoint.

const access = {
  provider: text(40),
  credentials: z
    .record(z.string(), z.unknown())
    .default({})
    .describe("See list_providers. An aggregator's api_key can be left out once it is known."),
  server_key: flag.optional().describe("Use the server's key and not your own. For admins."),
};

const intent = {
  separate: flag
    .optional()
    .describe(
      "It is another account. Otherwise another provider stands in for the default account, and a webhook or mail server replaces the last.",
    ),
  same_as: id.optional().describe("The connected account that it reaches, if that is not the default."),
  label: text(60).optional().describe("What to call the account, such as the shop's town."),
};

export const listProviders = defineTool({
  name: "list_providers",
  description: "The ways to publish, with the platforms that each serves and the credentials that it needs.",
  route: "GET /providers",
  role: "viewer",
  input: z.object({}),
  output: pageOf(
    z.object({
      name: z.string(),
      label: z.string(),
      platforms: z.array(z.string()),
      lists_accounts: z.boolean(),
      replaceable: z
        .boolean()
        .describe("Connecting it with another address replaces the last, unless `separate` is set."),
      has_connect_link: z.boolean(),
      has_server_key: z.boolean(),
      logins: z.array(
        z.object({
          name: z.string(),
          label: z.string(),
          missing_settings: z.array(z.string()),
          redirect_uri: z.string(),
        }),
      ),
      fields: z.array(
        z.object({
          name: z.string(),
          type: z.string(),
          required: z.boolean(),
          secret: z.boolean(),
          description: z.string().nullable(),
        }),
      ),
    }),
  ),
  run: async (_, ctx) =>
    onlyPage(
      ctx.providers.map(
        ({ name, label, platforms, credentials, listAccounts, connectLink, replaceable, logins = [] }) => {
          const { properties = {}, required = [] } = z.toJSONSchema(credentials, {
            io: "input",
            unrepresentable: "any",
          });
          const fields = Object.entries(
            properties as Record<
              string,
              { type?: string; secret?: boolean; stored?: boolean; description?: string }
            >,
          )
            .filter(([, { stored }]) => !stored)
            .map(([field, { type = "string", secret = false, description = null }]) => ({
              name: field,
              type,
              required: required.includes(field),
              secret,
              description,
            }));
          const has_server_key = serverCredentials(ctx, name) !== undefined;
          return {
            name,
            label,
            platforms: [...platforms],
            lists_accounts: Boolean(listAccounts),
            replaceable: Boolean(replaceable),
            has_connect_link: Boolean(connectLink),
            has_server_key,
            logins: logins.map((login) => ({
              name: login.name,
              label: login.label,
              missing_settings: missingSettings(ctx, login),
              redirect_uri: redirectUri(ctx),
            })),
            fields,
          };
        },
      ),
    ),
});

export const connectAccount = defineTool({
  name: "connect_account",
  description:
    "Connect a client's account on a platform. The credentials are checked first, stored encrypted, and never shown again.",
  route: "POST /clients/{client_id}/accounts",
  role: "editor",
  input: z.object({
    client_id: id,
    platform,
    ...access,
    account_id: text(200).optional().describe("Which of an aggregator's accounts."),
    ...intent,
  }),
  output: accounts.accountView.extend({
    signing_secret: z
      .string()
      .nullable()
      .describe("For a webhook that was given none. It is shown this once."),
  }),
  prepare: (request, ctx) => connecting.verifyAccount(ctx, request),
  run: async ({ client_id, separate, same_as, label }, ctx, { made_secret, ...verified }) => ({
    ...(await saving.saveAccount(ctx, client_id, verified, { separate, same_as, label })),
    signing_secret: made_secret,
  }),
});

export const listAccounts = defineTool({
  name: "list_accounts",
  description: "A client's connected accounts and their health, in the order in which they are tried.",
  route: "GET /clients/{client_id}/accounts",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: pageOf(accounts.accountView),
  chat: {
    topic: "accounts",
    wording: { description: "A client's connected accounts." },
    // Without `problem`, which is in a network's own words and so text from outside.
    lean: ({ items }) => ({
      items: items.map(
        ({ account_id, client_id, platform, name, label, is_default, needs_reconnecting }) => ({
          account_id,
          client_id,
          platform,
          name,
          label,
          is_default,
          needs_reconnecting,
        }),
      ),
    }),
  },
  run: async ({ client_id }, ctx) => onlyPage(await accounts.listAccounts(ctx, client_id)),
});

export const checkAccount = defineTool({
  name: "check_account",
  description: "Ask the provider whether an account still works. Nothing is published.",
  route: "POST /accounts/{account_id}/check",
  role: "editor",
  input: z.object({ account_id: id }),
  output: accounts.accountView,
  prepare: async ({ account_id }, ctx) => careFor(ctx, await accounts.getAccount(ctx, account_id)),
  run: ({ account_id }, ctx) => accounts.viewAccount(ctx, account_id),
});

export const updateAccount = defineTool({
  name: "update_account",
  description:
    "Make an account its platform's default, or give it a label. Posts that are written keep their accounts.",
  route: "PATCH /accounts/{account_id}",
  role: "editor",
  // The default is where a policy's approvals go, and a label is what an approver reads.
  needs: "publishing",
  input: z.object({
    account_id: id,
    is_default: z.literal(true).optional(),
    label: text(60).nullable().optional(),
  }),
  output: accounts.accountView,
  run: (change, ctx) => saving.changeAccount(ctx, change),
});

export const disconnectAccount = defineTool({
  name: "disconnect_account",
  description: "Disconnect an account and erase its key.",
  route: "DELETE /accounts/{account_id}",
  role: "editor",
  input: z.object({ account_id: id }),
  output: accounts.accountView,
  run: ({ account_id }, ctx) => saving.disconnectAccount(ctx, account_id),
});

export const listProviderAccounts = defineTool({
  name: "list_provider_accounts",
  description: "The accounts that an aggregator's key reaches.",
  route: "POST /providers/{provider}/accounts",
  role: "editor",
  readOnly: true,
  input: z.object(access),
  output: pageOf(
    z.object({ account_id: z.string(), platform: z.string(), name: z.string(), healthy: z.boolean() }),
  ),
  run: async (request, ctx) => onlyPage(await connecting.remoteAccounts(ctx, request)),
});

export const getConnectLink = defineTool({
  name: "get_connect_link",
  description: "The page where a person connects a network to an aggregator.",
  route: "POST /providers/{provider}/connect-link",
  role: "editor",
  readOnly: true,
  input: z.object({ ...access, platform }),
  output: z.object({ url: z.string() }),
  run: (request, ctx) => connecting.connectLink(ctx, request, request.platform),
});

export const startLogin = defineTool({
  name: "start_login",
  description:
    "The address at a network where a person signs in to connect an account. It works once, within 15 minutes.",
  route: "POST /clients/{client_id}/accounts/login",
  role: "editor",
  input: z.object({
    client_id: id,
    provider: text(40),
    login: text(40).optional().describe("See list_providers. The first that is set up, if left out."),
    ...intent,
  }),
  output: z.object({ url: z.string() }),
  run: async ({ client_id, provider, ...how }, ctx) => ({
    url: await beginLogin(ctx, client_id, provider, how),
  }),
});

export const releaseHeldPosts = defineTool({
  name: "release_held_posts",
  description:
    "Release the posts that were held until an account was connected again. Those past their time go out now.",
  route: "POST /accounts/{account_id}/release",
  role: "editor",
  needs: "publishing",
  input: z.object({ account_id: id, post_ids: z.array(id).max(5000).optional().describe("Only these.") }),
  output: accounts.accountView,
  done: ({ name }) => `The posts for ${name} are back on the schedule.`,
  run: ({ account_id, post_ids }, ctx) => releaseHeld(ctx, account_id, post_ids),
});
