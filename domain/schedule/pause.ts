import { DateTime } from "luxon";
import { transact } from "../../core/db.ts";
import { Forbidden, Invalid } from "../../core/errors.ts";
import { lackOf } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { readSpan } from "../content/time/span.ts";
import { announce, type Context } from "../context.ts";
import { localeOf, type Pause } from "./client-calendar.ts";
import { calendarOf } from "./send-times.ts";
import { endOf } from "./span.ts";
import { describeTime } from "./when.ts";

export interface PauseRequest {
  client_id: number;
  paused: boolean;
  /** ISO or words. */
  from?: string;
  until?: string;
}

/** The pause that a request asks for, and whether it would let out anything that the present one holds back. */
export async function readPause(
  ctx: Context,
  { client_id, paused, from, until }: PauseRequest,
): Promise<{ pause: Pause | null; resumes: boolean }> {
  await getClient(ctx, client_id);
  if (!paused && (from || until))
    throw new Invalid("To resume on a later day, pause until the day before it.", "invalid_time");
  if (!paused) return { pause: null, resumes: true };
  const now = ctx.clock.now();
  const calendar = await calendarOf(ctx, client_id);
  const locale = localeOf(calendar, now);
  const first = from ? readSpan(from, locale) : null;
  const local = (moment: Date): DateTime => DateTime.fromJSDate(moment, { zone: calendar.zone });
  // "Next week" brings its own end. "Monday" does not.
  const several = first && !local(first.from).hasSame(local(first.until), "day");
  const start = first && first.from > now ? first.from : now;
  const end = until ? endOf(until, locale) : several ? first.until : null;
  if (end && end <= start) {
    const before = start > now ? "before it begins" : "which has passed";
    throw new Invalid(
      `That pause would end on ${describeTime(end, calendar.zone)}, ${before}.`,
      "invalid_time",
    );
  }
  const old = calendar.pause;
  const oldEnd = old?.until ? new Date(old.until) : null;
  const standing = old !== null && (!oldEnd || oldEnd > now);
  const startsLater = start > now && start > new Date(old?.from ?? now);
  return {
    pause: { from: first && start.toISOString(), until: end?.toISOString() ?? null },
    resumes: standing && (startsLater || (end !== null && (!oldEnd || end < oldEnd))),
  };
}

/** A client has one pause, which this replaces. Shortening it is resuming, and needs the same right. */
export function setPause(ctx: Context, request: PauseRequest): Promise<void> {
  const { client_id } = request;
  return transact(ctx, async (tx) => {
    const { sql } = tx;
    await getClient(tx, client_id);
    await sql`insert into posting_schedules (client_id) values (${client_id}) on conflict do nothing`;
    await sql`select from posting_schedules where client_id = ${client_id} for update`;
    const { pause, resumes } = await readPause(tx, request);
    const lack = resumes && lackOf(tx, "publishing");
    if (lack) throw new Forbidden(`Shortening a pause needs ${lack}.`);
    const from = pause?.from ?? (pause?.until ? tx.clock.now() : null);
    await sql`
      update posting_schedules set paused = ${pause !== null}, paused_from = ${from}, paused_until = ${pause?.until ?? null}
      where client_id = ${client_id}`;
    // Leave to pass one pause is no leave to pass the next.
    await sql`
      update post_versions set through_pause = false
      where through_pause and post_id in (select id from posts where client_id = ${client_id})`;
    await announce(tx, { type: "client", client_id });
  });
}

/** The scheduled posts that fall due in a pause with an end. */
export async function postsInPause({ sql }: Context, clientId: number): Promise<number[]> {
  const posts = await sql<{ id: number }[]>`
    select distinct p.id from posts p join post_versions v on v.post_id = p.id join posting_schedules s using (client_id)
    where client_id = ${clientId} and p.status = 'scheduled' and v.delivery = 'pending'
      and v.scheduled_at between s.paused_from and s.paused_until order by p.id`;
  return posts.map(({ id }) => id);
}

export function describePause(pause: Pause | null, zone: string): string {
  if (!pause) return "on again";
  const from = pause.from ? ` from ${describeTime(pause.from, zone).replace(` (${zone})`, "")}` : "";
  return `paused${from}${pause.until ? ` until ${describeTime(pause.until, zone)}` : from && ", until you resume it"}`;
}
