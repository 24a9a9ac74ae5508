import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { SECOND } from "./clock.ts";
import type { Fragment, Sql } from "./db.ts";
import type { Log } from "./log.ts";

// A lease gives one process at a time a named duty. It goes by the database's clock, the only one all share.

const RENEW_EVERY = 10 * SECOND;

const TERM_SECONDS = 45;

const term = (sql: Sql): Fragment => sql`make_interval(secs => ${TERM_SECONDS})`;
const leaseEnd = (sql: Sql): Fragment => sql`now() + ${term(sql)}`;

// A restart of Postgres cuts off the living too, so the holders from before it get a moment to come back.
const reconnecting = (sql: Sql): Fragment =>
  sql`pg_postmaster_start_time() > greatest(leases.until - ${term(sql)}, now() - interval '5 seconds')`;

// A killed process loses its connections at once, so nobody need wait for its lease to run out.
const live = (sql: Sql): Fragment =>
  sql`(leases.until > now() and (${reconnecting(sql)} or exists (select from pg_stat_activity where application_name = leases.holder)))`;

/** The SQL condition that somebody holds the lease. */
export function leased(sql: Sql, name: Fragment): Fragment {
  return sql`exists (select from leases where leases.name = ${name} and ${live(sql)})`;
}

type Holder = { sql: Sql; log: Log };

export interface Lease {
  token: string;
  /** Aborted once the lease has passed to another process, or the caller's own signal is. */
  lost: AbortSignal;
}

/** Does `work` under the lease. False, at once, if another process holds it. */
export async function withLease(
  { sql, log }: Holder,
  name: string,
  stop: AbortSignal,
  work: (lease: Lease) => Promise<void>,
): Promise<boolean> {
  const token = randomUUID();
  const { count } = await sql`
    insert into leases (name, token, holder, until) values (${name}, ${token}, current_setting('application_name'), ${leaseEnd(sql)})
    on conflict (name) do update set token = excluded.token, holder = excluded.holder, until = excluded.until
    where not ${live(sql)}`.catch(async (error: unknown) => {
    // It may have been granted, with only the answer lost.
    await release({ sql, log }, name, token);
    throw error;
  });
  if (count === 0) return false;
  const lost = new AbortController();
  // Every parallel call of the work listens to it.
  setMaxListeners(0, lost.signal);
  const letGo = (): void => lost.abort();
  stop.addEventListener("abort", letGo);
  if (stop.aborted) letGo();
  const heartbeat = setInterval(() => {
    sql`update leases set until = ${leaseEnd(sql)} where name = ${name} and token = ${token}`.then(
      (renewed) => renewed.count > 0 || letGo(),
      (err: unknown) => log.warn({ err, lease: name }, "could not renew a lease"),
    );
  }, RENEW_EVERY);
  try {
    await work({ token, lost: lost.signal });
    return true;
  } finally {
    clearInterval(heartbeat);
    stop.removeEventListener("abort", letGo);
    await release({ sql, log }, name, token);
  }
}

/** Keeps trying in the background, since a lease left by a living process blocks its duty for the whole term. */
async function release(holder: Holder, name: string, token: string, tries = 1): Promise<void> {
  try {
    await holder.sql`delete from leases where name = ${name} and token = ${token}`;
  } catch (err) {
    if (tries === 1) holder.log.warn({ err, lease: name }, "could not release a lease");
    if (tries < TERM_SECONDS) setTimeout(() => release(holder, name, token, tries + 1), SECOND).unref();
  }
}

/** Those of a killed process whose duty nobody has taken up since. */
export async function forgetDeadLeases({ sql }: { sql: Sql }): Promise<void> {
  await sql`delete from leases where until < now() - interval '1 day'`;
}
