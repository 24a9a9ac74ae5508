import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import * as prompts from "../agents/prompt.ts";
import * as checks from "../domain/content/check.ts";
import * as commands from "../graphs/commands/read.ts";
import { startTestApp } from "./support/app.ts";
import { platformOf, toolCall } from "./support/model.ts";
import { studio } from "./support/studio.ts";

const s = studio();
const replay = (run_id, more = {}) => s.user.call("replay_run", { run_id, mode: "recorded", ...more });
const fork = (run_id, more = {}) => replay(run_id, { mode: "live", ...more });
const run = (run_id) => s.user.call("get_run", { run_id });
const stepOf = async (run_id, node) => (await run(run_id)).steps.find((step) => step.node === node);

const OF_RUNS =
  /^(runs|run_clients|steps|recording|checkpoint|model_usage|leases|audit_log|part_states|paces)/;

/** Every row that is not part of a run's own record, or of the monitor's. */
async function everythingReal() {
  const { sql } = s.app;
  const tables = (await sql`select tablename from pg_tables where schemaname = 'public'`)
    .map((t) => t.tablename)
    .filter((name) => !OF_RUNS.test(name));
  const rows = (table) => sql`select md5(string_agg(t::text, '' order by t::text)) from ${sql(table)} t`;
  const threads = await sql`select count(*) from checkpoints where thread_id like 'conversation-%'`;
  const audited = await sql`select count(*) from audit_log where action <> 'replay_run'`;
  return [threads, audited, ...(await Promise.all(tables.map(async (table) => [table, await rows(table)])))];
}

describe("a run", () => {
  test("has every step, subgraph steps too, with its checkpoint, change, prompt, answer, tools and tokens", async () => {
    const turn = await s.write();
    const { steps, usage, drafts, replies, trigger } = await run(turn.run_id);
    expect(steps.map(({ node, label }) => [node, label].filter(Boolean).join(" "))).toEqual([
      ...[
        "liaison",
        "liaison/think",
        "liaison/tools",
        "creator",
        "creator/write instagram",
        "creator/write twitter",
      ],
      ...["critic", "critic/check", "critic/judge instagram", "critic/judge twitter", "present", "respond"],
    ]);
    expect(steps.every(({ checkpoint_id }) => checkpoint_id)).toBe(true);
    const asked = steps[4].calls.find(({ kind }) => kind === "model");
    expect(asked.prompt.at(-1).text).toBe(
      s.asked("creator").find((r) => platformOf(r) === "Instagram").lastUser,
    );
    expect(asked.answer).toContain("Fresh news on Instagram");
    expect(steps[2].calls).toMatchObject([
      { name: "generate_content", arguments: { client_id: s.client.id }, result: { post_id: turn.id } },
    ]);
    expect(steps[0].changes).toContainEqual({
      field: "orders",
      before: [],
      after: [expect.objectContaining({ post_id: turn.id })],
    });
    expect([trigger, usage.calls, drafts.length, replies[0].text]).toEqual(["message", 5, 2, turn.text]);
    expect(steps.reduce((sum, step) => sum + (step.usage?.input_tokens ?? 0), 0)).toBe(usage.input_tokens);
  });

  test("is found by client, conversation, status and post", async () => {
    const { run_id, id } = await s.write();
    s.script({ liaison: () => ({ status: 401 }) });
    const failed = await s.user.say("hello", { conversation_id: "other" });
    const ids = async (filter) => (await s.user.call("list_runs", filter)).items.map((each) => each.id);
    expect(await ids({})).toEqual([failed.run_id, run_id]);
    for (const filter of [
      { client_id: s.client.id },
      { conversation_id: "main" },
      { status: "done" },
      { post_id: id },
    ]) {
      expect(await ids(filter)).toEqual([run_id]);
    }
  });

  test("stores the system prompt once, however often it is sent", async () => {
    for (const text of ["one", "two", "three"]) await s.user.say(text);
    expect(await s.app.sql`select from recording_parts where text like '%You are Aimee%'`).toHaveLength(1);
    expect(await s.app.sql`select from recordings where request::text like '%You are Aimee%'`).toHaveLength(
      0,
    );
  });

  test("is drawn from the compiled graph", async () => {
    const { nodes, edges } = await s.user.call("get_graph");
    const { steps } = await run((await s.write()).run_id);
    expect(nodes.map(({ id }) => id)).toEqual(expect.arrayContaining(steps.map(({ node }) => node)));
    expect(edges).toContainEqual({ source: "critic", target: "creator", conditional: true });
  });
});

describe("a recorded replay", () => {
  const said = fc.constantFrom(
    "Write a post for X about oysters, 15% off",
    "Write a post for Instagram and the newsletter about jazz",
    "make it shorter",
    "look it up",
    "approve",
    "approve all",
    "/status",
    "/new",
    "hello",
    "/setup",
    "Remember that we never say cheap",
    "press Edit",
    "press Reject",
    "press Regenerate",
  );
  const mood = fc.constantFrom("usual", "usual", "harsh", "inventive", "refusing", "babbling");
  const moods = {
    usual: {},
    harsh: {
      critic: (r) => (platformOf(r) === "X" ? { json: { pass: false, issues: ["Flat."] } } : undefined),
    },
    inventive: { creator: (r) => (platformOf(r) === "X" ? { json: { text: "Now 99% off!" } } : undefined) },
    refusing: { critic: () => ({ status: 401 }) },
    babbling: { creator: () => ({ text: "Not JSON" }) },
  };
  const lookingUp = ({ lastUser, lastMessage }) =>
    lastUser === "look it up" && lastMessage.role !== "tool"
      ? toolCall("create_notes", { client_id: s.client.id, notes: ["Noted"] })
      : undefined;

  test("of any conversation, from every step, is identical, calls no model and changes no row", {
    timeout: 180_000,
  }, async () => {
    await s.user.call("update_company_info", { client_id: s.client.id, max_unsent_posts: 6 });
    let replays = 0;
    const property = fc.asyncProperty(
      fc.array(fc.tuple(said, mood), { minLength: 4, maxLength: 6 }),
      async (turns) => {
        const conversation_id = crypto.randomUUID();
        const played = [await s.user.say("Write a post for X about our terrace", { conversation_id })];
        for (const [text, how] of turns) {
          s.script({ ...moods[how], liaison: lookingUp });
          const label = /^press (.+)/.exec(text)?.[1];
          const card = played.findLast(({ replies }) =>
            replies.some(({ buttons }) => buttons.some((button) => button.label === label)),
          );
          played.push(await (card ? s.user.press(card, label) : s.user.say(text, { conversation_id })));
        }
        s.app.clock.advance(3 * 24 * 3600_000);
        const [real, asked] = [await everythingReal(), s.asked().length];
        for (const { run_id, replies } of played) {
          for (const step of (await run(run_id)).steps) {
            const again = await replay(run_id, { from: step.id });
            expect(again, `run ${run_id} from ${step.key}`).toMatchObject({
              identical: true,
              difference: null,
            });
            expect(again.replies).toEqual(replies.map(({ text }) => ({ text })));
            replays += 1;
          }
        }
        expect([await everythingReal(), s.asked().length]).toEqual([real, asked]);
      },
    );
    await fc.assert(property, { seed: 2027, numRuns: 5, endOnFailure: true });
    expect(replays).toBeGreaterThan(100);
  });

  test("really runs the graph: a changed prompt is reported at its step", async () => {
    const { run_id } = await s.write();
    const real = prompts.promptText;
    using _ = vi
      .spyOn(prompts, "promptText")
      .mockImplementation((name) => (name === "platforms/twitter" ? "Shout." : real(name)));
    const { identical, difference } = await replay(run_id);
    expect(identical).toBe(false);
    expect(difference).toMatchObject({
      step: 6,
      node: "creator/write",
      kind: "prompt",
      before: expect.stringContaining("One idea"),
      after: expect.stringContaining("Shout."),
    });
    expect((await replay(run_id, { from: "present" })).identical).toBe(true);
  });

  test("a changed check is reported at its step", async () => {
    const { run_id } = await s.write();
    using _ = vi
      .spyOn(checks, "checkDraft")
      .mockReturnValue({ issues: [{ code: "new_rule", message: "No.", blocking: false }] });
    expect((await replay(run_id)).difference).toMatchObject({ node: "critic/check", kind: "check" });
  });

  test("a changed route is reported at its step", async () => {
    const { run_id } = await s.user.say("/help");
    using _ = vi.spyOn(commands, "readCommand").mockReturnValue(null);
    expect((await replay(run_id)).difference).toMatchObject({
      step: 1,
      kind: "route",
      before: "command",
      after: "liaison/think",
    });
  });
});

describe("a live replay", () => {
  test("of an approved 10% off with 50% off holds no 10%, has no approval, and changes nothing real", async () => {
    const turn = await s.write("10% off all week");
    await s.user.say("approve");
    const [real, original] = [await everythingReal(), await run(turn.run_id)];
    const forked = await fork(turn.run_id, { edits: { brief: "50% off all week" } });
    const detail = await run(forked.run_id);
    expect(forked.drafts.map(({ content }) => content)).toEqual([
      "Fresh news on Instagram: 50% off all week",
      "Fresh news on X: 50% off all week",
    ]);
    expect(JSON.stringify(detail)).not.toMatch(/10% off|is approved/);
    expect(detail).toMatchObject({
      parent_id: turn.run_id,
      trigger: "replay",
      replay: { mode: "live", identical: false },
    });
    expect([await everythingReal(), await run(turn.run_id)]).toEqual([real, original]);
    await s.user.say("What did we do?");
    expect(s.asked().at(-1).prompt).not.toContain("50%");
    expect((await replay(forked.run_id)).identical).toBe(true);

    const { drafts } = await s.user.call("compare_runs", {
      run_id: turn.run_id,
      other_run_id: forked.run_id,
    });
    expect(drafts[1].words.filter((word) => word.in !== "both")).toEqual([
      { text: "10", in: "a" },
      { text: "50", in: "b" },
    ]);
  });

  test("from the start with another brief, the liaison is asked for that brief too", async () => {
    const turn = await s.write("10% off all week");
    const forked = await fork(turn.run_id, { from: 1, edits: { brief: "50% off all week" } });
    expect(s.asked("liaison").at(-1).lastUser).toBe(
      "Write a post for Instagram and X about 50% off all week",
    );
    expect(forked.drafts[1].content).toBe("Fresh news on X: 50% off all week");
    expect(JSON.stringify(await run(forked.run_id))).not.toContain("10% off");
    expect((await replay(forked.run_id)).identical).toBe(true);
  });

  test("from the start, a tool that writes is answered from the record or only would have", async () => {
    const { run_id } = await s.write();
    const real = await everythingReal();
    expect(await fork(run_id)).toMatchObject({ identical: true });
    const calls = [
      { name: "create_notes", arguments: { client_id: s.client.id, notes: ["New"] } },
      {
        name: "generate_content",
        arguments: { client_id: s.client.id, brief: "Other words", platforms: ["X"] },
      },
    ];
    s.script({ liaison: () => ({ toolCalls: calls }) });
    const forked = await fork(run_id);
    expect(forked.drafts).toMatchObject([{ content: "Fresh news on X: Other words" }]);
    expect((await stepOf(forked.run_id, "liaison/tools")).calls.map(({ would_have }) => would_have)).toEqual([
      true,
      true,
    ]);
    expect(await everythingReal()).toEqual(real);
  });

  test("inside a subgraph, it asks only from there on, with another model and system prompt", async () => {
    const { run_id } = await s.write();
    s.model.requests.length = 0;
    const edits = { model: "other-model", system_prompt: { critic: "Be gentle." } };
    const forked = await fork(run_id, { from: (await stepOf(run_id, "critic/judge")).id, edits });
    expect(s.asked().map(({ agent, model, system }) => [agent, model, system.slice(0, 10)])).toEqual(
      Array(2).fill(["critic", "other-model", "Be gentle."]),
    );
    expect((await replay(forked.run_id)).identical).toBe(true);
  });

  test("an edited draft goes to the critic", async () => {
    const { run_id } = await s.write();
    s.model.requests.length = 0;
    const forked = await fork(run_id, { edits: { draft: { platform: "X", content: "My own words." } } });
    expect(s.asked("critic").find((r) => platformOf(r) === "X").prompt).toContain("My own words.");
    expect(forked.drafts[1].content).toBe("My own words.");
    expect(s.asked("creator")).toHaveLength(0);
  });

  test("use this draft makes a new revision that needs its own approval", async () => {
    const turn = await s.write("10% off all week");
    await s.user.say("approve");
    const { run_id } = await fork(turn.run_id, { edits: { brief: "50% off all week" } });
    expect(await s.user.call("use_replay_draft", { run_id })).toMatchObject({
      id: turn.id,
      status: "pending_review",
      revision: 2,
      run_id,
      brief: "50% off all week",
      platforms: [{ content: expect.stringContaining("50%"), issues: [] }, { issues: [] }],
    });
  });
});

describe("an exported run", () => {
  test("holds no secret, and replays on another installation without reading its rows", async () => {
    const turn = await s.write(`our menu (my key is sk-${"a1".repeat(15)})`, "LinkedIn");
    expect(JSON.stringify(await s.user.call("export_run", { run_id: turn.run_id }))).not.toContain(
      "a1".repeat(6),
    );
    const file = await s.user.call("export_run", { run_id: (await s.write()).run_id });
    const elsewhere = await startTestApp({ OPENAI_BASE_URL: s.model.url });
    try {
      const { id: run_id } = await elsewhere.call("import_run", { file });
      expect(await elsewhere.call("replay_run", { run_id })).toMatchObject({ identical: true });
      const forked = await elsewhere.call("replay_run", {
        run_id,
        mode: "live",
        edits: { brief: "Oysters" },
      });
      expect(forked.drafts).toHaveLength(2);
      expect((await elsewhere.refusal("use_replay_draft", { run_id: forked.run_id })).message).toContain(
        "belong to no post here",
      );
    } finally {
      await elsewhere.stop();
    }
  });
});

describe("refusals say which", () => {
  test("step, edit, file or run is wrong", async () => {
    const { run_id } = await s.write();
    const chat = await s.user.say("hello");
    const file = await s.user.call("export_run", { run_id });
    const live = { run_id, mode: "live" };
    for (const [tool, input, message] of [
      ["get_run", { run_id: 999_999 }, "Run 999999 was not found."],
      ["replay_run", { run_id, from: 99 }, "has no step 99. Its steps are 1 to 12."],
      ["replay_run", { run_id, edits: { brief: "x" } }, "takes no edits"],
      ["replay_run", { ...live, edits: { breif: "x" } }, "any of brief, draft, model and system_prompt"],
      ["replay_run", { ...live, edits: { draft: 5 } }, "edits.draft: must be a text"],
      ["replay_run", { ...live, edits: { draft: { platform: "blog", content: "x" } } }, "has no Blog draft"],
      ["replay_run", { run_id: chat.run_id, mode: "live", edits: { brief: "x" } }, "wrote no post"],
      ["replay_run", { ...live, from: "present", edits: { brief: "x" } }, "Start from an earlier step"],
      ["use_replay_draft", { run_id }, "is not a replay"],
      ["import_run", { file: { ...file, version: 2 } }, "format version 2"],
      ["import_run", { file: { ...file, steps: 1 } }, "damaged at steps"],
      ["import_run", { file: { a: 1 } }, "not a run exported"],
    ]) {
      expect((await s.app.refusal(tool, input)).message).toContain(message);
    }
  });

  test("a stranger finds no run, and a colleague sees the writing but not the conversation", async () => {
    const chat = await s.user.say("A private remark");
    const { run_id } = await s.write();
    const [stranger, colleague] = [
      await s.app.userWith("editor", []),
      await s.app.userWith("editor", [s.client.id]),
    ];
    expect((await stranger.call("list_runs")).items).toEqual([]);
    expect((await stranger.refusal("replay_run", { run_id })).status).toBe(404);
    expect((await colleague.refusal("get_run", { run_id: chat.run_id })).status).toBe(404);
    expect((await colleague.refusal("export_run", { run_id })).status).toBe(403);
    const forked = await colleague.call("replay_run", { run_id, mode: "live" });
    for (const id of [run_id, forked.run_id]) {
      const seen = JSON.stringify(await colleague.call("get_run", { run_id: id }));
      expect(seen).toContain("Fresh news on X");
      expect(seen).not.toContain("private remark");
    }
  });
});
