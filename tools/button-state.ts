import { z } from "zod";
import { transact } from "../core/db.ts";
import { changedSince, lastCall, tagOf, untaggedSince } from "../domain/conversations/button-state.ts";
import type { Proposal, Tool, ToolContext } from "./tool.ts";

export const stateTag = z
  .string()
  .max(100)
  .optional()
  .describe("The state that it was decided on. If that has gone, nothing is done.");

/** Gives a tool with a `button` its `state_tag`, so that an answer holds only for the state that was asked about. */
export function boundToState<T extends Tool>(tool: T): T {
  if (!tool.button) return tool;
  const { chat } = tool;
  const { state, changedBy } = tool.button;

  async function requireUnchanged(input: Record<string, unknown>, tx: ToolContext): Promise<void> {
    const made = input.state_tag ? undefined : await untaggedSince(tx, tool.name, input);
    if (!input.state_tag && !made) return;
    // Of two people who press at once, the second finds what the first has done.
    await tx.sql`select from clients where id = ${(await state(input, tx)).client_id} for no key update`;
    const now = await state(input, tx);
    const stale = made
      ? ((await lastCall(tx, now.client_id, changedBy))?.created_at ?? made) > made
      : input.state_tag !== tagOf(now);
    if (stale) throw changedSince(now);
  }

  async function propose(input: Record<string, unknown>, ctx: ToolContext): Promise<Proposal | null> {
    const proposal = await chat?.confirm?.(input, ctx);
    if (!proposal) return null;
    return { ...proposal, input: { ...proposal.input, state_tag: tagOf(await state(input, ctx)) } };
  }

  return {
    ...tool,
    input: tool.input.extend({ state_tag: stateTag }),
    chat: chat && {
      ...chat,
      hide: [...(chat.hide ?? []), "state_tag"],
      confirm: chat.confirm && propose,
    },
    prepare: tool.prepare && (async ({ state_tag: _, ...input }, ctx) => tool.prepare?.(input, ctx)),
    run: ({ state_tag, ...input }, ctx, prepared) =>
      transact(ctx, async (tx) => {
        await requireUnchanged({ ...input, state_tag }, tx);
        return tool.run(input, tx, prepared);
      }),
  };
}
