// How Ollama fits a prompt to its window: `chatPrompt` in server/prompt.go, then the runner in llm/llama_server.go.

import { tokensIn } from "../openai-messages.ts";
import { listOf } from "./scripted-request.ts";

const PICTURE_TOKENS = 768;
const NUM_KEEP = 4;

const picturesIn = (messages) => messages.flatMap(({ images }) => listOf(images)).length;

function count(messages, tools) {
  const texts = messages.map(
    ({ content, tool_calls }) => (content ?? "") + (tool_calls ? JSON.stringify(tool_calls) : ""),
  );
  return (
    tokensIn(texts.join("") + (tools?.length ? JSON.stringify(tools) : "")) +
    PICTURE_TOKENS * picturesIn(messages)
  );
}

/**
 * Gives the `tokens` that the model reads and how many messages were `dropped`, or the runner's `complaint`.
 * The oldest messages go first, never the system's or the last. If that is not enough, half the window is left.
 */
export function fit({ messages, tools, options, truncate, shift }, window) {
  const from = (start) => messages.filter(({ role }, at) => at >= start || role === "system");
  let start = 0;
  while (truncate !== false && start < messages.length - 1 && count(from(start), tools) > window) start++;
  const kept = from(start);
  const tokens = count(kept, tools);
  const dropped = messages.length - kept.length;
  if (tokens < window) return { tokens, dropped, cut: dropped > 0 };

  if (truncate === false || picturesIn(kept) > 0) {
    const message = `request (${tokens} tokens) exceeds the available context size (${window} tokens), try increasing it`;
    const error = {
      code: 400,
      message,
      type: "exceed_context_size_error",
      n_prompt_tokens: tokens,
      n_ctx: window,
    };
    return { complaint: JSON.stringify({ error }) };
  }
  if (shift === false) {
    return {
      complaint:
        "the prompt is longer than the context length currently available to the model; shorten the prompt, adjust the context length in settings, or use a model with a longer context length",
    };
  }
  const asked = options?.num_keep ?? NUM_KEEP;
  const keep = Math.min(asked < 0 ? tokens : asked, window - 1);
  return { tokens: window - Math.max(Math.floor((window - keep) / 2), 1), dropped, cut: true };
}
