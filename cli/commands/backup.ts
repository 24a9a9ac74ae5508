import { resolve } from "node:path";
import { backUp, type Installation } from "../../core/backup/backup.ts";
import { systemClock } from "../../core/clock.ts";
import type { Config } from "../../core/config.ts";
import { keyFile } from "../../core/key-file.ts";
import { readMigrations } from "../../core/migrate.ts";
import { counted } from "../../core/text.ts";
import { print } from "../views/format.ts";

/** A signal ends the work in good order, so that no partial file and no running Postgres is left. */
export async function installationOf(config: Config): Promise<Installation> {
  const stop = new AbortController();
  process.once("SIGINT", () => stop.abort()).once("SIGTERM", () => stop.abort());
  return { config, clock: systemClock, migrations: await readMigrations(), stop: stop.signal };
}

export async function backup(config: Config, file: string | undefined, asJson: boolean): Promise<void> {
  const installation = await installationOf(config);
  const stamp = installation.clock
    .now()
    .toISOString()
    .replace(/[-:]|\.\d+/g, "");
  const report = await backUp(installation, resolve(file ?? `aimee-${stamp}.tar.gz`));
  const key = config.settings.ENCRYPTION_KEY ? "ENCRYPTION_KEY" : keyFile(config);
  print(report, asJson, ({ file, rows, tables, bytes, key_fingerprint }) =>
    [
      `Backed up ${counted(rows, "row")} of ${counted(tables, "table")} to ${file} (${(bytes / 1e6).toFixed(2)} MB).`,
      `The encryption key (fingerprint ${key_fingerprint}) is not in it, and a restore needs it. Keep a copy of ${key} somewhere else.`,
    ].join("\n"),
  );
}
