import { publicUrl } from "../../core/config.ts";
import { AppError, Conflict, Forbidden, Invalid } from "../../core/errors.ts";
import type { Provider, RemoteAccount } from "../../integrations/publishing/provider.ts";
import { newSigningSecret } from "../../integrations/publishing/signing.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { type Platform, platformLabel } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { getPost } from "../posts/posts.ts";
import type { Verified } from "./placement.ts";
import {
  type AccountRow,
  accountChoices,
  connectionsOf,
  credentialsOf,
  providerNamed,
  SERVER_KEYS,
  serverCredentials,
} from "./routes.ts";
import { saveAccount } from "./save-account.ts";

export interface Access {
  provider: string;
  credentials: Record<string, unknown>;
  /** Use the server's key even if the person has one of their own. */
  server_key?: boolean;
}

interface Key {
  provider: Provider;
  credentials: object;
  server: boolean;
  /** It was not given with the request, so it is not proof of a right to all that it reaches. */
  stored?: true;
}

/** The credentials given; else, for an aggregator, the person's key from a client within their reach; else the server's. */
async function keyFor(ctx: Context, access: Access): Promise<Key> {
  const provider = providerNamed(ctx, access.provider);
  if (provider.listAccounts && !access.credentials.api_key) {
    const [earlier] = await ctx.sql<AccountRow[]>`
      select * from accounts where created_by = ${ctx.actor.user_id} and provider = ${provider.name} and credentials is not null
        and ${reaches(ctx, "client_id")}
      order by checked_at desc limit 1`;
    if (earlier && !access.server_key)
      return { provider, credentials: credentialsOf(ctx, earlier) as object, server: false, stored: true };
    const credentials = serverCredentials(ctx, provider.name);
    // The server's key reaches every client's accounts.
    if (credentials && ctx.actor.role !== "admin")
      throw new Forbidden(`Only an admin can use the server's ${provider.label} key. Give your own api_key.`);
    if (credentials) return { provider, credentials, server: true, stored: true };
  }
  const parsed = provider.credentials.safeParse(access.credentials, { reportInput: true });
  if (parsed.success) return { provider, credentials: parsed.data as object, server: false };
  const faults = parsed.error.issues.map(
    ({ path, input, message }) =>
      `credentials.${path.join(".")}${input === undefined ? " is required" : `: ${message}`}.`,
  );
  throw new Invalid(faults.join(" "));
}

export async function remoteAccounts(ctx: Context, access: Access): Promise<RemoteAccount[]> {
  const key = await keyFor(ctx, access);
  const { provider } = key;
  if (!provider.listAccounts)
    throw new Invalid(`${provider.label} has no list of accounts. Connect it with connect_account.`);
  return accountsUnder(ctx, key);
}

/** An agency's key reaches all its clients. A stored one shows none that belongs, or has belonged, only to others. */
async function accountsUnder(ctx: Context, { provider, credentials, stored }: Key): Promise<RemoteAccount[]> {
  const all = (await provider.listAccounts?.(credentials)) ?? [];
  if (!stored) return all;
  const foreign = await ctx.sql<{ remote_id: string }[]>`
    select remote_id from accounts where provider = ${provider.name} and remote_id = any(${all.map(({ account_id }) => account_id)}::text[])
    group by remote_id having not bool_or(${reaches(ctx, "client_id")} and removed_at is null) and not bool_and(${reaches(ctx, "client_id")})`;
  return all.filter(({ account_id }) => !foreign.some(({ remote_id }) => remote_id === account_id));
}

export async function connectLink(
  ctx: Context,
  access: Access,
  platform: Platform,
): Promise<{ url: string }> {
  const { provider, credentials } = await keyFor(ctx, access);
  if (!provider.connectLink)
    throw new Invalid(`${provider.label} has no connect link. Connect the network in its own dashboard.`);
  requirePlatform(provider, platform);
  return { url: await provider.connectLink(credentials, platform, `${publicUrl(ctx.config)}/accounts`) };
}

function requirePlatform(provider: Provider, platform: Platform): void {
  if (!provider.platforms.includes(platform))
    throw new Invalid(`${provider.label} does not publish to ${platformLabel(platform)}.`);
}

export interface Connecting extends Access {
  client_id: number;
  platform: Platform;
  account_id?: string;
}

/** Asks the provider whether the credentials work. Nothing is stored or published. */
export async function verifyAccount(
  ctx: Context,
  request: Connecting,
): Promise<Verified & { made_secret: string | null }> {
  const { platform } = request;
  await getClient(ctx, request.client_id);
  const named = providerNamed(ctx, request.provider);
  requirePlatform(named, platform);
  const made_secret = named.forwards && !request.credentials.secret ? newSigningSecret() : null;
  const key = await keyFor(ctx, {
    ...request,
    credentials: {
      ...(!named.listAccounts && { account_id: request.account_id }),
      ...request.credentials,
      ...(made_secret && { secret: made_secret }),
    },
  });
  const { provider, credentials, server } = key;
  const common = { platform, provider: provider.name, credentials: server ? null : credentials, made_secret };
  if (!provider.listAccounts) {
    const { name, account_id = null, credentials: stored = credentials } = await provider.verify(credentials);
    return { ...common, name, remote_id: account_id, credentials: stored as object };
  }
  const wanted = request.account_id ?? request.credentials.account_id?.toString();
  const remote = await chooseRemote(ctx, request, provider, await accountsUnder(ctx, key), wanted);
  return { ...common, name: remote.name, remote_id: remote.account_id };
}

/** Posting in one business's name to another's account is the worst mistake, so only a sole, unclaimed account is assumed. */
async function chooseRemote(
  ctx: Context,
  { client_id, platform }: Connecting,
  provider: Provider,
  all: RemoteAccount[],
  wanted: string | undefined,
): Promise<RemoteAccount> {
  const label = platformLabel(platform);
  const candidates = all.filter(
    (remote) => remote.platform === platform && remote.account_id === (wanted ?? remote.account_id),
  );
  const [remote, another] = candidates;
  if (!remote)
    throw new Invalid(
      `${provider.label} has no such ${label} account under that key. Connect one there first, with get_connect_link.`,
    );
  const { count: claimed } = await ctx.sql`
    select from accounts where provider = ${provider.name} and remote_id = ${remote.account_id} and client_id <> ${client_id} and removed_at is null`;
  if (!wanted && (another || claimed)) {
    const choices = candidates.map(({ name, account_id }) => `${name} (${account_id})`).join(", ");
    throw new Conflict(
      `Say which ${label} account is this client's, with account_id: ${choices}.`,
      "account_unclear",
    );
  }
  return remote;
}

/**
 * With only one business here, an account under the server's key can be nobody else's, so setting the key is
 * enough. An account that was disconnected is not taken up again.
 */
export async function adoptServerAccounts(
  ctx: Context,
  post: number | { client_id: number; platforms: Platform[] },
): Promise<void> {
  const keys = Object.keys(SERVER_KEYS).filter((provider) => serverCredentials(ctx, provider));
  if (keys.length === 0 || (await ctx.sql`select from clients limit 2`).count !== 1) return;
  const { client_id, platforms } = typeof post === "number" ? await aimOf(ctx, post) : post;
  const known = await connectionsOf(ctx, client_id);
  const accounts = accountChoices(known);
  for (const provider of keys.map((name) => providerNamed(ctx, name))) {
    const missing = platforms.filter(
      (platform) =>
        !known.some((row) => row.server_key && row.provider === provider.name && row.platform === platform) &&
        // Among several, only a person can say which it stands in for.
        accounts.filter((account) => account.platform === platform).length < 2,
    );
    if (missing.length === 0) continue;
    const listed = await provider
      .listAccounts?.(serverCredentials(ctx, provider.name))
      .catch((err: unknown) => {
        if (!(err instanceof AppError)) throw err;
        ctx.log.warn({ reason: err.message }, "could not list the accounts under the server's key");
      });
    for (const platform of missing) {
      const [sole, another] = (listed ?? []).filter((remote) => remote.platform === platform);
      if (sole && !another)
        await saveAccount(ctx, client_id, {
          platform,
          provider: provider.name,
          name: sole.name,
          remote_id: sole.account_id,
          credentials: null,
        });
    }
  }
}

async function aimOf(ctx: Context, postId: number): Promise<{ client_id: number; platforms: Platform[] }> {
  const { client_id, platforms } = await getPost(ctx, postId);
  return { client_id, platforms: platforms.map(({ platform }) => platform) };
}
