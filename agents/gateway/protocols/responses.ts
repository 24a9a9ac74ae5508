import {
  AIMessage,
  type BaseMessage,
  ChatMessage as RoleMessage,
  ToolMessage,
} from "@langchain/core/messages";
import { ChatOpenAIResponses, type OpenAIClient } from "@langchain/openai";
import type { ChatMessage, ToolCall } from "../../chat.ts";
import { rootOf } from "../http.ts";
import { contentOf, gather, toLangChainCall, toolsOf, usageOf } from "./messages.ts";
import { COMMON_FIELDS, type Received, type Sending } from "./protocol.ts";

// OpenAI's Responses API: the only one in which its newer models both reason and call tools.

type Item = OpenAIClient.Responses.ResponseOutputItem;

const BREAKPOINT = { type: "input_text", prompt_cache_breakpoint: { mode: "explicit" } };

export async function send(sending: Sending): Promise<Received> {
  const { server, model, dialect, request, forced, stream, fetch } = sending;
  const chat = new ChatOpenAIResponses({
    ...COMMON_FIELDS,
    model,
    disableStreaming: !stream,
    // Azure has this API only beside its deployments, not under them.
    configuration: {
      baseURL: rootOf(server).replace(/\/openai\/deployments\/[^/]+$/, "/openai/v1"),
      fetch,
      logLevel: "off",
    },
    modelKwargs: {
      // OpenAI keeps no copy of the conversation, so the model's reasoning has to travel with it.
      store: false,
      ...(dialect.attached && request.tools && { include: ["reasoning.encrypted_content"] }),
      // Left to itself it would cache the changing end too, and a write costs more than plain input.
      ...(dialect.cache_marks && { prompt_cache_options: { mode: "explicit" } }),
    },
  });
  const messages = withMarksOnInput(request.messages).map((message, index) =>
    toInput(message, index, dialect.cache_marks),
  );
  const chunks = await chat.stream(messages, {
    tools: toolsOf(request.tools),
    tool_choice: forced,
    // Here tools are strict unless told otherwise, which would make every optional field required.
    strict: false,
    text: request.format && { format: { type: "json_schema", ...request.format, strict: true } },
    promptCacheKey: dialect.cache_marks ? `aimee-${request.agent}` : undefined,
  });
  const answer = await gather(chunks, sending);
  const response = (answer?.response_metadata ?? {}) as Partial<OpenAIClient.Responses.Response>;
  const output = response.output ?? [];
  const cache_write_tokens = response.usage?.input_tokens_details?.cache_write_tokens ?? 0;
  return {
    text: answer?.text ?? "",
    calls: output.flatMap((item) =>
      item.type === "function_call" ? [{ id: item.call_id, name: item.name, arguments: item.arguments }] : [],
    ),
    stop: answer?.additional_kwargs.refusal ? "filtered" : stopOf(response),
    usage: { ...usageOf(answer), cache_write_tokens },
    attached: output.some((item) => item.type === "reasoning" && item.encrypted_content) ? output : undefined,
  };
}

function stopOf({ status, incomplete_details }: Partial<OpenAIClient.Responses.Response>): Received["stop"] {
  if (status === "completed") return "done";
  if (status !== "incomplete") return undefined;
  return incomplete_details?.reason === "content_filter" ? "filtered" : "length";
}

/** The model's own words cannot carry a breakpoint, so theirs goes on what they answered. */
function withMarksOnInput(messages: ChatMessage[]): ChatMessage[] {
  const marked = messages.flatMap(({ cache }, end) =>
    cache ? messages.findLastIndex(({ role }, index) => index <= end && role !== "assistant") : [],
  );
  return messages.map((message, index) => ({ ...message, cache: marked.includes(index) || undefined }));
}

function toInput(message: ChatMessage, index: number, marks: boolean): BaseMessage {
  const content = contentOf(message, marks ? BREAKPOINT : undefined);
  if (message.role === "tool") return new ToolMessage({ content, tool_call_id: message.tool_call_id });
  if (message.role !== "assistant")
    return new RoleMessage({
      content,
      role: message.role === "system" && index > 0 ? "developer" : message.role,
    });
  const { tool_calls = [], attached } = message;
  return new AIMessage({
    content: content || [],
    tool_calls: tool_calls.map(toLangChainCall),
    // LangChain sends these items in place of its own.
    response_metadata: attached && { output: withCalls(attached.data as Item[], tool_calls) },
  });
}

/** The model's output, with only the calls that were made of it. */
function withCalls(output: Item[], calls: ToolCall[]): Item[] {
  const left = calls.map(toLangChainCall);
  return output.flatMap((item): Item[] => {
    if (item.type !== "function_call") return [item];
    const { id, name = "", args } = left.shift() ?? {};
    return id ? [{ ...item, call_id: id, name, arguments: JSON.stringify(args) }] : [];
  });
}
