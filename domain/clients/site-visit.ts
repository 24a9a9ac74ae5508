import { SECOND } from "../../core/clock.ts";
import { transact } from "../../core/db.ts";
import { AppError } from "../../core/errors.ts";
import { onEitherScheme, parseWebAddress } from "../../integrations/web/address.ts";
import { type Crawl, readMainPages, startCrawl } from "../../integrations/web/crawl.ts";
import { asValue } from "../../integrations/web/fetcher.ts";
import { keyOf } from "../../integrations/web/leads.ts";
import { type Page, readOwnPage } from "../../integrations/web/page.ts";
import type { Context, Services } from "../context.ts";
import { type Client, type ClientPatch, createClient, getClient, updateClient } from "./clients.ts";
import { proposePlace } from "./place.ts";
import { obeying, robotsOf } from "./robots.ts";
import { type ClientWithSite, knownPages } from "./site.ts";
import { keepFailure, keepProgress, wakeCrawl } from "./site-crawl.ts";
import { refreshSiteFacts } from "./site-facts.ts";

// The first part of a crawl, made while the person who gave the website waits.

const HOME_TIMEOUT = 8 * SECOND;
const ROBOTS_TIMEOUT = 3 * SECOND;

/** `website` has the scheme that answered. */
export type SiteVisit = { website: string } & ({ pages: Page[]; crawl: Crawl } | { problem: string });

/** A site that cannot be read is no reason to refuse the client, so the cause comes back as a value. */
export async function visitSite(services: Services, typed: string, client?: Client): Promise<SiteVisit> {
  const { fetcher } = services;
  try {
    const { website, home } = await onEitherScheme(typed, async (url) => ({
      website: url,
      home: await readOwnPage(fetcher, url, { timeoutMs: HOME_TIMEOUT }),
    }));
    const known =
      client && isSameWebsite(client.website, website) ? await knownPages(services, client.id) : [];
    const robots = await robotsOf(services, new URL(home.url).origin, ROBOTS_TIMEOUT).catch(asValue);
    const rules = robots instanceof AppError ? null : robots;
    const crawl = startCrawl(home, known, rules?.text ?? "");
    // A site that turns all robots away is still read this far, since its owner has asked.
    const reader = rules?.allows(home.url) ? obeying(fetcher, rules) : fetcher;
    return { website, crawl, pages: [home, ...(await readMainPages(reader, crawl))] };
  } catch (error) {
    const website = parseWebAddress(typed).href;
    const isUnchanged = client?.website && !typed.includes("://") && isSameWebsite(client.website, website);
    return { website: (isUnchanged && client.website) || website, problem: asValue(error).message };
  }
}

export function createWithVisit(
  ctx: Context,
  fields: ClientPatch & { name: string },
  visit: SiteVisit | null,
): Promise<ClientWithSite> {
  return transact(ctx, async (tx) => {
    const { id } = await createClient(tx, { ...fields, website: visit?.website });
    const pages_read = visit ? await keepVisit(tx, id, visit) : 0;
    return { ...(await proposePlace(tx, id)), pages_read };
  });
}

/** Changes the profile. Pages of a website that is no longer the client's must not vouch for facts. */
export function updateWithVisit(
  ctx: Context,
  id: number,
  patch: ClientPatch,
  visit: SiteVisit | null,
): Promise<ClientWithSite> {
  return transact(ctx, async (tx) => {
    const before = await getClient(tx, id);
    const website = visit?.website ?? patch.website;
    const client = await updateClient(tx, id, { ...patch, website });
    if (website !== undefined && !isSameWebsite(before.website, website)) await forgetSite(tx, id);
    if (!visit) return { ...(website === null ? await getClient(tx, id) : client), pages_read: 0 };
    const pages_read = await keepVisit(tx, id, visit);
    return { ...(await proposePlace(tx, id)), pages_read };
  });
}

/** Gives how many pages it brought. A failed visit leaves the older ones. */
async function keepVisit(tx: Services, clientId: number, visit: SiteVisit): Promise<number> {
  if ("problem" in visit) {
    await keepFailure(tx, clientId, visit.problem);
    return 0;
  }
  await keepProgress(tx, clientId, visit.crawl, visit.pages);
  await wakeCrawl(tx, clientId);
  return visit.pages.length;
}

async function forgetSite(tx: Services, clientId: number): Promise<void> {
  const { sql } = tx;
  await sql`delete from site_pages where client_id = ${clientId}`;
  await sql`delete from site_crawls where client_id = ${clientId}`;
  await sql`update clients set site_problem = null, suggested_timezone = null where id = ${clientId}`;
  await refreshSiteFacts(tx, clientId);
}

function isSameWebsite(one: string | null, other: string | null): boolean {
  return one && other ? keyOf(one) === keyOf(other) : one === other;
}
