import { expect, test } from "vitest";
import { checkDraft } from "./check.ts";

function check(content, { platform = "linkedin", fields = {}, ...rules } = {}) {
  return checkDraft(
    { platform, content, fields },
    { evidence: { said: [content], facts: [], days: [] }, banned: [], required: [], recent: [], ...rules },
  );
}
const codes = (...args) => check(...args).issues.map(({ code, blocking }) => (blocking ? `${code}!` : code));
const tags = (count) => Array.from({ length: count }, (_, at) => `#tag${at}`).join(" ");

test("on X, 256 letters and a long link fit, and 257 do not", () => {
  const post = (letters) => `${"a".repeat(letters)} ${"https://cafe.com/".padEnd(120, "m")}`;
  expect(check(post(256), { platform: "twitter" })).toEqual({
    pass: true,
    length: 280,
    limit: 280,
    issues: [],
  });
  expect(check(post(257), { platform: "twitter" }).issues).toEqual([
    { code: "too_long", message: expect.stringContaining("Cut at least 1."), blocking: true },
  ]);
});

test("Bluesky's byte cap and a field's limit block too", () => {
  expect(codes("👨‍👩‍👧".repeat(200), { platform: "bluesky" })).toEqual(["too_long!"]);
  expect(codes("Hi", { platform: "youtube", fields: { title: "a".repeat(101) } })).toEqual(["too_long!"]);
});

test("empty text blocks, and a missing field does not", () => {
  expect(codes(" \u200B\n", { platform: "blog" })).toEqual(["empty!", "missing_field"]);
});

test("only a network's own hashtag cap blocks", () => {
  expect(codes(tags(15), { platform: "instagram" })).toEqual([]);
  expect(codes(tags(30), { platform: "instagram" })).toEqual(["too_many_hashtags"]);
  expect(codes(tags(31), { platform: "instagram" })).toEqual(["too_many_hashtags!"]);
  expect(codes("## C# is #1 [a](#top) cafe.com/#a #a #b #c", { platform: "twitter" })).toEqual([]);
});

test.each([
  ["cheap", "So CHEAP!", true],
  ["cheap", "Cheapside, #cheapest", false],
  ["cheap", "#CheapEats", true],
  ["cheap", "#cheapeats", true],
  ["class", "#classic", false],
  ["café", "our CAFE", true],
  ["best ever", "best\never", true],
  ["best ever", "#bestever", true],
  ["world class", "world-class", true],
  ["don't", "Don’t", true],
  ["便宜", "非常便宜的", true],
  ["sale", "本日saleです", true],
  ["c++", "we teach C++.", true],
  ["a.c", "abc", false],
  ["(", "none", false],
  ["#CafeLune", "#cafelune", true],
  ["#CafeLune", "Cafe Lune #CafeLuneParis", false],
])("the term %j in %j: %s", (term, text, used) => {
  expect(codes(text, { banned: [term, " "], required: [term, ""] })).toEqual([
    used ? "banned_term" : "missing_term",
  ]);
});

test.each([
  "[Your name]",
  "{{link}}",
  "{first_name}",
  "<insert date>",
  "TODO",
  "Lorem ipsum",
  "XX%",
  "$XX",
  "[DATE]",
])("%s is named as a placeholder", (slot) => {
  expect(check(`Hello ${slot} there`).issues).toEqual([
    { code: "placeholder", message: expect.stringContaining(`"${slot}"`), blocking: false },
  ]);
});

test.each([
  "[Your menu](https://cafe.com) and [our link][1]",
  "```\n{{name}} TODO\n```\nand `<your key>`",
  "New hours (from May): Mon_Fri [9-5] #open",
  "We <3 your dog > cats",
  "- [x] done [sic] [link in bio]",
  "TODO EL DÍA, todo",
])("%j holds no placeholder", (text) => {
  expect(codes(text)).toEqual([]);
});

test("a near copy names the post, and a new text on the same subject passes", () => {
  const content =
    "Our spring menu is here, with fresh asparagus, new cakes and the best coffee in town. #spring";
  const recent = [{ post_id: 12, content }];
  expect(check(content.replace("fresh", "green").replace("#spring", "#food"), { recent }).issues).toEqual([
    { code: "near_copy", message: expect.stringContaining("post 12"), blocking: false },
  ]);
  expect(codes("Asparagus is back! Come and taste our spring menu. #spring", { recent })).toEqual([]);
});

test("a detail in a field is checked and named", () => {
  expect(check("Hello", { platform: "blog", fields: { title: "Save 20%" } }).issues).toEqual([
    { code: "unsupported_detail", message: expect.stringContaining('percentage "20%"'), blocking: false },
  ]);
});
