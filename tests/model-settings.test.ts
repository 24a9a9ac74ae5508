import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { currentEndpoint, endpointFrom } from "../domain/settings/model.ts";
import { writeSetting } from "../domain/settings/settings.ts";
import { startFakeAnthropic } from "./fakes/models/anthropic.ts";
import { startFakeAzure } from "./fakes/models/azure.ts";
import { startFakeDeepSeek } from "./fakes/models/deepseek.ts";
import { startFakeGoogle } from "./fakes/models/google.ts";
import { startFakeGroq } from "./fakes/models/groq.ts";
import { startFakeLmStudio } from "./fakes/models/lmstudio.ts";
import { startFakeMistral } from "./fakes/models/mistral.ts";
import { startFakeOllama } from "./fakes/models/ollama.ts";
import { startFakeOpenRouter } from "./fakes/models/openrouter.ts";
import { startFakeResponses } from "./fakes/models/responses.ts";
import { startFakeOpenAI } from "./fakes/openai.ts";
import { startSite } from "./fakes/site.ts";
import { startTestApp } from "./support/app.ts";
import { runAimee } from "./support/process.ts";
import { soundModel } from "./support/sound-model.ts";

let app;
beforeAll(async () => {
  app = await startTestApp({ GROQ_API_KEY: "gsk_lying-in-the-shell" });
  await app.call("create_client", { name: "Café Lune" });
});
afterAll(() => app?.stop());

/** A fake, and what reaches it: always with its address, so that no real one is used. */
async function serve(provider, start, options = {}) {
  const fake = await start({ respond: soundModel(), ...options });
  onTestFinished(async () => {
    await app.call("clear_model_settings");
    await fake.close();
  });
  return { fake, server: { provider, base_url: fake.url, api_key: fake.apiKey ?? "" } };
}

const modelPart = async () => (await app.call("get_system_map")).parts.find(({ id }) => id === "model");

test.each([
  ["openai", "gpt-6.1-terra", 20, startFakeResponses],
  ["anthropic", "claude-sonnet-5-5", 10, startFakeAnthropic],
  ["google", "gemini-3.8-flash", 5, startFakeGoogle],
  ["openrouter", "openai/gpt-5.6-terra", 6, startFakeOpenRouter],
  ["groq", "qwen/qwen3.8-27b", 5, startFakeGroq],
  ["mistral", "mistral-medium-3-5", 7, startFakeMistral],
  ["deepseek", "deepseek-flash", 2, startFakeDeepSeek],
  ["lmstudio", "google/gemma-4-26b-a4b", 2, startFakeLmStudio],
])(
  "%s lists its chat models, and %s is suggested and passes the test",
  async (provider, model, count, start) => {
    const { server } = await serve(provider, start, { apiKey: "right-key" });
    const list = await app.call("list_models", { ...server, base_url: new URL(server.base_url).origin });
    expect([list.base_url, list.suggested, list.items.length]).toEqual([server.base_url, model, count]);
    expect(await app.call("test_model_settings", { ...server, model })).toMatchObject({
      ok: true,
      items: [{ sees: true }],
    });
    expect(await app.call("list_models", { ...server, api_key: "wrong-secret" })).toMatchObject({
      state: "bad-key",
      advice: expect.stringMatching(/^(?!.*wrong-secret).*refuses the key/),
    });
  },
);

test("Ollama suggests an installed model that calls tools, or says what to pull", async () => {
  const { fake, server } = await serve("ollama", startFakeOllama);
  const { suggested, items } = await app.call("list_models", server);
  expect([suggested, items.length, items.at(-1)]).toEqual([
    "qwen3.5:9b",
    4,
    { id: "gemma3:4b", tools: false, sees: true },
  ]);
  const tried = async (choice) => (await app.call("test_model_settings", { ...server, ...choice })).items[0];
  expect(await tried({})).toMatchObject({ model: suggested, ok: true, sees: true, window_advice: null });
  expect(await tried({ model: "qwen3:8b", window: 4096 })).toMatchObject({
    ok: true,
    sees: false,
    window_advice: expect.stringContaining("only 4096 tokens"),
  });
  expect((await tried({ model: "gemma3:4b" })).message).toMatch(
    /^The tool round trip failed.*cannot call tools/,
  );
  fake.models = ["gemma3:4b"];
  expect(await app.call("list_models", server)).toMatchObject({
    suggested: null,
    advice: expect.stringContaining("ollama pull"),
  });
});

test("Azure's target URI works as pasted, and its list is not taken for its deployments", async () => {
  const { fake, server } = await serve("azure", startFakeAzure);
  expect(await app.call("list_models", server)).toMatchObject({
    items: [],
    suggested: null,
    advice: expect.stringContaining("name of your deployment"),
  });
  const base_url = fake.deploymentUrl("marketing").replace("?", "/chat/completions?");
  await app.call("set_model_settings", { base_url, api_key: `api-key: ${fake.apiKey}` });
  expect(await app.call("test_model_settings")).toMatchObject({ ok: true, items: [{ model: "marketing" }] });
  expect(fake.requests[0].path).toBe("/openai/deployments/marketing/chat/completions?api-version=2024-10-21");
});

test("saving needs no server, and keeps the provider and the window", async () => {
  const { fake, server } = await serve("lmstudio", startFakeLmStudio);
  await fake.close();
  await app.call("set_model_settings", { ...server, window: 16_384 });
  const kept = { provider: "lmstudio", base_url: fake.url, window: 16_384 };
  expect(await app.call("set_model_settings", { api_key: "new" })).toMatchObject(kept);
  expect((await app.call("set_model_settings", { window: null })).window).toBeNull();
  expect((await app.say("hello")).text).toMatch(/cannot be reached.*Check that the server is running/);
});

test("with no model named, one that is installed is used, and it stays when a better one comes", async () => {
  const { fake, server } = await serve("lmstudio", startFakeLmStudio, { models: [] });
  await app.call("set_model_settings", server);
  expect((await app.say("hello")).text).toContain("lms get");
  expect(await app.call("test_model_settings")).toMatchObject({
    ok: false,
    items: [{ message: expect.stringContaining("lms get") }],
  });
  fake.models = ["openai/gpt-oss-20b"];
  await app.say("hello");
  fake.models.push("google/gemma-4-26b-a4b");
  await app.restart();
  await app.say("hello");
  expect(fake.requests.map(({ model }) => model)).toEqual(["openai/gpt-oss-20b", "openai/gpt-oss-20b"]);
  expect((await app.call("get_model_settings")).models.creator).toBe("openai/gpt-oss-20b");
});

test.each([
  [null, "gpt-5.4-mini"],
  [["gpt-5.6-terra", "gpt-5.4-mini"], "gpt-5.4-mini"],
  [["nomic-embed-text", "house"], "house"],
])("an unknown server that lists %j is asked for %s", async (models, model) => {
  const { fake } = await serve("other", startFakeOpenAI, { models });
  await app.call("set_model_settings", { base_url: fake.url });
  await app.say("hello");
  expect(fake.requests).toMatchObject([{ model }]);
});

test("a name that was given is never replaced", async () => {
  const { fake, server } = await serve("other", startFakeOpenAI, { models: ["house"] });
  await app.call("set_model_settings", { ...server, model: "gpt-5.4-mini" });
  expect((await app.say("hello")).text).toContain('no model named "gpt-5.4-mini"');
  expect(fake.requests.map(({ model }) => model)).not.toContain("house");
});

test("a key that cannot be opened is said in the settings and in chat, and basic mode does not stand in", async () => {
  const { fake } = await serve("other", startFakeOpenAI);
  const models = { liaison: "house", creator: "house", critic: "house" };
  await writeSetting(app.runtime, "model", {
    base_url: fake.url,
    models,
    fallback_model: null,
    sealed_key: "v1.x",
  });
  expect(await app.call("get_model_settings")).toMatchObject({
    provider: "other",
    problem: expect.stringContaining("Paste the key again"),
  });
  expect(await app.say("Write a post for X about rye")).toMatchObject({
    text: expect.stringContaining("enter the key again"),
    post_ids: [],
  });
  expect(await app.call("set_model_settings", { api_key: "new" })).toMatchObject({ problem: null, models });
});

test("two keys in one are refused by every tool, and the server is not asked", async () => {
  const { fake, server } = await serve("groq", startFakeGroq);
  const key = "gsk_Zq3vT8mKx1Lr5Nw7Yb2Hc9Df";
  const twice = { ...server, api_key: key + key };
  await expect(app.call("list_models", twice)).rejects.toThrow("two keys");
  await expect(app.call("set_model_settings", twice)).rejects.toThrow("two keys");
  await expect(app.call("list_models", { ...server, api_key: `${key}\n${key}` })).rejects.toThrow("two keys");
  expect(await app.call("test_model_settings", twice)).toMatchObject({
    ok: false,
    items: [{ message: expect.stringContaining("two keys") }],
  });
  expect(fake.requests).toEqual([]);
});

// Only functions that send no request are used, since a fault here would reach OpenAI.
test("another provider's key alone is saved as format 1 did, and withheld until it is said whose it is", async () => {
  onTestFinished(() => app.call("clear_model_settings"));
  const api_key = "sk-3f9a1c7e5b2d4f608a1c3e5b7d9f0a2c";
  const why = /sent nowhere.*with its provider/;
  await expect(endpointFrom(app.runtime, { api_key })).rejects.toThrow(why);
  await app.call("set_model_settings", { api_key });
  const saved = await app.call("set_model_settings", { model: "house" });
  expect(saved).toMatchObject({ source: "settings", has_key: true, problem: expect.stringMatching(why) });
  await expect(currentEndpoint(app.runtime)).rejects.toThrow(why);
  await expect(endpointFrom(app.runtime, { provider: "openai", base_url: saved.base_url })).rejects.toThrow(
    why,
  );
  expect((await app.call("set_model_settings", { api_key, provider: "deepseek" })).problem).toBeNull();
  expect(await currentEndpoint(app.runtime)).toMatchObject({ provider: "deepseek", api_key });
});

test("a key in another program's variable is named in the settings and by the doctor", async () => {
  const said = "does not read GROQ_API_KEY";
  expect(await app.call("get_model_settings")).toMatchObject({
    source: "none",
    problem: expect.stringContaining(said),
  });
  expect((await runAimee(["doctor"], app.settings)).stdout).toMatch(
    new RegExp(`Model: Aimee runs in basic mode.*${said}`),
  );
});

test("the probe signs in as each provider wants, and a failed test leaves it green", async () => {
  await app.sql`delete from model_usage`;
  const { fake, server } = await serve("azure", startFakeAzure, { blind: true });
  await app.call("set_model_settings", { ...server, model: "marketing" });
  await app.call("test_model_settings", { api_key: "wrong" });
  expect(await modelPart()).toMatchObject({ state: "green", detail: expect.stringContaining("marketing") });
  fake.apiKey = "rotated";
  expect(await modelPart()).toMatchObject({
    state: "red",
    detail: expect.stringContaining("refuses the key"),
  });
});

test("a voice that the model does not give is not made up by rule, and the owner hears of it", async () => {
  const respond = soundModel({ stylist: () => ({ json: { voice: " " } }) });
  const { server } = await serve("other", startFakeOpenAI, { respond });
  const site = await startSite();
  onTestFinished(() => site.close());
  await app.call("set_model_settings", server);
  const { id } = await app.call("create_client", { name: "Fern", website: site.url });
  const owner = await app.userWith("editor", [id]);
  const { text } = await owner.say("/setup");
  expect(text).toMatch(/could not propose a voice.*empty answer.*1 of 4/s);
  expect(text).not.toContain("I would propose");
});
