import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readConfig } from "../core/config.ts";
import { connect } from "../core/db.ts";
import { migrate } from "../core/migrate.ts";
import { packagePath } from "../core/paths.ts";
import { Secrets } from "../core/secrets.ts";
import { lostSecrets, unlock } from "../domain/settings/encryption-key.ts";
import { SEALED_PLACES, sealedValues } from "../domain/settings/sealed.ts";
import { startTestApp, testEnv } from "./support/app.ts";
import { databaseWith } from "./upgrade/installation.ts";
import { readFixture } from "./upgrade/releases.ts";

const story = readFixture("0.1.0", "story.json");
const OTHER_KEY = "k".repeat(32);

/** Each call of `seal`, by its file, with the table that the result goes to. Null if it is handed out and not stored. */
const SEALERS = {
  "domain/access/idempotency.ts": ["idempotency_keys"],
  "domain/channels/mail-addresses.ts": ["mail_addresses"],
  "domain/gallery/galleries.ts": ["galleries"],
  "domain/media/public.ts": [null],
  "domain/publishing/save-account.ts": ["accounts"],
  "domain/publishing/oauth.ts": ["oauth_states"],
  "domain/publishing/tokens.ts": ["accounts"],
  "domain/publishing/withdrawal.ts": [null],
  "domain/settings/model.ts": ["settings"],
  "domain/webhooks/webhooks.ts": ["webhooks"],
};

test("whatever code seals is in SEALED_PLACES: name a new call here, and its column there", () => {
  const calls = [
    "agents",
    "api",
    "channels",
    "cli",
    "core",
    "domain",
    "graphs",
    "integrations",
    "queues",
    "tools",
  ]
    .flatMap((folder) =>
      readdirSync(packagePath(folder), { recursive: true }).map((name) => join(folder, name)),
    )
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .flatMap((file) => [...readFileSync(packagePath(file), "utf8").matchAll(/\.seal\(/g)].map(() => file));
  expect(calls.sort()).toEqual(
    Object.entries(SEALERS)
      .flatMap(([file, tables]) => tables.map(() => file))
      .sort(),
  );
  expect(new Set(SEALED_PLACES.map(({ table }) => table))).toEqual(
    new Set(Object.values(SEALERS).flat().filter(Boolean)),
  );
});

/** The released installation, with something sealed in every place. */
async function installation() {
  const url = await databaseWith(readFixture("0.1.0", "rows.json.gz"));
  const sql = await connect(url, "test");
  onTestFinished(() => sql.end());
  await migrate(sql);
  const [client, seal] = [story.clients.cafe, (text) => new Secrets(story.key).seal(text)];
  await sql`insert into oauth_states (hash, user_id, client_id, flow, expires_at) values ('h', 1, ${client}, ${seal("{}")}, now())`;
  await sql`insert into idempotency_keys values ('h', 'r', ${seal("{}")}, now())`;
  await sql`insert into mail_addresses values (${client}, 'h', ${seal("aimee-0")}) on conflict do nothing`;
  const model = {
    base_url: "http://127.0.0.1",
    models: { liaison: "m", creator: "m", critic: "m" },
    fallback_model: null,
    sealed_key: seal("sk"),
  };
  await sql`insert into settings values ('model', ${sql.json(model)}) on conflict (name) do update set value = excluded.value`;
  const under = (ENCRYPTION_KEY, options?) =>
    unlock(sql, readConfig(testEnv(url, { ENCRYPTION_KEY })), options);
  return { url, sql, under };
}

test("every value in any table that the key opens is found, and each place stops a wrong key", async () => {
  const { sql, under } = await installation();
  const key = await under(story.key);
  const everywhere = [];
  for (const { tablename } of await sql`select tablename from pg_tables where schemaname = 'public'`)
    for (const { row } of await sql`select t::text as row from ${sql(tablename)} t`)
      everywhere.push(...(row.match(/v1\.[\w-]{38,}/g) ?? []));
  // An address that is given to a network is sealed too, and ends within days.
  const stored = everywhere.filter((value) => !/^\["/.test(key.tryOpen(value) ?? '["'));
  const found = await sealedValues(sql);
  expect(found.map(({ value }) => value).sort()).toEqual(stored.sort());
  expect(new Set(found.map(({ place }) => place))).toEqual(new Set(SEALED_PLACES));
  const { message } = await under(OTHER_KEY).catch((error) => error);
  expect(SEALED_PLACES.filter(({ noun }) => !message.includes(noun))).toEqual([]);
});

test("a damaged value stops no start, and is named", async () => {
  const { sql, under } = await installation();
  await sql`update mail_addresses set sealed = 'v1.x' where client_id = ${story.clients.cafe}`;
  expect(await lostSecrets(sql, await under(story.key))).toMatch(/: 1 mail-in link\./);
});

test("ignoring a key destroys nothing that lasts, so it still opens all if it turns up", async () => {
  const { sql, under } = await installation();
  await under(OTHER_KEY, { ignoreKey: true });
  expect(await lostSecrets(sql, await under(OTHER_KEY))).toMatch(/accounts.*model key.*webhook/);
  expect(await lostSecrets(sql, await under(story.key))).toBeNull();
});

test("after --ignore-key each thing that is listed can be put right with the tools", async () => {
  const { url, sql, under } = await installation();
  await under(OTHER_KEY, { ignoreKey: true });
  const mail = { INBOUND_MAIL_DOMAIN: "in.example.com", INBOUND_MAIL_SECRET: "s".repeat(32) };
  const app = await startTestApp({ DATABASE_URL: url, ENCRYPTION_KEY: OTHER_KEY, ...mail }, { role: "web" });
  onTestFinished(() => app.stop());
  for (const { id } of await sql`select id from accounts where credentials is not null`)
    expect(await app.call("disconnect_account", { account_id: id })).toMatchObject({
      needs_reconnecting: true,
    });
  for (const { id } of (await app.call("list_webhooks")).items)
    await app.call("delete_webhook", { webhook_id: id });
  for (const { client_id } of await sql`select client_id from mail_addresses`) {
    expect(await app.call("get_mail_address", { client_id })).toMatchObject({ address: null });
    await app.call("replace_mail_address", { client_id });
  }
  for (const { campaign_id } of await sql`select campaign_id from galleries where token is not null`)
    await app.call("replace_gallery_address", { campaign_id });
  await app.call("set_model_settings", { api_key: "sk-new" });
  expect(await lostSecrets(sql, app.runtime.secrets)).toBeNull();
  await expect(under(story.key)).rejects.toThrow(/is not the one that sealed/);
});
