import type { Services } from "../context.ts";
import { type Actor, hasRole, type Role, reaches } from "./actor.ts";
import { actorFor } from "./rights-now.ts";

/** Who set up something that acts later, such as a link or a webhook. It is theirs, and outlasts the API token that they used. */
export interface Maker {
  /** Null if nobody did, as with a sign-in link that was asked for by mail, or if it is not known. */
  made_by: number | null;
}

export function makerOf({ user_id }: Actor): Maker {
  return { made_by: user_id };
}

/** What its maker can no longer do, it does not do for them. */
export async function hasLapsed(
  services: Services,
  maker: Maker,
  role: Role,
  clientId?: number,
): Promise<boolean> {
  if (maker.made_by === null) return false;
  const actor = await actorFor(services, maker.made_by, null);
  if (!actor || !hasRole(actor, role)) return true;
  const { sql } = services;
  return (
    clientId !== undefined &&
    (await sql`select from clients where id = ${clientId} and ${reaches({ sql, actor }, "id")}`).count === 0
  );
}
