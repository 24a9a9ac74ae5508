import { describe, expect, test } from "vitest";
import { startFakeAzure } from "../../../tests/fakes/models/azure.ts";
import { startFakeDeepSeek } from "../../../tests/fakes/models/deepseek.ts";
import { startFakeGoogle } from "../../../tests/fakes/models/google.ts";
import { startFakeGroq } from "../../../tests/fakes/models/groq.ts";
import { startFakeMistral } from "../../../tests/fakes/models/mistral.ts";
import { startFakeOpenRouter } from "../../../tests/fakes/models/openrouter.ts";
import { startFakeOpenAI } from "../../../tests/fakes/openai.ts";
import { draft, gatewayTo, hello, system, user, words } from "../../../tests/support/gateway.ts";

const CLAUDE = "anthropic/claude-sonnet-5.5";
const calls = { toolCalls: [{ name: "plan", arguments: { when: "now" } }, { name: "plan" }] };

describe.each(["ask", "watch"])("what a model attached to its calls goes back (%s)", (way) => {
  test.each([
    ["google", startFakeGoogle, "gemini-3.8-flash", /thought_signature":"(?!skip)/],
    ["other", startFakeGoogle, "gemini-3.8-flash", /thought_signature":"(?!skip)/],
    ["deepseek", startFakeDeepSeek, "deepseek-flash", /reasoning_content":"\w/],
    ["other", startFakeDeepSeek, "deepseek-flash", /reasoning_content":"\w/],
    ["openrouter", startFakeOpenRouter, CLAUDE, /reasoning_details.*signature/],
    ["groq", startFakeGroq, "openai/gpt-oss-120b", /"reasoning":"\w/],
  ])("%s %#", async (provider, start, model, expected) => {
    const line = await gatewayTo(start(), provider, model);
    line.fake.respond = () => calls;
    let request = hello;
    for (let round = 0; round < 3; round++) request = line.after(request, (await line[way](request)).answer);
    expect(line.refusals()).toEqual([]);
    expect(JSON.stringify(line.fake.requests.at(-1).body.messages)).toMatch(expected);
    expect(request.messages.at(-3).tool_calls.map((call) => call.arguments)).toEqual([
      '{"when":"now"}',
      "{}",
    ]);
  });
});

test.each([
  ["google", startFakeGoogle, "gemini-3.8-flash"],
  ["other", startFakeGoogle, "gemini-3.8-flash"],
  ["deepseek", startFakeDeepSeek, "deepseek-flash"],
  ["other", startFakeDeepSeek, "deepseek-flash"],
])("%s takes over a round trip that another model began (%#)", async (provider, start, model) => {
  const line = await gatewayTo(start(), provider, model);
  const attached = { model: "another", data: { message: { reasoning_details: [] }, calls: [] } };
  const begun = { text: "", tool_calls: [{ id: "a", name: "plan", arguments: "{}" }], attached };
  expect(await line.ask(line.after(hello, begun))).toHaveProperty("answer");
  expect(JSON.stringify(line.fake.requests.at(-1).body)).not.toContain("reasoning_details");
});

test("a server that refuses its own reasoning is sent none", async () => {
  const line = await gatewayTo(startFakeOpenAI(), "other", "thinker");
  line.fake.respond = ({ body }) =>
    body.messages.some((message) => message.reasoning_content)
      ? { status: 400, body: { error: { message: "property 'reasoning_content' is unsupported" } } }
      : { ...calls, extra: { reasoning_content: "Hm." } };
  const second = line.after(hello, (await line.ask()).answer);
  expect((await line.ask(second)).attempts).toHaveLength(2);
  expect((await line.ask(second)).attempts).toMatchObject([{ error: null }]);
});

test("thinking that comes as a list is no part of the text", async () => {
  const { watch } = await gatewayTo(startFakeMistral({ thinks: true }), "mistral", "mistral-medium-latest");
  expect((await watch()).answer.text).toBe("You said: Hello");
});

test("Groq streams a reply, and gives a structured answer whole", async () => {
  const { fake, watch, refusals } = await gatewayTo(startFakeGroq(), "groq", "openai/gpt-oss-120b");
  await watch(draft);
  const { attempts } = await watch();
  expect([fake.requests.map(({ body }) => body.stream), refusals()]).toEqual([[undefined, true], []]);
  expect(attempts[0].input_tokens).toBe(fake.requests[1].usage.prompt_tokens);
});

test("Google's word for a model that it lacks is not taken for a wrong address", async () => {
  const { ask } = await gatewayTo(startFakeGoogle(), "google", "gpt-4o");
  expect((await ask()).failure.message).toMatch(/no model named "gpt-4o".*Check the name/);
});

test("a call that Groq could not read is asked for again", async () => {
  const { fake, ask } = await gatewayTo(startFakeGroq(), "groq", "openai/gpt-oss-120b");
  const replies = [{ failedGeneration: "plan(" }, calls];
  fake.respond = () => replies.shift();
  expect((await ask()).answer.tool_calls).toHaveLength(2);
});

test("Azure's older address keeps its version", async () => {
  const line = await gatewayTo(startFakeAzure(), "azure", "marketing");
  line.endpoint.base_url = line.fake.deploymentUrl("marketing");
  expect((await line.watch()).answer.text).toBe("You said: Hello");
  expect(line.fake.requests[0].path).toBe(
    "/openai/deployments/marketing/chat/completions?api-version=2024-10-21",
  );
});

describe("OpenRouter", () => {
  test("caches Claude's prompt at the mark, and says what the call cost", async () => {
    const { ask } = await gatewayTo(startFakeOpenRouter(), "openrouter", CLAUDE);
    const request = (text) => ({ ...hello, messages: [system(words(2000), { cache: true }), user(text)] });
    const [first] = (await ask(request("One"))).attempts;
    const [second] = (await ask(request("Two"))).attempts;
    expect(first.cache_write_tokens).toBeGreaterThan(2000);
    expect(second).toMatchObject({ cache_read_tokens: first.cache_write_tokens, cache_write_tokens: 0 });
    expect(second.cost).toBeLessThan(first.cost);
  });

  test.each(["openrouter", "other"])(
    "answers on a small balance, and at full length after a top-up (%s)",
    async (provider) => {
      const { fake, ask } = await gatewayTo(startFakeOpenRouter({ balance: 0.05 }), provider, CLAUDE);
      expect((await ask()).attempts.map(({ error }) => error)).toEqual([
        expect.stringMatching(/afford/),
        null,
      ]);
      fake.balance = 0.5;
      expect((await ask()).attempts).toHaveLength(1);
      expect(fake.requests.at(-1).body.max_tokens).toBe(8192);
    },
  );

  test("with next to no balance is quoted", async () => {
    const { ask } = await gatewayTo(startFakeOpenRouter({ balance: 0.001 }), "openrouter", CLAUDE);
    expect((await ask()).failure).toEqual({
      kind: "no_credit",
      message: expect.stringMatching(/can only afford.*Add credit/),
    });
  });
});

test("an unknown server gets no cache marks", async () => {
  const { fake, ask } = await gatewayTo(startFakeOpenAI(), "other", "llama");
  await ask({ ...hello, messages: [system("One", { cache: true }), system("Now"), user("Hi")] });
  expect(fake.requests[0].body.messages).toEqual([
    { role: "system", content: "One" },
    { role: "user", content: "Now" },
    { role: "user", content: "Hi" },
  ]);
});

test("a redirect is not followed with the key", async () => {
  const [{ fake, ask }, elsewhere] = await Promise.all([
    gatewayTo(startFakeOpenAI({ apiKey: "sk-secret-1234" }), "other", "llama"),
    gatewayTo(startFakeOpenAI(), "other", "llama"),
  ]);
  fake.respond = () => ({
    status: 307,
    body: "",
    headers: { location: `${elsewhere.fake.url}/chat/completions` },
  });
  expect((await ask()).failure.message).toContain(`has moved to ${elsewhere.fake.url}`);
  expect(elsewhere.fake.requests).toEqual([]);
});
