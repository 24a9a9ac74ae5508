import { z } from "zod";
import { Conflict, Invalid } from "../../core/errors.ts";
import { differenceSchema, type Edits, forColleague, saveVerdict } from "../../domain/runs/replay.ts";
import { summaryOf } from "../../domain/runs/run.ts";
import { getFinishedRun, getRun, type Run, runView } from "../../domain/runs/runs.ts";
import { modelSettings } from "../../domain/settings/model.ts";
import { requireBudget } from "../../domain/usage/limits.ts";
import { runDetached } from "../detached.ts";
import type { GraphContext } from "../runtime.ts";
import { LiveSandbox } from "./live.ts";
import { type RunRecord, recordOf } from "./record.ts";
import { RecordedSandbox } from "./recorded.ts";
import { replayActor } from "./rights.ts";
import { checkpointsBefore, chooseStart } from "./start.ts";

export interface ReplayRequest {
  run_id: number;
  mode: "recorded" | "live";
  from?: number | string;
  edits: Edits;
}

export const replayView = runView
  .pick({ status: true, error: true, replies: true, drafts: true, usage: true })
  .extend({
    run_id: z.number().describe("The new run."),
    parent_id: z.number(),
    mode: z.enum(["recorded", "live"]),
    from: z.number().describe("The step that it began at."),
    identical: z
      .boolean()
      .describe("Recorded: every step did what it did. Live: it came to the same drafts and replies."),
    difference: differenceSchema.nullable().describe("Recorded: the first step that differs."),
  });
export type ReplayView = z.infer<typeof replayView>;

export async function replay(
  ctx: GraphContext,
  { run_id, mode, from, edits: asked }: ReplayRequest,
): Promise<ReplayView> {
  const original = await getFinishedRun(ctx, run_id);
  const record = await recordOf(ctx, run_id);
  if (mode === "live") await requireLive(ctx, original, record, asked);
  else if (Object.keys(asked).length > 0)
    throw new Invalid("A recorded replay takes no edits. Use the live mode.", "invalid_edit");
  const start = chooseStart(original, record, from, asked);
  const checkpoints = checkpointsBefore(original, record, start, asked);
  // A fork of a fork keeps its edits. An edited draft is in the checkpoints already.
  const edits = { ...original.replay?.edits, drafts: undefined, ...asked };
  const recorded = mode === "recorded" ? new RecordedSandbox(record, start, edits) : null;
  const how = { mode, from: record.steps.indexOf(start) + 1 };
  const { user_id, client_id, inbox_item_id, sealed } = original;
  const summary = asked.brief ? summaryOf(asked.brief) : original.summary;

  const { id, failure } = await runDetached(ctx, {
    run: {
      trigger: "replay",
      summary,
      user_id,
      client_id,
      inbox_item_id,
      sealed,
      parent_id: run_id,
      replay: { ...how, from_key: start.key, edits },
    },
    start: checkpoints,
    actor: await replayActor(ctx, original),
    sandbox: recorded ?? new LiveSandbox(record, edits, sealed),
    models: edits.models,
  });
  const { status, error, replies, drafts, usage } = await getRun(ctx, id);
  const found = recorded?.verdict(failure) ?? null;
  const difference = original.own ? found : forColleague(found);
  const identical = recorded
    ? !difference
    : status === original.status && sameOutcome(original, { replies, drafts });
  await saveVerdict(ctx, id, { identical, difference });
  return {
    run_id: id,
    parent_id: run_id,
    ...how,
    identical,
    difference,
    status,
    error,
    replies,
    drafts,
    usage,
  };
}

async function requireLive(
  ctx: GraphContext,
  run: Run,
  { recordings }: RunRecord,
  edits: Edits,
): Promise<void> {
  if (run.client_id) await requireBudget(ctx, run.client_id);
  const needsModel = edits.models || edits.system_prompts || recordings.some(({ kind }) => kind === "model");
  if (needsModel && (await modelSettings(ctx)).source === "none") {
    throw new Conflict(
      "This live replay needs a model, and none is connected. Connect one on the settings page.",
      "no_model",
    );
  }
}

/** A card's wording names the post's real state, which a fork has none of, so drafts are compared where there are any. */
function sameOutcome(a: Pick<Run, "replies" | "drafts">, b: Pick<Run, "replies" | "drafts">): boolean {
  const outcome = ({ drafts, replies }: typeof a): string =>
    JSON.stringify(
      drafts.length > 0
        ? drafts.map(({ platform, content, fields }) => [platform, content, fields])
        : replies,
    );
  return outcome(a) === outcome(b);
}
