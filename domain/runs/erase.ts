import { Conflict } from "../../core/errors.ts";
import type { Services } from "../context.ts";
import { dropCheckpoints, dropRecordings } from "./retention.ts";

const BATCH = 5000;

/** After this many more of a person's messages, an exchange is in neither the memory's window nor its summary. */
const MEMORY_SPAN = 30;

const ERASED = "This answer was erased along with a client that it may have quoted.";

interface Trace {
  id: number;
  thread_id: string;
  /** It goes whole. So do a turn that broke off while the client was in memory, and a replay that read it. */
  about: boolean;
  /** The conversation's present memory may hold the client's text. */
  in_memory: boolean;
}

/** Erases what runs and conversations hold of a client, by the runs' own record. Gives how many conversations forgot. */
export async function eraseRuns(tx: Services, client: { id: number; name: string }): Promise<number> {
  const { sql } = tx;
  const traces = await sql<Trace[]>`
    select r.id, r.thread_id,
      bool_or(k.how = 'about' or k.how = 'remembered' and r.client_id is null) or r.trigger = 'replay' as about,
      bool_or(k.how <> 'read') and r.id >= (
      select coalesce(max(id), 0) from runs where conversation_id = r.conversation_id and finished_at is not null
    ) and r.conversation_id is not null as in_memory
    from (
      select run_id, how from run_clients where client_id = ${client.id}
      union all select id, 'about' from runs where client_id = ${client.id}
    ) k join runs r on r.id = k.run_id group by r.id`;
  const about = traces.filter((trace) => trace.about).map(({ id }) => id);
  const threads = [...new Set(traces.map(({ thread_id }) => thread_id))];
  const forgetting = [
    ...new Set(traces.filter((trace) => trace.in_memory).map(({ thread_id }) => thread_id)),
  ];
  // A memory cannot lose one client and keep another, and must not go back to an older state. So all of it goes.
  const affected = sql`(id = any(${traces.map(({ id }) => id)}::bigint[]) or thread_id = any(${forgetting}::text[]))`;
  if ((await sql`select from runs where status in ('queued', 'running') and ${affected}`).count > 0)
    throw new Conflict(`Aimee is working for ${client.name} at this moment. Try again in a minute.`, "busy");

  await eraseLaterAnswers(tx, client.id, about);
  const pruned = await sql<{ id: number }[]>`
    update runs set pruned_at = coalesce(pruned_at, ${tx.clock.now()}), pinned = false
    where ${affected} returning id`;
  for (let at = 0; at < pruned.length; at += BATCH)
    await dropRecordings(
      tx,
      pruned.slice(at, at + BATCH).map(({ id }) => id),
    );
  for (const table of ["checkpoints", "checkpoint_blobs"])
    await sql`delete from ${sql(table)} where thread_id = any(${forgetting}::text[])`;
  for (const thread of threads) await dropCheckpoints(tx, thread);
  await eraseMessages(tx, client.id, about);
  await sql`delete from run_clients where client_id = ${client.id}`;
  return forgetting.length;
}

/** With the client in memory, the model may have repeated its text in any words. The person's words and the cards stay. */
async function eraseLaterAnswers({ sql }: Services, clientId: number, about: number[]): Promise<void> {
  await sql`
    with counted as (
      select r.*, count(*) filter (where trigger = 'message' and length(summary) > 12 and summary not like '/%')
        over (partition by conversation_id order by id) as place
      from runs r where conversation_id in (select conversation_id from runs where id = any(${about}::bigint[]))
    ), near as (
      select id, pruned_at,
        place - max(place) filter (where id = any(${about}::bigint[])) over (partition by conversation_id order by id) as distance
      from counted
    ), remembering as (
      select run_id from run_clients where client_id = ${clientId} and how = 'remembered'
    ), quoting as (
      select id from near
      where distance <= ${MEMORY_SPAN} and (pruned_at is not null or id in (select run_id from remembering))
    ), by_model as (
      select r.id from runs r join quoting using (id)
      where r.result -> 'drafts' = '[]' and exists (select from model_usage where run_id = r.id and agent = 'liaison')
    ), replies as (
      update outbox set text = ${ERASED}, buttons = '[]' where run_id in (select id from by_model) and card is null
    )
    update runs set result = jsonb_set(result, '{replies}', jsonb_build_array(jsonb_build_object('text', ${ERASED}::text)))
    where id in (select id from by_model)`;
}

async function eraseMessages({ sql }: Services, clientId: number, runIds: number[]): Promise<void> {
  const erased = sql`any(${runIds}::bigint[])`;
  // A voice note, or a file that was sent before its client was known, is in no library.
  await sql`
    delete from media where client_id is null and id in (
      select (file ->> 'id')::bigint from messages, jsonb_array_elements(input -> 'media') as file where run_id = ${erased})`;
  // A title is made from the first message.
  await sql`
    update conversations c set title = 'Conversation'
    where (select min(id) from runs where conversation_id = c.id) = ${erased}`;
  // A line with no run or client, such as a warning to admins, may name any client.
  const touched = await sql<{ conversation_id: number | null }[]>`
    with replies as (
      delete from outbox where client_id = ${clientId} or (run_id is null and client_id is null and card is null)
        or (card ->> 'post_id')::bigint in (select id from posts where client_id = ${clientId})
      returning conversation_id
    )
    select conversation_id from replies union select conversation_id from runs where id = ${erased}`;
  await sql`delete from runs where id = ${erased}`;
  await sql`
    delete from conversations c where id = any(${touched.flatMap(({ conversation_id }) => conversation_id ?? [])}::bigint[])
      and pairing_id is null
      and not exists (select from runs where conversation_id = c.id) and not exists (select from outbox where conversation_id = c.id)`;
}
