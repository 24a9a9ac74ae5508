import { readyEndpoint } from "../agents/endpoint.ts";
import { messageOf } from "../core/errors.ts";
import type { Actor } from "../domain/access/actor.ts";
import { type StoredCheckpoint, seedThread } from "../domain/runs/checkpoints.ts";
import { finishRun } from "../domain/runs/lifecycle.ts";
import { type DetachedRun, type Edits, startDetachedRun } from "../domain/runs/replay.ts";
import { failedWith } from "../domain/runs/run.ts";
import { alertIfOverLimit } from "../domain/usage/limits.ts";
import type { Sandbox, Stage } from "./recording/recorder.ts";
import type { GraphContext } from "./runtime.ts";
import type { TurnInput } from "./supervisor/state.ts";

export interface Detached {
  run: DetachedRun;
  /** Checkpoints to go on from, or an input to begin with. */
  start: StoredCheckpoint[] | TurnInput;
  /** Whose rights it reads with, if not those of whoever asks. */
  actor?: Actor;
  /** Without one, what it writes is real. */
  sandbox?: Sandbox;
  signal?: AbortSignal;
  models?: Edits["models"];
}

/** Runs the graph on a new thread that no conversation reads. */
export async function runDetached(
  ctx: GraphContext,
  detached: Detached,
): Promise<{ id: number; failure?: unknown }> {
  const { start, actor = ctx.actor, sandbox, signal, models } = detached;
  const { client_id } = detached.run;
  const run = await startDetachedRun(ctx, detached.run);
  const endpoint: Stage["endpoint"] = async () => {
    const server = await readyEndpoint(ctx);
    // A fallback would quietly test another model than the one that was named.
    return server && models
      ? { ...server, models: { ...server.models, ...models }, fallback_model: null }
      : server;
  };
  try {
    if (Array.isArray(start)) await seedThread(ctx, run, start);
    const stage: Stage = {
      ctx: { ...ctx, actor },
      run,
      conversation: null,
      endpoint,
      recorded: [],
      sandbox,
      signal,
      sealed: detached.run.sealed,
      payer: { client_id, user_id: ctx.actor.user_id },
    };
    const end = await (await ctx.engine()).run(run.thread_id, Array.isArray(start) ? null : start, stage);
    await finishRun(ctx, run, { ...end, client_id });
  } catch (failure) {
    await finishRun(ctx, run, failedWith(messageOf(failure)));
    return { id: run.id, failure };
  }
  if (client_id && detached.run.replay?.mode !== "recorded") await alertIfOverLimit(ctx, client_id);
  return { id: run.id };
}
