import type { Client } from "../clients/clients.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { momentOf, SendTimePlanner, timingOf } from "../schedule/send-times.ts";
import type { About } from "../schedule/span.ts";
import type { Order } from "./order.ts";
import type { Post } from "./view.ts";

/** A post's place in time, as it stood when the material was loaded. */
export interface PostTime {
  now: string;
  zone: string;
  /** The brief's "tomorrow" is meant from here. */
  briefed_at: string;
  about: About | null;
  /** The time that a person asked for, or "now". */
  wanted?: string;
  /** When each version goes out. One with no time is taken to go now. */
  sent_at: Partial<Record<Platform, string>>;
  /** The time that each present draft was written for. */
  written_for: Partial<Record<Platform, string>>;
}

export async function timeOf(
  ctx: Context,
  { timezone: zone }: Client,
  post?: Post,
  order?: Order,
): Promise<PostTime> {
  const now = ctx.clock.now();
  const platforms = order?.platforms ?? post?.platforms.map(({ platform }) => platform) ?? [];
  const timing = post && (await timingOf(ctx, post.id));
  const times = timing ? await new SendTimePlanner(ctx).timesOf(timing, platforms) : {};
  const sent = Object.entries(times).flatMap(([platform, time]) =>
    time ? [[platform, momentOf(time, now).toISOString()]] : [],
  );
  const written = await ctx.sql<{ platform: Platform; written_for: string }[]>`
    select platform, written_for from post_versions where post_id = ${post?.id ?? 0} and written_for is not null order by id`;
  return {
    written_for: Object.fromEntries(written.map(({ platform, written_for }) => [platform, written_for])),
    now: now.toISOString(),
    zone,
    // With no brief its title stands in, which was written with its first draft.
    briefed_at: (post?.brief === null && written[0]?.written_for) || (post?.created_at ?? now.toISOString()),
    about: post?.about ?? null,
    wanted: timing?.wanted_now ? "now" : (timing?.wanted_at ?? undefined),
    sent_at: Object.fromEntries(sent),
  };
}
