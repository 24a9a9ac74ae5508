import { one } from "../../core/db.ts";
import { announce, type Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { describePeriod } from "./period.ts";
import { type SendRow, sendRows } from "./sends.ts";

/** Says that these deliveries of a report have ended without being known to have arrived. */
export async function tellOfUndelivered(tx: Services, sendId: number, ids: number[]): Promise<void> {
  const { sql } = tx;
  const send = await one(sql<(SendRow & { name: string })[]>`
    select s.*, c.name from (${sendRows(tx)}) s join clients c on c.id = s.client_id where s.id = ${sendId}`);
  const ended = await sql<{ addresses: string; status: string; problem: string }[]>`
    select string_agg(address, ', ' order by id) as addresses, status, problem from report_deliveries
    where id = any(${ids}::bigint[]) group by status, problem order by min(id)`;
  const lines = ended.map(
    ({ addresses, status, problem }) =>
      `It ${status === "unknown" ? "may not have reached" : "was not sent to"} ${literal(addresses)}. ${literal(problem)}`,
  );
  const opening = `The report for ${literal(send.name)} (${describePeriod(send)}) needs a look, on the Reports page.`;
  const { client_id } = send;
  await notify(tx, { kind: "publishing_problem", client_id, text: [opening, ...lines].join("\n\n") });
  await announce(tx, { type: "client", client_id });
}
