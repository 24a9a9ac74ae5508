import { transact } from "../../core/db.ts";
import { listed } from "../../core/text.ts";
import { hasLapsed, type Maker } from "../access/maker.ts";
import type { Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { holdOn } from "../publishing/gate.ts";
import { addDays, daysIn, localDay, MAX_DAYS } from "./period.ts";
import type { ScheduleRow } from "./schedules.ts";
import { queueSend } from "./sends.ts";
import { lastDueDay } from "./timing.ts";

/** Turns each schedule that has fallen due into one send, which covers every period that it missed. */
export async function queueDueReports(services: Services): Promise<void> {
  const now = services.clock.now();
  // No zone is more than a day ahead of UTC. The exact moment is worked out in the client's zone.
  const near = await services.sql<ScheduleRow[]>`
    select s.*, c.timezone from report_schedules s join clients c on c.id = s.client_id
    where s.enabled and ${holdOn(services, "report")} is null and ${addDays(localDay(now, "utc"), 1)}::date >= case s.frequency
      when 'daily' then s.covers_from + 1
      when 'weekly' then date_trunc('week', s.covers_from::timestamp)::date + 7
      else (date_trunc('month', s.covers_from::timestamp) + interval '1 month')::date end`;
  for (const schedule of near)
    if (lastDueDay(schedule, now, schedule.timezone) > schedule.covers_from)
      await claim(services, schedule, now);
}

function claim(services: Services, { id, timezone }: ScheduleRow, now: Date): Promise<void> {
  return transact(services, async (tx) => {
    // Read again under the lock: another process may have claimed it, or a person changed it.
    const [schedule] = await tx.sql<
      (ScheduleRow & Maker)[]
    >`select * from report_schedules where id = ${id} and enabled for update`;
    if (!schedule) return;
    const { client_id, kind, format, recipients, covers_from } = schedule;
    const dueDay = lastDueDay(schedule, now, timezone);
    if (dueDay <= covers_from) return;
    if (await hasLapsed(tx, schedule, "editor", client_id)) return pause(tx, schedule);
    const period = { from: covers_from, to: addDays(dueDay, -1) };
    if (daysIn(period) > MAX_DAYS) period.from = addDays(dueDay, -MAX_DAYS);
    await tx.sql`update report_schedules set covers_from = ${dueDay} where id = ${id}`;
    await queueSend(tx, { client_id, schedule_id: id, kind, format, recipients, ...period });
  });
}

async function pause(tx: Services, { id, client_id, frequency, recipients }: ScheduleRow): Promise<void> {
  await tx.sql`update report_schedules set enabled = false where id = ${id}`;
  const text = `I have paused the ${frequency} report to ${literal(listed(recipients))}, because whoever set it up no longer has access. You can resume it on the reports page.`;
  await notify(tx, { kind: "mail", client_id, text });
}
