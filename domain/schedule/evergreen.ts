import { DateTime } from "luxon";
import { json, one } from "../../core/db.ts";
import { Invalid } from "../../core/errors.ts";
import { inZone, wallClock } from "../content/time/wall-clock.ts";
import { announce, type Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { wakeAt } from "./wake.ts";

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

interface Series {
  client_id: number;
  revision: number;
  title: string;
  repeat: Repeat;
  timezone: string;
}

/** Takes the series off a locked post. Undefined if it has none, or none on any of these versions. */
async function takeSeries(
  { sql }: Services,
  postId: number,
  versionIds?: number[],
): Promise<Series | undefined> {
  const [series] = await sql<Series[]>`
    select p.client_id, p.revision, p.title, p.repeat, c.timezone from posts p join clients c on c.id = p.client_id
    where p.id = ${postId} and p.repeat is not null
      ${versionIds ? sql`and exists (select from post_versions where repeats and id = any(${versionIds}::bigint[]))` : sql``}`;
  if (series) await sql`update posts set repeat = null where id = ${postId}`;
  return series;
}

/** Every end of a series comes through here, so none goes unsaid. The post must be locked. */
export async function endSeries(tx: Services, postId: number, why: string): Promise<void> {
  const series = await takeSeries(tx, postId);
  if (series) await sayEnded(tx, postId, series, why);
}

function sayEnded(tx: Services, postId: number, { client_id, title }: Series, why: string): Promise<void> {
  const text = `The series “${literal(title)}” ends with post ${postId}, since ${why}. It will not be repeated.`;
  return notify(tx, { kind: "published", client_id, text });
}

/**
 * When a repeating version falls due, is posted by hand or is dropped, the next turn becomes a post of its own, with the
 * same revision, accounts and approval. The series moves to that one, so this happens once. The post must be locked.
 */
export async function continueSeries(tx: Services, postId: number, versionIds?: number[]): Promise<void> {
  const { sql, clock } = tx;
  const series = await takeSeries(tx, postId, versionIds);
  if (!series) return;
  const now = clock.now();
  const next = nextRepeat(series.repeat, series.timezone, now);
  if (!next) return sayEnded(tx, postId, series, `it was to run until ${series.repeat.until}`);
  const repeating = sql`post_versions where post_id = ${postId} and repeats`;
  const platforms = sql`array(select distinct platform from ${repeating})`;
  const { id } = await one(sql<{ id: number }[]>`
    insert into posts (client_id, campaign_id, title, brief, platforms, account_ids, sender, status, revision, created_by,
      about_from, about_until, wanted_at, repeat, repeats_post_id, created_at, updated_at)
    select client_id, campaign_id, title, brief, ${platforms}, array(select for_account from ${repeating} and for_account is not null),
      sender, 'scheduled', 1, created_by, about_from, about_until, ${next.at}, ${json(sql, next.repeat)},
      coalesce(repeats_post_id, id), ${now}, ${now}
    from posts where id = ${postId} returning id`);
  await sql`
    insert into revisions (post_id, revision, author, drafts, changed, media, user_id, run_id, created_at)
    select ${id}, 1, author,
      (select jsonb_agg(draft) from jsonb_array_elements(drafts) as draft where draft ->> 'platform' = any(${platforms})),
      ${platforms}, media, user_id, run_id, created_at
    from revisions where post_id = ${postId} and revision = ${series.revision}`;
  await sql`
    insert into reviews (post_id, revision, action, user_id, guest, channel, created_at)
    select ${id}, 1, action, user_id, guest, channel, created_at from reviews
    where post_id = ${postId} and revision = ${series.revision} and action = 'approve' order by id desc limit 1`;
  const versions = await sql<{ id: number }[]>`
    insert into post_versions (post_id, platform, for_account, routes, repeats, scheduled_at, due_at, written_for)
    select ${id}, platform, for_account, routes, true, ${next.at}, ${next.at}, ${next.at} from ${repeating} order by id
    returning id`;
  for (const version of versions) await wakeAt(tx, version.id, next.at);
  await announce(tx, { type: "post", client_id: series.client_id, post_id: id });
}
