import { expect, onTestFinished, test, vi } from "vitest";
import { MINUTE } from "../core/clock.ts";
import { publishing } from "../queues/publishing.ts";
import { turns } from "../queues/turns.ts";
import { startFakeOpenAI } from "./fakes/openai.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { startTestApp } from "./support/app.ts";
import { gate, scripted } from "./support/model.ts";
import { eventually } from "./support/waiting.ts";

// Room for a busy machine.
vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

// Nothing of the busy party ends until the gate opens, so the other's work either overtakes it or never happens.

const PLATFORMS = ["twitter", "linkedin", "facebook", "threads", "bluesky", "mastodon"];
const range = (length) => Array.from({ length }, (_, n) => n);

async function start(env) {
  const app = await startTestApp(env);
  const { opened, open } = gate();
  onTestFinished(() => {
    open();
    return app.stop();
  });
  return { app, opened, open };
}

test("a client with hundreds of due posts on slow accounts does not hold up another's post", async () => {
  const [slow, quick] = await Promise.all([startFakeWebhook(), startFakeWebhook()]);
  onTestFinished(() => Promise.all([slow.close(), quick.close()]));
  const { app, opened, open } = await start({ AIMEE_PUBLISH_TIMEOUT: "600" });
  slow.chaos = () => () => opened;
  async function clientOn({ credentials }, name) {
    const { id: client_id } = await app.call("create_client", { name, max_unsent_posts: 100 });
    for (const platform of PLATFORMS)
      await app.call("connect_account", { client_id, platform, provider: "webhook", credentials });
    return client_id;
  }
  const [busy, other] = [await clientOn(slow, "Busy"), await clientOn(quick, "Other")];
  const scheduled_at = new Date(Date.now() + 4 * MINUTE).toISOString();
  await Promise.all(
    range(35).map(async (n) => {
      const { id: post_id } = await app.call("create_post", { client_id: busy, title: `Post ${n}` });
      for (const platform of PLATFORMS)
        await app.call("save_platform_content", { post_id, platform, content: `Post ${n}.` });
      const { revision } = await app.post(post_id);
      await app.call("approve_post", { post_id, revision, action: "approve", scheduled_at });
    }),
  );
  // A webhook refuses a signature that is five minutes ahead.
  app.clock.advance(4 * MINUTE);
  await publishing.sweep(app.runtime);
  await eventually(() => expect(slow.posts.length).toBeGreaterThanOrEqual(publishing.concurrency / 2));

  const { id: post_id, revision } = await app.draft(other, "Ours.");
  await app.call("approve_post", { post_id, revision, action: "approve" });
  await app.call("publish_content", { post_id });
  await eventually(async () => expect((await app.post(post_id)).status).toBe("sent"));
  expect(await app.sql`select from post_versions where delivery = 'sent'`).toHaveLength(1);
  expect(slow.posts).toHaveLength(publishing.concurrency / 2);

  open();
  await eventually(async () =>
    expect(await app.sql`select from posts where status <> 'sent'`).toHaveLength(0),
  );
  expect(slow.posts).toHaveLength(35 * PLATFORMS.length);
});

test("a person with hundreds of conversations waiting on the model does not hold up another's turn", async () => {
  const model = await startFakeOpenAI();
  onTestFinished(() => model.close());
  const { app, opened, open } = await start({ OPENAI_BASE_URL: model.url });
  model.respond = scripted({ liaison: ({ lastUser }) => (lastUser === "slow" ? opened : undefined) });
  const { id } = await app.call("create_client", { name: "Café Lune" });
  const other = await app.userWith("editor", [id]);
  const many = turns.concurrency + 10;
  for (const n of range(many)) await app.say("slow", { conversation_id: `busy-${n}`, wait: false });
  await eventually(() => expect(model.requests.length).toBeGreaterThanOrEqual(turns.concurrency / 2));

  const { run_id } = await other.say("hello", { wait: false });
  const done = async () => (await app.sql`select id from runs where status = 'done'`).map(({ id }) => id);
  await eventually(async () => expect(await done()).toEqual([run_id]));

  open();
  await eventually(async () => expect(await done()).toHaveLength(many + 1));
  expect(model.requests).toHaveLength(many + 1);
});
