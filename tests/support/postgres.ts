import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import postgres from "postgres";
import { connect } from "../../core/db.ts";
import { openEmbeddedPostgres } from "../../core/embedded/postgres.ts";
import { Jobs } from "../../core/jobs.ts";
import { createLog } from "../../core/log.ts";
import { migrate } from "../../core/migrate.ts";

async function makeSchema(url: string) {
  const sql = await connect(url, "test");
  await migrate(sql).finally(() => sql.end());
  await (await Jobs.open(url, undefined, createLog("error", []))).close();
}

/** One real Postgres for the whole test run. Each test file makes its own databases on it. */
export default async function setup(project) {
  const home = mkdtempSync(join(tmpdir(), "aimee-tests-"));
  const server = await openEmbeddedPostgres(home);
  const sql = postgres(server.url);
  // This server never crashes, and autovacuum would keep visiting every database that a test has left.
  for (const setting of ["fsync", "full_page_writes", "autovacuum"])
    await sql`alter system set ${sql(setting)} = off`;
  await sql`select pg_reload_conf()`;
  await sql`create database migrated`;
  await sql.end();
  await makeSchema(new URL("migrated", server.url).href);
  project.provide("postgresUrl", server.url);
  return async () => {
    await server.release();
    rmSync(home, { recursive: true, force: true });
  };
}
