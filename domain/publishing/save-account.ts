import { randomUUID } from "node:crypto";
import { one, transact } from "../../core/db.ts";
import { counted } from "../../core/text.ts";
import { mayPublish } from "../access/actor.ts";
import { announce, type Context } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { type Account, getAccount, viewAccount } from "./accounts.ts";
import { type Intent, type Placement, placementOf, type Verified } from "./placement.ts";
import { afterConnecting, afterDisconnecting } from "./rerouting.ts";
import { type AccountRow, connectionsOf } from "./routes.ts";

/** The only way that a connection is made or changed. Connecting the same again keeps its id and history. */
export function saveAccount(
  ctx: Context,
  clientId: number,
  verified: Verified,
  intent: Intent = {},
): Promise<Account> {
  return transact(ctx, async (tx) => {
    await lockAccounts(tx, clientId);
    const known = await connectionsOf(tx, clientId, verified.platform);
    const placement = placementOf(tx, verified, intent, known);
    const saved = await store(tx, clientId, verified, placement);
    const sibling = known.find(({ main_id }) => main_id === saved.main_id);
    // A label is what an approver reads, so changing one takes the right to publish.
    const label = ((!sibling || mayPublish(tx)) && intent.label) || (sibling?.label ?? null);
    await tx.sql`update accounts set label = ${label} where main_id = ${saved.main_id}`;
    await settleDefault(tx, saved);
    await afterConnecting(tx, saved, placement);
    await announce(tx, { type: "client", client_id: clientId });
    const account = await viewAccount(tx, saved.id);
    if (account.held_posts > 0) await offerRelease(tx, account);
    return account;
  });
}

async function lockAccounts({ sql }: Context, clientId: number): Promise<void> {
  await sql`select pg_advisory_xact_lock(hashtextextended(${`accounts ${clientId}`}, 0))`;
}

async function store(
  { sql, clock, secrets, actor }: Context,
  client_id: number,
  { credentials, ...connection }: Verified,
  placement: Placement,
): Promise<AccountRow> {
  const current = {
    remote_user: null,
    ...connection,
    credentials: credentials && secrets.seal(JSON.stringify(credentials)),
    problem: null,
    refreshed_at: null,
    disconnected_at: null,
    removed_at: null,
    warned_at: null,
    checked_at: clock.now(),
    created_by: actor.user_id,
  };
  if ("connection" in placement) {
    const route = placement.kind === "renews" ? placement.connection.route : randomUUID();
    return one(sql<AccountRow[]>`
      update accounts set ${sql({ ...current, route })} where id = ${placement.connection.id} returning *`);
  }
  const { id } = await one(
    sql<{ id: number }[]>`select nextval(pg_get_serial_sequence('accounts', 'id')) as id`,
  );
  const main_id = placement.kind === "joins" ? placement.main_id : id;
  const row = {
    ...current,
    id,
    main_id,
    client_id,
    server_key: credentials === null,
    created_at: clock.now(),
  };
  return one(sql<AccountRow[]>`
    insert into accounts (${sql(Object.keys(row))}) overriding system value values ${sql(Object.values(row))} returning *`);
}

/** While a platform has accounts, one is the default: the one chosen, else the one that was, else the oldest. */
async function settleDefault(
  { sql }: Context,
  { client_id, platform }: AccountRow,
  chosen: number | null = null,
): Promise<void> {
  const here = sql`client_id = ${client_id} and platform = ${platform}`;
  await sql`
    update accounts set is_default = removed_at is null and main_id = (
      select main_id from accounts where ${here} and removed_at is null
      order by main_id is not distinct from ${chosen} desc, is_default desc, main_id limit 1
    ) where ${here}`;
}

async function offerRelease(tx: Context, { id, client_id, name, held }: Account): Promise<void> {
  const input = { account_id: id, post_ids: held.map(({ post_id }) => post_id) };
  await notify(tx, {
    kind: "account_problem",
    client_id,
    text: `${literal(name)} is connected again, with ${counted(held.length, "post")} held. Any that is past its time goes out as soon as you release them.`,
    buttons: [
      {
        label: "Release them",
        action: { type: "call", tool: "release_held_posts", input, outcome: "Released" },
      },
    ],
  });
}

export interface AccountChange {
  account_id: number;
  is_default?: true;
  label?: string | null;
}

/** Posts that are written already keep their accounts. */
export function changeAccount(
  ctx: Context,
  { account_id, is_default, label }: AccountChange,
): Promise<Account> {
  return transact(ctx, async (tx) => {
    const connection = await getAccount(tx, account_id);
    const { client_id, main_id } = connection;
    await lockAccounts(tx, client_id);
    if (is_default) await settleDefault(tx, connection, main_id);
    if (label !== undefined) await tx.sql`update accounts set label = ${label} where main_id = ${main_id}`;
    await announce(tx, { type: "client", client_id });
    return viewAccount(tx, account_id);
  });
}

/** The key is erased. The row stays for the attempts that name it, and for when it is connected again. */
export function disconnectAccount(ctx: Context, id: number): Promise<Account> {
  return transact(ctx, async (tx) => {
    const connection = await getAccount(tx, id);
    await lockAccounts(tx, connection.client_id);
    await tx.sql`update accounts set removed_at = ${tx.clock.now()}, credentials = null where id = ${id}`;
    await settleDefault(tx, connection);
    await afterDisconnecting(tx, connection);
    await announce(tx, { type: "client", client_id: connection.client_id });
    return viewAccount(tx, id);
  });
}
