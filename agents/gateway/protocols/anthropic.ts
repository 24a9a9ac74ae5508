import { createHash } from "node:crypto";
import { ChatAnthropic } from "@langchain/anthropic";
import { AIMessage, type AIMessageChunk, type ContentBlock } from "@langchain/core/messages";
import type { ToolCall } from "../../chat.ts";
import { rootOf } from "../http.ts";
import {
  CACHE_CONTROL,
  callsOf,
  contentOf,
  gather,
  toLangChain,
  toLangChainCall,
  toolsOf,
  usageOf,
} from "./messages.ts";
import { COMMON_FIELDS, type Received, type Sending } from "./protocol.ts";

// Anthropic's own API. Its OpenAI-compatible one caches nothing.

interface Thought {
  blocks: ContentBlock[];
  /** A hash of all that came before. Claude refuses its thinking once that has changed, as when more tools are opened. */
  after: string;
}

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
  const messages = toLangChain(request.messages, dialect.cache_marks ? CACHE_CONTROL : undefined);
  const start = createHash("sha256").update(JSON.stringify(request.tools ?? []));
  for (const [index, { cache: _, ...message }] of request.messages.entries()) {
    const thought = message.role === "assistant" && (message.attached?.data as Thought | undefined);
    const holds = thought && thought.after === start.copy().digest("hex");
    if (holds) messages[index] = new AIMessage({ content: withCalls(thought.blocks, message.tool_calls) });
    start.update(JSON.stringify([contentOf(message), Boolean(holds)]));
  }
  const chunks = await chat.stream(messages, {
    tools: toolsOf(request.tools),
    tool_choice: forced && { type: "tool", name: forced },
    outputConfig: request.format && { format: { type: "json_schema", schema: request.format.schema } },
  });
  const answer = await gather(chunks, sending);
  const blocks = blocksIfThought(answer);
  const reason = answer?.additional_kwargs.stop_reason;
  return {
    text: answer?.text ?? "",
    calls: callsOf(answer),
    stop: typeof reason === "string" ? (STOPS[reason] ?? "done") : undefined,
    usage: usageOf(answer),
    attached: blocks && ({ blocks, after: start.digest("hex") } satisfies Thought),
  };
}

/** A model that has thought wants its blocks back unchanged, and in their order. */
function blocksIfThought(answer: AIMessageChunk | undefined): ContentBlock[] | undefined {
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
