import { SECOND } from "../../core/clock.ts";
import { AppError } from "../../core/errors.ts";
import { sha256 } from "../../core/secrets.ts";
import { isSameSite } from "./address.ts";
import { asValue, type Getter } from "./fetcher.ts";
import {
  admit,
  keyOf,
  type Lead,
  leadsFromHome,
  leadsFromPage,
  leadsFromSitemap,
  RANK,
  rootOf,
} from "./leads.ts";
import { sitemapsNamedIn } from "./links.ts";
import { type Page, readOwnPage } from "./page.ts";
import { MAX_SITEMAP_BYTES, parseSitemap } from "./sitemap.ts";
import { EMPTY, hasCollapsed, hasData, isShell, unreadable } from "./stand-in.ts";

export const MAX_PAGES = 50;
const MAX_REQUESTS = 120;
const MAX_SITEMAPS = 10;
const MAX_WAITING = 300;

const MAIN = { pages: 25, atOnce: 6, budget: 10 * SECOND, timeout: 5 * SECOND };

/** A page that an earlier crawl kept. */
export interface Known {
  url: string;
  length: number;
}

/** How far one reading of a site has come. It is plain JSON, so that it can be stored between two requests. */
export interface Crawl {
  root: string;
  known: Known[];
  sitemaps: string[];
  sitemapsTried: string[];
  waiting: Lead[];
  tried: string[];
  /** The site's pages, the main ones first: those read, and known ones that could not be read this time. */
  kept: string[];
  /** Of what each page said, since many addresses can show one page. */
  fingerprints: string[];
  problems: string[];
}

export function startCrawl(home: Page, known: Known[], robots: string): Crawl {
  refuseIfCollapsed(home, known);
  const root = rootOf(home);
  const named = sitemapsNamedIn(robots, root);
  const usual = ["sitemap.xml", "sitemap_index.xml", "wp-sitemap.xml"].map((name) => `${root}${name}`);
  const crawl: Crawl = {
    root,
    known,
    // A site in a folder cannot have a robots.txt of its own.
    sitemaps: named.some((url) => url.startsWith(root)) ? named : [...named, ...usual],
    sitemapsTried: [],
    waiting: [],
    tried: [home.url],
    kept: [home.url],
    fingerprints: [fingerprintOf(home)],
    problems: [],
  };
  enqueue(crawl, leadsFromHome(home, root));
  if (crawl.waiting.length === 0) recheckKnown(crawl);
  return crawl;
}

export function isFinished({ kept, tried, waiting, sitemaps }: Crawl): boolean {
  return kept.length >= MAX_PAGES || tried.length >= MAX_REQUESTS || waiting.length + sitemaps.length === 0;
}

/** Reads the menu's pages and their price lists, side by side. What is slow or fails is left waiting. */
export async function readMainPages(fetcher: Getter, crawl: Crawl): Promise<Page[]> {
  const budget = AbortSignal.timeout(MAIN.budget);
  const asked = new Set<Lead>();
  const outcomes: { lead: Lead; outcome: Page | AppError }[] = [];
  const pages: Page[] = [];
  const isMain = (lead: Lead): boolean => lead.rank <= RANK.menu && !asked.has(lead);
  for (let wave = 0; wave < 2; wave++) {
    const leads = crawl.waiting.filter(isMain).slice(0, MAIN.pages - asked.size);
    const queue = leads.entries();
    const work = async (): Promise<void> => {
      for (const [at, lead] of queue) {
        if (budget.aborted) return;
        asked.add(lead);
        outcomes[at] = { lead, outcome: await tryPage(fetcher, lead, MAIN.timeout) };
      }
    };
    await Promise.all(Array.from({ length: MAIN.atOnce }, work));
    for (const { lead, outcome } of outcomes.splice(0)) {
      if (outcome instanceof AppError && /^site_(?:timeout|unreachable|error)$/.test(outcome.code)) continue;
      pages.push(...settle(crawl, lead, outcome));
    }
  }
  return pages;
}

/** Makes one request, for a sitemap while there is one. Gives the page, if it brought one to keep. */
export async function crawlOn(fetcher: Getter, crawl: Crawl): Promise<Page[]> {
  const [sitemap] = crawl.sitemaps.splice(0, 1);
  const [lead] = crawl.waiting;
  if (sitemap) await readSitemap(fetcher, crawl, sitemap);
  else if (lead) return settle(crawl, lead, await tryPage(fetcher, lead));
  return [];
}

async function readSitemap(fetcher: Getter, crawl: Crawl, url: string): Promise<void> {
  crawl.sitemapsTried.push(url);
  const sitemap = await fetcher.get(url, { maxBytes: MAX_SITEMAP_BYTES }).then(parseSitemap).catch(asValue);
  if (sitemap instanceof AppError) {
    if (!isGone(sitemap)) recheckKnown(crawl);
  } else if (sitemap?.kind === "index") {
    const files = sitemap.urls.filter((file) => URL.canParse(file));
    crawl.sitemaps.unshift(...files.filter((file) => /page/i.test(file.slice(crawl.root.length))), ...files);
  } else if (sitemap) enqueue(crawl, leadsFromSitemap(sitemap.urls, crawl.root));
  const untried = [...new Set(crawl.sitemaps)].filter((file) => !crawl.sitemapsTried.includes(file));
  crawl.sitemaps = untried.slice(0, MAX_SITEMAPS - crawl.sitemapsTried.length);
}

function tryPage(fetcher: Getter, { url }: Lead, timeoutMs?: number): Promise<Page | AppError> {
  return readOwnPage(fetcher, url, { timeoutMs }).catch(asValue);
}

function settle(crawl: Crawl, lead: Lead, outcome: Page | AppError): Page[] {
  crawl.waiting = crawl.waiting.filter(({ url }) => url !== lead.url);
  crawl.tried.push(lead.url);
  try {
    if (outcome instanceof AppError) throw outcome;
    return take(crawl, lead, outcome) ? [outcome] : [];
  } catch (error) {
    noteFailure(crawl, lead, asValue(error));
    return [];
  }
}

function take(crawl: Crawl, lead: Lead, page: Page): boolean {
  const ledAway = !isSameSite(page.url, lead.url) && page.links.length > 0;
  if (ledAway || crawl.kept.some((url) => keyOf(url) === keyOf(page.url))) return false;
  const fingerprint = fingerprintOf(page);
  const isRepeat = crawl.fingerprints.includes(fingerprint);
  if (isShell(page) && (isRepeat || !hasData(page)) && page.images.length < 2)
    throw unreadable(page.url, EMPTY);
  refuseIfCollapsed(page, crawl.known);
  enqueue(crawl, leadsFromPage(page, lead, crawl.root));
  if (isRepeat) return false;
  crawl.kept.push(page.url);
  crawl.fingerprints.push(fingerprint);
  return true;
}

function noteFailure(crawl: Crawl, lead: Lead, error: AppError): void {
  if (isGone(error)) return;
  const known = crawl.known.find(({ url }) => keyOf(url) === keyOf(lead.url));
  if (known) crawl.kept.push(known.url);
  // A members' area is no fault of the site.
  if (known || error.code !== "site_refused") crawl.problems.push(error.message);
  recheckKnown(crawl);
}

/** A page that nothing leads to any more is gone, but only if all that might lead to it could be read. */
function recheckKnown(crawl: Crawl): void {
  enqueue(
    crawl,
    crawl.known.map(({ url }) => ({ url, rank: RANK.last, depth: 1 })),
  );
}

function refuseIfCollapsed(page: Page, known: Known[]): void {
  const before = known.find(({ url }) => keyOf(url) === keyOf(page.url));
  if (before && hasCollapsed(page, before.length))
    throw unreadable(page.url, "Nearly all of it was missing.");
}

function enqueue(crawl: Crawl, leads: Lead[]): void {
  const fresh = admit(leads, [...crawl.tried, ...crawl.waiting.map(({ url }) => url)]);
  crawl.waiting = [...crawl.waiting, ...fresh].toSorted((a, b) => a.rank - b.rank).slice(0, MAX_WAITING);
}

function fingerprintOf({ blocks, images }: Page): string {
  const own = blocks.flatMap(({ text, kind }) => (kind === "frame" ? [] : text));
  return sha256([...own, ...images.map(({ url }) => url)].join("\n")).slice(0, 16);
}

function isGone({ code }: AppError): boolean {
  return ["page_not_found", "not_a_page", "robots_disallow", "private_address", "invalid_address"].includes(
    code,
  );
}
