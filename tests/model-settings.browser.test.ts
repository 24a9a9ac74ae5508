import { expect, onTestFinished, test } from "vitest";
import { startFakeGoogle } from "./fakes/models/google.ts";
import { startFakeGroq } from "./fakes/models/groq.ts";
import { startFakeLmStudio } from "./fakes/models/lmstudio.ts";
import { startFakeMistral } from "./fakes/models/mistral.ts";
import { startTestApp } from "./support/app.ts";
import { browser } from "./support/browser.ts";
import { gate } from "./support/model.ts";
import { soundModel } from "./support/sound-model.ts";

const visit = browser();

/** The settings page. `sent` has where the page meant each key to go; the app is only ever given the fake's address. */
async function open(start, options = {}) {
  const [app, fake] = await Promise.all([startTestApp(), start({ respond: soundModel() })]);
  onTestFinished(() => Promise.all([app.stop(), fake.close()]));
  const page = await visit(app, options);
  const sent = new Set();
  await page.route(/\/api\/call\/(list_models|(test|set)_model_settings)$/, (route) => {
    const input = route.request().postDataJSON();
    if (input.base_url !== fake.url) sent.add(`${input.api_key} to ${new URL(input.base_url).host}`);
    return route.continue({ postData: JSON.stringify({ ...input, base_url: fake.url }) });
  });
  await page.getByRole("link", { name: "Connect a model" }).click();
  const chosen = () => page.locator(".providers [aria-pressed=true]").allInnerTexts();
  const key = page.getByLabel("API key");
  const paste = async (text) => {
    await page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await key.press("ControlOrMeta+V");
  };
  const badge = (text) => page.locator(".badge", { hasText: text }).waitFor();
  /** Starts a test that lasts until the result is called. */
  const slowTest = async (creator = () => undefined) => {
    const [asked, thinking] = [gate(), gate()];
    fake.respond = soundModel({
      creator() {
        asked.open();
        return thinking.opened.then(creator);
      },
    });
    await page.button("Test and save").click();
    await asked.opened;
    return async () => {
      const answered = page.waitForResponse(/test_model_settings/);
      thinking.open();
      await answered;
    };
  };
  const connect = async () => {
    await app.call("set_model_settings", { provider: "groq", base_url: fake.url, api_key: fake.apiKey });
    await page.reload();
    await badge("Connected");
  };
  return { app, fake, page, sent, chosen, key, paste, badge, slowTest, connect };
}

test("paste a key under another's preset: its provider is recognised, a model is chosen, and one button connects it", async () => {
  const { app, fake, page, sent, chosen, key } = await open(startFakeGoogle);
  await page.button("OpenAI").click();
  await key.fill(`GEMINI_API_KEY="${fake.apiKey}"`);
  await page.getByRole("option", { name: "gemini-3.8-flash (suggested)" }).waitFor({ state: "attached" });
  expect([await chosen(), await page.getByLabel("Address", { exact: true }).isVisible()]).toEqual([
    ["Google"],
    false,
  ]);
  expect(await page.getByRole("link", { name: "Google" }).getAttribute("href")).toContain(
    "aistudio.google.com",
  );

  const thinking = gate();
  fake.respond = soundModel({ creator: () => thinking.opened });
  await page.button("Test and save").click();
  await page.sees("Trying a chat, a draft and a picture");
  expect((await app.call("get_model_settings")).source).toBe("none");
  thinking.open();
  await page.sees("Saved. Aimee uses it from now on.");
  await page.sees("Aimee writes with gemini-3.8-flash.");
  expect([await page.getByRole("img", { name: "passed" }).count(), await key.inputValue()]).toEqual([4, ""]);
  expect([...sent]).toEqual([`GEMINI_API_KEY="${fake.apiKey}" to generativelanguage.googleapis.com`]);
  expect(await page.findings()).toEqual([]);

  await page.button("Disconnect").click();
  await page.sees("Aimee is in basic mode now");
});

test("a key that does not tell its owner is sent nowhere until the person says, and then to that one only", async () => {
  const { app, fake, page, sent, chosen, key } = await open(startFakeMistral, {
    viewport: { width: 390, height: 844 },
  });
  await app.call("set_model_settings", { base_url: fake.url, model: "house" });
  await page.reload();
  await key.fill("mistyped");
  await page.sees("Which provider is this key from?");
  expect([await chosen(), await page.button("Test and save").isDisabled()]).toEqual([[], true]);
  await page.button("Mistral").click();
  await page.sees("Mistral refuses the key");
  await page.button("Test and save").click();
  await page.sees("Nothing was saved.");
  expect(await page.button("Save anyway").count()).toBe(0);
  expect(await page.getByRole("alert").allInnerTexts()).toEqual([
    expect.stringMatching(
      /Mistral refused the API key.*whole key was copied, and that it is still active\.$/,
    ),
  ]);
  expect(await app.call("get_model_settings")).toMatchObject({ provider: "other", has_key: false });
  await page.button("DeepSeek").click();
  expect([await key.inputValue(), [...sent]]).toEqual(["", ["mistyped to api.mistral.ai"]]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await page.sees("kept for Mistral, and was not sent to DeepSeek");
  await page.button("Mistral").click();
  expect(await key.inputValue()).toBe("mistyped");
  await page.button("DeepSeek").click();
  await page.button("Use it for DeepSeek").click();
  await page.sees("DeepSeek refuses the key");
  expect([...sent]).toEqual(["mistyped to api.mistral.ai", "mistyped to api.deepseek.com"]);
});

test("a local server: what to type to get a model, then one that cannot see and fails a check, saved anyway", async () => {
  const { app, fake, page, badge } = await open(startFakeLmStudio, { viewport: { width: 390, height: 844 } });
  fake.models = [];
  await page.button("LM Studio").click();
  await page.sees("lms get");
  fake.models = ["openai/gpt-oss-20b"];
  fake.respond = soundModel({ liaison: () => ({ text: "Lovely." }) });
  await page.button("Look again").click();
  await page.getByRole("option", { name: "suggested" }).waitFor({ state: "attached" });
  await page.getByText("More settings").click();
  await page.getByLabel("Context window").fill("8192");
  await page.button("Test and save").click();
  await page.sees("It called no tool");
  expect((await app.call("get_model_settings")).source).toBe("none");
  await page.button("Save anyway").click();
  await page.sees("Saved.");
  expect(await app.call("get_model_settings")).toMatchObject({
    provider: "lmstudio",
    window: 8192,
    blind_models: ["openai/gpt-oss-20b"],
  });
  await badge("Connected");
  fake.models = [];
  await page.reload();
  await badge("No model");
  await fake.close();
  await page.button("Look again").click();
  await badge("Not reachable");
});

test("a revoked key shows in the badge, and a new one replaces what was pasted before, label and wrap and all", async () => {
  const { app, fake, page, key, paste, badge, connect } = await open(startFakeGroq);
  await connect();
  fake.apiKey = "gsk_Zq3vT8mKx1Lr5Nw7Yb2Hc9Df";
  await page.reload();
  await badge("Key refused");
  await key.fill(fake.apiKey.repeat(2));
  await page.sees("holds two keys");
  await paste("API key: gsk_Zq3vT8mKx1\nLr5Nw7Yb2Hc9Df");
  await page.getByRole("option", { name: "suggested" }).waitFor({ state: "attached" });
  await page.getByText("More settings").click();
  await page.getByLabel("For pictures").fill("qwen/qwen3.8-27b");
  await page.button("Test and save").click();
  await page.sees("Saved.");
  await badge("Connected");
  expect(await page.getByRole("alert").count()).toBe(0);
  expect((await app.call("get_model_settings")).vision_model).toBe("qwen/qwen3.8-27b");
});

test("a test that ends after a disconnect, here or elsewhere, saves nothing", async () => {
  const { app, fake, page, paste, slowTest, connect } = await open(startFakeGroq);
  await connect();
  await paste(fake.apiKey);
  let finish = await slowTest();
  await page.button("Disconnect").click();
  await page.sees("basic mode now");
  await finish();
  await page.open("Usage");
  await page.open("Settings");
  await page.sees("Basic mode");
  expect((await app.call("get_model_settings")).source).toBe("none");

  await connect();
  await paste(fake.apiKey);
  finish = await slowTest();
  await app.call("clear_model_settings");
  await finish();
  await page.sees("disconnected elsewhere during the test. Nothing was saved.");
  expect((await app.call("get_model_settings")).source).toBe("none");
});

test("a test's outcome waits for the person's return, and a reload is warned of and owned up to", async () => {
  const { page, badge, slowTest, connect } = await open(startFakeGroq);
  await connect();
  const finish = await slowTest(() => ({ text: "Rye!" }));
  await page.open("Usage");
  await finish();
  await page.open("Settings");
  await page.sees("Nothing was saved.");
  await badge("Test failed");
  expect(await page.getByRole("img", { name: "failed" }).count()).toBe(1);

  const dialogs = [];
  page.on("dialog", (dialog) => dialogs.push(dialog.type()));
  await slowTest();
  await page.reload();
  await page.sees("when the page is reloaded. Nothing was saved.");
  expect(dialogs).toEqual(["beforeunload"]);
});
