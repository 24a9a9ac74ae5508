import { z } from "zod";
import { type Fragment, one, type Sql } from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { platformSchema } from "../content/draft.ts";
import type { Context, Services } from "../context.ts";
import { type AccountRow, inOrderOfUse } from "./routes.ts";

export const accountView = z.object({
  id: z.number().describe("Of this connection."),
  account_id: z
    .number()
    .describe("The account that it reaches. Connections that share one stand in for each other."),
  is_default: z.boolean().describe("Posts that name only the platform go to this account."),
  label: z.string().nullable(),
  client_id: z.number(),
  platform: platformSchema,
  provider: z.string(),
  name: z.string(),
  server_key: z.boolean(),
  problem: z.string().nullable().describe("Null while it is healthy."),
  checked_at: z.string(),
  needs_reconnecting: z.boolean(),
  held_posts: z.number().describe("How many posts wait for it to be connected again and released."),
  held: z.array(z.object({ post_id: z.number(), title: z.string() })).describe("Those posts."),
});
export type Account = z.infer<typeof accountView>;

const held = (sql: Sql): Fragment => sql`
  post_versions v join posts p on p.id = v.post_id
  where v.held_for is not null and v.delivery = 'held' and not v.dropped and v.for_account = a.main_id`;

const columns = (sql: Sql): Fragment => sql`
  id, main_id as account_id, is_default, label, client_id, platform, provider, name, server_key, problem, checked_at,
  disconnected_at is not null as needs_reconnecting,
  (select count(*) from ${held(sql)}) as held_posts,
  (select coalesce(json_agg(json_build_object('post_id', p.id, 'title', p.title) order by p.id), '[]') from ${held(sql)}) as held`;

/** For each platform and account, in the order in which they are tried. */
export async function listAccounts(ctx: Context, clientId: number): Promise<Account[]> {
  const { sql } = ctx;
  await getClient(ctx, clientId);
  return sql<Account[]>`
    select ${columns(sql)} from accounts a where client_id = ${clientId} and removed_at is null order by platform, ${inOrderOfUse(sql)}`;
}

export async function viewAccount(ctx: Context, id: number): Promise<Account> {
  return one(ctx.sql<Account[]>`select ${columns(ctx.sql)} from accounts a where id = ${id}`);
}

export async function getAccount(ctx: Context, id: number): Promise<AccountRow> {
  const [account] = await ctx.sql<
    AccountRow[]
  >`select * from accounts where id = ${id} and removed_at is null and ${reaches(ctx, "client_id")}`;
  if (!account) throw new NotFound(`Account ${id}`);
  return account;
}

/** An account that works again is no longer disconnected. */
export function noteHealth({ sql, clock }: Services, id: number, problem: string | null): Promise<Account> {
  return one(
    sql<
      Account[]
    >`update accounts a set problem = ${problem}, checked_at = ${clock.now()} ${problem ? sql`` : sql`, disconnected_at = null`}
 where id = ${id} returning ${columns(sql)}`,
  );
}
