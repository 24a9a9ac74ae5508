import { Annotation, START, StateGraph } from "@langchain/langgraph";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { startFakeOpenAI } from "../../tests/fakes/openai.ts";
import { askFor } from "../answers/structured.ts";
import { createGateway } from "./gateway.ts";

const KEY = "sk-live-Zq81mVx7Rt55wPa9Lk3D";
const NOW = new Date("2027-03-01T10:00:00Z");
const user = (text) => ({ role: "user", sections: [text] });
const hello = { agent: "liaison", messages: [{ role: "system", sections: ["One", "Two"] }, user("Hello")] };
const tools = [{ name: "plan", description: "Plans.", parameters: { type: "object", properties: {} } }];
const schema = {
  type: "object",
  properties: { text: { type: "string" } },
  required: ["text"],
  additionalProperties: false,
};
const draft = { ...hello, agent: "creator", format: { name: "draft", schema } };
const error = (status, message, code?, headers?) => ({ status, body: { error: { message, code } }, headers });
const events = (...chunks) => ({
  status: 200,
  headers: { "content-type": "text/event-stream" },
  body: chunks.map((chunk) => `data: ${JSON.stringify(chunk)}\n\n`).join(""),
});
const delta = (delta, finish_reason?) => ({ choices: [{ delta, finish_reason }] });

let fake = {};
let gateway = {};
let endpoint = {};
let waits = [];
let shown = [];
const complete = (request = hello, options?) => gateway.complete(endpoint, request, options);
const watch = (request = hello) => complete(request, { onText: (text) => shown.push(text) });
const replies = (...script) => {
  fake.respond = () => (script.length > 1 ? script.shift() : script[0]);
};
const bothWays = [
  ["whole", complete],
  ["streamed", watch],
];

beforeEach(async () => {
  fake = await startFakeOpenAI({ apiKey: KEY });
  const stored = new Map();
  waits = [];
  shown = [];
  gateway = createGateway({
    store: {
      read: async (name) => stored.get(name),
      write: async (name, lesson) => void stored.set(name, lesson),
    },
    clock: { now: () => NOW },
    sleep: async (ms) => void waits.push(ms),
  });
  const models = { liaison: "talker", creator: "writer", critic: "judge" };
  endpoint = {
    provider: "other",
    window: null,
    base_url: fake.url,
    api_key: KEY,
    models,
    fallback_model: null,
    timeout_ms: 20_000,
  };
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await fake.close();
});

describe("requests", () => {
  test.each(["talker", "gpt-5.2-pro", "gpt-5-codex", "o3"])(
    "%s gets a bare chat completion",
    async (model) => {
      endpoint.models.liaison = model;
      expect((await complete()).answer).toEqual({
        text: "You said: Hello",
        tool_calls: [],
        stop: "done",
        model,
      });
      const messages = [
        { role: "system", content: "One\n\nTwo" },
        { role: "user", content: "Hello" },
      ];
      expect(fake.requests.map(({ body }) => body)).toEqual([{ model, messages }]);
    },
  );

  test("no key is needed, and nothing comes from the environment", async () => {
    for (const name of ["API_KEY", "ADMIN_KEY", "ORG_ID", "ORGANIZATION", "PROJECT_ID"])
      vi.stubEnv(`OPENAI_${name}`, "leak");
    vi.stubEnv("OPENAI_CUSTOM_HEADERS", "x-extra: leak");
    vi.stubEnv("OPENAI_BASE_URL", `${fake.url}/leak`);
    fake.apiKey = endpoint.api_key = null;
    expect(await complete()).toHaveProperty("answer");
    expect(JSON.stringify(fake.requests[0].headers)).not.toMatch(/leak|authorization/);
  });

  test("a surrounding graph's callbacks see the call, but not the key", async () => {
    const graph = new StateGraph(Annotation.Root({ outcome: Annotation() }))
      .addNode("ask", async () => ({ outcome: await complete() }))
      .addEdge(START, "ask")
      .compile();
    const seen = [];
    const handleChatModelStart = (...given) => void seen.push(JSON.stringify(given));
    const { outcome } = await graph.invoke(
      {},
      { callbacks: [{ handleChatModelStart, awaitHandlers: true }] },
    );
    expect(outcome.answer.text).toBe("You said: Hello");
    expect(seen).toEqual([expect.stringContaining("Hello")]);
    expect(seen[0]).not.toContain(KEY);
  });

  test("calls in a row are told from calls side by side", async () => {
    const held = [];
    fake.respond = () =>
      new Promise((resolve) => {
        if (held.push(resolve) >= 2) for (const release of held) release({ text: "Hi" });
      });
    await Promise.all([complete(), complete()]);
    await complete();
    expect(fake.callsInARow()).toBe(2);
  });
});

describe.each(bothWays)("a %s answer", (_, ask) => {
  test("carries usage, cache tokens and cost", async () => {
    const prompt_tokens_details = { cached_tokens: 60, cache_write_tokens: 30 };
    replies({
      text: "Hi",
      usage: { prompt_tokens: 100, completion_tokens: 7, cost: 0.002, prompt_tokens_details },
    });
    const usage = {
      input_tokens: 100,
      output_tokens: 7,
      cache_read_tokens: 60,
      cache_write_tokens: 30,
      cost: 0.002,
    };
    expect((await ask()).attempts).toEqual([{ model: "talker", ...usage, duration_ms: 0, error: null }]);
  });

  test("is fit to store", async () => {
    replies({ text: "a\0b\ud83d", toolCalls: [{ name: "plan", arguments: '{"a":"\0"}' }] });
    expect((await ask()).answer).toMatchObject({ text: "ab\ufffd", tool_calls: [{ arguments: '{"a":""}' }] });
  });

  test.each([
    ["length", "length"],
    ["content_filter", "filtered"],
  ])("that stops for %s says so", async (finish, stop) => {
    replies({ text: '{"text":"Our spring', finish });
    expect((await ask(draft)).answer).toMatchObject({ text: '{"text":"Our spring', stop });
  });

  test("keeps broken calls as written, with unique ids, and the history is accepted", async () => {
    const written = ['{"when":"2027-02-', "", "[1]", '{"when":"now"}'];
    const ids = ["same", "same", null, "same"];
    replies({
      toolCalls: written.map((input, n) => ({
        name: n ? "plan" : "tools.plan",
        arguments: input,
        id: ids[n],
      })),
    });
    const messages = [user("Plan it")];
    for (let round = 0; round < 3; round++) {
      const { tool_calls } = (await ask({ agent: "liaison", messages, tools })).answer;
      expect(tool_calls.map((call) => call.arguments)).toEqual(written);
      const results = tool_calls.map(({ id }) => ({ role: "tool", tool_call_id: id, text: "Not JSON." }));
      messages.push({ role: "assistant", text: "", tool_calls }, ...results);
    }
    expect(fake.requests.map(({ refused }) => refused)).toEqual([null, null, null]);
  });

  test.each([
    ["an echoed key", error(401, `Bad key ${KEY}`), "bad_key", /refused the API key/, 1],
    ["a bad key under 400", error(400, "API key not valid."), "bad_key", /OPENAI_API_KEY/, 1],
    ["402", error(402, "Pay"), "no_credit", /out of credit/, 1],
    ["an empty quota", error(429, "Over", "insufficient_quota"), "no_credit", /out of credit/, 1],
    ["no credit under 200", error(200, "Pay", 402), "no_credit", /out of credit/, 1],
    [
      "a used-up quota",
      { status: 200, body: { error: "Quota used up" } },
      "no_credit",
      /\(Quota used up\)/,
      1,
    ],
    ["an unknown model", error(404, "model 'talker' not found"), "refused", /no model named "talker"/, 1],
    ["a long prompt", error(400, "Too long", "context_length_exceeded"), "refused", /too long/, 1],
    ["a wrong path", { status: 404, body: "<h1>Nope</h1>" }, "refused", /ends in \/v1/, 1],
    ["a web page", { status: 200, body: "<html>Sign in</html>" }, "nonsense", /not a model's answer/, 1],
    ["no choices", { status: 200, body: { choices: [] } }, "nonsense", /not a model's answer/, 1],
    ["a rate limit", error(429, "Slow down"), "busy", /rate limit/, 3],
    ["408", error(408, "Slow"), "down", /408: Slow/, 3],
    ["another error shape", { status: 503, body: { detail: "Loading" } }, "down", /503: Loading/, 3],
    ["an error under 200", error(200, "Provider gone", 502), "down", /502: Provider gone/, 3],
    ["a hang-up", { hangUp: true }, "down", /broke off/, 3],
  ])("fails on %s", async (_, reply, kind, message, requests) => {
    replies(reply);
    const { failure, attempts } = await ask();
    expect(failure).toEqual({ kind, message: expect.stringMatching(message) });
    expect(attempts.map((attempt) => attempt.error)).toEqual(Array(requests).fill(failure.message));
    expect(fake.requests).toHaveLength(requests);
  });

  test("is given up when the signal aborts", async () => {
    const controller = new AbortController();
    fake.respond = () => {
      controller.abort(new Error("Shutting down"));
      return { stall: true };
    };
    const onText = ask === watch ? (text) => shown.push(text) : undefined;
    await expect(complete(hello, { signal: controller.signal, onText })).rejects.toThrow("Shutting down");
  });
});

describe("streams", () => {
  test("text grows as it arrives", async () => {
    replies({ text: "Spring is here" });
    await watch();
    expect(shown).toEqual(["Spr", "Spring", "Spring is", "Spring is he", "Spring is here"]);
  });

  test.each([
    ["refuseStreamOptions", 2, true],
    ["refuseStreaming", 3, undefined],
    ["ignoreStreaming", 1, true],
  ])("%s is got round, and remembered", async (quirk, requests, stream) => {
    fake[quirk] = true;
    expect((await watch()).attempts).toHaveLength(requests);
    expect(shown.at(-1)).toBe("You said: Hello");
    expect((await watch()).attempts).toHaveLength(1);
    expect(fake.requests.at(-1).body.stream).toBe(stream);
  });

  test.each(["end", "hangUp"])("one that breaks off (%s) is taken back and asked again", async (breakOff) => {
    replies({ text: "Hal", breakOff }, { text: "Ok" });
    const { answer, attempts } = await watch();
    expect(answer.text).toBe("Ok");
    expect(attempts[0].error).toMatch(/broke off/);
    expect(shown.slice(-3)).toEqual(["", "O", "Ok"]);
  });

  test("an error event is a failure", async () => {
    replies(events(delta({ content: "Hal" }), { error: { code: 402, message: "Pay" } }));
    expect((await watch()).failure.kind).toBe("no_credit");
  });

  test("calls that share an index stay apart", async () => {
    const call = (id) =>
      delta({ tool_calls: [{ index: 0, id, function: { name: "plan", arguments: { id } } }] });
    replies(events(call("a"), call("b"), { choices: [{ finish_reason: "stop" }] }));
    expect((await watch()).answer.tool_calls.map((made) => made.arguments)).toEqual([
      '{"id":"a"}',
      '{"id":"b"}',
    ]);
  });

  test.each([{ stall: true }, { text: "Hal", breakOff: "stall" }])(
    "%o times out, with one retry",
    async (reply) => {
      endpoint.timeout_ms = 150;
      replies(reply);
      const { failure, attempts } = await watch();
      expect([failure.kind, attempts.length]).toEqual(["timeout", 2]);
    },
  );
});

describe("retries", () => {
  test("the pause starts short and grows", async () => {
    replies({ status: 500 }, { status: 502 }, { text: "Back" });
    expect((await complete()).answer.text).toBe("Back");
    expect(waits.map((ms) => Math.floor(ms / 300))).toEqual([1, 2]);
  });

  test.each([
    [{ "retry-after": "7" }, 7000],
    [{ "retry-after": "Mon, 01 Mar 2027 10:00:12 GMT" }, 12_000],
    [{ "retry-after": "2", "retry-after-ms": "1500" }, 1500],
  ])("%o is honoured", async (headers, ms) => {
    replies({ status: 429, headers }, { text: "Now" });
    await complete();
    expect(waits).toEqual([ms]);
  });

  test("a long wait is reported, not sat out", async () => {
    replies({ status: 429, headers: { "retry-after": "600" } });
    expect((await complete()).failure.message).toMatch(/Try again in 10 minutes/);
    expect(waits).toEqual([]);
  });

  test.each([
    [{ status: 503 }, ["talker", "talker", "talker", "spare"]],
    [error(404, "Gone", "model_not_found"), ["talker", "spare"]],
    [{ status: 401 }, ["talker"]],
    [{ status: 402 }, ["talker"]],
  ])("the fallback model is tried where it can help: %j", async (reply, models) => {
    endpoint.fallback_model = "spare";
    fake.respond = ({ model }) => (model === "spare" ? { text: "Here" } : reply);
    const { answer, attempts } = await complete();
    expect(attempts.map(({ model }) => model)).toEqual(models);
    expect(answer?.model).toBe(models.find((model) => model === "spare"));
  });

  test("a server that has stopped is named", async () => {
    await fake.close();
    expect((await complete()).failure.message).toMatch(
      /at 127\.0\.0\.1:\d+ could not be reached \(ECONNREFUSED\)/,
    );
  });
});

describe("the key", () => {
  test.each([KEY, `"${KEY.slice(0, 14)}..."`, "sk-li****Lk3D", "…Lk3D"])(
    "echoed as %s is not shown",
    async (echo) => {
      replies(error(500, `No route for ${echo} today`));
      expect((await complete()).failure.message).toContain("(500: No route for [key] today)");
    },
  );

  test("that cannot be sent is named as the cause", async () => {
    endpoint.api_key = `${KEY}…`;
    const { failure } = await complete();
    expect(failure).toEqual({ kind: "bad_key", message: expect.not.stringContaining(KEY) });
  });
});

describe("structured output", () => {
  const text = "Run this:\n```\nnpm start\n```";
  const ask = async (request) => (await complete(request)).answer;
  const write = () => askFor(ask, { ...hello, agent: "creator" }, "draft", z.object({ text: z.string() }));
  const modes = () => fake.requests.splice(0).map(({ mode }) => mode);

  test.each([
    [{}, ["schema"]],
    [{ refuseJsonSchema: true }, ["schema", "tool"]],
    [{ refuseJsonSchema: true, refuseForcedTool: true }, ["schema", "tool", "prompt"]],
  ])("with %o the draft is intact, and the way is remembered for that model", async (quirks, tried) => {
    Object.assign(fake, quirks);
    fake.respond = ({ agent }) => ({ json: { text: agent === "creator" && text } });
    expect(await write()).toEqual({ text });
    expect(modes()).toEqual(tried);
    expect(await write()).toEqual({ text });
    expect(modes()).toEqual(tried.slice(-1));
    endpoint.models.creator = "another";
    await write();
    expect(modes()).toEqual(tried);
  });

  test.each([
    ["This model's maximum context length is 8192 tokens", ["schema"]],
    ["Bad request", ["schema", "tool", "prompt"]],
  ])("a 400 of %j teaches nothing", async (message, tried) => {
    replies(error(400, message));
    expect((await complete(draft)).failure.kind).toBe("refused");
    expect(modes()).toEqual(tried);
    replies({ json: { text } });
    await write();
    expect(modes()).toEqual(["schema"]);
  });
});
