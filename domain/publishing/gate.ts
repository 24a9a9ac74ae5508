import { pausedByRestore } from "../../core/backup/pause.ts";
import { fromNow, HOUR } from "../../core/clock.ts";
import { type Fragment, one } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import type { Passed } from "../../integrations/publishing/provider.ts";
import type { Services } from "../context.ts";
import { pausedAt } from "../schedule/client-calendar.ts";

// The one test before anything leaves in a client's name. docs/publishing.md gives the reasons for this table.
const HELD_BY = {
  post: ["restore", "pause"],
  first_comment: ["restore", "pause"],
  reply: ["restore", "pause"],
  // A like, or showing a hidden comment again.
  reaction: ["restore", "pause"],
  takedown: [],
  report: ["restore"],
  event: ["restore"],
  gallery: ["restore"],
} satisfies Record<string, Hold[]>;

type Hold = "restore" | "pause";
type Kind = keyof typeof HELD_BY;

interface Intent {
  kind: Kind;
  client_id: number | null;
  /** A person has let this one through the client's pause. */
  through_pause?: boolean;
}

interface Outbound extends Intent {
  /** Why the decision to send it no longer stands. Null if it does. */
  withdrawn: string | null;
  /** Records that the request is leaving, and finds no row unless the turn is still this worker's. */
  attempt: Fragment | "safe to repeat";
}

/** Nothing has been sent. */
export class GateClosed extends Conflict {
  constructor(
    readonly by: Hold | "approval" | "attempt",
    message: string,
  ) {
    super(message, by === "restore" || by === "pause" ? "paused" : "withdrawn");
  }
}

/**
 * Call it right before the request, with what it concerns locked and freshly read. A provider's public methods
 * take what it returns, so they cannot be called without it.
 */
export async function pass(tx: Services, { withdrawn, attempt, ...intent }: Outbound): Promise<Passed> {
  await requireOpen(tx, intent);
  if (withdrawn !== null) throw new GateClosed("approval", withdrawn);
  if (attempt !== "safe to repeat" && (await attempt).count === 0)
    throw new GateClosed("attempt", "Another worker has taken it over.");
  return {} as Passed;
}

/** Refuses at once what the gate would hold back, so that nobody is told "ok" for it. */
export async function requireOpen(services: Services, intent: Intent): Promise<void> {
  const closed = await closedTo(services, intent);
  if (closed) throw closed;
}

export async function closedTo(services: Services, intent: Intent): Promise<GateClosed | null> {
  const { sql } = services;
  const { kind, client_id, through_pause = false } = intent;
  const { hold, name } = await one(sql<{ hold: Hold | null; name: string | null }[]>`
    select ${holdOn(services, kind, sql`${client_id}::bigint`, sql`${through_pause}`)} as hold,
      (select name from clients where id = ${client_id}) as name`);
  if (hold === "restore")
    return new GateClosed(hold, "Publishing is paused until an admin confirms the restore from a backup.");
  return hold && new GateClosed(hold, `Publishing is paused for ${name}. Resume it first.`);
}

/** In SQL, what holds this kind back at this moment: `restore`, `pause` or null. Sweeps pass over what is held. */
export function holdOn(
  { sql, clock }: Services,
  kind: Kind,
  clientId: Fragment = sql`null::bigint`,
  throughPause: Fragment = sql`false`,
): Fragment {
  const holds: Hold[] = HELD_BY[kind];
  return sql`(case
    when ${holds.includes("restore")} and ${pausedByRestore(sql)} then 'restore'
    when ${holds.includes("pause")} and not ${throughPause} and ${pausedAt(sql, clientId, clock.now())} then 'pause' end)`;
}

/** What has waited for a pause since before this moment is given up, and its owner is told. */
export function heldTooLong({ clock, config }: Services): Date {
  return fromNow(clock, -config.settings.AIMEE_HOLD_AFTER_HOURS * HOUR);
}

/** For a `catch`: a closed gate is an answer, and any other error is not. */
export function ifClosed(error: unknown): GateClosed {
  if (error instanceof GateClosed) return error;
  throw error;
}
