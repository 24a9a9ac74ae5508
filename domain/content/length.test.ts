import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { twitter } from "../../core/twitter-text.ts";
import { seeded } from "../../tests/support/random.ts";
import { measure } from "./length.ts";

test.each([
  ["twitter", "字 👨‍👩‍👧 https://cafe.com/a-very-long-address-for-a-menu", 29],
  ["bluesky", "é👨‍👩‍👧🇫🇷", 3],
  ["threads", "é😀🇫🇷", 13],
  ["youtube", "é字", 5],
  ["instagram", "a😀", 2],
])("%s counts %j as %i", (platform, text, length) => {
  expect(measure(platform, text)).toBe(length);
});

test("a long text is counted as exactly as a short one", () => {
  expect(measure("bluesky", "a👨‍👩‍👧🇫🇷".repeat(1000))).toBe(3000);
  expect(measure("twitter", "see https://cafe.com/menu ".repeat(200))).toBe(200 * 28);
  expect(measure("twitter", `see https://cafe.com/${"a".repeat(3000)}`)).toBe(27);
});

test.runIf(process.env.AIMEE_CORPUS)("X's own examples have X's own lengths", () => {
  const cases = JSON.parse(readFileSync(`${process.env.AIMEE_CORPUS}/x-weighted-length.json`, "utf8"));
  expect(cases).toHaveLength(22);
  expect(cases.map(({ text }) => measure("twitter", text))).toEqual(cases.map((one) => one.weightedLength));
});

test("whatever may fit on X is counted as twitter-text counts it", () => {
  const random = seeded(280);
  const pieces = [
    "字".repeat(40),
    "👨‍👩‍👧".repeat(40),
    "1️⃣",
    " ",
    "\n",
    ". ",
    "。",
    "café ",
    "(",
    ") ",
    " cafe.com ",
  ];
  pieces.push(` https://cafe.com/menu?utm=${"a1-".repeat(120)} `, `字cafe.com/${"a".repeat(400)}字`);
  for (let round = 0; round < 300; round++) {
    const text = Array.from({ length: 6 }, () => pieces[Math.floor(random() * pieces.length)]).join("");
    const [ours, theirs] = [measure("twitter", text), twitter.parseTweet(text).weightedLength];
    expect(Math.min(ours, 281), text).toBe(Math.min(theirs, 281));
  }
});

test.each([
  ["twitter", `${"字".repeat(2400)}.\n---\n`.repeat(82), 4801],
  ["twitter", "a.".repeat(10_000), 20_000],
  ["bluesky", "字".repeat(200_000), 200_000],
  ["bluesky", "か\u3099e\u0301\r\n", 3],
  ["threads", "字é".repeat(100_000), 200_000],
])("a text that is awkward for %s's counting has its length (%#)", (platform, text, length) => {
  expect(measure(platform, text)).toBe(length);
});
