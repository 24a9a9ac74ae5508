import { randomBytes } from "node:crypto";
import { z } from "zod";
import { transact } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import { sha256 } from "../../core/secrets.ts";
import { hasLapsed, type Maker, makerOf } from "../access/maker.ts";
import { getClient } from "../clients/clients.ts";
import type { Context, Services } from "../context.ts";
import { notify } from "../notices/notify.ts";

// Lower case only, since mail servers do not all keep the case of an address.
const LOCAL_PART = /aimee-[0-9a-f]{32}/gi;

const CLOSED =
  "I have refused a mail and closed its address, because whoever made that address no longer has access. Make a new one on the client's page.";

export const addressView = z.object({
  client_id: z.number(),
  available: z.boolean().describe("Whether this installation takes mail."),
  address: z.string().nullable().describe("Null until one is made."),
});
export type MailAddress = z.infer<typeof addressView>;

export async function getMailAddress(ctx: Context, client_id: number): Promise<MailAddress> {
  await getClient(ctx, client_id);
  const domain = ctx.config.settings.INBOUND_MAIL_DOMAIN;
  const [row] = await ctx.sql<
    (Maker & { sealed: string })[]
  >`select sealed, made_by from mail_addresses where client_id = ${client_id}`;
  // Under another encryption key it cannot be shown, but a new one can still be made.
  const local = row && !(await hasLapsed(ctx, row, "editor", client_id)) && ctx.secrets.tryOpen(row.sealed);
  const address = local && domain ? `${local}@${domain}` : null;
  return { client_id, available: domain !== undefined, address };
}

/** The address before it stops working at once. */
export async function replaceMailAddress(ctx: Context, client_id: number): Promise<MailAddress> {
  const { sql } = ctx;
  await getClient(ctx, client_id);
  if (!ctx.config.settings.INBOUND_MAIL_DOMAIN)
    throw new Conflict("Set INBOUND_MAIL_DOMAIN and INBOUND_MAIL_SECRET first, and restart Aimee.");
  const local = `aimee-${randomBytes(16).toString("hex")}`;
  const row = { hash: sha256(local), sealed: ctx.secrets.seal(local), ...makerOf(ctx.actor) };
  await sql`
    insert into mail_addresses ${sql({ client_id, ...row })} on conflict (client_id) do update set ${sql(row)}`;
  return getMailAddress(ctx, client_id);
}

export async function removeMailAddress(ctx: Context, client_id: number): Promise<MailAddress> {
  await getClient(ctx, client_id);
  await ctx.sql`delete from mail_addresses where client_id = ${client_id}`;
  return getMailAddress(ctx, client_id);
}

/** The clients whose addresses are among these recipients, however they are written. */
export async function clientsAddressed(services: Services, recipients: string): Promise<number[]> {
  const hashes = (recipients.match(LOCAL_PART) ?? []).map((local) => sha256(local.toLowerCase()));
  const rows = await services.sql<(Maker & { client_id: number; hash: string })[]>`
    select client_id, hash, made_by from mail_addresses where hash = any(${hashes}::text[]) order by client_id`;
  const clients: number[] = [];
  for (const row of rows) {
    if (await hasLapsed(services, row, "editor", row.client_id)) await close(services, row);
    else clients.push(row.client_id);
  }
  return clients;
}

function close(services: Services, { client_id, hash }: { client_id: number; hash: string }): Promise<void> {
  return transact(services, async (tx) => {
    const { count } = await tx.sql`delete from mail_addresses where hash = ${hash}`;
    if (count > 0) await notify(tx, { kind: "mail", client_id, text: CLOSED });
  });
}

/** A quoted header can hold the address, which must reach no note and no prompt. */
export function withoutAddresses(text: string): string {
  return text.replace(LOCAL_PART, "[hidden]");
}
