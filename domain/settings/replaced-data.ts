import { pausedByRestore } from "../../core/backup/pause.ts";
import { type Fragment, type Sql, transact } from "../../core/db.ts";
import { itemSubject, postSubject, seriesSubject, slotOf, versionSubjects } from "../publishing/subjects.ts";

/** Runs `replace`, and carries over it what the data it discards knew of sends, decisions and pauses, from earlier restores too. */
export async function keepingHistory<T>(tx: Sql, replace: () => Promise<T>): Promise<T> {
  await tx`create temporary table known_sends (subject text, platform text, account bigint) on commit drop`;
  await tx`
    create temporary table known_decisions (
      subject text, approved timestamptz, slots text[], decided_at timestamptz, latest boolean) on commit drop`;
  await tx`create temporary table known_pauses (client_id bigint, created_at timestamptz, schedule jsonb) on commit drop`;
  // There may be no data, or none that can be read, and the restore must still go on.
  for (const read of READINGS)
    await transact({ sql: tx }, async ({ sql }) => read(sql)).catch(() => undefined);
  const result = await replace();
  await tx`update replaced_sends set asked = '{}'`;
  await tx`insert into replaced_sends select distinct * from known_sends on conflict do nothing`;
  await tx`
    with own as (delete from replaced_decisions returning subject, approved, slots, decided_at, false)
    insert into known_decisions select * from own`;
  await tx`
    insert into replaced_decisions
    select distinct on (subject) subject, approved, slots, decided_at, bool_or(latest) over (partition by subject)
    from known_decisions order by subject, decided_at desc`;
  await tx`
    insert into posting_schedules (client_id, paused, paused_from, paused_until)
    select c.id, true, (schedule ->> 'paused_from')::timestamptz, (schedule ->> 'paused_until')::timestamptz
    from known_pauses k join clients c on c.id = k.client_id and c.created_at = k.created_at
    on conflict (client_id) do update set paused = true, paused_from = excluded.paused_from, paused_until = excluded.paused_until`;
  return result;
}

const READINGS: ((sql: Sql) => Fragment)[] = [
  (sql) => sql`insert into known_sends select subject, platform, account from replaced_sends`,
  (sql) => sql`insert into known_decisions select * from replaced_decisions`,
  (sql) => sql`
    insert into known_pauses select c.id, c.created_at, to_jsonb(s) from posting_schedules s join clients c on c.id = s.client_id where s.paused`,
  (sql) => sql`
    insert into known_sends
    select unnest(${versionSubjects(sql)}), v.platform, coalesce((to_jsonb(v) ->> 'for_account')::bigint, 0)
    from post_versions v join posts p on p.id = v.post_id
    where v.delivery in ('sending', 'sent', 'unknown') or v.in_doubt
      -- A Retry gives a clean slate to one that got no answer.
      or exists (select from publish_attempts where version_id = v.id and result = 'no-answer')`,
  (sql) => sql`
    insert into known_sends select ${itemSubject(sql)}, i.platform, 0 from inbox_items i
    where i.answered_at is not null
      or exists (select from inbox_replies where item_id = i.id and status in ('sending', 'unknown'))`,
  (sql) => sql`
    insert into known_decisions
    select ${postSubject(sql)}, case when p.status in ('approved', 'scheduled', 'sent') then r.created_at end,
      array(select ${slotOf(sql)} from post_versions v
        where v.post_id = p.id and v.scheduled_at is not null and v.delivery in ('pending', 'failed', 'held') and not v.dropped),
      p.updated_at, not ${pausedByRestore(sql)}
    from posts p left join revisions r on r.post_id = p.id and r.revision = p.revision`,
  (sql) => sql`
    insert into known_decisions
    select ${seriesSubject(sql)}, max(r.created_at) filter (where p.status = 'scheduled' and p.repeat is not null),
      '{}', max(p.updated_at), false
    from posts p join revisions r on r.post_id = p.id and r.revision = p.revision
    where p.repeats_post_id is not null group by 1`,
];
