import { type Actor, ROLES } from "../../domain/access/actor.ts";
import { inSightOf, limitedTo } from "../../domain/access/onlookers.ts";
import { actorFor } from "../../domain/access/rights-now.ts";
import type { Context } from "../../domain/context.ts";
import type { Run } from "../../domain/runs/runs.ts";

/** A replay is seen by whoever sees its parent, so it reads with no more rights than any of them, or than who asks. */
export async function replayActor(ctx: Context, original: Run): Promise<Actor> {
  const { user_id, client_id, inbox_item_id } = original;
  // Everyone on the client sees such a run, whoever's name it bears.
  if (inbox_item_id && client_id) return limitedTo(ctx.actor, [client_id]);
  if (user_id === ctx.actor.user_id) return ctx.actor;
  const owner = await actorFor(ctx, user_id, null);
  // Someone who is disabled may come back, and then sees it.
  if (!owner) return inSightOf(ctx, ctx.actor, [user_id]);
  const role = ROLES.find((each) => each === owner.role || each === ctx.actor.role) ?? "viewer";
  const limits = { user_role: owner.role, client_ids: null, can_publish: null, expires: false };
  return inSightOf(ctx, { ...owner, role, limits }, [ctx.actor.user_id]);
}
