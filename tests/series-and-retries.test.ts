import { describe, expect, test } from "vitest";
import { shops } from "./support/shops.ts";

const s = shops();
const day = (n) => `2026-12-${n}T10:00:00Z`;
const waiting = async () =>
  (await s.call("list_scheduled_posts")).items.map(({ platform, scheduled_at }) => [
    platform,
    scheduled_at.slice(8, 10),
  ]);

describe("a notice's buttons", () => {
  async function failedThenUnknown() {
    s.hook.next("refuse");
    const post = await s.approve(await s.draftFor("facebook"), { scheduled_at: "now" });
    await s.tick();
    await s.tick();
    const [first, { attempt }] = [await s.lastNotice(), await s.version(post)];
    s.hook.next("accept-then-hang-up");
    await s.call("resolve_delivery", { post_id: post.id, platform: "facebook", action: "retry" });
    await s.tick();
    await s.tick();
    expect((await s.version(post)).delivery).toBe("unknown");
    return { post, first, attempt };
  }

  test.each(["Retry", "It is live", "Drop"])(
    "%s on an earlier attempt's notice does nothing",
    async (label) => {
      const { post, first } = await failedThenUnknown();
      expect((await s.user.press(first, label)).text).toContain("an earlier try");
      await s.tick();
      expect(s.hook.posts).toHaveLength(1);
      expect(await s.version(post)).toMatchObject({ delivery: "unknown", dropped: false });
    },
  );

  test("nor does one that the release stored, or a page that was left open", async () => {
    const { post, first, attempt } = await failedThenUnknown();
    await s.app.sql`update outbox set buttons = buttons #- '{0,action,input,attempt}' where id = ${first.id}`;
    expect((await s.user.press(first, "Retry")).text).toContain("an earlier try");
    const retry = { post_id: post.id, platform: "facebook", action: "retry", attempt };
    expect((await s.user.refusal("resolve_delivery", retry)).code).toBe("stale_attempt");
    await s.user.press(await s.lastNotice(), "It is live");
    expect([(await s.version(post)).delivery, s.hook.posts.length]).toEqual(["sent", 1]);
  });
});

describe("a series", () => {
  async function daily(platforms, only?) {
    const { id } = await s.approve(await s.draftFor(platforms), { scheduled_at: day(22) });
    const series = { repeat_every_days: 1, repeat_until: "2026-12-24", platforms: only };
    await s.call("schedule_post", { post_id: id, scheduled_at: day(23), ...series });
    return id;
  }

  test("on one platform repeats there alone, and its last turn says so", async () => {
    const other = await s.webhook("linkedin");
    await daily(["facebook", "linkedin"], ["facebook"]);
    await s.tick(day(22));
    expect(await waiting()).toEqual([["facebook", "23"]]);
    await s.tick(day(23));
    const [next] = (await s.call("list_posts", { status: ["scheduled"] })).items;
    expect(next.platforms.map(({ platform }) => platform)).toEqual(["facebook"]);
    await s.tick(day(24));
    expect([s.hook.posts.length, other.posts.length]).toEqual([2, 1]);
    const { items } = await s.call("list_messages", { conversation_id: "main" });
    expect(items.filter(({ text }) => text.includes(`ends with post ${next.id}`))).toHaveLength(1);
  });

  test("goes on when a turn is marked as posted", async () => {
    await s.call("update_post_status", { post_id: await daily("facebook"), status: "sent" });
    expect(await waiting()).toEqual([["facebook", "24"]]);
    await s.tick(day(24));
    expect(s.hook.posts).toHaveLength(1);
  });

  test("goes on when a turn that was held for its account is dropped", async () => {
    const shop = await s.mastodon("shop");
    const post_id = await daily("mastodon");
    shop.revokeToken();
    await s.call("check_account", { account_id: shop.account.id });
    await s.call("resolve_delivery", { post_id, platform: "mastodon", action: "drop" });
    expect(await waiting()).toEqual([["mastodon", "24"]]);
  });

  test("goes on with the new text after an edit, whose card says that it repeats", async () => {
    const post_id = await daily("facebook");
    const edited = await s.call("save_platform_content", {
      post_id,
      platform: "facebook",
      content: "Rye today.",
    });
    expect((await s.user.say(`show post ${post_id}`)).text).toContain("repeats every");
    await s.approve(edited);
    await s.tick(day(23));
    await s.tick(day(24));
    expect(s.hook.posts.map(({ content }) => content)).toEqual(["Rye today.", "Rye today."]);
  });

  test.each([
    ["save_platform_content", { platform: "facebook", content: "Rye today." }],
    ["update_post_status", { status: "pending_review" }],
  ])("says that it waits after a colleague's %s", async (tool, input) => {
    const post_id = await daily("facebook");
    await (await s.app.userWith("editor", [s.client.id])).call(tool, { post_id, ...input });
    const { items } = await s.call("list_messages", { conversation_id: "main" });
    expect(items.filter(({ text }) => text.includes("will not go out or repeat until"))).toHaveLength(1);
  });

  test.each([
    ["unschedule_post", {}, "taken off the schedule"],
    ["unschedule_post", { platforms: ["facebook"] }, "taken off the schedule"],
    ["update_post_status", { status: "rejected" }, "rejected"],
  ])("says that it has ended after %s %j", async (tool, input, why) => {
    await s.webhook("linkedin");
    const post_id = await daily(["facebook", "linkedin"], ["facebook"]);
    expect((await s.call(tool, { post_id, ...input })).repeat).toBeNull();
    expect((await s.lastNotice()).text).toContain(`ends with post ${post_id}, since it was ${why}`);
  });
});

test("publishing a post that has nothing left to send is refused, and not answered with ok", async () => {
  s.hook.next("refuse");
  const post = await s.approve(await s.draftFor(["facebook", "linkedin"]), { scheduled_at: "now" });
  await s.tick();
  await s.tick();
  await s.call("resolve_delivery", { post_id: post.id, platform: "facebook", action: "drop" });
  expect((await s.user.refusal("publish_content", { post_id: post.id })).code).toBe("not_scheduled");
});
