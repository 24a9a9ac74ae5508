import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { TOPICS } from "../agents/topics.ts";
import { currentEndpoint } from "../domain/settings/model.ts";
import { specsOf } from "../graphs/liaison/toolbox.ts";
import { startFakeAnthropic } from "./fakes/models/anthropic.ts";
import { startFakeAzure } from "./fakes/models/azure.ts";
import { startFakeDeepSeek } from "./fakes/models/deepseek.ts";
import { startFakeGoogle } from "./fakes/models/google.ts";
import { startFakeGroq } from "./fakes/models/groq.ts";
import { startFakeLmStudio } from "./fakes/models/lmstudio.ts";
import { startFakeMistral } from "./fakes/models/mistral.ts";
import { startFakeOllama } from "./fakes/models/ollama.ts";
import { startFakeOpenRouter } from "./fakes/models/openrouter.ts";
import { startFakeResponses } from "./fakes/models/responses.ts";
import { startFakeOpenAI } from "./fakes/openai.ts";
import { startSite } from "./fakes/site.ts";
import { startTestApp } from "./support/app.ts";
import { toolCall } from "./support/model.ts";
import { picture } from "./support/pictures.ts";
import { soundModel } from "./support/sound-model.ts";

// One suite for all providers, each against its strict fake. `refusals` is all that may be refused on the way.
const PROVIDERS = [
  { provider: "openai", start: startFakeResponses, model: "gpt-6.2-sol" },
  { provider: "openai", start: startFakeResponses, model: "gpt-5.4-mini" },
  { provider: "openai", start: startFakeResponses, model: "gpt-4.1" },
  { provider: "anthropic", start: startFakeAnthropic, model: "claude-sonnet-5-5" },
  { provider: "anthropic", start: startFakeAnthropic, model: "claude-haiku-4-5-20251001" },
  { provider: "ollama", start: startFakeOllama, model: "qwen3.5:9b" },
  { provider: "google", start: startFakeGoogle, model: "gemini-3.8-flash" },
  {
    provider: "openrouter",
    start: () => startFakeOpenRouter({ balance: 0.5 }),
    model: "anthropic/claude-sonnet-5.5",
  },
  { provider: "groq", start: () => startFakeGroq({ tokensAMinute: 8000 }), model: "qwen/qwen3.8-27b" },
  {
    provider: "mistral",
    start: startFakeMistral,
    model: "mistral-medium-latest",
    refusals: [/stream_options/],
  },
  { provider: "deepseek", start: startFakeDeepSeek, model: "deepseek-flash" },
  { provider: "azure", start: startFakeAzure, model: "marketing" },
  {
    provider: "azure",
    start: startFakeAzure,
    model: "writer",
    refusals: [/reasoning_effort/, /reasoning_effort/],
  },
  { provider: "lmstudio", start: startFakeLmStudio, model: "google/gemma-4-26b-a4b" },
  {
    provider: "other",
    start: () => startFakeOpenAI({ alternate: true }),
    model: "gemma",
    refusals: [/alternate/],
  },
];

let app = {};
let site = {};
beforeAll(async () => {
  [app, site] = await Promise.all([startTestApp(), startSite()]);
});
afterAll(() => Promise.all([app.stop(), site.close()]));

describe.each(PROVIDERS)("$provider, $model", ({ provider, start, model, refusals = [] }) => {
  let fake = {};
  let owner = {};
  let post_id = 0;
  const runs = [];
  const say = async (text, more?) => {
    const turn = await owner.say(text, more);
    runs.push(turn.run_id);
    return turn;
  };
  const liaison = ({ lastUser, lastMessage }) =>
    lastUser === "We are Chez Maud" && lastMessage.role !== "tool"
      ? toolCall("create_client", { name: "Chez Maud", website: site.url })
      : undefined;

  beforeAll(async () => {
    fake = await start();
    // A template that takes turns gets the app's note and the person's words as one message.
    const usual = soundModel({ liaison });
    fake.respond = (request) =>
      usual({ ...request, lastUser: request.lastUser.replace(/^.*<\/right_now>\s*/s, "") });
    await app.call("set_model_settings", { provider, base_url: fake.url, api_key: fake.apiKey ?? "", model });
    owner = await app.userWith("editor", []);
  });
  afterAll(() => fake.close());

  test("the settings' test passes", async () => {
    expect(await app.call("test_model_settings", {})).toMatchObject({
      ok: true,
      items: [{ model, sees: true }],
    });
  });

  test("set-up calls a tool, reads its result, and proposes a voice", async () => {
    expect((await say("We are Chez Maud")).text).toMatch(/That is dealt with[\s\S]*Be warm and unhurried/);
    for (const answer of ["yes", "skip", "skip", "skip"]) await owner.say(answer);
  });

  test("a draft is written and passed by the critic", async () => {
    const turn = await say("Write a post for Facebook and X about our spring menu");
    [post_id] = turn.post_ids;
    expect((await owner.post(post_id)).platforms).toMatchObject([
      { content: "Fresh news on Facebook: our spring menu", issues: [] },
      { content: "Fresh news on X: our spring menu", issues: [] },
    ]);
    expect((await owner.call("get_run", { run_id: turn.run_id })).usage.input_tokens).toBeGreaterThan(3000);
  });

  test("an edit makes a new revision", async () => {
    await say("make it shorter");
    expect((await owner.post(post_id)).platforms[0].content).toBe("our spring menu (make it shorter)");
  });

  test("a picture is seen", async () => {
    const data = (await picture().toBuffer()).toString("base64");
    const { id } = await owner.call("upload_media", { name: "tart.jpg", data });
    expect((await say("", { media_ids: [id] })).text).toContain("A lemon tart.");
    expect(fake.requests.at(-1).pictures).toBe(1);
  });

  test("every run replays exactly, and one can go on live from the middle of a tool round trip", async () => {
    const asked = fake.requests.length;
    for (const run_id of runs)
      expect(await owner.call("replay_run", { run_id, mode: "recorded" })).toMatchObject({ identical: true });
    expect(fake.requests).toHaveLength(asked);
    const { steps } = await owner.call("get_run", { run_id: runs[0] });
    const from = steps.findLast(({ node }) => node === "liaison/think").id;
    const fork = await owner.call("replay_run", { run_id: runs[0], mode: "live", from });
    expect(fake.requests[asked].lastMessage.role).toBe("tool");
    expect((await owner.call("get_run", { run_id: fork.run_id })).replies[0].text).toContain(
      "That is dealt with",
    );
  });

  test("the tools of every topic are accepted", async () => {
    const endpoint = await currentEndpoint(app.runtime);
    const messages = [{ role: "user", sections: ["Hello"] }];
    for (const topic of Object.keys(TOPICS)) {
      const outcome = await app.runtime.gateway.complete(endpoint, {
        agent: "liaison",
        messages,
        tools: specsOf(topic),
      });
      expect(outcome.answer?.text).toContain("You said: Hello");
    }
  });

  test("nothing else was refused, and no prompt was cut", () => {
    expect(fake.requests.filter(({ cut }) => cut)).toEqual([]);
    expect(fake.requests.flatMap(({ refused }) => refused ?? [])).toEqual(
      refusals.map((words) => expect.stringMatching(words)),
    );
  });
});
