// The thinking blocks that Claude gives, and how they must come back.

import { traitsOf } from "./anthropic-models.ts";
import { isThinking, promptOf, turnsOf } from "./anthropic-prompt.ts";

const INVALID = "Invalid `signature` in `thinking` block";
const BOUND =
  'The block is bound to a different conversation. Remove the block, or set `thinking.block_binding.prefix_mismatch_behavior` to "drop_block".';
const MODIFIED =
  "`thinking` or `redacted_thinking` blocks in the latest assistant message cannot be modified. These blocks must remain as they were in the original response.";

function thinks({ model, thinking, tool_choice }) {
  const type = thinking?.type ?? (traitsOf(model).version >= 5 ? "adaptive" : "disabled");
  return ["adaptive", "enabled"].includes(type) && !["tool", "any"].includes(tool_choice?.type);
}

const prefixOf = (body, end?) => promptOf({ ...body, messages: body.messages.slice(0, end) }).at(-1).key;

/** Gives the block that an answer begins with, if any, and notes it in `issued` by its signature. */
export function think({ body, model, started }, callIds, issued) {
  if (!thinks(body)) return [];
  const display = body.thinking?.display ?? (traitsOf(model).version >= 4.7 ? "omitted" : "summarized");
  const thinking = display === "omitted" ? "" : "Weighing what was asked.";
  const signature = `EqQB${btoa(`signature ${started}`)}`;
  const previous = turnsOf(body)
    .flatMap(({ blocks }) => blocks.filter(isThinking))
    .at(-1)?.signature;
  issued.set(signature, { model, thinking, callIds, prefix: prefixOf(body), previous });
  return [{ type: "thinking", thinking, signature }];
}

export function thinkingFault({ body, model }, fake, issued) {
  const turns = turnsOf(body).filter(({ role }) => role === "assistant");
  const behaviour = body.thinking?.block_binding?.prefix_mismatch_behavior ?? "error";
  const checksPrefix = traitsOf(model).binds && behaviour === "error";
  let previous;
  for (const { at, blocks } of turns) {
    for (const { path, signature, thinking } of blocks.filter(isThinking)) {
      const given = issued.get(signature);
      if (!given) return `${path}: ${INVALID}`;
      if (given.thinking !== thinking) return `${path}: ${MODIFIED}`;
      // The first blocks may be left out, but none between two others.
      const moved = given.prefix !== prefixOf(body, at) || (previous && previous !== given.previous);
      previous = signature;
      // Another model's block is dropped without a word.
      if (checksPrefix && given.model === model && moved) return `${path}: ${INVALID}. ${BOUND}`;
    }
  }
  return fake.requireThinking && thinks(body) && droppedFault(body, turns.at(-1), issued);
}

/** A block that no longer holds may be left out, as that is the documented cure. */
function droppedFault(body, turn, issued) {
  const call = turn?.blocks.find(({ type }) => type === "tool_use");
  const given = call && [...issued.values()].find(({ callIds }) => callIds.includes(call.id));
  const holds = given?.model === body.model && given.prefix === prefixOf(body, turn.at);
  if (!holds || isThinking(turn.blocks[0])) return undefined;
  const { path, type } = turn.blocks[0];
  return `${path}.type: Expected \`thinking\` or \`redacted_thinking\`, but found \`${type}\`. When \`thinking\` is enabled, a final \`assistant\` message must start with a thinking block.`;
}
