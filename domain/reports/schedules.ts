import { z } from "zod";
import { given, one, transact } from "../../core/db.ts";
import { Conflict, NotFound } from "../../core/errors.ts";
import { FORMATS } from "../../integrations/documents/render.ts";
import { reaches } from "../access/actor.ts";
import { makerOf } from "../access/maker.ts";
import { getClient } from "../clients/clients.ts";
import { announce, type Context } from "../context.ts";
import { KINDS } from "./compose.ts";
import { mailProblem } from "./sends.ts";
import { FREQUENCIES, lastDueDay, nextDue } from "./timing.ts";

const MAX_SCHEDULES = 20;

export const scheduleView = z.object({
  id: z.number(),
  client_id: z.number(),
  frequency: z.enum(FREQUENCIES),
  time: z.string(),
  recipients: z.array(z.string()),
  kind: z.enum(KINDS),
  format: z.enum(FORMATS),
  enabled: z.boolean(),
  covers_from: z.string().describe("The first day of the next report."),
  next_at: z.string().nullable().describe("Null while it is paused."),
  warning: z.string().nullable().describe("Why it cannot be sent as things stand."),
  created_at: z.string(),
});
export type Schedule = z.infer<typeof scheduleView>;
export type ScheduleRow = Omit<Schedule, "next_at" | "warning"> & { timezone: string };
type Settings = Pick<Schedule, "frequency" | "time" | "recipients" | "kind" | "format" | "enabled">;

function viewOf(ctx: Context, { timezone, ...row }: ScheduleRow): Schedule {
  return {
    ...row,
    next_at: row.enabled ? nextDue(row, timezone).toISOString() : null,
    warning: mailProblem(ctx),
  };
}

export async function listSchedules(ctx: Context, clientId: number): Promise<Schedule[]> {
  const { timezone } = await getClient(ctx, clientId);
  const rows = await ctx.sql<
    ScheduleRow[]
  >`select * from report_schedules where client_id = ${clientId} order by id`;
  return rows.map((row) => viewOf(ctx, { ...row, timezone }));
}

/** Its first report goes out at the next due time, and covers a whole period. */
export function createSchedule(ctx: Context, fields: Settings & { client_id: number }): Promise<Schedule> {
  return transact(ctx, async (tx) => {
    const { id, timezone } = await getClient(tx, fields.client_id);
    // The lock makes the count hold for requests that arrive together.
    await tx.sql`select from clients where id = ${id} for no key update`;
    if ((await listSchedules(tx, id)).length >= MAX_SCHEDULES)
      throw new Conflict(`A client can have ${MAX_SCHEDULES} report schedules. Delete one first.`);
    const now = tx.clock.now();
    const values = {
      ...fields,
      ...makerOf(tx.actor),
      covers_from: lastDueDay(fields, now, timezone),
      created_at: now,
    };
    const row = await one(tx.sql<ScheduleRow[]>`insert into report_schedules ${tx.sql(values)} returning *`);
    await announce(tx, { type: "client", client_id: id });
    return viewOf(tx, { ...row, timezone });
  });
}

async function lockSchedule(tx: Context, id: number): Promise<ScheduleRow> {
  const [row] = await tx.sql<ScheduleRow[]>`
    select s.*, c.timezone from report_schedules s join clients c on c.id = s.client_id
    where s.id = ${id} and ${reaches(tx, "s.client_id")} for update of s`;
  if (!row) throw new NotFound(`Report schedule ${id}`);
  await announce(tx, { type: "client", client_id: row.client_id });
  return row;
}

/** No day is reported twice because of a change, and what fell due during a pause is skipped. */
export function updateSchedule(ctx: Context, id: number, patch: Partial<Settings>): Promise<Schedule> {
  return transact(ctx, async (tx) => {
    const before = await lockSchedule(tx, id);
    const after = { ...before, ...given(patch) };
    const lastDue = lastDueDay(after, tx.clock.now(), after.timezone);
    if (!before.enabled && lastDue > after.covers_from) after.covers_from = lastDue;
    // Whoever says where it goes, or that it goes on, answers for it from then.
    const maker = (patch.recipients || patch.enabled) && makerOf(tx.actor);
    await tx.sql`update report_schedules set ${tx.sql({ ...given(patch), ...maker, covers_from: after.covers_from })} where id = ${id}`;
    return viewOf(tx, after);
  });
}

export function deleteSchedule(ctx: Context, id: number): Promise<Schedule> {
  return transact(ctx, async (tx) => {
    const row = await lockSchedule(tx, id);
    await tx.sql`delete from report_schedules where id = ${id}`;
    return viewOf(tx, { ...row, enabled: false });
  });
}
