import postgres from "postgres";
import { inject } from "vitest";

/** The address of a new database: empty, or a copy of `migrated`, which is quicker than migrating. */
export async function createDatabase(template: "template1" | "migrated" = "template1") {
  const url = new URL(inject("postgresUrl"));
  const name = `test_${crypto.randomUUID().replaceAll("-", "")}`;
  const sql = postgres(url.href, { max: 1 });
  await sql`create database ${sql(name)} template ${sql(template)}`.finally(() => sql.end());
  url.pathname = name;
  return url.href;
}
