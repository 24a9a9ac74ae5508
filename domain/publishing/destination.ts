import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { siteOf } from "../../integrations/publishing/email/addresses.ts";
import type { Audience } from "../../integrations/publishing/provider.ts";
import type { Draft } from "../content/draft.ts";
import { type Platform, platformLabel } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import { type AccountRow, accountName, credentialsOf, inOrderOfUse } from "./routes.ts";

/** The client's name and website, as a revision has them. */
export interface Sender {
  name: string;
  website: string | null;
}

export const destinationView = z.object({
  account_id: z.number().nullable().describe("The account that it is for."),
  account: z.string().nullable().describe("That account's name."),
  destination: z.string().describe("The platform, with the account where the client has several there."),
  fallbacks: z.array(z.string()).describe("The connections that stand in for it under another name."),
  mail: z
    .object({
      from: z.string(),
      to: z.array(z.string()),
      unsubscribe_url: z.string().nullable(),
      signed: z.string(),
      link: z.string().nullable().describe("Where its call to action leads."),
    })
    .nullable()
    .describe("For an e-mail that has yet to go out."),
  routes: z.array(z.string()).describe("Names the connections that it may take, each as it is now."),
  account_approved: z.boolean().describe("Someone who may publish has agreed to this account and audience."),
});
export type DestinationView = z.infer<typeof destinationView>;

/** What a version has stored of where it goes. */
export interface Aim {
  platform: Platform;
  for_account: number | null;
  routes: string[];
}

export interface Destination {
  account_id: number | null;
  /** The connections that it may take, or would if it were approved now, in the order in which they are tried. */
  connections: AccountRow[];
  approved: boolean;
}

/** `all` is the client's connections in their order of use, removed ones too. */
export function destinationOf(services: Services, aim: Aim, all: AccountRow[]): Destination {
  const live = all.filter(({ platform, removed_at }) => platform === aim.platform && !removed_at);
  const account_id = aim.for_account ?? live.find(({ is_default }) => is_default)?.main_id ?? null;
  const own = live.filter(({ main_id }) => main_id === account_id);
  const agreed = own.filter(({ route }) => aim.routes.includes(route));
  const approved = agreed.length > 0;
  return { account_id, approved, connections: approved ? agreed : withOneAudience(services, own) };
}

/** Mail to other people, or from another address, is no stand-in for that of the first connection that mails. */
export function withOneAudience(services: Services, connections: AccountRow[]): AccountRow[] {
  if (connections.length < 2) return connections;
  const audiences = connections.map((connection) => audienceOf(services, connection));
  const first = audiences.find(Boolean);
  return connections.filter((_, at) => !audiences[at] || isDeepStrictEqual(audiences[at], first));
}

export function audienceOf(services: Services, connection: AccountRow): Audience | undefined {
  const provider = services.providers.find(({ name }) => name === connection.provider);
  if (!provider?.audience) return undefined;
  try {
    return provider.audience(credentialsOf(services, connection));
  } catch {
    // With its key lost it can mail nobody, and its posts must still be readable.
    return undefined;
  }
}

/** "Mastodon", or "Mastodon (@shop)" where the platform alone would not say which account. */
export function describeDestination(platform: Platform, accountId: number | null, all: AccountRow[]): string {
  const others = all.some(
    (each) => each.platform === platform && each.main_id !== accountId && !each.removed_at,
  );
  const account = others && all.find(({ main_id }) => main_id === accountId);
  if (!account) return platformLabel(platform);
  const { label, main_id } = account;
  const telling = all.every(
    (each) => each.main_id === main_id || each.platform !== platform || each.label !== label,
  );
  return `${platformLabel(platform)} (${label && telling ? label : accountName(account, all)})`;
}

/** The same for a list of versions that may be of several clients. */
export async function destinationNames(
  { sql }: Services,
  clientIds: number[],
): Promise<(version: { client_id: number; platform: Platform; account_id: number | null }) => string> {
  const all = await sql<AccountRow[]>`
    select * from accounts a where client_id = any(${[...new Set(clientIds)]}::bigint[]) order by ${inOrderOfUse(sql)}`;
  return ({ client_id, platform, account_id }) =>
    describeDestination(
      platform,
      account_id,
      all.filter((row) => row.client_id === client_id),
    );
}

export function viewDestination(
  services: Services,
  { account_id, connections, approved }: Destination,
  all: AccountRow[],
  { platform, fields }: Draft,
  sender: Sender | null,
): DestinationView {
  const [first, ...rest] = connections;
  // One that has been disconnected is still named, unless the platform has no account left at all.
  const anyLeft = all.some((each) => each.platform === platform && !each.removed_at);
  const shown = first ?? (anyLeft ? all.find(({ main_id }) => main_id === account_id) : undefined);
  const audience = sender && connections.map((each) => audienceOf(services, each)).find(Boolean);
  return {
    account_id,
    account: shown ? accountName(shown, all) : null,
    destination: describeDestination(platform, account_id, all),
    fallbacks: rest.flatMap(({ name }) => (name === first?.name ? [] : name)),
    mail: audience
      ? { ...audience, signed: sender.name, link: (fields.call_to_action && siteOf(sender.website)) || null }
      : null,
    routes: connections.map(({ route }) => route),
    account_approved: approved,
  };
}
