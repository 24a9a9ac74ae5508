import { setTimeout as sleep } from "node:timers/promises";
import postgres from "postgres";
import { CannotStart, codeOf, messageOf } from "./errors.ts";

export type Sql = postgres.Sql | postgres.TransactionSql;
export type Fragment = postgres.PendingQuery<postgres.Row[]>;

const OID = { int8: 20, date: 1082, timestamptz: 1184, numeric: 1700 };

/** Rows come back as plain JSON (numbers, ISO strings), so they can be answered and recorded as they are. */
export async function connect(url: string, processName: string): Promise<postgres.Sql> {
  const sql = postgres(url, {
    max: 10,
    connect_timeout: 10,
    // In seconds. The default grows to 20, and leases and live events would stay away that long after an outage.
    backoff: (tries: number) => Math.min(tries / 10, 1),
    onnotice: () => undefined,
    // Compiling a query takes longer than any of ours runs.
    connection: { application_name: processName, TimeZone: "UTC", jit: "off" },
    types: {
      number: { to: OID.int8, from: [OID.int8, OID.numeric], serialize: String, parse: Number },
      day: { to: OID.date, from: [OID.date], serialize: String, parse: String },
      date: { to: OID.timestamptz, from: [OID.timestamptz], serialize: toIso, parse: toIso },
    },
  });
  try {
    await sql`select 1`;
    return sql as unknown as postgres.Sql;
  } catch (error) {
    await sql.end({ timeout: 0 });
    const { host, pathname } = new URL(url);
    throw new CannotStart(
      `Cannot use the database at ${host}${pathname}: ${messageOf(error)}. Check DATABASE_URL.`,
    );
  }
}

// Postgres's own classes for a broken connection, a shutdown and no room, then the driver's.
const LOST = /^(?:08(?!P01)\w{3}|57P0[1-3]|53300|CONNECTION_(?:CLOSED|ENDED|DESTROYED)|CONNECT_TIMEOUT)$/;
const SOCKET = /^E(?:CONNREFUSED|CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)$/;

/** Whether either driver failed for want of the database, so that the same call may work in a moment. */
export function isConnectionLost(error: unknown): boolean {
  if (error instanceof AggregateError) return isConnectionLost(error.errors[0]);
  if (!(error instanceof Error)) return false;
  const code = codeOf(error);
  if (!code)
    return /^(?:Connection terminated|Client has encountered a connection error)/.test(error.message);
  // The clients of outside services wrap what their sockets throw, so a bare one is the database's.
  return LOST.test(code) || (SOCKET.test(code) && "syscall" in error);
}

function toIso(time: Date | string): string {
  return new Date(time).toISOString();
}

/** A jsonb parameter. The driver's own type does not admit interfaces. */
export function json(sql: Sql, value: unknown): postgres.Parameter {
  return sql.json(value as postgres.JSONValue);
}

/** The row of a statement that always returns one. */
export async function one<Row>(query: PromiseLike<readonly Row[]>): Promise<Row> {
  const [row] = await query;
  if (row === undefined) throw new Error("A statement that must return a row returned none.");
  return row;
}

export interface Unit {
  sql: Sql;
  /** Present inside a transaction: what to do once it has committed. */
  onCommit?: (() => Promise<void>)[];
}

/** Runs `work` atomically. Inside another transaction it becomes a savepoint of that one. */
export async function transact<U extends Unit, T>(unit: U, work: (unit: U) => Promise<T>): Promise<T> {
  const onCommit: (() => Promise<void>)[] = [];
  // Boxed, because the driver would run an array result as a list of queries.
  const run = async (sql: Sql): Promise<{ value: T }> => ({ value: await work({ ...unit, sql, onCommit }) });
  const { value } = await ("savepoint" in unit.sql ? unit.sql.savepoint(run) : unit.sql.begin(run));
  for (const action of onCommit) await afterCommit(unit, action);
  return value;
}

export async function afterCommit(unit: Unit, action: () => Promise<void>): Promise<void> {
  if (unit.onCommit) unit.onCommit.push(action);
  else await action();
}

export interface Paging {
  cursor?: number | undefined;
  limit: number;
}

export interface Page<Item> {
  items: Item[];
  next_cursor: string | null;
}

/** Newest first by id. Put it after a `where` clause, and hand the rows to `toPage`. */
export function paged(sql: Sql, idColumn: string, { cursor, limit }: Paging): Fragment {
  const id = sql(idColumn);
  return sql`${cursor ? sql`and ${id} < ${cursor}` : sql``} order by ${id} desc limit ${limit + 1}`;
}

export function toPage<Item extends { id: number }>(rows: readonly Item[], { limit }: Paging): Page<Item> {
  const items = rows.slice(0, limit);
  return { items, next_cursor: rows.length > limit ? String(items.at(-1)?.id) : null };
}

/** The fields of a patch that were given. */
export function given<Patch extends object>(
  patch: Patch,
): { [K in keyof Patch]: Exclude<Patch[K], undefined> } {
  const entries = Object.entries(patch).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as { [K in keyof Patch]: Exclude<Patch[K], undefined> };
}

const INSISTENCE = { tries: 20, pauseMs: 1500 };

/** For a result that exists nowhere else yet: if the database is away for a moment, it is worth waiting for. */
export async function insist<T>(store: () => PromiseLike<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await store();
    } catch (error) {
      if (tries === INSISTENCE.tries) throw error;
      await sleep(INSISTENCE.pauseMs);
    }
  }
}
