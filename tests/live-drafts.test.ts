import { describe, expect, onTestFinished, test } from "vitest";
import { orderPost } from "../domain/posts/ordering.ts";
import { turnOutcome } from "../domain/runs/wait.ts";
import { apiClient } from "./support/api.ts";
import { hold } from "./support/held-stream.ts";
import { platformOf, toolCall } from "./support/model.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio();

const BRIEF = "our spring menu";
const usual = (label, brief = BRIEF) => `Fresh news on ${label}: ${brief}`;
const REFUSED = { status: 400, body: { error: { message: "No." } } };

/** Reads the event stream as docs/api.md says to. */
async function watch(who = s.user) {
  const { seen, close } = await who.events();
  onTestFinished(close);
  const history = () => {
    const texts = new Map();
    return seen
      .filter(({ type }) => type === "draft")
      .map((event) => {
        const key = `${event.run_id} ${event.post_id} ${event.platform}`;
        texts.set(key, (texts.get(key) ?? "").slice(0, event.offset) + event.text);
        return { ...event, key, text: texts.get(key) };
      });
  };
  const now = () => [...new Map(history().map((draft) => [draft.key, draft])).values()];
  return {
    seen,
    history,
    now,
    shows: (...drafts) =>
      eventually(() => expect(now().map(({ state, text }) => [state, text])).toEqual(drafts)),
    finished: ({ run_id }) =>
      eventually(() =>
        expect(seen).toContainEqual(expect.objectContaining({ type: "run_finished", run_id })),
      ),
  };
}

const ask = (platforms = "X", brief = BRIEF) =>
  s.user.say(`Write a post for ${platforms} about ${brief}`, { wait: false });
const replies = async () =>
  (await s.user.call("list_messages", { conversation_id: "main" })).items.filter(
    ({ from }) => from === "aimee",
  );
const contextOn = (channel) => {
  const { id, name, role } = s.user.user;
  return { ...s.app.runtime, actor: { user_id: id, name, role, token_id: null }, channel };
};

test("three drafts can be read after two calls in a row, and approved after three", async () => {
  const [creator, critic] = [hold(), hold()];
  s.script({ creator: () => creator.opened, critic: () => critic.opened });
  const live = await watch();
  const turn = await ask("Instagram, X and LinkedIn");
  await eventually(() => expect(s.asked("creator")).toHaveLength(3));
  creator.open();
  await live.shows(...["Instagram", "X", "LinkedIn"].map((label) => ["written", usual(label)]));
  await eventually(() => expect(s.asked("critic")).toHaveLength(3));
  expect(s.model.callsInARow(s.asked().filter(({ ended }) => ended < Infinity))).toBe(2);
  expect(await replies()).toEqual([]);
  const { post_id } = live.now()[0];
  expect(await s.user.refusal("approve_post", { post_id, revision: 1, action: "approve" })).toMatchObject({
    status: 409,
  });

  critic.open();
  await live.finished(turn);
  expect((await replies())[0].buttons[0].label).toBe("Approve");
  expect(s.model.callsInARow()).toBe(3);
  expect(live.seen.filter(({ type }) => type === "stream" || type === "draft_piece")).toEqual([]);
});

test("half a draft shows with its fields, to a stream that opens late too, and a resumed turn writes it afresh", async () => {
  const live = await watch();
  s.script({
    creator: () => ({ text: '```json\n{"title": "Spring", "text": "Lemons \\ud83c', breakOff: "stall" }),
  });
  const turn = await ask("the blog");
  await live.shows(["writing", "Title: Spring\n\nLemons"]);
  await (await watch()).shows(["writing", "Title: Spring\n\nLemons"]);

  const critic = hold();
  s.script({ critic: () => critic.opened });
  await s.app.restart();
  const resumed = await watch();
  await resumed.shows(["written", `Title: A title\n\n${usual("Blog")}`]);
  critic.open();
  await resumed.finished(turn);
});

test("a draft that is sent back says so until its new words come, and only the one that passed is marked so", async () => {
  const [rewrite, verdict] = [hold(), hold()];
  s.script({
    creator: (r) =>
      r.prompt.includes("Too stiff.")
        ? rewrite.opened.then(() => ({ json: { text: "Pop by!" } }))
        : undefined,
    critic(r) {
      if (r.prompt.includes("Pop by!")) return verdict.opened;
      return platformOf(r) === "X" ? { json: { pass: false, issues: ["Too stiff."] } } : undefined;
    },
  });
  const live = await watch();
  await ask("X and LinkedIn");
  await live.shows(["rewriting", usual("X")], ["passed", usual("LinkedIn")]);
  expect(live.now()[0].objection).toBe("Too stiff.");
  rewrite.open();
  await live.shows(["written", "Pop by!"], ["passed", usual("LinkedIn")]);
  expect(live.history().filter(({ label, state }) => label === "X" && state === "passed")).toEqual([]);
});

test("each of a turn's orders keeps its drafts, of which one fails and one gets no verdict", async () => {
  const last = hold();
  const order = (brief, platforms) =>
    toolCall("generate_content", { client_id: s.client.id, brief, platforms }).toolCalls;
  s.script({
    liaison: () => ({
      toolCalls: [...order(BRIEF, ["twitter", "linkedin"]), ...order("jazz night", ["twitter"])],
    }),
    creator: (r) => (platformOf(r) === "LinkedIn" ? REFUSED : undefined),
    critic: (r) => (r.prompt.includes("jazz") ? last.opened : REFUSED),
  });
  const live = await watch();
  await s.user.say("Two posts: our spring menu, and jazz night", { wait: false });
  await live.shows(["written", usual("X")], ["failed", ""], ["written", usual("X", "jazz night")]);
});

test("drafts reach neither another person, an admin nor the person's own limited token", async () => {
  const limited = await s.user.call("create_api_token", { client_ids: [s.client.id] });
  const others = [
    await s.app.userWith("editor", [s.client.id]),
    s.app,
    apiClient(() => s.app.url, limited.token),
  ];
  const critic = hold();
  s.script({ critic: () => critic.opened });
  const early = await Promise.all(others.map(watch));
  await ask();
  await (await watch()).shows(["written", usual("X")]);
  const late = await Promise.all(others.map(watch));
  await s.app.call("update_company_info", { client_id: s.client.id, description: "By the river." });
  for (const { seen, history } of [...early, ...late]) {
    await eventually(() => expect(seen.map(({ type }) => type)).toContain("client"));
    expect(history()).toEqual([]);
  }
});

test("no stream is asked for where nobody can watch", async () => {
  await s.app.call("update_company_info", { client_id: s.client.id, max_unsent_posts: 10 });
  const { run_id } = await s.write(BRIEF, "X");
  expect(s.asked("creator").map(({ body }) => body.stream)).toEqual([true]);
  s.model.requests.length = 0;
  await s.app.call("replay_run", { run_id, mode: "live" });
  for (const channel of ["telegram", "sms", "background"]) {
    const ctx = contextOn(channel);
    const order = { client_id: s.client.id, brief: `news by ${channel}`, platforms: ["twitter"] };
    await turnOutcome(ctx, await orderPost(ctx, order), true);
  }
  expect(s.asked("creator").length).toBeGreaterThanOrEqual(4);
  expect(s.asked("creator").filter(({ body }) => body.stream)).toEqual([]);
});

describe('"approve", typed while drafts are on the screen', () => {
  async function approveEarly(start, state = "written") {
    const held = hold();
    s.script({ [state === "written" ? "critic" : "creator"]: () => held.opened });
    const live = await watch();
    await start();
    await eventually(() => expect(live.now()).toMatchObject([{ state }]));
    const approval = await s.user.say("approve", { wait: false });
    held.open();
    await live.finished(approval);
    return { post: await s.user.post(live.now()[0].post_id), reply: (await replies())[0], live };
  }

  test("gets the card and a question", async () => {
    const { post, reply } = await approveEarly(ask);
    expect(post.status).toBe("pending_review");
    expect(reply.text).toMatch(/was not ready when you wrote that.*Approve it\?/);
    await s.user.say("yes");
    expect((await s.user.post(post.id)).status).toBe("approved");
  });

  test("does not take the card above them either", async () => {
    const earlier = await s.write("jazz night", "X");
    const { post, reply } = await approveEarly(ask);
    expect([(await s.user.post(earlier.id)).status, post.status]).toEqual([
      "pending_review",
      "pending_review",
    ]);
    expect(reply.card.post_id).toBe(post.id);
  });

  test("approves neither version of an edit, which no model has passed", async () => {
    await s.write(BRIEF, "X");
    const { post, live } = await approveEarly(
      () => s.user.say("Make it shorter", { wait: false }),
      "writing",
    );
    expect(post).toMatchObject({ status: "pending_review", revision: 2 });
    expect(live.now()).toMatchObject([{ state: "written", text: `${BRIEF} (Make it shorter)` }]);
  });
});

// Last, since the gateway remembers a refusal.
test.each(["ignoreStreaming", "refuseStreaming"])(
  "with %s, a long draft shows whole before the critic has answered",
  async (option) => {
    const text = "茶🍋 \u0001".repeat(3000).trim();
    const critic = hold();
    s.model[option] = true;
    onTestFinished(() => {
      s.model[option] = false;
    });
    s.script({ creator: () => ({ json: { title: "Tea", text } }), critic: () => critic.opened });
    const live = await watch();
    const turn = await ask("the blog");
    await live.shows(["written", `Title: Tea\n\n${text}`]);
    critic.open();
    await live.finished(turn);
  },
);
