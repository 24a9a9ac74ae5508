import { expect, onTestFinished, test } from "vitest";
import { startFakeOpenAI } from "./fakes/openai.ts";
import { startFakeTelegram } from "./fakes/telegram.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { startTestApp } from "./support/app.ts";
import { browser } from "./support/browser.ts";
import { scripted } from "./support/model.ts";
import { chatter, telegramEnv } from "./support/telegram.ts";
import { eventually } from "./support/waiting.ts";

const visit = browser();

/** An app with one client, and one post that a model has written. */
async function start(env = {}) {
  const model = await startFakeOpenAI({ respond: scripted() });
  const app = await startTestApp({ OPENAI_BASE_URL: model.url, ...env });
  onTestFinished(() => Promise.all([app.stop(), model.close()]));
  await app.call("create_client", { name: "Café Lune" });
  await app.say("Write a post for X about 10% off all loaves");
  return app;
}

test("from a post to its run: replay it, fork it, compare the two, and use the new draft", async () => {
  const app = await start();
  const page = await visit(app);
  await page.open("Review");
  await page.getByRole("link", { name: "How it was written" }).click();
  await page
    .getByRole("img", { name: "The path taken: liaison, creator, critic, present, respond" })
    .waitFor();
  expect(await page.locator('[data-node="command"]').getAttribute("data-lit")).toBe("false");
  await page.getByText(/^Prompt to/).click();
  await page.sees(/You write one post for one platform/);
  await page.button("Replay from here").click();
  await page.sees("Identical.");
  await page.button("Fork with changes").click();
  await page.getByLabel("Another brief").fill("50% off all loaves");
  await page.button("Run the fork").click();
  await page.sees("Side by side");
  expect([await page.locator("del").innerText(), await page.locator("ins").innerText()]).toEqual([
    "10",
    "50",
  ]);
  expect((await app.post(1)).revision).toBe(1);
  await page.button("Use this draft").click();
  await page.sees("Post 1, version 2");
  await page.sees("Fresh news on X: 50% off all loaves");
});

test("connect an account, approve, drag the post to another day, publish, and read its history", async () => {
  const [app, hook] = await Promise.all([start(), startFakeWebhook()]);
  onTestFinished(() => hook.close());
  const page = await visit(app);
  await page.open("Accounts");
  await page.button("Connect an account").click();
  await page.getByLabel("Platform").selectOption("twitter");
  await page.getByLabel("Through").selectOption("webhook");
  await page.getByLabel("URL").fill(hook.url);
  await page.button("Connect").click();
  hook.credentials.secret = await page.getByText(/^whsec_/).innerText();
  await page.button("Done").click();
  await page.sees("Healthy");

  const now = new Date();
  const inNextMonth = (day) =>
    new Date(Date.UTC(now.getFullYear(), now.getMonth() + 1, day, 9, 30)).toISOString();
  await app.call("approve_post", {
    post_id: 1,
    revision: 1,
    action: "approve",
    scheduled_at: inNextMonth(15),
  });
  await page.open("Calendar");
  await page.button("Next month").click();
  await page
    .getByRole("button", { name: /09:30 .* on X/ })
    .dragTo(page.getByRole("region", { name: /^20 / }));
  await eventually(async () => expect((await app.post(1)).platforms[0].scheduled_at).toBe(inNextMonth(20)));

  hook.next("refuse");
  await page.goto(`${app.url}/review/1`);
  await page.button("Publish now").click();
  await page.open("History");
  await page.getByText("breaks a rule").first().waitFor();
  await page.button("Retry").click();
  await page.getByRole("link", { name: "See it live" }).waitFor();
  await page.sees("2 attempts");
  expect(hook.posts).toHaveLength(1);
});

test("the settings page pairs and unpairs Telegram", async () => {
  const tg = await startFakeTelegram();
  onTestFinished(() => tg.close());
  const app = await start(telegramEnv(tg));
  await eventually(() => expect(tg.commands).not.toHaveLength(0));
  const page = await visit(app);
  await page.open("Settings");
  await page.button("Pair a chat").click();
  chatter(tg, { first_name: "Maud" }).say(await page.getByText(/^\/start /).innerText());
  await page.sees(/Maud paired/);
  await page.button("Unpair").click();
  await eventually(async () => expect((await app.call("list_pairings")).items).toEqual([]));
});

test.each([
  ["light", 1280],
  ["dark", 390],
])(
  "every page, %s at %d pixels, fits its width and has no serious accessibility finding",
  { timeout: 180_000 },
  async (colorScheme, width) => {
    const app = await start();
    const page = await visit(app, { colorScheme, viewport: { width, height: 900 } });
    const pages = {
      "/": "Fresh news",
      "/home": "Waiting for review",
      "/suggestions": "Morning briefing",
      "/analytics": "Nothing was published",
      "/watching": "Nothing is watched yet",
      "/team": "No e-mail address",
      "/operations": "Inputs",
      "/review/1": "Version 1",
      "/calendar": "Planning for",
      "/history": "Nothing here yet",
      "/library": "The library is empty",
      "/clients": "No description yet",
      "/clients/1": "Your notifications",
      "/accounts": "No account is connected",
      "/runs": "Write a post",
      "/runs/1": "Replay from here",
      "/usage": "Threshold for",
      "/settings": "Model name",
    };
    for (const [path, text] of Object.entries(pages)) {
      await page.goto(app.url + path);
      await page.sees(text);
      expect(await page.findings(), path).toEqual([]);
      expect(
        await page.locator(".content").evaluate((content) => content.scrollWidth - content.clientWidth),
        path,
      ).toBe(0);
    }
  },
);
