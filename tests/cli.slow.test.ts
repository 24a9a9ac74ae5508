import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import postgres from "postgres";
import { describe, expect, onTestFinished, test } from "vitest";
import { settingsSchema } from "../core/config.ts";
import { testEnv } from "./support/app.ts";
import { createDatabase } from "./support/database.ts";
import { runAimee, startAimee } from "./support/process.ts";

function folder() {
  const path = mkdtempSync(join(tmpdir(), "aimee-cli-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

async function occupiedPort() {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  return { port: server.address().port, server };
}

test("on embedded Postgres: chat with nothing running, start, call beside it, and restart after kill -9", async () => {
  const env = { AIMEE_HOME: folder(), PORT: "0" };
  const lines = [
    "My business is Café Lune",
    "Write a post for Instagram and X about our spring menu, 15% off until Friday",
    "make it shorter",
    "1",
  ];
  const chat = await runAimee(["chat"], env, { input: lines.join("\n") });
  expect(chat).toMatchObject({ code: 0, stderr: "" });
  expect(chat.stdout).toMatch(
    /No model is connected[\s\S]*Writing for Instagram…[\s\S]*\[1\] Approve[\s\S]*Post 1 is approved/,
  );

  const first = await startAimee(env);
  expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const call = await runAimee(["call", "get_post_status", '{"post_id": 1}', "--json"], env);
  expect(JSON.parse(call.stdout)).toMatchObject({ status: "approved", revision: 2 });
  expect((await fetch(`${first.url}/health`)).status).toBe(200);
  await first.kill("SIGKILL");

  const second = await startAimee(env);
  const cookie = (await fetch(second.link, { method: "POST", redirect: "manual" })).headers
    .get("set-cookie")
    .split(";")[0];
  const { items } = await (await fetch(`${second.url}/api/v1/posts`, { headers: { cookie } })).json();
  expect(await second.kill("SIGINT")).toMatchObject({ code: 0, stderr: "" });
  expect(items).toMatchObject([{ id: 1, status: "approved" }]);
});

test("aimee call writes what it ordered even with no Aimee running, and reports a refusal", async () => {
  const env = testEnv(await createDatabase());
  await runAimee(["call", "create_client", "-"], env, { input: '{"name": "Café Lune"}' });
  await runAimee(
    ["call", "generate_content", '{"client_id": 1, "brief": "Oysters", "platforms": ["X"]}'],
    env,
  );
  expect(JSON.parse((await runAimee(["call", "list_pending_posts"], env)).stdout).items).toHaveLength(1);
  expect(await runAimee(["call", "get_post_status", '{"post_id": 9}'], env)).toMatchObject({
    code: 1,
    stderr: "Post 9 was not found.\n",
  });
});

describe("a start that cannot work stops with one clear line", () => {
  async function expectLine(env, line, options?) {
    const { code, stderr } = await runAimee(["start"], { AIMEE_HOME: folder(), ...env }, options);
    expect([code, stderr.trimEnd().split("\n")]).toEqual([1, [expect.stringMatching(line)]]);
  }

  test("a port in use", async () => {
    const { port } = await occupiedPort();
    await expectLine({ PORT: String(port) }, new RegExp(`^Port ${port} is in use`));
  });

  test.each([
    [{ PORT: "http" }, /PORT must be a whole number/],
    [{ AIMEE_ADMIN_TOKEN: "short" }, /AIMEE_ADMIN_TOKEN must be 24 characters/],
    [{ DATABASE_URL: "mysql://localhost/db" }, /DATABASE_URL must be an address/],
  ])("the setting %j", (env, line) => expectLine(env, line));

  test.each(["utf8", "utf16le"])(
    "a setting in a .env file saved as %s with a byte-order mark",
    async (encoding) => {
      const cwd = folder();
      writeFileSync(join(cwd, ".env"), Buffer.from('\ufeffPORT="http"\r\nHOST=\r\n', encoding));
      await expectLine({}, /^Bad setting: PORT must be a whole number from 0 to 65535\.$/, { cwd });
    },
  );

  test("a database or Redis that is not there, without the password", async () => {
    const { port, server } = await occupiedPort();
    await once(server.close(), "close");
    await expectLine(
      { PORT: "0", DATABASE_URL: `postgres://me:hunter2@127.0.0.1:${port}/db` },
      /^(?!.*hunter2)Cannot use the database at 127/,
    );
    await expectLine(
      testEnv(await createDatabase(), { REDIS_URL: `redis://127.0.0.1:${port}` }),
      /^Cannot use Redis at 127/,
    );
  });

  test("a database from a newer version", async () => {
    const url = await createDatabase();
    const sql = postgres(url);
    await sql`create table migrations as select '999_future.sql' as name`;
    await expectLine(testEnv(url), /newer Aimee/);
    expect(await sql`select from pg_tables where schemaname = 'public'`).toHaveLength(1);
    await sql.end();
  });
});

test("the docs name every setting", () => {
  const docs = readFileSync("docs/configuration.md", "utf8");
  expect(Object.keys(settingsSchema.shape).filter((name) => !docs.includes(`\`${name}\``))).toEqual([]);
});
