import { one, transact } from "../../core/db.ts";
import { LimitReached } from "../../core/errors.ts";
import { feedsNamedBy, findFeed, findSitemap, firstFeed } from "../../integrations/web/discovery.ts";
import { parseFeed } from "../../integrations/web/feed.ts";
import type { Fetched } from "../../integrations/web/fetcher.ts";
import { MAX_SITEMAP_BYTES, parseSitemap } from "../../integrations/web/sitemap.ts";
import { getClient } from "../clients/clients.ts";
import { politeFetcher } from "../clients/robots.ts";
import type { Context } from "../context.ts";
import { keepReading } from "./look.ts";
import { type Reading, readingOf } from "./reading.ts";
import { MAX_WATCHES } from "./sitemap-pages.ts";
import { selectWatches, type UrlType, type Watch, type WatchRow } from "./watches.ts";

export interface WatchRequest {
  client_id: number;
  url: string;
  url_type?: UrlType;
  every_hours?: number;
  max_pages?: number;
}

interface Found {
  url: string;
  url_type: UrlType;
  reading: Reading;
}

/** Takes the first look, so that an address that cannot be watched is refused at once. A page's own feed comes second. */
export async function discover(
  ctx: Context,
  { client_id, url, url_type }: WatchRequest,
): Promise<[Found, ...Found[]]> {
  await getClient(ctx, client_id);
  const fetcher = politeFetcher(ctx);
  const mayBeSitemap = url_type === "sitemap" || (!url_type && /sitemap|\.(?:xml|gz|txt)(?:$|\?)/i.test(url));
  const first = await fetcher.get(url, { maxBytes: mayBeSitemap ? MAX_SITEMAP_BYTES : undefined });
  const found = async (fetched: Fetched, type: UrlType): Promise<Found> => ({
    url: fetched === first ? url : fetched.url,
    url_type: type,
    reading: await readingOf(fetcher, fetched, type),
  });
  if (url_type === "feed" || (await parseFeed(first)))
    return [await found((await findFeed(fetcher, first)).fetched, "feed")];
  if (url_type === "sitemap" || (await parseSitemap(first)))
    return [await found(await findSitemap(fetcher, first), "sitemap")];
  const { pathname } = new URL(url);
  const type =
    url_type ?? (/\/(blog|news)\/?$/i.exec(pathname)?.[1]?.toLowerCase() as UrlType | undefined) ?? "page";
  const feed =
    type !== "page" || (!url_type && pathname === "/")
      ? await firstFeed(fetcher, await feedsNamedBy(first))
      : null;
  return [await found(first, type), ...(feed ? [await found(feed.fetched, "feed")] : [])];
}

/** Watching an address again changes how often it is looked at, and keeps what has been seen of it. */
export function addWatch(
  ctx: Context,
  request: WatchRequest,
  [main, ...others]: [Found, ...Found[]],
): Promise<Watch> {
  return transact(ctx, async (tx) => {
    const id = await insertWatch(tx, request, main, null);
    for (const other of others) await insertWatch(tx, request, other, id);
    return one(selectWatches(tx, tx.sql`id = ${id}`));
  });
}

async function insertWatch(
  tx: Context,
  request: WatchRequest,
  { url, url_type, reading }: Found,
  parent_id: number | null,
): Promise<number> {
  const { sql, clock } = tx;
  const { client_id, every_hours = null, max_pages = url_type === "sitemap" ? 20 : 0 } = request;
  const [known] = await sql<{ id: number }[]>`
    update watches set every_hours = coalesce(${every_hours}, every_hours), next_at = ${clock.now()},
      parent_id = case when ${parent_id}::bigint is not null then parent_id end
    where client_id = ${client_id} and url = ${url} returning id`;
  if (known) return known.id;
  if ((await sql`select from watches where client_id = ${client_id}`).count >= MAX_WATCHES)
    throw new LimitReached(`A client can have ${MAX_WATCHES} addresses watched. Stop watching one first.`);
  const row = {
    client_id,
    url,
    url_type,
    parent_id,
    max_pages,
    every_hours: every_hours ?? 6,
    next_at: clock.now(),
    created_at: clock.now(),
  };
  const watch = await one(sql<WatchRow[]>`insert into watches ${sql(row)} returning *`);
  await keepReading(tx, watch, reading);
  return watch.id;
}
