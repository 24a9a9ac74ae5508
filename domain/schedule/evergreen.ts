import { DateTime } from "luxon";
import { json, one } from "../../core/db.ts";
import { Invalid } from "../../core/errors.ts";
import { inZone, wallClock } from "../content/time/wall-clock.ts";
import { announce, type Services } from "../context.ts";
import { wakeAt } from "./slots.ts";

/** A series is counted from its first post, never from the last, so that a clock change cannot shift it. */
export interface Repeat {
  /** Local time, with no zone. */
  anchor: string;
  beats: number;
  interval: { days: number };
  /** The last day, in the client's zone. */
  until: string;
}

export function repeatFrom(first: Date, zone: string, days: number, until: string): Repeat {
  const anchor = wallClock(first, zone).toISO({ includeOffset: false }) ?? "";
  if (until < anchor.slice(0, 10))
    throw new Invalid(`repeat_until (${until}) is before the first post.`, "invalid_time");
  return { anchor, beats: 0, interval: { days }, until };
}

/** The series' next post after `now`. It keeps its local time through clock changes, and beats that were missed are skipped. */
export function nextRepeat(repeat: Repeat, zone: string, now: Date): { at: Date; repeat: Repeat } | null {
  for (let beats = repeat.beats + 1; ; beats++) {
    const wall = DateTime.fromISO(repeat.anchor, { zone: "utc" }).plus({
      days: repeat.interval.days * beats,
    });
    if (wall.toFormat("yyyy-MM-dd") > repeat.until) return null;
    const at = inZone(wall, zone);
    if (at > now) return { at, repeat: { ...repeat, beats } };
  }
}

/**
 * When an evergreen post falls due, its next turn becomes a post of its own, with the same revision and
 * the same person's approval. The series moves to that one, so this happens once. The post must be locked.
 */
export async function continueSeries(tx: Services, postId: number): Promise<void> {
  const { sql, clock } = tx;
  const [post] = await sql<{ client_id: number; revision: number; repeat: Repeat; timezone: string }[]>`
    select p.client_id, p.revision, p.repeat, c.timezone from posts p join clients c on c.id = p.client_id
    where p.id = ${postId} and p.repeat is not null`;
  if (!post) return;
  await sql`update posts set repeat = null where id = ${postId}`;
  const now = clock.now();
  const next = nextRepeat(post.repeat, post.timezone, now);
  if (!next) return;
  const { id } = await one(sql<{ id: number }[]>`
    insert into posts (client_id, campaign_id, title, brief, platforms, status, revision, created_by, about_from, about_until, wanted_at, repeat, repeats_post_id, created_at, updated_at)
    select client_id, campaign_id, title, brief, platforms, 'scheduled', 1, created_by, about_from, about_until, ${next.at}, ${json(sql, next.repeat)},
      coalesce(repeats_post_id, id), ${now}, ${now}
    from posts where id = ${postId} returning id`);
  await sql`
    insert into revisions (post_id, revision, author, drafts, changed, media, user_id, run_id, created_at)
    select ${id}, 1, author, drafts, changed, media, user_id, run_id, created_at from revisions where post_id = ${postId} and revision = ${post.revision}`;
  await sql`
    insert into reviews (post_id, revision, action, user_id, channel, created_at)
    select ${id}, 1, action, user_id, channel, created_at from reviews
    where post_id = ${postId} and revision = ${post.revision} and action = 'approve' order by id desc limit 1`;
  const versions = await sql<{ id: number }[]>`
    insert into post_versions (post_id, platform, scheduled_at, due_at, written_for)
    select ${id}, platform, ${next.at}, ${next.at}, ${next.at} from post_versions where post_id = ${postId} and scheduled_at is not null order by id
    returning id`;
  for (const version of versions) await wakeAt(tx, version.id, next.at);
  await announce(tx, { type: "post", client_id: post.client_id, post_id: id });
}
