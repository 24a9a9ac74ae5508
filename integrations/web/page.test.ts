import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { jsonLd } from "../../tests/fakes/site.ts";
import { readOwnPage, readPage } from "./page.ts";

const serving = (html) => ({
  get: async (url) => ({
    url,
    headers: new Headers({ "content-type": "text/html" }),
    bytes: Buffer.from(html),
  }),
});
const read = (html, path = "/") => readOwnPage(serving(html), `https://shop.example${path}`);
const MENU = '<nav><a href="/a">A</a><a href="/b">B</a><a href="/c">C</a></nav>';
const PROSE = `<p>${"We bake slowly, with flour from the mill upstream, and it shows. ".repeat(9)}</p>`;

describe("markup", () => {
  test.each([
    "<html><head><title>T</title></head><script>go()</script><body><p>Buns</p></body></html>",
    "<html><head><title>T</title></head><body></body></html><p>Buns</p>",
    "<html><head><noscript><img src=/t.gif></noscript><title>T</title><p>Buns",
    "<title>T</title><body></body><body></div><p>Buns<!-- <p>Old -->",
  ])("%s reads as in a browser", async (html) => {
    expect(await read(html)).toMatchObject({ title: "T", markdown: "Buns" });
  });

  test.each([
    ["<table><tr><td><h2>Cakes</h2><table><tr><td>Tart<td>£4</table></table>", "## Cakes\n\n| Tart | £4 |"],
    ["<div><div><p>£4</p><p>Tart</p></div><div><p>£3</p><p>Bun</p></div></div>", "£4 Tart\n\n£3 Bun"],
    ["<p><span>Fl</span><span>at white</span><span>£3</span></p>", "Flat white £3"],
    ['<a href="/rye"><h3>Rye</h3><p>£4</p></a>', "### Rye\n\n£4\n\nhttps://shop.example/rye"],
    ["<dl><dt>Tart<dd>£4<dt>Bun<dd>£3</dl>", "Tart: £4\nBun: £3"],
    ['<p>Cakes</p><div role="tabpanel" hidden>Tart £4</div><p hidden>Old</p>', "Cakes\n\nTart £4"],
    ['<div id="cookie-box">Cookies £2</div><div id="cookie-bar">Accept?</div>', "Cookies £2"],
    ['<p>Cakes</p><ol class="comment-list"><li>It was £1 last year</ol>', "Cakes"],
  ])("%s keeps what it says", async (html, markdown) => {
    expect((await read(html)).markdown).toBe(markdown);
  });

  test.each([
    '<meta http-equiv="Refresh" content="0; URL=home.html">',
    '<frameset><frame src="home.html"></frameset>',
  ])("%s is followed", async (html) => {
    const fetcher = { get: (url) => serving(url.endsWith("home.html") ? "<p>Buns</p>" : html).get(url) };
    expect((await readPage(fetcher, "shop.example")).markdown).toBe("Buns");
  });

  test("an article with a price list beside it keeps the list", async () => {
    const html = `<main><article>${PROSE.repeat(4)}</article><div class="sidebar"><table><tr><td>Rye<td>£4</table>${PROSE}</div></main>`;
    expect((await readPage(serving(html), "https://shop.example/")).markdown).toContain("| Rye | £4 |");
  });

  test.each([
    '<img src="data:image/gif;base64,R0" data-src="/bun.jpg" alt="Bun">',
    '<img src="/spacer.gif" data-lazy-src="bun.jpg" alt="Bun"><noscript><img src="/bun.jpg"></noscript>',
    '<img srcset="/w_1,h_2/s.jpg 300w,/bun.jpg 1200w, /m.jpg 600w" alt="Bun">',
    '<img data-srcset="/s.jpg, /bun.jpg 2x" alt="Bun"><img src="/count" width="1">',
    '<noscript><img src="/bun.jpg" alt="Bun"></noscript>',
    '<picture><source srcset="/bun.jpg"><img alt="Bun"></picture>',
  ])("%s gives the picture", async (html) => {
    expect((await read(`<p>Buns</p>${html}`)).images).toEqual([
      { url: "https://shop.example/bun.jpg", alt: "Bun" },
    ]);
  });
});

describe("stand-ins", () => {
  test.each([
    ["<title>Just a moment...</title><p>shop.example</p>", /browser check/],
    ["<title>잠시만요</title><p>확인 중</p><script>window._cf_chl_opt={}</script>", /browser check/],
    ["<h1>shop.example</h1><p>Verify you are human by completing the action below.</p>", /browser check/],
    ['<meta http-equiv="refresh" content="0;url=/.well-known/sgcaptcha/">', /browser check/],
    [`${MENU}<h1>Under maintenance</h1>`, /browser check or an error/],
    ['<div id="root"></div><noscript>You need to enable JavaScript.</noscript>', /empty.*scripts/],
    ['<div id="app">Loading…</div>', /empty/],
    [`${MENU}<h1>Page not found</h1>`, /not found/],
  ])("%s is refused", async (html, cause) => {
    await expect(read(html)).rejects.toThrow(cause);
  });

  test.each([
    `${MENU}<h1>Contact</h1><p>Solve the captcha and we will be back shortly.</p>`,
    "<h1>Contact</h1><p>This site is protected by reCAPTCHA.</p>",
    "<p>We teach JavaScript.</p>",
    "<h1>404 Main Street</h1>",
    "<p>Кафе</p>",
  ])("%s is a page", async (html) => {
    expect((await read(html)).markdown).not.toBe("");
  });
});

describe("JSON-LD", () => {
  const offers = (price, more = {}) => ({ "@type": "Offer", price, priceCurrency: "GBP", ...more });

  test.each([
    [
      {
        "@type": "MusicEvent",
        name: "Jazz",
        startDate: "2027-01-17T19:00+01:00",
        endDate: "2027-01-17T21:00+01:00",
        offers: offers(8),
        location: { name: "The Yard", address: "1 Mill Lane" },
      },
      "Jazz: Sunday 17 January 2027, 19:00–21:00. £8. The Yard, 1 Mill Lane.",
    ],
    [
      {
        "@graph": [
          {
            "@type": ["Product"],
            name: "Salt &amp; rye",
            description: "<p>Dark.</p>",
            offers: { "@id": "#o" },
          },
          offers("4.5", { "@id": "#o", availability: "https://schema.org/OutOfStock" }),
        ],
      },
      "Salt & rye: £4.50 (Sold out). Dark.",
    ],
    [
      {
        "@type": "Menu",
        hasMenuSection: {
          "@type": "MenuSection",
          name: "Lunch",
          hasMenuItem: [{ "@type": "MenuItem", name: "Soup", offers: offers(6.9) }],
        },
      },
      "## Lunch\n\nSoup: £6.90.",
    ],
    [
      {
        "@type": "FAQPage",
        mainEntity: [{ "@type": "Question", name: "Dogs?", acceptedAnswer: { text: "Welcome." } }],
      },
      "Dogs?\nWelcome.",
    ],
  ])("a shell with only this (%#) reads as plain lines", async (data, markdown) => {
    expect((await read(`${jsonLd(data)}<div id="root"></div>`)).markdown).toBe(markdown);
  });

  test("a block as people write it is read, and a broken one is passed over", async () => {
    const block = (text) => `<script type="application/ld+json">${text}</script>`;
    const html =
      block("{oops") +
      block('//<![CDATA[\n{"@type":"Store","name":"A,\n]","telephone":"0117 496 0123",};\n//]]>');
    expect((await read(html)).markdown).toBe("A, ].\n\nPhone: 0117 496 0123");
  });

  test("whatever it holds, the page is still read", async () => {
    const names =
      "@id @graph name address telephone offers price priceCurrency startDate endDate location hasMenu openingHours openingHoursSpecification specialOpeningHoursSpecification dayOfWeek opens validFrom validThrough";
    const word = fc.constantFrom(
      "#a",
      "EUR",
      "Mo-Su",
      "2027-02-31",
      "2027-01-01T25:61",
      "09:00",
      "",
      "//",
      1e21,
      null,
    );
    const { thing } = fc.letrec((tie) => ({
      value: fc.oneof({ maxDepth: 2 }, word, tie("thing"), fc.array(tie("value"), { maxLength: 2 })),
      thing: fc
        .tuple(
          fc.constantFrom("Bakery", "Event", "Product", "Offer"),
          fc.dictionary(fc.constantFrom(...names.split(" ")), tie("value")),
        )
        .map(([type, rest]) => ({ "@type": type, ...rest })),
    }));
    await fc.assert(
      fc.asyncProperty(thing, async (data) => {
        expect((await read(`${jsonLd(data)}<p>Buns</p>`)).markdown).toMatch(
          /^Buns(?!.*(?:undefined|NaN|object))/s,
        );
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  const spec = (dayOfWeek, opens, closes) => ({ dayOfWeek, opens, closes });
  test.each([
    [
      "en",
      { openingHours: ["Tu-Fr 07:30-16:00", "Sa,Su 09:00-15:00"] },
      "Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00",
    ],
    [
      "de",
      { openingHours: "Fr-Mo 12:00-14:00, 18:00-22:00" },
      "Montag 12:00–14:00 & 18:00–22:00, Freitag–Sonntag 12:00–14:00 & 18:00–22:00",
    ],
    ["en", { openingHours: "Weekdays 9am to 5pm" }, "Weekdays 9am to 5pm"],
    ["en", { openingHours: ", , , , " }, undefined],
    [
      "en",
      {
        openingHoursSpecification: [
          spec("Monday", "00:00", "00:00"),
          spec(["https://schema.org/Tuesday", "Wednesday"], "09:00:00", "17:00:00"),
        ],
      },
      "Tue–Wed 9:00–17:00",
    ],
  ])("hours in %s from %j", async (language, hours, text) => {
    const { details } = await read(
      `<html lang="${language}">${jsonLd({ "@type": "Bakery", ...hours })}<p>Hi</p>`,
    );
    expect(details.hours?.text).toBe(text);
  });
});

describe("what the text says of the business", () => {
  test.each([
    [
      "<footer>Open Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00 · 0117 496 0123</footer>",
      "Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00",
    ],
    [
      "<h2>Opening hours</h2><p>Monday closed. Tuesday to Friday 7:30am to 4pm. We love dogs.</p>",
      "Monday closed. Tuesday to Friday 7:30am to 4pm",
    ],
    [
      "<h2>Hours</h2><table><tr><td>Mon<td>Closed<tr><td>Tue - Sat<td>9 am - 5 pm</table>",
      "Mon Closed, Tue - Sat 9 am - 5 pm",
    ],
    [
      "<h3>Öffnungszeiten</h3><p>Di.–Fr.: 8.00 – 18.00 Uhr<br>Sa 8–13 Uhr<br>Montag Ruhetag</p>",
      "Di.–Fr.: 8.00 – 18.00 Uhr, Sa 8–13 Uhr, Montag Ruhetag",
    ],
    [
      "<p>Ouvert du mardi au samedi de 9h à 19h30, fermé le lundi.</p>",
      "mardi au samedi de 9h à 19h30, fermé le lundi",
    ],
    [
      "<p>Horario: lunes a viernes de 9:00 a 14:00 y de 17:00 a 20:00</p>",
      "lunes a viernes de 9:00 a 14:00 y de 17:00 a 20:00",
    ],
    [
      "<footer><ul><li>ma t/m vr 09.00 - 17.30<li>zo gesloten</ul></footer>",
      "ma t/m vr 09.00 - 17.30, zo gesloten",
    ],
    ["<p>We're open 9am–5pm, Monday to Saturday.</p>", "9am–5pm, Monday to Saturday"],
    [
      "<p>Open Monday to Friday, from 8 until 4 (kitchen until 3), and Saturdays 9-2.</p>",
      "Monday to Friday, from 8 until 4 (kitchen until 3), and Saturdays 9-2",
    ],
    [
      "<footer>Mon-Thu: 11a-9p | Fri: 11:00 AM - 10:00 PM</footer>",
      "Mon-Thu: 11a-9p, Fri: 11:00 AM - 10:00 PM",
    ],
    ["<p>Yoga: Tuesdays 6–7pm</p>", undefined],
    ["<p>Open mic Thursday 7–10pm</p>", undefined],
    ["<p>Buns</p><footer>Happy hour Friday 5–7pm</footer>", undefined],
    ["<h2>Christmas opening hours</h2><p>Thursday 9–12</p>", undefined],
  ])("hours in %s", async (html, text) => {
    expect((await read(`<p>Hi</p>${html}`)).details.hours?.text).toBe(text);
  });

  test.each([
    [
      "42 North Street, Bristol BS3 1HW · 0117 496 0123",
      "42 North Street, Bristol BS3 1HW",
      "GB",
      "0117 496 0123",
    ],
    [
      "© 2026 Rye<br>12 Oak Ave<br>Portland, OR 97205<br>(503) 555-0142",
      "12 Oak Ave, Portland, OR 97205",
      "US",
      "(503) 555-0142",
    ],
    [
      "Hauptstraße 5<br>10827 Berlin<br>Tel.: 030 / 23125 101",
      "Hauptstraße 5, 10827 Berlin",
      "DE",
      "030 / 23125 101",
    ],
    [
      '12 rue Oberkampf, 75011 Paris | <a href="tel:+33199001234">Appelez</a>',
      "12 rue Oberkampf, 75011 Paris",
      "FR",
      "+33199001234",
    ],
    [
      "Prinsengracht 2, 1015 DV Amsterdam. KvK 01234567",
      "Prinsengracht 2, 1015 DV Amsterdam",
      "NL",
      undefined,
    ],
    ["Neubaugasse 3, 1070 Wien", "Neubaugasse 3, 1070 Wien", undefined, undefined],
    ["© 2019–2026 Rye Ltd. Company no. 01234 567890", undefined, undefined, undefined],
  ])("the footer %s", async (footer, address, country, phone) => {
    const { details } = await read(`<p>Hi</p><footer>${footer}</footer>`, "/news");
    expect([details.address?.text, details.address?.country, details.phone?.text]).toEqual([
      address,
      country,
      phone,
    ]);
  });

  test("an address in an article is not the business's", async () => {
    const { details } = await read("<p>Our mill is at 1 Mill Lane, Tetbury GL8 8RP.</p>", "/news/flour");
    expect(details.address).toBeUndefined();
  });
});
