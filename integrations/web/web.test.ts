import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { parseHTML } from "linkedom";
import { describe, expect, onTestFinished, test } from "vitest";
import { startSite } from "../../tests/fakes/site.ts";
import { parseWebAddress } from "./address.ts";
import { createFetcher } from "./fetcher.ts";
import { isPublic } from "./guard.ts";
import { getSiteLinks } from "./links.ts";
import { readPage } from "./page.ts";
import { parseSitemap } from "./sitemap.ts";

/** A site and a fetcher that may reach it. Every name resolves to loopback, so nothing can leave the machine. */
async function setUp(routes?, allow = (site) => [`127.0.0.1:${site.port}`]) {
  const site = await startSite(routes);
  const fetcher = createFetcher({ allow: allow(site), resolve: async () => ["127.0.0.1"] });
  onTestFinished(() => Promise.all([site.close(), fetcher.close()]));
  return { site, fetcher, url: site.url };
}

const redirect = (location) => (response) => response.writeHead(302, { location }).end();
const urlset = (...urls) => `<urlset>${urls.map((url) => `<url><loc>${url}</loc></url>`).join("")}</urlset>`;

describe("the guard", () => {
  test("only addresses with no special purpose are public", () => {
    const special = [
      "127.0.0.1",
      "10.1.2.3",
      "172.16.0.1",
      "192.168.1.1",
      "169.254.0.1",
      "100.64.0.1",
      "0.0.0.0",
      "::1",
      "::",
      "fd00::1",
      "fe80::1",
      "::ffff:10.0.0.1",
      "::7f00:1",
      "64:ff9b::a00:1",
      "2002:a00:1::",
    ];
    expect(special.filter(isPublic)).toEqual([]);
    expect(["93.184.216.34", "2606:2800:220:1::1"].map(isPublic)).toEqual([true, true]);
  });

  test.each(["127.0.0.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]", "innocent.example"])(
    "loopback spelt %s is refused",
    async (host) => {
      const { site, fetcher } = await setUp(undefined, () => []);
      await expect(fetcher.get(`http://${host}:${site.port}/`)).rejects.toThrow(
        /not a public address.*AIMEE_FETCH_ALLOW/,
      );
      expect(site.requests).toEqual([]);
    },
  );

  test("a redirect is checked again, and an allowed name connects to the address that was checked", async () => {
    const inner = await setUp();
    const { site, fetcher } = await setUp({ "/": redirect(inner.url), "/ok": "Hello" }, ({ port }) => [
      `shop.example:${port}`,
    ]);
    await expect(fetcher.get(`http://shop.example:${site.port}/`)).rejects.toThrow(/not a public address/);
    expect(inner.site.requests).toEqual([]);
    expect((await readPage(fetcher, `http://shop.example:${site.port}/ok`)).markdown).toBe("Hello");
  });

  test.each(["ftp://a.example", "file:///etc/hosts", "https://me:pw@a.example", "not an address", "word"])(
    "%j is no web address",
    (text) => {
      expect(() => parseWebAddress(text)).toThrow(/address/);
    },
  );

  test.each([
    [redirect("/"), /redirects more than 5/],
    [(response) => response.write("slow"), /did not answer within/],
    [
      (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(6e6))),
      /limit of 5 MB/,
    ],
    [(response) => response.writeHead(503).end(), /answered 503/],
    [(response) => response.writeHead(200, { "content-type": "image/png" }).end("x"), /not a web page/],
    ["<div>".repeat(20_000), /too complex/],
  ])("a page that misbehaves (%#) is refused with the cause", async (route, cause) => {
    const { fetcher, url } = await setUp({ "/": route });
    await expect(readPage(fetcher, url, { timeoutMs: 1500 })).rejects.toThrow(cause);
  });
});

describe("reading", () => {
  test("a small business's page keeps its prices and phone number, and leaves out the navigation", async () => {
    const { fetcher, url } = await setUp();
    expect(await readPage(fetcher, `${url}/menu`)).toMatchObject({
      language: "en",
      markdown: "# Menu\n\n| Soup of the day | €6.50 |\n| Lemon tart | €4.20 |\n\nCall us on 01632 960123",
    });
  });

  test.each([
    ["windows-1251", '<meta charset="windows-1251">', "Кафе"],
    ["windows-1252", "", "Café €5"],
    ["utf-16", "", "Café €5"],
    ["utf-8", '<meta charset="iso-8859-1">', "Café €5"],
  ])("a page in %s with %j reads exactly", async (charset, meta, text) => {
    const { fetcher, url } = await setUp({
      "/": iconv.encode(`${meta}<title>${text}</title><p>${text}</p>`, charset),
    });
    expect(await readPage(fetcher, url)).toMatchObject({ title: text, markdown: text });
  });

  test("links come from the sitemap that robots.txt names, and an index that leads back to itself is fetched once", async () => {
    const { site, fetcher, url } = await setUp({ "/": "<p>Home</p>" });
    const index = `<sitemapindex>${["/index.xml", "/a.xml.gz", "/gone.xml"].map((path) => `<sitemap><loc>${url}${path}</loc></sitemap>`).join("")}</sitemapindex>`;
    Object.assign(site.routes, {
      "/robots.txt": "Sitemap: /index.xml",
      "/index.xml": index,
      "/a.xml.gz": gzipSync(urlset(`${url}/a?x=1&amp;y=2`)),
    });
    expect(await getSiteLinks(fetcher, url)).toEqual([{ url: `${url}/a?x=1&y=2` }]);
    expect(site.requests.filter((path) => path === "/index.xml")).toHaveLength(1);
  });

  test("with no sitemap, the page's own links are given", async () => {
    const { fetcher, url } = await setUp();
    expect(await getSiteLinks(fetcher, url)).toContainEqual({ url: `${url}/menu` });
  });

  test.each([
    [() => urlset("http://a.example/").slice(0, -5), /broken XML/],
    [() => urlset(...Array.from({ length: 50_001 }, (_, n) => `http://a.example/${n}`)), /50,000/],
    [() => gzipSync(Buffer.alloc(51 * 1024 * 1024)), /50 MB unpacked/],
  ])("a bad sitemap (%#) is refused with the cause", async (body, cause) => {
    const { fetcher, url } = await setUp({ "/": body() });
    await expect(getSiteLinks(fetcher, url)).rejects.toThrow(cause);
  });
});

const corpus = process.env.AIMEE_CORPUS;

describe.runIf(corpus)("public pages and sitemaps, served with no charset", () => {
  const read = (path) => readFileSync(`${corpus}/${path}`);
  const words = (text) => text.toLowerCase().match(/\p{L}{4,}/gu);

  test("each page gives its title and its main content, with little else", async () => {
    for (const name of readdirSync(`${corpus}/pages`)) {
      const { fetcher, url } = await setUp({ "/": read(`pages/${name}/source.html`) });
      const { title, markdown } = await readPage(fetcher, url);
      const expected = words(
        parseHTML(
          `<html><body>${String(read(`pages/${name}/expected.html`)).replaceAll("<", " <")}</body></html>`,
        ).document.body.textContent,
      );
      const got = words(markdown.replace(/\]\([^)]*\)/g, ""));
      const found = new Set(got);
      expect(title, name).toBe(
        JSON.parse(read(`pages/${name}/expected-metadata.json`)).title.replace(/\s+/g, " "),
      );
      expect(expected.filter((word) => found.has(word)).length / expected.length, name).toBeGreaterThan(0.97);
      expect(got.length / expected.length, name).toBeLessThan(1.3);
    }
  });

  test("each sitemap gives its addresses", async () => {
    for (const [name, { type, urls, firstUrl }] of Object.entries(
      JSON.parse(read("sitemaps/expected.json")),
    )) {
      const sitemap = await parseSitemap({
        url: name,
        headers: new Headers(),
        bytes: read(`sitemaps/${name}`),
      });
      expect([sitemap.kind, sitemap.urls.length, sitemap.urls[0]], name).toEqual([type, urls, firstUrl]);
    }
  });
});
