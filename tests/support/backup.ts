import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import postgres from "postgres";
import { onTestFinished } from "vitest";
import { listTables } from "../../core/backup/catalogue.ts";
import { readMigrations } from "../../core/migrate.ts";
import { packagePath } from "../../core/paths.ts";
import { createDatabase } from "./database.ts";

export function folder() {
  const path = mkdtempSync(join(tmpdir(), "aimee-backup-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

export function open(url) {
  const sql = postgres(url, { onnotice: () => undefined });
  onTestFinished(() => sql.end());
  return sql;
}

/** An empty database whose owner is no superuser, as on a hosted Postgres. */
export async function ownedDatabase() {
  const url = new URL(await createDatabase());
  const name = url.pathname.slice(1);
  const sql = open(url.href);
  await sql.unsafe(`create role ${name} login password '${name}'; alter database ${name} owner to ${name}`);
  url.username = url.password = name;
  return url.href;
}

/** The migrations of a later version. */
export function migrationsWith(name, statements) {
  const path = folder();
  cpSync(packagePath("migrations"), path, { recursive: true });
  writeFileSync(join(path, name), statements);
  return readMigrations(path);
}

/** A digest of each table's rows, without the mark that a restore leaves. */
export async function contents(sql) {
  const digests = {};
  for (const { name } of await listTables(sql)) {
    const [{ digest }] = await sql`
      select md5(string_agg(t::text, '' order by t::text)) as digest from ${sql(name)} t
      ${name === "settings" ? sql`where name not in ('restored', 'last_restore')` : sql``}`;
    digests[name] = digest;
  }
  return digests;
}
