import { expect, onTestFinished, test } from "vitest";
import { startFakeGoogle } from "./fakes/models/google.ts";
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
  return { app, fake, page, sent, chosen, key: page.getByLabel("API key") };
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
  await page.sees("refuses the key");
  await page.button("Test and save").click();
  await page.sees("Nothing was saved.");
  expect(await page.button("Save anyway").count()).toBe(0);
  expect(await app.call("get_model_settings")).toMatchObject({ provider: "other", has_key: false });
  await page.button("DeepSeek").click();
  expect([await key.inputValue(), [...sent]]).toEqual(["", ["mistyped to api.mistral.ai"]]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("a local server: what to type to get a model, then one that cannot see and fails a check, saved anyway", async () => {
  const { app, fake, page } = await open(startFakeLmStudio, { viewport: { width: 390, height: 844 } });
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
});
