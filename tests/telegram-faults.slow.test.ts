import { beforeEach, expect, onTestFinished, test } from "vitest";
import { startFakeTelegram } from "./fakes/telegram.ts";
import { startTestApp, testEnv } from "./support/app.ts";
import { createDatabase } from "./support/database.ts";
import { startAimee } from "./support/process.ts";
import { chatter, pairedChatter, telegramEnv } from "./support/telegram.ts";
import { eventually } from "./support/waiting.ts";

let tg;
let env;
beforeEach(async () => {
  tg = await startFakeTelegram();
  env = {
    DATABASE_URL: await createDatabase(),
    ...telegramEnv(tg),
    TELEGRAM_POLL_SECONDS: "1",
    AIMEE_LOG_LEVEL: "silent",
  };
  return () => tg.close();
});

async function start(more = {}, role = "all") {
  const app = await startTestApp({ ...env, ...more }, { role });
  onTestFinished(() => app.stop());
  return app;
}

async function spawn(more = {}, args = []) {
  const process = await startAimee(
    testEnv(env.DATABASE_URL, { ...env, AIMEE_LOG_LEVEL: "debug", ...more }),
    args,
  );
  onTestFinished(() => process.kill());
  return process;
}

const health = async ({ url }) => (await fetch(`${url}/health`)).json();

test("after 409s and a poll that never returns it recovers alone; health shows the gap and the log names a second instance", async () => {
  const server = await spawn();
  await eventually(async () =>
    expect(await health(server)).toMatchObject({ status: "ok", telegram: { ok: true } }),
  );
  tg.fail("getUpdates", { status: 409, description: "Conflict: terminated by other getUpdates request" }, 2);
  tg.fail("getUpdates", "stall");
  await eventually(async () =>
    expect(await health(server)).toMatchObject({
      status: "degraded",
      telegram: { ok: false, last_ok_at: expect.any(String) },
    }),
  );
  const person = chatter(tg);
  person.say("hello");
  await person.hears(/pairing code/);
  await eventually(async () => expect((await health(server)).status).toBe("ok"));
  expect(server.output.stderr).toContain("a second instance");
});

test("a wrong token is reported in health and the log, failures never show a token, and the rest runs", async () => {
  const token = "7000001:wrong-secret-token";
  tg.fail("getMe", "hang-up");
  const wrong = await spawn({ TELEGRAM_BOT_TOKEN: token });
  await eventually(async () =>
    expect((await health(wrong)).telegram?.problem).toContain("TELEGRAM_BOT_TOKEN"),
  );
  expect((await fetch(`${wrong.url}/api/openapi.json`)).status).toBe(200);
  const first = await wrong.kill("SIGTERM");
  const dropped = await spawn();
  await eventually(() => expect(dropped.output.stderr).toContain("cannot be reached"));
  expect(first.stderr).toContain("refused the bot token");
  expect(first.stderr + dropped.output.stderr).not.toMatch(/wrong-secret-token|fake-bot-token/);
});

test("an update that arrives as the process dies is answered once, and a new bot's low ids are handled", async () => {
  const app = await start({}, "web");
  const doomed = await spawn({}, ["--role", "worker"]);
  const me = await pairedChatter(tg, app);
  tg.nextUpdateId = 500;
  let update;
  await app.sql.begin(async (sql) => {
    await sql`lock table messages in share mode`;
    update = me.say("/clients");
    await eventually(async () =>
      expect(await app.sql`select from telegram_updates where update_id = 500`).toHaveLength(1),
    );
    await doomed.kill();
  });
  tg.push(update);
  const next = await startTestApp(env, { role: "worker" });
  me.say("/help");
  await me.hears(/What I can do/);
  expect(me.count(/no client yet/)).toBe(1);
  await next.stop();

  const other = await startFakeTelegram({ token: "8000002:another-bot" });
  onTestFinished(() => other.close());
  other.nextUpdateId = 3;
  await start(telegramEnv(other), "worker");
  const same = chatter(other, { id: me.id });
  same.say("/clients");
  await same.hears(/no client yet/);
});

test("a 429 with a 30 second wait is honoured across a restart, with one delivery", async () => {
  const app = await start();
  const me = await pairedChatter(tg, app);
  tg.fail("sendMessage", { status: 429, description: "Too Many Requests: retry after 30", retry_after: 30 });
  me.say("/clients");
  const sends = () =>
    tg.calls.filter(({ method, params }) => method === "sendMessage" && /no client yet/.test(params.text));
  await eventually(async () =>
    expect(await app.sql`select from paces where paused_until > ${app.clock.now()}`).toHaveLength(1),
  );
  await app.restart();
  me.say("/help");
  await eventually(async () =>
    expect((await app.call("list_runs")).items[0]).toMatchObject({ summary: "/help", status: "done" }),
  );
  await eventually(async () =>
    expect(await app.sql`select from leases where name like 'outbox-%'`).toHaveLength(0),
  );
  expect([sends().length, me.count(/What I can do/)]).toEqual([1, 0]);
  app.clock.advance(30_000);
  await me.hears(/no client yet/);
  await me.hears(/What I can do/);
  expect(me.count(/no client yet/)).toBe(1);
});

test("of two processes one polls, and the other takes over when it stops", async () => {
  const first = await startTestApp(env);
  const me = await pairedChatter(tg, first);
  await start();
  me.say("/clients");
  await me.hears(/no client yet/);
  expect(tg.calls.filter(({ method }) => method === "getMe")).toHaveLength(1);
  await first.stop();
  me.say("/help");
  await me.hears(/What I can do/);
});

test("the webhook takes an update only with its secret header, and only once", async () => {
  const app = await start({ TELEGRAM_WEBHOOK: "true", AIMEE_PUBLIC_URL: "https://aimee.example" });
  await eventually(() => expect(tg.webhook?.url).toBe("https://aimee.example/webhooks/telegram"));
  const person = chatter(tg);
  const deliver = async (update, secret) => {
    const headers = { "content-type": "application/json", "x-telegram-bot-api-secret-token": secret };
    return (
      await fetch(`${app.url}/webhooks/telegram`, { method: "POST", headers, body: JSON.stringify(update) })
    ).status;
  };
  const update = person.say("hello");
  expect(await deliver(update, "wrong")).toBe(401);
  expect(await app.sql`select from telegram_updates`).toHaveLength(0);
  for (const each of [update, update, person.say("/start NOPE")])
    expect(await deliver(each, tg.webhook.secret_token)).toBe(200);
  await person.hears(/not valid/);
  expect(person.messages).toHaveLength(2);
  expect(tg.calls.map(({ method }) => method)).not.toContain("getUpdates");
});
