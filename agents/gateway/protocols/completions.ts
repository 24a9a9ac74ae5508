import { ChatOpenAICompletions } from "@langchain/openai";
import type { ChatMessage, ToolSpec } from "../../chat.ts";
import type { Dialect } from "../dialect.ts";
import { rootOf } from "../http.ts";
import { CompatibleAnswer, type Extras } from "./compatible-answer.ts";
import { CACHE_CONTROL, callsOf, gather, toLangChain, toolsOf } from "./messages.ts";
import { COMMON_FIELDS, type Received, type Sending } from "./protocol.ts";

// Chat completions, which nearly every server copies. No temperature is sent: models disagree on what they take.

interface Body {
  messages: { role: string; tool_calls?: object[] }[];
}

/** What these want on a message that their model attached nothing to: an earlier reply, or the fallback model's call. */
const STAND_INS: Record<NonNullable<Dialect["stand_in"]>, Extras> = {
  google: {
    message: {},
    calls: [{ extra_content: { google: { thought_signature: "skip_thought_signature_validator" } } }],
  },
  deepseek: { message: { reasoning_content: "" }, calls: [] },
};

export async function send(sending: Sending): Promise<Received> {
  const { server, model, dialect, request, forced, stream } = sending;
  const compatible = new CompatibleAnswer();
  const fetch: Sending["fetch"] = async (address, init) => {
    const body = JSON.stringify(amended(JSON.parse(String(init?.body)), sending));
    return compatible.asStandardStream(await sending.fetch(address, { ...init, body }));
  };
  const chat = new ChatOpenAICompletions({
    ...COMMON_FIELDS,
    model,
    streamUsage: stream && dialect.stream === "with_usage",
    configuration: { baseURL: rootOf(server), fetch, logLevel: "off" },
    maxTokens: dialect.max_tokens,
    modelKwargs: dialect.reasoning || !request.tools ? {} : { reasoning_effort: "none" },
  });
  const messages = toLangChain(request.messages, dialect.cache_marks ? CACHE_CONTROL : undefined);
  const chunks = await chat.stream(messages, {
    tools: toolsOf(/gemini/i.test(model) ? withSingleTypes(request.tools) : request.tools),
    tool_choice: forced,
    response_format: request.format && {
      type: "json_schema",
      json_schema: { ...request.format, strict: true },
    },
  });
  const answer = await gather(chunks, sending);
  return { ...compatible.noted(), text: answer?.text ?? "", calls: callsOf(answer) };
}

/** LangChain writes for OpenAI alone. It has no place for what another model attached, and no other server is sure to know its "developer". */
function amended(body: Body, { request, dialect, stream }: Sending): object {
  const extrasOf = (message: ChatMessage | undefined): Extras | undefined =>
    message?.role === "assistant" && request.tools
      ? ((message.attached?.data as Extras | undefined) ?? (dialect.stand_in && STAND_INS[dialect.stand_in]))
      : undefined;
  const messages = body.messages.map((sent, index) => {
    const extras = extrasOf(request.messages[index]);
    const role = sent.role === "developer" ? "system" : sent.role;
    const tool_calls = sent.tool_calls?.map((call, place) => ({ ...extras?.calls[place], ...call }));
    return { ...extras?.message, ...sent, role, tool_calls };
  });
  return { ...body, messages, stream: stream || undefined };
}

/** Gemini's schemas have one type for each field, so `["string", "null"]` has to be a choice of two. */
function withSingleTypes(tools: ToolSpec[] = []): ToolSpec[] {
  return JSON.parse(JSON.stringify(tools), (_, node: { type?: unknown } | null) =>
    Array.isArray(node?.type)
      ? { ...node, type: undefined, anyOf: node.type.map((type) => ({ type })) }
      : node,
  );
}
