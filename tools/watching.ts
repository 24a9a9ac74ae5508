import { z } from "zod";
import * as adding from "../domain/watch/adding.ts";
import { lookAtAll } from "../domain/watch/look.ts";
import * as watches from "../domain/watch/watches.ts";
import { findFeed } from "../integrations/web/discovery.ts";
import { id, onlyPage, pageOf, paging, webAddress, whole } from "./fields.ts";
import { defineTool } from "./tool.ts";

const watched = {
  client_id: id,
  url: webAddress,
  every_hours: whole(1, 168).optional().describe("6, if left out."),
};

export const watchUrl = defineTool({
  name: "watch_url",
  description: "Watch a page, blog, feed or sitemap, and suggest a post when it has news.",
  route: "POST /clients/{client_id}/watches",
  role: "editor",
  input: z.object({
    ...watched,
    url_type: z
      .preprocess((type: string) => (/^(?:rss|atom)$/i.test(type) ? "feed" : type), z.enum(watches.URL_TYPES))
      .optional()
      .describe("Detected, if left out."),
  }),
  output: watches.watchView,
  chat: { topic: "web", doing: "Taking a first look…", hide: ["url_type"] },
  prepare: (request, ctx) => adding.discover(ctx, request),
  run: (request, ctx, found) => adding.addWatch(ctx, request, found),
});

export const watchSitemap = defineTool({
  name: "watch_sitemap",
  description:
    "Watch a site's sitemap for new pages, and its main pages once a day. Give the sitemap or the site.",
  route: "POST /clients/{client_id}/watches/sitemap",
  role: "editor",
  input: z.object({
    ...watched,
    max_pages: whole(0, 100).optional().describe("How many of its pages to watch too. 20, if left out."),
  }),
  output: watches.watchView,
  chat: { topic: "web", doing: "Reading the sitemap…", hide: ["every_hours", "max_pages"] },
  prepare: (request, ctx) => adding.discover(ctx, { ...request, url_type: "sitemap" }),
  run: (request, ctx, found) => adding.addWatch(ctx, request, found),
});

export const unwatchUrl = defineTool({
  name: "unwatch_url",
  description: "Stop watching an address.",
  route: "DELETE /clients/{client_id}/watches",
  role: "editor",
  input: z.object({ client_id: id, url: webAddress.optional(), watch_id: id.optional() }),
  output: watches.watchView,
  button: {
    async state({ client_id, ...which }, ctx) {
      const { id: round, url } = await watches.findWatch(ctx, client_id, which);
      return { client_id, words: `${url} has been added anew.`, round };
    },
    changedBy: ["unwatch_url"],
  },
  chat: {
    topic: "web",
    hide: ["watch_id"],
    confirm: async ({ url }) => ({ question: `Stop watching ${url}?` }),
  },
  done: ({ url }) => `I have stopped watching ${url}.`,
  run: ({ client_id, ...which }, ctx) => watches.unwatch(ctx, client_id, which),
});

export const listWatchedUrls = defineTool({
  name: "list_watched_urls",
  description: "The watched addresses, with the last look at each and its last change.",
  route: "GET /watches",
  role: "viewer",
  input: z.object({ client_id: id.optional(), ...paging }),
  output: pageOf(watches.watchView),
  chat: { topic: "web", hide: ["cursor", "limit"], outside: true },
  run: (filter, ctx) => watches.listWatches(ctx, filter),
});

export const checkWatchedUrls = defineTool({
  name: "check_watched_urls",
  description: "Look at a client's watched addresses now. It gives an item per change.",
  route: "POST /clients/{client_id}/watches/check",
  role: "editor",
  input: z.object({ client_id: id }),
  output: pageOf(z.object({ url: z.string(), summary: z.string() })).extend({
    problems: z
      .array(z.object({ url: z.string(), problem: z.string() }))
      .describe("The addresses that could not be read."),
  }),
  chat: { topic: "web", doing: "Looking at the watched pages…", outside: true },
  prepare: ({ client_id }, ctx) => lookAtAll(ctx, client_id),
  run: async (_, __, { changes, problems }) => ({
    ...onlyPage(changes.map(({ url, summary }) => ({ url, summary }))),
    problems,
  }),
});

export const readFeed = defineTool({
  name: "read_feed",
  description: "Read an RSS, Atom or JSON feed, given its address or its site's.",
  route: "POST /web/feed",
  role: "editor",
  readOnly: true,
  input: z.object({ url: webAddress }),
  output: pageOf(
    z.object({
      title: z.string(),
      link: z.string().nullable(),
      published_at: z.string().nullable(),
      summary: z.string(),
    }),
  ).extend({
    url: z.string(),
    title: z.string(),
  }),
  chat: { topic: "web", doing: "Reading the feed…", outside: true },
  async run({ url }, { fetcher }) {
    const { fetched, feed } = await findFeed(fetcher, await fetcher.get(url));
    return { url: fetched.url, title: feed.title, ...onlyPage(feed.items.map(({ id: _, ...item }) => item)) };
  },
});
