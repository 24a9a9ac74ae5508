import { DateTime } from "luxon";
import { z } from "zod";
import { type Fragment, one, type Sql, transact } from "../../core/db.ts";
import { Invalid, LimitReached, NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { closedWeekdays } from "../content/time/closures.ts";
import { announce, type Context, type Services } from "../context.ts";

export const MAX_FACTS = 100;

export const factView = z.object({
  id: z.number(),
  client_id: z.number(),
  text: z.string(),
  from: z.string().nullable().describe("The first day on which it holds."),
  until: z.string().nullable().describe("The last."),
  closed: z.boolean().describe("The business is closed on those days."),
  source: z.string().nullable().describe("The page that it was read from. Null if a person gave it."),
  created_at: z.string(),
});
export type StandingFact = z.infer<typeof factView>;

export interface NewFact {
  text: string;
  from?: string | null;
  until?: string | null;
  closed?: boolean;
}

function selectFacts(sql: Sql, where: Fragment): Promise<StandingFact[]> {
  return sql<StandingFact[]>`
    select id, client_id, text, first_day as from, last_day as until, closed, source, created_at
    from facts where not removed and ${where}`;
}

export async function listFacts(ctx: Context, clientId: number): Promise<StandingFact[]> {
  await getClient(ctx, clientId);
  return selectFacts(ctx.sql, ctx.sql`client_id = ${clientId} order by id desc limit 500`);
}

/** Those that hold today or later. What a person said comes before what the site says, and the newest first. */
export function currentFacts({ sql, clock }: Services, clientId: number): Promise<StandingFact[]> {
  const today = sql`(select (${clock.now()}::timestamptz at time zone timezone)::date from clients where id = ${clientId})`;
  return selectFacts(
    sql,
    sql`client_id = ${clientId} and (last_day is null or last_day >= ${today}) order by source is not null, id desc`,
  );
}

export async function getFact(ctx: Context, id: number): Promise<StandingFact> {
  const [fact] = await selectFacts(ctx.sql, ctx.sql`id = ${id} and ${reaches(ctx, "client_id")}`);
  if (!fact) throw new NotFound(`Fact ${id}`);
  return fact;
}

/** A fact that is said twice is kept once, and so is a closure that is said again in other words. */
export function addFact(ctx: Context, client_id: number, fact: NewFact): Promise<StandingFact> {
  return transact(ctx, async (tx) => {
    const { name } = await getClient(tx, client_id);
    const row = rowOf(fact);
    const known = await currentFacts(tx, client_id);
    const same = known.find(
      ({ text, from, until, closed }) =>
        from === row.first_day &&
        until === row.last_day &&
        closed === row.closed &&
        (text === row.text || (closed && until !== null)),
    );
    if (same) return same;
    if (known.length >= MAX_FACTS)
      throw new LimitReached(
        `${name} has ${MAX_FACTS} standing facts, which is the limit. Remove one first.`,
      );
    const { id } = await one(tx.sql<{ id: number }[]>`
      insert into facts ${tx.sql({ ...row, client_id, created_at: tx.clock.now() })} returning id`);
    await announce(tx, { type: "client", client_id });
    return getFact(tx, id);
  });
}

export async function updateFact(ctx: Context, id: number, changes: Partial<NewFact>): Promise<StandingFact> {
  const fact = await getFact(ctx, id);
  await ctx.sql`update facts set ${ctx.sql(rowOf({ ...fact, ...changes }))}, source = null where id = ${id}`;
  await announce(ctx, { type: "client", client_id: fact.client_id });
  return getFact(ctx, id);
}

export async function deleteFact(ctx: Context, id: number): Promise<StandingFact> {
  const fact = await getFact(ctx, id);
  await ctx.sql`update facts set removed = true, source = null where id = ${id}`;
  await ctx.sql`delete from facts where id = ${id} and site_text is null`;
  await announce(ctx, { type: "client", client_id: fact.client_id });
  return fact;
}

/** Puts what the site says now in place of what it said. What a person has changed or removed stays so. */
export async function replaceSiteFacts(
  { sql, clock }: Services,
  client_id: number,
  facts: (NewFact & { source: string })[],
): Promise<void> {
  const texts = facts.map(({ text }) => text);
  await sql`delete from facts where client_id = ${client_id} and source is not null and site_text <> all(${texts}::text[])`;
  for (const fact of facts.filter(({ from, until }) => !(from && until && until < from))) {
    const { count } =
      await sql`select from facts where client_id = ${client_id} and site_text = ${fact.text}`;
    const origin = { source: fact.source, site_text: fact.text, created_at: clock.now() };
    if (count === 0) await sql`insert into facts ${sql({ ...rowOf(fact), ...origin, client_id })}`;
  }
}

interface FactRow {
  text: string;
  first_day: string | null;
  last_day: string | null;
  closed: boolean;
  closed_weekdays: number[];
}

function rowOf({ text, from = null, until = null, closed = false }: NewFact): FactRow {
  if (from && until && until < from) throw new Invalid(`until (${until}) is before from (${from}).`);
  return { text, first_day: from, last_day: until, closed, closed_weekdays: closedWeekdays(text) };
}

/** "No deliveries (from Sunday 3 January 2027 until Saturday 9 January 2027)" */
export function describeFact({ text, from, until, closed }: NewFact): string {
  const named = (day: string): string => DateTime.fromISO(day, { locale: "en" }).toFormat("cccc d LLLL yyyy");
  const days =
    from && from === until
      ? `on ${named(from)}`
      : [from && `from ${named(from)}`, until && `until ${named(until)}`].filter(Boolean).join(" ");
  const said = [from, until].every((day) => !day || text.includes(named(day)));
  return !said ? `${text} (${closed ? "closed " : ""}${days})` : text;
}
