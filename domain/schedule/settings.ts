import { z } from "zod";
import { json, transact } from "../../core/db.ts";
import { Invalid } from "../../core/errors.ts";
import { betterHour } from "../analytics/learnings.ts";
import { getClient, updateClient } from "../clients/clients.ts";
import { platformSchema } from "../content/draft.ts";
import { PLATFORM_NAMES, type Platform } from "../content/platforms.ts";
import { announce, type Context } from "../context.ts";
import { DEFAULT_HOUR, pauseCovers } from "./client-calendar.ts";
import type { Interval } from "./planner.ts";
import { DEFAULT_INTERVAL_DAYS } from "./send-times.ts";

const NAMED = {
  daily: { days: 1 },
  three_times_a_week: { days: 7 / 3 },
  twice_a_week: { days: 3.5 },
  weekly: { days: 7 },
  fortnightly: { days: 14 },
  monthly: { months: 1 },
} satisfies Record<string, Interval>;

export const FREQUENCIES = [...(Object.keys(NAMED) as (keyof typeof NAMED)[]), "custom"] as const;
export const WEEKDAYS = [
  "monday",
  "tuesday",
  "wednesday",
  "thursday",
  "friday",
  "saturday",
  "sunday",
] as const;

const frequencySchema = z.object({
  frequency: z.enum(FREQUENCIES),
  interval_days: z.number().nullable().describe("Null for monthly, which follows the calendar."),
});
type Frequency = z.infer<typeof frequencySchema>;

const DEFAULT: Frequency = { frequency: "twice_a_week", interval_days: DEFAULT_INTERVAL_DAYS };

export const scheduleView = z.object({
  client_id: z.number(),
  timezone: z.string(),
  preferred_hour: z.number(),
  suggested_hour: z.number().nullable().describe("An hour at which this client's posts have done better."),
  preferred_days: z.array(z.enum(WEEKDAYS)).describe("Empty means any day."),
  paused: z.boolean().describe("At this moment."),
  pause: z
    .object({ from: z.string().nullable(), until: z.string().nullable() })
    .nullable()
    .describe("The pause that is on, or is to come."),
  platforms: z.array(frequencySchema.extend({ platform: platformSchema })),
});
export type Schedule = z.infer<typeof scheduleView>;

export function intervalOf({ platforms }: Schedule, platform: string): Interval {
  const days = platforms.find((each) => each.platform === platform)?.interval_days;
  return days ? { days } : NAMED.monthly;
}

export async function getSchedule(ctx: Context, client_id: number): Promise<Schedule> {
  const { timezone } = await getClient(ctx, client_id);
  const [row] = await ctx.sql<
    {
      frequencies: Record<string, Frequency>;
      preferred_hour: number;
      preferred_days: number[];
      paused: boolean;
      paused_from: string | null;
      paused_until: string | null;
    }[]
  >`
    select * from posting_schedules where client_id = ${client_id}`;
  const preferred_hour = row?.preferred_hour ?? DEFAULT_HOUR;
  const now = ctx.clock.now();
  const pause =
    row?.paused && new Date(row.paused_until ?? now) >= now
      ? { from: row.paused_from, until: row.paused_until }
      : null;
  return {
    client_id,
    timezone,
    preferred_hour,
    suggested_hour: await betterHour(ctx, client_id, preferred_hour),
    preferred_days: WEEKDAYS.filter((_, at) => row?.preferred_days.includes(at + 1)),
    paused: pauseCovers(pause, now),
    pause,
    platforms: PLATFORM_NAMES.map((platform) => ({
      platform,
      ...(row?.frequencies[platform] ?? row?.frequencies.default ?? DEFAULT),
    })),
  };
}

export interface ScheduleChange {
  client_id: number;
  /** Left out, the frequency is for every platform. */
  platform?: Platform;
  frequency?: Frequency["frequency"];
  interval_days?: number;
  preferred_hour?: number;
  preferred_days?: Schedule["preferred_days"];
  timezone?: string;
}

/** Posts that have a time keep it. */
export function changeSchedule(ctx: Context, change: ScheduleChange): Promise<Schedule> {
  const { client_id, platform, preferred_hour, timezone } = change;
  const frequency = frequencyIn(change);
  return transact(ctx, async (tx) => {
    const { sql } = tx;
    await updateClient(tx, client_id, { timezone });
    await sql`insert into posting_schedules (client_id) values (${client_id}) on conflict do nothing`;
    const days = change.preferred_days?.map((day) => WEEKDAYS.indexOf(day) + 1);
    if (days)
      await sql`update posting_schedules set preferred_days = ${days}::integer[] where client_id = ${client_id}`;
    if (preferred_hour !== undefined)
      await sql`update posting_schedules set preferred_hour = ${preferred_hour} where client_id = ${client_id}`;
    if (frequency) {
      const merged = platform
        ? sql`frequencies || ${json(sql, { [platform]: frequency })}::jsonb`
        : json(sql, { default: frequency });
      await sql`update posting_schedules set frequencies = ${merged} where client_id = ${client_id}`;
    }
    await announce(tx, { type: "client", client_id });
    return getSchedule(tx, client_id);
  });
}

function frequencyIn({ frequency, interval_days }: ScheduleChange): Frequency | undefined {
  if (frequency && frequency !== "custom") {
    const interval: Interval = NAMED[frequency];
    return { frequency, interval_days: "days" in interval ? interval.days : null };
  }
  if (frequency && !interval_days) throw new Invalid("A custom frequency needs interval_days.");
  return interval_days ? { frequency: "custom", interval_days } : undefined;
}
