import { z } from "zod";
import { secretsIn } from "../../core/config.ts";
import { transact } from "../../core/db.ts";
import { Invalid } from "../../core/errors.ts";
import { withoutKeys } from "../../core/model-providers.ts";
import { version } from "../../core/paths.ts";
import { mapStrings } from "../../core/text.ts";
import type { Context } from "../../domain/context.ts";
import { seedThread, storedCheckpointSchema } from "../../domain/runs/checkpoints.ts";
import { noteNamed } from "../../domain/runs/clients.ts";
import { finishRun } from "../../domain/runs/lifecycle.ts";
import { CALL_KINDS, saveRecording, saveStep } from "../../domain/runs/recordings.ts";
import { replaySchema, startDetachedRun } from "../../domain/runs/replay.ts";
import {
  getFinishedRun,
  getRun,
  type RunView,
  requireOwn,
  runView,
  viewRun,
} from "../../domain/runs/runs.ts";
import { currentEndpoint } from "../../domain/settings/model.ts";
import { attempt } from "../recording/outcome.ts";
import { recordOf } from "./record.ts";

const FORMAT = "aimee-run";
const FORMAT_VERSION = 1;

export const MAX_RUN_FILE_BYTES = 20 * 1024 * 1024;

// What a person may have pasted into the chat: model keys, Aimee's own tokens, Telegram bot tokens.
const KEY_SHAPED = /\b(?:sk-[\w-]{16,}|aimee_[\w-]{40,}|\d{6,12}:[\w-]{35})/g;

const uniqueKeys = (rows: { key: string }[]): boolean =>
  new Set(rows.map(({ key }) => key)).size === rows.length;

export const runFileSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(FORMAT_VERSION),
  aimee_version: z.string(),
  run: runView
    .pick({ summary: true, error: true, replies: true, drafts: true })
    .extend({ replay: replaySchema.nullable() }),
  steps: z
    .array(
      z.object({
        key: z.string().max(500),
        node: z.string(),
        label: z.string().nullable(),
        position: z.array(z.int32()).min(1),
        checkpoint_ns: z.string(),
        checkpoint_id: z.string(),
        change: z.record(z.string(), z.unknown()),
        error: z.string().nullable(),
        started_at: z.iso.datetime(),
        duration_ms: z.int32(),
      }),
    )
    .min(1),
  recordings: z
    .array(
      z.object({
        key: z.string().max(500),
        step_key: z.string(),
        kind: z.enum(CALL_KINDS),
        name: z.string(),
        request: z.unknown(),
        response: z.record(z.string(), z.unknown()),
      }),
    )
    .refine(uniqueKeys, "two have the same key"),
  checkpoints: z.array(storedCheckpointSchema).min(1),
});
export type RunFile = z.infer<typeof runFileSchema>;

/** A run as one file that replays on another installation. It holds the conversation, but no secret. */
export async function exportRun(ctx: Context, runId: number): Promise<RunFile> {
  const run = await getFinishedRun(ctx, runId);
  requireOwn(run, "export it");
  const { summary, error, replies, drafts, replay } = run;
  const file = {
    format: FORMAT,
    version: FORMAT_VERSION,
    aimee_version: version,
    run: { summary, error, replies, drafts, replay },
  };
  // A key that cannot be used was sent to no model.
  const endpoint = await attempt(() => currentEndpoint(ctx));
  const key = "value" in endpoint && endpoint.value?.api_key;
  const secrets = [...secretsIn(ctx.config), ...(key && key.length >= 10 ? [key] : [])];
  const redact = (text: string): string =>
    secrets
      .reduce((cut, secret) => cut.replaceAll(secret, "[secret]"), withoutKeys(text, "[secret]"))
      .replace(KEY_SHAPED, "[secret]");
  return mapStrings({ ...file, ...(await recordOf(ctx, runId)) }, redact) as RunFile;
}

export function readRunFile(given: unknown): RunFile {
  const header = z.object({ format: z.literal(FORMAT), version: z.unknown() }).safeParse(given);
  if (!header.success) throw new Invalid("That is not a run exported from Aimee.", "not_a_run_file");
  if (header.data.version !== FORMAT_VERSION) {
    const message = `That run was exported in format version ${header.data.version}, and this Aimee reads version ${FORMAT_VERSION}.`;
    throw new Invalid(message, "incompatible_version");
  }
  const parsed = runFileSchema.safeParse(given);
  const [fault] = parsed.error?.issues ?? [];
  if (!parsed.success)
    throw new Invalid(
      `That run file is damaged at ${fault?.path.join(".")}: ${fault?.message}.`,
      "damaged_run_file",
    );
  // LangChain would build an object of the named class from such a value when it loads the checkpoint.
  if (/[{,]"lc":/.test(JSON.stringify(parsed.data.checkpoints))) {
    throw new Invalid("That run file is damaged: its state is not plain data.", "damaged_run_file");
  }
  return parsed.data;
}

export function importRun(
  ctx: Context,
  { run: header, steps, recordings, checkpoints }: RunFile,
): Promise<RunView> {
  const { summary, error, replies, drafts, replay } = header;
  return transact(ctx, async (tx) => {
    const owner = { user_id: tx.actor.user_id, client_id: null };
    const run = await startDetachedRun(tx, {
      trigger: "import",
      summary,
      ...owner,
      parent_id: null,
      replay,
      sealed: true,
    });
    await seedThread(tx, run, checkpoints);
    for (const step of steps) await saveStep(tx, run, step);
    for (const recording of recordings) await saveRecording(tx, run, recording);
    await noteNamed(tx, run.id, namesIn(recordings));
    await finishRun(tx, run, {
      result: { replies, drafts, post_ids: [], client_ids: [] },
      client_id: null,
      error,
    });
    return viewRun(await getRun(tx, run.id));
  });
}

function namesIn(recordings: RunFile["recordings"]): string {
  return (JSON.stringify(recordings).match(/(?<="(?:client_)?name":)"(?:[^"\\]|\\.)*"/g) ?? []).join(" ");
}
