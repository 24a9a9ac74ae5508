import { fromNow, HOUR, MINUTE, SECOND } from "../../core/clock.ts";
import { json } from "../../core/db.ts";
import { messageOf } from "../../core/errors.ts";
import { Http } from "../../integrations/publishing/http.ts";
import { signedHeaders } from "../../integrations/publishing/signing.ts";
import { hasLapsed, type Maker } from "../access/maker.ts";
import { announce, type Services } from "../context.ts";
import type { WebhookDelivery } from "./webhooks.ts";

const WAITS = [5 * SECOND, MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 16 * HOUR];
const TIMEOUT = 15 * SECOND;

interface Answer {
  problem: string | null;
  gone?: boolean;
  retryAt?: Date;
}

const LAPSED: Answer = {
  problem: "Its maker is no longer an admin, or their token was revoked. Add the webhook again.",
  gone: true,
};

export async function dueDeliveries({ sql, clock }: Services): Promise<number[]> {
  const rows = await sql<
    { id: number }[]
  >`select id from webhook_deliveries where due_at <= ${clock.now()} order by due_at limit 200`;
  return rows.map(({ id }) => id);
}

/** At least once: a receiver knows a repeat by its `webhook-id`. */
export async function deliver(services: Services, id: number): Promise<void> {
  const { sql, clock } = services;
  // Putting it off is the claim. If this worker dies, it falls due again.
  const [delivery] = await sql<(WebhookDelivery & Maker & { credentials: string })[]>`
    update webhook_deliveries d set due_at = ${fromNow(clock, 4 * TIMEOUT)} from webhooks w
    where d.id = ${id} and d.due_at <= ${clock.now()} and w.id = d.webhook_id returning d.*, w.credentials, w.made_by, w.made_with`;
  if (!delivery) return;
  const { problem, gone, retryAt } = (await hasLapsed(services, delivery, "admin"))
    ? LAPSED
    : await post(services, delivery);
  const wait = problem && !gone ? WAITS[delivery.attempts.length] : undefined;
  const due_at = wait ? new Date(Math.max(fromNow(clock, wait).getTime(), retryAt?.getTime() ?? 0)) : null;
  const attempts = json(sql, [...delivery.attempts, { at: clock.now(), problem }]);
  await sql`update webhook_deliveries set ${sql({ attempts, due_at, status: problem ? (due_at ? "pending" : "failed") : "delivered" })} where id = ${id}`;
  if (gone) await sql`update webhooks set enabled = false where id = ${delivery.webhook_id}`;
  await announce(services, { type: "system" });
}

async function post(
  { clock, secrets, fetcher }: Services,
  { credentials, message_id, body }: WebhookDelivery & { credentials: string },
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
