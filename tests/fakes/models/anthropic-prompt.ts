// Reads and counts a prompt as Anthropic does, with what it takes from its cache. Nothing expires.

import { traitsOf } from "./anthropic-models.ts";
import { listOf, withPrefixes } from "./scripted-request.ts";

const LOOKBACK = 20;

export const blocksOf = (content) =>
  typeof content === "string" ? [{ type: "text", text: content }] : listOf(content);

export const isThinking = ({ type }) => type === "thinking" || type === "redacted_thinking";

export function textIn(block) {
  if (block.type === "tool_result") return blocksOf(block.content).map(textIn).join("");
  return block.type === "tool_use" ? block.name + JSON.stringify(block.input) : (block.text ?? "");
}

/** Neighbouring messages of one role are one turn. Each block knows its `role` and the `path` it was sent at. */
export function turnsOf({ messages }) {
  const turns = [];
  for (const [at, { role, content }] of listOf(messages).entries()) {
    if (turns.at(-1)?.role !== role || at === 0) turns.push({ role, at, blocks: [] });
    turns.at(-1).blocks.push(
      ...blocksOf(content).map((block, index) => ({
        ...block,
        role,
        path: `messages.${at}.content.${index}`,
      })),
    );
  }
  return turns;
}

/** The prompt in blocks, in the order that the model reads them. Marks and thinking are no part of a prefix. */
export function promptOf(body) {
  const part = (block) => ({
    block,
    identity: [block.role, block.type, block.id ?? block.tool_use_id, block.source?.data],
    text: textIn(block),
    mark: block.cache_control ?? blocksOf(block.content).at(-1)?.cache_control,
  });
  const blocks = turnsOf(body).flatMap((turn) => turn.blocks);
  return withPrefixes([
    { text: "" },
    ...listOf(body.tools).map(({ cache_control: mark, ...tool }) => ({ text: JSON.stringify(tool), mark })),
    ...blocksOf(body.system).map(part),
    ...blocks.filter((block) => !isThinking(block)).map(part),
  ]);
}

/** A prefix is written only at a mark, and found only at or shortly before one. */
export function useCache(cache, { body, model, promptTokens }) {
  const prompt = promptOf(body);
  prompt.at(-1).mark ??= body.cache_control;
  const settings = JSON.stringify([body.tool_choice, body.thinking, body.output_config?.effort]);
  const format = JSON.stringify(body.output_config?.format);
  const keyOf = ({ key, block }) => [model, key, block && format, block?.role && settings].join();
  const marks = prompt.filter(({ mark, tokens }) => mark && tokens >= traitsOf(model).cacheMinimum);
  const reach = marks.flatMap((mark) => prompt.slice(0, prompt.indexOf(mark) + 1).slice(-LOOKBACK));
  const furthest = (parts, from) => Math.max(from, ...parts.map(({ tokens }) => tokens));
  const read = furthest(
    reach.filter((part) => cache.has(keyOf(part))),
    0,
  );
  const forAnHour = furthest(
    marks.filter(({ mark }) => mark.ttl === "1h"),
    read,
  );
  const kept = furthest(marks, read);
  for (const mark of marks) cache.add(keyOf(mark));
  return {
    input_tokens: promptTokens - kept,
    cache_read_input_tokens: read,
    cache_creation_input_tokens: kept - read,
    cache_creation: {
      ephemeral_5m_input_tokens: kept - forAnHour,
      ephemeral_1h_input_tokens: forAnHour - read,
    },
  };
}
