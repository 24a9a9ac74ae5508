import { DAY, fromNow, HOUR, MINUTE, SECOND } from "../../core/clock.ts";
import { json, transact } from "../../core/db.ts";
import { messageOf } from "../../core/errors.ts";
import { takeTurn } from "../../core/pace.ts";
import { Http } from "../../integrations/publishing/http.ts";
import { signedHeaders } from "../../integrations/publishing/signing.ts";
import { hasLapsed, type Maker } from "../access/maker.ts";
import { announce, type Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { GateClosed, holdOn, ifClosed, pass } from "../publishing/gate.ts";
import type { WebhookDelivery } from "./webhooks.ts";

const WAITS = [5 * SECOND, MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 16 * HOUR];
const TIMEOUT = 15 * SECOND;
const RESTORED = "Aimee was restored from an earlier backup, so it may have been delivered already.";
const LAPSED = "Its maker is no longer an admin, or their token was revoked. Add the webhook again.";

interface Answer {
  problem: string | null;
  gone?: boolean;
  retryAt?: Date;
}

type Due = WebhookDelivery & Maker & { client_id: number | null; host: string; credentials: string };

export async function dueDeliveries(services: Services): Promise<number[]> {
  const rows = await services.sql<{ id: number }[]>`
    select id from webhook_deliveries
    where due_at <= ${services.clock.now()} and ${holdOn(services, "event")} is null order by due_at limit 200`;
  return rows.map(({ id }) => id);
}

/** At least once: a receiver knows a repeat by its `webhook-id`. */
export async function deliver(services: Services, id: number): Promise<void> {
  const { sql, clock } = services;
  const due = sql`d.id = ${id} and d.due_at <= ${clock.now()}`;
  const [delivery] = await sql<Due[]>`
    select d.*, w.host, w.credentials, w.made_by
    from webhook_deliveries d join webhooks w on w.id = d.webhook_id where ${due}`;
  if (!delivery) return;
  const passed = await pass(services, {
    kind: "event",
    client_id: delivery.client_id,
    withdrawn: (await hasLapsed(services, delivery, "admin")) ? LAPSED : null,
    // Putting it off is the claim. If this worker dies, it falls due again.
    attempt: sql`update webhook_deliveries d set due_at = ${fromNow(clock, 4 * TIMEOUT)} where ${due}`,
  }).catch(ifClosed);
  const closed = passed instanceof GateClosed && passed;
  if (closed && closed.by !== "approval") return;
  const { problem, gone, retryAt }: Answer = closed
    ? { problem: closed.message, gone: true }
    : await post(services, delivery);
  const wait = problem && !gone ? WAITS[delivery.attempts.length] : undefined;
  const due_at = wait ? new Date(Math.max(fromNow(clock, wait).getTime(), retryAt?.getTime() ?? 0)) : null;
  const attempts = json(sql, [...delivery.attempts, { at: clock.now(), problem }]);
  await transact(services, async (tx) => {
    await tx.sql`update webhook_deliveries set ${tx.sql({ attempts, due_at, status: problem ? (due_at ? "pending" : "failed") : "delivered" })} where id = ${id}`;
    if (gone) await tx.sql`update webhooks set enabled = false where id = ${delivery.webhook_id}`;
    if (problem && !due_at)
      await tellOfFailure(tx, delivery, gone ? `${problem} The webhook is switched off.` : problem);
    await announce(tx, { type: "system" });
  });
}

/** When a restore is confirmed: the backup's waiting events are left to an admin's retry. */
export async function setEventsAside(tx: Services, lastRestored: number): Promise<void> {
  const aside = await tx.sql<Due[]>`
    update webhook_deliveries d set status = 'failed', due_at = null,
      attempts = attempts || ${json(tx.sql, [{ at: tx.clock.now(), problem: RESTORED }])}::jsonb
    from webhooks w where w.id = d.webhook_id and d.status = 'pending' and d.id <= ${lastRestored} returning d.*, w.host`;
  for (const delivery of aside) await tellOfFailure(tx, delivery, RESTORED);
}

/** Webhooks are the admins' business. A receiver that is down fails every event, so they hear of each once a day. */
async function tellOfFailure(
  tx: Services,
  { webhook_id, client_id, host, event }: Due,
  why: string,
): Promise<void> {
  if (
    client_id === null ||
    (await takeTurn(tx, { key: `webhook-failed-${webhook_id}`, everyMs: DAY, burst: 1 }))
  )
    return;
  const admins = await tx.sql<
    { id: number }[]
  >`select id from users where role = 'admin' and disabled_at is null`;
  const text = `I have given up on sending a ${literal(event)} event to the webhook at ${literal(host)}. ${literal(why)} Its list of deliveries has this and any others, to send again.`;
  await notify(tx, { kind: "account_problem", client_id, to: admins.map(({ id }) => id), text });
}

async function post(
  { clock, secrets, fetcher }: Services,
  { credentials, message_id, body }: Due,
): Promise<Answer> {
  try {
    const { url, secret } = JSON.parse(secrets.open(credentials));
    const http = new Http(
      { clock, timeoutMs: TIMEOUT },
      { label: new URL(url).host, base: url, fetch: fetcher.fetch },
    );
    const answer = await http.exchange("", {
      body,
      headers: signedHeaders(message_id, clock.now(), body, secret),
    });
    return {
      problem: answer.ok ? null : `It answered ${answer.status}.`,
      gone: answer.status === 410,
      retryAt: http.retryAt(answer),
    };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}
