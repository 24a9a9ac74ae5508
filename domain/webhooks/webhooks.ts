import { z } from "zod";
import { DAY, fromNow } from "../../core/clock.ts";
import { afterCommit, one, type Page, type Paging, paged, toPage } from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { newSigningSecret } from "../../integrations/publishing/signing.ts";
import { getClient } from "../clients/clients.ts";
import type { Context, Services } from "../context.ts";
import { requireOpen } from "../publishing/gate.ts";
import { WEBHOOK_EVENTS, WEBHOOK_QUEUE } from "./emit.ts";

export const webhookView = z.object({
  id: z.number(),
  client_id: z.number().nullable().describe("Null for every client."),
  host: z.string().describe("The rest of the address is kept secret."),
  events: z.array(z.enum(WEBHOOK_EVENTS)),
  enabled: z.boolean().describe("False once it has answered 410, or its maker has lost the right."),
  created_at: z.string(),
});
export type Webhook = z.infer<typeof webhookView>;
const COLUMNS = Object.keys(webhookView.shape);

export const webhookDeliveryView = z.object({
  id: z.number(),
  webhook_id: z.number(),
  message_id: z.string(),
  event: z.string(),
  body: z.string(),
  status: z.enum(["pending", "delivered", "failed"]),
  attempts: z.array(z.object({ at: z.string(), problem: z.string().nullable() })),
  due_at: z.string().nullable(),
  created_at: z.string(),
});
export type WebhookDelivery = z.infer<typeof webhookDeliveryView>;
const DELIVERY_COLUMNS = Object.keys(webhookDeliveryView.shape);

export async function createWebhook(
  ctx: Context,
  { url, events, client_id }: { url: string; events: Webhook["events"]; client_id?: number },
): Promise<Webhook & { secret: string }> {
  const { sql } = ctx;
  if (client_id) await getClient(ctx, client_id);
  const { host, hostname } = new URL(url);
  await ctx.fetcher.lookUp(hostname);
  const secret = newSigningSecret();
  const webhook = await one(sql<Webhook[]>`
    insert into webhooks (client_id, host, credentials, events, made_by, created_at)
    values (${client_id ?? null}, ${host}, ${ctx.secrets.seal(JSON.stringify({ url, secret }))}, ${events}::text[],
      ${ctx.actor.user_id}, ${ctx.clock.now()})
    returning ${sql(COLUMNS)}`);
  return { ...webhook, secret };
}

export function listWebhooks({ sql }: Context): Promise<Webhook[]> {
  return sql<Webhook[]>`select ${sql(COLUMNS)} from webhooks order by id`;
}

export async function deleteWebhook({ sql }: Context, id: number): Promise<Webhook> {
  const [webhook] = await sql<Webhook[]>`delete from webhooks where id = ${id} returning ${sql(COLUMNS)}`;
  if (!webhook) throw new NotFound(`Webhook ${id}`);
  return webhook;
}

export async function listDeliveries(
  { sql }: Context,
  filter: Paging & { webhook_id?: number },
): Promise<Page<WebhookDelivery>> {
  const rows = await sql<WebhookDelivery[]>`
    select ${sql(DELIVERY_COLUMNS)} from webhook_deliveries
    where ${filter.webhook_id ? sql`webhook_id = ${filter.webhook_id}` : sql`true`} ${paged(sql, "id", filter)}`;
  return toPage(rows, filter);
}

export async function retryDelivery(ctx: Context, id: number): Promise<WebhookDelivery> {
  await requireOpen(ctx, { kind: "event", client_id: null });
  const [delivery] = await ctx.sql<WebhookDelivery[]>`
    update webhook_deliveries set status = 'pending', due_at = ${ctx.clock.now()} where id = ${id} returning ${ctx.sql(DELIVERY_COLUMNS)}`;
  if (!delivery) throw new NotFound(`Delivery ${id}`);
  await afterCommit(ctx, () => ctx.jobs.wake(WEBHOOK_QUEUE, { delivery_id: id }));
  return delivery;
}

export async function forgetOldDeliveries({ sql, clock }: Services): Promise<void> {
  await sql`delete from webhook_deliveries where due_at is null and created_at < ${fromNow(clock, -30 * DAY)}`;
}
