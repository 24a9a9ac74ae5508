import { z } from "zod";
import { DAY, fromNow } from "../../../core/clock.ts";
import { remoteId } from "../../publishing/fields.ts";
import type { GrantedAccount, Login } from "../../publishing/login.ts";
import type { ProviderOptions } from "../../publishing/provider.ts";
import { orExplain } from "../../publishing/results.ts";
import { type App, appOf, appSettings, requireApp } from "./app.ts";
import { unlessRefused } from "./errors.ts";
import { created, type Graph, graphAt, type Query } from "./graph.ts";
import { type Inspection, inspect, issued, missingFrom, type Token, tokenOf } from "./tokens.ts";

const label = "Facebook";

interface Dialog<Credentials> {
  required: string[];
  optional: string[];
  /** Unified Login: the configuration names the permissions, and the code gives a system user's lasting token. */
  configId?: string;
  accounts(graph: Graph, token: Token): Promise<GrantedAccount<Credentials>[]>;
}

const permission = z.object({ permission: z.string(), status: z.string() });
const page = z.object({
  id: remoteId,
  name: z.string(),
  access_token: z.string().optional(),
  tasks: z.array(z.string()).optional(),
  instagram_business_account: z.object({ id: remoteId, username: z.string().optional() }).optional(),
});
export type ManagedPage = z.infer<typeof page> & { access_token: string };

export function facebookLogin<Credentials>(
  options: ProviderOptions,
  { required, optional, configId, accounts }: Dialog<Credentials>,
): Login<Credentials> {
  const { settings } = options;
  const base = options.settings.FACEBOOK_LOGIN_BASE_URL;
  return {
    name: "facebook_login",
    label: "Facebook Login",
    needs: appSettings("META"),
    callbackSecret: settings.META_APP_SECRET,

    authoriseUrl: ({ redirectUri, state, again }) =>
      `${base}/${settings.META_API_VERSION}/dialog/oauth?${new URLSearchParams({
        client_id: requireApp(settings, "META").client_id,
        redirect_uri: redirectUri,
        response_type: "code",
        state,
        ...(configId ? { config_id: configId } : { scope: [...required, ...optional].join() }),
        ...(again && { auth_type: "rerequest" }),
      })}`,

    finish: ({ code, redirectUri }) =>
      orExplain(async () => {
        const app = requireApp(settings, "META");
        const first = await trade(options, app, code, { code, redirect_uri: redirectUri });
        const token = configId ? first : await longLived(options, app, first);
        const graph = graphAt(options, "facebook", { label, token: token.access_token });
        const { id: user_id } = await graph.get("/me", created, { fields: "id" });
        const missing = missingFrom(await grantedTo(graph, Boolean(configId)), required);
        return { user_id, missing, accounts: missing.length > 0 ? [] : await accounts(graph, token) };
      }),
  };
}

async function grantedTo(graph: Graph, systemUser: boolean): Promise<string[] | undefined> {
  const listing = graph.list("/me/permissions", permission);
  const all = (await (systemUser ? unlessRefused(listing) : listing)) ?? [];
  if (systemUser && all.length === 0) return undefined;
  return all.filter(({ status }) => status === "granted").map((each) => each.permission);
}

async function trade(options: ProviderOptions, app: App, secret: string, query: Query): Promise<Token> {
  const graph = graphAt(options, "facebook", { label, secrets: [app.client_secret, secret] });
  return tokenOf(options.clock, await graph.get("/oauth/access_token", issued, { ...app, ...query }));
}

function longLived(options: ProviderOptions, app: App, { access_token }: Token): Promise<Token> {
  return trade(options, app, access_token, {
    grant_type: "fb_exchange_token",
    fb_exchange_token: access_token,
  });
}

/** The Pages that the person may post to. A token that comes from a long-lived one does not expire. */
export async function managedPages(graph: Graph, ...more: string[]): Promise<ManagedPage[]> {
  const pages = await graph.list("/me/accounts", page, {
    fields: ["id,name,access_token,tasks", ...more].join(),
  });
  return pages.filter(
    (each): each is ManagedPage =>
      Boolean(each.access_token) && (each.tasks?.includes("CREATE_CONTENT") ?? true),
  );
}

/** What Facebook says of a token. One that is about to end, as a pasted one often is, is traded up if it can be. */
export async function examine(options: ProviderOptions, given: Token): Promise<Token & Inspection> {
  const app = appOf(options.settings, "META");
  const look = async ({ access_token, expires_at }: Token): Promise<Token & Inspection> => {
    const as = (token: string): Promise<Inspection | undefined> =>
      inspect(graphAt(options, "facebook", { label, token, secrets: [access_token] }), access_token);
    const found = (app && (await as(`${app.client_id}|${app.client_secret}`))) ?? (await as(access_token));
    return { access_token, expires_at, ...found };
  };
  const token = await look(given);
  const endsSoon = token.expires_at && new Date(token.expires_at) < fromNow(options.clock, DAY);
  const longer = app && endsSoon && (await unlessRefused(longLived(options, app, token)));
  return longer ? look(longer) : token;
}
