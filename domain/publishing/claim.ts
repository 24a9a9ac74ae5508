import { SECOND } from "../../core/clock.ts";
import { one } from "../../core/db.ts";
import { takeTurn } from "../../core/pace.ts";
import type { Services } from "../context.ts";
import { continueSeries } from "../schedule/evergreen.ts";
import { destinationOf } from "./destination.ts";
import { endFailed, endHeld, endHeldFor, endUnknown } from "./endings.ts";
import { askIfGoneOut } from "./gone-out.ts";
import { cannotCarry } from "./readiness.ts";
import { type AccountRow, providerNamed } from "./routes.ts";
import { moveVersion, tooLateAt, type Version, waitsToSend, withVersion } from "./version.ts";

/** One request to a provider that this worker may now make. */
export interface Attempt {
  id: number;
  kind: "send" | "look_up";
  version: Version;
  account: AccountRow;
}

export function paceKey(accountId: number): string {
  return `account-${accountId}`;
}

/** Decides, under the post's lock, what a due version needs, and records the attempt before it is made. */
export function claimAttempt(services: Services, versionId: number): Promise<Attempt | undefined> {
  return withVersion(services, versionId, async (tx, version) => {
    if (!version.due_at || new Date(version.due_at) > tx.clock.now()) return undefined;
    if (version.phase === "preparing" || version.phase === "committed") return recover(tx, version);
    if (waitsToSend(version)) return version.paused ? undefined : claimSend(tx, version);
    return record(tx, version, "look_up", await accountOf(tx, version));
  });
}

/** The worker that began this send is gone, or frozen. */
async function recover(tx: Services, version: Version): Promise<undefined> {
  const due_at = tx.clock.now();
  const detail = "Aimee was stopped while it was being sent.";
  if (version.phase === "committed") {
    await moveVersion(tx, version, { phase: "unsure", in_doubt: true, problem: detail, due_at });
  } else {
    // Nothing had gone out, and without its attempt id the old worker can no longer commit.
    const back = version.in_doubt
      ? { phase: "resend" as const }
      : { phase: null, delivery: "pending" as const };
    await moveVersion(tx, version, { ...back, attempt_id: null, due_at });
  }
  await tx.sql`update publish_attempts set result = 'cut_off', detail = ${detail} where id = ${version.attempt_id} and result is null`;
  return undefined;
}

async function claimSend(tx: Services, version: Version): Promise<Attempt | undefined> {
  const now = tx.clock.now();
  const stop = (work: Promise<void>): Promise<undefined> => work.then(() => undefined);
  if (version.status !== "scheduled" || !version.approved)
    return stop(endFailed(tx, version, "Its approval no longer stands."));
  if (await askIfGoneOut(tx, version)) return undefined;
  await continueSeries(tx, version.post_id, [version.id]);
  if (now >= tooLateAt(tx, version) || version.missed_in_pause) {
    return stop(version.in_doubt ? endUnknown(tx, version, version.problem ?? "") : endHeld(tx, version));
  }
  const { connections, approved } = destinationOf(tx, version, version.connections);
  const allowed = approved ? connections : [];
  const account = version.in_doubt
    ? allowed.find(({ id }) => id === version.account_id)
    : nextAccount(tx, version, allowed);
  if (!account) return stop(endWithoutRoute(tx, version, allowed, connections[0]));
  const turn = await takeTurn(tx, { key: paceKey(account.id), everyMs: SECOND / 5, burst: 10 });
  if (turn) return stop(moveVersion(tx, version, { due_at: turn }));
  // What one account noted, such as a draft's id, means nothing to another.
  const notes = account.id === version.account_id ? version.notes : {};
  const attempt = await record(tx, { ...version, notes }, "send", account);
  await moveVersion(tx, version, {
    delivery: "sending",
    phase: "preparing",
    attempt_id: attempt.id,
    account_id: account.id,
    notes,
    due_at: now,
  });
  return attempt;
}

function nextAccount(
  services: Services,
  { refused_by, draft, media }: Version,
  allowed: AccountRow[],
): AccountRow | undefined {
  return allowed.find(
    ({ id, provider, disconnected_at }) =>
      !refused_by.includes(id) &&
      !disconnected_at &&
      !cannotCarry(providerNamed(services, provider), draft, media),
  );
}

function endWithoutRoute(
  tx: Services,
  version: Version,
  allowed: AccountRow[],
  present: AccountRow | undefined,
): Promise<void> {
  const { in_doubt, problem, destination } = version;
  if (in_doubt)
    return endUnknown(tx, version, "It got no answer, and its connection has been changed since.");
  const dead = allowed.find(({ disconnected_at }) => disconnected_at);
  if (dead) return endHeldFor(tx, version, dead);
  const reason =
    present && allowed.length === 0
      ? `Its connection was changed after it was approved, and now leads to ${present.name}.`
      : (problem ?? `No account is connected for ${destination} that can publish it.`);
  return endFailed(tx, version, reason);
}

function accountOf({ sql }: Services, { account_id }: Version): Promise<AccountRow> {
  return one(sql<AccountRow[]>`select * from accounts where id = ${account_id}`);
}

async function record(
  { sql, clock }: Services,
  version: Version,
  kind: Attempt["kind"],
  account: AccountRow,
): Promise<Attempt> {
  const { id } = await one(sql<{ id: number }[]>`
    insert into publish_attempts (version_id, account_id, kind, revision, started_at)
    values (${version.id}, ${account.id}, ${kind}, ${version.revision}, ${clock.now()}) returning id`);
  return { id, kind, version, account };
}
