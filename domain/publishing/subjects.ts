import type { Fragment, Sql } from "../../core/db.ts";

// Names that hold across restores, in SQL that a released schema can run too. An id alone will not do: another
// installation has the same ones, and a restore gives them out again.

function nameOf(sql: Sql, row: string): Fragment {
  return sql`(${sql(row)}.id || '@' || extract(epoch from ${sql(row)}.created_at))`;
}

/** Over `posts p`. */
export function postSubject(sql: Sql): Fragment {
  return sql`('post ' || ${nameOf(sql, "p")})`;
}

/** Over `posts p`, any post of the series. */
export function seriesSubject(sql: Sql): Fragment {
  return sql`(select 'series ' || ${nameOf(sql, "first")} from posts first where first.id = coalesce(p.repeats_post_id, p.id))`;
}

/** Over `posts p` and its version `v`. A turn that is made again is another post, so it also goes by its beat. */
export function versionSubjects(sql: Sql): Fragment {
  const beat = sql`coalesce((to_jsonb(v) ->> 'written_for')::timestamptz, p.wanted_at)`;
  return sql`array_remove(array[${postSubject(sql)},
    case when p.repeats_post_id is not null then ${seriesSubject(sql)} || ' at ' || extract(epoch from ${beat}) end], null)`;
}

/** Over `inbox_items i`. One that is read in again gets another id, so it goes by the network's. */
export function itemSubject(sql: Sql): Fragment {
  return sql`(select 'item ' || ${nameOf(sql, "c")} || ' ' || md5(i.remote_id) from clients c where c.id = i.client_id)`;
}

/** Over `post_versions v`. */
export function slotOf(sql: Sql): Fragment {
  return sql`(v.platform || ' ' || extract(epoch from v.scheduled_at))`;
}
