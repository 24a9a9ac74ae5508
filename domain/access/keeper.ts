import type { Context, Services } from "../context.ts";
import { audienceOf } from "../notices/audience.ts";
import { limitedTo } from "./onlookers.ts";
import { actorFor } from "./rights-now.ts";

/**
 * Background work has nobody at the keyboard, so it acts as someone who looks after the client. Others on the
 * client see what comes of it, so it reaches that client alone.
 */
export async function asKeeper(services: Services, clientId: number, userId?: number): Promise<Context> {
  const actor = await actorFor(services, userId ?? (await audienceOf(services, clientId))[0] ?? 0, null);
  if (!actor) throw new Error(`Nobody looks after client ${clientId}.`);
  return { ...services, actor: limitedTo(actor, [clientId]), channel: "background", turn: undefined };
}
