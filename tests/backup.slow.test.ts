import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { backUp } from "../core/backup/backup.ts";
import { restoreBackup } from "../core/backup/restore.ts";
import { systemClock } from "../core/clock.ts";
import { readConfig } from "../core/config.ts";
import { lockSchema, migrate, readMigrations } from "../core/migrate.ts";
import { guardAgainstRepeats } from "../domain/settings/restored.ts";
import { ADMIN_TOKEN, apiClient } from "./support/api.ts";
import { startTestApp, testEnv } from "./support/app.ts";
import { contents, folder, migrationsWith, open, ownedDatabase } from "./support/backup.ts";
import { picture } from "./support/pictures.ts";
import { runAimee, spawnAimee, startAimee } from "./support/process.ts";
import { eventually } from "./support/waiting.ts";

const current = await readMigrations();

async function site(migrations = current, env = {}) {
  const url = await ownedDatabase();
  const settings = testEnv(url, env);
  const stop = new AbortController().signal;
  const installation = { config: readConfig(settings), clock: systemClock, migrations, stop };
  return {
    settings,
    sql: open(url),
    backUp: async () => (await backUp(installation, join(folder(), "backup.tar.gz"))).file,
    restore: (file, options = {}) => restoreBackup(installation, file, options, guardAgainstRepeats),
  };
}

async function siteWith(client, migrations = current, env = {}) {
  const made = await site(migrations, env);
  await migrate(made.sql, migrations.folder);
  await made.sql`insert into clients (name, created_at) values (${client}, now())`;
  return made;
}

const clients = async ({ sql }) => (await sql`select name from clients order by id`).map(({ name }) => name);

test("a running installation moves from embedded to external Postgres with its runs, buttons and media", async () => {
  const [cwd, home, newHome] = [folder(), folder(), folder()];
  const common = { PORT: "0", AIMEE_ADMIN_TOKEN: ADMIN_TOKEN, AIMEE_CLIENT_JOBS: "false" };
  const oldEnv = { ...common, AIMEE_HOME: home };
  let running = await startAimee(oldEnv);
  onTestFinished(() => running.kill("SIGTERM"));
  const api = apiClient(() => running.url);
  const client = await api.call("create_client", { name: "Café Lune" });
  const turn = await api.say("Write a post for X about our spring menu, 15% off for regulars");
  const data = (await picture().toBuffer()).toString("base64");
  await api.call("upload_media", { client_id: client.id, name: "photo.jpg", data });
  const stored = async () => (await api.call("list_media", { client_id: client.id })).items[0];
  const download = async ({ url }) => {
    const response = await fetch(new URL(url, running.url), {
      headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
    });
    expect(response.headers.get("content-type")).toBe("image/jpeg");
    return Buffer.from(await response.arrayBuffer());
  };
  const photo = await download(await stored());

  const { file } = JSON.parse((await runAimee(["backup", "--json"], oldEnv, { cwd })).stdout);
  expect(readdirSync(cwd)).toEqual([expect.stringMatching(/^aimee-\d{8}T\d{6}Z\.tar\.gz$/)]);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const key = readFileSync(join(home, "encryption.key"), "utf8");
  expect(gunzipSync(readFileSync(file)).includes(key)).toBe(false);
  const unpacked = execFileSync("sh", ["-c", 'tar xzf "$0" && sha256sum -c SHA256SUMS', file], { cwd });
  expect(String(unpacked)).toContain("tables/checkpoints/000001.copy: OK");
  expect(await runAimee(["restore", file, "--replace"], oldEnv)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Aimee is running on this database/),
  });
  await running.kill("SIGTERM");

  const newEnv = { ...common, AIMEE_HOME: newHome, DATABASE_URL: await ownedDatabase() };
  expect((await runAimee(["restore", file], newEnv)).stderr).toMatch(/there is none here.*copy the old/);
  expect(readdirSync(newHome)).toEqual([]);
  copyFileSync(join(home, "encryption.key"), join(newHome, "encryption.key"));
  expect(await runAimee(["restore", file], newEnv)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Restored[\s\S]*aimee call confirm_restore/),
  });

  running = await startAimee(newEnv);
  await eventually(() => expect(running.output.stdout).toContain("Publishing is paused after a restore"));
  expect(await api.call("replay_run", { run_id: turn.run_id, mode: "recorded" })).toMatchObject({
    identical: true,
  });
  await api.press(turn, "Approve");
  expect((await api.post(turn.post_ids[0])).status).toBe("approved");
  expect(await download(await stored())).toEqual(photo);
  expect((await api.call("create_client", { name: "Next" })).id).toBe(client.id + 1);
});

test("a backup made during writes is one moment's data", async () => {
  const [from, to] = [await siteWith("First"), await site()];
  let writing = true;
  const writer = (async () => {
    while (writing) {
      await from.sql`
        with client as (insert into clients (name, created_at) values ('More', now()) returning id)
        insert into voice_rules (client_id, type, rule, source, created_at) select id, 'tone', 'Warm', 'person', now() from client`;
    }
  })();
  await eventually(async () => expect((await clients(from)).length).toBeGreaterThan(2));
  const file = await from.backUp().finally(() => (writing = false));
  await writer;
  await to.restore(file);
  const [{ rules }] = await to.sql`select count(*)::int as rules from voice_rules`;
  expect(await clients(to)).toHaveLength(rules + 1);
  expect((await clients(from)).length).toBeGreaterThan(rules + 1);
});

test("a later table needs no change: guards, cycles, odd text and large values all come back", async () => {
  const later = await migrationsWith(
    "900_audit.sql",
    `create type mood as enum ('calm');
     create table "Audit log" (id bigint generated always as identity primary key, client_id bigint references clients,
       next_id bigint references "Audit log", "what""" text, size int generated always as (length("what""")) stored, bytes bytea, mood mood);
     insert into "Audit log" ("what""") values ('made');
     create function refuse() returns trigger language plpgsql as $$ begin raise 'append only'; end $$;
     create trigger guard before update or delete or truncate on "Audit log" execute function refuse();
     alter table "Audit log" enable always trigger guard;`,
  );
  const [from, to] = [await siteWith("Kept", later), await siteWith("Discarded", later)];
  for (const text of ["tab\t\\N\r\n\\.\n😀", "", null]) {
    await from.sql`insert into "Audit log" (client_id, next_id, "what""", bytes) values (1, 1, ${text}, ${randomBytes(1_500_000)})`;
  }
  await from.sql`delete from model_prices`;
  await from.sql`insert into leases values ('duty', gen_random_uuid(), 'gone', now())`;
  await to.restore(await from.backUp(), { replace: true });
  expect(await contents(to.sql)).toEqual(await contents(from.sql));
  expect(await to.sql`select from leases`).toHaveLength(0);
  await expect(to.sql`truncate "Audit log"`).rejects.toThrow("append only");
  await expect(to.sql`insert into "Audit log" (client_id) values (99)`).rejects.toThrow("foreign key");
  expect(await to.sql`select tgenabled from pg_trigger where tgname = 'guard'`).toEqual([{ tgenabled: "A" }]);
});

test("--replace is needed over data, and leaves an operator's own table alone", async () => {
  const [from, to] = [await siteWith("Kept"), await siteWith("Discarded")];
  await from.sql`create table mine as select 'theirs' as word`;
  await to.sql`create table mine as select 'ours' as word`;
  const file = await from.backUp();
  await expect(to.restore(file)).rejects.toThrow("Add --replace");
  expect(await clients(to)).toEqual(["Discarded"]);
  expect(await to.restore(file, { replace: true })).toMatchObject({ left_out: ["mine"] });
  expect(await clients(to)).toEqual(["Kept"]);
  expect(await to.sql`select word from mine`).toEqual([{ word: "ours" }]);
});

test("a damaged, truncated or foreign file changes nothing", async () => {
  const [from, to] = [await siteWith("Original"), await siteWith("Untouched")];
  const good = readFileSync(await from.backUp());
  const plain = gunzipSync(good);
  const edited = (a, b) => gzipSync(Buffer.from(plain.toString("latin1").replace(a, b), "latin1"));
  const before = await contents(to.sql);
  const path = join(folder(), "bad");
  await expect(to.restore(path)).rejects.toThrow("There is no file");
  await expect(to.restore(folder())).rejects.toThrow("Cannot read");
  for (const [bytes, code] of [
    [good.subarray(0, good.length / 2), "damaged_backup"],
    [good.subarray(0, -4), "damaged_backup"],
    [Buffer.from(good).fill(7, 900, 910), "damaged_backup"],
    [edited("Original", "Oryginal"), "damaged_backup"],
    [gzipSync(plain.subarray(0, plain.indexOf("SHA256SUMS"))), "damaged_backup"],
    [Buffer.alloc(0), "damaged_backup"],
    [Buffer.from("Dear diary"), "not_a_backup"],
    [execFileSync("tar", ["cz", "LICENSE"]), "not_a_backup"],
    [edited('"format_version": 1', '"format_version": 2'), "newer_backup"],
  ]) {
    writeFileSync(path, bytes);
    await expect(to.restore(path, { replace: true })).rejects.toMatchObject({ code });
  }
  expect(await contents(to.sql)).toEqual(before);
});

test("a row that Postgres refuses part-way undoes the whole restore", async () => {
  const [from, to] = [await siteWith("Original"), await siteWith("Untouched")];
  await from.sql`alter table users drop constraint users_role_check`;
  await from.sql`insert into users (name, role, created_at) select 'X', 'emperor', now() from generate_series(1, 50000)`;
  await expect(to.restore(await from.backUp(), { replace: true })).rejects.toThrow("users_role_check");
  expect(await clients(to)).toEqual(["Untouched"]);
});

test("another key is refused with what to do, unless it is ignored", async () => {
  const [from, to] = [await siteWith("Kept"), await site(current, { ENCRYPTION_KEY: "k".repeat(32) })];
  const file = await from.backUp();
  await expect(to.restore(file)).rejects.toThrow(/Set ENCRYPTION_KEY.*--ignore-key/);
  const forced = await runAimee(["restore", file, "--ignore-key", "--json"], to.settings);
  expect(JSON.parse(forced.stdout)).toMatchObject({ same_key: false });
  expect(await clients(to)).toEqual(["Kept"]);
});

test("an older backup is loaded at its own migrations and then brought forward", async () => {
  const later = await migrationsWith(
    "900_later.sql",
    "alter table clients rename description to about; update clients set name = upper(name);",
  );
  const to = await site(later);
  expect(await to.restore(await (await siteWith("Old")).backUp())).toMatchObject({
    migrated: ["900_later.sql"],
  });
  expect(await clients(to)).toEqual(["OLD"]);
});

test("a backup or a database from a newer version is refused in one line, untouched", async () => {
  const newer = await siteWith("New", await migrationsWith("900_later.sql", "create table later (id int)"));
  const older = await siteWith("Old");
  const before = await contents(newer.sql);
  await expect(older.restore(await newer.backUp(), { replace: true })).rejects.toThrow("newer Aimee");
  expect(await clients(older)).toEqual(["Old"]);
  for (const args of [["start"], ["backup"], ["restore", await older.backUp(), "--replace"]]) {
    expect(await runAimee(args, newer.settings, { cwd: folder() })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^This database was written by a newer Aimee[^\n]*\n$/),
    });
  }
  expect(await contents(newer.sql)).toEqual(before);
  expect(await newer.sql`select from pg_namespace where nspname = 'bullmq'`).toHaveLength(0);
});

test("a backup replaces no file, and leaves none when it cannot finish", async () => {
  const [from, cwd] = [await siteWith("Kept"), folder()];
  const refusal = async (name, settings = from.settings) =>
    (await runAimee(["backup", name], settings, { cwd })).stderr;
  writeFileSync(join(cwd, "taken"), "mine");
  expect(await refusal("taken")).toContain("exists already");
  expect(readFileSync(join(cwd, "taken"), "utf8")).toBe("mine");
  expect(await refusal("missing/file")).toMatch(/^Cannot write/);
  expect(await refusal("empty", (await site()).settings)).toContain("never run on this database");
  expect(await refusal("keyless", { ...from.settings, AIMEE_HOME: cwd, ENCRYPTION_KEY: "" })).toContain(
    "ENCRYPTION_KEY is not set",
  );
  await from.sql.begin(async (tx) => {
    await tx`lock table watches`;
    const { child, exited } = spawnAimee(["backup", "cut"], from.settings, { cwd });
    await eventually(() => expect(readdirSync(cwd)).toHaveLength(2));
    expect(existsSync(join(cwd, "cut"))).toBe(false);
    child.kill("SIGINT");
    expect(await exited).toMatchObject({ code: 1, stderr: "The backup was interrupted.\n" });
  });
  expect(readdirSync(cwd)).toEqual(["taken"]);
});

test("many can migrate together, and a start does not wait for a backup", async () => {
  const { sql, settings } = await site();
  await Promise.all(Array.from({ length: 8 }, () => migrate(open(settings.DATABASE_URL))));
  expect((await sql`select name from migrations`).map(({ name }) => name).sort()).toEqual(current.names);
  await sql.begin(async (backup) => {
    await lockSchema(backup, "read");
    const app = await startTestApp({ DATABASE_URL: settings.DATABASE_URL });
    onTestFinished(() => app.stop());
    expect(await app.call("get_restore_status")).toMatchObject({ paused: false });
  });
});
