import type { Fragment } from "../../core/db.ts";
import { reaches } from "../access/actor.ts";
import type { Context, Services } from "../context.ts";
import type { References } from "./references.ts";

// Which clients' text a run holds. Who may read it, and what is erased with a client, both follow from these rows.

/**
 * `read`: only its recordings have the text, as when a prompt lists every client.
 * `remembered`: so may the conversation's memory, from an earlier run.
 * `about`: so may the message and its replies.
 */
type How = "read" | "remembered" | "about";

/** An id beyond the actor's reach was refused or made up, and gave no text. */
export function clientsInsert(
  ctx: Context,
  runId: number,
  how: How,
  { clients, posts }: References,
): Fragment | undefined {
  if (clients.length + posts.length === 0) return undefined;
  // In order, so that parallel steps never wait for each other's rows in opposite orders.
  return ctx.sql`
    insert into run_clients
    select ${runId}, id, ${how} from clients
    where id = any(${clients}::bigint[] || array(select client_id from posts where id = any(${posts}::bigint[])))
      and ${reaches(ctx, "id")}
    order by id on conflict do nothing`;
}

/** A turn begins with the memory that the one before left. Gives the clients that it may hold. */
export async function carryMemory(
  { sql }: Services,
  runId: number,
  conversationId: number,
): Promise<number[]> {
  const carried = await sql<{ client_id: number }[]>`
    with carried as (
      select distinct client_id from run_clients
      where how <> 'read' and run_id = (select max(id) from runs where conversation_id = ${conversationId} and id < ${runId})
    ), noted as (
      insert into run_clients select ${runId}, client_id, 'remembered' from carried on conflict do nothing
    )
    select client_id from carried`;
  return carried.map(({ client_id }) => client_id);
}

/** The run emptied the memory, so the next one carries none of it. Its own first checkpoint still has it. */
export async function noteForgotten({ sql }: Services, runId: number): Promise<void> {
  await sql`
    with forgotten as (delete from run_clients where run_id = ${runId} and how = 'remembered' returning client_id)
    insert into run_clients select ${runId}, client_id, 'read' from forgotten on conflict do nothing`;
}

/** A replay begins with its parent's state and is answered from its record. */
export async function inheritClients({ sql }: Services, runId: number, parentId: number): Promise<void> {
  await sql`insert into run_clients select ${runId}, client_id, how from run_clients where run_id = ${parentId}`;
}

/** What a turn came to be about. */
export interface Subjects {
  /** The client under discussion at its end. */
  client_id: number | null;
  references: References;
  /** All that either side said. */
  words: string;
  /** Aimee's part of that, without the cards. */
  answers: string;
}

/**
 * Words carry no ids, so a run is also about each client that it read and whose name or open post it spoke of.
 * That is settled now, under the names that they have now.
 */
export async function noteSubjects(ctx: Context, runId: number, subjects: Subjects): Promise<void> {
  const { sql } = ctx;
  const { client_id, references, words, answers } = subjects;
  await clientsInsert(ctx, runId, "about", references);
  await sql`
    with held as (select client_id, bool_or(how = 'about') as is_subject from run_clients where run_id = ${runId} group by 1),
    said as materialized (select spaced_words(${words}) as words, lower(replace(${answers}, '\\', '')) as answers),
    mentions as (
      select held.*, spaced_words(c.name) as mention from held join clients c on c.id = held.client_id, said
      where spaced_words(c.name) <> ' ' and strpos(said.words, spaced_words(c.name)) > 0
      union all
      select held.*, lower(left(p.title, 40)) from held join posts p using (client_id), said
      where p.status in ('pending_review', 'revision_requested', 'approved', 'scheduled')
        and length(p.title) >= 8 and strpos(said.answers, lower(left(p.title, 40))) > 0
    )
    insert into run_clients
    select ${runId}::bigint, client_id, 'about' from mentions m
    -- What one of its own clients is called too says nothing of another.
    where not exists (select from mentions own where own.is_subject and strpos(own.mention, m.mention) > 0)
    -- With only one client in sight, nobody has to say which is meant.
    union select ${runId}, min(client_id), 'about' from run_clients
    where run_id = ${runId} and how = 'read' and ${client_id === null} having count(*) = 1
    -- The messages that led up to the first word of a client were about it too.
    union select earlier.id, c.id, 'about' from runs r join runs earlier using (conversation_id), clients c
    where r.id = ${runId} and c.id = ${client_id} and earlier.id < r.id and earlier.id > coalesce((
      select max(id) from runs where conversation_id = r.conversation_id and id < r.id and client_id is not null), 0)
    on conflict do nothing`;
}

/** For a run from a file, whose ids mean nothing here. It may well have been exported from this installation. */
export async function noteNamed(ctx: Context, runId: number, text: string): Promise<void> {
  await ctx.sql`
    with said as materialized (select spaced_words(${text}) as words)
    insert into run_clients select ${runId}, id, 'about' from clients, said
    where spaced_words(name) <> ' ' and strpos(words, spaced_words(name)) > 0`;
}

/** The SQL condition that the actor may read the message and replies of the run in `column`, or all of its record. */
export function reachesRun(
  ctx: Pick<Context, "sql" | "actor">,
  column: string,
  part: "messages" | "record",
): Fragment {
  const { sql } = ctx;
  const id = sql(column);
  return sql`not exists (
    select from (
      select client_id from run_clients where run_id = ${id} ${part === "messages" ? sql`and how = 'about'` : sql``}
      union all select client_id from runs queued where queued.id = ${id} and client_id is not null
    ) held where not ${reaches(ctx, "held.client_id")})`;
}

/** The same for the row of `outbox` named `alias`, which may be a notice and have no run. */
export function reachesReply(ctx: Pick<Context, "sql" | "actor">, alias: string): Fragment {
  const { sql } = ctx;
  return sql`(${reachesRun(ctx, `${alias}.run_id`, "messages")} and not exists (
    select from (
      select ${sql(alias)}.client_id
      union all select client_id from posts where posts.id = (${sql(alias)}.card ->> 'post_id')::bigint
    ) held where held.client_id is not null and not ${reaches(ctx, "held.client_id")}))`;
}
