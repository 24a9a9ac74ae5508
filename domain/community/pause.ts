import { pausedByRestore } from "../../core/backup/pause.ts";
import { type Fragment, one, type Sql } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import type { Services } from "../context.ts";
import { pausedAt } from "../schedule/client-calendar.ts";

/** The SQL condition that nothing public may go out for this client. */
export function pausedFor(sql: Sql, clientId: Fragment, now: Date): Fragment {
  return sql`(${pausedByRestore(sql)} or ${pausedAt(sql, clientId, now)})`;
}

/** Null unless it is paused. */
export async function whyPaused({ sql, clock }: Services, clientId: number): Promise<string | null> {
  const { restored, paused } = await one(sql<{ restored: boolean; paused: boolean }[]>`
    select ${pausedByRestore(sql)} as restored, ${pausedFor(sql, sql`${clientId}`, clock.now())} as paused`);
  if (restored) return "Nothing goes out until an admin confirms the restore.";
  return paused ? "Publishing is paused for this client. Resume it on the calendar first." : null;
}

export async function requireUnpaused(services: Services, clientId: number): Promise<void> {
  const reason = await whyPaused(services, clientId);
  if (reason) throw new Conflict(reason, "paused");
}
