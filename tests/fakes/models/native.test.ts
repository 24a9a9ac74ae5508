import Anthropic from "@anthropic-ai/sdk";
import { Ollama } from "ollama";
import OpenAI from "openai";
import { describe, expect, onTestFinished, test } from "vitest";
import { scripted, toolCall } from "../../support/model.ts";
import { startFakeAnthropic } from "./anthropic.ts";
import { startFakeOllama } from "./ollama.ts";
import { startFakeResponses } from "./responses.ts";

const user = (content) => ({ role: "user", content });
const hello = user("Hello");
const tokens = (count) => "word".repeat(count);
const PNG = "iVBORw0KGgo=";
const parameters = { type: "object", properties: { at: { type: "integer" }, note: { type: "string" } } };
const verdict = {
  type: "object",
  properties: { pass: { type: "boolean" } },
  required: ["pass"],
  additionalProperties: false,
};
const respond = scripted({
  liaison: ({ tools, lastMessage }) =>
    tools.length > 0 && lastMessage.role === "user" ? toolCall("look", { at: 1 }) : undefined,
});

async function started(start, options) {
  const fake = await start({ apiKey: "key", respond, ...options });
  onTestFinished(fake.close);
  return fake;
}

describe("OpenAI", () => {
  const tools = [{ type: "function", name: "look", parameters, strict: false }];
  const marked = (text) => [{ type: "input_text", text, prompt_cache_breakpoint: { mode: "explicit" } }];
  const picture = user([{ type: "input_image", image_url: `data:image/png;base64,${PNG}` }]);

  async function connect(options?) {
    const fake = await started(startFakeResponses, options);
    const client = new OpenAI({ baseURL: fake.url, apiKey: "key", maxRetries: 0 });
    const usual = { model: "gpt-6-luna", input: [hello], store: false };
    const ask = (body?) => client.responses.create({ ...usual, ...body });
    return { fake, client, ask, stream: (body?) => client.responses.stream({ ...usual, ...body }) };
  }

  test("a streamed tool call comes back only with its reasoning, whole", async () => {
    const { fake, ask, stream } = await connect();
    const [reasoning, { parsed_arguments: _, ...call }] = (await stream({ tools }).finalResponse()).output;
    expect(call).toMatchObject({ name: "look", arguments: '{"at":1}' });
    const result = { type: "function_call_output", call_id: call.call_id, output: "Seen" };
    const replay = (...items) => ask({ tools, input: [hello, ...items, result] });

    expect((await replay(reasoning, call)).output_text).toBe("That is dealt with.");
    expect(fake.requests[1].lastMessage).toEqual({ role: "tool", content: "Seen" });
    await expect(replay(call)).rejects.toThrow("without its required 'reasoning' item");
    await expect(replay({ ...reasoning, encrypted_content: null }, call)).rejects.toThrow("not persisted");
    await expect(replay({ ...reasoning, encrypted_content: "x" }, call)).rejects.toThrow("not be verified");
    await expect(replay()).rejects.toThrow("No tool call found");
  });

  test("text streams in pieces, and a schema names its agent", async () => {
    const { stream } = await connect();
    const deltas = [];
    const answer = await stream({
      text: { format: { type: "json_schema", name: "verdict", schema: verdict } },
    })
      .on("response.output_text.delta", ({ delta }) => deltas.push(delta))
      .finalResponse();
    expect(deltas.length).toBeGreaterThan(1);
    expect(JSON.parse(deltas.join(""))).toEqual({ pass: true, issues: [] });
    expect(answer.status).toBe("completed");
  });

  test("a function that does not opt out of strictness has its optional fields filled", async () => {
    const { ask } = await connect();
    const { output } = await ask({ tools: [{ ...tools[0], strict: undefined }] });
    expect(JSON.parse(output[1].arguments)).toEqual({ at: 1, note: "" });
  });

  test.each([
    [{ max_tokens: 100 }, "Unknown parameter: 'max_tokens'"],
    [{ input: [{ ...hello, name: "Ann" }] }, "Unknown parameter: 'input[0].name'"],
    [{ input: [user([{ type: "text", text: "Hi" }])] }, "Invalid value: 'text'"],
    [{ input: [{ role: "assistant", content: marked("Hi") }] }, "Invalid value: 'input_text'"],
    [{ input: [{ type: "function_call", call_id: "c", name: "look", arguments: "{}" }] }, "No tool output"],
    [{ tools: [{ ...tools[0], strict: true }] }, "'additionalProperties' is required"],
    [{ temperature: 0.2 }, "Unsupported parameter: 'temperature'"],
    [{ model: "gpt-6.2-sol", reasoning: { effort: "none" } }, "Unsupported value: 'none'"],
    [{ model: "gpt-4.1", reasoning: { effort: "low" } }, "Unsupported parameter: 'reasoning.effort'"],
    [{ model: "gpt-5.4", input: [user(marked("Hi"))] }, "prompt_cache_breakpoint is not supported"],
    [{ model: "gpt-image-2" }, "not supported with the Responses API"],
    [{ model: "gpt-9" }, "does not exist"],
    [{ input: [picture] }, "does not support image inputs"],
  ])("refuses %j", async (body, words) => {
    const { ask } = await connect({ blind: true });
    await expect(ask(body)).rejects.toThrow(words);
  });

  test("older models find any prefix, and newer ones only one that ends at a breakpoint", async () => {
    const { ask } = await connect();
    async function secondUse(model, content) {
      const send = (words) => ask({ model, input: [{ role: "developer", content }, user(words)] });
      await send("Some");
      return (await send("More")).usage.input_tokens_details;
    }
    expect(await secondUse("gpt-5.4", tokens(2000))).toEqual({ cached_tokens: 1920, cache_write_tokens: 0 });
    expect(await secondUse("gpt-6-sol", tokens(2000))).toEqual({
      cached_tokens: 0,
      cache_write_tokens: 2001,
    });
    expect(await secondUse("gpt-6-luna", marked(tokens(2000)))).toEqual({
      cached_tokens: 2000,
      cache_write_tokens: 1,
    });
    expect(await secondUse("gpt-6-luna", marked(tokens(1000)))).toEqual({
      cached_tokens: 0,
      cache_write_tokens: 0,
    });
  });

  test("lists models, transcribes, and takes no tools in chat completions", async () => {
    const { client } = await connect();
    expect((await client.models.list()).data).toContainEqual(
      expect.objectContaining({ id: "gpt-realtime", created: expect.any(Number) }),
    );
    const transcribe = (name) =>
      client.audio.transcriptions.create({ model: "gpt-transcribe", file: new File(["Hi"], name) });
    expect(await transcribe("voice.ogg")).toEqual({ text: "Hi" });
    await expect(transcribe("voice.amr")).rejects.toThrow("Invalid file format");
    const chat = (body?) =>
      client.chat.completions.create({ model: "gpt-5.6-sol", messages: [hello], ...body });
    expect((await chat()).choices[0].message.content).toBe("You said: Hello");
    await expect(
      chat({ tools: [{ type: "function", function: { name: "look", parameters } }] }),
    ).rejects.toThrow("use /v1/responses");
  });
});

describe("Anthropic", () => {
  const tools = [{ name: "look", input_schema: parameters }];
  const marked = (text) => ({ type: "text", text, cache_control: { type: "ephemeral" } });
  const formatted = (schema) => ({ output_config: { format: { type: "json_schema", schema } } });
  const use = (id) => ({ role: "assistant", content: [{ type: "tool_use", id, name: "look", input: {} }] });

  async function connect(options?) {
    const fake = await started(startFakeAnthropic, options);
    const client = new Anthropic({ baseURL: fake.origin, apiKey: "key", maxRetries: 0 });
    const usual = { model: "claude-sonnet-5-5", max_tokens: 2000, messages: [hello] };
    const ask = (body?, headers?) =>
      client.messages.create({ ...usual, ...body }, { headers, timeout: 5000 });
    return {
      fake,
      client,
      ask,
      stream: (body?) => client.messages.stream({ ...usual, ...body }).finalMessage(),
    };
  }

  test("a streamed tool call comes back only with its thinking, after the same prompt", async () => {
    const { ask, stream } = await connect();
    const [thought, call] = (await stream({ tools })).content;
    expect(call).toMatchObject({ name: "look", input: { at: 1 } });
    const result = user([{ type: "tool_result", tool_use_id: call.id, content: "Seen" }]);
    const replay = (content, body?, headers?) =>
      ask({ tools, messages: [hello, { role: "assistant", content }, result], ...body }, headers);
    const dealtWith = { content: [{ type: "thinking" }, { text: "That is dealt with." }] };

    expect(await replay([thought, call])).toMatchObject(dealtWith);
    await expect(replay([call])).rejects.toThrow("must start with a thinking block");
    await expect(replay([{ ...thought, thinking: "Else" }, call])).rejects.toThrow("cannot be modified");
    await expect(replay([{ ...thought, signature: "x" }, call])).rejects.toThrow("Invalid `signature`");

    const system = "It is a minute later.";
    await expect(replay([thought, call], { system })).rejects.toThrow("bound to a different conversation");
    expect(await replay([call], { system })).toMatchObject(dealtWith);
    const thinking = { type: "adaptive", block_binding: { prefix_mismatch_behavior: "drop_block" } };
    const beta = { "anthropic-beta": "thinking-binding-controls-2026-08-01" };
    expect(await replay([thought, call], { system, thinking }, beta)).toMatchObject(dealtWith);
    await expect(replay([thought, call], { system, thinking })).rejects.toThrow("Extra inputs");
  });

  test("the first thinking blocks may be left out, but none between two others", async () => {
    const { ask } = await connect();
    const messages = [hello];
    for (const _ of [1, 2, 3])
      messages.push({ role: "assistant", content: (await ask({ messages })).content }, hello);
    const without = (at) =>
      ask({ messages: messages.with(at, { role: "assistant", content: messages[at].content.slice(1) }) });
    expect((await without(1)).stop_reason).toBe("end_turn");
    await expect(without(3)).rejects.toThrow("bound to a different conversation");
  });

  test("a schema's properties name its agent", async () => {
    const { stream } = await connect();
    expect(JSON.parse((await stream(formatted(verdict))).content[1].text)).toEqual({
      pass: true,
      issues: [],
    });
  });

  test.each([
    [{ max_tokens: undefined }, "max_tokens: Field required"],
    [{ max_tokens: 200_000 }, "200000 > 128000"],
    [{ messages: [{ ...hello, name: "Ann" }] }, "messages.0.name: Extra inputs"],
    [{ messages: [user([{ type: "text", text: "" }])] }, "must be non-empty"],
    [{ messages: [hello, use("a"), hello] }, "without `tool_result` blocks immediately after: a"],
    [{ messages: [hello, use("a.1"), hello] }, "should match pattern"],
    [{ messages: [hello, { role: "assistant", content: "Well" }] }, "prefill"],
    [{ system: [..."abcde"].map(marked) }, "Found 5"],
    [formatted({ ...verdict, properties: { n: { type: "integer", minimum: 1 } } }), "'minimum' is not"],
    [{ temperature: 0.2 }, "temperature: Extra inputs"],
    [{ thinking: { type: "disabled" } }, "thinking.type.disabled"],
    [{ tools, tool_choice: { type: "any" } }, "are not supported for this model"],
    [{ model: "claude-9" }, "not_found_error"],
    [
      {
        messages: [user([{ type: "image", source: { type: "base64", media_type: "image/png", data: PNG } }])],
      },
      "image input",
    ],
  ])("refuses %j", async (body, words) => {
    const { ask } = await connect({ blind: true });
    await expect(ask(body)).rejects.toThrow(words);
  });

  test("a marked prefix of the model's minimum is written, then read, and is no part of the input", async () => {
    const { ask } = await connect();
    const counts = async (model) => {
      const { usage } = await ask({ model, system: [marked(tokens(2000))] });
      return [usage.input_tokens, usage.cache_creation_input_tokens, usage.cache_read_input_tokens];
    };
    expect(await counts("claude-opus-5-5")).toEqual([2, 2000, 0]);
    expect(await counts("claude-opus-5-5")).toEqual([2, 0, 2000]);
    expect(await counts("claude-haiku-4-5")).toEqual([2002, 0, 0]);
  });

  test("pages its models, checks the key, and is overloaded before or within a stream", async () => {
    const { fake, client, ask, stream } = await connect();
    const names = [];
    for await (const { id } of client.models.list({ limit: 3 })) names.push(id);
    expect(names).toEqual(fake.models);
    fake.respond = () => ({ status: 529 });
    await expect(ask()).rejects.toMatchObject({ status: 529, type: "overloaded_error" });
    fake.respond = () => ({ text: "Half", breakOff: "error" });
    await expect(stream()).rejects.toThrow("overloaded_error");
    fake.apiKey = "another";
    await expect(ask()).rejects.toThrow("invalid x-api-key");
  });
});

describe("Ollama", () => {
  const tools = [{ type: "function", function: { name: "look", parameters } }];

  async function connect() {
    const fake = await started(startFakeOllama, { apiKey: null });
    const client = new Ollama({ host: fake.origin });
    return { fake, client, ask: (body?) => client.chat({ model: "qwen3:8b", messages: [hello], ...body }) };
  }

  test("streams thinking, then a whole tool call, and answers to a schema", async () => {
    const { ask } = await connect();
    const parts = [];
    for await (const { message } of await ask({ tools, stream: true })) parts.push(message);
    expect(parts[0].thinking).toBeTruthy();
    expect(parts.flatMap((part) => part.tool_calls ?? [])).toMatchObject([
      { function: { name: "look", arguments: { at: 1 } } },
    ]);
    expect(JSON.parse((await ask({ format: verdict })).message.content)).toEqual({ pass: true, issues: [] });
  });

  test("drops old messages and then cuts, which only the count shows", async () => {
    const { fake, client, ask } = await connect();
    const system = { role: "system", content: tokens(1000) };
    const long = [user(tokens(5000))];
    const read = async (body) => [(await ask(body)).prompt_eval_count, fake.requests.at(-1).cut];
    expect(await read({ messages: [system, user(tokens(3000)), user(tokens(500))] })).toEqual([1500, true]);
    expect(await read({ messages: long })).toEqual([2050, true]);
    expect(await read({ messages: long, options: { num_ctx: 8192 } })).toEqual([5000, false]);
    expect((await client.ps()).models).toMatchObject([{ name: "qwen3:8b", context_length: 8192 }]);

    const compatible = new OpenAI({ baseURL: fake.url, apiKey: "none" });
    expect(
      await compatible.chat.completions.create({
        model: "llama3.2",
        messages: long,
        options: { num_ctx: 8192 },
      }),
    ).toMatchObject({
      system_fingerprint: "fp_ollama",
      usage: { prompt_tokens: 2050 },
    });
  });

  test.each([
    ["an unknown model", { model: "llama9" }, "model 'llama9' not found"],
    ["tools", { model: "gemma3:4b", tools }, "library/gemma3:4b does not support tools"],
    ["thinking", { model: "llama3.2", think: true }, "does not support thinking"],
    ["a picture", { messages: [{ ...hello, images: [PNG] }] }, "does not support multimodal"],
    ["content in parts", { messages: [user([{ type: "text", text: "Hi" }])] }, "cannot unmarshal array"],
    ["what it may not cut", { messages: [user(tokens(5000))], truncate: false }, "exceeds the available"],
  ])("refuses %s", async (_, body, words) => {
    const { ask } = await connect();
    await expect(ask(body)).rejects.toThrow(words);
  });

  test("lists and shows its models", async () => {
    const { fake, client } = await connect();
    expect((await client.list()).models.map(({ name }) => name)).toEqual(fake.models);
    expect(await client.show({ model: "qwen3:8b" })).toMatchObject({
      capabilities: ["completion", "tools", "thinking"],
      model_info: { "qwen3.context_length": 40_960 },
    });
  });
});

test.each([
  ["/v1/responses", startFakeResponses, { model: "gpt-6-luna", input: "Hi" }, '"reason":"max_output_tokens"'],
  [
    "/v1/messages",
    startFakeAnthropic,
    { model: "claude-opus-5-5", max_tokens: 9, messages: [hello] },
    '"stop_reason":"max_tokens"',
  ],
  ["/api/chat", startFakeOllama, { model: "llama3.2", messages: [hello] }, '"done_reason":"length"'],
])("a script can cut short, break off or hang up on %s", async (path, start, body, ending) => {
  const fake = await started(start, { apiKey: null });
  async function streamed(reply) {
    fake.respond = () => ({ text: "Half", ...reply });
    const headers = { "anthropic-version": "2023-06-01" };
    const response = await fetch(fake.origin + path, {
      method: "POST",
      headers,
      body: JSON.stringify({ ...body, stream: true }),
    });
    return response.text();
  }
  expect(await streamed({ finish: "length" })).toContain(ending);
  expect(await streamed({ finish: "length", breakOff: "end" })).not.toContain(ending);
  await expect(streamed({ breakOff: "hangUp" })).rejects.toThrow("terminated");
  await expect(streamed({ hangUp: true })).rejects.toThrow("fetch failed");
});
