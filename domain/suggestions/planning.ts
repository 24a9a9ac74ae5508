import { DateTime } from "luxon";
import { DAY, fromNow } from "../../core/clock.ts";
import { one } from "../../core/db.ts";
import { clip, oneLine } from "../../core/text.ts";
import { type Client, getClient } from "../clients/clients.ts";
import { reworded } from "../content/time/relative.ts";
import type { Context } from "../context.ts";
import { type CalendarEvent, RELEVANCE, upcomingEvents } from "../occasions/upcoming.ts";
import { localeOf } from "../schedule/client-calendar.ts";
import { calendarOf } from "../schedule/send-times.ts";
import { getSchedule, intervalOf, type Schedule } from "../schedule/settings.ts";
import { usualPlatforms } from "./offer.ts";
import { type Idea, selectSuggestions, suggest } from "./suggestions.ts";

const MAX_NOTES = 2;

/** Suggests posts for the coming events that matter most, then fills the week's gaps from unused notes. */
export async function planWeek(tx: Context, clientId: number): Promise<void> {
  const client = await getClient(tx, clientId);
  const schedule = await getSchedule(tx, clientId);
  const tomorrow = DateTime.fromJSDate(tx.clock.now(), { zone: client.timezone })
    .startOf("day")
    .plus({ days: 1 });
  const events = await upcomingEvents(tx, clientId, 13, tomorrow.plus({ days: 1 }).toFormat("yyyy-MM-dd"));
  for (const event of mostRelevant(events)) await suggest(tx, clientId, eventIdea(event, schedule, tomorrow));

  const notes = await tx.sql<{ id: number; content: string; created_at: string }[]>`
    select id, content, created_at from notes n where client_id = ${clientId} and used_in is null
      and not exists (select from suggestions where client_id = n.client_id and key = 'note ' || n.id)
    order by id desc limit ${Math.min(await gapsIn(tx, client, schedule), MAX_NOTES)}`;
  const calendar = await calendarOf(tx, clientId);
  for (const { id, content, created_at } of notes) {
    // Its "this Saturday" was meant from the day on which it was written.
    const brief = reworded(content, localeOf(calendar, new Date(created_at)), tx.clock.now());
    const reason = `The coming week has a gap, and this note is unused: “${clip(oneLine(content), 120)}”`;
    await suggest(tx, clientId, { kind: "note", key: `note ${id}`, reason, brief });
  }
}

/** Three if that many suit the client. A plain holiday only makes up two. */
function mostRelevant(events: CalendarEvent[]): CalendarEvent[] {
  const ranked = events.toSorted((a, b) => b.relevance - a.relevance);
  return ranked.filter(
    ({ relevance }, at) => relevance > RELEVANCE.none && at < (relevance > RELEVANCE.holiday ? 3 : 2),
  );
}

function eventIdea(
  { name, date, lead_days }: CalendarEvent,
  { timezone, preferred_hour }: Schedule,
  earliest: DateTime,
): Idea {
  const day = DateTime.fromISO(date, { zone: timezone, locale: "en-GB" });
  const brief = `${name} is on ${day.toFormat("cccc d LLLL")}.`;
  const wanted_at = DateTime.max(day.minus({ days: lead_days }), earliest)
    .set({ hour: preferred_hour })
    .toJSDate();
  return {
    kind: "event",
    key: `event ${date} ${name}`,
    reason: brief,
    brief,
    wanted_at,
    expires_at: day.toJSDate(),
  };
}

/** How many more posts the client's rhythm has room for in the next seven days. */
async function gapsIn(ctx: Context, client: Client, schedule: Schedule): Promise<number> {
  const { sql } = ctx;
  const intervals = (await usualPlatforms(ctx, client)).map((platform) => intervalOf(schedule, platform));
  const every = Math.min(...intervals.map((interval) => ("days" in interval ? interval.days : 30)));
  const { count: planned } = await one(sql<{ count: number }[]>`
    select count(*) from posts p where client_id = ${client.id} and (status in ('new', 'pending_review', 'revision_requested', 'approved')
      or exists (select from post_versions where post_id = p.id
        and scheduled_at between ${fromNow(ctx.clock, -Math.max(every - 7, 0) * DAY)} and ${fromNow(ctx.clock, 7 * DAY)}))`);
  const open = await selectSuggestions(ctx, sql`client_id = ${client.id} and status = 'open'`);
  return Math.max(Math.max(Math.floor(7 / every + 1e-9), 1) - planned - open.length, 0);
}
