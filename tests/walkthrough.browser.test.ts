import { expect, onTestFinished, test } from "vitest";
import { startFakeOpenAI } from "./fakes/openai.ts";
import { startSite } from "./fakes/site.ts";
import { startTestApp } from "./support/app.ts";
import { browser } from "./support/browser.ts";
import { gate, scripted } from "./support/model.ts";
import { picture } from "./support/pictures.ts";
import { soundModel } from "./support/sound-model.ts";

const visit = browser();
const REQUEST = "Write a post for Instagram and X about our spring menu, 15% off all tarts";

async function start() {
  const [app, site, model] = await Promise.all([
    startTestApp(),
    startSite(),
    startFakeOpenAI({ apiKey: "sk-pasted-key", respond: soundModel() }),
  ]);
  onTestFinished(() => Promise.all([app.stop(), site.close(), model.close()]));
  return { app, site, model, page: await visit(app) };
}

test("in basic mode: name the business, get drafts, shorten, approve, restart, and find it all", async () => {
  const { app, site, page } = await start();
  await page.sees("No model is connected");
  await page.getByLabel("Business name").fill("Café Lune");
  await page.getByLabel("Website").fill(site.url);
  await page.button("Get started").click();
  await page.sees("What tone should your posts have?");
  await page.say(REQUEST);
  await page.sees("Here is post 1 for Café Lune");
  const drafts = () =>
    Promise.all(
      ["Instagram", "X"].map((name) =>
        page
          .getByRole("article", { name: `${name} draft` })
          .last()
          .locator(".draft-text")
          .innerText(),
      ),
    );
  const first = await drafts();
  await page.say("make it shorter");
  await page.sees("Here is post 1 again");
  await page.sees("An earlier version");
  const second = await drafts();
  expect(
    second.map((text, at) => text.includes("15% off all tarts") && text.length < first[at].length),
  ).toEqual([true, true]);
  await page.button("Approve").click();
  await page.sees("Post 1 is approved");

  await app.restart();
  await page.say("/clients");
  await page.sees("You have 1 client");
  await page.reload();
  await page.sees("make it shorter");
  await page.open("Review");
  await page.button("Approved").click();
  expect(await drafts()).toEqual(second);
  await page.button("Copy").click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(second[1]);
});

test("with a pasted key: test it, watch the writing and the review, edit by hand, and mark it as posted", async () => {
  const { app, model, page } = await start();
  const name = '<img src=x onerror="throw 1"> & Sons';
  await app.call("create_client", { name });
  await page.open("Settings");
  await page.button("Other").click();
  await page.getByLabel("Address", { exact: true }).fill(model.url);
  await page.getByLabel("Model name").fill("house");
  await page.getByLabel("API key").fill("sk-wrong");
  await page.button("Test and save").click();
  await page.sees(/refused the API key/);
  await page.getByLabel("API key").fill("sk-pasted-key");
  await page.button("Test and save").click();
  await page.getByText("No model is connected").waitFor({ state: "detached" });

  const [writing, revising] = [gate(), gate()];
  let verdicts = 0;
  model.respond = scripted({
    creator: ({ prompt }) => (prompt.includes("Too stiff") ? revising.opened : writing.opened),
    critic: () => (verdicts++ === 0 ? { json: { pass: false, issues: ["Too stiff."] } } : undefined),
  });
  await page.open("Chat");
  await page.say(REQUEST);
  await page.sees("Writing for Instagram…");
  writing.open();
  await page.sees(/The critic asked for a change.*Too stiff/);
  revising.open();
  await page.sees(`Here is post 1 for ${name}`);

  await page
    .locator('input[type="file"]')
    .setInputFiles({ name: "tart.jpg", mimeType: "image/jpeg", buffer: await picture().toBuffer() });
  await page.button("Remove tart.jpg").waitFor();
  await page.button("Send").click();
  await page.sees("What shall I do with it?");

  await page.open("Review");
  await page.button("Edit by hand").click();
  await page.getByLabel("Text").fill("word ".repeat(60));
  await page.sees("300 / 280");
  await page.button("Save").click();
  await page.sees("It cannot be approved until it fits");
  expect(await page.button("Approve").isDisabled()).toBe(true);
  await page.button("Edit by hand").click();
  await page.getByLabel("Text").fill("<b>Spring</b> is here.");
  await page.button("Save").click();
  await page.sees("Post 1, version 3");
  await page.button("Approve").click();
  await page.sees("Nothing is waiting");
  await page.button("Approved").click();
  await page.sees("<b>Spring</b> is here.");
  await page.button("Mark as posted").click();
  await page.locator(".version-state").waitFor();
  await page.button("Mark as posted").click();
  await page.sees("No approved posts");
  expect((await app.post(1)).status).toBe("sent");
});

test("a reply is shown while it is still arriving", async () => {
  const { app, model, page } = await start();
  await app.call("set_model_settings", { base_url: model.url, api_key: "sk-pasted-key", model: "house" });
  model.respond = () => ({ text: "These words came first.", breakOff: "stall" });
  await page.say("hello");
  await page.sees("These words came first.");
  expect((await app.call("list_runs")).items).toMatchObject([{ status: "running" }]);
  model.respond = scripted();
  await model.close();
});
