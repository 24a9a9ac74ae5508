import { fromNow, MINUTE } from "../../core/clock.ts";
import { publicUrl } from "../../core/config.ts";
import { Forbidden, Invalid } from "../../core/errors.ts";
import { randomToken, sha256 } from "../../core/secrets.ts";
import { listed } from "../../core/text.ts";
import type { GrantedAccount, Login } from "../../integrations/publishing/login.ts";
import type { Provider } from "../../integrations/publishing/provider.ts";
import { type Actor, requireRole } from "../access/actor.ts";
import { auditCall } from "../access/audit.ts";
import { actorFor } from "../access/rights-now.ts";
import { getClient } from "../clients/clients.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context, Services } from "../context.ts";
import type { Account } from "./accounts.ts";
import type { Intent } from "./placement.ts";
import { providerNamed } from "./routes.ts";
import { saveAccount } from "./save-account.ts";

export const OAUTH_PATH = "/oauth/callback";
const STATE_LIFE = 15 * MINUTE;

interface Flow {
  client_id: number;
  provider: string;
  login: string;
  verifier: string;
  /** It began on the page, so it has to end in the same person's browser. */
  in_browser: boolean;
  token_id: number | null;
  /** The way that it was asked for, which decides whether a token may publish. */
  channel?: string;
  intent?: Intent;
  granted?: { user_id: string; accounts: GrantedAccount<unknown>[] };
}

/** What to show the person who has come back from the network. `again` leads there once more. */
export type Return = { network: string; client: { id: number; name: string } } & (
  | { kind: "connected"; account: Account }
  | { kind: "choose"; state: string; accounts: { account_id: string; name: string }[] }
  | { kind: "declined" | "no_account"; again: string }
  | { kind: "missing"; missing: string[]; again: string }
);

export const redirectUri = ({ config }: Services): string => publicUrl(config) + OAUTH_PATH;

export function missingSettings({ config }: Services, login: Login): string[] {
  return login.needs.filter((name) => !config.settings[name]);
}

function loginOf(services: Services, provider: Provider, name: string | undefined): Login {
  const logins = (provider.logins ?? []).filter((login) => login.name === (name ?? login.name));
  const login = logins.find((each) => missingSettings(services, each).length === 0);
  if (login) return login;
  if (!logins[0])
    throw new Invalid(`${provider.label} has no such sign-in. Connect it with connect_account.`);
  throw new Invalid(
    `Signing in at ${provider.label} needs an app of your own there. Set ${listed(missingSettings(services, logins[0]))}.`,
  );
}

/** The address at the network where the person signs in. */
export async function beginLogin(
  ctx: Context,
  client_id: number,
  providerName: string,
  { login: loginName, again = false, ...intent }: Intent & { login?: string; again?: boolean } = {},
): Promise<string> {
  await getClient(ctx, client_id);
  const provider = providerNamed(ctx, providerName);
  const login = loginOf(ctx, provider, loginName);
  const verifier = randomToken();
  const flow = {
    client_id,
    provider: provider.name,
    login: login.name,
    verifier,
    in_browser: ctx.channel === "web",
    token_id: ctx.actor.token_id,
    channel: ctx.channel,
    intent,
  };
  return login.authoriseUrl({ state: await keep(ctx, flow), redirectUri: redirectUri(ctx), verifier, again });
}

async function keep({ sql, clock, secrets, actor }: Context, flow: Flow): Promise<string> {
  const state = randomToken();
  await sql`delete from oauth_states where expires_at < ${clock.now()}`;
  const row = {
    hash: sha256(state),
    user_id: actor.user_id,
    client_id: flow.client_id,
    flow: secrets.seal(JSON.stringify(flow)),
  };
  await sql`insert into oauth_states ${sql({ ...row, expires_at: fromNow(clock, STATE_LIFE) })}`;
  return state;
}

const stale = (): Invalid =>
  new Invalid(
    "This sign-in has been used already, or has expired. Start again from the accounts page.",
    "stale_state",
  );

/** A state's flow and its owner, with the rights that they have now. Whoever is refused here has spent nothing. */
async function open(
  services: Services,
  state: string,
  signedIn: Actor | null,
): Promise<{ ctx: Context; flow: Flow }> {
  const [row] = await services.sql<{ user_id: number; flow: string }[]>`
    select user_id, flow from oauth_states where hash = ${sha256(state)} and expires_at > ${services.clock.now()}`;
  if (!row) throw stale();
  const flow: Flow = JSON.parse(services.secrets.open(row.flow));
  const actor = await actorFor(services, row.user_id, flow.token_id);
  if (!actor || (signedIn ? signedIn.user_id !== actor.user_id : flow.in_browser))
    throw new Forbidden(
      "This sign-in was started by someone else, or in another browser. Start again from the accounts page.",
    );
  requireRole(actor, "editor", "Connecting an account");
  return { ctx: { ...services, actor, channel: flow.channel ?? (flow.in_browser ? "web" : "api") }, flow };
}

/** What a sign-in that was begun without a browser is for. It spends nothing. */
export async function describeLogin(
  services: Services,
  state: string,
): Promise<Pick<Return, "network" | "client">> {
  const { ctx, flow } = await open(services, state, null);
  return { network: providerNamed(ctx, flow.provider).label, client: await getClient(ctx, flow.client_id) };
}

export interface Answer {
  state: string;
  /** From the network. None means that the person declined. */
  code?: string;
  /** From the person, when there were several. */
  account_id?: string;
}

export async function finishLogin(
  services: Services,
  { state, code, account_id }: Answer,
  signedIn: Actor | null,
): Promise<Return> {
  const { ctx, flow } = await open(services, state, signedIn);
  const { count: spent } = await ctx.sql`delete from oauth_states where hash = ${sha256(state)}`;
  if (spent === 0) throw stale();
  const { id, name } = await getClient(ctx, flow.client_id);
  const provider = providerNamed(ctx, flow.provider);
  const about = { network: provider.label, client: { id, name } };
  const again = (): Promise<string> =>
    beginLogin(ctx, id, flow.provider, { ...flow.intent, login: flow.login, again: true });
  let { granted } = flow;
  if (!granted) {
    if (!code) return { ...about, kind: "declined", again: await again() };
    const grant = await loginOf(ctx, provider, flow.login).finish({
      code,
      redirectUri: redirectUri(ctx),
      verifier: flow.verifier,
    });
    if (grant.missing.length > 0)
      return { ...about, kind: "missing", missing: grant.missing, again: await again() };
    if (grant.accounts.length === 0) return { ...about, kind: "no_account", again: await again() };
    granted = grant;
  }
  const chosen = flow.granted
    ? granted.accounts.find((each) => each.account_id === account_id)
    : await obviousAccount(ctx, flow, granted.accounts);
  if (!chosen) {
    const accounts = granted.accounts.map((each) => ({ account_id: each.account_id, name: each.name }));
    return { ...about, kind: "choose", accounts, state: await keep(ctx, { ...flow, granted }) };
  }
  const account = await saveAccount(
    ctx,
    id,
    {
      platform: provider.platforms[0] as Platform,
      provider: provider.name,
      name: chosen.name,
      remote_id: chosen.account_id,
      remote_user: granted.user_id,
      credentials: chosen.credentials as object,
    },
    flow.intent,
  );
  await auditCall(ctx, "connect_account", { platform: account.platform }, account);
  return { ...about, kind: "connected", account };
}

/** An agency's sign-in can reach another client's account, so only a sole, unclaimed one is assumed. */
async function obviousAccount(
  { sql }: Context,
  flow: Flow,
  [sole, another]: GrantedAccount<unknown>[],
): Promise<GrantedAccount<unknown> | undefined> {
  if (!sole || another) return undefined;
  const { count: claimed } = await sql`
    select from accounts where provider = ${flow.provider} and remote_id = ${sole.account_id} and client_id <> ${flow.client_id} and removed_at is null`;
  return claimed ? undefined : sole;
}
