import { DateTime } from "luxon";
import { type Fragment, json, one } from "../../core/db.ts";
import type { Platform } from "../content/platforms.ts";
import { aimOf } from "../content/time/aim.ts";
import { announcesClosure } from "../content/time/closures.ts";
import type { Services } from "../context.ts";
import { accountsFor } from "../publishing/routes.ts";
import { type Calendar, type Closure, calendarColumn, closureOn, localeOf } from "./client-calendar.ts";
import { freeSlot, type Interval, ON_APPROVAL, slotFor } from "./planner.ts";
import { type About, aboutColumn, isOver, spanOf } from "./span.ts";

export const DEFAULT_INTERVAL_DAYS = 3.5;
const SENT_POSTS_SEEN = 60;

/** An ISO time, "now" for on approval, or null when only a person can say. */
export type SendTime = string | null;
export type SendTimes = Partial<Record<Platform, SendTime>>;

/** What a post's send times follow from. */
export interface Timing {
  id: number;
  client_id: number;
  title: string;
  brief: string | null;
  about: About | null;
  wanted_at: string | null;
  wanted_now: boolean;
  planned: { zone: string; times: SendTimes } | null;
  account_ids: number[];
  calendar: Calendar;
}

/** The columns of a `Timing`, for a post `p` of a client `c`. */
export function timingColumns({ sql, clock }: Services): Fragment {
  return sql`p.id, p.client_id, p.title, p.brief, p.wanted_at, p.wanted_now, p.planned, to_json(p.account_ids) as account_ids, ${aboutColumn(sql)} as about,
    ${calendarColumn(sql, clock.now())} as calendar`;
}

export function timingOf(services: Services, postId: number): Promise<Timing> {
  return one(services.sql<Timing[]>`
    select ${timingColumns(services)} from posts p join clients c on c.id = p.client_id where p.id = ${postId}`);
}

export async function calendarOf({ sql, clock }: Services, clientId: number): Promise<Calendar> {
  const { calendar } = await one(sql<{ calendar: Calendar }[]>`
    select ${calendarColumn(sql, clock.now())} as calendar from clients c where id = ${clientId}`);
  return calendar;
}

/** The dated closure that takes in all that a post is about, unless the post is there to announce it. */
export function clashOf({ about, brief, title, calendar }: Timing): Closure | undefined {
  if (!about) return undefined;
  const [first, last] = [about.from, about.until].map((time) =>
    closureOn(calendar, DateTime.fromISO(time, { zone: calendar.zone })),
  );
  return first?.weekdays.length === 0 && first === last && !announcesClosure(brief ?? title)
    ? first
    : undefined;
}

/** Works out send times. It reads a client's other posts only when it has to, and then once. */
export class SendTimePlanner {
  readonly #taken = new Map<number, Promise<Taken[]>>();

  constructor(private readonly services: Services) {}

  /** When each version goes out if the post is approved now. */
  async timesOf(post: Timing, platforms: readonly Platform[]): Promise<SendTimes> {
    const times: SendTimes = {};
    for (const platform of platforms) {
      const settled = this.#settled(post, platform);
      times[platform] = settled === undefined ? await this.#choose(post, platform) : settled;
    }
    return times;
  }

  #settled(post: Timing, platform: Platform): SendTime | undefined {
    const { about, wanted_at, planned, calendar } = post;
    const now = this.services.clock.now();
    if (wanted_at && new Date(wanted_at) > now) return wanted_at;
    if (isOver(about, now)) return null;
    if (post.wanted_now) return ON_APPROVAL;
    if (clashOf(post)) return null;
    const kept = planned?.zone === calendar.zone ? planned.times[platform] : undefined;
    if (kept === ON_APPROVAL) return kept;
    if (!kept || new Date(kept) <= now) return undefined;
    // A closure may have been announced since.
    return closureOn(calendar, DateTime.fromISO(kept, { zone: calendar.zone })) && !about ? undefined : kept;
  }

  /** Each account has its own rhythm, so one shop's post takes no slot from the other's. */
  async #rivals({ id, client_id, account_ids }: Timing, platform: Platform): Promise<Taken[]> {
    const all = this.#taken.get(client_id) ?? takenSlots(this.services, client_id);
    this.#taken.set(client_id, all);
    const slots = (await all).filter((slot) => slot.platform === platform && slot.id !== id);
    if (account_ids.length === 0 && slots.every((slot) => slot.account_ids.length === 0)) return slots;
    const accounts = await accountsFor(this.services, client_id, platform);
    const on = (ids: number[]): (number | undefined)[] => {
      const named = ids.filter((each) => accounts.some(({ main_id }) => main_id === each));
      return named.length > 0 ? named : [accounts[0]?.main_id];
    };
    return slots.filter((slot) => on(slot.account_ids).some((each) => on(account_ids).includes(each)));
  }

  async #choose(post: Timing, platform: Platform): Promise<SendTime> {
    const { brief, about, calendar } = post;
    const taken = [
      ...new Map((await this.#rivals(post, platform)).map(({ id, local }) => [id, local])).values(),
    ];
    const line = {
      now: this.services.clock.now(),
      calendar,
      interval: intervalOn(calendar, platform),
      taken,
    };
    const span = about ? spanOf(about) : brief && aimOf(brief, localeOf(calendar, line.now));
    const slot = span ? slotFor(line, span) : freeSlot(line);
    return slot === ON_APPROVAL ? slot : slot.toISOString();
  }
}

function intervalOn({ frequencies }: Calendar, platform: Platform): Interval {
  const { interval_days: days = DEFAULT_INTERVAL_DAYS } = frequencies[platform] ?? frequencies.default ?? {};
  return days ? { days } : { months: 1 };
}

interface Taken {
  id: number;
  platform: Platform;
  account_ids: number[];
  local: string;
}

function takenSlots({ sql, clock }: Services, clientId: number): Promise<Taken[]> {
  const now = clock.now();
  return sql<Taken[]>`
    select id, platform, to_char(at at time zone (select timezone from clients where id = ${clientId}), 'YYYY-MM-DD"T"HH24:MI') as local,
      to_json(account_ids) as account_ids
    from (
      select p.id, v.platform, p.account_ids, coalesce(v.sent_at, v.scheduled_at) as at from (
        select id, account_ids from posts where client_id = ${clientId} and status in ('approved', 'scheduled')
        union all (select id, account_ids from posts where client_id = ${clientId} and status = 'sent' order by id desc limit ${SENT_POSTS_SEEN})
      ) p join post_versions v on v.post_id = p.id
      where v.scheduled_at is not null and not v.dropped and (v.delivery not in ('failed', 'held') or v.held_for is not null)
      union all
      select p.id, platform, p.account_ids, at from posts p,
        lateral (select unnest(p.platforms) as platform union select platform from post_versions where post_id = p.id) named,
        lateral (select case when p.wanted_at > ${now} then p.wanted_at else nullif(p.planned -> 'times' ->> platform, 'now')::timestamptz end as at) kept
      where client_id = ${clientId} and status in ('new', 'pending_review', 'revision_requested', 'approved') and at > ${now}
    ) slots`;
}

/** Until the transaction ends, nobody else takes a slot of this client's. */
export async function lockSlots({ sql }: Services, clientId: number): Promise<void> {
  await sql`select pg_advisory_xact_lock(hashtext('aimee planner'), ${clientId % 2 ** 31}::integer)`;
}

/** Gives a post its times, which it keeps while it waits. Those that it has already stay, unless they have passed. */
export async function reserveSlots(
  tx: Services,
  { id, client_id }: Pick<Timing, "id" | "client_id">,
  platforms: readonly Platform[],
): Promise<SendTimes> {
  await lockSlots(tx, client_id);
  const post = await timingOf(tx, id);
  const { zone } = post.calendar;
  const times = await new SendTimePlanner(tx).timesOf(post, platforms);
  const planned = { zone, times: { ...(post.planned?.zone === zone && post.planned.times), ...times } };
  await tx.sql`update posts set planned = ${json(tx.sql, planned)} where id = ${id}`;
  return times;
}

export function momentOf(time: string, now: Date): Date {
  return time === ON_APPROVAL ? now : new Date(time);
}
