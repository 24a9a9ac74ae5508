import { readyEndpoint } from "../agents/endpoint.ts";
import type { Endpoint } from "../core/config.ts";
import { transact } from "../core/db.ts";
import { hasRole } from "../domain/access/actor.ts";
import { allReach, inSightOf } from "../domain/access/onlookers.ts";
import { actorFor } from "../domain/access/rights-now.ts";
import { othersIn } from "../domain/channels/groups.ts";
import { findClient } from "../domain/clients/clients.ts";
import { announce, type Context } from "../domain/context.ts";
import type { Input } from "../domain/conversations/input.ts";
import { say } from "../domain/conversations/outbox.ts";
import { releasePosts } from "../domain/posts/written.ts";
import { carryMemory } from "../domain/runs/clients.ts";
import { finishRun, hasCheckpoint, type TurnRun } from "../domain/runs/lifecycle.ts";
import { recordingsOf } from "../domain/runs/recordings.ts";
import { failedWith, type RunEnd } from "../domain/runs/run.ts";
import { alertIfOverLimit } from "../domain/usage/limits.ts";
import type { Runtime } from "./runtime.ts";

// A message that crashes its worker must not block the conversation for ever.
const MAX_ATTEMPTS = 6;

/** Answers one stored message. If an earlier attempt was cut off, it goes on from that one's checkpoint. */
export async function runTurn(runtime: Runtime, run: TurnRun, signal: AbortSignal): Promise<void> {
  const onlookers = await othersIn(runtime, run.conversation);
  const afresh = await mustForget(runtime, run, onlookers);
  const sender = await actorFor(runtime, run.user_id, run.token_id);
  const ctx = sender && {
    ...runtime,
    actor: await inSightOf(runtime, sender, onlookers),
    channel: run.channel,
  };
  if (!ctx || !(await mayStillOrder(ctx, run.input)))
    return abandon(runtime, run, "The sender no longer has access, so I did not act on that message.");
  if (run.attempts > MAX_ATTEMPTS) {
    return abandon(
      runtime,
      run,
      `Something went wrong on my side, and I could not finish that. The log has the cause (run ${run.id}).`,
    );
  }
  const again = run.attempts > 1;
  const start =
    again && (await hasCheckpoint(runtime, run.id)) ? null : { ...run.input, ...(afresh && { afresh }) };
  let endpoint: Promise<Endpoint | null> | undefined;
  const engine = await runtime.engine();
  const end = await engine.run(run.thread_id, start, {
    ctx,
    run,
    conversation: run.conversation,
    endpoint: () => (endpoint ??= readyEndpoint(runtime)),
    recorded: again ? await recordingsOf(runtime, run.id) : [],
    signal,
  });
  await finish(runtime, run, end);
}

/** A memory that holds a client beyond anyone in the chat must not reach the model. A token's limits do not count: it is the person's. */
async function mustForget(runtime: Runtime, run: TurnRun, onlookers: number[]): Promise<boolean> {
  const remembered = await carryMemory(runtime, run.id, run.conversation.id);
  return remembered.length > 0 && !(await allReach(runtime, [run.user_id, ...onlookers], remembered));
}

async function mayStillOrder(ctx: Context, input: Input): Promise<boolean> {
  if (input.kind !== "order") return true;
  return hasRole(ctx.actor, "approver") && (await findClient(ctx, input.order.client_id)) !== undefined;
}

async function finish(runtime: Runtime, run: TurnRun, end: RunEnd): Promise<void> {
  const { user_id, name } = run.conversation;
  await finishRun(runtime, run, end);
  if (end.error) await releasePosts(runtime, run.id, end.error);
  if (end.client_id) await alertIfOverLimit(runtime, end.client_id);
  await announce(runtime, { type: "run_finished", user_id, conversation_id: name, run_id: run.id });
}

function abandon(runtime: Runtime, run: TurnRun, text: string): Promise<void> {
  return transact(runtime, async (tx) => {
    await say(tx, run.conversation, run.id, [{ text }]);
    await finish(tx, run, failedWith(text, [{ text }]));
  });
}
