import type { Clock } from "../clock.ts";
import type { Config } from "../config.ts";
import { one, type Sql } from "../db.ts";
import { Conflict } from "../errors.ts";
import { keyFile } from "../key-file.ts";
import { appliedMigrations, lockSchema, type Migrations } from "../migrate.ts";
import { version } from "../paths.ts";
import { type Entry, writeArchive } from "./archive.ts";
import { listSequences, listTables } from "./catalogue.ts";
import { withDatabase } from "./database.ts";
import { keyFingerprint } from "./key.ts";
import { FORMAT, FORMAT_VERSION, MANIFEST, type Manifest, partName } from "./manifest.ts";
import { writeNewFile } from "./new-file.ts";
import { countRows, prepareForCopy, readRows } from "./rows.ts";

export interface Installation {
  config: Config;
  clock: Clock;
  migrations: Migrations;
  stop: AbortSignal;
}

export interface BackupReport {
  file: string;
  bytes: number;
  taken_at: string;
  tables: number;
  rows: number;
  key_fingerprint: string;
}

/** Writes one snapshot of the database to a new file, while Aimee goes on working. */
export function backUp(installation: Installation, file: string): Promise<BackupReport> {
  return withDatabase(installation.config, "backup", installation.stop, (sql) =>
    // A transaction of its own holds off migrations, because a snapshot would begin before the lock was granted.
    sql.begin(async (guard) => {
      await prepareForCopy(guard);
      await lockSchema(guard, "read");
      return sql.begin("isolation level repeatable read read only", (tx) =>
        writeSnapshot(tx, installation, file),
      );
    }),
  );
}

async function writeSnapshot(tx: Sql, installation: Installation, file: string): Promise<BackupReport> {
  await prepareForCopy(tx);
  const manifest = await describe(tx, installation);
  let rows = 0;
  async function* entries(): AsyncGenerator<Entry> {
    yield { name: MANIFEST, bytes: Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`) };
    for (const table of manifest.tables) {
      let parts = 0;
      for await (const bytes of readRows(tx, table)) {
        rows += countRows(bytes);
        yield { name: partName(table, ++parts), bytes };
      }
    }
    // A COPY that failed as it ended has spoilt the transaction, and this is where that shows.
    await tx`select`;
  }
  const bytes = await writeNewFile(file, (output) => writeArchive(entries(), output));
  const { taken_at, tables, key_fingerprint } = manifest;
  return { file, bytes, taken_at, tables: tables.length, rows, key_fingerprint };
}

async function describe(tx: Sql, { config, clock, migrations: known }: Installation): Promise<Manifest> {
  const migrations = await appliedMigrations(tx, known);
  if (migrations.length === 0)
    throw new Conflict("Aimee has never run on this database. Check AIMEE_HOME and DATABASE_URL.", "no_data");
  const key_fingerprint = keyFingerprint(config);
  if (!key_fingerprint) {
    throw new Conflict(
      `ENCRYPTION_KEY is not set and there is no ${keyFile(config)}. Run the backup with the settings that Aimee runs with.`,
      "no_encryption_key",
    );
  }
  const server = await one(tx<{ server_version: string }[]>`show server_version`);
  return {
    format: FORMAT,
    format_version: FORMAT_VERSION,
    aimee_version: version,
    postgres_version: server.server_version,
    taken_at: clock.now().toISOString(),
    key_fingerprint,
    migrations,
    tables: await listTables(tx),
    sequences: await listSequences(tx),
  };
}
