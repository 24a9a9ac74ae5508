import { z } from "zod";
import * as links from "../integrations/web/links.ts";
import { readPage } from "../integrations/web/page.ts";
import { onlyPage, pageOf, whole } from "./fields.ts";
import { defineTool } from "./tool.ts";
import { typedWebAddress } from "./typed-address.ts";

// POST, although they only read: another site must not be able to start a fetch with a link.

export const scrapeUrl = defineTool({
  name: "scrape_url",
  description: "Read the main content of a web page or a PDF, as Markdown.",
  route: "POST /web/scrape",
  role: "editor",
  readOnly: true,
  input: z.object({ url: typedWebAddress }),
  output: z.object({ url: z.string(), title: z.string(), markdown: z.string() }),
  chat: { topic: "web", doing: "Reading the page…", outside: true },
  async run(input, ctx) {
    const { url, title, markdown } = await readPage(ctx.fetcher, input.url);
    return { url, title, markdown };
  },
});

export const getSiteLinks = defineTool({
  name: "get_site_links",
  description: "List the pages of a website, given its address or a sitemap's.",
  route: "POST /web/links",
  role: "editor",
  readOnly: true,
  input: z.object({ url: typedWebAddress, limit: whole(1, 50_000).optional() }),
  output: pageOf(z.object({ url: z.string() })),
  chat: { topic: "web", doing: "Looking through the site…", outside: true, hide: ["limit"] },
  run: async ({ url, limit }, ctx) => onlyPage(await links.getSiteLinks(ctx.fetcher, url, limit)),
});
