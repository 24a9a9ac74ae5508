import fc from "fast-check";
import { expect, test } from "vitest";
import { cleanText } from "../../core/text.ts";
import { partialDraft } from "./partial.ts";

const ascii = (json) =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

test("wherever an answer is cut, what shows is a start of the text, in whole characters", () => {
  const pieces = fc.constantFrom("a", " ", "\n", '"', "\\", "\\u00", "é", "🍋", "}", "{", "```", "茶");
  const wrappers = fc.constantFrom(
    ["", ""],
    ["```json\n", "\n```"],
    ['<think>{"text": "No"}</think>Sure: ', " Done."],
  );
  fc.assert(
    fc.property(fc.array(pieces), wrappers, fc.boolean(), (parts, [before, after], escaped) => {
      const text = `A${parts.join("")}z`;
      const json = JSON.stringify({ text });
      const raw = before + (escaped ? ascii(json) : json) + after;
      let last = "";
      for (let end = 0; end <= raw.length; end++) {
        const { content } = partialDraft("twitter", cleanText(raw.slice(0, end)));
        expect([text.startsWith(content), content.startsWith(last), content.isWellFormed()]).toEqual([
          true,
          true,
          true,
        ]);
        last = content;
      }
      expect(last).toBe(text);
    }),
    { seed: 16, numRuns: 150 },
  );
});

test.each([
  ['{"title": "Spring is he', { title: "Spring is he" }, ""],
  ['{"title": null, "other": "x", "text": "One\nTwo', { title: "" }, "One\nTwo"],
  ['{"text": "Here is your post:\\n\\nCome by', { title: "" }, "Come by"],
  ['{"text": {"nested": "x"', { title: "" }, ""],
  ["I cannot write {that}", { title: "" }, ""],
])("%j", (raw, fields, content) => {
  expect(partialDraft("blog", raw)).toEqual({ platform: "blog", fields, content });
});
