import { randomInt } from "node:crypto";
import { z } from "zod";
import { fromNow, HOUR, MINUTE } from "../../core/clock.ts";
import { transact } from "../../core/db.ts";
import { Invalid, LimitReached, NotFound } from "../../core/errors.ts";
import { takeTurn } from "../../core/pace.ts";
import { sha256 } from "../../core/secrets.ts";
import type { Actor } from "../access/actor.ts";
import { hasLapsed, type Maker } from "../access/maker.ts";
import type { Context, Services } from "../context.ts";

// No 0, O, 1 or I, which people mix up. Eight of these give a million million codes.
const ALPHABET = "23456789ABCDEFGHJKLMNPQRSTUVWXYZ";
const LENGTH = 8;
const GUESSES = { everyMs: 3 * MINUTE, burst: 5 };

export const pairingView = z.object({
  id: z.number(),
  channel: z.string(),
  name: z.string(),
  active: z.boolean(),
  end_reason: z.string().nullable(),
  created_at: z.string(),
});
export type Pairing = z.infer<typeof pairingView>;

/** Someone as a channel knows them. */
export interface Sender {
  channel: string;
  sender: string;
  name: string;
}

export interface Paired {
  pairing_id: number;
  actor: Actor;
}

export async function createPairingCode({
  sql,
  clock,
  actor,
}: Context): Promise<{ code: string; expires_at: string }> {
  const code = Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
  const expires = fromNow(clock, HOUR);
  await sql`
    insert into tokens (user_id, kind, hash, expires_at, made_by, created_at)
    values (${actor.user_id}, 'pairing', ${sha256(code)}, ${expires}, ${actor.user_id}, ${clock.now()})`;
  return { code, expires_at: expires.toISOString() };
}

/** Counts a guess. It is not part of the pairing's transaction, so that a wrong guess is not forgotten. */
export async function countGuess(services: Services, { channel, sender }: Sender): Promise<void> {
  const next = await takeTurn(services, { key: `pairing-${channel}-${sender}`, ...GUESSES });
  if (next) throw new LimitReached("Too many tries. Please wait a few minutes, then send the code again.");
}

export function pair(services: Services, who: Sender, code: string): Promise<Paired> {
  return transact(services, async (tx) => {
    const now = tx.clock.now();
    const [spent] = await tx.sql<(Maker & { user_id: number })[]>`
      update tokens set revoked_at = ${now}
      where kind = 'pairing' and hash = ${sha256(code.toUpperCase().replace(/[\s-]/g, ""))} and revoked_at is null and expires_at > ${now}
      returning user_id, made_by`;
    const token = spent && !(await hasLapsed(tx, spent, "viewer")) ? spent : undefined;
    if (token) {
      await endPairingOf(tx, who, "paired again");
      await tx.sql`insert into pairings ${tx.sql({ ...who, user_id: token.user_id, created_at: now })}`;
    }
    const paired = token && (await pairedAs(tx, who));
    if (!paired)
      throw new Invalid("That code is not valid, or has expired. Make a new one on Aimee's settings page.");
    return paired;
  });
}

export async function pairedAs(
  { sql }: Services,
  { channel, sender }: Omit<Sender, "name">,
): Promise<Paired | null> {
  const [paired] = await sql<Paired[]>`
    select p.id as pairing_id, json_build_object('user_id', u.id, 'name', u.name, 'role', u.role, 'token_id', null) as actor
    from pairings p join users u on u.id = p.user_id
    where p.channel = ${channel} and p.sender = ${sender} and p.ended_at is null and u.disabled_at is null`;
  return paired ?? null;
}

export async function endPairingOf(
  { sql, clock }: Services,
  { channel, sender }: Omit<Sender, "name">,
  reason: string,
): Promise<void> {
  await sql`
    update pairings set ended_at = ${clock.now()}, end_reason = ${reason}
    where channel = ${channel} and sender = ${sender} and ended_at is null`;
}

/** The person's own pairings: those in force, and those that ended because they blocked the bot or said STOP. */
export async function listPairings({ sql, actor }: Context, channel?: string): Promise<Pairing[]> {
  return sql<Pairing[]>`
    select id, channel, name, ended_at is null as active, end_reason, created_at from (
      select distinct on (channel, sender) * from pairings where user_id = ${actor.user_id} order by channel, sender, id desc
    ) latest where (ended_at is null or end_reason in ('blocked', 'stopped')) ${channel ? sql`and channel = ${channel}` : sql``}
    order by id`;
}

export async function unpair({ sql, clock, actor }: Context, id: number): Promise<Pairing> {
  const [pairing] = await sql<Pairing[]>`
    update pairings set ended_at = coalesce(ended_at, ${clock.now()}), end_reason = 'unpaired'
    where id = ${id} and user_id = ${actor.user_id} returning id, channel, name, false as active, end_reason, created_at`;
  if (!pairing) throw new NotFound(`Pairing ${id}`);
  return pairing;
}
