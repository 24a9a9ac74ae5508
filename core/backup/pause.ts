import { type Fragment, json, type Sql } from "../db.ts";

/** The setting that stands from a restore until an admin confirms it. */
export const RESTORED = "restored";

/** The same, but it stays. */
const LAST_RESTORE = "last_restore";

export interface Restored {
  taken_at: string;
  restored_at: string;
}

export async function pauseForRestore(tx: Sql, restored: Restored): Promise<void> {
  await tx`
    insert into settings (name, value) values (${RESTORED}, ${json(tx, restored)}), (${LAST_RESTORE}, ${json(tx, restored)})
    on conflict (name) do update set value = excluded.value`;
}

/** The SQL condition that nothing public may go out, because a restore is waiting to be confirmed. */
export function pausedByRestore(sql: Sql): Fragment {
  return sql`exists (select from settings where settings.name = ${RESTORED})`;
}

/** Ids and revision numbers are given out again after a restore. This tells what was made since one from its lost namesake. */
export function restoreBefore(sql: Sql, made: Fragment): Fragment {
  return sql`(select value ->> 'restored_at' from settings
    where settings.name = ${LAST_RESTORE} and (value ->> 'restored_at')::timestamptz <= ${made})`;
}
