import { expect, test } from "vitest";
import { ranked } from "./model-ranking.ts";

const order = (models) =>
  ranked(models.map((model) => (model.id ? model : { id: model }))).map(({ id }) => id);
const names = (text) => text.trim().split(/\s+/);

const OPENAI =
  names(`gpt-4o-mini gpt-4o-mini-tts o4-mini gpt-5.4 gpt-5.4-mini-2026-03-17 gpt-5.4-mini gpt-5.4-nano
  gpt-5.6-sol gpt-5.6-terra gpt-5.6-luna gpt-6-astra gpt-6.1-codex-mini gpt-5.5-pro gpt-realtime-mini gpt-image-1-mini
  whisper-1 text-embedding-3-small omni-moderation-latest dall-e-3 gpt-3.5-turbo-instruct`);

test.each([
  ["gpt-5.6-terra", OPENAI],
  ["gpt-6.2-mini", [...OPENAI, "gpt-6.2-mini-2027-02-01", "gpt-6.2-mini", "gpt-6.3-mini-preview"]],
  ["gpt-8-willow", [...OPENAI, "gpt-8-willow", "gpt-8-pro"]],
  [
    "claude-sonnet-5-5",
    names("claude-opus-5-5 claude-haiku-5-5 claude-sonnet-4-20250514 claude-sonnet-5 claude-sonnet-5-5"),
  ],
  [
    "gemini-3.10-flash",
    names("gemini-3.8-flash gemini-3.10-flash gemini-4-flash-lite gemini-4-pro gemma-4-27b-it"),
  ],
  [
    "mistral-medium-latest",
    names("mistral-medium-2508 mistral-medium-latest mistral-large-latest codestral-latest"),
  ],
])("%s is chosen, in whatever order the list comes", (best, list) => {
  expect([order(list)[0], order(list.toReversed())[0]]).toEqual([best, best]);
});

test("only models that chat are listed", () => {
  expect(
    order(OPENAI).filter((id) => /tts|realtime|image|whisper|embed|moderation|dall|instruct/.test(id)),
  ).toEqual([]);
  expect(order(OPENAI)).toHaveLength(12);
});

test("what the list says of tools, price and retirement counts for more than the name", () => {
  const models = [
    { id: "gpt-9-mini", tools: false },
    { id: "gemini-9-flash", retiring: true },
    { id: "claude-sonnet-9", price: 90 },
    { id: "house", price: 3 },
  ];
  expect(order(models)).toEqual(["house", "claude-sonnet-9", "gemini-9-flash", "gpt-9-mini"]);
});

test("of installed models, one of middling size that calls tools and stays on the machine", () => {
  const installed = (id, size, more?) => ({ id, tools: true, installed: { size, ...more } });
  const models = [
    { ...installed("gemma3:12b", "12.2B"), tools: false },
    installed("gpt-oss:20b-cloud", "20B", { remote: true }),
    installed("functiongemma", "268M"),
    installed("mixtral", "46.7B"),
    installed("qwen3:8b", "8.2B"),
  ];
  expect(order(models)).toEqual(["qwen3:8b", "mixtral", "functiongemma", "gpt-oss:20b-cloud", "gemma3:12b"]);
});
