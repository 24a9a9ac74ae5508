import { ChatAnthropic } from "@langchain/anthropic";
import { expect, test } from "vitest";
import { startFakeAnthropic } from "../../../tests/fakes/models/anthropic.ts";
import { draft, gatewayTo, hello, system, tool, user, words } from "../../../tests/support/gateway.ts";

const MODEL = "claude-sonnet-5-5";
const anthropic = (options = {}) => gatewayTo(startFakeAnthropic(options), "anthropic", MODEL);
const calls = {
  text: "One moment.",
  toolCalls: [{ name: "plan", arguments: { when: "now" } }, { name: "plan" }],
};
const thoughtsIn = ({ body }) =>
  body.messages.flatMap(({ content }) => content).filter(({ type }) => type === "thinking").length;

test("the key and the version go as its SDK would send them", async () => {
  const { fake, ask } = await anthropic({ apiKey: "sk-ant-api03-test" });
  await ask();
  await new ChatAnthropic({ model: MODEL, apiKey: fake.apiKey, anthropicApiUrl: fake.origin }).invoke(
    "Hello",
  );
  const [ours, its] = fake.requests.map(({ headers }) => [
    headers.authorization,
    headers["x-api-key"],
    headers["anthropic-version"],
  ]);
  expect(ours).toEqual(its);
});

test("thinking goes back for as long as all before it is unchanged", async () => {
  const line = await anthropic();
  line.fake.respond = () => calls;
  let request = hello;
  for (let round = 0; round < 5; round++) {
    if (round === 3) request = { ...request, tools: [...hello.tools, tool("opened")] };
    request = line.after(request, (await line.ask(request)).answer);
  }
  expect(line.refusals()).toEqual([]);
  expect(line.fake.requests.map(thoughtsIn)).toEqual([0, 1, 2, 0, 1]);
});

test("the instructions and the history are cached, and counted with the rest", async () => {
  const { ask } = await anthropic();
  const start = [system(words(2000), { cache: true }), user(words(1000, "old"))];
  const turn = (...history) => ({ ...hello, messages: [...start, ...history, system("Now"), user("Hi")] });
  const reply = { role: "assistant", text: "Noted." };
  const [first] = (await ask(turn({ ...reply, cache: true }))).attempts;
  const [second] = (await ask(turn(reply, user("More"), { ...reply, cache: true }))).attempts;
  expect(first.cache_write_tokens).toBeGreaterThan(3000);
  expect(second.cache_read_tokens).toBe(first.cache_write_tokens);
  expect(second.cache_write_tokens).toBeLessThan(50);
  expect(second.input_tokens).toBeGreaterThan(second.cache_read_tokens);
});

test("a structured answer grows without the thinking before it", async () => {
  const { fake, ask } = await anthropic();
  fake.respond = () => ({ json: { text: "Spring is here" } });
  const shown = [];
  const { answer } = await ask(draft, { onText: (text) => shown.push(text) });
  expect(answer.text).toBe('{"text":"Spring is here"}');
  expect(shown.length).toBeGreaterThan(2);
  expect(shown.every((text) => answer.text.startsWith(text))).toBe(true);
});

test.each([
  ["length", "length"],
  ["content_filter", "filtered"],
])("an answer that stops for %s says so", async (finish, stop) => {
  const { fake, ask } = await anthropic();
  fake.respond = () => ({ text: "Spr", finish });
  expect((await ask()).answer.stop).toBe(stop);
});

test.each([
  ["end", /broke off/],
  ["hangUp", /broke off/],
  ["error", /Overloaded/],
])("a stream that breaks off (%s) is a failure", async (breakOff, words) => {
  const { fake, ask } = await anthropic();
  fake.respond = () => ({ text: "Hal", breakOff });
  const { failure, attempts } = await ask();
  expect([failure.message, attempts.length]).toEqual([expect.stringMatching(words), 3]);
});

test.each([
  [{ api_key: "sk-ant-wrong" }, /refused the API key \(401: invalid x-api-key\)\. Check it/],
  [{ models: { liaison: "claude-none" } }, /no model named "claude-none"/],
])("a refusal of %j is quoted with its mend", async (wrong, words) => {
  const line = await anthropic({ apiKey: "sk-ant-api03-test" });
  Object.assign(line.endpoint, wrong);
  expect((await line.ask()).failure.message).toMatch(words);
  expect(line.fake.requests).toHaveLength(1);
});
