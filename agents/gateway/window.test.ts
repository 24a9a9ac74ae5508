import { describe, expect, test } from "vitest";
import { startFakeGroq } from "../../tests/fakes/models/groq.ts";
import { startFakeLmStudio } from "../../tests/fakes/models/lmstudio.ts";
import { startFakeOpenAI } from "../../tests/fakes/openai.ts";
import { gatewayTo, hello, system, user, words } from "../../tests/support/gateway.ts";

const chat = (turns, size = 300) => ({
  ...hello,
  messages: [
    system(`Instructions. ${words(2000)}`),
    ...Array.from({ length: turns }, (_, n) => [
      user(`Question ${n}. ${words(size)}`),
      { role: "assistant", text: `Answer ${n}.` },
    ]).flat(),
    system("It is Monday."),
    user("And now?"),
  ],
});
const LM_STUDIO = "google/gemma-4-26b-a4b";

describe("with a known window", () => {
  test("the oldest history goes, and the instructions, the newest turns and the message stay", async () => {
    const { fake, ask } = await gatewayTo(startFakeOpenAI({ window: 4096 }), "other", "small", {
      window: 4096,
    });
    const { attempts } = await ask(chat(10));
    expect(attempts).toMatchObject([{ error: null, window: 4096, left_out: 12 }]);
    const [{ prompt, body }] = fake.requests;
    expect(prompt).toMatch(/^Instructions\..*Question 6\..*Answer 9\.\s+It is Monday\.\s+And now\?$/s);
    expect(body.messages[1].content).toMatch(/^Question 6/);
  });

  test("a long tool result is cut, and stays within its tag", async () => {
    const { fake, ask } = await gatewayTo(startFakeOpenAI({ window: 4096 }), "other", "small", {
      window: 4096,
    });
    const request = chat(1);
    request.messages.push(
      { role: "assistant", text: "", tool_calls: [{ id: "a", name: "plan", arguments: "{}" }] },
      { role: "tool", tool_call_id: "a", text: `<quoted source="page">\n${words(3000)}\n</quoted>` },
    );
    expect((await ask(request)).attempts).toMatchObject([{ error: null, left_out: 2, shortened: true }]);
    expect(fake.requests[0].lastMessage.content).toMatch(/^<quoted.{4000,}\[cut to fit\]\n<\/quoted>$/s);
  });
});

describe("a refusal that names the window", () => {
  test.each([
    ["other", () => startFakeOpenAI({ window: 4096 }), "small"],
    ["lmstudio", startFakeLmStudio, LM_STUDIO],
    ["groq", () => startFakeGroq({ tokensAMinute: 4096 }), "openai/gpt-oss-120b"],
  ])("from %s teaches it, once", async (provider, start, model) => {
    const line = await gatewayTo(start(), provider, model);
    expect((await line.ask(chat(10))).attempts.map(({ window }) => window)).toEqual([undefined, 4096]);
    line.restart();
    expect((await line.ask(chat(12))).attempts).toMatchObject([{ error: null, window: 4096 }]);
  });

  test("is quoted with the mend when nothing can be left out", async () => {
    const { fake, ask } = await gatewayTo(startFakeLmStudio(), "lmstudio", LM_STUDIO);
    const { failure } = await ask({ ...hello, messages: [user(words(5000))] });
    expect(failure.message).toMatch(/n_ctx: 4096.*In LM Studio, load the model again with a Context Length/);
    expect(fake.requests).toHaveLength(1);
  });

  test("leads to a smaller request even if the model counts more tokens than we do", async () => {
    const { fake, ask } = await gatewayTo(startFakeOpenAI(), "other", "small", { window: 4096 });
    const message = "This model's maximum context length is 4096 tokens.";
    fake.respond = ({ prompt }) =>
      prompt.length / 3 > 4096 ? { status: 400, body: { error: { message } } } : { text: "Hi" };
    expect((await ask(chat(10))).answer.text).toBe("Hi");
    expect(fake.requests.at(-1).prompt).toContain("Question 9");
  });

  test.each([
    ["after a week", (line) => line.clock.advance(8 * 24 * 3_600_000)],
    ["on request", (line) => line.gateway.forget(line.endpoint, "small")],
  ])("is forgotten %s, so a window that was raised gets used", async (_, wait) => {
    const line = await gatewayTo(startFakeOpenAI({ window: 4096 }), "other", "small");
    await line.ask(chat(10));
    line.fake.window = 16_384;
    await wait(line);
    await line.ask(chat(10));
    expect(line.fake.requests.at(-1).prompt).toContain("Question 0");
  });
});

describe("a server that cuts the prompt without a word", () => {
  const counting = async (count) => {
    const line = await gatewayTo(startFakeOpenAI(), "other", "small");
    line.fake.respond = ({ prompt }) => ({
      text: "Hi",
      usage: { prompt_tokens: count(Math.ceil(prompt.length / 4)) },
    });
    return line;
  };

  test.each([2050, 4096, 1500])(
    "is found out by a count of %d, and its answer is not used",
    async (count) => {
      const { ask } = await counting(() => count);
      const shown = [];
      const { failure } = await ask(
        { ...hello, messages: [user(words(6000))] },
        { onText: (text) => shown.push(text) },
      );
      expect(failure.message).toMatch(new RegExp(`read only ${count}.*OLLAMA_CONTEXT_LENGTH`));
      expect(shown.at(-1)).toBe("");
    },
  );

  test("is asked again with less history", async () => {
    const { ask } = await counting((tokens) => (tokens > 4096 ? 2050 : tokens));
    const { answer, attempts } = await ask(chat(10));
    expect([answer.text, attempts.length, attempts[1].window]).toEqual(["Hi", 2, 4096]);
  });

  test.each([0, 100, 1000, 5000, 9000])("is not suspected for a count of %d", async (count) => {
    const { ask } = await counting(() => count);
    expect(await ask({ ...hello, messages: [user(words(6000))] })).toHaveProperty("answer");
  });
});
