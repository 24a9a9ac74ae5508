import { join } from "node:path";
import type { Config } from "../../core/config.ts";
import { one } from "../../core/db.ts";
import { describeOutage } from "../../core/embedded/outage.ts";
import { givenKey, keyFile } from "../../core/key-file.ts";
import { lostSecrets } from "../../domain/settings/encryption-key.ts";
import { isPausedByRestore } from "../../domain/settings/restored.ts";
import type { Runtime } from "../../graphs/runtime.ts";
import { type Finding, green, type Part, red } from "./part.ts";

// The database, and the key to the secrets in it.

export function databasePart({ settings, home }: Config): Omit<Part, "probe"> {
  const mend = settings.DATABASE_URL
    ? "Start PostgreSQL, or check DATABASE_URL."
    : `A running Aimee keeps trying to start it. If it stays down, mend the cause (more is in ${join(home, "postgres", "server.log")}), or restart her.`;
  return { id: "database", kind: "core", label: "Database", mend };
}

export function storageParts(runtime: Runtime): Part[] {
  return [
    { ...databasePart(runtime.config), probe: () => probeDatabase(runtime) },
    {
      id: "encryption_key",
      kind: "core",
      label: "Encryption key",
      mend: `Put your copy of it at ${keyFile(runtime.config)} before Aimee is next started.`,
      probe: () => probeKey(runtime),
    },
  ];
}

async function probeDatabase(runtime: Runtime): Promise<Finding> {
  const { version, size, used, most } = await one(runtime.sql<
    { version: string; size: string; used: number; most: number }[]
  >`
    select split_part(current_setting('server_version'), ' ', 1) as version, pg_size_pretty(pg_database_size(current_database())) as size,
      (select count(*) from pg_stat_activity where datname is not null) as used, current_setting('max_connections')::integer as most`);
  if (await isPausedByRestore(runtime))
    return red(
      "It was restored from a backup, and publishing is paused.",
      "Check the calendar, then call confirm_restore.",
    );
  const outage = runtime.embedded?.outage();
  const detail = `PostgreSQL ${version}, ${size}, with ${used} of ${most} connections in use.${outage?.ended_at ? ` ${describeOutage(outage)}` : ""}`;
  return used > most * 0.95 ? red(detail, "Raise max_connections, or run fewer processes.") : green(detail);
}

/** What a lost key leaves broken turns its own part red, so here it is only listed. */
async function probeKey({ config, sql, secrets }: Runtime): Promise<Finding> {
  if (givenKey(config)?.fingerprint !== secrets.fingerprint)
    return red("Its file has been deleted or changed since Aimee started.");
  return green((await lostSecrets(sql, secrets)) ?? "It opens all that is sealed.");
}
