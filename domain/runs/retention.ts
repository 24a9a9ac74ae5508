import { DAY, fromNow, HOUR } from "../../core/clock.ts";
import { transact } from "../../core/db.ts";
import type { Services } from "../context.ts";

const BATCH = 200;

export interface Pruned {
  runs: number;
  checkpoints: number;
}

/**
 * Drops the steps, recordings and checkpoints of runs past the age or count that is kept. It spares pinned
 * and unfinished runs, and each conversation's latest state. A run's row, result and usage stay.
 */
export async function pruneRuns(services: Services): Promise<Pruned> {
  const { sql, clock } = services;
  const { AIMEE_RETENTION_DAYS: days, AIMEE_RETENTION_RUNS: count } = services.config.settings;
  // Nothing resumes a detached run whose process died, so it is closed here or it would be kept for ever.
  await sql`
    update runs set status = 'failed', error = 'It was cut off.', finished_at = ${clock.now()}
    where status = 'running' and conversation_id is null and started_at < ${fromNow(clock, -HOUR)}`;
  // Words that their author unsent, or asked to have deleted, do not live on in a record.
  const withdrawn = sql`inbox_item_id is not null and not exists (
    select from inbox_items i where i.id = inbox_item_id and not (i.deleted and i.direct))`;
  await sql`update runs set pinned = false where pinned and ${withdrawn}`;
  const due = await sql<{ thread_id: string; ids: number[] }[]>`
    select thread_id, json_agg(id order by id) as ids from (
      select id, thread_id, pinned, finished_at, ${withdrawn} as withdrawn, row_number() over (partition by thread_id order by id desc) as age
      from runs where pruned_at is null and finished_at is not null
    ) kept
    where not pinned and (withdrawn or age > ${count} or finished_at < ${fromNow(clock, -days * DAY)}) group by thread_id`;
  const pruned = { runs: 0, checkpoints: 0 };
  for (const { thread_id, ids } of due) {
    for (let at = 0; at < ids.length; at += BATCH) {
      const batch = await transact(services, (tx) => pruneThread(tx, thread_id, ids.slice(at, at + BATCH)));
      pruned.runs += batch.runs;
      pruned.checkpoints += batch.checkpoints;
    }
  }
  return pruned;
}

async function pruneThread(tx: Services, threadId: string, ids: number[]): Promise<Pruned> {
  const { sql } = tx;
  const marked = await sql<{ id: number }[]>`
    update runs set pruned_at = ${tx.clock.now()} where id in ${sql(ids)} and not pinned and pruned_at is null returning id`;
  if (marked.length === 0) return { runs: 0, checkpoints: 0 };
  const checkpoints = await dropCheckpoints(tx, threadId);
  await dropRecordings(
    tx,
    marked.map(({ id }) => id),
  );
  // The conversation's latest run says what its memory holds, which the next one has to know.
  await sql`
    delete from run_clients k using runs r
    where r.id = k.run_id and r.id in ${sql(ids)} and r.pruned_at is not null and (k.how = 'read' or k.how = 'remembered'
      and exists (select from runs where conversation_id = r.conversation_id and id > r.id and finished_at is not null))`;
  return { runs: marked.length, checkpoints };
}

/** Those of the thread's pruned runs, but for a conversation's latest. */
export async function dropCheckpoints({ sql }: Services, threadId: string): Promise<number> {
  const { count } = await sql`
    delete from checkpoints c using runs r
    where c.thread_id = ${threadId} and r.id = c.run_id and r.pruned_at is not null
      and (r.conversation_id is null or c.checkpoint_id <> (
        select max(checkpoint_id) from checkpoints where thread_id = ${threadId} and checkpoint_ns = ''))`;
  // A value is shared by every later checkpoint until it changes, so it goes only when none refers to it.
  await sql`
    with used as materialized (
      select c.checkpoint_ns, v.key as channel, v.value as version
      from checkpoints c, jsonb_each_text(c.checkpoint -> 'channel_versions') v where c.thread_id = ${threadId}
    )
    delete from checkpoint_blobs b where thread_id = ${threadId} and not exists (
      select from used where (used.checkpoint_ns, used.channel, used.version) = (b.checkpoint_ns, b.channel, b.version))`;
  return count;
}

/** Drops the runs' steps and recordings, and the shared texts that nothing else uses. */
export async function dropRecordings({ sql }: Services, runIds: number[]): Promise<void> {
  const freed = await sql<{ hash: string }[]>`
    with calls as (delete from recordings where run_id in ${sql(runIds)} returning parts),
      nodes as (delete from steps where run_id in ${sql(runIds)} returning parts)
    select unnest(parts) as hash from calls union select unnest(parts) from nodes`;
  await sql`select pg_advisory_xact_lock(hashtext('aimee parts'))`;
  await sql`
    delete from recording_parts p where hash = any(${freed.map(({ hash }) => hash)}::text[])
      and not exists (select from recordings where parts @> array[p.hash])
      and not exists (select from steps where parts @> array[p.hash])`;
}
