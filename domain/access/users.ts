import { z } from "zod";
import { one, transact } from "../../core/db.ts";
import { Conflict, NotFound } from "../../core/errors.ts";
import { getClient } from "../clients/clients.ts";
import type { Context, Services } from "../context.ts";
import { type Actor, ROLES, type Role } from "./actor.ts";

export const userView = z.object({
  id: z.number(),
  name: z.string(),
  email: z.string().nullable(),
  role: z.enum(ROLES),
});
export type User = z.infer<typeof userView>;

/** The owner of the installation, made on first start. Whoever has the shell acts as them. */
export async function firstAdmin(services: Services): Promise<Actor> {
  const find = async ({ sql }: Services): Promise<Actor | undefined> =>
    (
      await sql<Actor[]>`
        select id as user_id, name, role, null as token_id from users
        where role = 'admin' and disabled_at is null order by id limit 1`
    )[0];
  const create = async (tx: Services): Promise<Actor> => {
    await tx.sql`select pg_advisory_xact_lock(hashtext('aimee first admin'))`;
    return (
      (await find(tx)) ??
      one(tx.sql<Actor[]>`
        insert into users (name, role, created_at) values ('Owner', 'admin', ${tx.clock.now()})
        returning id as user_id, name, role, null as token_id`)
    );
  };
  return (await find(services)) ?? transact(services, create);
}

export async function getUser({ sql }: Services, id: number): Promise<User> {
  const [user] = await sql<
    User[]
  >`select id, name, email, role from users where id = ${id} and disabled_at is null`;
  if (!user) throw new NotFound(`User ${id}`);
  return user;
}

export async function userByEmail({ sql }: Services, email: string): Promise<User> {
  const [user] = await sql<User[]>`
    select id, name, email, role from users where lower(email) = lower(${email}) and disabled_at is null`;
  if (!user) throw new NotFound(`A user with the address ${email}`);
  return user;
}

export function keepBrowser(
  { sql, actor }: Context,
  timezone: string,
  language: string | null,
): Promise<{ timezone: string; language: string | null }> {
  return one(sql<{ timezone: string; language: string | null }[]>`
    update users set browser_timezone = ${timezone}, browser_language = ${language} where id = ${actor.user_id}
    returning browser_timezone as timezone, browser_language as language`);
}

export interface NewUser {
  name: string;
  email: string;
  role: Role;
  client_ids: number[];
}

export function createUser(ctx: Context, { name, email, role, client_ids }: NewUser): Promise<User> {
  return transact(ctx, async (tx) => {
    const [user] = await tx.sql<User[]>`
      insert into users (name, email, role, created_at) values (${name}, ${email}, ${role}, ${tx.clock.now()})
      on conflict do nothing returning id, name, email, role`;
    if (!user) throw new Conflict(`A user with the address ${email} already exists.`);
    for (const clientId of new Set(client_ids)) {
      await getClient(tx, clientId);
      await tx.sql`insert into client_members (user_id, client_id) values (${user.id}, ${clientId})`;
    }
    return user;
  });
}
