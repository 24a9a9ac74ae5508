import { z } from "zod";
import { json } from "../../core/db.ts";
import { clip } from "../../core/text.ts";
import type { Block } from "../../integrations/web/blocks.ts";
import type { Known } from "../../integrations/web/crawl.ts";
import type { Page } from "../../integrations/web/page.ts";
import type { Services } from "../context.ts";
import { type Client, clientView } from "./clients.ts";
import { refreshSiteFacts } from "./site-facts.ts";

const MAX_PAGE_CHARACTERS = 20_000;
const MAX_FRAME_CHARACTERS = 4000;
const MAX_WATCHED_PAGES = 30;

/** Nothing but links. */
const MENU = /^(?:[\s|·-]*\[[^\]]*\]\([^)]*\)){2,}$/;

export const sitePageView = z.object({
  url: z.string(),
  title: z.string(),
  description: z.string().nullable(),
  language: z.string().nullable(),
  markdown: z.string(),
  fetched_at: z.string(),
});
export type SitePage = z.infer<typeof sitePageView>;

export const clientWithSiteView = clientView.extend({
  pages_read: z
    .number()
    .describe("How many pages of the website this call read. The rest follow by themselves."),
});
export type ClientWithSite = z.infer<typeof clientWithSiteView>;

/** Stores pages that a crawl has read. `order` is all of the site's addresses so far, from the home page on. */
export async function keepPages(
  tx: Services,
  client_id: number,
  pages: Page[],
  order: string[],
): Promise<void> {
  const { sql, clock } = tx;
  for (const page of pages) {
    const { url, title, description, language, images, details } = page;
    const rank = order.indexOf(url);
    const markdown = markdownOf(page, rank === 0 ? [] : await homeBlocks(tx, client_id, url));
    const row = {
      ...{ title, description, language, markdown, rank, watched: false, fetched_at: clock.now() },
      ...{ images: json(sql, images), details: json(sql, details) },
    };
    await sql`insert into site_pages ${sql({ ...row, client_id, url })} on conflict (client_id, url) do update set ${sql(row)}`;
  }
}

/** Brings a page of the material up to date. With `isNews` it is added if it is not there, and counts as the newest. */
export async function keepWatchedPage(
  tx: Services,
  client_id: number,
  page: Page | Pick<Page, "url" | "title" | "markdown">,
  isNews: boolean,
): Promise<void> {
  const { sql, clock } = tx;
  const { url, title } = page;
  const text =
    "blocks" in page
      ? {
          title,
          markdown: markdownOf(page, await homeBlocks(tx, client_id, url)),
          details: json(sql, page.details),
        }
      : { title, markdown: clip(page.markdown, MAX_PAGE_CHARACTERS) };
  if (isNews) {
    const news = { ...text, fetched_at: clock.now() };
    // A feed's summary does not replace a page that was read whole.
    await sql`
      insert into site_pages as p ${sql({ ...news, client_id, url, watched: true })}
      on conflict (client_id, url) do update set ${sql(news)} where p.watched or ${"blocks" in page}`;
    await sql`
      delete from site_pages where id in (
        select id from site_pages where client_id = ${client_id} and watched order by fetched_at desc offset ${MAX_WATCHED_PAGES})`;
  } else await sql`update site_pages set ${sql(text)} where client_id = ${client_id} and url = ${url}`;
  await refreshSiteFacts(tx, client_id);
}

/** None for the home page itself. */
async function homeBlocks({ sql }: Services, clientId: number, url: string): Promise<string[]> {
  const [home] = await sql<Pick<SitePage, "url" | "markdown">[]>`
    select url, markdown from site_pages where client_id = ${clientId} and not watched order by rank, fetched_at desc limit 1`;
  return home && home.url !== url ? home.markdown.split("\n\n") : [];
}

/** The footer and the site's JSON-LD are kept once, on the home page, and a long page is cut before them. */
function markdownOf({ blocks, title }: Page, home: string[]): string {
  // A footer that nothing marks as one is what both pages end with.
  const shown = blocks.filter(({ kind }) => kind !== "data");
  const ending = shown.slice(shown.findLastIndex(({ text }) => !home.includes(text)) + 1);
  const isRepeat = (block: Block): boolean => {
    if (!home.includes(block.text)) return false;
    return (
      block.kind !== "body" || MENU.test(block.text) || (ending.includes(block) && block.text.length > 25)
    );
  };
  const own = blocks.filter((block) => !isRepeat(block));
  const joined = (some: Block[]): string => some.map(({ text }) => text).join("\n\n");
  if (joined(own).length <= MAX_PAGE_CHARACTERS) return joined(own) || title;
  const frame = clip(joined(own.filter(({ kind }) => kind === "frame")), MAX_FRAME_CHARACTERS);
  const body = joined(own.filter(({ kind }) => kind !== "frame"));
  return `${clip(body, MAX_PAGE_CHARACTERS - frame.length - 2)}\n\n${frame}`.trim();
}

export async function knownPages({ sql }: Services, clientId: number): Promise<Known[]> {
  return sql<Known[]>`
    select url, length(markdown) from site_pages where client_id = ${clientId} and not watched order by rank, id`;
}

/** The main pages and what watching has found, by turns and newest first, so that neither crowds the other out. */
export async function sitePages({ sql }: Services, client: Client, limit: number): Promise<SitePage[]> {
  return sql<SitePage[]>`
    select url, title, description, language, markdown, fetched_at from site_pages
    where client_id = ${client.id}
    order by row_number() over (partition by watched order by rank, fetched_at desc, id), watched limit ${limit}`;
}
