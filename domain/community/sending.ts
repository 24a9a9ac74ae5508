import { fromNow, MINUTE } from "../../core/clock.ts";
import { insist, transact } from "../../core/db.ts";
import { AppError, Unavailable } from "../../core/errors.ts";
import type { Passed, ReplyResult } from "../../integrations/publishing/provider.ts";
import { Setback } from "../../integrations/publishing/results.ts";
import { announce, type Services } from "../context.ts";
import { closedTo, GateClosed, pass } from "../publishing/gate.ts";
import { alertUnsent } from "./alerts.ts";
import { needsPerson } from "./analysis.ts";
import { changeSince } from "./item-state.ts";
import { type ItemRow, lockItem } from "./items.ts";
import { limitReached } from "./limits.ts";
import { lineTo, over, placeOf } from "./network.ts";
import { replyIsDue } from "./queue.ts";
import { type Move, moveReply, type ReplyRow } from "./replies.ts";
import type { Rule } from "./rule.ts";
import { lockRules, rulesOf } from "./rules.ts";
import { decideWith, standingOf, unanswerable } from "./standing.ts";

const MAX_TRIES = 6;
const PAUSED_TOO_LONG: Move = {
  status: "failed",
  blocked_by: "paused",
  reason: "Publishing was paused before it could go, and still is.",
};

interface Held {
  item: ItemRow;
  reply: ReplyRow;
}

/** Records the attempt, sends once, and records the result. The caller holds the reply's lease. */
export async function sendReply(services: Services, id: number): Promise<void> {
  const claimed = await withReply(services, id, claim);
  if (!claimed) return;
  const result = await request(services, claimed);
  if (result instanceof GateClosed) return insist(() => putBack(services, claimed.reply));
  await insist(() =>
    withReply(services, id, async (tx, held) => {
      if (result.kind === "gone")
        await tx.sql`update inbox_items set deleted = true where id = ${held.item.id}`;
      // Once it is in doubt, as after a restore, only proof that it went out changes that.
      if (held.reply.status === "sending" || (held.reply.status === "unknown" && result.kind === "sent"))
        await finish(tx, held, moveAfter(tx, held.reply, result));
    }),
  );
}

function withReply<T>(
  services: Services,
  id: number,
  work: (tx: Services, held: Held) => Promise<T>,
): Promise<T | undefined> {
  return transact(services, async (tx) => {
    const read = async (): Promise<ReplyRow | undefined> =>
      (await tx.sql<ReplyRow[]>`select * from inbox_replies where id = ${id}`)[0];
    const before = await read();
    if (!before) return undefined;
    await lockRules(tx, before.client_id);
    const item = await lockItem(tx, before.item_id);
    const reply = await read();
    return item && reply && work(tx, { item, reply });
  });
}

async function claim(tx: Services, held: Held): Promise<Held | undefined> {
  const { item, reply } = held;
  // The lease was free, so whoever began it has died.
  if (reply.status === "sending")
    return finish(tx, held, { status: "unknown", reason: "Aimee was stopped while sending it." });
  const due = await tx.sql`select from inbox_replies r where id = ${reply.id} and ${replyIsDue(tx)}`;
  if (due.count === 0) return undefined;
  const closed = await closedTo(tx, { kind: "reply", client_id: reply.client_id });
  const obstacle = (await obstacleTo(tx, held)) ?? (closed ? PAUSED_TOO_LONG : await limitOn(tx, held));
  if (obstacle) return finish(tx, held, obstacle);
  await tx.sql`
    update inbox_replies set status = 'sending', begun_at = ${tx.clock.now()}, tries = tries + 1 where id = ${reply.id}`;
  return { item, reply: { ...reply, tries: reply.tries + 1 } };
}

async function ruleOf(tx: Services, { client_id, rule_id }: ReplyRow): Promise<Rule | undefined> {
  return (await rulesOf(tx, client_id)).find(({ id, enabled }) => id === rule_id && enabled);
}

/** Anything may have changed while the reply waited, so the whole decision is made again. */
async function obstacleTo(tx: Services, { item, reply }: Held): Promise<Move | undefined> {
  if (reply.author === "person") {
    // To answer a comment and then hide it is one decision, so hiding does not stop the reply.
    const change = reply.seen ? changeSince(reply.seen, { ...item, hidden: false }, reply.id) : undefined;
    const block = unanswerable(tx, item) ?? change;
    return block && { ...block, status: "failed" };
  }
  const rule = await ruleOf(tx, reply);
  if (!rule)
    return { status: "cancelled", blocked_by: "rule_off", reason: "Its rule was switched off or deleted." };
  const decision = decideWith(await standingOf(tx, item, reply.id), item, [rule]);
  return decision.blocked_by === null ? undefined : { ...decision, status: "cancelled" };
}

async function limitOn(tx: Services, { item, reply }: Held): Promise<Move | undefined> {
  const rule = reply.author === "rule" ? await ruleOf(tx, reply) : undefined;
  const wait = rule && (await limitReached(tx, rule, item));
  return wait && { ...wait, status: "waiting" };
}

async function passReply(services: Services, { id, tries }: ReplyRow): Promise<Passed> {
  const passed = await withReply(services, id, async (tx, held) =>
    pass(tx, {
      kind: "reply",
      client_id: held.reply.client_id,
      withdrawn: (await obstacleTo(tx, held))?.reason ?? null,
      attempt: tx.sql`select from inbox_replies where id = ${id} and status = 'sending' and tries = ${tries}`,
    }),
  );
  if (!passed) throw new GateClosed("attempt", "The reply has been deleted.");
  return passed;
}

/** No request left, so it counts as no try. The next claim finds what closed the gate. */
async function putBack(services: Services, { id, tries, begun_at }: ReplyRow): Promise<void> {
  await services.sql`
    update inbox_replies set status = 'waiting', tries = tries - 1, begun_at = ${begun_at}
    where id = ${id} and status = 'sending' and tries = ${tries}`;
}

async function request(services: Services, { item, reply }: Held): Promise<ReplyResult | GateClosed> {
  try {
    const line = await lineTo(services, item.account_id);
    return await over(services, line, async (profile) =>
      line.inbox
        .reply(profile, placeOf(item), reply.text, reply.delivery_id, await passReply(services, reply))
        .catch((err: unknown): ReplyResult => {
          // Only a refusal may be thrown, since `over` can answer that with a new token and a second request.
          if (err instanceof Setback && err.failure.kind === "refused") throw err;
          if (err instanceof Setback) return err.failure;
          services.log.error({ err, reply_id: reply.id }, "a reply was cut short");
          return { kind: "no-answer", reason: "The attempt was cut short." };
        }),
    );
  } catch (error) {
    if (error instanceof GateClosed) return error;
    if (!(error instanceof AppError)) throw error;
    return { kind: error instanceof Unavailable ? "later" : "refused", reason: error.message };
  }
}

function moveAfter({ clock }: Services, { tries }: ReplyRow, result: ReplyResult): Move {
  if (result.kind === "sent") return { status: "sent", reason: "The reply was sent." };
  if (result.kind === "gone")
    return { status: "failed", blocked_by: "deleted", reason: "What it answers has been deleted." };
  const { reason } = result;
  if (result.kind === "no-answer") return { status: "unknown", reason };
  if (result.kind === "refused" || tries >= MAX_TRIES) return { status: "failed", reason };
  return { status: "waiting", reason, until: result.retryAt ?? fromNow(clock, 2 ** (tries - 1) * MINUTE) };
}

async function finish(tx: Services, { item, reply }: Held, move: Move): Promise<undefined> {
  await moveReply(tx, reply, move);
  const unsent = move.status === "failed" || move.status === "unknown";
  if (unsent) await alertUnsent(tx, item, reply, move.status === "unknown", move.reason);
  if (unsent || (move.status === "cancelled" && needsPerson(item)))
    await tx.sql`update inbox_items set needs_person = true where id = ${item.id}`;
  await announce(tx, { type: "client", client_id: item.client_id });
}
