import { transact } from "../../core/db.ts";
import { Conflict, Invalid } from "../../core/errors.ts";
import { announce, type Context } from "../context.ts";
import { eraseRuns } from "../runs/erase.ts";
import { getClient } from "./clients.ts";

/** Erases a client's rows, and its traces in runs and conversations. */
export function eraseClient(
  ctx: Context,
  clientId: number,
  name: string,
): Promise<{ id: number; conversations_reset: number }> {
  return transact(ctx, async (tx) => {
    const { sql } = tx;
    await sql`select from clients where id = ${clientId} for update`;
    const client = await getClient(tx, clientId);
    if (name !== client.name)
      throw new Invalid("To erase a client, give its name exactly as confirm_name. Nothing was erased.");
    const { count: sending } = await sql`
      select from post_versions v join posts p on p.id = v.post_id where p.client_id = ${clientId} and v.delivery = 'sending'`;
    if (sending)
      throw new Conflict(
        `Aimee is working for ${client.name} at this moment. Pause its publishing, and try again in a minute.`,
        "busy",
      );
    const conversations_reset = await eraseRuns(tx, client);
    await sql`delete from clients where id = ${clientId}`;
    // These do not say whose text they hold.
    await sql`update part_states set last_error = null, last_error_at = null`;
    await sql`update idempotency_keys set answer = null`;
    await announce(tx, { type: "system" });
    return { id: clientId, conversations_reset };
  });
}
