import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  chownSync,
  mkdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { MAIL_PATH } from "../channels/email/intake.ts";
import { postgresOwner } from "../core/embedded/owner.ts";
import { ADMIN_TOKEN } from "./support/api.ts";
import { startTestApp } from "./support/app.ts";
import { embeddedHome } from "./support/embedded.ts";
import { postgresBin } from "./support/server-binaries.ts";
import { freePort, startPostgres, startRedis } from "./support/servers.ts";
import { expectStaleJobsPruned } from "./support/stale-jobs.ts";
import { eventually } from "./support/waiting.ts";

// Room for a busy machine.
vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

test("a data folder of PostgreSQL 15 gets steps that bring its data over", async () => {
  const site = embeddedHome(onTestFinished);
  const [data, owner, port] = [site.file("postgres"), postgresOwner(), await freePort()];
  const old = (program, ...args) =>
    execFileSync(join(postgresBin, program), ["-D", data, ...args], { ...owner, cwd: "/", stdio: "ignore" });
  chmodSync(site.home, 0o711);
  mkdirSync(data, { mode: 0o700 });
  chownSync(data, owner.uid ?? -1, owner.gid ?? -1);
  writeFileSync(`${data}.password`, "old-password");
  old("initdb", "-U", "aimee", "-E", "UTF8", "-A", "scram-sha-256", `--pwfile=${data}.password`, "--no-sync");
  appendFileSync(
    join(data, "postgresql.conf"),
    `port = ${port}\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = ''\n`,
  );
  const onOld = async (...args) => {
    old("pg_ctl", "start", "-w");
    const DATABASE_URL = `postgres://aimee:old-password@127.0.0.1:${port}/postgres`;
    expect(await site.run(args, { DATABASE_URL }).finally(() => old("pg_ctl", "stop", "-w"))).toMatchObject({
      code: 0,
    });
  };
  await onOld("call", "create_client", '{"name": "Café Lune"}');

  expect(await site.run(["start"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /from PostgreSQL 15, and this Aimee has 18.*1\. .*aimee backup.*2\. Rename .*postgres\.15.*3\. .*aimee restore.*4\. .*confirm_restore/s,
    ),
  });
  const backup = site.file("move.tar.gz");
  await onOld("backup", backup);
  renameSync(data, `${data}.15`);
  expect(await site.run(["restore", backup])).toMatchObject({ code: 0 });
  expect(await site.run(["call", "confirm_restore"])).toMatchObject({ code: 0 });
  expect((await (await site.start()).call("list_user_customers")).items).toMatchObject([
    { name: "Café Lune" },
  ]);
  expect(readFileSync(`${data}.password`, "utf8")).toBe("old-password");
});

test("while an external Postgres is away callers get 503; then listening resumes, and no job has failed", async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.close());
  const mail = { INBOUND_MAIL_DOMAIN: "in.example.com", INBOUND_MAIL_SECRET: ADMIN_TOKEN };
  const app = await startTestApp({ DATABASE_URL: postgres.url, AIMEE_LOG_LEVEL: "silent", ...mail });
  onTestFinished(() => app.stop());
  const { jobs, sql, bus } = app.runtime;
  const [resumed, done] = [vi.fn(), vi.fn()];
  bus.onResume(resumed);
  let tries = 0;
  const worker = await jobs.work("trial", 1, async () =>
    done(await sql`select pg_sleep(${tries++ === 0 ? 200 : 0})`),
  );
  onTestFinished(() => worker.close());
  await jobs.wake("trial", {});
  await eventually(() => expect(tries).toBe(1));

  await postgres.stop("SIGQUIT");
  const ways = [
    "GET /health",
    "GET /api/v1/posts",
    "POST /mcp",
    "GET /api/events",
    "GET /metrics",
    "GET /gallery/x",
    "GET /calendar/x.ics",
    `POST ${MAIL_PATH}?to=aimee-${"0".repeat(32)}@in.example.com`,
  ];
  for (const way of ways) {
    const [method, path] = way.split(" ");
    const body = method === "POST" ? "From: a@example.com\r\n\r\nHello" : undefined;
    const response = await fetch(app.url + path, {
      method,
      body,
      headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
    });
    expect([way, response.status, response.headers.get("retry-after")]).toEqual([way, 503, "5"]);
  }
  expect((await (await fetch(`${app.url}/health`)).json()).error.message).toContain("ECONNREFUSED");

  await postgres.start();
  await eventually(() =>
    expect([resumed.mock.calls.length > 0, done.mock.calls.length > 0]).toEqual([true, true]),
  );
  expect(await jobs.queue("trial").getJobCounts("failed")).toMatchObject({ failed: 0 });
});

test("stale jobs go from Redis too", async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.close());
  const app = await startTestApp({ REDIS_URL: redis.url }, { role: "web" });
  onTestFinished(() => app.stop());
  await expectStaleJobsPruned(app);
});
