import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { DAY } from "../core/clock.ts";
import { wakeCrawl } from "../domain/clients/site-crawl.ts";
import { LANGUAGES } from "../integrations/web/labels.ts";
import { jsonLd, pdfOf, startSite } from "./fakes/site.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio({ withModel: false });

const FOOTER = "7 Quay Lane, Bath BA1 1AA · 01632 960123 · Open Tue–Sat 8:00–16:00";
const CHECK = "<title>Just a moment...</title><p>Checking your browser.</p>";
const links = (paths) => paths.map((path) => `<a href="${path}">${path.slice(1)}</a>`).join(" ");
const urlset = (urls) => `<urlset>${urls.map((url) => `<url><loc>${url}</loc></url>`).join("")}</urlset>`;

/** A site whose menu has these paths, each with its body. */
function pagesOf(bodies, menu = Object.keys(bodies)) {
  const page = (body) =>
    `<html lang="en-GB"><nav>${links(menu)}</nav><main>${body}</main><footer>${FOOTER}</footer>`;
  return Object.fromEntries(Object.entries(bodies).map(([path, body]) => [path, page(body)]));
}

async function serve(routes) {
  const site = await startSite(routes);
  onTestFinished(async () => {
    await s.app.sql`update clients set website = null`;
    await site.close();
  });
  return site;
}

const create = (site, more = {}) => s.app.call("create_client", { name: "Rye", website: site.url, ...more });
const contextOf = ({ id }) => s.app.call("fetch_client_context", { client_id: id });
const pathsOf = ({ pages }) => pages.map(({ url }) => new URL(url).pathname);

/** Waits for the background, moving the clock on so that the pace does not hold it up. */
async function crawled({ id }) {
  await eventually(async () => {
    s.app.clock.advance(10_000);
    const done = await s.app.sql`
      select from site_crawls where client_id = ${id} and progress is null and next_at > ${s.app.clock.now()}`;
    expect(done.count).toBe(1);
  });
  return contextOf({ id });
}

async function aWeekLater(client) {
  await crawled(client);
  s.app.clock.advance(7 * DAY);
  await wakeCrawl(s.app.runtime, client.id);
  return crawled(client);
}

describe("the pages", () => {
  test("the whole menu and its PDF are read at once, with the footer once", async () => {
    const rooms = Array.from({ length: 12 }, (_, n) => [`/room${n}`, `Room ${n} costs £${60 + n}.`]);
    const site = await serve({
      ...pagesOf({ "/": "Welcome", "/eat": links(["/files/Menu.pdf"]), ...Object.fromEntries(rooms) }),
      "/files/Menu.pdf": pdfOf("Soup £6.50", "Tart £4.20"),
    });
    const client = await create(site);
    expect(client).toMatchObject({ pages_read: 15, site_problem: null });
    const { pages } = await contextOf(client);
    expect(pages.at(-1)).toMatchObject({ title: "Menu.pdf", markdown: "Soup £6.50\nTart £4.20" });
    expect(pages.filter(({ markdown }) => markdown.includes(FOOTER))).toEqual([pages[0]]);
  });

  test("the rest comes from links and sitemaps, one request at a time and as robots.txt allows", async () => {
    let [open, most] = [0, 0];
    const slow = (body) => (response) => {
      most = Math.max(most, ++open);
      setTimeout(() => response.end(body, () => open--), 30);
    };
    const site = await serve(
      pagesOf({ "/": "Welcome", "/news": links(["/news/1"]), "/staff": "Rota", "/login": "In" }),
    );
    Object.assign(site.routes, {
      "/robots.txt": "User-agent: *\nDisallow: /staff\nSitemap: /index.xml",
      "/index.xml": `<sitemapindex><sitemap><loc>${site.url}/a.xml.gz</loc></sitemap></sitemapindex>`,
      "/a.xml.gz": gzipSync(
        urlset(["/hire", "/staff/pay", "/news/?utm_source=x", "/gone"].map((path) => site.url + path)),
      ),
      "/hire": slow("<p>Hire us</p>"),
      "/news/1": slow("<p>First</p>"),
    });
    const client = await create(site);
    expect(client.pages_read).toBe(2);
    const context = await crawled(client);
    expect([pathsOf(context).toSorted(), context.site_problem, most]).toEqual([
      ["/", "/hire", "/news", "/news/1"],
      null,
      1,
    ]);
    expect(site.requests.filter((path) => /staff|login/.test(path))).toEqual([]);
    expect(new Set(site.requests).size).toBe(site.requests.length);
  });

  test("a huge site stops at 50 pages, and its shop leaves room for the rest", async () => {
    const products = Array.from({ length: 3000 }, (_, n) => `/shop/item-${n}`);
    const site = await serve(
      Object.fromEntries(["/", ...products, "/info/delivery"].map((path) => [path, `<p>Page ${path}</p>`])),
    );
    site.routes["/sitemap.xml"] = urlset(Object.keys(site.routes).map((path) => site.url + path));
    const paths = pathsOf(await crawled(await create(site)));
    expect(paths).toHaveLength(50);
    expect(paths).toContain("/info/delivery");
    expect(site.requests.length).toBeLessThan(60);
  });

  test.each(["/calendar?month=", "/events/2027/", "/next?x="])(
    "the endless %s is left early",
    async (start) => {
      const next = (path) => `<p>${path}</p>${links([start + (Number(path.slice(start.length)) + 1)])}`;
      const site = await serve(
        new Proxy(
          {},
          { get: (_, path) => (path === "/" || path.startsWith(start) ? next(path) : undefined) },
        ),
      );
      expect((await crawled(await create(site))).pages.length).toBeLessThanOrEqual(5);
    },
  );

  test("a site in a folder is read by its own sitemap, and its neighbours are left alone", async () => {
    const site = await serve({
      ...pagesOf({ "/rye/": links(["/other/"]), "/rye/a": "A" }),
      "/rye/b": "<p>B</p>",
    });
    site.routes["/rye/wp-sitemap.xml"] = urlset([`${site.url}/rye/b`]);
    expect(pathsOf(await crawled(await create({ url: `${site.url}/rye/` })))).toEqual([
      "/rye/",
      "/rye/a",
      "/rye/b",
    ]);
  });

  test("a week later changes are read, and what is gone or no longer linked is dropped", async () => {
    const site = await serve(pagesOf({ "/": "Welcome", "/a": "Soup £5", "/b": "B", "/c": "C" }));
    const client = await create(site);
    await crawled(client);
    Object.assign(site.routes, pagesOf({ "/": "Welcome", "/a": "Soup £6", "/b": "", "/d": "D" }), {
      "/b": undefined,
    });
    const context = await aWeekLater(client);
    expect([pathsOf(context), context.pages[1].markdown]).toEqual([["/", "/a", "/d"], "Soup £6"]);
  });

  test("the sweep reads the site of a client that has had no crawl, and only suggests its zone", async () => {
    const site = await serve(pagesOf({ "/": "Welcome", "/a": "A" }));
    const [client] = await s.app.sql`
      insert into clients (name, website, created_at) values ('Old', ${site.url}, now()) returning id`;
    const unchanged = {
      timezone: "UTC",
      timezone_source: null,
      country: null,
      suggested_timezone: "Europe/London",
    };
    expect(await crawled(client)).toMatchObject({ ...unchanged, pages: [{}, {}] });
    expect(
      await s.app.call("update_company_info", { client_id: client.id, website: site.url }),
    ).toMatchObject(unchanged);
  });

  test("an HTTP-only site is read when no scheme was typed, and never when https was", async () => {
    const site = await serve({ "/": "<p>Welcome</p>", "/menu.pdf": pdfOf("Soup £6.50") });
    const host = `127.0.0.1:${site.port}`;
    expect(await create({ url: `https://${host}` })).toMatchObject({
      pages_read: 0,
      site_problem: expect.stringMatching(/HTTPS/),
    });
    expect(site.requests).toEqual([]);
    expect(await create({ url: host })).toMatchObject({ website: `${site.url}/`, pages_read: 1 });
    expect((await s.app.call("scrape_url", { url: `${host}/menu.pdf` })).markdown).toBe("Soup £6.50");
  });
});

describe("a site that cannot be read", () => {
  const BODIES = {
    "/": "Welcome",
    "/news": `${links(["/news/1"])} ${"All our news. ".repeat(9)}`,
    "/a": "A",
  };
  const shell = `${jsonLd({ "@type": "Bakery", telephone: "01632 960123" })}<div id="root"></div>`;

  test.each([
    ["/", CHECK, /browser check/],
    ["/", '<div id="root"></div>', /empty/],
    ["/", "<p>Odota hetki</p>", /Nearly all/],
    ["/news", CHECK, /news could not be read.*browser check/],
    ["/news", pagesOf({ "/": "" }, Object.keys(BODIES))["/"], /empty/],
    ["/news", (response) => response.writeHead(503).end(), /503/],
  ])("%s answering otherwise (%#) is named, and the old pages stay", async (path, answer, cause) => {
    const site = await serve({ ...pagesOf(BODIES), "/news/1": "<p>First</p>" });
    const client = await create(site);
    const texts = ({ pages }) => pages.map(({ markdown }) => markdown).toSorted();
    const before = texts(await crawled(client));
    const good = site.routes[path];
    site.routes[path] = answer;
    await s.app.call("update_company_info", { client_id: client.id, website: site.url });
    for (const context of [await crawled(client), await aWeekLater(client)])
      expect([texts(context), context.site_problem]).toEqual([before, expect.stringMatching(cause)]);
    site.routes[path] = good;
    expect((await aWeekLater(client)).site_problem).toBeNull();
  });

  test("when every page becomes one shell with JSON-LD, that is used and the other pages stay", async () => {
    const site = await serve(pagesOf(BODIES));
    const client = await create(site);
    await crawled(client);
    for (const path of Object.keys(BODIES)) site.routes[path] = shell;
    const { pages, site_problem } = await aWeekLater(client);
    expect([pages.length, pages[0].markdown, site_problem]).toEqual([
      3,
      "Phone: 01632 960123",
      expect.stringMatching(/empty/),
    ]);
  });
});

describe("standing facts", () => {
  const factsOf = async ({ id }) => (await s.app.call("list_facts", { client_id: id })).items.toReversed();

  test("the footer's come at once with the passages, follow the site, and go with it", async () => {
    const site = await serve(pagesOf({ "/": "Welcome", "/a": "Soup £5" }));
    const client = await create(site);
    const source = `${site.url}/`;
    expect(await factsOf(client)).toMatchObject([
      { text: "Opening hours: Tue–Sat 8:00–16:00", source },
      { text: "Address: 7 Quay Lane, Bath BA1 1AA", source },
      { text: "Phone: 01632 960123", source },
    ]);
    expect(
      (await s.app.sql`select from passages where client_id = ${client.id} and body = 'Soup £5'`).count,
    ).toBe(1);
    await crawled(client);
    for (const path of ["/", "/a"]) site.routes[path] = site.routes[path].replace("Tue–Sat", "Wed–Sun");
    await aWeekLater(client);
    const hours = await s.app
      .sql`select closed_weekdays from facts where client_id = ${client.id} and text like 'Opening%'`;
    expect([...hours]).toEqual([{ closed_weekdays: [1, 2] }]);
    await s.app.call("update_company_info", { client_id: client.id, website: null });
    expect(await factsOf(client)).toEqual([]);
  });

  test.each(LANGUAGES)(
    "JSON-LD in %s gives the closed weekdays, and the closures to come",
    async (language) => {
      const shut = (validFrom, validThrough) => ({
        opens: "00:00",
        closes: "00:00",
        validFrom,
        validThrough,
      });
      const data = {
        "@type": "Bakery",
        openingHours: ["Tu-Fr 07:30-16:00", "Sa 09:00-15:00"],
        specialOpeningHoursSpecification: [
          shut("2001-01-03", "2001-01-09"),
          shut("2999-01-03", "2999-01-04"),
        ],
      };
      const client = await create(
        await serve({ "/": `<html lang="${language}">${jsonLd(data)}<div id="app"></div>` }),
      );
      expect([
        ...(await s.app
          .sql`select closed_weekdays, closed, first_day, last_day from facts where client_id = ${client.id} order by id`),
      ]).toEqual([
        { closed_weekdays: [1, 7], closed: false, first_day: null, last_day: null },
        { closed_weekdays: [], closed: true, first_day: "2999-01-03", last_day: "2999-01-04" },
      ]);
    },
  );
});

describe("zone, country and language", () => {
  test("the site's are proposed, and what a person gave stays", async () => {
    const site = await serve(pagesOf({ "/": "Welcome" }));
    expect(await create(site)).toMatchObject({
      timezone: "Europe/London",
      timezone_source: "site",
      country: "GB",
      language: "en-GB",
    });
    const own = { timezone: "UTC", language: "Welsh" };
    const { id } = await create(site, own);
    expect(await s.app.call("update_company_info", { client_id: id, website: site.url })).toMatchObject({
      ...own,
      timezone_source: "person",
      country: "GB",
    });
  });

  test("a client made in chat gets the browser's, until its site says otherwise", async () => {
    const site = await serve(pagesOf({ "/": "Welcome" }));
    const user = await s.app.userWith("editor", []);
    await user.call("set_browser_locale", { timezone: "Europe/Vienna", language: "de-AT" });
    expect((await user.say("We are Roggen")).text).toMatch(
      /your browser.*Europe\/Vienna.*Austria.*German[\s\S]*1 of 4/,
    );
    const [{ id }] = (await user.call("list_user_customers")).items;
    expect(await user.call("update_company_info", { client_id: id, website: site.url })).toMatchObject({
      timezone: "Europe/London",
      country: "GB",
      language: "en-GB",
    });
  });

  test.each([
    [
      "That is right",
      /are in Europe\/London[\s\S]*1 of 4/,
      { timezone: "Europe/London", timezone_source: "person", unconfirmed: [] },
    ],
    ["Use Europe/Paris", /are in Europe\/Paris/, { timezone: "Europe/Paris", timezone_source: "person" }],
    ["Change", /Which time zone is yours\?/, { timezone: "UTC", timezone_source: null }],
  ])("set-up says what was proposed, and takes %j", async (label, answer, client) => {
    const site = await serve(pagesOf({ "/": "Welcome" }));
    const user = await s.app.userWith("editor", []);
    await user.call("set_browser_locale", { timezone: "Europe/Paris" });
    const turn = await user.say(`We are Rye, ${site.url}`);
    expect(turn.text).toMatch(/your website.*Europe\/London.*United Kingdom.*English[\s\S]*1 of 4/);
    expect((await user.press(turn, label)).text).toMatch(answer);
    expect((await user.call("list_user_customers")).items).toMatchObject([client]);
  });

  test("with nothing to go by set-up says once that UTC is assumed, and goes on without an answer", async () => {
    const user = await s.app.userWith("editor", []);
    expect((await user.say("We are Rye")).text).toMatch(/I assume UTC\. Which is yours\?[\s\S]*1 of 4/);
    expect((await user.say("Warm and brief")).text).toMatch(/^\*\*2 of 4/);
    expect((await user.say("Write a post for X about our rye loaf")).post_ids).toHaveLength(1);
  });
});

test.runIf(process.env.AIMEE_CORPUS)(
  "the café's workshop and place are known at once, and its news soon after",
  async () => {
    const site = await serve(JSON.parse(readFileSync(`${process.env.AIMEE_CORPUS}/cafe-site.json`, "utf8")));
    const client = await create(site);
    expect(client).toMatchObject({
      pages_read: 10,
      timezone: "Europe/London",
      country: "GB",
      language: "en-GB",
    });
    expect((await contextOf(client)).pages.map(({ markdown }) => markdown).join()).toContain(
      "£65 per person",
    );
    expect((await crawled(client)).pages).toHaveLength(12);
  },
);
