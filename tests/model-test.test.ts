import { beforeEach, describe, expect, test } from "vitest";
import { toolsOffered } from "../graphs/liaison/topics.ts";
import { toolCall } from "./support/model.ts";
import { picture } from "./support/pictures.ts";
import { soundModel } from "./support/sound-model.ts";
import { studio } from "./support/studio.ts";

const s = studio({ env: { AIMEE_MODEL: "house" } });
beforeEach(async () => {
  Object.assign(s.model, { respond: soundModel(), apiKey: null, blind: false, models: null });
  await s.app.call("clear_model_settings");
});

const tryOut = (choice = {}) => s.app.call("test_model_settings", choice);
const resultsOf = ({ checks }) => Object.fromEntries(checks.map(({ name, result }) => [name, result]));
const ALL = { prompt: "passed", tools: "passed", structured: "passed", picture: "passed" };

test("a sound model passes, on the liaison's own prompt and tools, and nothing of a client's is sent or changed", async () => {
  await s.user.say("hello");
  const [real] = s.model.requests.splice(0);
  const counted = async () => (await s.app.sql`select from model_usage where agent = 'test'`).count;
  const before = await counted();
  const { ok, items } = await tryOut();
  expect([ok, items[0].message, resultsOf(items[0])]).toEqual([true, "The model answered.", ALL]);
  expect(s.asked().map(({ agent }) => agent)).toEqual([
    "liaison",
    "liaison",
    "creator",
    "critic",
    "describer",
  ]);
  const [first, second] = s.asked();
  expect([first.messages[0], first.body.tools, first.body.stream]).toEqual([
    real.messages[0],
    real.body.tools,
    true,
  ]);
  expect(first.tools).toHaveLength(toolsOffered([]).length);
  expect(second.lastMessage.role).toBe("tool");
  expect(JSON.stringify(s.asked())).not.toContain("Café Lune");
  expect((await s.app.sql`select from posts`).count).toBe(0);
  expect((await counted()) - before).toBe(5);
});

test("so does one that asks first, opens a topic, and objects to the draft", async () => {
  const moves = [
    { text: "Shall I mention the price?" },
    toolCall("generate_content", "{broken"),
    toolCall("open_tools", { topic: "media" }),
    toolCall("generate_content", { brief: "Rye" }),
    { text: "Voilà." },
  ];
  const critic = () => ({ json: { pass: false, issues: ["Dull."] } });
  s.model.respond = soundModel({ liaison: () => moves.shift(), critic });
  expect(resultsOf((await tryOut()).items[0])).toEqual(ALL);
});

const refusal = (message) => ({ status: 400, body: { error: { message } } });
test.each([
  [
    "never calls a tool",
    "tools",
    { liaison: () => ({ text: "Rye is here!" }) },
    /called no tool.*Rye is here!.*Choose/,
  ],
  ["never stops calling", "tools", { liaison: () => toolCall("generate_content", {}) }, /never replied/],
  [
    "refuses a tool's result",
    "tools",
    {
      liaison: ({ lastMessage }) => (lastMessage.role === "tool" ? refusal("Signature missing") : undefined),
    },
    /tool round trip failed.*Signature missing/,
  ],
  [
    "writes no JSON",
    "structured",
    { creator: () => ({ text: "Rye!" }) },
    /structured answer failed.*another model/,
  ],
])("a model that %s fails that check alone, and it is said what to do", async (_, name, script, message) => {
  s.model.respond = soundModel(script);
  const { ok, items } = await tryOut();
  expect([ok, resultsOf(items[0])]).toEqual([false, { ...ALL, [name]: "failed" }]);
  expect(items[0].message).toMatch(message);
});

test("a server that only echoes is answered in the released fields, and passes nothing but the prompt", async () => {
  s.model.respond = ({ prompt }) => ({ text: prompt });
  const [item] = (await tryOut()).items;
  expect(item).toMatchObject({
    model: "house",
    ok: false,
    message: expect.any(String),
    duration_ms: expect.any(Number),
  });
  expect(resultsOf(item)).toEqual({
    prompt: "passed",
    tools: "failed",
    structured: "failed",
    picture: "failed",
  });
});

test("a bad key stops it at the first request", async () => {
  s.model.apiKey = "right";
  const { items } = await tryOut({ api_key: "wrong", models: { critic: "strict" } });
  expect(items).toMatchObject([
    { model: "house", ok: false, message: expect.stringContaining("refused the API key") },
    { model: "strict", ok: false, message: expect.stringContaining("Not tried") },
  ]);
  expect(s.asked()).toHaveLength(1);
});

test("each model is tried for its own work, and a fallback hides nothing", async () => {
  await s.app.restart({ AIMEE_MODEL_VISION: "eyes" });
  s.model.models = ["house", "spare", "eyes"];
  const { ok, items } = await tryOut({ models: { critic: "gone" }, fallback_model: "spare" });
  await s.app.restart();
  const { picture, ...blind } = ALL;
  expect([ok, ...items.map((item) => [item.model, resultsOf(item)])]).toEqual([
    false,
    ["house", blind],
    ["gone", { structured: "failed" }],
    ["spare", blind],
    ["eyes", { picture }],
  ]);
});

describe("a model that cannot see", () => {
  const sendPhoto = async (text) => {
    const data = (await picture(64 + s.client.id).toBuffer()).toString("base64");
    const { id } = await s.user.call("upload_media", { name: "photo.jpg", data });
    return s.user.say(text, { media_ids: [id] });
  };
  const says = (alt) => () => s.script({ describer: () => ({ json: { description: alt, alt } }) });
  const WAYS = [
    ["refuses pictures", () => Object.assign(s.model, { blind: true })],
    ["says that none came", says("No image was provided.")],
    ["invents one", says("A lemon tart.")],
  ];

  test.each(WAYS)(
    "and %s is usable: the owner is told, and gets the post with its photo",
    async (way, blind) => {
      blind();
      const { ok, items } = await tryOut();
      expect([ok, items[0].sees, resultsOf(items[0])]).toEqual([true, false, { ...ALL, picture: "failed" }]);
      expect(items[0].message).toMatch(/cannot see pictures.*AIMEE_MODEL_VISION/);
      // Only the test can show that up, and the page saves what it found.
      if (way === "invents one") await s.app.call("set_model_settings", { blind_models: ["house"] });

      const { text, post_ids } = await sendPhoto("Write a post for X about our tart");
      expect(text).toMatch(/going by your words alone.*cannot see pictures/s);
      expect((await s.user.post(post_ids[0])).media).toMatchObject([{ alt: null }]);
    },
  );

  test("leaves pictures to the saved model for them, which comes before the variable", async () => {
    await s.app.restart({ AIMEE_MODEL_VISION: "eyes" });
    const looker = async () => {
      await sendPhoto("");
      return s.asked().findLast(({ agent }) => agent === "describer").model;
    };
    await s.app.call("set_model_settings", { vision_model: "owl", blind_models: ["house"] });
    expect((await s.app.call("set_model_settings", { window: 32_000 })).vision_model).toBe("owl");
    expect(await looker()).toBe("owl");
    expect((await tryOut()).items.at(-1)).toMatchObject({ model: "owl", sees: true });
    expect((await s.app.call("set_model_settings", { vision_model: "" })).vision_model).toBeNull();
    expect((await tryOut()).items.at(-1).model).toBe("eyes");
    await s.app.restart();
  });

  test("asks what a photo shows that came without words, and says why", async () => {
    s.model.blind = true;
    expect((await sendPhoto("")).text).toMatch(/cannot see pictures.*What does it show\?/s);
  });
});
