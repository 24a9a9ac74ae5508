import { fromNow, HOUR, MINUTE } from "../../core/clock.ts";
import { transact } from "../../core/db.ts";
import { AppError, Conflict } from "../../core/errors.ts";
import { leased, withLease } from "../../core/lease.ts";
import { MailInDoubt } from "../../integrations/mail/mailer.ts";
import { asKeeper } from "../access/keeper.ts";
import { getClient } from "../clients/clients.ts";
import { announce, type Services } from "../context.ts";
import { GateClosed, holdOn, pass } from "../publishing/gate.ts";
import { composeReport } from "./compose.ts";
import { type Letter, letterOf } from "./letter.ts";
import { NO_MAIL_SERVER, type SendRow, sendRows } from "./sends.ts";
import { tellOfUndelivered } from "./undelivered.ts";

/** The wait after each failure. After one more, it is left to a person. */
const BACK_OFF = [MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 6 * HOUR];
const LEASE = "report:";
const CUT_OFF = "Aimee stopped while this was being sent, so it may have arrived. Retry if it has not.";

interface Due {
  id: number;
  address: string;
  tries: number;
}

export async function dueSends(services: Services): Promise<number[]> {
  const { sql, clock } = services;
  const rows = await sql<{ send_id: number }[]>`
    select distinct send_id from report_deliveries
    where due_at <= ${clock.now()} and ${holdOn(services, "report")} is null
      and not ${leased(sql, sql`${LEASE}::text || send_id`)}`;
  return rows.map(({ send_id }) => send_id);
}

/** Mails a report to each address that is due. On `stop`, the rest wait for the next worker. */
export async function deliverReport(services: Services, id: number, stop: AbortSignal): Promise<void> {
  const { sql } = services;
  await withLease(services, `${LEASE}${id}`, stop, async ({ lost }) => {
    const [send] = await sql<SendRow[]>`${sendRows(services)} where id = ${id}`;
    if (!send) return;
    // With the lease in hand, anything still under way was left by a worker that died.
    await sql`
      update report_deliveries set status = 'unknown', problem = ${CUT_OFF} where send_id = ${id} and status = 'sending'`;
    let letter: Promise<Letter> | undefined;
    while (!lost.aborted) {
      const [due] = await sql<Due[]>`
        select id, address, tries from report_deliveries
        where send_id = ${id} and status in ('pending', 'retrying') and due_at <= ${services.clock.now()}
          and ${holdOn(services, "report")} is null
        order by id limit 1`;
      if (!due) return tellOfEndings(services, id);
      await attempt(services, send, due, () => {
        letter ??= write(services, send);
        return letter;
      });
      await announce(services, { type: "client", client_id: send.client_id });
    }
  });
}

/** A delivery that has ended badly stays due until it has been told of, so that one notice covers every address. */
function tellOfEndings(services: Services, id: number): Promise<void> {
  return transact(services, async (tx) => {
    const ended = await tx.sql<{ id: number }[]>`
      update report_deliveries set due_at = null
      where send_id = ${id} and status in ('failed', 'unknown') and due_at is not null returning id`;
    if (ended.length > 0)
      await tellOfUndelivered(
        tx,
        id,
        ended.map((delivery) => delivery.id),
      );
  });
}

async function passDelivery(services: Services, send: SendRow, { id, address }: Due): Promise<void> {
  const { sql } = services;
  const removed = await sql`
    select from report_schedules where id = ${send.schedule_id} and ${address} <> all(recipients)`;
  await pass(services, {
    kind: "report",
    client_id: send.client_id,
    withdrawn: removed.count > 0 ? "That address has been taken off the schedule." : null,
    attempt: sql`update report_deliveries set status = 'sending' where id = ${id} and status in ('pending', 'retrying')`,
  });
}

async function write(services: Services, send: SendRow): Promise<Letter> {
  const ctx = await asKeeper(services, send.client_id);
  return letterOf(
    await composeReport(ctx, await getClient(ctx, send.client_id), send.kind, send),
    send.format,
  );
}

async function attempt(
  services: Services,
  send: SendRow,
  due: Due,
  letter: () => Promise<Letter>,
): Promise<void> {
  const { id, address, tries } = due;
  const { sql, clock, mailer, log } = services;
  try {
    if (!mailer) throw new Conflict(NO_MAIL_SERVER);
    // Made before the attempt is recorded, so that a crash while drawing leaves nothing in doubt.
    const mail = { ...(await letter()), to: [address] };
    await passDelivery(services, send, due);
    await mailer.send(mail);
  } catch (err) {
    if (err instanceof GateClosed && err.by !== "approval") return;
    if (!(err instanceof AppError)) log.error({ err, delivery_id: id }, "a report could not be made");
    const inDoubt = err instanceof MailInDoubt;
    const wait = inDoubt || err instanceof GateClosed ? undefined : BACK_OFF[tries];
    const failure = {
      status: inDoubt ? "unknown" : wait ? "retrying" : "failed",
      due_at: fromNow(clock, wait ?? 0),
      tries: tries + 1,
      problem:
        err instanceof AppError
          ? err.message
          : "The report could not be made. The server's log has the cause.",
    };
    await sql`update report_deliveries set ${sql(failure)} where id = ${id}`;
    return;
  }
  await sql`
    update report_deliveries set status = 'sent', tries = ${tries + 1}, problem = null, due_at = null, sent_at = ${clock.now()}
    where id = ${id}`;
}
