import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { MAIL_PATH } from "../channels/email/intake.ts";
import { isAlive } from "../core/embedded/system-processes.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { ADMIN_TOKEN } from "./support/api.ts";
import { embeddedHome } from "./support/embedded.ts";
import { scheduleSoon } from "./support/fleet.ts";
import { eventually } from "./support/waiting.ts";

// Room for a busy machine.
vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

function recovered(app, cause) {
  return eventually(async () =>
    expect(await app.health()).toMatchObject({
      database: {
        ok: true,
        last_outage: { cause: expect.stringMatching(cause), ended_at: expect.any(String) },
      },
    }),
  );
}

async function databaseByDoctor(site) {
  const { code, stdout } = await site.run(["doctor", "--json"]);
  return { code, ...JSON.parse(stdout).parts.find(({ id }) => id === "database") };
}

/** Keeps every start from working. Gives what undoes that. */
function spoilSettings(site) {
  const path = site.file("postgres/postgresql.conf");
  const sound = readFileSync(path);
  appendFileSync(path, "no_such_setting = 1\n");
  return () => writeFileSync(path, sound);
}

test("whatever stops it, it is started again, and health and the log name the cause", async () => {
  const site = embeddedHome(onTestFinished);
  const app = await site.start();
  const sql = await site.connect();
  const backend = () => eventually(async () => (await sql`select pg_backend_pid() as pid`)[0].pid);
  const faults = [
    [/killed without warning/, () => process.kill(site.pid(), "SIGKILL")],
    [/told to stop \(fast shutdown\)/, () => process.kill(site.pid(), "SIGINT")],
    [/told to stop \(smart shutdown\)/, () => process.kill(site.pid(), "SIGTERM")],
    [/told to stop \(immediate shutdown\)/, () => process.kill(site.pid(), "SIGQUIT")],
    [/backend \(PID \d+\) was terminated by signal 9/, async () => process.kill(await backend(), "SIGKILL")],
    [/lost its postmaster\.pid/, () => rmSync(site.file("postgres/postmaster.pid"))],
    ...(process.platform === "linux" ? [[/suspended/, () => process.kill(site.pid(), "SIGSTOP")]] : []),
  ];
  for (const [cause, inflict] of faults) {
    await inflict();
    await recovered(app, cause);
    await eventually(() => expect(app.output.stderr).toMatch(new RegExp(`${cause.source}.*running again`)));
    await eventually(() => app.call("list_posts"));
  }
  expect((await app.say("hello")).status).toBe("done");
  const pid = site.pid();
  expect((await app.kill("SIGTERM")).code).toBe(0);
  await eventually(() => expect(isAlive(pid)).toBe(false));
});

test("after kill -9 with a backend left over, three processes carry on, and a post that fell due goes out once", async () => {
  const network = await startFakeWebhook();
  onTestFinished(() => network.close());
  const site = embeddedHome(onTestFinished);
  const [web, ...workers] = await Promise.all(
    ["web", "worker", "worker"].map((role) => site.start(["--role", role])),
  );
  const { id: client_id } = await web.call("create_client", { name: "Café Lune" });
  const { credentials } = network;
  await web.call("connect_account", { client_id, platform: "twitter", provider: "webhook", credentials });
  const { id } = await scheduleSoon(web, client_id, "Due in the dark.", 3_600_000);

  const [sql, busy] = [await site.connect(), await site.connect()];
  busy.unsafe("do $$ begin loop end loop; end $$").catch(() => undefined);
  const leftOver = await eventually(
    async () => (await sql`select pid from pg_stat_activity where query like 'do $$%'`)[0].pid,
  );
  const mend = spoilSettings(site);
  await sql`update post_versions set scheduled_at = now() + interval '1 second', due_at = now() + interval '1 second'`;
  process.kill(site.pid(), "SIGKILL");
  await eventually(() => expect(web.output.stderr).toContain('"next_try_in_seconds":2'));
  mend();

  await recovered(web, /killed without warning/);
  expect(isAlive(leftOver)).toBe(false);
  await eventually(async () => expect((await web.post(id)).status).toBe("sent"));
  expect((await web.say("hello")).status).toBe("done");
  expect(network.posts.map(({ content }) => content)).toEqual(["Due in the dark."]);
  // Events cross from a worker to the web process again.
  const later = await web.events();
  onTestFinished(later.close);
  await eventually(async () => {
    await web.say("again");
    expect(later.seen).toContainEqual(expect.objectContaining({ type: "run_finished" }));
  });
  expect(await databaseByDoctor(site)).toMatchObject({
    code: 0,
    state: "green",
    detail: expect.stringMatching(/last down from .* killed without warning/),
  });

  // Whichever process started it again, it stays for the others.
  await Promise.all([web, workers[0]].map((each) => each.kill("SIGTERM")));
  const pid = site.pid();
  process.kill(pid, "SIGKILL");
  await eventually(() => expect(site.pid()).not.toBe(pid));
});

test("while the start keeps failing, she backs off and names why, and every way in answers 503", async () => {
  const secret = "s".repeat(32);
  const site = embeddedHome(onTestFinished, {
    INBOUND_MAIL_DOMAIN: "in.example.com",
    INBOUND_MAIL_SECRET: secret,
  });
  const app = await site.start();
  const mend = spoilSettings(site);
  process.kill(site.pid(), "SIGKILL");
  await eventually(() => expect(app.output.stderr).toContain('"next_try_in_seconds":4'));
  const failures = app.output.stderr
    .split("\n")
    .filter((line) => line.includes("could not start"))
    .map((line) => JSON.parse(line));
  expect(failures.slice(0, 3)).toMatchObject(
    [1, 2, 4].map((next_try_in_seconds) => ({
      next_try_in_seconds,
      cause: expect.stringContaining("killed without warning"),
      failure: expect.stringMatching(/postgresql\.conf" contains errors/),
    })),
  );
  const why = expect.stringMatching(/killed without warning.*Starting it again fails.*contains errors/);
  const health = await app.health();
  expect(health).toEqual({ status: 503, error: { code: "database_down", message: why } });
  expect(health.error.message).not.toContain(site.home);
  expect(await databaseByDoctor(site)).toMatchObject({ code: 1, state: "red", detail: why });

  const ways = [
    "GET /health",
    "GET /api/v1/posts",
    "POST /api/call/get_profile",
    "POST /mcp",
    "GET /api/events",
    "GET /metrics",
    "GET /",
    "GET /sign-in/x",
    "GET /gallery/x",
    "GET /calendar/x.ics",
    "POST /webhooks/meta",
    `POST ${MAIL_PATH}`,
  ];
  for (const way of ways) {
    const [method, path] = way.split(" ");
    const response = await fetch(app.url + path, {
      method,
      headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
    });
    expect([
      way,
      response.status,
      response.headers.get("retry-after"),
      (await response.json()).error.code,
    ]).toEqual([way, 503, "5", "database_down"]);
  }
  const page = await fetch(`${app.url}/calendar`, { headers: { accept: "text/html,*/*;q=0.8" } });
  expect([page.status, page.headers.get("refresh"), await page.text()]).toEqual([
    503,
    "5",
    expect.stringContaining("<h1>Aimee will be back shortly"),
  ]);
  expect((await fetch(`${app.url}/plain.css`)).status).toBe(200);

  mend();
  await recovered(app, /killed without warning/);
});

test("the doctor does not start a database that the running app has lost, and names the outage afterwards", async () => {
  const site = embeddedHome(onTestFinished);
  const app = await site.start();
  const pid = site.pid();
  // Held still, so that only the doctor could mend it.
  app.child.kill("SIGSTOP");
  process.kill(pid, "SIGKILL");
  expect(await site.run(["doctor"])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(new RegExp(`✗ Database.*pid ${pid}\\) was killed.*\\n.*Mend: `)),
  });
  expect([site.pid(), isAlive(pid)]).toEqual([pid, false]);

  app.child.kill("SIGCONT");
  await recovered(app, /killed/);
  await app.kill("SIGTERM");
  // With nothing running, it looks at the data as any command does, and leaves no server behind.
  expect(await databaseByDoctor(site)).toMatchObject({
    code: 0,
    detail: expect.stringContaining(`pid ${pid}) was killed`),
  });
  expect(existsSync(site.file("postgres/postmaster.pid"))).toBe(false);
});

test("a port that was taken and a data folder that is gone are named, no empty database is made, and SIGTERM still ends her", async () => {
  const site = embeddedHome(onTestFinished);
  const app = await site.start(["--role", "web"]);
  await app.call("create_client", { name: "Café Lune" });
  const says = (text) => eventually(async () => expect((await app.health()).error.message).toMatch(text));
  const pid = site.pid();
  app.child.kill("SIGSTOP");
  process.kill(pid, "SIGINT");
  await eventually(() => expect(isAlive(pid)).toBe(false));
  const squatter = createServer((socket) => socket.destroy()).listen(site.port(), "127.0.0.1");
  onTestFinished(() => squatter.close());
  await once(squatter, "listening");
  renameSync(site.file("postgres"), site.file("postgres.moved"));
  app.child.kill("SIGCONT");

  await says(/data folder .* is gone\. Put it back/);
  renameSync(site.file("postgres.moved"), site.file("postgres"));
  await says(/could not bind .* already in use/);
  expect((await app.kill("SIGTERM")).code).toBe(0);
  const again = await site.start();
  expect((await again.call("list_user_customers")).items).toMatchObject([{ name: "Café Lune" }]);
});
