import { afterEach, beforeEach, expect, onTestFinished, test } from "vitest";
import { startFakeOpenAI } from "./fakes/openai.ts";
import { apiClient } from "./support/api.ts";
import { startTestApp, testEnv } from "./support/app.ts";
import { createDatabase } from "./support/database.ts";
import { gate, scripted } from "./support/model.ts";
import { startAimee } from "./support/process.ts";
import { eventually } from "./support/waiting.ts";

const WRITE = "Write a post for X about our spring menu";

let model;
let env;
beforeEach(async () => {
  model = await startFakeOpenAI();
  model.respond = scripted();
  env = { DATABASE_URL: await createDatabase(), OPENAI_BASE_URL: model.url };
});
afterEach(() => model.close());

async function start(role = "all") {
  const app = await startTestApp(env, { role });
  onTestFinished(() => app.stop());
  return app;
}

async function spawnWorker() {
  const worker = await startAimee(testEnv(env.DATABASE_URL, env), ["--role", "worker"]);
  onTestFinished(() => worker.kill());
  return worker;
}

const agents = () => model.requests.map(({ agent }) => agent);
const waitingOn = (app, table) =>
  eventually(async () =>
    expect(
      await app.sql`select from pg_locks where not granted and relation = ${table}::regclass
      and database = (select oid from pg_database where datname = current_database())`,
    ).not.toHaveLength(0),
  );

async function expectOnePostAndHello(app, client) {
  expect((await app.say("hello")).text).toBe("You said: hello");
  expect((await app.call("list_posts", { client_id: client.id })).items).toMatchObject([
    { status: "pending_review", revision: 1 },
  ]);
  const { items } = await app.call("list_messages", { conversation_id: "main" });
  expect(items.filter(({ card }) => card)).toHaveLength(1);
}

test.each([
  ["after the tool call is saved and before its result", "posts"],
  ["while the drafts are being saved", "revisions"],
  ["just before the reply", "outbox"],
])("a process killed %s finishes the turn once", async (_, table) => {
  const app = await start("web");
  const client = await app.call("create_client", { name: "Café Lune" });
  const worker = await spawnWorker();
  // The lock holds the worker at exactly that write.
  await app.sql.begin(async (sql) => {
    await sql`lock table ${sql(table)} in share mode`;
    await app.say(WRITE, { wait: false });
    await waitingOn(app, table);
    await worker.kill();
  });
  await start("worker");
  await expectOnePostAndHello(app, client);
  expect(agents()).toEqual(["liaison", "creator", "critic", "liaison"]);
});

test("a turn cut off in the critic resumes from its checkpoint, and still replays", async () => {
  const app = await start("web");
  const client = await app.call("create_client", { name: "Café Lune" });
  const worker = await spawnWorker();
  model.respond = scripted({ critic: () => ({ stall: true }) });
  const { run_id } = await app.say(WRITE, { wait: false });
  await eventually(() => expect(agents()).toContain("critic"));
  await worker.kill();
  model.respond = scripted();
  await start("worker");
  await expectOnePostAndHello(app, client);
  expect(agents()).toEqual(["liaison", "creator", "critic", "critic", "liaison"]);
  const inputs =
    await app.sql`select from checkpoints where run_id = ${run_id} and checkpoint_ns = '' and metadata ->> 'source' = 'input'`;
  expect(inputs).toHaveLength(1);
  expect(await app.call("replay_run", { run_id, mode: "recorded" })).toMatchObject({
    identical: true,
    difference: null,
  });
});

test("a frozen worker that wakes after another has taken its turn changes nothing", async () => {
  const app = await start("web");
  const client = await app.call("create_client", { name: "Café Lune" });
  const frozen = await spawnWorker();
  const { opened, open } = gate();
  model.respond = scripted({ creator: () => opened });
  await app.say(WRITE, { wait: false });
  await eventually(() => expect(agents()).toContain("creator"));
  frozen.child.kill("SIGSTOP");
  await app.sql`update leases set until = now()`;
  open();
  await start("worker");
  await eventually(async () => expect((await app.call("list_runs")).items[0].status).toBe("done"));
  frozen.child.kill("SIGCONT");
  expect((await frozen.kill("SIGTERM")).code).toBe(0);
  await expectOnePostAndHello(app, client);
  // Her instructions, one exchange, the moment and the new message.
  expect(model.requests.at(-1).body.messages).toHaveLength(5);
});

test("two edits and a background brief on one conversation run one at a time, in order, with two workers", async () => {
  const app = await start();
  await start("worker");
  const client = await app.call("create_client", { name: "Café Lune" });
  const [id] = (await app.say(WRITE)).post_ids;
  let [running, most] = [0, 0];
  const usual = scripted();
  model.respond = async (request) => {
    most = Math.max(most, ++running);
    await new Promise((resolve) => setTimeout(resolve, 60));
    running -= 1;
    return usual(request);
  };
  await app.say("Make it shorter", { wait: false });
  await app.call("generate_content", {
    client_id: client.id,
    brief: "Jazz on the terrace",
    platforms: ["X"],
    conversation_id: "main",
  });
  await app.say("add a link");
  const { items } = await app.call("list_messages", { conversation_id: "main" });
  const cards = items.flatMap(({ card }) => (card ? [[card.post_id, card.revision]] : [])).reverse();
  expect(cards).toEqual([
    [id, 1],
    [id, 2],
    [id + 1, 1],
    [id, 3],
  ]);
  expect(most).toBe(1);
});

test("a message whose job was lost is answered all the same", async () => {
  const app = await start("web");
  await app.say("hello", { wait: false });
  await app.runtime.jobs.queue("turns").obliterate({ force: true });
  await start("worker");
  await eventually(async () =>
    expect((await app.call("list_runs")).items).toMatchObject([{ status: "done" }]),
  );
});

test("a fault that never passes ends its turn with a message, and the next one is answered", async () => {
  const app = await startTestApp({ ...env, AIMEE_LOG_LEVEL: "silent" });
  onTestFinished(() => app.stop());
  const client = await app.call("create_client", { name: "Café Lune" });
  await app.sql`alter table revisions add constraint broken check (false)`;
  expect(await app.say(WRITE)).toMatchObject({
    status: "failed",
    text: expect.stringContaining("Something went wrong"),
  });
  expect((await app.call("client_dashboard", { client_id: client.id })).unsent).toBe(0);
  expect((await app.say("hello")).text).toBe("You said: hello");
});

test("SIGTERM lets a running turn finish", async () => {
  const server = await startAimee(testEnv(env.DATABASE_URL, env));
  onTestFinished(() => server.kill());
  const { opened, open } = gate();
  model.respond = scripted({ liaison: () => opened });
  const answer = apiClient(() => server.url).say("hello");
  await eventually(() => expect(agents()).toHaveLength(1));
  const exited = server.kill("SIGTERM");
  open();
  expect((await answer).text).toBe("You said: hello");
  expect(await exited).toMatchObject({ code: 0, stderr: "" });
});
