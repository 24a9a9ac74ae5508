import { z } from "zod";
import {
  afterCommit,
  type Fragment,
  one,
  type Page,
  type Paging,
  paged,
  toPage,
  transact,
} from "../../core/db.ts";
import { Conflict, NotFound } from "../../core/errors.ts";
import { FORMATS } from "../../integrations/documents/render.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { announce, type Context, type Services } from "../context.ts";
import { requireOpen } from "../publishing/gate.ts";
import { KINDS, type Wanted } from "./compose.ts";
import { askedPeriod, describePeriod, localDay } from "./period.ts";

export const REPORT_QUEUE = "reports";

export const NO_MAIL_SERVER =
  "No mail server is set, so reports cannot be e-mailed. Set SMTP_URL and SMTP_FROM, then restart Aimee. Downloads work without one.";

export const mailProblem = ({ mailer }: Services): string | null => (mailer ? null : NO_MAIL_SERVER);

/** From most to least in need of attention. A send has the first that any of its deliveries has. */
const STATUSES = ["failed", "unknown", "retrying", "sending", "pending", "sent"] as const;

const deliveryView = z.object({
  address: z.string(),
  status: z.enum(STATUSES),
  tries: z.number(),
  problem: z.string().nullable(),
  retry_at: z.string().nullable(),
  sent_at: z.string().nullable(),
});
type Delivery = z.infer<typeof deliveryView>;

export const sendView = z.object({
  id: z.number(),
  client_id: z.number(),
  schedule_id: z.number().nullable(),
  kind: z.enum(KINDS),
  format: z.enum(FORMATS),
  from: z.string(),
  to: z.string(),
  period: z.string(),
  status: z.enum(STATUSES),
  deliveries: z.array(deliveryView),
  created_at: z.string(),
});
export type Send = z.infer<typeof sendView>;
export type SendRow = Omit<Send, "period" | "status" | "deliveries">;

export const sendRows = ({ sql }: Services): Fragment =>
  sql`select id, client_id, schedule_id, kind, format, first_day as "from", last_day as "to", created_at from report_sends`;

async function viewsOf({ sql }: Services, rows: SendRow[]): Promise<Send[]> {
  const all = await sql<(Delivery & { send_id: number })[]>`
    select send_id, address, status, tries, problem, sent_at, case when status = 'retrying' then due_at end as retry_at
    from report_deliveries where send_id = any(${rows.map(({ id }) => id)}::bigint[]) order by id`;
  return rows.map((row) => {
    const deliveries = all.flatMap(({ send_id, ...delivery }) => (send_id === row.id ? [delivery] : []));
    const status = STATUSES.find((each) => deliveries.some(({ status }) => status === each)) ?? "sent";
    return { ...row, period: describePeriod(row), status, deliveries };
  });
}

export async function listSends(ctx: Context, clientId: number, paging: Paging): Promise<Page<Send>> {
  await getClient(ctx, clientId);
  const rows = await ctx.sql<
    SendRow[]
  >`${sendRows(ctx)} where client_id = ${clientId} ${paged(ctx.sql, "id", paging)}`;
  return toPage(await viewsOf(ctx, rows), paging);
}

async function getSend(ctx: Context, id: number): Promise<Send> {
  const rows = await ctx.sql<SendRow[]>`${sendRows(ctx)} where id = ${id} and ${reaches(ctx, "client_id")}`;
  const [send] = await viewsOf(ctx, rows);
  if (!send) throw new NotFound(`Report ${id}`);
  return send;
}

async function wake(services: Services, send_id: number, client_id: number): Promise<void> {
  await announce(services, { type: "client", client_id });
  await afterCommit(services, () => services.jobs.wake(REPORT_QUEUE, { send_id }));
}

/** Call it in a transaction. */
export async function queueSend(
  tx: Services,
  { from, to, recipients, ...rest }: Required<Wanted> & { schedule_id: number | null; recipients: string[] },
): Promise<number> {
  const now = tx.clock.now();
  const row = { ...rest, first_day: from, last_day: to, created_at: now };
  const { id } = await one(tx.sql<{ id: number }[]>`insert into report_sends ${tx.sql(row)} returning id`);
  await tx.sql`insert into report_deliveries ${tx.sql(recipients.map((address) => ({ send_id: id, address, due_at: now })))}`;
  await wake(tx, id, rest.client_id);
  return id;
}

export function sendNow(ctx: Context, wanted: Wanted & { recipients: string[] }): Promise<Send> {
  return transact(ctx, async (tx) => {
    const { timezone } = await getClient(tx, wanted.client_id);
    const period = askedPeriod(wanted, localDay(tx.clock.now(), timezone));
    if (!tx.mailer) throw new Conflict(NO_MAIL_SERVER, "no_mail_server");
    await requireOpen(tx, { kind: "report", client_id: wanted.client_id });
    return getSend(tx, await queueSend(tx, { ...wanted, ...period, schedule_id: null }));
  });
}

/** Tries again at once, and only for the addresses that lack it. */
export function retrySend(ctx: Context, id: number): Promise<Send> {
  return transact(ctx, async (tx) => {
    const { client_id, status } = await getSend(tx, id);
    if (status === "sent") throw new Conflict(`Report ${id} has already been sent to every address.`);
    if (!tx.mailer) throw new Conflict(NO_MAIL_SERVER, "no_mail_server");
    await requireOpen(tx, { kind: "report", client_id });
    await tx.sql`
      update report_deliveries set status = 'pending', tries = 0, problem = null, due_at = ${tx.clock.now()}
      where send_id = ${id} and status in ('retrying', 'failed', 'unknown')`;
    await wake(tx, id, client_id);
    return getSend(tx, id);
  });
}
