import type { OpenAIClient } from "@langchain/openai";
import { cleanJson } from "../../core/text.ts";
import type { ChatMessage, ChatRequest, ToolCall, ToolSpec } from "../chat.ts";
import type { Dialect } from "./dialect.ts";
import { type Body, parseObject } from "./wire.ts";

/** No temperature and no token limit are sent: models disagree on which values and names they accept. */
export function requestBody(request: ChatRequest, model: string, dialect: Dialect, watched: boolean): Body {
  const { format, tools = [] } = request;
  const messages =
    format && dialect.format === "prompt" ? withSchema(request.messages, format) : request.messages;
  const body: Body = {
    model,
    messages: cleanJson(
      messages.map((message, index) =>
        wireMessage(index > 0 && message.role === "system" ? { ...message, role: "user" } : message),
      ),
    ),
  };
  if (tools.length > 0) body.tools = tools.map(wireTool);
  if (format && dialect.format === "schema") {
    body.response_format = { type: "json_schema", json_schema: { ...format, strict: true } };
  }
  if (format && dialect.format === "tool") {
    const { name, schema } = format;
    body.tools = [...tools, { name, description: `Hand in the ${name}.`, parameters: schema }].map(wireTool);
    body.tool_choice = { type: "function", function: { name } };
  }
  if (!watched || dialect.stream === "none") return body;
  return {
    ...body,
    stream: true,
    ...(dialect.stream === "with_usage" && { stream_options: { include_usage: true } }),
  };
}

/** It joins the opening system message, because many chat templates allow only that one. */
function withSchema(
  messages: ChatMessage[],
  { name, schema }: NonNullable<ChatRequest["format"]>,
): ChatMessage[] {
  const rule = `# Your answer\n\nAnswer with one JSON object, the "${name}", and nothing else. It must fit this JSON Schema:\n${JSON.stringify(schema)}`;
  const [first, ...rest] = messages;
  return first?.role === "system"
    ? [{ role: "system", sections: [...first.sections, rule] }, ...rest]
    : [{ role: "system", sections: [rule] }, ...messages];
}

function wireMessage(message: ChatMessage): OpenAIClient.ChatCompletionMessageParam {
  switch (message.role) {
    case "tool":
      return { role: "tool", tool_call_id: message.tool_call_id, content: message.text };
    case "assistant":
      return message.tool_calls?.length
        ? { role: "assistant", content: message.text || null, tool_calls: message.tool_calls.map(wireCall) }
        : { role: "assistant", content: message.text };
    default: {
      const text = message.sections.join("\n\n");
      const pictures = (message.pictures ?? []).flatMap(({ url }) =>
        url ? [{ type: "image_url" as const, image_url: { url } }] : [],
      );
      return pictures.length > 0
        ? { role: "user", content: [{ type: "text", text }, ...pictures] }
        : { role: message.role, content: text };
    }
  }
}

/** Strict servers refuse a history that holds a malformed call, even one that their own model wrote. */
function wireCall(call: ToolCall): OpenAIClient.ChatCompletionMessageToolCall {
  const name = call.name.replace(/[^\w-]/g, "_").slice(0, 64) || "unnamed";
  const input = parseObject(call.arguments) ? call.arguments : "{}";
  return { id: call.id, type: "function", function: { name, arguments: input } };
}

function wireTool({ name, description, parameters }: ToolSpec): OpenAIClient.ChatCompletionTool {
  return { type: "function", function: { name, description, parameters } };
}
