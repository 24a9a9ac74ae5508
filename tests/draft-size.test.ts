import { describe, expect, test } from "vitest";
import { owner } from "./support/owner.ts";

const s = owner({ withModel: true });
const HUGE_THREAD = `${"字".repeat(2400)}.\n---\n`.repeat(82);
const manyFields = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`field_${n}`, "x"]));

async function saving(draft) {
  const { id } = await s.call("create_post", { title: "Large" });
  return { post_id: id, platform: "twitter", content: "Hello.", ...draft };
}

describe("a draft far past its platform's limit", () => {
  test.each([
    [{ content: HUGE_THREAD }, "The X draft has 197,292 characters, and the limit for saving one is 25,000."],
    [
      { platform: "bluesky", content: "a\n---\n".repeat(101) },
      "101 parts, and the limit for saving one is 100.",
    ],
    [{ platform: "facebook", content: "a".repeat(126_413) }, "the limit for saving one is 126,412."],
    [{ fields: manyFields(21) }, "21 fields, and the limit for saving one is 20."],
  ])("is refused by hand, with the limit, and nothing is saved (%#)", async (draft, message) => {
    const input = await saving(draft);
    expect(await s.user.refusal("save_platform_content", input)).toMatchObject({
      status: 400,
      code: "too_large",
      message: expect.stringContaining(message),
    });
    expect((await s.user.post(input.post_id)).revision).toBe(0);
  });

  test("does not pass check_content, though each part fits", async () => {
    const { issues } = await s.call("check_content", { platform: "X", content: "Hello.\n---\n".repeat(101) });
    expect(issues).toContainEqual({
      code: "too_long",
      message: expect.stringContaining("101 parts"),
      blocking: true,
    });
  });

  test("from a model is left out, and the other platforms are kept", async () => {
    s.script({
      creator: ({ prompt }) =>
        prompt.includes("# Platform: X") ? { json: { text: HUGE_THREAD } } : undefined,
    });
    const { text, post } = await s.order("Write a post for X and Facebook about our rye loaf");
    expect(text).toContain("I could not write for X. The model wrote far too much.");
    expect(post.platforms.map(({ platform }) => platform)).toEqual(["facebook"]);
  });

  test("that was stored before there was a bound lists whole, and can be cut", async () => {
    const { id } = await s.user.draft(s.client.id);
    const drafts = [{ platform: "twitter", content: HUGE_THREAD, fields: {}, issues: [] }];
    await s.app.sql`update revisions set drafts = ${s.app.sql.json(drafts)} where post_id = ${id}`;
    const { items } = await s.call("list_posts");
    expect(items[0].platforms).toMatchObject([{ content: HUGE_THREAD, length: 4801 }]);
    await s.call("save_platform_content", { post_id: id, platform: "linkedin", content: "Beside it." });
    const cut = await s.call("save_platform_content", { post_id: id, platform: "X", content: "Short." });
    expect(cut.platforms.map(({ length }) => length)).toEqual([6, 10]);
  });
});

test.each([
  ["twitter", 25_000],
  ["blog", 100_001],
])("a %s draft of %i characters is saved, and cannot be approved", async (platform, length) => {
  const input = await saving({ platform, content: "a".repeat(length) });
  const { platforms } = await s.call("save_platform_content", input);
  expect(platforms[0].length).toBe(length);
  expect(platforms[0].issues).toContainEqual(expect.objectContaining({ code: "too_long", blocking: true }));
});

test("a stale day at the end of a very long text is still noticed", async () => {
  const filler = Array.from({ length: 1500 }, (_, n) => `Loaf ${n} took a day, and we bake every week.`).join(
    " ",
  );
  const { id } = await s.call("create_post", { title: "Long", scheduled_at: "2026-12-21T09:00" });
  const content = `${filler} The oven is lit tomorrow.`;
  await s.call("save_platform_content", {
    post_id: id,
    platform: "blog",
    content,
    fields: { title: "Long" },
  });
  const { remarks } = await s.call("set_post_time", { post_id: id, scheduled_at: "2026-12-29T09:00" });
  expect(remarks).toContainEqual({ code: "wrong_day", message: expect.stringContaining("“tomorrow”") });
});
