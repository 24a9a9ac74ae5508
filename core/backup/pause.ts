import { type Fragment, json, type Sql } from "../db.ts";

/** The setting that stands from a restore until an admin confirms it. */
export const RESTORED = "restored";

/** Names the last restore, and stays. Ids and revision numbers are given out again after one, so what was read before it is stale. */
const LAST_RESTORE = "last_restore";

export interface Restored {
  taken_at: string;
  restored_at: string;
}

export async function pauseForRestore(tx: Sql, restored: Restored): Promise<void> {
  await tx`
    insert into settings (name, value) values (${RESTORED}, ${json(tx, restored)}), (${LAST_RESTORE}, to_jsonb(gen_random_uuid()))
    on conflict (name) do update set value = excluded.value`;
}

/** The SQL condition that nothing public may go out, because a restore is waiting to be confirmed. */
export function pausedByRestore(sql: Sql): Fragment {
  return sql`exists (select from settings where settings.name = ${RESTORED})`;
}

export function lastRestore(sql: Sql): Fragment {
  return sql`(select value from settings where settings.name = ${LAST_RESTORE})`;
}
