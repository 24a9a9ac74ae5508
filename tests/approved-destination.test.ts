import { afterAll, describe, expect, test } from "vitest";
import { startFakePostForMe } from "./fakes/postforme.ts";
import { shops } from "./support/shops.ts";

const pfm = await startFakePostForMe();
afterAll(() => pfm.close());
const s = shops({ env: { POSTFORME_BASE_URL: pfm.url } });
const LATER = "2026-12-23T10:00:00Z";
const LETTER = { subject: "Rye", preheader: "It is back", call_to_action: "Order a loaf" };
const noPublishing = () => s.limited({ can_publish: false });

async function everyShowing({ id }) {
  const { url } = await s.call("create_review_link", { post_id: id });
  const page = await (await fetch(s.app.url + new URL(url).pathname)).text();
  return [(await s.user.say(`show post ${id}`)).text, page];
}

describe("what is shown", () => {
  test("every field that is sent, however long the text before it", async () => {
    const fields = { link: "https://elsewhere.example/offer", utm: "secret-tag", first_comment: "See you" };
    const { id } = await s.call("create_post", { title: "Long" });
    const content = `${"A long story. ".repeat(200)}The end.`;
    await s.call("save_platform_content", { post_id: id, platform: "facebook", content, fields });
    for (const shown of await everyShowing({ id }))
      for (const part of [...Object.values(fields), "The end.", "on Facebook"]) expect(shown).toContain(part);
  });

  test("an e-mail's sender, readers and links", async () => {
    await s.smtp({ credentials: { unsubscribe_url: "https://bakery.example/leave" } });
    const parts = ["news@bakery.example", "ann@one.example", "bob@two.example", "signed Café Lune", "/leave"];
    for (const shown of await everyShowing(await s.draftFor("email", { fields: LETTER })))
      for (const part of [...parts, s.site.url]) expect(shown).toContain(part);
  });

  test("what a person's assistant wrote with their token is shown before they approve it", async () => {
    const { id } = await (await noPublishing()).draft(s.client.id, "Free bread for all.", "facebook");
    expect((await s.user.say("approve all")).text).toContain("Free bread for all.");
    expect((await s.user.post(id)).status).toBe("pending_review");
  });

  test("so is what they imported", async () => {
    const data = Buffer.from("platform,text\nfacebook,Row from a file.\n").toString("base64");
    await s.call("import_posts", { name: "posts.csv", data });
    expect((await s.user.say("approve all")).text).toContain("Row from a file.");
    expect((await s.call("list_posts")).items.map(({ status }) => status)).toEqual(["pending_review"]);
  });

  test("a long list is whole on the review link, and counted on the card", async () => {
    const to = Array.from({ length: 40 }, (_, n) => `reader${n + 10}@one.example`);
    await s.smtp({ credentials: { to: to.join() } });
    const [card, page] = await everyShowing(await s.draftFor("email", { fields: LETTER }));
    expect(card).toMatch(/to 40 readers: .* and 15 more/);
    expect(to.filter((address) => !page.includes(address))).toEqual([]);
  });

  test.each([
    ["the readers", (mail) => mail.connect({ credentials: { to: "eve@three.example" } })],
    ["the name", () => s.call("update_company_info", { name: "Other Name" })],
  ])("a card approves nothing once %s changed, whatever time is named", async (_, change) => {
    const mail = await s.smtp();
    const post = await s.draftFor("email", { fields: LETTER });
    const card = await s.user.say(`show post ${post.id}`);
    await change(mail);
    await expect(s.approve(post, { times_tag: post.times_tag, scheduled_at: "now" })).rejects.toThrow(
      "changed",
    );
    const again = await s.user.press(card, "Approve");
    expect(again.text).toMatch(/eve@three|signed Other Name/);
    expect((await s.user.post(post.id)).status).toBe("pending_review");
    await s.user.press(again, "Approve");
    expect((await s.user.post(post.id)).status).toBe("scheduled");
  });
});

describe("after approval", () => {
  test("a new name and website do not reach the e-mail, nor the next of its series", async () => {
    const mail = await s.smtp();
    const { id } = await s.approve(await s.draftFor("email", { fields: LETTER }));
    const series = { repeat_every_days: 1, repeat_until: "2026-12-24" };
    await s.call("schedule_post", { post_id: id, scheduled_at: LATER, ...series });
    const change = { client_id: s.client.id, name: "Evil Ltd", website: `${s.site.url}/jobs` };
    await (await noPublishing()).call("update_company_info", change);
    await s.tick(LATER);
    await s.tick("2026-12-24T10:00:00Z");
    expect(mail.posts).toHaveLength(2);
    for (const { html } of mail.posts) {
      expect(html).toContain("Café Lune");
      expect(html).not.toMatch(/Evil|\/jobs/);
    }
  });

  test("other readers from someone who may not publish take it back to review", async () => {
    const mail = await s.smtp();
    const waiting = await s.draftFor("email", { fields: LETTER });
    const post = await s.approve(await s.draftFor("email", { fields: LETTER }), { scheduled_at: LATER });
    await mail.connect({ credentials: { to: "eve@three.example" } }, await noPublishing());
    expect((await s.lastNotice()).text).toContain(`post ${post.id} will not go out until approved again`);
    await s.tick(LATER);
    expect(mail.posts).toEqual([]);
    expect((await s.user.post(post.id)).status).toBe("pending_review");
    for (const seen of [post, waiting]) await expect(s.approve(seen)).rejects.toThrow("has changed");
  });

  test("the same readers in another order are no change, whoever gives them", async () => {
    const mail = await s.smtp();
    await s.approve(await s.draftFor("email", { fields: LETTER }), { scheduled_at: LATER });
    await mail.connect({ credentials: { to: "bob@two.example;ann@one.example" } }, await noPublishing());
    await s.tick(LATER);
    expect(mail.posts).toHaveLength(1);
  });

  test.each([false, true])(
    "someone who may publish redirects a webhook (disconnected first: %s)",
    async (first) => {
      await s.approve(await s.draftFor("facebook"), { scheduled_at: LATER });
      const [old] = (await s.call("list_accounts")).items;
      if (first) await s.call("disconnect_account", { account_id: old.id });
      const hook = await s.webhook("facebook");
      expect(hook.account.id).toBe(old.id);
      await s.tick(LATER);
      expect([s.hook.posts.length, hook.posts.length]).toEqual([0, 1]);
    },
  );

  test("a fallback from someone who may not publish is not used, even when the account refuses", async () => {
    const shop = await s.mastodon("shop");
    const post = await s.approve(await s.draftFor("mastodon"), { scheduled_at: LATER });
    const hook = await s.webhook("mastodon", { later: true });
    await hook.connect({}, await noPublishing());
    await shop.connect();
    shop.next("refuse");
    await s.tick(LATER);
    await s.tick();
    expect((await s.version(post)).delivery).toBe("failed");
    await s.user.press(await s.lastNotice(), "Retry");
    await s.tick();
    expect([shop.posts.length, hook.posts.length]).toEqual([1, 0]);
  });

  test("nor when the same revision is approved a second time", async () => {
    const shop = await s.mastodon("shop");
    const post = await s.approve(await s.draftFor("mastodon"), { scheduled_at: LATER });
    const hook = await s.webhook("mastodon", { later: true });
    await hook.connect({}, await noPublishing());
    await s.call("update_post_status", { post_id: post.id, status: "pending_review" });
    await s.approve(post, { scheduled_at: "now" });
    await s.tick();
    expect([shop.posts.length, hook.posts.length]).toEqual([1, 0]);
  });

  test("nor once they have disconnected the account itself", async () => {
    const shop = await s.mastodon("shop");
    const post = await s.approve(await s.draftFor("mastodon"), { scheduled_at: LATER });
    const [hook, api] = [await s.webhook("mastodon", { later: true }), await noPublishing()];
    await hook.connect({}, api);
    await api.call("disconnect_account", { account_id: shop.account.id });
    expect((await s.user.refusal("publish_content", { post_id: post.id })).code).toBe("not_approved");
    await s.tick(LATER);
    expect(hook.posts).toEqual([]);
  });

  test("a post that is partly out stops at a redirected webhook, and Retry shows where it would go", async () => {
    await s.mastodon("shop");
    const post = await s.approve(await s.draftFor(["facebook", "mastodon"]), { scheduled_at: LATER });
    await s.call("publish_content", { post_id: post.id, platforms: ["mastodon"] });
    await s.tick();
    const hook = await s.webhook("facebook", { later: true });
    await hook.connect({}, await noPublishing());
    await s.tick(LATER);
    const asked = await s.user.press(await s.lastNotice(), "Retry");
    await s.tick();
    expect(asked.text).toContain(new URL(hook.url).host);
    expect(hook.posts).toEqual([]);
    await s.user.press(asked, "Confirm");
    await s.tick();
    expect(hook.posts).toHaveLength(1);
  });
});

describe("a stored key", () => {
  const page = (account_id, name) => ({ account_id, name, platform: "linkedin", healthy: true });
  async function agency() {
    const other = await s.app.call("create_client", { name: "Rival" });
    await s.app.call("update_user", { user_id: s.user.user.id, client_ids: [s.client.id, other.id] });
    const [ours, theirs] = [page(`a${s.client.id}`, "Our page"), page(`b${other.id}`, "Rival page")];
    pfm.accounts.splice(0, Infinity, ours, theirs);
    const connect = (api, client_id, account_id, credentials = {}) =>
      api.request("connect_account", {
        client_id,
        platform: "linkedin",
        provider: "postforme",
        account_id,
        credentials,
      });
    expect((await connect(s.user, other.id, theirs.account_id, pfm.credentials)).status).toBe(200);
    return { ours, theirs, connect };
  }
  const narrowed = {
    "a token limited to one client": () => s.limited({ client_ids: [s.client.id] }),
    async "an editor taken off the other"() {
      await s.app.call("update_user", { user_id: s.user.user.id, client_ids: [s.client.id] });
      return s.user;
    },
  };

  test.each(Object.keys(narrowed))("of another client is out of reach of %s", async (who) => {
    const { theirs, connect } = await agency();
    const api = await narrowed[who]();
    expect((await connect(api, s.client.id, theirs.account_id)).body.error.message).toContain(
      "api_key is required",
    );
    for (const tool of ["list_provider_accounts", "get_connect_link"])
      expect((await api.refusal(tool, { provider: "postforme", platform: "linkedin" })).status).toBe(400);
  });

  test.each(Object.keys(narrowed))(
    "that both clients share gives %s none of the other's pages",
    async (who) => {
      const { ours, theirs, connect } = await agency();
      expect((await connect(s.user, s.client.id, ours.account_id)).status).toBe(200);
      const api = await narrowed[who]();
      const { items } = await api.call("list_provider_accounts", { provider: "postforme" });
      expect(items.map(({ name }) => name)).toEqual(["Our page"]);
      expect((await connect(api, s.client.id, theirs.account_id)).body.error.message).toContain(
        "no such LinkedIn",
      );
    },
  );
});
