import { expect, test } from "vitest";
import { readConfig } from "../../core/config.ts";
import { serverFor } from "./model-choice.ts";

// Nothing here sends a request.

const { settings } = readConfig({});
const PROXY = "https://proxy.example/v1";
const at = (base_url, provider = "other") => ({ provider, base_url, key: () => "old" });
const goesTo = (choice, current = at(PROXY)) => {
  const { base_url, api_key } = serverFor(choice, current, settings);
  return [base_url, api_key];
};

test("a key alone goes to the provider that its prefix shows, and not to the address in use", () => {
  expect(goesTo({ api_key: "sk-ant-1" })).toEqual(["https://api.anthropic.com/v1", "sk-ant-1"]);
  expect(goesTo({ api_key: "gsk_1" }, null)).toEqual(["https://api.groq.com/openai/v1", "gsk_1"]);
});

test("a key with no telling prefix is a new one for the address in use, or else OpenAI's", () => {
  expect(goesTo({ api_key: "sk-1" })).toEqual([PROXY, "sk-1"]);
  expect(goesTo({ api_key: "sk-1" }, null)).toEqual(["https://api.openai.com/v1", "sk-1"]);
});

test("a new key of the provider in use stays at that provider's address in use", () => {
  const europe = "https://eu.api.openai.com/v1";
  expect(goesTo({ api_key: "sk-proj-1" }, at(europe, "openai"))).toEqual([europe, "sk-proj-1"]);
});

test("a key goes to the address that is given with it", () => {
  expect(goesTo({ api_key: "sk-ant-1", base_url: PROXY }, null)).toEqual([PROXY, "sk-ant-1"]);
});

test("the key in use is kept for its address, however that is written, and for no other", () => {
  expect(goesTo({ base_url: `${PROXY}/chat/completions` })).toEqual([PROXY, "old"]);
  const deepseek = "https://api.deepseek.com";
  expect(goesTo({ base_url: deepseek }, at(deepseek, "deepseek"))).toEqual([`${deepseek}/v1`, "old"]);
  expect(goesTo({ base_url: "https://proxy.example/v2" })[1]).toBeNull();
  expect(goesTo({ provider: "ollama" })).toEqual(["http://localhost:11434/v1", null]);
});

test.each([
  [{ provider: "openai", api_key: "sk-ant-1" }, /is Anthropic's, so it is not sent to OpenAI/],
  [{ provider: "groq", base_url: "https://api.groq.com", api_key: "AIza1" }, /is Google's/],
  [{ provider: "other", api_key: "gsk_1" }, /is Groq's/],
  [{ provider: "mistral" }, /Mistral needs an API key/],
  [{ provider: "azure", api_key: "abc" }, /Give the address/],
])("%j is refused", (choice, why) => {
  expect(() => goesTo(choice)).toThrow(why);
});
