import { CannotStart } from "../errors.ts";

/** A data folder opens only under its own major version, but a backup moves between any. */
export function otherVersion(data: string, found: string, ours: string): CannotStart {
  const newer = Number(found) > Number(ours);
  return new CannotStart(
    [
      `The data in ${data} is from PostgreSQL ${found}, and this Aimee has ${ours}. Nothing was changed.`,
      newer ? "Go back to the newer Aimee that made it, or move the data:" : "To move the data:",
      "1. With the Aimee that made it, run: aimee backup move.tar.gz",
      `   Or start a PostgreSQL ${found} on that folder, and run this Aimee's backup with`,
      `   DATABASE_URL=postgres://aimee:PASSWORD@127.0.0.1:PORT/postgres (the password is in ${data}.password). Then stop it.`,
      `2. Rename ${data} to ${data}.${found}, and keep it until all is well.`,
      "3. With this Aimee, run: aimee restore move.tar.gz",
      "4. Run: aimee call confirm_restore, and start her.",
    ].join("\n"),
  );
}
