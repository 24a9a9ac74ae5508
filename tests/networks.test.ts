import { createHmac } from "node:crypto";
import { describe, expect, onTestFinished, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../core/clock.ts";
import { startFakeBluesky } from "./fakes/bluesky.ts";
import { startFakeLinkedIn } from "./fakes/linkedin.ts";
import { startFakeMeta } from "./fakes/meta.ts";
import { startFakePostForMe } from "./fakes/postforme.ts";
import { startFakeTwitter } from "./fakes/twitter.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { movableClock, startTestApp } from "./support/app.ts";
import { hiddenFields } from "./support/forms.ts";
import { heardBy } from "./support/notices.ts";
import { picture } from "./support/pictures.ts";
import { eventually } from "./support/waiting.ts";

/** The whole app with one client, pointed at one network's fake. */
async function setUp(startFake, env = {}) {
  const clock = movableClock();
  const fake = await startFake({ clock, now: clock.now });
  const app = await startTestApp({ ...fake.settings, ...env }, { clock });
  onTestFinished(() => Promise.all([app.stop(), fake.close()]));
  const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
  const page = async (url, init?) => {
    const response = await fetch(url, init);
    return {
      url: response.url,
      status: response.status,
      text: (await response.text()).replaceAll("&amp;", "&"),
    };
  };
  /** Follows a link, and presses the button that a return from the network has for someone with no session. */
  async function follow(from, label) {
    const to = await page(new URL(new RegExp(`href="([^"]+)"[^>]*>${label}<`).exec(from.text)[1], from.url));
    if (!to.text.includes('name="code"')) return to;
    return page(to.url, { method: "POST", body: hiddenFields(to.text) });
  }
  async function approved(platform, content, { fields = {}, media_ids = [], ...more } = {}) {
    const { id: post_id } = await app.call("create_post", { client_id, title: content.slice(0, 30) });
    await app.call("save_platform_content", { post_id, platform, content, fields });
    if (media_ids.length > 0) await app.call("set_post_media", { post_id, media_ids });
    await app.call("approve_post", {
      post_id,
      revision: (await app.post(post_id)).revision,
      action: "approve",
      ...more,
    });
    return post_id;
  }
  const version = async (post_id) => (await app.post(post_id)).platforms[0];
  const ends = (post_id, delivery) =>
    eventually(async () => expect(await version(post_id)).toMatchObject({ delivery }));
  return {
    app,
    fake,
    client_id,
    page,
    follow,
    approved,
    version,
    ends,
    accounts: async () => (await app.call("list_accounts", { client_id })).items,
    signIn: async (provider, choice = "Allow") =>
      follow(await page((await app.call("start_login", { client_id, provider })).url), choice),
    paste: (platform, credentials = fake.credentials) =>
      app.call("connect_account", { client_id, platform, provider: platform, credentials }),
    async publish(...draft) {
      return (await app.call("publish_content", { post_id: await approved(...draft) })).id;
    },
  };
}

describe("signing in", () => {
  test("declining and missing permissions each get a page that asks again, and a state works once", async () => {
    const { app, client_id, fake, signIn, follow, page, accounts } = await setUp(startFakeTwitter);
    const declined = await signIn("twitter", "Deny");
    expect(declined.text).toContain("Nothing was connected");
    fake.withheld = ["tweet.write"];
    const partial = await follow(await follow(declined, "Try again"), "Allow");
    expect([partial.text.includes("without tweet.write"), await accounts()]).toEqual([true, []]);
    fake.withheld = [];
    const done = await follow(await follow(partial, "Ask again"), "Allow");
    expect([
      done.text.includes("X is connected"),
      (await page(done.url)).status,
      (await accounts()).length,
    ]).toEqual([true, 400, 1]);
    expect((await app.call("list_audit_log", { action: "connect_account" })).items).toMatchObject([
      { user_id: 1, client_id, details: { platform: "twitter" } },
    ]);
  });

  test("a sign-in ends only in the browser, and with the rights, of whoever began it", async () => {
    const { app, client_id, page, follow, accounts } = await setUp(startFakeTwitter);
    const cookie = (await fetch(app.signInLink, { method: "POST", redirect: "manual" })).headers
      .get("set-cookie")
      .split(";")[0];
    const begun = await fetch(`${app.url}/api/call/start_login`, {
      method: "POST",
      headers: { cookie, "content-type": "application/json" },
      body: JSON.stringify({ client_id, provider: "twitter" }),
    });
    expect((await follow(await page((await begun.json()).url), "Allow")).status).toBe(403);
    const editor = await app.userWith("editor", [client_id]);
    const { url } = await editor.call("start_login", { client_id, provider: "twitter" });
    await app.call("update_user", { user_id: editor.user.id, client_ids: [] });
    expect([(await follow(await page(url), "Allow")).status, await accounts()]).toEqual([404, []]);
  });

  test("the person chooses among several Pages, and Meta's callbacks count only when signed", async () => {
    const { app, fake, signIn, page, accounts } = await setUp(startFakeMeta);
    fake.pages.push({ ...fake.pages[0], id: "777", name: "Another <Page>" });
    const { text } = await signIn("facebook");
    expect([text.includes("Another &lt;Page&gt;"), await accounts()]).toEqual([true, []]);
    const form = (path, fields) =>
      page(app.url + path, { method: "POST", body: new URLSearchParams(fields) });
    await form("/oauth/callback", {
      state: /name="state" value="([^"]+)"/.exec(text)[1],
      account_id: fake.pages[0].id,
    });

    const payload = Buffer.from(JSON.stringify({ algorithm: "HMAC-SHA256", user_id: fake.user_id })).toString(
      "base64url",
    );
    const signed = (secret) => ({
      signed_request: `${createHmac("sha256", secret).update(payload).digest("base64url")}.${payload}`,
    });
    expect((await form("/webhooks/meta/deauthorize", signed("wrong"))).status).toBe(401);
    expect(await accounts()).toMatchObject([{ needs_reconnecting: false }]);
    await form("/webhooks/meta/deauthorize", signed(fake.settings.META_APP_SECRET));
    expect(await accounts()).toMatchObject([{ needs_reconnecting: true }]);
    const { url } = JSON.parse(
      (await form("/webhooks/meta/data-deletion", signed(fake.settings.META_APP_SECRET))).text,
    );
    expect((await page(url)).text).toContain("has been deleted");
    expect(await app.sql`select credentials, remote_id from accounts`).toEqual([
      { credentials: null, remote_id: null },
    ]);
  });
});

describe("tokens", () => {
  test.each(["by the clock", "unannounced"])(
    "two posts due together on a token that has run out %s: one refresh, both sent",
    async (how) => {
      const { app, fake, signIn, approved, ends } = await setUp(startFakeTwitter);
      await signIn("twitter");
      const ids = [await approved("twitter", "One"), await approved("twitter", "Two")];
      if (how === "by the clock") app.clock.advance(3 * HOUR);
      fake.expireAccessToken();
      await Promise.all(ids.map((post_id) => app.call("publish_content", { post_id })));
      for (const id of ids) await ends(id, "sent");
      expect([fake.refreshes, fake.posts.length]).toEqual([1, 2]);
    },
  );

  test("a refresh that gets a 503 disconnects nothing and blanks no token", async () => {
    const { app, fake, signIn, publish, ends, accounts } = await setUp(startFakeTwitter);
    await signIn("twitter");
    app.clock.advance(3 * HOUR);
    fake.expireAccessToken();
    fake.failNextRefresh();
    await ends(await publish("twitter", "One"), "sent");
    expect([(await accounts())[0].problem, (await heardBy(app)).length]).toEqual([null, 1]);
  });

  test("a revoked token gives one notice before anything is due, and its posts are held until they are released", async () => {
    const { app, fake, signIn, approved, ends, version, accounts } = await setUp(startFakeTwitter);
    await signIn("twitter");
    const [soon, later] = [await approved("twitter", "One"), await approved("twitter", "Two")];
    const { scheduled_at } = await version(later);
    fake.revokeGrant();
    await app.call("run_job", { job: "token_care" });
    await ends(later, "held");
    const [{ id: account_id }] = await accounts();
    await app.call("check_account", { account_id });
    expect(await heardBy(app)).toMatchObject([
      { text: expect.stringMatching(/holding 2 posts[\s\S]*reconnect=/) },
    ]);
    expect((await app.refusal("release_held_posts", { account_id })).status).toBe(409);

    app.clock.set(new Date(Date.parse(scheduled_at) - HOUR).toISOString());
    await signIn("twitter");
    await app.press((await heardBy(app)).at(-1), "Release");
    await ends(soon, "sent");
    expect([await version(later), fake.posts.length]).toMatchObject([
      { delivery: "pending", scheduled_at },
      1,
    ]);
  });

  test("held posts reach the webhooks and the audit log, and an account that replaces the dead one releases them", async () => {
    const { app, fake, signIn, approved, version, accounts } = await setUp(startFakeTwitter);
    const receiver = await startFakeWebhook();
    onTestFinished(() => receiver.close());
    await app.call("create_webhook", { url: receiver.url, events: ["post.failed"] });
    await signIn("twitter");
    const post_id = await approved("twitter", "One");
    const [{ id: account_id }] = await accounts();
    fake.revokeGrant();
    await app.call("check_account", { account_id });
    const { items } = await app.call("list_webhook_deliveries");
    expect
      .soft(items.map(({ body }) => JSON.parse(body).data))
      .toMatchObject([{ post_id, revision: 1, title: "One", platform: "twitter", delivery: "held" }]);
    expect
      .soft((await app.call("list_audit_log", { action: "held" })).items)
      .toMatchObject([{ details: { post_id } }]);

    await app.call("disconnect_account", { account_id });
    await signIn("twitter");
    expect(await accounts()).toMatchObject([{ held_posts: 1 }]);
    await app.press((await heardBy(app)).at(-1), "Release");
    expect((await version(post_id)).delivery).toBe("pending");
  });

  test("an account that got over one problem still gives a notice when it is revoked", async () => {
    const { app, fake, signIn, accounts } = await setUp(startFakeTwitter);
    await signIn("twitter");
    const check = async () => app.call("check_account", { account_id: (await accounts())[0].id });
    await app.restart({ TWITTER_CLIENT_SECRET: "mistyped" });
    await check();
    await app.restart();
    expect((await check()).problem).toBeNull();
    fake.revokeGrant();
    await check();
    expect(await heardBy(app)).toMatchObject([
      { text: expect.stringContaining("needs attention") },
      { text: expect.stringContaining("has to be connected again") },
    ]);
  });

  test("the daily job renews what it can, and warns once of what it cannot", async () => {
    const threads = await setUp(startFakeMeta);
    await threads.signIn("threads");
    const sealed = async () => (await threads.app.sql`select credentials from accounts`)[0].credentials;
    const before = await sealed();
    threads.app.clock.advance(55 * DAY);
    await threads.app.call("run_job", { job: "token_care" });
    await eventually(async () => expect(await sealed()).not.toBe(before));
    threads.app.clock.advance(20 * DAY);
    await threads.ends(await threads.publish("threads", "Still here"), "sent");

    const { app, signIn, accounts } = await setUp(startFakeLinkedIn);
    await signIn("linkedin");
    app.clock.advance(55 * DAY);
    for (let days = 0; days < 2; days++)
      await app.call("check_account", { account_id: (await accounts())[0].id });
    expect(await heardBy(app)).toMatchObject([{ text: expect.stringContaining("Its token ends on") }]);
  });
});

describe("publishing", () => {
  test("a thread whose second part gets a 429 goes out once, in order, and a failed first comment changes nothing", async () => {
    const { app, fake, paste, publish, ends } = await setUp(startFakeBluesky);
    await paste("bluesky");
    const faults = [undefined, "rate-limit", undefined, undefined, "refuse"];
    fake.chaos = () => faults.shift();
    const parts = ["a".repeat(290), "Two", "Three"];
    const id = await publish("bluesky", parts.join("\n---\n"), { fields: { first_comment: "More below" } });
    await eventually(async () =>
      expect((await heardBy(app)).at(-1)?.text).toContain("its first comment is missing"),
    );
    await ends(id, "sent");
    expect(fake.posts.map(({ content }) => content)).toEqual(parts);
  });

  test("a first comment is reported missing when an aggregator takes the post over", async () => {
    const aggregator = await startFakePostForMe();
    onTestFinished(() => aggregator.close());
    const { app, fake, client_id, paste, approved, ends } = await setUp(startFakeBluesky, {
      POSTFORME_BASE_URL: aggregator.url,
    });
    await paste("bluesky");
    await app.call("connect_account", {
      client_id,
      platform: "bluesky",
      provider: "postforme",
      credentials: aggregator.credentials,
    });
    const post_id = await approved("bluesky", "Tart", { fields: { first_comment: "More below" } });
    fake.chaos = () => "refuse";
    await app.call("publish_content", { post_id });
    await ends(post_id, "sent");
    await eventually(async () =>
      expect((await heardBy(app)).at(-1)?.text).toContain("its first comment is missing"),
    );
  });

  test("a first comment is reported when a post in doubt is marked as live, and that client can be erased", async () => {
    const { app, fake, client_id, paste, publish, version } = await setUp(startFakeLinkedIn);
    await paste("linkedin");
    fake.chaos = () => "accept-then-500";
    const post_id = await publish("linkedin", "Tart", { fields: { first_comment: "More below" } });
    await eventually(async () => {
      expect((await app.call("list_deliveries", { post_id })).items[0].attempts[0].result).toBe("no-answer");
    });
    await eventually(async () => {
      app.clock.advance(MINUTE);
      expect((await version(post_id)).delivery).toBe("unknown");
    });
    await app.call("resolve_delivery", { post_id, platform: "linkedin", action: "live" });
    expect((await heardBy(app)).at(-1).text).toContain("its first comment may be missing");

    await app.call("erase_client", { client_id, confirm_name: "Café Lune" });
    expect(await app.sql`select from post_versions union all select from accounts`).toHaveLength(0);
  });

  test("an Instagram post says at review what it lacks, and then goes out with its picture, comment and figures", async () => {
    const { app, fake, client_id, paste, approved, version, ends } = await setUp(startFakeMeta);
    await paste("instagram", fake.credentialsFor.instagram);
    expect((await app.draft(client_id, "No picture", "instagram")).platforms[0].warnings).toEqual([
      expect.stringContaining("needs an image"),
    ]);
    const { id } = await app.call("upload_media", {
      client_id,
      name: "tart.png",
      data: (await picture().jpeg().toBuffer()).toString("base64"),
    });
    const post_id = await approved("instagram", "Tart", {
      media_ids: [id],
      fields: { first_comment: "#tart" },
    });
    expect((await version(post_id)).obstacle).toContain("AIMEE_PUBLIC_URL");
    await app.restart({ AIMEE_PUBLIC_URL: "https://aimee.example" });
    await app.call("publish_content", { post_id });
    await ends(post_id, "sent");
    await eventually(() => expect(fake.comments).toHaveLength(1));
    app.clock.advance(2 * HOUR);
    await app.call("run_job", { client_id, job: "metrics_collection" });
    await eventually(async () =>
      expect((await app.call("get_analytics", { client_id })).items).toMatchObject([{ measured: 1 }]),
    );
  });

  test("LinkedIn's 426 is tried once, keeps the post and names the setting", async () => {
    const { app, fake, paste, publish, ends, version } = await setUp(startFakeLinkedIn);
    await paste("linkedin");
    await app.restart({ LINKEDIN_API_VERSION: "202301" });
    const id = await publish("linkedin", "New hours");
    await ends(id, "failed");
    expect((await version(id)).problem).toContain("LINKEDIN_API_VERSION");
    expect((await app.call("list_deliveries", { post_id: id })).items[0].attempts).toHaveLength(1);
    await app.restart();
    await app.call("resolve_delivery", { post_id: id, platform: "linkedin", action: "retry" });
    await ends(id, "sent");
    expect(fake.posts).toHaveLength(1);
  });

  test("on X, 256 letters and a long link pass, and 257 cannot be approved", async () => {
    const { paste, publish, approved, ends } = await setUp(startFakeTwitter);
    await paste("twitter");
    const link = `https://cafe.example.com/${"p".repeat(95)}`;
    await ends(await publish("twitter", `${"a".repeat(256)} ${link}`), "sent");
    await expect(approved("twitter", `${"b".repeat(257)} ${link}`)).rejects.toThrow("cannot be approved");
  });
});
