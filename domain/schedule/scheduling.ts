import { DateTime } from "luxon";
import { json } from "../../core/db.ts";
import { AppError, Conflict, Invalid } from "../../core/errors.ts";
import { getClient } from "../clients/clients.ts";
import type { Platform } from "../content/platforms.ts";
import { relativeDaysIn } from "../content/time/relative.ts";
import { sendTimeIn } from "../content/time/send-time.ts";
import { daysIn } from "../content/time/span.ts";
import type { Context } from "../context.ts";
import { changePost, clearSlots, getPost } from "../posts/posts.ts";
import { deciding } from "../posts/review.ts";
import { refuseIfRedirected } from "../posts/revisions.ts";
import { STATUS_WORDS } from "../posts/status.ts";
import { type Choice, versionsNamed } from "../posts/versions.ts";
import type { Post, PostVersion } from "../posts/view.ts";
import { requireOpen } from "../publishing/gate.ts";
import { localeOf } from "./client-calendar.ts";
import { endSeries, repeatFrom } from "./evergreen.ts";
import { ON_APPROVAL } from "./planner.ts";
import type { Despite } from "./remarks.ts";
import { calendarOf, SendTimePlanner, timingOf } from "./send-times.ts";
import { setSlot, takePlannedSlots } from "./slots.ts";
import { readWhen } from "./when.ts";

export interface Target extends Despite, Choice {
  post_id: number;
  revision?: number;
  /** The `destination_tag` that the person was shown. */
  destination_tag?: string;
}

export interface Move extends Target {
  /** Left out, the planner chooses. */
  scheduled_at?: string;
  repeat_every_days?: number;
  repeat_until?: string;
}

export async function momentFor(ctx: Context, clientId: number, text: string): Promise<Date> {
  await getClient(ctx, clientId);
  return readWhen(text, localeOf(await calendarOf(ctx, clientId), ctx.clock.now()));
}

const ONLY_AN_HOUR = /^(?:\p{L}{1,4} ){0,2}\d\d?(?:[:.h]\d\d)? ?(?:[ap]m|h|uhr|uur)?$/iu;

/** For a post that has a day, "8am" means on that day. */
export function onItsDay({ platforms, timezone }: Post, text: string): string {
  const [time] = platforms.flatMap(({ planned_at, on_approval }) => (on_approval ? [] : (planned_at ?? [])));
  const hour =
    ONLY_AN_HOUR.test(text) && daysIn(text, { now: new Date(0), zone: timezone, hour: 0 }).length === 0;
  if (!time || !hour) return text;
  const day = DateTime.fromISO(time, { zone: timezone, locale: "en" }).toFormat("d LLLL yyyy");
  return `${day} at ${text.replace(/^\D+/, "").replace(/ ?(?:h|uhr|uur)$/i, "")}`;
}

/** A time for a post that has yet to be approved, where "now" means on approval. */
export async function wantedFor(ctx: Context, clientId: number, text: string): Promise<Date | "now"> {
  if (meansNow(text)) return "now";
  return momentFor(ctx, clientId, text).catch(async (error: unknown): Promise<"now"> => {
    if (!(error instanceof Invalid)) throw error;
    // "Today" is still today when the preferred hour has passed.
    const now = ctx.clock.now();
    const [day, another] = /\d/.test(text)
      ? []
      : relativeDaysIn(text, localeOf(await calendarOf(ctx, clientId), now));
    if (day && !another && day.words === text.trim() && day.span.from <= now && now < day.span.until)
      return "now";
    throw error;
  });
}

function meansNow(text: string): boolean {
  return /^(?:on|upon|after) approval\W*$/i.test(text) || sendTimeIn(`post it ${text}`).when === "now";
}

/** The versions that a request to schedule or publish is about. It throws if any of them cannot go. */
export function versionsToSend(post: Post, target: Omit<Target, "post_id">): PostVersion[] {
  const named = versionsNamed(post, target);
  if (post.status === "sent") throw new Conflict(`Post ${post.id} has been sent already.`, "already_sent");
  if (post.status !== "approved" && post.status !== "scheduled") {
    throw new Conflict(
      `Post ${post.id} is ${STATUS_WORDS[post.status]}. It has to be approved first.`,
      "not_approved",
    );
  }
  refuseIfRedirected(post, target.destination_tag);
  const isOpen = ({ delivery }: PostVersion): boolean => ["pending", "failed", "held"].includes(delivery);
  const timed = post.platforms.filter(
    (version) => isOpen(version) && !version.dropped && (version.scheduled_at || post.status === "approved"),
  );
  const chosen = named ?? timed;
  const gone =
    chosen.length === 0
      ? post.platforms.find((version) => !isOpen(version))
      : chosen.find((version) => !isOpen(version));
  if (gone)
    throw new Conflict(
      `Post ${post.id} has gone, or may have gone, to ${gone.destination} already.`,
      "already_sent",
    );
  if (chosen.length === 0)
    throw new Conflict(
      `Post ${post.id} has nothing that is waiting to go out. Name a platform to send it there.`,
      "not_scheduled",
    );
  const blocked = chosen.find(({ obstacle }) => obstacle);
  if (blocked) {
    const others = chosen.some(({ obstacle }) => !obstacle)
      ? " To go ahead with the others, name them in platforms."
      : "";
    throw new Conflict(`${blocked.obstacle}${others}`, blocked.account ? "not_ready" : "no_account");
  }
  return chosen;
}

export function refuseIfEndless({ scheduled_at, repeat_every_days: every, repeat_until: until }: Move): void {
  if ((every === undefined) !== (until === undefined) || (every && !scheduled_at))
    throw new Invalid("An evergreen post needs scheduled_at, repeat_every_days and repeat_until.");
}

export function schedulePost(ctx: Context, timing: Move): Promise<Post> {
  const { scheduled_at, repeat_every_days: every, repeat_until: until } = timing;
  refuseIfEndless(timing);
  return deciding(ctx, timing.post_id, timing.revision, async (tx, post) => {
    const versions = versionsToSend(post, timing);
    if (!scheduled_at) return takeFreeSlots(tx, post, versions);
    const at = await momentFor(tx, post.client_id, scheduled_at);
    for (const version of versions) await setSlot(tx, post, version, at, timing);
    await tx.sql`update posts set wanted_at = ${at}, wanted_now = false where id = ${post.id}`;
    // Moving one post of a series leaves the series' own rhythm as it is.
    if (!every || !until) return;
    const ids = versions.map(({ version_id }) => version_id);
    await tx.sql`update posts set repeat = ${json(tx.sql, repeatFrom(at, post.timezone, every, until))} where id = ${post.id}`;
    await tx.sql`update post_versions set repeats = id = any(${ids}::bigint[]) where post_id = ${post.id}`;
  });
}

/** An approved post gets the times that it shows. One that has times gives them up for the planner's. */
async function takeFreeSlots(tx: Context, post: Post, versions: PostVersion[]): Promise<void> {
  if (post.status === "scheduled")
    await tx.sql`update posts set wanted_at = null, wanted_now = false, planned = null where id = ${post.id}`;
  if ((await takePlannedSlots(tx, post, versions)).length === 0) return;
  const why = post.remarks.map(({ message }) => message);
  throw new Conflict(
    [`I have no time to offer for post ${post.id}.`, ...why, "Please name one."].join(" "),
    "no_time",
  );
}

/** The time that the planner would give, so that it can be shown first. Null unless it is one time, and a later one. */
export async function freeSlotOf(ctx: Context, post: Post, platforms: Platform[]): Promise<Date | null> {
  const afresh = post.status === "scheduled" && { wanted_at: null, wanted_now: false, planned: null };
  const times = await new SendTimePlanner(ctx).timesOf(
    { ...(await timingOf(ctx, post.id)), ...afresh },
    platforms,
  );
  const [time, another] = new Set(Object.values(times));
  return time && time !== ON_APPROVAL && another === undefined ? new Date(time) : null;
}

export type Scheduled = {
  post_id: number;
  ok: boolean;
  post: Post | null;
  error: { code: string; message: string } | null;
};

/** Each stands or falls alone. Given times are set first, then the planner takes the rest, oldest approval first. */
export async function scheduleMany(ctx: Context, timings: Move[]): Promise<Scheduled[]> {
  const approvals = await ctx.sql<{ post_id: number; id: number }[]>`
    select post_id, max(id) as id from reviews where action = 'approve' and post_id in ${ctx.sql(timings.map(({ post_id }) => post_id))} group by post_id`;
  const rank = ({ post_id, scheduled_at }: Move): number =>
    scheduled_at ? 0 : (approvals.find((row) => row.post_id === post_id)?.id ?? 0);
  const results: Scheduled[] = [];
  for (const [at, timing] of [...timings.entries()].sort(([, a], [, b]) => rank(a) - rank(b))) {
    const { post_id } = timing;
    try {
      results[at] = { post_id, ok: true, post: await schedulePost(ctx, timing), error: null };
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      results[at] = { post_id, ok: false, post: null, error: { code: error.code, message: error.message } };
    }
  }
  return results;
}

export function publishNow(ctx: Context, target: Target): Promise<Post> {
  const { post_id, revision } = target;
  return deciding(ctx, post_id, revision, async (tx, post) => {
    const chosen = versionsToSend(post, target);
    await requireOpen(tx, { kind: "post", client_id: post.client_id, through_pause: target.through_pause });
    const now = tx.clock.now();
    for (const version of chosen) await setSlot(tx, post, version, now, target);
  });
}

/** The approval stands. What is taken off leaves its evergreen series, which ends with the last of its versions. */
export function unschedulePost(ctx: Context, target: Target): Promise<Post> {
  return deciding(ctx, target.post_id, target.revision, async (tx, post) => {
    const { sql } = tx;
    const ids = versionsNamed(post, target)?.map(({ version_id }) => version_id);
    if (post.status !== "scheduled" || (await clearSlots(tx, post.id, ids)) === 0) {
      throw new Conflict(`Post ${post.id} has nothing that is waiting to go out.`, "not_scheduled");
    }
    const left = (await getPost(tx, post.id)).platforms.some(
      ({ scheduled_at, delivery }) => scheduled_at && delivery !== "sent",
    );
    await changePost(tx, post, left ? {} : { status: "approved" });
    if (!left)
      await sql`update posts set wanted_at = null, wanted_now = false, planned = null where id = ${post.id}`;
    await sql`update post_versions set repeats = false where post_id = ${post.id} and scheduled_at is null`;
    const { count: repeating } = await sql`select from post_versions where post_id = ${post.id} and repeats`;
    if (repeating === 0) await endSeries(tx, post.id, "it was taken off the schedule");
  });
}
