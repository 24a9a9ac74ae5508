import { afterAll, beforeAll, expect, test } from "vitest";
import { startSite } from "./fakes/site.ts";
import { studio } from "./support/studio.ts";

const s = studio({ withModel: false });
let site;
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.close());

test("a new user names their business, gets drafts, shortens and approves them, and finds all after a restart", async () => {
  const user = await s.app.userWith("editor", []);
  expect((await user.say("hello")).text).toMatch(/No model is connected[\s\S]*What is your business called/);
  expect((await user.say(`Chez Maud, ${site.url}`)).text).toMatch(/I have saved Chez Maud\. I read 4 pages/);
  const turn = await user.say("Write a post for Instagram and X about our spring menu, 15% off until Friday");
  const first = await user.post(turn.post_ids[0]);
  expect(turn.text).toContain("No model is connected");
  expect(first.platforms).toMatchObject([
    {
      platform: "instagram",
      issues: [],
      content: expect.stringMatching(/^Our spring menu, 15% off until Friday\./),
    },
    { platform: "twitter", issues: [], content: expect.stringContaining(site.url) },
  ]);
  await user.say("make it shorter");
  await user.say("approve");
  await s.app.restart();
  const last = await user.post(first.id);
  expect(last).toMatchObject({ status: "approved", revision: 2 });
  last.platforms.forEach(({ content }, at) => {
    expect(content).toContain("15% off until Friday");
    expect(content.length).toBeLessThan(first.platforms[at].content.length);
  });
  expect((await user.call("list_messages", { conversation_id: "main" })).items).toHaveLength(13);
});

test("she asks for the client and the platforms, and remembers both", async () => {
  const other = await s.user.call("create_client", { name: "Bob's Bikes" });
  expect((await s.user.say("Write a post about free check-ups")).text).toContain("Which client");
  expect((await s.user.say("bobs bikes")).text).toContain("Which platforms");
  const first = await s.user.say("FB and X");
  const second = await s.user.say("Write another post about our new helmets");
  for (const [turn, brief] of [
    [first, "free check-ups"],
    [second, "our new helmets"],
  ]) {
    expect(await s.user.post(turn.post_ids[0])).toMatchObject({
      client_id: other.id,
      brief,
      requested_platforms: ["facebook", "twitter"],
    });
  }
});

test("a request made before there is a client is taken up once there is one", async () => {
  const user = await s.app.userWith("editor", []);
  await user.say("Write a post for X about our opening");
  const turn = await user.say("It's Crumb & Co");
  expect(await user.post(turn.post_ids[0])).toMatchObject({
    client_name: "Crumb & Co",
    brief: "our opening",
  });
});

test("every platform gets a draft that passes the checks", async () => {
  const { items } = await s.user.call("list_platforms");
  const turn = await s.write(
    "our spring menu, 15% off until Friday",
    items.map(({ label }) => label).join(", "),
  );
  expect((await s.user.post(turn.id)).platforms.map(({ issues }) => issues)).toEqual(
    Array(items.length).fill([]),
  );
});

test("a change that needs a model is declined, and the draft stays", async () => {
  const { id } = await s.write();
  expect((await s.user.say("make it funnier")).text).toContain("In basic mode I can");
  await s.user.call("revise_post", { post_id: id, feedback: "more poetic" });
  await s.user.say("/status");
  expect(await s.user.post(id)).toMatchObject({
    status: "pending_review",
    revision: 1,
    problem: expect.stringContaining("basic mode"),
  });
});

test("a polite question, a negative request, a rejection with a reason and a call for help are understood", async () => {
  const [id] = (await s.user.say("Can you write a post for X about live jazz?")).post_ids;
  const text = async () => (await s.user.post(id)).platforms[0].content;
  expect(await text()).toBe("Live jazz.\n\n#CaféLune");
  await s.user.say("Don't include hashtags or a link");
  expect(await text()).toBe("Live jazz.");
  await s.user.press(await s.user.say("No, reject it, too boring"), "Confirm");
  expect((await s.user.post(id)).status).toBe("rejected");
  expect((await s.user.say("What can you do?")).text).toMatch(/^I write posts/);
});

test("a rule given in chat is enforced by the checks", async () => {
  await s.user.say("Never say cheap");
  const { id } = await s.write("our cheap lunches", "X");
  expect((await s.user.post(id)).platforms[0].issues).toMatchObject([{ code: "banned_term" }]);
});

test("a key pasted on the settings page ends basic mode, and is never stored or shown in the clear", async () => {
  const choice = {
    base_url: s.model.url,
    api_key: "sk-pasted-0123456789abcdefghij",
    model: "house",
    models: { critic: "strict" },
  };
  expect(await s.app.call("test_model_settings", choice)).toMatchObject({
    ok: true,
    items: [{ model: "house" }, { model: "strict" }],
  });
  expect((await s.user.call("get_profile")).basic_mode).toBe(true);
  const saved = await s.app.call("set_model_settings", choice);
  s.model.requests.length = 0;
  const { run_id } = await s.write("our spring menu", "X");
  expect(s.asked().map(({ model }) => model)).toEqual(["house", "house", "strict"]);
  const seen = [saved, await s.app.sql`select * from settings`, await s.app.call("export_run", { run_id })];
  expect(JSON.stringify(seen)).not.toContain("0123456789abcdefghij");
  // The key was given for the other address.
  expect((await s.app.call("set_model_settings", { base_url: `${s.model.url}/elsewhere` })).has_key).toBe(
    false,
  );
  expect((await s.app.call("clear_model_settings")).source).toBe("none");
});

test("how often to post is a frequency, and not a time for post 3", async () => {
  expect((await s.user.say("post 3 times a week on X")).text).toContain("at that pace");
  await s.user.say("Post on LinkedIn monthly.");
  const { platforms } = await s.user.call("get_posting_schedule", { client_id: s.client.id });
  expect(platforms.slice(0, 3).map(({ platform, frequency }) => `${platform} ${frequency}`)).toEqual([
    "twitter three_times_a_week",
    "linkedin monthly",
    "instagram twice_a_week",
  ]);
});
