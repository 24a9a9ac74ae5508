import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { DAY, MINUTE } from "../../core/clock.ts";
import { apiClient } from "../support/api.ts";
import { mailTo, postMail } from "../support/mail.ts";
import { eventually } from "../support/waiting.ts";
import { exampleBreaks } from "./breaks.ts";
import { upgrade } from "./installation.ts";
import { readFixture, releaseNames } from "./releases.ts";

// What a release left open is carried on by today's code.

describe.each(releaseNames())("what %s left unfinished", (release) => {
  const story = readFixture(release, "story.json");
  const { posts, buttons, clients } = story;
  let s;
  const upgraded = () => {
    beforeAll(async () => {
      s = await upgrade(release);
    });
    afterAll(() => s?.stop());
  };

  const press = (button_id) => s.app.call("press_button", { button_id });
  const version = async (post_id) => (await s.app.post(post_id)).platforms[0];
  const copies = (id) => s.network.posts.filter(({ post_id }) => post_id === id);
  const reaches = (post_id, delivery) =>
    eventually(async () => expect(await version(post_id)).toMatchObject({ delivery }));
  const asked = (name, words) =>
    s.model.requests.find(({ agent, prompt }) => agent === name && prompt.includes(words));
  const allPosts = async () => (await s.app.call("list_posts", { limit: 200 })).items;

  describe("in chat", () => {
    upgraded();

    test.each(story.cut_off)("a turn $conversation_id ends with one card and one post", async (turn) => {
      const { run_id, conversation_id, words, revision } = turn;
      await eventually(async () =>
        expect((await s.app.call("get_run", { run_id })).status).toMatch(/done|failed/),
      );
      expect(await s.app.call("get_run", { run_id })).toMatchObject({ status: "done", error: null });
      const { items } = await s.app.call("list_messages", { conversation_id });
      const cards = items.filter((message) => message.card && message.run_id === run_id);
      expect(cards).toMatchObject([
        { card: { revision, drafts: [{ content: expect.stringContaining(words) }] } },
      ]);
      const about = (await allPosts()).filter((post) => JSON.stringify(post).includes(words));
      expect(about).toMatchObject([{ id: cards[0].card.post_id, status: "pending_review", revision }]);
      // An answer that the release had recorded is not paid for again.
      const paid = (await s.app.sql`select agent from model_usage where run_id = ${run_id}`).map(
        ({ agent }) => agent,
      );
      expect(paid).toContain(turn.during);
      expect(paid).toEqual([...new Set(paid)]);
    });

    test.each([
      ["Approve", buttons.approve, posts.waiting],
      ["Confirm", buttons.confirm, posts.proposed],
    ])("an old %s schedules its post, once", async (_, button, post_id) => {
      await press(button);
      expect(await s.app.post(post_id)).toMatchObject({ status: "scheduled", revision: 1 });
      expect(Date.parse((await version(post_id)).scheduled_at)).toBeGreaterThan(s.app.clock.now().getTime());
      await press(button);
      const { reviews } = await s.app.call("get_post_history", { post_id });
      expect(reviews).toMatchObject([{ action: "approve" }]);
    });

    test("an old Approve in Telegram works too", async () => {
      s.phone.press(story.telegram.card, "Approve");
      await eventually(async () =>
        expect((await s.app.post(story.telegram.post_id)).status).toBe("scheduled"),
      );
    });

    test("a post that waited with a time is approved for that time", async () => {
      await press(buttons.approve_wanted);
      expect(await version(posts.wanted)).toMatchObject({ scheduled_at: "2020-11-20T17:00:00.000Z" });
    });

    async function expectEditBy(conversation_id, post_id) {
      await s.app.say("Mention the kingfisher", { conversation_id });
      expect(await s.app.post(post_id)).toMatchObject({
        status: "pending_review",
        revision: 2,
        platforms: [{ content: expect.stringContaining("Mention the kingfisher") }],
      });
    }

    test("an old Edit asks what should change, and changes it", async () => {
      await press(buttons.edit);
      await expectEditBy("to edit", posts.to_edit);
    });

    test('an open "What should change?" takes its answer', () => expectEditBy("feedback", posts.asked_about));

    test("an open set-up question takes its answer", async () => {
      await s.app.say("Playful and bright", { conversation_id: "set-up" });
      const context = await s.app.call("fetch_client_context", { client_id: clients.unfinished });
      expect(context.voice_rules).toMatchObject([{ type: "tone", rule: "Playful and bright" }]);
    });

    test("the client's mail address still takes mail", async () => {
      const mail = await mailTo(story.mail_address, { subject: "Figs", text: "The figs are ripe." });
      expect(await postMail(s.app, mail)).toMatchObject({ status: 200 });
      expect((await s.app.call("list_received_mail", { client_id: clients.cafe })).items).toHaveLength(2);
    });

    test("a conversation remembers what was said", async () => {
      await apiClient(() => s.app.url, story.tokens.editor).say("Who is our head baker?");
      const { prompt } = asked("liaison", "Who is our head baker?");
      expect(prompt).toContain("Our head baker is called Zoë");
    });

    test("a new draft is written from the old voice rules and site pages", async () => {
      const text = "Write a post for Facebook about the price of the lemon tart";
      await s.app.say(text, { conversation_id: "new", client_id: clients.cafe });
      const { prompt } = asked("creator", "the price of the lemon tart");
      expect(prompt).toContain("Warm, and never in a hurry.");
      expect(prompt).toContain("€4.20");
    });

    // A later prompt or state may differ from the record. Failing on the record is never right.
    async function expectReplay(run_id) {
      const { steps } = await s.app.call("get_run", { run_id });
      expect(steps.length, `the steps of run ${run_id}`).toBeGreaterThan(0);
      const { difference } = await s.app.call("replay_run", { run_id, mode: "recorded" });
      expect(difference?.kind, `run ${run_id}: ${difference?.message}`).not.toBe("error");
    }

    async function expectForks(run_id) {
      const forks = [{}, { from: "creator" }, { from: "critic" }, { edits: { brief: "Hot cider" } }];
      for (const fork of forks) {
        const content = expect.stringContaining(fork.edits?.brief ?? "our table by the water");
        expect(await s.app.call("replay_run", { run_id, mode: "live", ...fork })).toMatchObject({
          status: "done",
          error: null,
          drafts: [{ platform: "facebook", content }],
        });
      }
    }

    test("every stored run opens and replays, and one can be forked", async () => {
      const { answer } = readFixture(release, "answers.json.gz").find(({ tool }) => tool === "list_runs");
      for (const { id } of answer.items) await expectReplay(id);
      await expectForks(story.exported_run);
    });

    test("its exported run opens, replays and can be forked", async () => {
      const { id } = await s.app.call("import_run", { file: readFixture(release, "run.json.gz") });
      await expectReplay(id);
      await expectForks(id);
    });
  });

  // These follow each other, as the days do.
  describe("on the calendar", () => {
    upgraded();

    const planned = (post_id) =>
      readFixture(release, "answers.json.gz").find(
        ({ tool, input }) => tool === "get_post_status" && input.post_id === post_id,
      ).answer.platforms[0];
    // A start looks for due posts at once, where a running worker would take seconds to notice the jump.
    const travelTo = (time: number) => s.app.restart({}, () => s.app.clock.set(new Date(time).toISOString()));

    test("a send that was cut off is left to a person, and not made again", async () => {
      await reaches(posts.sending, "unknown");
      expect(s.network.requests).toEqual([]);
    });

    test.each([
      ["Retry on a failed post", buttons.retry, posts.failed],
      ["Send now on a held post", buttons.send_held, posts.held],
    ])("an old %s sends it, signed with the old secret", async (_, button, post_id) => {
      await press(button);
      await reaches(post_id, "sent");
      expect(copies(post_id)).toMatchObject([{ content: planned(post_id).content }]);
      expectSigned(s.network.requests.at(-1), story.secrets.network);
    });

    test("the evergreen series goes on, and the paused client's post waits until it is resumed", async () => {
      const { scheduled_at, content } = planned(posts.evergreen);
      await travelTo(Date.parse(scheduled_at));
      await reaches(posts.evergreen, "sent");
      const next = (await allPosts()).filter(
        (post) => post.id !== posts.evergreen && post.platforms[0]?.content === content,
      );
      expect(next).toMatchObject([
        { platforms: [{ scheduled_at: new Date(Date.parse(scheduled_at) + 30 * DAY).toISOString() }] },
      ]);
      expect(planned(posts.paused).scheduled_at).toBe(scheduled_at);
      expect(copies(posts.paused)).toEqual([]);
      await s.app.call("pause_publishing", { client_id: clients.paused, paused: false });
      await reaches(posts.paused, "sent");
    });

    test("a platform's second provider still takes over from the first", async () => {
      const { id: post_id } = await s.app.draft(clients.paused, "Lights are half the ride.", "facebook");
      await s.app.call("approve_post", { post_id, revision: 1, action: "approve" });
      s.network.next("refuse");
      await s.app.call("publish_content", { post_id });
      await reaches(post_id, "sent");
      expect(s.late.posts).toMatchObject([{ platform: "facebook", content: "Lights are half the ride." }]);
    });

    test("the post that the planner scheduled goes out at its time", async () => {
      const { scheduled_at, content } = planned(posts.scheduled);
      await travelTo(Date.parse(scheduled_at) - 10 * MINUTE);
      expect(await version(posts.scheduled)).toMatchObject({ delivery: "pending", scheduled_at });
      await travelTo(Date.parse(scheduled_at));
      await reaches(posts.scheduled, "sent");
      expect(copies(posts.scheduled)).toMatchObject([{ content }]);
      const [{ sent_at }] = await s.app
        .sql`select sent_at from post_versions where post_id = ${posts.scheduled}`;
      expect(Date.parse(sent_at)).toBeGreaterThanOrEqual(Date.parse(scheduled_at));
    });

    test("the newsletter goes to its readers", async () => {
      await travelTo(Date.parse(planned(story.newsletter).scheduled_at));
      await reaches(story.newsletter, "sent");
      const letters = s.smtp.posts.filter(({ subject }) => subject === "November by the river");
      expect(letters.flatMap(({ recipients }) => recipients).sort()).toEqual(story.readers);
    });

    test("its webhooks get every field that they got", async () => {
      await press(buttons.approve);
      await s.app.call("add_client_date", {
        client_id: clients.cafe,
        name: "Harvest supper",
        date: "2020-11-14",
      });
      await s.app.call("run_job", { client_id: clients.cafe, job: "weekly_planning" });
      const { payloads } = readFixture(release, "surface.json.gz");
      await eventually(() => expect(exampleBreaks(payloads, s.payloads(), "payload")).toEqual([]));
      expectSigned(s.listener.requests.at(-1), story.secrets.listener);
    });
  });
});

function expectSigned({ headers, bytes }, secret) {
  const time = new Date(headers["webhook-timestamp"] * 1000);
  expect(headers["webhook-signature"]).toBe(
    new Webhook(secret).sign(headers["webhook-id"], time, bytes.toString()),
  );
}
