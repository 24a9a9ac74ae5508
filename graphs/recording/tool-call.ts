import { transact } from "../../core/db.ts";
import { withRightsNow } from "../../domain/access/rights-now.ts";
import type { Answering } from "../../domain/context.ts";
import type { Reply } from "../../domain/conversations/reply.ts";
import type { Order } from "../../domain/posts/order.ts";
import { anyFromOutside } from "../../domain/posts/outside.ts";
import type { Post } from "../../domain/posts/view.ts";
import { referencesIn } from "../../domain/runs/references.ts";
import { admit, isReadOnly, type Proposal, runTool, type Tool, type ToolContext } from "../../tools/tool.ts";
import { attempt, type Refusal, refusalOf } from "./outcome.ts";
import type { Keep, Recorder } from "./recorder.ts";

export type ToolResult<Output = unknown> =
  | { output: Output; orders: Order[]; shown?: Post; aside?: Reply; outside?: true }
  | { error: Refusal }
  // A model asked for something that only a person may do. Nothing has happened.
  | { proposal: Proposal; input: Record<string, unknown> }
  // A replay reached a tool that writes. Nothing has happened.
  | { would_have: string; orders: Order[] };

export interface ToolRequest {
  tool: Tool;
  input: unknown;
  by: "model" | "person";
  /** What the model is answering. */
  message?: Answering;
  /** The person has yet to hear of anything that speaks against it. */
  unwarned?: boolean;
  /** Cuts the output down before it is recorded. */
  trim?(output: unknown): unknown;
}

export function callTool(
  recorder: Recorder,
  place: { key: string; step_key: string },
  request: ToolRequest,
): Promise<ToolResult> {
  const { tool, input, by } = request;
  const { ctx, run, conversation, sandbox } = recorder.stage;
  const turn = {
    run_id: run.id,
    conversation_id: conversation?.id ?? 0,
    orders: [],
    message: request.message,
  };
  const rehearse = isReadOnly(tool) ? undefined : (): ToolResult => rehearsal(request, ctx);
  const call = { ...place, kind: "tool" as const, name: tool.name, request: { input, by }, rehearse };
  return recorder.record<ToolResult>(call, async (keep) => {
    const outcome = await attempt(async () =>
      perform(request, { ...(sandbox ? ctx : await withRightsNow(ctx)), turn }, keep),
    );
    return "value" in outcome ? outcome.value : keep(outcome);
  });
}

async function perform(
  { tool, by, trim, ...request }: ToolRequest,
  ctx: ToolContext,
  keep: Keep<ToolResult>,
): Promise<ToolResult> {
  const input = admit(tool, ctx, request.input);
  const proposal = await (by === "model"
    ? tool.chat?.confirm?.(input, ctx)
    : request.unwarned && tool.warn?.(input, ctx));
  if (proposal) return keep({ proposal, input: { ...input, ...proposal.input } });
  const prepared = await tool.prepare?.(input, ctx);
  const run = async (unit: ToolContext): Promise<ToolResult> => {
    const output = await runTool(tool, unit, input, prepared);
    return keep(
      {
        output: trim ? trim(output) : output,
        orders: ctx.turn?.orders ?? [],
        shown: tool.chat?.shows?.(output),
        aside: by === "model" ? tool.chat?.aside?.(output) : undefined,
        outside: (await givesOutsideText(unit, { tool, by }, [input, output])) || undefined,
      },
      unit,
    );
  };
  // The change and its record commit together, so a crash can neither lose it nor repeat it.
  return isReadOnly(tool) ? run(ctx) : transact(ctx, run);
}

/** Beside the tools that always give some, any may hand on a stranger's comment, or a post that was made from outside text. */
async function givesOutsideText(
  ctx: ToolContext,
  { tool, by }: Pick<ToolRequest, "tool" | "by">,
  call: unknown,
): Promise<boolean> {
  const { posts, inbox_items } = referencesIn(call);
  // Of a person's decision on a post, only code's report is remembered.
  const isRead = by === "model" || isReadOnly(tool);
  return inbox_items.length > 0 || (isRead && anyFromOutside(ctx, posts));
}

function rehearsal({ tool, input }: ToolRequest, ctx: ToolContext): ToolResult {
  try {
    const orders = tool.chat?.orders?.(admit(tool, ctx, input)) ?? [];
    return {
      would_have: `This is a replay, so nothing was changed. It would have called ${tool.name}.`,
      orders,
    };
  } catch (error) {
    return { error: refusalOf(error) };
  }
}
