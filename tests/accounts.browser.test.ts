import { describe, expect, onTestFinished, test } from "vitest";
import { signInLink } from "../domain/access/tokens.ts";
import { startFakeMastodon } from "./fakes/mastodon.ts";
import { startFakeSmtp } from "./fakes/smtp.ts";
import { startFakeTwitter } from "./fakes/twitter.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { startTestApp } from "./support/app.ts";
import { browser } from "./support/browser.ts";
import { owner } from "./support/owner.ts";
import { picture } from "./support/pictures.ts";
import { eventually } from "./support/waiting.ts";

const visit = browser();
const s = owner();

const TUESDAY = "2026-12-22T10:00:00.000Z";

async function open(path, { live = true } = {}) {
  const { id } = await s.user.call("get_profile");
  const page = await visit({ signInLink: await signInLink(s.app.runtime, id, s.app.url) });
  await page.clock.setSystemTime(s.app.clock.now());
  if (!live) await page.route("**/api/events", (route) => route.abort());
  await page.goto(s.app.url + path);
  return page;
}

/** On a phone in the dark and on a desk in the light, nothing is inaccessible or too wide. */
async function looksRight(page) {
  for (const [colorScheme, width] of [
    ["dark", 390],
    ["light", 1280],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    await page.evaluate(() =>
      Promise.allSettled(
        document.getAnimations().flatMap((each) => (each instanceof CSSTransition ? each.finished : [])),
      ),
    );
    const overflow = await page.locator(".content").evaluate((box) => box.scrollWidth - box.clientWidth);
    expect([await page.findings(), overflow]).toEqual([[], 0]);
  }
}

async function started(starting) {
  const fake = await starting;
  onTestFinished(() => fake.close());
  return fake;
}

async function shop(label, username) {
  const fake = await started(startFakeMastodon());
  Object.assign(fake.owner, { username, acct: username });
  const credentials = { server: fake.url, ...fake.credentials };
  const connection = { platform: "mastodon", provider: "mastodon", credentials, separate: true, label };
  return Object.assign(fake, { id: (await s.call("connect_account", connection)).id });
}

const twoShops = async () => [await shop("Leeds shop", "leeds"), await shop("Bath shop", "bath")];

async function draft(content, { platform = "mastodon", fields, accounts = [] } = {}) {
  const { id } = await s.call("create_post", { title: content, account_ids: accounts.map(({ id }) => id) });
  return s.user.call("save_platform_content", { post_id: id, platform, content, fields });
}

async function scheduled(content, options) {
  const { id, revision } = await draft(content, options);
  return s.user.call("approve_post", { post_id: id, revision, action: "approve" });
}

const connections = async (platform) =>
  (await s.call("list_accounts")).items.filter((each) => each.platform === platform);
const versionsOf = async ({ id }) => (await s.user.post(id)).platforms;
const statusOf = async ({ id }) => (await s.user.post(id)).status;
const texts = (fake) => fake.posts.map(({ content }) => content);
const item = (page, text) => page.getByRole("listitem").filter({ hasText: text });
const press = (place, name) => place.getByRole("button", { name, exact: true }).first().click();

async function beginConnecting(page, platform, provider) {
  await page.button("Connect an account").click();
  await page.getByRole("combobox", { name: "Platform" }).selectOption(platform);
  await page.getByLabel("Through").selectOption(provider);
}

describe("the accounts page", () => {
  test("asks nothing of a first account, and what a second one is", async () => {
    const [leeds, bath, hook] = await Promise.all(
      [startFakeMastodon(), startFakeMastodon(), startFakeWebhook()].map(started),
    );
    const page = await open("/accounts");
    const signIn = async (fake) => {
      await page.getByLabel("Server", { exact: true }).fill(fake.url);
      await page.getByLabel("Access token").fill(fake.credentials.access_token);
      await page.button("Connect").click();
      await page.getByRole("dialog").waitFor({ state: "detached" });
    };
    await beginConnecting(page, "mastodon", "mastodon");
    await signIn(leeds);
    await page.sees("@bakery");
    expect(await page.getByText(/default|label/i).count()).toBe(0);

    await beginConnecting(page, "mastodon", "mastodon");
    await page.sees("You already have an account here.");
    expect(await page.button("Connect").count()).toBe(0);
    await page.getByLabel("Another account").check();
    await page.getByLabel("What do you call it?").fill("Bath shop");
    await looksRight(page);
    await signIn(bath);

    await beginConnecting(page, "mastodon", "webhook");
    await page.getByLabel("Another way to reach Bath shop").check();
    await page.getByLabel("URL").fill(hook.url);
    await page.button("Connect").click();
    await page.sees(/^whsec_/);
    await page.button("Done").click();
    await item(page, "Bath shop").getByText("If that refuses a post").waitFor();

    await page.button("Make default").click();
    await item(page, "Bath shop").getByText("Default", { exact: true }).waitFor();
    await press(page, "Label");
    await page.getByLabel("What do you call it?").fill("Leeds shop");
    await page.button("Save").click();
    await page.sees("Leeds shop");
    await looksRight(page);
    expect((await connections("mastodon")).map(({ label, is_default }) => [label, is_default])).toEqual([
      ["Bath shop", true],
      ["Bath shop", true],
      ["Leeds shop", false],
    ]);
  });

  test("a second webhook is another page or replaces the one that is named", async () => {
    const [bath, moved] = await Promise.all([startFakeWebhook(), startFakeWebhook()].map(started));
    const page = await open("/accounts");
    const connect = async (hook) => {
      await page.getByLabel("URL").fill(hook.url);
      await page.button("Connect").click();
      // A signature is good for minutes only, and the clock is moved.
      hook.credentials.secret = "";
      await page.button("Done").click();
    };
    await beginConnecting(page, "facebook", "webhook");
    await page.getByLabel("Another account").check();
    await page.getByLabel("What do you call it?").fill("Bath shop");
    await connect(bath);
    await scheduled("Rye is back.", { platform: "facebook", accounts: await connections("facebook") });
    await beginConnecting(page, "facebook", "webhook");
    await page.getByLabel("A replacement for Bath shop").check();
    await connect(moved);
    await s.tick(TUESDAY);
    expect([s.hook, bath, moved].map(texts)).toEqual([["Rye is back."], [], ["Rye is back."]]);
  });

  test("signing in at a network asks the same", async () => {
    const [x, hook] = await Promise.all([startFakeTwitter(), startFakeWebhook()].map(started));
    const app = await startTestApp(x.settings);
    onTestFinished(() => app.stop());
    const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
    const { credentials } = hook;
    await app.call("connect_account", { client_id, platform: "twitter", provider: "webhook", credentials });
    const page = await visit(app);
    await page.open("Accounts");
    await beginConnecting(page, "twitter", "twitter");
    await page.getByLabel("Another account").check();
    await page.getByLabel("What do you call it?").fill("The owner");
    await page.button("Sign in with X").click();
    await page.getByRole("link", { name: "Allow" }).click();
    await page.getByRole("link", { name: "Back to the accounts" }).click();
    await item(page, "The owner @rosebakery").getByRole("button", { name: "Make default" }).waitFor();
  });

  test("Reconnect takes only the same account, and Release names its posts", async () => {
    const [leeds, bath] = await twoShops();
    await scheduled("Bath opens late.", { accounts: [bath] });
    bath.revokeToken();
    await s.user.call("check_account", { account_id: bath.id });
    const page = await open("/accounts");
    await page.sees("as soon as you release it: Bath opens late.");
    await looksRight(page);
    await page.button("Reconnect").click();
    await page.getByLabel("Server", { exact: true }).fill(leeds.url);
    await page.getByLabel("Access token").fill(leeds.credentials.access_token);
    await page.button("Connect").click();
    await page.sees(/@leeds.* is connected already, as another account/);
    bath.restore();
    await page.getByLabel("Server", { exact: true }).fill(bath.url);
    await page.button("Connect").click();
    await page.button("Release held posts (1)").click();
    await page.getByText("These are held").waitFor({ state: "detached" });
    await s.tick(TUESDAY);
    expect([leeds, bath].map(texts)).toEqual([[], ["Bath opens late."]]);
  });

  test("disconnecting names the posts that it strands, and another account can be chosen for them", async () => {
    const [leeds, bath] = await twoShops();
    const post = await scheduled("Bath opens late.", { accounts: [bath] });
    const page = await open("/accounts");
    await press(item(page, "Bath shop"), "Disconnect");
    await page.sees(/1 approved post cannot go out there until .* another account: Bath opens late/);
    await looksRight(page);
    await page.button("Disconnect it").click();
    await item(page, "Bath shop").waitFor({ state: "detached" });

    await page.goto(`${s.app.url}/review/${post.id}`);
    await page.sees(/Bath shop.* is no longer connected/);
    await page.button("Change the accounts").click();
    expect(await page.button("Use these accounts").isDisabled()).toBe(true);
    await page.getByRole("checkbox", { name: "Leeds shop" }).check();
    await page.button("Use these accounts").click();
    await page.button("Approve").click();
    await page.button("Unschedule").waitFor();
    await s.tick(TUESDAY);
    expect([leeds, bath].map(texts)).toEqual([["Bath opens late."], []]);
  });
});

describe("before Approve", () => {
  test("two accounts share one draft, and each has its own delivery, link and problem", async () => {
    const [leeds, bath] = await twoShops();
    const post = await draft("Rye is back.");
    const page = await open(`/review/${post.id}`);
    await page.sees("Account: Leeds shop (@leeds");
    await page.button("Change the accounts").click();
    await page.getByRole("checkbox", { name: "Bath shop" }).check();
    await page.button("Use these accounts").click();
    await page.sees(/Accounts: Leeds shop \(.* and Bath shop \(/);
    expect(await page.getByRole("article").count()).toBe(1);
    await looksRight(page);
    await page.button("Approve").click();
    bath.next("refuse");
    await page.button("Publish now").click();
    const on = (name) => page.getByRole("region", { name: `on Mastodon (${name}` });
    await on("Leeds").getByRole("link", { name: "See it live" }).waitFor();
    await on("Bath").getByText("breaks a rule").waitFor();
    await looksRight(page);
    await press(on("Bath"), "Retry");
    await on("Bath").getByRole("link", { name: "See it live" }).waitFor();
    expect([leeds, bath].map(texts)).toEqual([["Rye is back."], ["Rye is back."]]);
  });

  test("an e-mail shows its sender, every reader and where its links lead, on the page and in chat", async () => {
    const smtp = await started(startFakeSmtp());
    const readers = Array.from({ length: 30 }, (_, at) => `reader${at + 10}@one.example`);
    const credentials = { ...smtp.credentials, to: readers.join(", ") };
    await s.call("connect_account", { platform: "email", provider: "smtp", credentials });
    const { post } = await s.order("Write an email about our new rye loaf");
    const page = await open("/");
    const seesEveryReader = async () => {
      for (const text of ["from Rose Bakery <news@bakery.example>", ...readers]) await page.sees(text);
    };
    await seesEveryReader();
    await looksRight(page);

    const content = "Rye is back. [Order one](https://shop.example/rye)";
    await s.user.call("save_platform_content", { post_id: post.id, platform: "email", content });
    await page.open("Review");
    const link = page.getByRole("link", { name: "Order one" });
    expect(await link.evaluate((a) => getComputedStyle(a, "::after").content)).toContain("shop.example/rye");
    await seesEveryReader();
    await looksRight(page);
    await page.button("Approve").click();
    await page.sees("Nothing is waiting");
    await s.tick((await s.version(post)).scheduled_at);
    await eventually(() => expect(smtp.posts.flatMap(({ recipients }) => recipients)).toEqual(readers));
  });

  test("every field and the alt text are shown, and any field can be changed or cleared", async () => {
    const fields = { link: "https://shop.example/old", place_tag: "The Old Mill" };
    const post = await draft("Rye is back.", { platform: "facebook", fields });
    const data = (await picture().toBuffer()).toString("base64");
    const { id } = await s.call("upload_media", { name: "rye.jpg", data, alt: "A dark loaf on a board" });
    await s.user.call("set_post_media", { post_id: post.id, media_ids: [id] });
    const page = await open("/review");
    for (const text of ["Link: https://shop.example/old", "Place tag: The Old Mill", "Alt text: A dark loaf"])
      await page.sees(text);
    await looksRight(page);
    await page.button("Edit by hand").click();
    await page.getByLabel("Link").fill("https://shop.example/rye");
    await page.getByLabel("Place tag").fill("");
    await page.button("Save").click();
    await page.sees("Link: https://shop.example/rye");
    // A webhook takes no picture from a machine that has no public address.
    await page.button("Pictures").click();
    await page.locator(".tile").click();
    await page.button("Use none").click();
    await page.getByText("Alt text").waitFor({ state: "detached" });
    await page.button("Approve").click();
    await page.sees("Nothing is waiting");
    await s.tick(TUESDAY);
    expect(Object.values(s.hook.posts[0].fields).filter(Boolean)).toEqual(["https://shop.example/rye"]);
  });

  test("a text or account that changes on the screen has to be read before it can be approved", async () => {
    const [, bath] = await twoShops();
    const post = await draft("Rye is back.");
    const others = [await draft("Buns on Friday."), await draft("Closed on Monday.")];
    const page = await open("/review");
    const card = page.getByRole("region", { name: `Post ${post.id}`, exact: true });
    const approve = card.getByRole("button", { name: "Approve" });
    await page.button("Approve all (3)").waitFor();
    await s.user.call("save_platform_content", {
      post_id: post.id,
      platform: "mastodon",
      content: "Free rye.",
    });
    await page.sees("because its text changed after you saw it");
    expect(await approve.isDisabled()).toBe(true);
    await page.button("Approve all (2)").click();
    await page.button("Approve 2 posts").click();
    await eventually(async () =>
      expect(await Promise.all(others.map(statusOf))).toEqual(["scheduled", "scheduled"]),
    );
    await page.button("I have read it").click();

    await s.user.call("set_post_accounts", { post_id: post.id, account_ids: [bath.id] });
    await page.sees(/because where it goes changed after you saw it. Account: Bath shop/);
    await looksRight(page);
    expect([await approve.isDisabled(), await statusOf(post)]).toEqual([true, "pending_review"]);
    await page.button("I have read it").click();
    await approve.click();
    await eventually(async () => expect(await statusOf(post)).toBe("scheduled"));
  });

  test("a rewrite that the person asked for needs no second look", async () => {
    const { post } = await s.order("post about our new rye loaf, £4 each");
    const page = await open(`/review/${post.id}`);
    await page.button("Ask for a change").click();
    await page.getByLabel("What should change?").fill("it is £5, not £4");
    await page.button("Send to Aimee").click();
    await page.sees(`Post ${post.id}, version 2`);
    await page.button("Approve").click();
    await eventually(async () => expect(await statusOf(post)).toBe("scheduled"));
  });

  test("a post that slides into another's place cannot be approved in that instant", async () => {
    await draft("Rye is back.", { platform: "facebook" });
    const page = await open("/review");
    await page.sees("Rye is back.");
    const firstSight = page.waitForFunction(() => {
      const card = [...document.querySelectorAll(".panel")].find(({ textContent }) =>
        textContent.includes("Free"),
      );
      const approve = card?.querySelector(".primary");
      return approve && { disabled: approve.disabled };
    });
    await draft("Free rye.", { platform: "facebook" });
    expect(await (await firstSight).jsonValue()).toEqual({ disabled: true });
  });

  test("a page that missed a change of address approves nothing, and shows the post as it is now", async () => {
    const elsewhere = await started(startFakeWebhook());
    const post = await draft("Rye is back.", { platform: "facebook" });
    const page = await open("/review", { live: false });
    await page.sees("Rye is back.");
    const { credentials } = elsewhere;
    await s.call("connect_account", { platform: "facebook", provider: "webhook", credentials });
    await page.button("Approve").click();
    await page.sees(`Account: ${(await s.version(post)).account} on Facebook. Read it as it is now`);
    expect(await statusOf(post)).toBe("pending_review");
  });

  test("an account that was connected after the approval is shown before anything is sent", async () => {
    const post = await scheduled("Rye is back.");
    const leeds = await shop("Leeds shop", "leeds");
    const page = await open(`/review/${post.id}`);
    await page.button("Publish now").click();
    await page.getByRole("dialog").getByText("Account: Leeds shop (@leeds").waitFor();
    await looksRight(page);
    expect(leeds.posts).toEqual([]);
    await page.button("Send it").click();
    await eventually(() => expect(texts(leeds)).toEqual(["Rye is back."]));
  });
});

describe("each account by itself", () => {
  test("is moved and repeated on the calendar, and named on the home page", async () => {
    const post = await scheduled("Rye is back.", { accounts: await twoShops() });
    const page = await open("/home");
    await page.sees("Mastodon (Leeds shop");
    await page.sees("Mastodon (Bath shop");
    await looksRight(page);
    await page.open("Calendar");
    const entry = page.getByRole("button", { name: /Bath shop.* on Mastodon/ });
    const day = page.getByRole("region", { name: "23 December", exact: true });
    await entry.dragTo(day);
    await day.getByRole("button").waitFor();
    expect((await versionsOf(post)).map(({ scheduled_at }) => scheduled_at)).toEqual([
      TUESDAY,
      "2026-12-23T10:00:00.000Z",
    ]);
    await looksRight(page);
    await entry.click();
    await page.getByText("Repeat it").click();
    await page.getByLabel("Every (days)").fill("7");
    await page.getByLabel("Until").fill("2027-01-31");
    await page.button("Set the time").click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await page.goto(`${s.app.url}/review/${post.id}`);
    await page.sees(/It repeats on Mastodon \(Bath shop[^)]*\) every 7 days until Sunday 31 January 2027/);
  });

  test("is answered in the history, where an old Retry sends nothing twice", async () => {
    const [leeds, bath] = await twoShops();
    const post = await scheduled("Rye is back.", { accounts: [leeds, bath] });
    for (const fake of [leeds, bath]) fake.next("refuse");
    await s.tick(TUESDAY);
    const page = await open("/history", { live: false });
    await item(page, "Bath shop").getByText("breaks a rule").first().waitFor();
    await looksRight(page);

    bath.next("refuse");
    const retry = { post_id: post.id, platform: "mastodon", account_id: bath.id, action: "retry" };
    await s.user.call("resolve_delivery", retry);
    await s.tick();
    await press(item(page, "Bath shop"), "Retry");
    await page.sees("That was about an earlier try");
    await press(item(page, "Bath shop"), "Drop");
    await item(page, "Bath shop").getByText("Dropped").waitFor();
    await press(item(page, "Leeds shop"), "It is live");
    await item(page, "Leeds shop").getByText("Posted").waitFor();
    expect([leeds.posts, bath.posts]).toEqual([[], []]);
  });

  test("has its figures", async () => {
    const [leeds, bath] = await twoShops();
    await scheduled("Rye is back.", { accounts: [leeds, bath] });
    leeds.counts.favourites_count = 12;
    bath.counts.favourites_count = 3;
    await s.tick(TUESDAY);
    s.app.clock.advance(2 * 3600_000);
    await s.app.call("run_job", { job: "metrics_collection", client_id: s.client.id });
    const page = await open("/analytics");
    const lastCell = (name) => page.getByRole("row", { name }).getByRole("cell").last().innerText();
    await eventually(async () =>
      expect([await lastCell("Leeds"), await lastCell("Bath")]).toEqual(["12", "3"]),
    );
    await looksRight(page);
  });
});
