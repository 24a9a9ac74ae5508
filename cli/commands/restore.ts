import { resolve } from "node:path";
import { type RestoreOptions, type RestoreReport, restoreBackup } from "../../core/backup/restore.ts";
import type { Config } from "../../core/config.ts";
import { givenKey } from "../../core/key-file.ts";
import { counted } from "../../core/text.ts";
import { ignoreUnreadable } from "../../domain/settings/encryption-key.ts";
import { guardAgainstRepeats } from "../../domain/settings/restored.ts";
import { print } from "../views/format.ts";
import { installationOf } from "./backup.ts";

export const PAUSED_NOTICE =
  "Publishing is paused after a restore. Once the old installation is stopped and the calendar is right, " +
  "an admin resumes it with the button on any page, or with: aimee call confirm_restore";

export async function restore(
  config: Config,
  file: string,
  options: RestoreOptions & { json: boolean },
): Promise<void> {
  const report = await restoreBackup(
    await installationOf(config),
    resolve(file),
    options,
    async (tx, replace) => {
      const result = await guardAgainstRepeats(tx, replace);
      if (options.ignoreKey) await ignoreUnreadable(tx, givenKey(config));
      return result;
    },
  );
  print({ ...report, next: PAUSED_NOTICE }, options.json, view);
}

function view({ rows, tables, taken_at, migrated, left_out, same_key }: RestoreReport): string {
  return [
    `Restored ${counted(rows, "row")} of ${counted(tables, "table")}, as they were at ${taken_at}.`,
    migrated.length > 0 && `Brought up to date by ${counted(migrated.length, "migration")}.`,
    left_out.length > 0 && `Left out, because they are not Aimee's tables: ${left_out.join(", ")}.`,
    !same_key &&
      "The encryption key is not the backup's. Connect the accounts and enter the saved keys again.",
    PAUSED_NOTICE,
  ]
    .filter(Boolean)
    .join("\n");
}
