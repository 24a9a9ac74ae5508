import type { Assistant } from "../../domain/community/assistant.ts";
import type { Context } from "../../domain/context.ts";
import { alertIfOverLimit, requireBudget } from "../../domain/usage/limits.ts";
import { recordUsage } from "../../domain/usage/record.ts";
import { type Ask, ModelFailure } from "../chat.ts";
import { readyEndpoint } from "../endpoint.ts";
import type { Gateway } from "../gateway/gateway.ts";
import { askAnalyst } from "./analyst.ts";
import { reviewReply, writeReply } from "./replier.ts";

export function assistantOver(ask: Ask): Assistant {
  return {
    analyse: (message) => askAnalyst(ask, message),
    write: (task, faults) => writeReply(ask, task, faults),
    review: (task, reply) => reviewReply(ask, task, reply),
  };
}

/** For the rule tester, and null in basic mode. A trial is no run, so its calls are counted and stopped here. */
export async function trialAssistant(
  ctx: Context & { gateway: Gateway },
  client_id: number,
): Promise<Assistant | null> {
  const endpoint = await readyEndpoint(ctx);
  if (!endpoint) return null;
  return assistantOver(async (request) => {
    await requireBudget(ctx, client_id);
    const outcome = await ctx.gateway.complete(endpoint, request);
    await recordUsage(ctx, { agent: "inbox", user_id: ctx.actor.user_id, client_id }, outcome.attempts);
    await alertIfOverLimit(ctx, client_id);
    if ("failure" in outcome) throw new ModelFailure(outcome.failure.kind, outcome.failure.message);
    return outcome.answer;
  });
}
