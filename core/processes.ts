import { randomUUID } from "node:crypto";
import { one, type Sql } from "./db.ts";
import type { Secrets } from "./secrets.ts";

export type ProcessKind = "worker" | "web" | "command";

/** A process gives this name to its connections. From it, others tell that it is alive, what it does and with which key. */
export function processName(kind: ProcessKind, key?: Secrets): string {
  return `aimee-${kind}-${randomUUID()}${key ? `:${markOf(key)}` : ""}`;
}

// Postgres keeps 63 characters of a name.
const markOf = (key: Secrets): string => key.fingerprint.slice(0, 8);

export async function countProcesses(sql: Sql, kind: ProcessKind): Promise<number> {
  const { count } = await one(sql<{ count: number }[]>`
    select count(distinct application_name) from pg_stat_activity
    where datname = current_database() and starts_with(application_name, ${`aimee-${kind}-`})`);
  return count;
}

/** Whether an `aimee start` is connected that has another encryption key than this one. */
export async function runsWithOtherKey(sql: Sql, key: Secrets | null): Promise<boolean> {
  const { count } = await sql`
    select from pg_stat_activity where datname = current_database()
      and substring(application_name from '^aimee-(?:worker|web)-.*:(.*)') <> ${key ? markOf(key) : ""}`;
  return count > 0;
}
