import { MINUTE } from "../../core/clock.ts";
import { AppError, TooLarge, Unavailable } from "../../core/errors.ts";
import { isSameSite, onEitherScheme } from "./address.ts";
import { textOf } from "./charset.ts";
import type { Fetched, Getter } from "./fetcher.ts";
import { type Page, pageFrom } from "./page.ts";
import { MAX_ADDRESSES, MAX_SITEMAP_BYTES, parseSitemap, type Sitemap, tooManyAddresses } from "./sitemap.ts";

const MAX_FILES = 50;

/** The pages of a site: from the sitemap given, else from one that the site names, else from the page's own links. */
export async function getSiteLinks(
  fetcher: Getter,
  address: string,
  limit = Infinity,
): Promise<{ url: string }[]> {
  const walk = new SitemapWalk(fetcher, limit);
  const start = await onEitherScheme(address, (url) => walk.fetch(url));
  const sitemap = await parseSitemap(start);
  if (sitemap) await walk.take(sitemap, start.url);
  else for (const candidate of await sitemapsOf(fetcher, start.url)) await walk.follow(candidate);
  const urls =
    sitemap || walk.urls.size > 0
      ? [...walk.urls]
      : [...new Set([start.url, ...sameSiteLinks(await pageFrom(start)).map(({ url }) => url)])];
  return urls.slice(0, limit).map((url) => ({ url }));
}

/** Every address under a sitemap that has been fetched already. */
export async function addressesUnder(fetcher: Getter, sitemap: Sitemap, url: string): Promise<string[]> {
  let outage: AppError | undefined;
  const get: Getter["get"] = (address, options) =>
    fetcher.get(address, options).catch((error: unknown) => {
      if (error instanceof AppError && /^site_(?:error|timeout|unreachable|busy)$/.test(error.code))
        outage = error;
      throw error;
    });
  const walk = new SitemapWalk({ get }, Infinity, url);
  await walk.take(sitemap, url);
  // The addresses of a file that is down just now would all seem new when it is back.
  if (outage) throw outage;
  return [...walk.urls];
}

function sameSiteLinks(page: Page): Page["links"] {
  return page.links.filter(({ url }) => isSameSite(url, page.url));
}

/** Those that robots.txt names, or else the usual place. */
export async function sitemapsOf(fetcher: Getter, url: string): Promise<string[]> {
  const robots = await unlessMissing(fetcher.get(new URL("/robots.txt", url).href));
  const named = sitemapsNamedIn(robots ? textOf(robots) : "", url);
  return named.length > 0 ? named : [new URL("/sitemap.xml", url).href];
}

export function sitemapsNamedIn(robots: string, url: string): string[] {
  return [...robots.matchAll(/^[ \t]*sitemap:[ \t]*(\S+)/gim)].flatMap(([, each = ""]) =>
    URL.canParse(each, url) ? new URL(each, url).href : [],
  );
}

/** One file that is gone does not spoil the rest. A limit that is passed does. */
export async function unlessMissing(fetching: Promise<Fetched>): Promise<Fetched | null> {
  return fetching.catch((error: unknown) => {
    if (error instanceof AppError && !(error instanceof TooLarge)) return null;
    throw error;
  });
}

class SitemapWalk {
  readonly urls = new Set<string>();
  readonly #seen = new Set<string>();
  readonly #deadline = AbortSignal.timeout(MINUTE);

  constructor(
    private readonly fetcher: Getter,
    private readonly limit: number,
    ...fetched: string[]
  ) {
    for (const url of fetched) this.#seen.add(url);
  }

  async fetch(url: string): Promise<Fetched> {
    this.#seen.add(url);
    const fetched = await this.fetcher.get(url, { maxBytes: MAX_SITEMAP_BYTES });
    this.#seen.add(fetched.url);
    return fetched;
  }

  async follow(url: string): Promise<void> {
    if (this.#seen.has(url) || this.urls.size >= this.limit) return;
    if (this.#seen.size > MAX_FILES)
      throw new TooLarge(
        `That sitemap has more than the limit of ${MAX_FILES} files. Give one of them, or a limit.`,
      );
    if (this.#deadline.aborted)
      throw new Unavailable("That sitemap could not be read within a minute.", "site_timeout");
    const fetched = await unlessMissing(this.fetch(url));
    const sitemap = fetched && (await parseSitemap(fetched));
    if (sitemap) await this.take(sitemap, url);
  }

  async take({ kind, urls }: Sitemap, from: string): Promise<void> {
    for (const url of urls) {
      if (kind === "index") await this.follow(url);
      else if (this.urls.size < this.limit && this.urls.add(url).size > MAX_ADDRESSES)
        throw tooManyAddresses(from);
    }
  }
}
