import { describe, expect, test } from "vitest";
import { startFakeOllama } from "../../../tests/fakes/models/ollama.ts";
import { startFakeOpenAI } from "../../../tests/fakes/openai.ts";
import { draft, gatewayTo, hello, system, user, words } from "../../../tests/support/gateway.ts";

const ollama = (model = "qwen3.5:9b", options = {}, more = {}) =>
  gatewayTo(startFakeOllama(options), "ollama", model, more);
const long = (tokens) => ({ ...hello, messages: [system("Be brief."), user(words(tokens))] });
const chats = ({ requests }) => requests.map(({ path, window, cut }) => [path, window, cut]);

describe("the window", () => {
  test("grows with the request and does not shrink, since each change loads the model anew", async () => {
    const { fake, ask } = await ollama();
    for (const tokens of [3000, 7000, 100, 20_000]) await ask(long(tokens));
    expect(chats(fake)).toEqual([8192, 16_384, 16_384, 32_768].map((window) => ["/api/chat", window, false]));
  });

  test("is no larger than the model's own", async () => {
    const { ask } = await ollama("qwen3:8b", { contextLength: 4096 });
    expect((await ask()).attempts).toMatchObject([{ window: 4096, error: null }]);
  });

  test("that a person has set is kept, and named when it is too small", async () => {
    const { fake, ask } = await ollama("qwen3:8b", {}, { window: 4096 });
    const { failure } = await ask(long(5000));
    expect(failure.message).toMatch(/exceeds the available context size \(4096 tokens\).*AIMEE_MODEL_WINDOW/);
    expect(fake.requests).toHaveLength(1);
  });
});

describe("behind an address that does not show it", () => {
  test("it is known by its first answer, and gets its own API from then on", async () => {
    const line = await gatewayTo(startFakeOllama(), "other", "qwen3:8b");
    await line.watch();
    line.restart();
    await line.ask(long(6000));
    expect(chats(line.fake)).toEqual([
      ["/v1/chat/completions", 4096, false],
      ["/api/chat", 16_384, false],
    ]);
  });

  const history = Array.from({ length: 12 }, () => [user(words(500)), { role: "assistant", text: "Yes." }]);
  test.each([
    ["half of one message", long(6000)],
    ["the oldest of many", { ...hello, messages: [system("Be brief."), ...history.flat(), user("Hi")] }],
  ])("an answer is not used when it has dropped %s", async (_, request) => {
    const { fake, ask } = await gatewayTo(startFakeOllama(), "other", "qwen3:8b");
    fake.respond = ({ cut }) => ({ text: cut ? "Guessed" : "Read" });
    expect((await ask(request)).answer.text).toBe("Read");
  });
});

test("a server on Ollama's port that lacks its API gets chat completions", async () => {
  const { ask } = await gatewayTo(startFakeOpenAI(), "ollama", "llama");
  expect((await ask()).attempts).toHaveLength(2);
  expect((await ask()).attempts).toMatchObject([{ error: null }]);
});

test("calls side by side stay apart, and their results are accepted", async () => {
  const line = await ollama();
  line.fake.respond = () => ({
    toolCalls: ["one", "two"].map((when) => ({ name: "plan", arguments: { when } })),
  });
  const { answer } = await line.ask();
  expect(answer.tool_calls.map((call) => call.arguments)).toEqual(['{"when":"one"}', '{"when":"two"}']);
  expect(await line.ask(line.after(hello, answer))).toHaveProperty("answer");
});

test("a model that cannot see is sent no picture", async () => {
  const { fake, ask } = await ollama("qwen3:8b");
  const pictures = [{ media_id: 1, url: "data:image/jpeg;base64,AAAA" }];
  const { failure } = await ask({ ...draft, messages: [user("Look", { pictures })] });
  expect([failure.kind, fake.requests]).toEqual(["cannot_see", []]);
});

test.each([
  ["gemma3:4b", /gemma3:4b cannot call tools here \(400: .*does not support tools\)\. Choose a model/],
  ["phi9", /model 'phi9' not found\)\. Run "ollama pull phi9"/],
])("a refusal of %s is quoted with its mend", async (model, words) => {
  const { fake, watch } = await ollama(model);
  expect((await watch()).failure.message).toMatch(words);
  expect(fake.requests).toHaveLength(1);
});

test.each([
  ["end", /broke off/],
  ["hangUp", /broke off/],
  ["error", /down or failing \(.+\)/],
])("a stream that breaks off (%s) is a failure", async (breakOff, words) => {
  const { fake, ask } = await ollama();
  fake.respond = () => ({ text: "Hal", breakOff });
  expect((await ask()).failure.message).toMatch(words);
});

test("an Ollama that is not running is named", async () => {
  const { fake, ask } = await ollama();
  await fake.close();
  expect((await ask()).failure.message).toMatch(/^Ollama does not answer at 127.*Open Ollama/);
});

test("a stream that stalls times out", async () => {
  const { fake, ask } = await ollama("qwen3:8b", {}, { timeout_ms: 200 });
  fake.respond = () => ({ text: "Hal", breakOff: "stall" });
  expect((await ask()).failure.kind).toBe("timeout");
});
