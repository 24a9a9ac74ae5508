import { z } from "zod";
import { json, one, transact } from "../../core/db.ts";
import { platformSchema } from "../content/draft.ts";
import type { Context } from "../context.ts";
import { inheritClients } from "./clients.ts";
import type { RunAttempt } from "./run.ts";

const perAgent = z.object({ liaison: z.string(), creator: z.string(), critic: z.string() }).partial();

/** What a live replay changes. */
export const editsSchema = z.object({
  brief: z.string().optional(),
  drafts: z.array(z.object({ platform: platformSchema.optional(), content: z.string() })).optional(),
  models: perAgent.optional(),
  system_prompts: perAgent.optional(),
});
export type Edits = z.infer<typeof editsSchema>;

export const differenceSchema = z.object({
  step: z.number().describe("The step of the original run."),
  node: z.string(),
  kind: z.enum(["prompt", "route", "check", "tool", "state", "error"]),
  message: z.string(),
  before: z.string().nullable(),
  after: z.string().nullable(),
});
export type Difference = z.infer<typeof differenceSchema>;

/** Of someone else's conversation, only the creator's and the critic's steps are shown. */
export function forColleague(difference: Difference | null): Difference | null {
  return difference && !/^(?:creator|critic)\b/.test(difference.node)
    ? { ...difference, before: null, after: null }
    : difference;
}

export const replaySchema = z.object({
  mode: z.enum(["recorded", "live"]),
  from: z.number().describe("The step of the parent run that it began at."),
  from_key: z.string(),
  edits: editsSchema,
  identical: z.boolean().optional(),
  difference: differenceSchema.nullable().optional(),
});
export type Replay = z.infer<typeof replaySchema>;

/** A run outside any conversation, on a thread of its own. */
export interface DetachedRun {
  trigger: "replay" | "import" | "eval" | "inbox";
  summary: string;
  /** Whose conversation it shows. */
  user_id: number;
  client_id: number | null;
  inbox_item_id?: number | null;
  parent_id: number | null;
  replay: Replay | null;
  sealed: boolean;
}

export function startDetachedRun(
  ctx: Context,
  run: DetachedRun,
): Promise<RunAttempt & { thread_id: string }> {
  return transact(ctx, async (tx) => {
    const { sql } = tx;
    const now = tx.clock.now();
    const row = {
      ...run,
      replay: run.replay && json(sql, run.replay),
      requested_by: tx.actor.user_id,
      created_at: now,
      started_at: now,
    };
    const started = await one(sql<(RunAttempt & { thread_id: string })[]>`
      insert into runs ${sql({ ...row, status: "running", attempts: 1, thread_id: `${run.trigger}-${crypto.randomUUID()}` })}
      returning id, attempts, thread_id`);
    if (run.parent_id) await inheritClients(tx, started.id, run.parent_id);
    return started;
  });
}

export async function saveVerdict(
  { sql }: Context,
  runId: number,
  verdict: Pick<Replay, "identical" | "difference">,
): Promise<void> {
  await sql`update runs set replay = replay || ${json(sql, verdict)}::jsonb where id = ${runId}`;
}
