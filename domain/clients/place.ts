import { given } from "../../core/db.ts";
import { surest } from "../../integrations/web/details.ts";
import { type Browser, type Clues, placeOf } from "../../integrations/web/place.ts";
import { announce, type Context, type Services } from "../context.ts";
import { type Client, getClient, updateClient } from "./clients.ts";
import { siteDetails } from "./site-facts.ts";

// A client's zone, country and language, where no person has given them.

const NO_BROWSER: Browser = { timezone: null, language: null };

export async function browserOf({ sql, actor }: Context): Promise<Browser> {
  const [browser = NO_BROWSER] = await sql<Browser[]>`
    select browser_timezone as timezone, browser_language as language from users where id = ${actor.user_id}`;
  return browser;
}

/** Fills in what is unconfirmed. Once posts have times, another zone is only suggested. */
export async function proposePlace(tx: Context, id: number): Promise<Client> {
  const { sql } = tx;
  const client = await getClient(tx, id);
  const isOpen = (field: Client["unconfirmed"][number]): boolean => client.unconfirmed.includes(field);
  const [clues, own] = [await cluesOf(tx, id), await browserOf(tx)];
  // A browser in another zone than the one already settled on says nothing about this client.
  const isSettled = client.timezone_source === "person" || client.timezone_source === "browser";
  const browser = isSettled && own.timezone !== client.timezone ? NO_BROWSER : own;
  const { zone, country, language } = await placeOf(
    clues,
    browser,
    isOpen("country") ? null : client.country,
  );
  const hasTimes =
    (await sql`select from posts where client_id = ${id} and status in ('scheduled', 'sent') limit 1`).count >
    0;
  const proposal = given({
    ...(zone && isOpen("timezone") && !hasTimes && { timezone: zone.name, timezone_source: zone.source }),
    country: (isOpen("country") && country) || undefined,
    language: (isOpen("language") && language) || undefined,
  });
  if (Object.keys(proposal).length > 0) await sql`update clients set ${sql(proposal)} where id = ${id}`;
  await suggestZone(tx, id);
  return getClient(tx, id);
}

/** Notes where the site points, if the zone in use is neither a person's nor the site's. It changes no zone. */
export async function suggestZone(tx: Services, id: number): Promise<void> {
  const { sql } = tx;
  const isGuessed = sql`id = ${id} and coalesce(timezone_source, 'browser') = 'browser'`;
  const [client] = await sql<Client[]>`select * from clients where ${isGuessed}`;
  const browser = { timezone: client?.timezone ?? null, language: null };
  const place =
    client &&
    (await placeOf(
      await cluesOf(tx, id),
      browser,
      client.unconfirmed.includes("country") ? null : client.country,
    ));
  const suggested = place?.zone && place.zone.name !== client?.timezone ? place.zone.name : null;
  await sql`update clients set suggested_timezone = ${suggested} where id = ${id}`;
}

/** Accepting confirms all that was proposed. Declining takes the zone back, so that it shows as assumed until one is given. */
export async function answerPlace(tx: Context, id: number, accept: boolean, zone?: string): Promise<Client> {
  const { timezone, country, language } = await getClient(tx, id);
  if (accept && zone && zone !== timezone) return updateClient(tx, id, { timezone: zone });
  if (accept)
    return updateClient(tx, id, { timezone, country: country ?? undefined, language: language ?? undefined });
  await tx.sql`
    update clients set timezone = 'UTC', timezone_source = null, suggested_timezone = null
    where id = ${id} and timezone_source in ('site', 'browser')`;
  await announce(tx, { type: "client", client_id: id });
  return getClient(tx, id);
}

async function cluesOf(tx: Services, id: number): Promise<Clues> {
  const pages = await siteDetails(tx, id);
  const all = pages.map(({ details }) => details);
  const [client] = await tx.sql<Pick<Client, "website">[]>`select website from clients where id = ${id}`;
  return {
    url: pages[0]?.url ?? client?.website ?? undefined,
    language: pages[0]?.language,
    address: surest(all, "address"),
    phone: surest(all, "phone")?.text,
  };
}
