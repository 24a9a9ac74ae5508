import type { Fragment, Sql } from "../../core/db.ts";
import { Forbidden } from "../../core/errors.ts";
import type { Context, Services } from "../context.ts";
import { type Actor, type Limits, ROLES, type Role } from "./actor.ts";

/** Whoever left a message, link or job behind, with the rights that they and their token have now. Null if none. */
export async function actorFor(
  { sql, clock }: Services,
  userId: number,
  tokenId: number | null,
): Promise<Actor | null> {
  const [holder] = await sql<Holder[]>`
    select ${holderColumns(sql)} from users u left join tokens t on t.id = ${tokenId}
    where u.id = ${userId} and u.disabled_at is null and t.id is not distinct from ${tokenId}
      and t.revoked_at is null and (t.expires_at is null or t.expires_at > ${clock.now()})`;
  return holder ? actorOf(holder) : null;
}

/** For work that has waited for a model, and is about to act. */
export async function withRightsNow<Ctx extends Context>(ctx: Ctx): Promise<Ctx> {
  const { user_id, token_id, only_clients } = ctx.actor;
  const actor = await actorFor(ctx, user_id, token_id);
  if (!actor) throw new Forbidden("The sender no longer has access, so I have stopped.");
  return { ...ctx, actor: { ...actor, only_clients } };
}

export type Holder = Omit<Actor, "limits"> & Omit<Limits, "user_role"> & { token_role: Role | null };

export const holderColumns = (sql: Sql): Fragment => sql`
  u.id as user_id, u.name, u.role, case when t.kind = 'api' then t.id end as token_id,
  t.role as token_role, to_json(t.client_ids) as client_ids, t.can_publish, t.expires_at is not null as expires`;

export function actorOf({ user_id, name, role, token_id, token_role, ...limits }: Holder): Actor {
  if (token_id === null) return { user_id, name, role, token_id };
  // What only an admin may do concerns every client.
  const caps: (Role | null)[] = [role, token_role, limits.client_ids && "editor"];
  return {
    user_id,
    name,
    token_id,
    role: ROLES.find((each) => caps.includes(each)) ?? role,
    limits: { ...limits, user_role: role },
  };
}
