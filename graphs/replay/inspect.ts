import { z } from "zod";
import type { ChatMessage, ChatOutcome } from "../../agents/chat.ts";
import { counted } from "../../core/text.ts";
import type { Context } from "../../domain/context.ts";
import type { StoredCheckpoint } from "../../domain/runs/checkpoints.ts";
import { CALL_KINDS, type Recording, type StepRecord } from "../../domain/runs/recordings.ts";
import { getKeptRun, runView, viewRun } from "../../domain/runs/runs.ts";
import { type Totals, totals, totalsView } from "../../domain/usage/report.ts";
import type { RecordedRequest } from "../recording/model-call.ts";
import { isWriting, recordOf } from "./record.ts";

const callView = z.object({
  kind: z.enum(CALL_KINDS),
  name: z.string().describe("The agent, the tool, or what was loaded or written."),
  prompt: z.array(z.object({ role: z.string(), text: z.string() })).optional(),
  tools: z.array(z.string()).optional().describe("The tools that the model was offered."),
  answer: z.string().optional(),
  model: z.string().optional(),
  notes: z
    .array(z.string())
    .optional()
    .describe("Tries that came before, and what did not fit the model's window."),
  arguments: z.unknown().optional(),
  result: z.unknown().optional(),
  error: z.string().optional(),
  would_have: z.boolean().optional().describe("A replay got this far, and changed nothing."),
});
type CallView = z.infer<typeof callView>;

const stepView = z.object({
  id: z.number().describe("Its place in the run, from 1. Give it as `from` to replay from here."),
  key: z.string().describe("The same for a step and its counterpart in a replay."),
  node: z.string(),
  label: z.string().nullable(),
  checkpoint_ns: z.string(),
  checkpoint_id: z.string(),
  started_at: z.string(),
  duration_ms: z.number(),
  error: z.string().nullable(),
  withheld: z
    .boolean()
    .describe("It shows a colleague's conversation, so its calls and changes are left out."),
  changes: z.array(z.object({ field: z.string(), before: z.unknown(), after: z.unknown() })),
  calls: z.array(callView),
  usage: totalsView.nullable(),
});
export type StepView = z.infer<typeof stepView>;

export const runDetailView = runView.extend({ steps: z.array(stepView) });
export type RunDetail = z.infer<typeof runDetailView>;

export async function inspectRun(ctx: Context, runId: number): Promise<RunDetail> {
  const run = await getKeptRun(ctx, runId);
  const { steps, recordings, checkpoints } = await recordOf(ctx, runId);
  const spent = await ctx.sql<(Totals & { step_key: string })[]>`
    select step_key, ${totals(ctx.sql)} from model_usage u where run_id = ${runId} group by step_key`;
  const usage = new Map(spent.map(({ step_key, ...sums }) => [step_key, sums]));
  const view = (step: StepRecord, at: number): StepView => {
    const { change: _, position: __, ...rest } = step;
    const withheld = !run.own && !isWriting(step);
    return {
      id: at + 1,
      ...rest,
      withheld,
      changes: withheld ? [] : changesOf(step, checkpoints),
      calls: withheld ? [] : recordings.filter(({ step_key }) => step_key === step.key).map(viewCall),
      usage: usage.get(step.key) ?? null,
    };
  };
  return { ...viewRun(run), steps: steps.map(view) };
}

/** The fields that the step wrote, as they stood in the checkpoints before and after it. */
function changesOf(
  { change, checkpoint_ns, checkpoint_id }: StepRecord,
  checkpoints: StoredCheckpoint[],
): StepView["changes"] {
  const own = checkpoints.filter(({ ns }) => ns === checkpoint_ns);
  const before = own.find(({ id }) => id === checkpoint_id)?.values ?? {};
  const after = own.findLast(({ parent_id }) => parent_id === checkpoint_id)?.values;
  return Object.entries(change ?? {})
    .map(([field, written]) => ({
      field,
      before: before[field] ?? null,
      after: after ? (after[field] ?? null) : written,
    }))
    .filter((changed) => JSON.stringify(changed.before) !== JSON.stringify(changed.after));
}

function viewCall({ kind, name, request, response }: Recording): CallView {
  if (kind === "model")
    return { kind, name, ...viewModelCall(request as RecordedRequest, response as ChatOutcome) };
  const { value, output, proposal, error, would_have } = response as Record<string, unknown> & {
    error?: { message: string };
  };
  return {
    kind,
    name,
    arguments: kind === "tool" ? (request as { input: unknown }).input : request,
    result: value ?? output ?? (proposal ? { proposal } : null),
    error: error?.message,
    would_have: would_have ? true : undefined,
  };
}

function viewModelCall({ messages, tools }: RecordedRequest, outcome: ChatOutcome): Partial<CallView> {
  const asked = {
    prompt: messages.map((message) => ({ role: message.role, text: messageText(message) })),
    tools: tools ? (JSON.parse(tools) as { name: string }[]).map(({ name }) => name) : undefined,
    notes: notesOn(outcome),
  };
  if ("failure" in outcome)
    return { ...asked, error: outcome.failure.message, model: outcome.attempts.at(-1)?.model };
  return {
    ...asked,
    answer: messageText({ role: "assistant", ...outcome.answer }),
    model: outcome.answer.model,
  };
}

function notesOn({ attempts }: ChatOutcome): string[] | undefined {
  const notes = attempts
    .slice(0, -1)
    .map(({ model, error }) => `An earlier try of ${model} failed: ${error}`);
  const { window, left_out, shortened } = attempts.at(-1) ?? {};
  const toFit = `To fit a window of ${window} tokens,`;
  if (left_out)
    notes.push(`${toFit} the history was sent without its oldest ${counted(left_out, "message")}.`);
  if (shortened) notes.push(`${toFit} tool results were cut short.`);
  return notes.length > 0 ? notes : undefined;
}

export function messageText(message: ChatMessage): string {
  if ("sections" in message) return message.sections.join("\n\n");
  const calls = message.role === "assistant" ? (message.tool_calls ?? []) : [];
  return [message.text, ...calls.map((call) => `${call.name}(${call.arguments})`)].filter(Boolean).join("\n");
}
