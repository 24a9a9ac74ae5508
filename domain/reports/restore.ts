import type { Services } from "../context.ts";
import { queueDueReports } from "./due.ts";
import { tellOfUndelivered } from "./undelivered.ts";

const REASON =
  "Aimee was restored from an earlier backup, so it may have been sent already. Retry if it has not.";

/** When a restore is confirmed. What was on its way at the backup, or has fallen due since, may have been mailed. */
export async function setReportsAside(tx: Services): Promise<void> {
  await queueDueReports(tx);
  const sends = await tx.sql<{ send_id: number; ids: number[] }[]>`
    with aside as (
      update report_deliveries set status = 'unknown', problem = ${REASON}, due_at = null
      where status in ('pending', 'retrying', 'sending') returning id, send_id
    ) select send_id, json_agg(id) as ids from aside group by send_id order by send_id`;
  for (const { send_id, ids } of sends) await tellOfUndelivered(tx, send_id, ids);
}
