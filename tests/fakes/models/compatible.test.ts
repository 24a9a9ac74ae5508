import OpenAI, { AzureOpenAI } from "openai";
import { describe, expect, onTestFinished, test } from "vitest";
import { scripted, toolCall } from "../../support/model.ts";
import { startFakeOpenAI } from "../openai.ts";
import { startFakeAzure } from "./azure.ts";
import { startFakeDeepSeek } from "./deepseek.ts";
import { startFakeGoogle } from "./google.ts";
import { startFakeGroq } from "./groq.ts";
import { startFakeLmStudio } from "./lmstudio.ts";
import { startFakeMistral } from "./mistral.ts";
import { startFakeOpenRouter } from "./openrouter.ts";

const hello = { role: "user", content: "Hello" };
const long = { role: "user", content: "word ".repeat(4000) };
const picture = {
  role: "user",
  content: [{ type: "image_url", image_url: { url: "data:image/png;base64,AA" } }],
};
const toolWith = (properties) => [
  { type: "function", function: { name: "look", parameters: { type: "object", properties } } },
];
const tools = toolWith({});
const forced = { tools, tool_choice: { type: "function", function: { name: "look" } } };
const schema = {
  response_format: { type: "json_schema", json_schema: { name: "verdict", schema: { type: "object" } } },
};
const looksFirst = scripted({
  liaison: (request) =>
    request.tools.length > 0 && request.lastMessage.role === "user" ? toolCall("look", { at: 1 }) : undefined,
});
const withResult = (message) => [
  hello,
  message,
  { role: "tool", tool_call_id: message.tool_calls[0].id, content: "Seen" },
];
const calling = (id) => ({
  role: "assistant",
  tool_calls: [{ id, type: "function", function: { name: "look", arguments: "{}" } }],
});

const PROVIDERS = {
  generic: [(options) => startFakeOpenAI({ models: ["m"], apiKey: "k", ...options }), "m"],
  google: [startFakeGoogle, "gemini-3.8-flash"],
  openrouter: [startFakeOpenRouter, "anthropic/claude-sonnet-5.5"],
  groq: [startFakeGroq, "openai/gpt-oss-120b"],
  mistral: [startFakeMistral, "mistral-medium-latest"],
  deepseek: [startFakeDeepSeek, "deepseek-flash"],
  azure: [startFakeAzure, "marketing"],
  lmstudio: [startFakeLmStudio, "google/gemma-4-26b-a4b"],
};

async function connect(name, options = {}) {
  const [start, model] = PROVIDERS[name];
  const fake = await start({ respond: looksFirst, ...options });
  onTestFinished(() => fake.close());
  const client = new OpenAI({ baseURL: fake.url, apiKey: fake.apiKey ?? "none", maxRetries: 0 });
  const ask = (body = {}, more = {}) =>
    client.chat.completions.create({ model, messages: [hello], ...body }, more);
  async function stream(body = {}) {
    const chunks = [];
    for await (const chunk of await ask({ ...body, stream: true })) chunks.push(chunk);
    return chunks;
  }
  return { fake, client, ask, stream };
}

const deltas = (chunks) => chunks.flatMap(({ choices }) => choices.map(({ delta }) => delta));

describe.each(Object.keys(PROVIDERS))("%s", (name) => {
  test("lists models, and takes back a tool call as it gave it", async () => {
    const { fake, client, ask } = await connect(name);
    expect((await client.models.list()).data[0].id).toBeTypeOf("string");
    const { message } = (await ask({ tools })).choices[0];
    const answer = await ask({ tools, messages: withResult(message) });
    expect(answer.choices[0].message.content).toBe("That is dealt with.");
    expect(fake.requests.map(({ tools }) => tools)).toEqual([["look"], ["look"]]);
    expect(fake.requests[1].usage).toEqual(answer.usage);
  });

  test("streams text and tool calls", async () => {
    const { stream } = await connect(name);
    expect(
      deltas(await stream())
        .map(({ content }) => content ?? "")
        .join(""),
    ).toBe("You said: Hello");
    const calls = deltas(await stream({ tools })).flatMap(({ tool_calls }) => tool_calls ?? []);
    expect(calls.map((call) => call.function.arguments).join("")).toBe('{"at":1}');
  });

  test.skipIf(name === "lmstudio")("refuses a wrong key and an unknown model", async () => {
    const { ask } = await connect(name);
    const wrongKey = ask({}, { headers: { authorization: "Bearer wrong" } });
    await expect(wrongKey).rejects.toMatchObject({ status: name === "google" ? 400 : 401 });
    await expect(ask({ model: "missing" })).rejects.toThrow(/^40[04]/);
  });
});

const marked = {
  role: "system",
  content: [{ type: "text", text: long.content, cache_control: { type: "ephemeral" } }],
};
const replied = { role: "assistant", content: "Hi" };

test.each([
  ["generic", 400, "not a multimodal", { messages: [picture] }, { blind: true }],
  ["generic", 500, "must alternate", { messages: [hello, hello] }, { alternate: true }],
  ["generic", 400, "context length is 4096", { messages: [long] }, { window: 4096 }],
  ["google", 400, "missing a thought_signature", { tools, messages: withResult(calling("a")) }],
  ["google", 400, 'Unknown name "store"', { store: false }],
  ["google", 400, "cannot start list", { tools: toolWith({ at: { type: ["string", "null"] } }) }],
  ["deepseek", 400, "must be passed back", { tools, messages: [hello, replied, hello] }],
  ["deepseek", 400, "this tool_choice", forced],
  ["deepseek", 400, "unavailable now", schema],
  ["deepseek", 400, "image_url", { model: "deepseek-v4-pro", messages: [picture] }],
  ["deepseek", 402, "Insufficient Balance", {}, { balance: 0 }],
  ["openrouter", 402, "can only afford 66666", {}, { balance: 1 }],
  ["openrouter", 404, "image input", { model: "openai/gpt-oss-120b", messages: [picture] }],
  [
    "groq",
    400,
    "'reasoning_content' is unsupported",
    { messages: [hello, { ...replied, reasoning_content: "" }, hello] },
  ],
  ["groq", 413, "Limit 8000, Requested 8002", { max_tokens: 8000 }, { tokensAMinute: 8000 }],
  ["groq", 400, "Streaming", { ...schema, stream: true }],
  ["groq", 400, "json_schema", { ...schema, model: "qwen/qwen3.6-27b" }],
  ["mistral", 422, "max_completion_tokens", { max_completion_tokens: 9 }],
  ["mistral", 422, "stream_options", { stream: true, stream_options: { include_usage: true } }],
  ["mistral", 400, "length of 9", { messages: withResult(calling("call_1")) }],
  ["mistral", 400, "'user' after role 'tool'", { messages: [...withResult(calling("abcdefghi")), hello] }],
  ["azure", 400, "use /v1/responses", { model: "writer", tools }],
  ["azure", 400, "Use 'max_completion_tokens'", { model: "writer", max_tokens: 9 }],
  ["azure", 404, "deployment for this resource", { model: "gpt-4.1" }],
  ["lmstudio", 400, "n_ctx: 4096", { messages: [long] }],
  ["lmstudio", 400, "Invalid tool_choice", forced],
])("%s answers %i: %s", async (name, status, words, body, options = {}) => {
  const { fake, ask } = await connect(name, options);
  await expect(ask(body)).rejects.toMatchObject({ status });
  expect(fake.requests[0].refused).toContain(words);
});

test("Google streams parallel calls with no index, signs the first, and says that it stopped", async () => {
  const { stream } = await connect("google", {
    respond: () => ({ toolCalls: [{ name: "look" }, { name: "look" }] }),
  });
  const chunks = await stream({ tools });
  const calls = deltas(chunks).flatMap(({ tool_calls }) => tool_calls ?? []);
  expect(calls.map((call) => ["index" in call, "extra_content" in call])).toEqual([
    [false, true],
    [false, false],
  ]);
  expect(chunks.at(-1).choices[0].finish_reason).toBe("stop");
});

test("OpenRouter caches for Claude only up to a mark", async () => {
  const { ask } = await connect("openrouter");
  const usage = async (first) => (await ask({ messages: [first, hello] })).usage.prompt_tokens_details;
  const unmarked = { ...long, role: "system" };
  await usage(unmarked);
  expect(await usage(unmarked)).toEqual({ cached_tokens: 0, cache_write_tokens: 0 });
  expect(await usage(marked)).toEqual({ cached_tokens: 0, cache_write_tokens: 5000 });
  expect(await usage(marked)).toEqual({ cached_tokens: 5000, cache_write_tokens: 0 });
});

test("OpenRouter wants Gemini's reasoning back, and fails under status 200", async () => {
  const { fake, ask, stream } = await connect("openrouter");
  const body = { model: "google/gemini-3.8-flash", tools };
  const { reasoning_details: _, ...message } = (await ask(body)).choices[0].message;
  await expect(ask({ ...body, messages: withResult(message) })).rejects.toThrow("Provider returned error");
  const error = { code: 502, message: "Provider disconnected" };
  fake.respond = () => ({ text: "Half", error });
  expect(await ask()).toEqual({ error });
  await expect(stream()).rejects.toThrow(error.message);
});

test("Groq gives a stream's usage under its own name, and fails a call to a tool that was not offered", async () => {
  const { fake, ask, stream } = await connect("groq");
  expect((await stream()).at(-1).x_groq.usage.prompt_tokens).toBe(2);
  fake.respond = () => toolCall("other", {});
  await expect(ask({ tools })).rejects.toMatchObject({ code: "tool_use_failed" });
  await expect(stream({ tools })).rejects.toMatchObject({ code: "tool_use_failed" });
});

test("Mistral's thinking comes as chunks of content", async () => {
  const { ask, stream } = await connect("mistral", { thinks: true });
  expect((await ask()).choices[0].message.content.map(({ type }) => type)).toEqual(["thinking", "text"]);
  expect(deltas(await stream())[1].content[0].type).toBe("thinking");
});

test.each([
  ["groq", "whisper-large-v3-turbo"],
  ["mistral", "voxtral-mini-latest"],
])("%s transcribes with %s, and has no whisper-1", async (name, model) => {
  const { client } = await connect(name, { transcribe: (file) => file.text() });
  const hear = (model) => client.audio.transcriptions.create({ model, file: new File(["Hi"], "note.ogg") });
  expect((await hear(model)).text).toBe("Hi");
  await expect(hear("whisper-1")).rejects.toThrow(/^40[04]/);
});

test("Groq knows a recording by its file's ending", async () => {
  const { client } = await connect("groq", { transcribe: (file) => file.text() });
  const heard = client.audio.transcriptions.create({
    model: "whisper-large-v3",
    file: new File(["Hi"], "note.oga"),
  });
  await expect(heard).rejects.toThrow("file must be one of");
});

test("Azure serves a deployment's own address only with a version, and filters", async () => {
  const { fake, ask, stream } = await connect("azure");
  const baseURL = fake.url.replace("/v1", "");
  const client = new AzureOpenAI({ baseURL, apiKey: fake.apiKey, apiVersion: "2024-10-21", maxRetries: 0 });
  const send = (more) => client.chat.completions.create({ model: "marketing", messages: [hello] }, more);
  expect((await send({})).model).toBe("gpt-4.1");
  await expect(send({ query: { "api-version": undefined } })).rejects.toThrow("404 Resource not found");
  expect((await stream())[0].choices).toEqual([]);
  fake.respond = () => ({ filtered: "prompt" });
  await expect(ask()).rejects.toMatchObject({ code: "content_filter" });
});

test("LM Studio tells the loaded window in its own list, and answers 200 to an unknown route", async () => {
  const { fake, client } = await connect("lmstudio", { window: 8192 });
  const { models } = await client.get(new URL("/api/v1/models", fake.url).href);
  expect(models.flatMap((model) => model.loaded_instances)[0].config.context_length).toBe(8192);
  expect(await client.get("/nothing")).toEqual({ error: "Unexpected endpoint or method. (GET /v1/nothing)" });
});
