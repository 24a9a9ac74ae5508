import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { standInReason } from "../../integrations/web/stand-in.ts";
import { statementsIn } from "../../integrations/web/statements.ts";
import { compare, hasCollapsed } from "./compare.ts";
import { itemKeys } from "./identity.ts";

const read = (body) => statementsIn(`<html><body>${body}</body></html>`, "https://cafe.example/");
const BASE =
  "<h1>Menu</h1><p>We bake every morning. Your table by the water is waiting for you and your friends.</p>";
const added = (before, after) => compare(read(BASE + before), read(BASE + after)).added;
const card = (name, price) => `<div><h3>${name}</h3><p>Made here.</p><div>${price}</div></div>`;

test.each([
  ["a clock", "<p>10:41</p>", "<p>10:42</p>"],
  [
    "a clock with a date",
    "<p>It is Monday 1 March 2027, 10:41:07 UTC</p>",
    "<p>It is Tuesday 2 March 2027, 09:00:01 UTC</p>",
  ],
  ["a clock beside the opening state", "<p>Open now, 10:41:07</p>", "<p>Open now, 11:02:30</p>"],
  ["a timestamp", "<p>Page built 2027-03-01T10:41:07.120Z</p>", "<p>Page built 2027-03-02T11:00:00.999Z</p>"],
  ["a rendering time", "<p>Generated in 0.04 seconds</p>", "<p>Generated in 0.11 seconds</p>"],
  ["a counter", "<p>You are guest 1,204</p>", "<p>You are guest 1,377</p>"],
  ["a counter in German", "<p>Besucher: 1.204</p>", "<p>Besucher: 1.377</p>"],
  ["a stock count", "<p>Tart €4, 3 left</p>", "<p>Tart €4, 2 left</p>"],
  ["an age", "<p>Posted 3 hours ago</p>", "<p>Posted 2 days ago</p>"],
  ["a token in a link", '<a href="/book?t=ab12">Book</a>', '<a href="/book?t=zz99">Book</a>'],
  ["a token in text", "<p>Ref 8f3a9c1b22d0e4</p>", "<p>Ref 77aa01cbe9f3d2</p>"],
  [
    "a cookie banner",
    '<div id="cookie-banner">We like you</div>',
    '<div id="cookie-banner">Please agree to everything</div>',
  ],
  ["an unmarked cookie banner", "", "<div>This site uses cookies to work.</div>"],
  [
    "the navigation and footer",
    "<nav>Home</nav><footer>Old</footer>",
    "<nav>Home Jobs</nav><footer>New words</footer>",
  ],
  ["order", "<ul><li>Soup €6</li><li>Tart €4</li></ul>", "<ul><li>Tart €4</li><li>Soup €6</li></ul>"],
  ["the order of cards", card("Soup", "€6") + card("Tart", "€4"), card("Tart", "€4") + card("Soup", "€6")],
  ["spacing and markup", "<p>Lemon tart €4.20</p>", "<div>\n <b>Lemon</b>&nbsp;tart   € 4.2</div>"],
  ["paragraphs", "<p>Dogs are welcome. Come early.</p>", "<p>Dogs are welcome.</p><p>Come early.</p>"],
  [
    "a mended typo",
    "<p>All our flour comes from the old mill upstraem of here.</p>",
    "<p>All our flour comes from the old mill upstream of here.</p>",
  ],
  ["something taken away", "<li>Soup €6</li><li>Tart €4</li>", "<li>Soup €6</li>"],
])("%s is no news", (_, before, after) => expect(added(before, after)).toEqual([]));

test.each([
  ["a price", "<p>Tart €4.20</p>", "<p>Tart €4.50</p>", ["Tart €4.50"]],
  ["a price in its own box", card("Tart", "$4"), card("Tart", "$5"), ["Tart $5"]],
  [
    "a price in a table",
    "<table><tr><td>Tart</td><td>4.20</td></tr></table>",
    "<table><tr><td>Tart</td><td>4.50</td></tr></table>",
    ["Tart 4.50"],
  ],
  [
    "two prices swapped",
    card("Soup", "€6") + card("Tart", "€4"),
    card("Soup", "€4") + card("Tart", "€6"),
    ["Soup €4", "Tart €6"],
  ],
  ["a discount", "<p>10% off</p>", "<p>20% off</p>", ["20% off"]],
  ["opening hours", "<p>Mon–Fri 9:00–17:00</p>", "<p>Mon–Fri 9:00–19:00</p>", ["Mon–Fri 9:00–19:00"]],
  ["a product", "<li>Lemon tart</li>", "<li>Lemon tart</li><li>Melon tart</li>", ["Melon tart"]],
  ["cookies for sale", "", '<li class="cookies">Oat cookies</li>', ["Oat cookies"]],
  ["one more of a series", "<li>Issue 12</li>", "<li>Issue 13</li><li>Issue 12</li>", ["Issue 13"]],
  ["a product in Japanese", "<li>抹茶ラテ</li>", "<li>抹茶ラテ</li><li>桜餅</li>", ["桜餅"]],
])("%s is news", (_, before, after, expected) => expect(added(before, after)).toEqual(expected));

test.each([
  ["Montag, 1. März 2027", "Dienstag, 2. März 2027"],
  ["понедельник, 1 марта 2027", "вторник, 2 марта 2027"],
  ["2027年3月1日 月曜日", "2027年3月2日 火曜日"],
  ["March 1st, 2027 - 10:41 am", "March 2nd, 2027 - 11:41 am"],
  ["Es ist 10.41 Uhr", "Es ist 10.42 Uhr"],
  ["il y a 3 heures", "il y a 2 jours"],
  ["Posted today", "Posted yesterday"],
  ["Open now", "Closed · opens 9 am"],
  ["20% off ends in 2d 03h 10m", "20% off ends in 1d 01h 12m"],
  ["No comments", "1 comment"],
  ["4.85 (120 reviews)", "4.86 (121 reviews)"],
  ["Tart €4, noch 3 verfügbar", "Tart €4, noch 2 verfügbar"],
  ["Sunny, 21°C", "Cloudy, 18°C"],
  ["Ref a8f3c1", "Ref b77e0d"],
  ["Sofa €1,200.50", "Sofa 1.200,50 €"],
  ["", "Diese Website verwendet Cookies. Mehr erfahren"],
  ["Asked by Ron 3 days ago", "Asked by Ron 4 days ago"],
  ["Asked by Yuan 3 days ago", "Asked by Yuan 4 days ago"],
  ["", "Nous utilisons des cookies. En continuant, vous acceptez."],
  ["", '<span id="CybotCookiebotDialog">We value your privacy</span>'],
  ["", '<span style="display: none">Thanks for your message</span>'],
])("“%s” becoming “%s” is no news", (before, after) =>
  expect(added(`<p>${before}</p>`, `<p>${after}</p>`)).toEqual([]),
);

test.each([
  ["Ramen 900円", "Ramen 950円"],
  ["Борщ 350 руб.", "Борщ 390 руб."],
  ["Schnitzel 12,-", "Schnitzel 14,-"],
  ["Bulle kr 35", "Bulle kr 39"],
  ["Scone 80p", "Scone 90p"],
  ["Bobotie R85", "Bobotie R95"],
  ["Laksa RM12", "Laksa RM14"],
  ["Soto Rp 25.000", "Soto Rp 28.000"],
  ["Pad thai 120 baht", "Pad thai 140 baht"],
  ["Chapati KES 50", "Chapati KES 60"],
  ["Simit 15 TL", "Simit 20 TL"],
  ["Guláš Kč 180", "Guláš Kč 195"],
  ["Brezel Euro 2", "Brezel Euro 3"],
  ["Sofa $1,000", "Sofa $1"],
  ["Bouquets $20–40", "Bouquets $20–45"],
  ["Rye-loaf-500g €4", "Spelt-loaf-500g €4"],
  ["Ouvert 10h30-18h30", "Ouvert 10h30-19h30"],
  ["Open until 9", "Open until 10"],
  ["", "We use real butter in our cookies."],
])("“%s” becoming “%s” is news", (before, after) =>
  expect(added(`<p>${before}</p>`, `<p>${after}</p>`)).toEqual([after]),
);

test.each([
  ["<table><tr><th>Service<th>Price<tr><td>Cut<td>#</table>", "Cut price 40"],
  ['<li>Cut <span class="price">#</span></li>', "Cut price 40"],
  ["<li>Cut <b>$9</b><sup>#</sup></li>", "Cut $9.40"],
  ["<dl><dt>Mon</dt><dd>9:00–17:#</dd><dt>Tue</dt><dd>9:00–17:40</dd></dl>", "Mon 9:00–17:40"],
])("the figure in %s is followed", (html, expected) =>
  expect(added(html.replace("#", "35"), html.replace("#", "40"))).toEqual([expected]),
);

test.each([
  "<dt>NAME</dt><dd>Made here.</dd><dd>COST</dd>",
  "<div><h3>NAME</h3><p>Made here.</p><div><p>Vegan</p><p>COST</p></div></div>",
  "<div><div>NAME</div><div>Vegan</div><div>COST</div></div>",
  "<div><div>COST</div><h3>NAME</h3></div>",
  '<a href="/p"><span>NAME</span><span>COST</span></a>',
  "<div><header><h3>NAME</h3></header><p>COST</p></div>",
  "<article><h3>NAME</h3><footer>COST</footer></article>",
  '<label><input type="radio"> NAME COST</label>',
  "<button><h3>NAME</h3><p>COST</p></button>",
  '<div class="deli-counter" id="cookie-NAME"><h3>NAME</h3><p>COST</p></div>',
  '<li class="product tag-weather"><h3>NAME</h3><p>COST</p></li>',
])("in %s a price stays with its product", (shape) => {
  const shop = (prices) =>
    Object.entries(prices)
      .map(([name, price]) => shape.replaceAll("NAME", name).replace("COST", `€${price}`))
      .join("");
  const before = shop({ Soup: 6, Tart: 4, Pie: 5 });
  expect(added(before, shop({ Pie: 5, Tart: 4, Soup: 6 }))).toEqual([]);
  expect(added(before, shop({ Tart: 4, Pie: 5 }))).toEqual([]);
  expect(added(before, shop({ Soup: 6, Tart: 5, Pie: 5, Flan: 4 }))).toEqual(["Tart €5", "Flan €4"]);
});

test("a stand-in is known in another language, and under the site's own heading", () => {
  expect(standInReason(["Wir überprüfen Ihren Browser."])).toMatch(/browser check/);
  expect(standInReason(read(BASE))).toBeNull();
  expect(hasCollapsed(read(BASE), ["Menu", "Hetkinen"])).toBe(true);
  expect(hasCollapsed(read(BASE), ["Menu", "We bake every morning."])).toBe(false);
});

test("any page equals itself in any order, and a priced addition is never dropped", () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: "grapheme", maxLength: 40 }), { maxLength: 15 }), (texts) => {
      const page = read(texts.map((text) => `<p>${text}</p>`).join(""));
      expect(compare(page, page.toReversed())).toEqual({ added: [], removed: [] });
      expect(compare(page, [...page, "Quince jelly €7.35"]).added).toEqual(["Quince jelly €7.35"]);
    }),
    { seed: 6, numRuns: 150 },
  );
});

describe("a feed item", () => {
  const item = { id: "1", link: "https://a.example/one", title: "One", summary: "The first." };
  const other = { id: "0", link: "https://a.example/zero", title: "Zero", summary: "" };
  const known = (before, after) =>
    itemKeys([after, other])[0].some((key) => itemKeys([before, other]).flat().includes(key));

  test.each([
    [{ id: "regenerated" }],
    [{ title: "One, corrected" }],
    [{ link: "https://b.example/moved" }],
    [{ id: "2", link: "http://www.a.example/one/?utm_source=rss" }],
  ])("is still known with %o", (change) => expect(known(item, { ...item, ...change })).toBe(true));

  test("is new when it only reuses an id", () =>
    expect(
      known(item, { id: "1", link: "https://a.example/two", title: "Two", summary: "The second." }),
    ).toBe(false));
});
