import { z } from "zod";
import type { Fragment, Sql } from "../../core/db.ts";
import { Conflict, Invalid } from "../../core/errors.ts";
import type { Provider } from "../../integrations/publishing/provider.ts";
import { platformSchema } from "../content/draft.ts";
import type { Platform } from "../content/platforms.ts";
import type { Services } from "../context.ts";

/** The aggregators that a server-wide key can be set for, in the order in which they are tried. */
export const SERVER_KEYS = { postforme: "POSTFORME_API_KEY", late: "LATE_API_KEY" } as const;

export const accountOptionView = z.object({
  id: z.number(),
  platform: platformSchema,
  name: z.string(),
  is_default: z.boolean(),
});
export type AccountOption = z.infer<typeof accountOptionView>;

/** One connection: a way to reach an account. */
export interface AccountRow {
  id: number;
  /** The account that it reaches. */
  main_id: number;
  is_default: boolean;
  label: string | null;
  /** What an approval names. It changes when the connection comes to lead somewhere else. */
  route: string;
  problem: string | null;
  removed_at: string | null;
  client_id: number;
  platform: Platform;
  provider: string;
  name: string;
  remote_id: string | null;
  credentials: string | null;
  server_key: boolean;
  refreshed_at: string | null;
  disconnected_at: string | null;
  warned_at: string | null;
}

/**
 * Over `accounts a`: the default account first. Within one, direct connections, then the user's aggregator keys, then
 * the server's, and dead ones last.
 */
export function inOrderOfUse(sql: Sql): Fragment {
  return sql`a.removed_at desc nulls first, a.is_default desc, a.main_id, a.disconnected_at is not null, a.server_key,
    coalesce(array_position(${Object.keys(SERVER_KEYS)}::text[], a.provider), 0), a.id desc`;
}

/** In their order of use, with those that were removed at the end. */
export function connectionsOf(
  { sql }: Services,
  clientId: number,
  platform?: Platform,
): Promise<AccountRow[]> {
  return sql<AccountRow[]>`
    select * from accounts a where client_id = ${clientId} ${platform ? sql`and platform = ${platform}` : sql``}
    order by ${inOrderOfUse(sql)}`;
}

export async function accountsFor(
  services: Services,
  clientId: number,
  platform: Platform,
): Promise<AccountRow[]> {
  return (await connectionsOf(services, clientId, platform)).filter(({ removed_at }) => !removed_at);
}

/** A name that tells the account from the client's others on its platform. Two shops may well share one. */
export function accountName({ name, label, platform, main_id }: AccountRow, all: AccountRow[]): string {
  const shared = all.some(
    (other) =>
      other.platform === platform &&
      other.main_id !== main_id &&
      !other.removed_at &&
      other.name === name &&
      other.label === label,
  );
  return `${label ? `${label} (${name})` : name}${shared ? ` #${main_id}` : ""}`;
}

/** One for each account that is connected, the defaults first. */
export function accountChoices(all: AccountRow[]): AccountOption[] {
  const live = all.filter(({ removed_at }) => !removed_at);
  return live
    .filter((row) => row === live.find(({ main_id }) => main_id === row.main_id))
    .map((row) => ({
      id: row.main_id,
      platform: row.platform,
      name: accountName(row, all),
      is_default: row.is_default,
    }));
}

export function providerNamed({ providers }: Services, name: string): Provider {
  const spelling = name.toLowerCase().replace(/[^a-z]/g, "");
  const provider = providers.find((each) =>
    [each.name, each.label.toLowerCase().replace(/[^a-z]/g, "")].includes(spelling),
  );
  if (!provider)
    throw new Invalid(
      `There is no provider named ${name}. Use ${providers.map((each) => each.name).join(", ")}.`,
    );
  return provider;
}

export function serverCredentials({ config }: Services, provider: string): { api_key: string } | undefined {
  const setting = Object.entries(SERVER_KEYS).find(([name]) => name === provider)?.[1];
  const api_key = setting && config.settings[setting];
  return api_key ? { api_key } : undefined;
}

export function credentialsOf(services: Services, account: AccountRow): unknown {
  const credentials = account.server_key
    ? serverCredentials(services, account.provider)
    : account.credentials && JSON.parse(services.secrets.open(account.credentials));
  if (!credentials)
    throw new Conflict(`The key for ${account.name} is no longer set. Connect the account again.`, "no_key");
  return credentials;
}
