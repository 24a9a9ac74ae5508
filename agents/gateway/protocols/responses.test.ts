import { once } from "node:events";
import { createServer, request } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { startFakeAzure } from "../../../tests/fakes/models/azure.ts";
import { startFakeResponses } from "../../../tests/fakes/models/responses.ts";
import { draft, gatewayTo, hello, system, user, words } from "../../../tests/support/gateway.ts";
import { transcribe } from "../transcribe.ts";

const openai = (model = "gpt-6.2-sol", options = {}) =>
  gatewayTo(startFakeResponses(options), "openai", model);
const calls = { toolCalls: [{ name: "plan" }, { name: "plan", arguments: '{"when":"2027-' }] };

describe("the Responses API", () => {
  test("gets the model's reasoning back, with only the calls that were made, and keeps nothing", async () => {
    const line = await openai();
    line.fake.respond = () => calls;
    const { answer } = await line.ask();
    expect(answer.tool_calls.map((call) => call.arguments)).toEqual(["{}", '{"when":"2027-']);
    await line.ask(line.after(hello, answer));
    await line.ask(line.after(hello, { ...answer, tool_calls: answer.tool_calls.slice(0, 1) }));
    const { store, input } = line.fake.requests.at(-1).body;
    expect([store, line.refusals()]).toEqual([false, []]);
    expect(input.slice(2)).toMatchObject([
      { type: "reasoning", encrypted_content: expect.any(String) },
      { type: "function_call" },
      { type: "function_call_output" },
    ]);
  });

  test("caches the instructions and the history, and writes nothing that changes", async () => {
    const line = await openai();
    const history = [user(words(1000, "old")), { role: "assistant", text: "Noted.", cache: true }];
    const turn = (text) => ({
      ...hello,
      messages: [system(words(2000), { cache: true }), ...history, system(words(500, text)), user(text)],
    });
    const [first] = (await line.ask(turn("one"))).attempts;
    const [second] = (await line.ask(turn("two"))).attempts;
    expect(first.cache_write_tokens).toBeGreaterThan(3000);
    expect(second).toMatchObject({ cache_read_tokens: first.cache_write_tokens, cache_write_tokens: 0 });
    expect(line.fake.requests[0].body.input.at(-2).role).toBe("developer");
  });

  test.each([
    [{ text: '{"text":"Spr', finish: "length" }, "length"],
    [{ text: "", finish: "content_filter" }, "filtered"],
    [{ refusal: "I cannot help with that." }, "filtered"],
  ])("says that %j stopped early", async (reply, stop) => {
    const line = await openai();
    line.fake.respond = () => reply;
    expect((await line.ask(draft)).answer?.stop).toBe(stop);
  });

  test("names a picture that the model cannot see", async () => {
    const line = await openai("gpt-6.2-sol", { blind: true });
    const pictures = [{ media_id: 1, url: "data:image/jpeg;base64,AAAA" }];
    const { failure, attempts } = await line.ask({ ...draft, messages: [user("Look", { pictures })] });
    expect([failure.kind, attempts.length]).toEqual(["cannot_see", 1]);
  });
});

test("an account that may not stream gets whole answers, its reasoning and an early stop included", async () => {
  const line = await openai();
  const unverified = {
    status: 400,
    body: { error: { message: "Your organization must be verified to stream this model." } },
  };
  const whole = [calls, { text: "Done" }, { text: '{"text":"Spr', finish: "length" }];
  line.fake.respond = ({ body }) => (body.stream ? unverified : whole.shift());
  const { answer } = await line.watch();
  expect(await line.watch(line.after(hello, answer))).toMatchObject({
    answer: { text: "Done" },
    attempts: [{ error: null }],
  });
  expect(line.fake.requests.at(-1).body.input[2].type).toBe("reasoning");
  expect((await line.watch(draft)).answer.stop).toBe("length");
});

test.each(["end", "hangUp", "error"])(
  "a stream that breaks off (%s) is asked for again",
  async (breakOff) => {
    const { fake, watch } = await openai();
    const replies = [{ text: "Hal", breakOff }, { text: "Whole" }];
    fake.respond = () => replies.shift();
    expect((await watch()).answer.text).toBe("Whole");
  },
);

test("an unknown address that asks for the Responses API gets it, from then on", async () => {
  const line = await gatewayTo(startFakeResponses(), "other", "gpt-6.2-sol");
  expect((await line.watch()).answer.text).toBe("You said: Hello");
  line.restart();
  await line.watch();
  expect(line.fake.requests.map(({ path }) => path)).toEqual([
    "/v1/chat/completions",
    "/v1/responses",
    "/v1/responses",
  ]);
});

test("an Azure deployment that asks for the Responses API gets it at Azure's newer address", async () => {
  const { fake: responses } = await openai("gpt-6-astra");
  const line = await gatewayTo(
    startFakeAzure({ deployments: { "gpt-6-astra": "gpt-6-astra" } }),
    "azure",
    "gpt-6-astra",
  );
  // One address in front of both fakes, as Azure has both APIs.
  const front = createServer((incoming, outgoing) => {
    const isResponses = incoming.url === "/openai/v1/responses";
    const to = isResponses ? `${responses.url}/responses` : new URL(incoming.url, line.fake.url);
    const relayed = request(to, { method: incoming.method, headers: incoming.headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(relayed);
  });
  await once(front.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => front.close().closeAllConnections());
  line.endpoint.base_url = Object.assign(new URL(line.fake.deploymentUrl("gpt-6-astra")), {
    port: front.address().port,
  }).href;
  expect((await line.ask()).answer.text).toBe("You said: Hello");
  expect(responses.requests).toMatchObject([{ headers: { "api-key": line.fake.apiKey } }]);
});

test.each([
  [undefined, ["gpt-transcribe"]],
  [["whisper-1"], ["gpt-transcribe", "whisper-1"]],
])("a voice note goes to the model that the account has (%j)", async (models, tried) => {
  const { endpoint, clock } = await openai("gpt-6.2-sol", {
    transcribe: () => " Hello ",
    ...(models && { models }),
  });
  const audio = { name: "voice.oga", mime: "audio/ogg", bytes: new Uint8Array([1, 2]) };
  const { answer, attempts } = await transcribe(endpoint, undefined, audio, clock);
  expect([answer.text, attempts.map(({ model }) => model)]).toEqual(["Hello", tried]);
});
