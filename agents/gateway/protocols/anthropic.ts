import { ChatAnthropic } from "@langchain/anthropic";
import { AIMessage, type AIMessageChunk, type ContentBlock } from "@langchain/core/messages";
import type { ToolCall } from "../../chat.ts";
import { rootOf } from "../http.ts";
import {
  CACHE_CONTROL,
  callsOf,
  gather,
  toLangChain,
  toLangChainCall,
  toolsOf,
  usageOf,
} from "./messages.ts";
import { COMMON_FIELDS, type Received, type Sending } from "./protocol.ts";

// Anthropic's own API. Its OpenAI-compatible one caches nothing.

const STOPS: Record<string, Received["stop"]> = {
  max_tokens: "length",
  model_context_window_exceeded: "length",
  refusal: "filtered",
};

export async function send(sending: Sending): Promise<Received> {
  const { server, model, dialect, request, forced, fetch } = sending;
  const chat = new ChatAnthropic({
    ...COMMON_FIELDS,
    model,
    maxTokens: dialect.max_tokens,
    anthropicApiUrl: rootOf(server, "own"),
    clientOptions: { fetch, logLevel: "off" },
  });
  const messages = toLangChain(request.messages, dialect.cache_marks ? CACHE_CONTROL : undefined).map(
    (converted, index) => {
      const message = request.messages[index];
      return message?.role === "assistant" && message.attached
        ? new AIMessage({ content: withCalls(message.attached.data as ContentBlock[], message.tool_calls) })
        : converted;
    },
  );
  const chunks = await chat.stream(messages, {
    tools: toolsOf(request.tools),
    tool_choice: forced && { type: "tool", name: forced },
    outputConfig: request.format && { format: { type: "json_schema", schema: request.format.schema } },
  });
  const answer = await gather(chunks, sending);
  const reason = answer?.additional_kwargs.stop_reason;
  return {
    text: answer?.text ?? "",
    calls: callsOf(answer),
    stop: typeof reason === "string" ? (STOPS[reason] ?? "done") : undefined,
    usage: usageOf(answer),
    attached: thoughtOf(answer),
  };
}

/** A model that has thought wants its blocks back unchanged, and in their order. */
function thoughtOf(answer: AIMessageChunk | undefined): ContentBlock[] | undefined {
  const blocks = Array.isArray(answer?.content) ? answer.content : [];
  if (!blocks.some(({ type }) => type.endsWith("thinking"))) return undefined;
  return blocks.filter(({ type, text }) => type !== "input_json_delta" && text !== "");
}

/** The model's blocks, with only the calls that were made of them. */
function withCalls(blocks: ContentBlock[], calls: ToolCall[] = []): ContentBlock[] {
  const left = calls.map(toLangChainCall);
  return blocks.flatMap((block) => {
    if (block.type !== "tool_use") return [block];
    const call = left.shift();
    return call ? [{ type: "tool_use", id: call.id, name: call.name, input: call.args }] : [];
  });
}
