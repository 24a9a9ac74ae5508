import type { ToolDefinition } from "@langchain/core/language_models/base";
import {
  AIMessage,
  type AIMessageChunk,
  type BaseMessage,
  type ContentBlock,
  HumanMessage,
  type ToolCall as LangChainCall,
  SystemMessage,
  ToolMessage,
} from "@langchain/core/messages";
import { parseObject } from "../../answers/json.ts";
import type { ChatMessage, ToolCall, ToolSpec, Usage } from "../../chat.ts";
import { NO_USAGE, type Sending } from "./protocol.ts";

// Between our plain messages and LangChain's.

/** Anthropic's cache mark, which OpenRouter and LiteLLM pass on. */
export const CACHE_CONTROL = { cache_control: { type: "ephemeral" } };

/** `mark` is what a text block gets to end a cached prefix. */
export function toLangChain(messages: ChatMessage[], mark?: object): BaseMessage[] {
  return messages.map((message, index) => {
    const content = contentOf(message, mark && { type: "text", ...mark });
    if (message.role === "tool") return new ToolMessage({ content, tool_call_id: message.tool_call_id });
    if (message.role === "assistant")
      return new AIMessage({ content, tool_calls: message.tool_calls?.map(toLangChainCall) });
    // Many chat templates refuse a second system message, and some drop it without a word.
    return message.role === "system" && index === 0
      ? new SystemMessage({ content })
      : new HumanMessage({ content });
  });
}

export function contentOf(message: ChatMessage, marked?: ContentBlock): string | ContentBlock[] {
  const text = "sections" in message ? message.sections.join("\n\n") : message.text;
  const pictures = (("pictures" in message && message.pictures) || []).flatMap(({ url }) =>
    url ? [{ type: "image_url", image_url: { url } }] : [],
  );
  if (message.cache && marked && text) return [{ ...marked, text }, ...pictures];
  return pictures.length > 0 ? [{ type: "text", text }, ...pictures] : text;
}

/** Strict servers refuse a history that holds a malformed call, even one that their own model wrote. */
export function toLangChainCall({ id, name, arguments: input }: ToolCall): LangChainCall {
  return { id, name: name.replace(/[^\w-]/g, "_").slice(0, 64) || "unnamed", args: parseObject(input) ?? {} };
}

export function toolsOf(tools: ToolSpec[] = []): ToolDefinition[] | undefined {
  return tools.length > 0 ? tools.map((tool) => ({ type: "function", function: tool })) : undefined;
}

/** Reads a stream to its end. Undefined if nothing came. */
export async function gather(
  chunks: AsyncIterable<AIMessageChunk>,
  { forced, onPiece }: Sending,
): Promise<AIMessageChunk | undefined> {
  let whole: AIMessageChunk | undefined;
  for await (const chunk of chunks) {
    whole = whole?.concat(chunk) ?? chunk;
    const input = forced && chunk.tool_call_chunks?.map(({ args }) => args).join("");
    const piece = input || chunk.text;
    if (piece) onPiece(piece);
  }
  return whole;
}

/** As the model wrote them. LangChain's `tool_calls` would complete arguments that were cut off. */
export function callsOf(answer: AIMessageChunk | undefined): ToolCall[] {
  const calls = answer?.tool_call_chunks ?? [];
  return calls.map(({ id = "", name = "", args = "" }) => ({ id, name, arguments: args }));
}

export function usageOf(answer: AIMessageChunk | undefined): Usage {
  const { input_tokens = 0, output_tokens = 0, input_token_details: cache } = answer?.usage_metadata ?? {};
  return {
    ...NO_USAGE,
    input_tokens,
    output_tokens,
    cache_read_tokens: cache?.cache_read ?? 0,
    cache_write_tokens: cache?.cache_creation ?? 0,
  };
}
