import { DAY, fromNow } from "../../core/clock.ts";
import type { Services } from "../context.ts";

/** An API token is listed a while after it has expired, so that its owner sees why a script stopped. */
const API_TOKEN_KEPT = 30 * DAY;

/** Drops the sessions, links, codes and tokens that can no longer be used, and sign-ins at a network that were left. */
export async function forgetSpentTokens({ sql, clock }: Services): Promise<void> {
  // A row that refers to a token would stop the deletion, or go with it. The catalogue knows every such column.
  const references = await sql<{ table: string; column: string }[]>`
    select c.relname as table, a.attname as column
    from pg_constraint k join pg_class c on c.oid = k.conrelid join pg_attribute a on a.attrelid = c.oid and a.attnum = k.conkey[1]
    where k.confrelid = 'tokens'::regclass and pg_table_is_visible(c.oid)`;
  const unnamed = references.reduce(
    (rest, { table, column }) =>
      sql`${rest} and not exists (select from ${sql(table)} r where r.${sql(column)} = t.id)`,
    sql`true`,
  );
  await sql`
    delete from tokens t where ${unnamed} and least(expires_at, revoked_at) <
      case kind when 'api' then ${fromNow(clock, -API_TOKEN_KEPT)}::timestamptz else ${clock.now()}::timestamptz end`;
  await sql`delete from oauth_states where expires_at < ${clock.now()}`;
}
