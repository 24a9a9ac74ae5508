import { describe, expect, test } from "vitest";
import { readConfig, secretsIn } from "./config.ts";

// Nothing here sends a request.

const endpoint = (env) => readConfig(env).endpoint;
const PROXY = "https://proxy.example/v1";

describe("a key with no address", () => {
  test.each([
    ["sk-ant-1", "anthropic", "https://api.anthropic.com/v1", /^claude-/],
    ["sk-or-1", "openrouter", "https://openrouter.ai/api/v1", /^openai\/gpt-5.4-mini$/],
    ["AIza1", "google", "https://generativelanguage.googleapis.com/v1beta/openai", /^gemini-/],
    ["gsk_1", "groq", "https://api.groq.com/openai/v1", /^qwen/],
    ["sk-proj-1", "openai", "https://api.openai.com/v1", /^gpt-5.4-mini$/],
    ["sk-1", "openai", "https://api.openai.com/v1", /^gpt-5.4-mini$/],
  ])("%s goes to %s", (api_key, provider, base_url, model) => {
    expect(endpoint({ OPENAI_API_KEY: api_key })).toMatchObject({
      provider,
      base_url,
      api_key,
      models: { creator: expect.stringMatching(model) },
    });
  });

  test("goes to its owner from OpenRouter's variable too, unless that has an address of its own", () => {
    const env = { OPENROUTER_API_KEY: "sk-ant-1" };
    expect(endpoint(env).base_url).toBe("https://api.anthropic.com/v1");
    expect(endpoint({ ...env, OPENROUTER_BASE_URL: PROXY }).base_url).toBe(PROXY);
  });

  test("goes to the provider that is named, unless it is another's", () => {
    const named = (AIMEE_MODEL_PROVIDER, OPENAI_API_KEY) =>
      endpoint({ AIMEE_MODEL_PROVIDER, OPENAI_API_KEY });
    expect(named("Mistral", "abc")).toMatchObject({ base_url: "https://api.mistral.ai/v1", api_key: "abc" });
    expect(named("mistral", "sk-ant-1")).toBeNull();
    expect(named("LM Studio", "sk-proj-1")).toMatchObject({
      base_url: "http://localhost:1234/v1",
      api_key: null,
    });
  });

  test("of two, OPENAI_API_KEY is taken unless OpenRouter is named", () => {
    const both = { OPENAI_API_KEY: "sk-or-first", OPENROUTER_API_KEY: "sk-or-second" };
    expect(endpoint(both).api_key).toBe("sk-or-first");
    expect(endpoint({ ...both, OPENAI_API_KEY: "sk-1", AIMEE_MODEL_PROVIDER: "openrouter" }).api_key).toBe(
      "sk-or-second",
    );
  });
});

test("OpenRouter's key is not sent to OPENAI_BASE_URL, unless that is OpenRouter", () => {
  const keyAt = (OPENAI_BASE_URL) => endpoint({ OPENAI_BASE_URL, OPENROUTER_API_KEY: "sk-or-1" }).api_key;
  expect([PROXY, "https://openrouter.ai.example/api/v1", "https://openrouter.ai/api/v1/"].map(keyAt)).toEqual(
    [null, null, "sk-or-1"],
  );
});

test("a key that is given with an address goes there, by chat completions", () => {
  expect(endpoint({ OPENAI_BASE_URL: PROXY, OPENAI_API_KEY: "sk-ant-1" })).toMatchObject({
    provider: "other",
    base_url: PROXY,
    api_key: "sk-ant-1",
  });
});

test.each([
  " sk-ant-0123456789\r\n",
  '"sk-ant-0123456789"',
  "“sk-ant-0123456789”",
  "Bearer sk-ant-0123456789",
  '"Authorization: Bearer sk-ant-0123456789"',
  "x-api-key: sk-ant-0123456789",
  "ANTHROPIC_API_KEY=sk-ant-0123456789",
  "export ANTHROPIC_API_KEY='sk-ant-0123456789'",
  "KEY = sk-ant-0123456789",
  '"api_key": "sk-ant-0123456789",',
  "\u200bsk-ant-0123456789",
  "API key: sk-ant-0123456789",
  "API key:sk-ant-0123456789",
  "Clé API : “sk-ant-0123456789”",
  "Your new key is\nsk-ant-0123456789",
  "sk-ant-01234\r\n  56789",
  "sk-ant-\n0123456789",
  "Key: sk-ant-01234 56789",
])("the key is found in %j", (pasted) => {
  const config = readConfig({ OPENAI_API_KEY: pasted });
  expect(config.endpoint).toMatchObject({ provider: "anthropic", api_key: "sk-ant-0123456789" });
  expect(secretsIn(config)).toEqual(["sk-ant-0123456789"]);
});

test.each(["QUJD=", "QUJDRA==", "id.secret:part", "a=b"])("the key %s stays whole", (key) => {
  expect(endpoint({ OPENAI_API_KEY: key }).api_key).toBe(key);
});

test("a key of several words is refused by its variable's name", () => {
  expect(() => endpoint({ OPENAI_API_KEY: "my key" })).toThrow(/OPENAI_API_KEY must be one word/);
});

const MISTRAL = "Zq3vT8mKx1Lr5Nw7Yb2Hc9Df4Gj6Ps0A";
const DEEPSEEK = "sk-3f9a1c7e5b2d4f608a1c3e5b7d9f0a2c";
const OPENAI = `sk-proj-${MISTRAL}_x`;

test("a key with no prefix is found behind a label, and over two lines", () => {
  const OPENAI_API_KEY = `API key: ${MISTRAL.slice(0, 20)}\n${MISTRAL.slice(20)}`;
  expect(endpoint({ OPENAI_API_KEY, AIMEE_MODEL_PROVIDER: "mistral" }).api_key).toBe(MISTRAL);
});

test.each([
  [OPENAI, `sk-ant-api03-${MISTRAL}`],
  [OPENAI, OPENAI],
  [OPENAI, `gsk_${MISTRAL}`],
  [MISTRAL, `AIza${MISTRAL}abc`],
  [MISTRAL, DEEPSEEK],
  [MISTRAL, MISTRAL],
])("%s and %s together are sent nowhere", (...keys) => {
  for (const env of [{}, { OPENAI_BASE_URL: PROXY }])
    expect(readConfig({ ...env, OPENAI_API_KEY: keys.join("") })).toMatchObject({
      endpoint: null,
      whyNoEndpoint: expect.stringContaining("OPENAI_API_KEY holds two keys"),
    });
  expect(() => readConfig({ OPENROUTER_API_KEY: keys.join("\n") })).toThrow(
    "OPENROUTER_API_KEY holds two keys",
  );
});

test.each([`${OPENAI},${OPENAI}2`, "0123456789abcdef".repeat(2), `${OPENAI}gsk_AIza-${MISTRAL.repeat(2)}`])(
  "a proxy is still given %s",
  (key) => expect(endpoint({ OPENAI_BASE_URL: PROXY, OPENAI_API_KEY: key }).api_key).toBe(key),
);

test.each([MISTRAL, DEEPSEEK, DEEPSEEK.slice(3)])("%s goes to OpenAI only if that is asked for", (key) => {
  const env = { OPENAI_API_KEY: key };
  expect(readConfig(env)).toMatchObject({
    endpoint: null,
    whyNoEndpoint: expect.stringMatching(/sent nowhere.*AIMEE_MODEL_PROVIDER/),
  });
  expect(endpoint({ ...env, AIMEE_MODEL_PROVIDER: "openai" }).api_key).toBe(key);
  expect(endpoint({ ...env, OPENAI_BASE_URL: "https://api.openai.com/v1" }).api_key).toBe(key);
});

test.each([`sk-${MISTRAL}T3BlbkFJ`, `sess-${MISTRAL}`, "proxy-managed"])("%s may be OpenAI's", (key) => {
  expect(endpoint({ OPENAI_API_KEY: key })).toMatchObject({ provider: "openai", api_key: key });
});

const AZURE = "https://shop.openai.azure.com";
test.each([
  ["'https://proxy.example/v1/'", PROXY],
  ["OPENAI_BASE_URL=https://proxy.example/v1/chat/completions", PROXY],
  ["proxy.example/v1", PROXY],
  ["https://proxy.example", "https://proxy.example"],
  ["https://proxy.example/models", "https://proxy.example/models"],
  ["https://proxy.example/v1/?api-version=1", `${PROXY}?api-version=1`],
  ["localhost:11434", "http://localhost:11434/v1"],
  ["http://gpu:11434/api/chat", "http://gpu:11434/v1"],
  ["http://127.0.0.1:1234/", "http://127.0.0.1:1234/v1"],
  ["https://api.openai.com", "https://api.openai.com/v1"],
  ["https://api.openai.com/v1/responses", "https://api.openai.com/v1"],
  ["https://api.anthropic.com/v1/messages", "https://api.anthropic.com/v1"],
  ["https://openrouter.ai/api", "https://openrouter.ai/api/v1"],
  ["https://api.groq.com/v1", "https://api.groq.com/openai/v1"],
  [`${AZURE}/`, `${AZURE}/openai/v1`],
  [`${AZURE}/openai/responses?api-version=2025-04-01-preview`, `${AZURE}/openai/v1`],
  [`${AZURE}/openai/v1/responses?api-version=preview`, `${AZURE}/openai/v1?api-version=preview`],
])("the address %s is read as %s", (pasted, base_url) => {
  expect(endpoint({ OPENAI_BASE_URL: pasted }).base_url).toBe(base_url);
});

test("Azure's target URI keeps its deployment and its version, and names the model", () => {
  const deployment = `${AZURE}/openai/deployments/writer`;
  expect(
    endpoint({ OPENAI_BASE_URL: `${deployment}/chat/completions?api-version=2024-10-21` }),
  ).toMatchObject({
    provider: "azure",
    base_url: `${deployment}?api-version=2024-10-21`,
    models: { liaison: "writer", creator: "writer", critic: "writer" },
    unnamed: [],
  });
});

test.each([
  [{ ANTHROPIC_API_KEY: "sk-ant-secret" }, /does not read ANTHROPIC_API_KEY\. .*OPENAI_API_KEY/],
  [{ AIMEE_MODEL: "gpt-5.4" }, /named in AIMEE_MODEL, but there is no OPENAI_API_KEY/],
  [{ AIMEE_MODEL_PROVIDER: "groq" }, /groq, but OPENAI_API_KEY does not give its key/],
  [{ AIMEE_MODEL_PROVIDER: "groq", OPENAI_API_KEY: "sk-ant-secret" }, /is Anthropic's, so it is not sent/],
  [{ AIMEE_MODEL_PROVIDER: "azure", OPENAI_API_KEY: "secret" }, /OPENAI_BASE_URL does not give its address/],
])("%j connects no model, and it is said why", (env, reason) => {
  const { endpoint, whyNoEndpoint } = readConfig(env);
  expect(endpoint).toBeNull();
  expect(whyNoEndpoint).toMatch(reason);
  expect(whyNoEndpoint).not.toContain("secret");
});

test("there is nothing to explain when nothing was meant, or a model is connected", () => {
  expect(readConfig({ GROQ_API_KEY: "", OPENAI_API_KEY: '""' })).toMatchObject({
    endpoint: null,
    whyNoEndpoint: null,
  });
  expect(readConfig({ GROQ_API_KEY: "gsk_1", OPENAI_API_KEY: "sk-1" }).whyNoEndpoint).toBeNull();
});
