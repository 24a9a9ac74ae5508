import { describe, expect, test } from "vitest";
import { collectMetrics } from "../domain/analytics/collect.ts";
import { shops } from "./support/shops.ts";

const s = shops();
const LATER = "2026-12-23T10:00:00Z";
const onMastodon = async () =>
  (await s.call("list_accounts")).items.filter(({ platform }) => platform === "mastodon");
const accountsOf = ({ platforms }) => platforms.map(({ account_id }) => account_id);
const both = async () => [await s.mastodon("shop"), await s.mastodon("owner")];

describe("connecting", () => {
  test("a second account stays beside the first, and takes none of its posts", async () => {
    const shop = await s.mastodon("shop");
    const post = await s.approve(await s.draftFor("mastodon"), { scheduled_at: LATER });
    const waiting = await s.draftFor("mastodon");
    const owner = await s.mastodon("owner");
    expect(await onMastodon()).toMatchObject([
      { id: shop.account.id, is_default: true },
      { id: owner.account.id, is_default: false },
    ]);
    await s.call("update_account", { account_id: owner.account.id, is_default: true });
    expect(accountsOf(await s.user.post(waiting.id))).toEqual([shop.account.id]);
    expect(accountsOf(await s.draftFor("mastodon"))).toEqual([owner.account.id]);
    await s.tick(LATER);
    expect([shop.posts.length, owner.posts.length]).toEqual([1, 0]);
    expect(await s.version(post)).toMatchObject({ delivery: "sent", account_id: shop.account.id });
  });

  test("the same account again is renewed, also after it was disconnected", async () => {
    const [shop] = await both();
    const post = await s.approve(await s.draftFor("mastodon"), { scheduled_at: LATER });
    expect((await shop.connect()).id).toBe(shop.account.id);
    await s.call("disconnect_account", { account_id: shop.account.id });
    expect((await s.lastNotice()).text).toContain(`post ${post.id} cannot go out there`);
    expect(await shop.connect()).toMatchObject({ id: shop.account.id, is_default: false });
    await s.tick(LATER);
    expect(shop.posts).toHaveLength(1);
  });

  test("what was approved for a disconnected account goes to no other, until a person chooses one", async () => {
    const [shop, owner] = await both();
    const post = await s.approve(await s.draftFor("mastodon"), { scheduled_at: LATER });
    const waiting = await s.draftFor("mastodon");
    await s.call("disconnect_account", { account_id: shop.account.id });
    expect(accountsOf(await s.user.post(waiting.id))).toEqual([owner.account.id]);
    await expect(s.approve(waiting)).rejects.toThrow("has changed");
    await s.tick(LATER);
    expect(await s.version(post)).toMatchObject({
      delivery: "failed",
      obstacle: expect.stringMatching(/^@shop.* is no longer connected/),
    });
    await expect(s.call("publish_content", { post_id: post.id })).rejects.toThrow("no longer connected");
    expect(owner.posts).toEqual([]);
    const moved = await s.call("set_post_accounts", { post_id: post.id, account_ids: [owner.account.id] });
    expect(moved.status).toBe("pending_review");
    await s.approve(moved, { scheduled_at: "now" });
    await s.tick();
    expect(owner.posts).toHaveLength(1);
  });

  test("a draft for the only account moves to the next one connected, and has to be read again", async () => {
    const shop = await s.mastodon("shop");
    const waiting = await s.draftFor("mastodon");
    await s.call("disconnect_account", { account_id: shop.account.id });
    const owner = await s.mastodon("owner");
    await expect(s.approve(waiting)).rejects.toThrow("has changed");
    expect(accountsOf(await s.user.post(waiting.id))).toEqual([owner.account.id]);
  });

  test("a refusal by one account is never passed on to another", async () => {
    const [shop, owner] = await both();
    shop.revokeToken();
    const post = await s.approve(await s.draftFor("mastodon"), { scheduled_at: "now" });
    await s.tick();
    await s.tick();
    expect((await s.version(post)).delivery).toBe("held");
    expect((await owner.connect()).held_posts).toBe(0);
    await s.call("release_held_posts", { account_id: owner.account.id });
    await s.tick();
    expect(owner.posts).toEqual([]);
  });

  test("another provider stands in for the default account, or for the one named, or is an account of its own", async () => {
    const [shop, owner] = await both();
    const hooks = [
      await s.webhook("mastodon"),
      await s.webhook("mastodon", { same_as: owner.account.id }),
      await s.webhook("mastodon", { separate: true, label: "Market stall" }),
    ];
    expect(hooks.map(({ account }) => account.account_id)).toEqual([
      shop.account.id,
      owner.account.id,
      hooks[2].account.id,
    ]);
    const { addressing } = await s.draftFor("mastodon");
    expect(addressing.join()).toMatch(/failing that, @shop/);
  });

  test("signing in as someone else does not renew the account that was meant", async () => {
    const shop = await s.mastodon("shop");
    const owner = await s.mastodon("owner", { later: true });
    await expect(owner.connect({ same_as: shop.account.id })).rejects.toThrow(
      /That is @owner.*, and not @shop/,
    );
    expect(await onMastodon()).toHaveLength(1);
  });

  test("what is connected as one account cannot also stand in for another, where it would get a post twice", async () => {
    const shop = await s.mastodon("shop");
    const stall = await s.webhook("mastodon", { separate: true });
    await expect(shop.connect({ same_as: stall.account.id })).rejects.toThrow(/@shop.* as another account/);
    const asFallback = { separate: false, same_as: shop.account.id };
    await expect(stall.connect(asFallback)).rejects.toThrow("as another account");
    await s.call("disconnect_account", { account_id: stall.account.id });
    expect(await stall.connect(asFallback)).toMatchObject({ account_id: shop.account.id });
  });

  test("an account of another client or platform cannot be named", async () => {
    const other = await s.app.call("create_client", { name: "Other" });
    const foreign = await s.app.call("connect_account", {
      client_id: other.id,
      platform: "facebook",
      provider: "webhook",
      credentials: s.hook.credentials,
    });
    const client_id = s.client.id;
    const naming = { client_id, title: "Hi", account_ids: [foreign.id] };
    expect((await s.app.refusal("create_post", naming)).status).toBe(404);
    await expect(s.webhook("facebook", { same_as: foreign.id })).rejects.toThrow("404");
    const { id } = await s.draftFor("facebook");
    const account_ids = [(await s.mastodon("shop")).account.id];
    await expect(s.call("set_post_accounts", { post_id: id, account_ids })).rejects.toThrow(
      "no Mastodon draft",
    );
  });
});

describe("a post for two accounts", () => {
  const forBoth = async () => {
    const [shop, owner] = await both();
    const post = await s.draftFor("mastodon", { account_ids: [shop.account.id, owner.account.id] });
    return { shop, owner, post };
  };

  test("each has its own delivery, link and figures", async () => {
    const { shop, owner, post } = await forBoth();
    shop.counts.favourites_count = 7;
    owner.counts.favourites_count = 2;
    owner.next("refuse");
    await s.approve(post, { scheduled_at: "now" });
    await s.tick();
    await s.tick();
    expect((await s.call("get_post_link", { post_id: post.id })).items).toMatchObject([
      { account_id: shop.account.id, delivery: "sent", url: expect.stringContaining(shop.posts[0].id) },
      { account_id: owner.account.id, delivery: "failed", url: null },
    ]);
    const { items } = await s.call("list_messages", { conversation_id: "main" });
    const failure = items.find(({ text }) => text.includes("did not go out"));
    expect(failure.text).toContain("@owner");
    await s.user.press({ replies: [failure] }, "Retry");
    await s.tick();
    expect([shop.posts.length, owner.posts.length]).toEqual([1, 1]);
    expect((await s.user.post(post.id)).status).toBe("sent");

    s.app.clock.set(LATER);
    await collectMetrics(s.app.runtime, s.client.id);
    const [results] = (await s.call("get_analytics")).items;
    expect(results.totals.likes).toBe(9);
    expect(results.accounts.map(({ account_id, totals }) => [account_id, totals.likes])).toEqual([
      [shop.account.id, 7],
      [owner.account.id, 2],
    ]);
  });

  test("each can be moved or marked alone, and a caller who names only the platform marks the default", async () => {
    const { shop, owner, post } = await forBoth();
    await s.approve(post);
    await s.call("schedule_post", { post_id: post.id, account_ids: [owner.account.id], scheduled_at: LATER });
    const { url } = await s.call("create_calendar_feed");
    const feed = await (await fetch(s.app.url + new URL(url).pathname)).text();
    expect(new Set(feed.match(/^UID:.*/gm)).size).toBe(2);
    await s.call("update_post_status", { post_id: post.id, status: "sent", platform: "mastodon" });
    await s.tick(LATER);
    expect([shop.posts.length, owner.posts.length]).toEqual([0, 1]);
  });

  test("an edit keeps both, and the card shows one draft with both names", async () => {
    const { post } = await forBoth();
    await s.call("save_platform_content", {
      post_id: post.id,
      platform: "mastodon",
      content: "Rye is back.",
    });
    const { text, replies } = await s.user.say(`show post ${post.id}`);
    expect(replies[0].card.drafts).toHaveLength(1);
    expect(text).toMatch(/Accounts: @shop\S* on Mastodon and @owner\S* on Mastodon\./);
  });

  test("one shop's post takes no slot from the other's", async () => {
    const [, owner] = await both();
    const first = await s.draftFor("mastodon");
    const others = await s.draftFor("mastodon", { account_ids: [owner.account.id] });
    const second = await s.draftFor("mastodon");
    const [a, b, c] = [first, others, second].map(({ platforms }) => platforms[0].planned_at);
    expect(b).toBe(a);
    expect(c > a).toBe(true);
  });
});

describe("in chat", () => {
  test("one's own post is shown before it is approved, once it has followed the default to another account", async () => {
    const [shop] = await both();
    const { id } = await s.draftFor("mastodon");
    await s.call("disconnect_account", { account_id: shop.account.id });
    expect((await s.user.say(`approve ${id}`)).text).toContain("@owner");
    expect((await s.user.post(id)).status).toBe("pending_review");
  });

  test.each([
    ["Write a post for @owner about our rye loaf", ["owner"]],
    ["write a mastodon post on the Bath account about our rye loaf", ["shop"]],
    ["Write a post for @shop and @owner: our rye loaf", ["shop", "owner"]],
    ["Write a post about our rye loaf on both accounts", ["shop", "owner"]],
    ["Write a post for Mastodon about our rye loaf", ["shop"]],
    ["Write a post for Mastodon about our rye loaf, with thanks to @owner for the flour", ["shop"]],
  ])("%s", async (request, names) => {
    const fakes = { shop: await s.mastodon("shop", { label: "Bath" }), owner: await s.mastodon("owner") };
    const { post } = await s.order(request);
    expect(accountsOf(post)).toEqual(names.map((name) => fakes[name].account.id));
    expect(post.brief).toMatch(/^our rye loaf(?:$|, with thanks to @owner)/);
  });

  test("the accounts change by a button or in words, and the older card then approves nothing", async () => {
    const [shop, owner] = await both();
    const first = await s.order("Write a post for Mastodon about our rye loaf");
    const asked = await s.user.press(first, "Change account");
    expect((await s.user.press(asked, "Add @owner")).text).toContain("Accounts: @shop");
    expect((await s.user.press(first, "Approve")).text).toContain("has changed");
    await s.user.say("send it to @owner instead");
    expect(accountsOf(await s.user.post(first.post.id))).toEqual([owner.account.id]);
    await s.user.say("put it on @shop too");
    expect(accountsOf(await s.user.post(first.post.id))).toEqual([shop.account.id, owner.account.id]);
  });

  async function threeAccounts() {
    for (const [handle, label] of [
      ["bathshop", "Bath shop"],
      ["bristolshop", "Bristol shop"],
      ["rose", "Personal"],
    ])
      await s.mastodon(handle, { label });
  }
  const labelsOf = ({ platforms }) => platforms.map(({ account }) => account.split(" ")[0]).join();

  test.each([
    ["post on both shops: new rye loaf in", "Bath,Bristol"],
    ["post for bristol: new rye loaf in", "Bristol"],
    ["write a post for the bristol shpo: new rye loaf in", "Bristol"],
    ["write a post for mastodon but not on my personal account: new rye loaf in", "Bath,Bristol"],
    ["post everywhere except personal: new rye loaf in", "Bath,Bristol"],
    ["post on all accounts: new rye loaf in", "Bath,Bristol,Personal"],
    ["post for @rose and bath - new rye loaf in", "Bath,Personal"],
    ["post: new rye loaf in Bristol", "Bristol"],
    ["post on mastodon: new rye loaf in, with a personal touch", "Bath"],
  ])("of three: %s", async (request, labels) => {
    await threeAccounts();
    const { post } = await s.order(request);
    expect([labelsOf(post), post.brief]).toEqual([labels, expect.stringMatching(/^new rye loaf in/)]);
  });

  test.each([
    ["no bristol not bath", "Bristol"],
    ["both shops", "Bath,Bristol"],
    ["for the bath shop and the bristol shop", "Bath,Bristol"],
    ["actually just bath", "Bath"],
    ["put it on bristol too", "Bath,Bristol,Personal"],
    ["take personal off", "Bath"],
    ["not on the bath shop", "Personal"],
    ["post # is for the bristol shop", "Bristol"],
  ])("of a draft for Bath and Personal: %s", async (words, labels) => {
    await threeAccounts();
    const { post } = await s.order("post for bath and personal: new rye loaf in");
    await s.user.say(words.replace("#", post.id));
    expect((await s.call("list_posts")).items.map(labelsOf)).toEqual([labels]);
  });

  test("she asks when both could be any two, and says when the shop is disconnected", async () => {
    await threeAccounts();
    expect((await s.user.say("post on both accounts: new rye loaf in")).text).toContain("Which accounts");
    await s.call("disconnect_account", { account_id: (await onMastodon())[1].id });
    expect((await s.user.say("post for bristol: side door only")).text).toContain(
      "Bristol shop is disconnected",
    );
    expect((await s.user.say("which accounts have i got")).text).toContain("Mastodon: Bath shop (default)");
    expect((await s.call("list_posts")).items).toEqual([]);
  });

  test("one shop's closure does not close the other, and the same words for the other are no repeat", async () => {
    await threeAccounts();
    await s.order("post for bristol: shut today, the boiler broke");
    expect((await s.call("list_facts")).items.filter(({ closed }) => closed)).toEqual([]);
    const codes = async (request) =>
      (await s.order(request)).post.platforms[0].issues.map(({ code }) => code);
    expect(await codes("post for bath: shut today, the boiler broke")).toEqual([]);
    expect(await codes("post for bristol: shut today, the boiler broke")).toEqual(["near_copy"]);
  });

  test("with one account a card offers no choice", async () => {
    const { replies } = await s.order("Write a post for Facebook about our rye loaf");
    expect(replies[0].buttons.map(({ label }) => label)).not.toContain("Change account");
  });
});
