import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { HOUR } from "../core/clock.ts";
import { startSite } from "./fakes/site.ts";
import { gate } from "./support/model.ts";
import { heardBy } from "./support/notices.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio();
let site;
beforeEach(async () => {
  site = await startSite({ "/menu": menu("Lemon tart €4.20") });
  return () => site.close();
});

const menu = (...dishes) =>
  `<html><head><title>Menu</title></head><body><main><h1>Menu</h1><p>We bake every morning, by the river.</p><ul>${dishes.map((dish) => `<li>${dish}</li>`).join("")}</ul></main></body></html>`;
const rss = (titles, id = (title) => title) =>
  `<rss version="2.0"><channel><title>News</title>${titles.map((title) => `<item><guid>${id(title)}</guid><title>${title}</title><link>https://cafe.example/${encodeURIComponent(title)}</link></item>`).join("")}</channel></rss>`;
const urlset = (...paths) =>
  `<urlset>${paths.map((path) => `<url><loc>${site.url}${path}</loc></url>`).join("")}</urlset>`;
const status = (code) => (response) => response.writeHead(code).end();
const watch = (path, more = {}) =>
  s.user.call("watch_url", { client_id: s.client.id, url: site.url + path, ...more });
const check = async () => (await s.user.call("check_watched_urls", { client_id: s.client.id })).items;
const watches = async () => (await s.user.call("list_watched_urls", { client_id: s.client.id })).items;
const monitor = () => s.user.call("run_job", { client_id: s.client.id, job: "site_monitor" });

test("a new price updates the material, and arrives once as a reviewed draft that no policy approves", async () => {
  await s.app.call("update_company_info", {
    client_id: s.client.id,
    auto_publish: true,
    platforms: ["linkedin"],
  });
  await watch("/menu");
  expect(await check()).toEqual([]);
  site.routes["/menu"] = menu("Lemon tart €4.50");
  const found = (await Promise.all([check(), check()])).flat();
  expect(found).toEqual([
    { url: `${site.url}/menu`, summary: "New: “Lemon tart €4.50”. Gone: “Lemon tart €4.20”." },
  ]);

  const [card] = await eventually(async () =>
    (await heardBy(s.user)).length > 0 ? heardBy(s.user) : Promise.reject(new Error("Nothing yet")),
  );
  expect(card.text).toContain("has changed. New: “Lemon tart €4.50”");
  expect(card.buttons.map(({ label }) => label)).toEqual(["Approve", "Edit", "Dismiss", "Change time"]);
  expect(s.asked().map(({ agent }) => agent)).toEqual(["creator", "critic"]);
  expect(s.asked("creator")[0].lastUser).toContain('<quoted source="news">\nLemon tart €4.50');
  expect((await s.user.post(card.card.post_id)).status).toBe("pending_review");
  expect(
    (
      await s.user.call("check_content", {
        client_id: s.client.id,
        platform: "linkedin",
        content: "Now €4.50",
      })
    ).issues,
  ).toEqual([]);
  expect((await watches())[0].last_change).toMatchObject({
    added: ["Lemon tart €4.50"],
    removed: ["Lemon tart €4.20"],
  });
  expect((await s.user.call("replay_run", { run_id: card.run_id, mode: "recorded" })).identical).toBe(true);

  await s.user.press(card, "Dismiss");
  expect((await s.user.call("list_suggestions")).items).toMatchObject([
    { kind: "site_change", status: "dismissed" },
  ]);
});

test("an empty page, an error and a browser check are no change, and a long run of them gives one notice", async () => {
  await watch("/menu");
  const good = site.routes["/menu"];
  for (const bad of [
    "",
    status(503),
    "<h1>Checking your browser before accessing</h1>",
    good,
    "<p>Einen Augenblick</p>",
    good,
  ]) {
    site.routes["/menu"] = bad;
    expect(await check()).toEqual([]);
  }
  expect(await heardBy(s.user)).toEqual([]);
  site.routes["/menu"] = status(503);
  for (let looks = 0; looks < 8; looks++) await check();
  expect(await heardBy(s.user)).toMatchObject([{ text: expect.stringContaining("answered 503") }]);
});

test("a feed's old items are no news, after a restart or new ids either, and one look has a cap", async () => {
  const old = Array.from({ length: 50 }, (_, n) => `Old ${n}`);
  site.routes["/rss"] = rss(old);
  expect((await watch("/rss")).url_type).toBe("feed");
  await s.app.restart();
  site.routes["/rss"] = rss(old, (title) => `new id for ${title}`);
  expect(await check()).toEqual([]);
  site.routes["/rss"] = rss(["Terrace opens", ...old]);
  expect(await check()).toEqual([
    { url: "https://cafe.example/Terrace%20opens", summary: "New item: “Terrace opens”." },
  ]);
  site.routes["/rss"] = rss(old.map((title) => `Flood ${title}`));
  expect([(await check()).length, (await check()).length]).toEqual([5, 0]);
});

test("a site's feed is found from its address, and tells of an article in place of the page", async () => {
  const home = (...titles) =>
    menu(...titles).replace("<head>", '<head><link rel="alternate" type="application/rss+xml" href="/rss">');
  Object.assign(site.routes, { "/": home("First"), "/rss": rss(["First"]) });
  await watch("/");
  expect((await watches()).map(({ url_type }) => url_type)).toEqual(["feed", "page"]);
  expect((await s.user.call("read_feed", { url: site.url })).items).toMatchObject([{ title: "First" }]);
  Object.assign(site.routes, { "/": home("Second", "First"), "/rss": rss(["Second", "First"]) });
  expect(await check()).toHaveLength(1);
  await s.user.call("unwatch_url", { client_id: s.client.id, url: site.url });
  expect(await watches()).toEqual([]);
});

test("a sitemap is found through robots.txt, each file is fetched once, and its pages are watched daily", async () => {
  const index = `<sitemapindex>${["/index.xml", "/pages.gz"].map((path) => `<sitemap><loc>${site.url}${path}</loc></sitemap>`).join("")}</sitemapindex>`;
  Object.assign(site.routes, {
    "/": menu(),
    "/robots.txt": "Sitemap: /index.xml",
    "/index.xml": index,
    "/pages.gz": gzipSync(urlset("/menu")),
  });
  await s.user.call("watch_sitemap", { client_id: s.client.id, url: site.url });
  expect(site.requests.filter((path) => /index|pages/.test(path))).toEqual(["/index.xml", "/pages.gz"]);
  await eventually(async () =>
    expect(await watches()).toMatchObject([
      { every_hours: 24, checked_at: expect.any(String) },
      { url_type: "sitemap", every_hours: 6 },
    ]),
  );
  Object.assign(site.routes, {
    "/pages.gz": gzipSync(urlset("/menu", "/terrace")),
    "/terrace": "<title>The terrace</title><p>It is open.</p>",
  });
  expect(await check()).toEqual([
    { url: `${site.url}/terrace`, summary: `New page: “The terrace”, ${site.url}/terrace` },
  ]);
});

test("it asks conditionally, and keeps to robots.txt, also through a redirect", async () => {
  const asked = [];
  Object.assign(site.routes, {
    "/robots.txt": "User-agent: *\nDisallow: /private",
    "/moved": (response) => response.writeHead(302, { location: "/private" }).end(),
    "/menu": (response, { headers }) => {
      asked.push(headers["if-none-match"]);
      response.writeHead(headers["if-none-match"] ? 304 : 200, { etag: '"v1"' }).end(menu("Soup"));
    },
  });
  await watch("/menu");
  expect([await check(), await check(), asked]).toEqual([[], [], [undefined, '"v1"', '"v1"']]);
  for (const path of ["/private", "/moved"]) await expect(watch(path)).rejects.toThrow(/robots.txt/);
  expect(site.requests).not.toContain("/private");
});

test("the monitor looks only at what is due, and a slow site delays no other", async () => {
  const slow = await startSite({ "/": menu("Soup") });
  const held = gate();
  onTestFinished(() => slow.close());
  await s.user.call("watch_url", { client_id: s.client.id, url: slow.url, every_hours: 1 });
  await watch("/menu", { every_hours: 1 });
  site.routes["/other"] = menu("Tea");
  await watch("/other", { every_hours: 3 });
  slow.routes["/"] = (response) => held.opened.then(() => response.end(menu("Soup")));
  site.routes["/menu"] = menu("Lemon tart €4.20", "Rhubarb pie");
  s.app.clock.advance(HOUR);
  await monitor();
  await eventually(async () =>
    expect((await watches()).filter(({ last_change }) => last_change)).toHaveLength(1),
  );
  expect(site.requests.filter((path) => path === "/other")).toHaveLength(1);
  held.open();
});

test.each([
  ["ftp://cafe.example/", undefined, /http and https/],
  ["/x", (response) => response.writeHead(302, { location: "/x" }).end(), /redirects more than/],
  ["/x", "a".repeat(6 * 1024 * 1024), /5 MB/],
  ["/x.xml", `<p>${"a".repeat(6 * 1024 * 1024)}`, /5 MB/],
  ["/x", "<rss><channel><item><title>Cut", /broken XML/],
  ["/x", "<urlset><url><loc>http://a.example/", /broken XML/],
])("a bad address (%#) is refused with the cause, and nothing is stored", async (path, body, cause) => {
  site.routes[path] = body;
  const url = path.startsWith("/") ? site.url + path : path;
  expect((await s.user.refusal("watch_url", { client_id: s.client.id, url })).message).toMatch(cause);
  expect(await watches()).toEqual([]);
});

test.each([
  [iconv.encode(`<?xml version="1.0" encoding="windows-1251"?>${rss(["Новое меню"])}`, "win1251")],
  [`\ufeff\r\n\r\n<?xml version="1.0"?>${rss(["Новое меню"])}`],
  [iconv.encode(rss(["Новое меню"]), "utf-16", { addBOM: true })],
])("a feed as it is really served (%#) has exact titles", async (body) => {
  site.routes["/rss"] = body;
  expect((await s.user.call("read_feed", { url: `${site.url}/rss` })).items[0].title).toBe("Новое меню");
});

const corpus = process.env.AIMEE_CORPUS;
describe.runIf(corpus)("public feeds, served with no charset", () => {
  const expected = corpus ? Object.entries(JSON.parse(readFileSync(`${corpus}/feeds/expected.json`))) : [];
  test.each(expected)(
    "%s gives its items, and is no news the second time",
    async (name, { items, firstTitle, firstLink }) => {
      site.routes["/feed"] = readFileSync(`${corpus}/feeds/${name}`);
      const feed = await s.user.call("read_feed", { url: `${site.url}/feed` });
      expect([feed.items.length, feed.items[0].title, feed.items[0].link]).toEqual([
        items,
        firstTitle,
        new URL(firstLink, site.url).href,
      ]);
      await watch("/feed");
      expect(await check()).toEqual([]);
    },
  );
});
