import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../core/db.ts";
import { applyMigrations, migrate, readMigrations } from "../../core/migrate.ts";
import { createDatabase } from "../support/database.ts";

/** Rows as format 1 has them, in the shapes that its story does not hold, and then today's migrations. */
async function upgraded(rows: string) {
  const sql = await connect(await createDatabase(), "test");
  onTestFinished(() => sql.end());
  const known = await readMigrations();
  await sql.begin(async (tx) => {
    await applyMigrations(tx, known, known.names.slice(0, 19));
    await tx.unsafe(`
      insert into users (name, role, created_at) values ('Ada', 'admin', now());
      insert into clients (name, timezone, created_at) values ('Lune', 'Europe/London', now());
      insert into posts (client_id, title, status, revision, created_at, updated_at) values (1, 'Rye', 'scheduled', 1, now(), now());
      ${rows}`);
  });
  await migrate(sql);
  return sql;
}

const account = (platform, provider, removed_at = "null") => `
  insert into accounts (client_id, platform, provider, name, server_key, checked_at, created_by, created_at, removed_at)
  values (1, '${platform}', '${provider}', '${provider}', false, now(), 1, now(), ${removed_at});`;

test("the connections on a platform become one account, and what is scheduled may take each that stands", async () => {
  const sql = await upgraded(`
    ${account("twitter", "late")} ${account("twitter", "twitter")} ${account("twitter", "webhook", "now()")} ${account("email", "smtp")}
    insert into post_versions (post_id, platform, scheduled_at) values (1, 'twitter', now()), (1, 'email', null), (1, 'blog', null);`);
  const accounts = await sql`select main_id, is_default, route from accounts order by id`;
  expect(accounts.map(({ main_id, is_default }) => [main_id, is_default])).toEqual([
    [2, true],
    [2, true],
    [2, false],
    [4, true],
  ]);
  const versions = await sql`select for_account, to_json(routes) as routes from post_versions order by id`;
  expect(versions.map(({ for_account, routes }) => [for_account, routes.sort()])).toEqual([
    [2, [accounts[0].route, accounts[1].route].sort()],
    [4, []],
    [null, []],
  ]);
});

test.each([
  ["the version on its beat", "2027-07-08T09:00Z", [true, false]],
  ["every version, when a person has moved them all", "2027-07-09T09:00Z", [true, true]],
])("a series repeats %s", async (_, time, repeats) => {
  const sql = await upgraded(`
    update posts set repeat = '{"anchor": "2027-07-01T10:00:00.000", "beats": 1, "interval": {"days": 7}, "until": "2027-12-01"}';
    insert into post_versions (post_id, platform, scheduled_at) values (1, 'twitter', '${time}'), (1, 'linkedin', '2027-07-02T09:00Z');`);
  expect((await sql`select repeats from post_versions order by id`).map((row) => row.repeats)).toEqual(
    repeats,
  );
});

test("the buttons of a delivery that failed, was retried and is now unknown no longer fit it", async () => {
  const sql = await upgraded(`
    ${account("twitter", "webhook")}
    insert into post_versions (post_id, platform, delivery, scheduled_at) values (1, 'twitter', 'unknown', now()), (1, 'blog', 'unknown', now());
    insert into publish_attempts (version_id, account_id, kind, revision, result, started_at)
    values (1, 1, 'send', 1, 'refused', now() - interval '1 hour'), (1, 1, 'send', 1, 'no-answer', now()), (2, 1, 'send', 1, 'no-answer', now());`);
  const versions = await sql`select attempt_tag from post_versions order by id`;
  expect(versions.map(({ attempt_tag }) => attempt_tag)).toEqual([expect.any(String), null]);
});
