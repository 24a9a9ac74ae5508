import { describe, expect, test } from "vitest";
import { gate } from "./support/model.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio({ env: { AIMEE_MODEL: "house" } });
const DAY = 24 * 3600_000;
const usage = (more = {}) => s.user.call("get_usage", { client_id: s.client.id, ...more });
const chat = (text = "hello") => s.user.say(text, { client_id: s.client.id });
const spend = (more = {}) =>
  s.script({
    liaison: ({ lastUser }) =>
      lastUser === "hello"
        ? {
            text: "Hi",
            usage: {
              prompt_tokens: 1000,
              completion_tokens: 100,
              prompt_tokens_details: { cached_tokens: 600, cache_write_tokens: 200 },
              ...more,
            },
          }
        : undefined,
  });

describe("usage", () => {
  test("an unknown price shows as unknown until it is entered, and the provider's own cost comes first", async () => {
    spend();
    await chat();
    const tokens = {
      input_tokens: 1000,
      output_tokens: 100,
      cache_read_tokens: 600,
      cache_write_tokens: 200,
    };
    expect((await usage()).items).toMatchObject([
      {
        client_name: "Café Lune",
        model: "house",
        agent: "liaison",
        ...tokens,
        cost: null,
        unpriced_calls: 1,
      },
    ]);
    await s.app.call("set_model_price", {
      model: "house",
      input: 10,
      output: 20,
      cache_read: 1,
      cache_write: 12,
    });
    expect((await usage()).total.cost).toBeCloseTo((200 * 10 + 100 * 20 + 600 * 1 + 200 * 12) / 1e6, 9);
    spend({ cost: 0.5 });
    await chat();
    expect((await usage()).total.cost).toBeCloseTo(0.507, 9);
    await s.app.call("delete_model_price", { model: "house" });
  });

  test("every agent's calls go to the client, failed ones too, on the client's own day", async () => {
    s.app.clock.set("2027-03-10T23:30:00Z");
    await s.user.call("update_company_info", { client_id: s.client.id, timezone: "Asia/Tokyo" });
    let calls = 0;
    s.script({ critic: () => (calls++ === 0 ? { status: 500 } : undefined) });
    await s.write("our spring menu", "X");
    expect((await usage({ group_by: ["day", "agent"] })).items).toMatchObject([
      { day: "2027-03-11", agent: "creator", calls: 1 },
      { day: "2027-03-11", agent: "critic", calls: 2, failed_calls: 1 },
      { day: "2027-03-11", agent: "liaison", calls: 1 },
    ]);
    expect((await (await s.app.userWith("editor", [])).call("get_usage")).total.calls).toBe(0);
  });

  test("a threshold alerts once a period, and can stop the writing until the next", async () => {
    const client_id = s.client.id;
    const alerts = async () =>
      (await s.user.call("list_messages", { conversation_id: "main" })).items.filter(
        ({ run_id }) => run_id === null,
      );
    await s.app.call("set_usage_limit", { client_id, period: "week", max_cost: 1 });
    spend({ cost: 0.6 });
    await chat();
    expect(await alerts()).toHaveLength(0);
    await chat();
    await chat();
    expect((await s.write()).id).toBeDefined();
    await s.app.call("set_usage_limit", { client_id, period: "week", max_cost: 1, stop: true });
    expect(await alerts()).toMatchObject([{ text: expect.stringContaining("$1.20 of model use this week") }]);
    expect((await s.write("oysters")).text).toContain("Writing is stopped until");
    expect(
      await s.user.refusal("generate_content", { client_id, brief: "x", platforms: ["x"] }),
    ).toMatchObject({ status: 429, code: "usage_limit" });
    s.app.clock.advance(7 * DAY);
    expect((await s.write("oysters")).id).toBeDefined();
    await chat();
    await chat();
    expect(await alerts()).toHaveLength(2);
  });
});

describe("retention", () => {
  test("old runs lose their steps, but not a pinned run, a running turn, the latest state or the usage", async () => {
    const [old, pinned] = [await chat("Remember the word pomegranate"), await chat("This one is pinned")];
    const last = await chat("The last before the pause");
    await s.user.call("pin_run", { run_id: pinned.run_id });
    const { opened, open } = gate();
    s.script({ creator: () => opened });
    const running = s.user.say("Write a post for X about oysters", { conversation_id: "other" });
    await eventually(() => expect(s.asked("creator")).toHaveLength(1));

    s.app.clock.advance(31 * DAY);
    await s.app.runtime.jobs.wake("repeatable", { name: "retention" });
    await eventually(async () =>
      expect((await s.user.refusal("get_run", { run_id: last.run_id })).code).toBe("run_pruned"),
    );
    open();
    expect(await s.user.refusal("replay_run", { run_id: old.run_id })).toMatchObject({
      status: 410,
      message: expect.stringContaining("pruned"),
    });
    for (const { run_id } of [pinned, await running])
      expect((await s.user.call("replay_run", { run_id })).identical).toBe(true);
    // The answer took 31 days by the clock, and was recorded all the same.
    expect(s.asked("creator")).toHaveLength(1);
    await chat("What was the word?");
    expect(s.asked().at(-1).prompt).toContain("pomegranate");
    expect((await s.user.call("list_runs", { conversation_id: "main" })).items.at(-1)).toMatchObject({
      pruned: true,
      usage: { calls: 1 },
    });
  });

  test("it is scheduled as a repeatable job", async () => {
    const schedulers = await s.app.runtime.jobs.queue("repeatable").getJobSchedulers();
    expect(schedulers.map(({ key }) => key)).toContain("retention");
  });
});
