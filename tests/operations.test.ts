import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { MINUTE } from "../core/clock.ts";
import { WORKERS } from "../queues/index.ts";
import { startService } from "./fakes/publishing/service.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { startTestApp } from "./support/app.ts";
import { heardBy } from "./support/notices.ts";
import { runAimee } from "./support/process.ts";
import { eventually } from "./support/waiting.ts";

async function start(env = {}, options?) {
  const app = await startTestApp(env, options);
  onTestFinished(() => app.stop());
  const part = async (id) => (await app.call("get_system_map")).parts.find((each) => each.id === id);
  return Object.assign(app, { part });
}

async function server(answer) {
  const fake = await startService({ base: "", error: (status) => ({ status }), route: answer });
  onTestFinished(() => fake.close());
  return fake;
}

test("a fresh installation is healthy, with every queue and provider on the map and joined to something", async () => {
  const app = await start();
  const { health, parts, flows } = await app.call("get_system_map");
  const ids = parts.map(({ id }) => id);
  expect([health, (await app.part("model")).state]).toEqual([100, "grey"]);
  expect(ids).toEqual(
    expect.arrayContaining([
      ...WORKERS.map(({ queue }) => `queue:${queue}`),
      ...app.runtime.providers.map(({ name }) => `provider:${name}`),
      "graph:critic",
    ]),
  );
  expect(new Set(flows.flatMap(({ from, to }) => [from, to]))).toEqual(new Set(ids));
});

test("a refused key turns the model red: the admin hears once, and the doctor gives the mend", async () => {
  let status = 401;
  const model = await server(() => ({ status, body: {} }));
  const app = await start({ OPENAI_BASE_URL: model.url, OPENAI_API_KEY: "sk-wrong" });
  expect([(await app.part("model")).state, (await app.call("get_system_map")).health < 100]).toEqual([
    "red",
    true,
  ]);
  expect(await heardBy(app)).toMatchObject([{ text: expect.stringContaining("refuses the key") }]);
  expect(await runAimee(["doctor"], app.settings)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/✗ Model.*refuses the key.*\n.*Mend: Check the key/),
  });
  status = 200;
  expect(await app.part("model")).toMatchObject({
    state: "green",
    last_error: expect.stringContaining("refuses the key"),
  });
  expect((await runAimee(["doctor", "--json"], app.settings)).code).toBe(0);
});

test("with no worker the queues are red and show their depth", async () => {
  const app = await start({}, { role: "web" });
  await app.call("send_message", { text: "/help", wait: false });
  expect(await app.part("queue:turns")).toMatchObject({
    state: "red",
    detail: "No worker is running.",
    queue: { waiting: 1 },
  });
});

test("a failed job is shown with its cause, and can be retried", async () => {
  const app = await start({ AIMEE_LOG_LEVEL: "silent" });
  await app.sql`alter table watches rename to away`;
  await app.runtime.jobs.wake("watching", { watch_id: 1 });
  await eventually(async () => expect((await app.part("queue:watching")).state).toBe("red"));
  const [job] = (await app.part("queue:watching")).queue.failed_jobs;
  expect(job.reason).toContain("watches");
  await app.sql`alter table away rename to watches`;
  await app.call("retry_failed_job", { queue: "watching", job_id: job.id });
  await eventually(async () =>
    expect(await app.part("queue:watching")).toMatchObject({
      state: "green",
      queue: { failed: 0, waiting: 0, active: 0 },
    }),
  );
});

test("the metrics need their own token or an admin's", async () => {
  const token = "metrics-token-0123456789abcdef";
  const app = await start({ AIMEE_METRICS_TOKEN: token });
  await app.draft((await app.call("create_client", { name: "Café Lune" })).id);
  const get = (path, bearer) =>
    fetch(app.url + path, { headers: bearer ? { authorization: `Bearer ${bearer}` } : {} });
  const refused = [
    await get("/metrics"),
    await get("/metrics", (await app.userWith("editor", [])).token),
    await get("/api/v1/me", token),
  ];
  expect(refused.map(({ status }) => status)).toEqual([401, 403, 401]);
  expect(await (await get("/metrics", token)).text()).toMatch(
    /aimee_posts\{status="pending_review"\} 1[\s\S]*aimee_queue_jobs\{queue="turns"/,
  );
});

test("a delivered event can be sent again by hand, and a deleted webhook takes its log along", async () => {
  const app = await start();
  const receiver = await server(() => ({ status: 204 }));
  const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
  const { id: webhook_id } = await app.call("create_webhook", { url: receiver.url });
  const log = async () => (await app.call("list_webhook_deliveries")).items;
  await app.draft(client_id);
  await eventually(async () => expect(await log()).toMatchObject([{ status: "delivered" }]));
  await app.call("retry_webhook_delivery", { delivery_id: (await log())[0].id });
  await eventually(() => expect(receiver.requests).toHaveLength(2));
  expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
  await app.call("delete_webhook", { webhook_id });
  expect([(await app.call("list_webhooks")).items, await log()]).toEqual([[], []]);
});

test("events reach a webhook signed, a failure is retried under the same id, and 410 switches it off", async () => {
  const app = await start();
  const statuses = [500];
  const [receiver, network] = [
    await server(() => ({ status: statuses.shift() ?? 204 })),
    await startFakeWebhook(),
  ];
  onTestFinished(() => network.close());
  const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
  const { secret } = await app.call("create_webhook", { url: `${receiver.url}/k3y` });
  await app.call("connect_account", {
    client_id,
    platform: "twitter",
    provider: "webhook",
    credentials: network.credentials,
  });
  const events = () =>
    receiver.requests.map(({ bytes, headers }) => new Webhook(secret).verify(bytes, headers));
  const log = async () => (await app.call("list_webhook_deliveries")).items.reverse();

  const { id: post_id } = await app.draft(client_id);
  await eventually(async () =>
    expect(await log()).toMatchObject([{ status: "pending", attempts: [{ problem: "It answered 500." }] }]),
  );
  expect((await app.part("webhooks")).state).toBe("red");
  app.clock.advance(MINUTE);
  await eventually(async () => expect((await log())[0].status).toBe("delivered"));
  expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
  expect(events()[0]).toMatchObject({
    type: "draft.ready",
    data: { client_id, post_id, platforms: [{ content: "Our spring menu is here." }] },
  });

  network.next("refuse");
  await app.call("approve_post", { post_id, revision: 1, action: "approve" });
  await app.call("publish_content", { post_id });
  await eventually(() => expect(events()).toHaveLength(4));
  await app.call("resolve_delivery", { post_id, platform: "twitter", action: "retry" });
  await eventually(() =>
    expect(
      events()
        .slice(2)
        .map(({ type }) => type)
        .sort(),
    ).toEqual(["post.approved", "post.failed", "post.published"]),
  );

  statuses.push(410);
  await app.call("add_client_date", {
    client_id,
    name: "Open day",
    date: new Date(Date.now() + 5 * 864e5).toISOString().slice(0, 10),
  });
  await app.call("update_company_info", { client_id, max_daily_suggestions: 0 });
  await app.call("run_job", { client_id, job: "weekly_planning" });
  await eventually(async () =>
    expect((await app.call("list_webhooks")).items).toMatchObject([{ enabled: false }]),
  );
  expect(events().at(-1).type).toBe("suggestion.created");
  expect(JSON.stringify([await log(), await app.call("list_webhooks")])).not.toContain("k3y");
});
