import { TooLarge } from "../../core/errors.ts";
import { textOf } from "../../integrations/web/charset.ts";
import { type FeedItem, parseFeed } from "../../integrations/web/feed.ts";
import type { Fetched, Getter } from "../../integrations/web/fetcher.ts";
import { addressesUnder } from "../../integrations/web/links.ts";
import { isPdf, type Page, pageFrom } from "../../integrations/web/page.ts";
import { MAX_SITEMAP_BYTES, parseSitemap } from "../../integrations/web/sitemap.ts";
import { standInReason, unreadable } from "../../integrations/web/stand-in.ts";
import type { UrlType, WatchRow } from "./watches.ts";

const MAX_PAGE_BYTES = 5 * 1024 * 1024;

/** What one look saw, with the headers that ask whether it has changed since. */
export type Reading = { validators: Record<string, string> } & (
  | { kind: "unchanged" }
  | { kind: "page"; statements: string[]; page: Page }
  | { kind: "feed"; items: FeedItem[] }
  | { kind: "sitemap"; urls: string[] }
);

export async function readWatched(
  fetcher: Getter,
  { url, url_type, validators }: WatchRow,
): Promise<Reading> {
  const fetched = await fetcher.get(url, {
    headers: validators,
    maxBytes: url_type === "sitemap" ? MAX_SITEMAP_BYTES : undefined,
  });
  return fetched.unchanged ? { kind: "unchanged", validators } : readingOf(fetcher, fetched, url_type);
}

/** It throws if the response is not what is being watched, so that a stand-in is never compared with the real thing. */
export async function readingOf(fetcher: Getter, fetched: Fetched, type: UrlType): Promise<Reading> {
  const { url, headers } = fetched;
  const given = { "if-none-match": headers.get("etag"), "if-modified-since": headers.get("last-modified") };
  const validators = Object.fromEntries(
    Object.entries(given).filter((entry): entry is [string, string] => Boolean(entry[1])),
  );
  if (type === "sitemap") {
    const sitemap = await parseSitemap(fetched);
    if (!sitemap) throw unreadable(url, "It is not a sitemap just now.");
    // An index stays the same while the files that it names change.
    return {
      kind: "sitemap",
      urls: await addressesUnder(fetcher, sitemap, url),
      validators: sitemap.kind === "index" ? {} : validators,
    };
  }
  if (fetched.bytes.length > MAX_PAGE_BYTES) throw new TooLarge(`${url} is over the limit of 5 MB.`);
  if (type === "feed") {
    const feed = await parseFeed(fetched);
    if (!feed) throw unreadable(url, "It is not a feed just now.");
    return { kind: "feed", items: feed.items, validators };
  }
  const page = await pageFrom(fetched);
  const { statementsIn, statementsOf } = await import("../../integrations/web/statements.ts");
  const text = isPdf(fetched) ? page.markdown : textOf(fetched);
  const statements = /<[a-z!]/i.test(text) ? statementsIn(text, url) : statementsOf(text);
  const standIn = standInReason(statements);
  if (standIn) throw unreadable(url, standIn);
  return { kind: "page", statements, page, validators };
}
