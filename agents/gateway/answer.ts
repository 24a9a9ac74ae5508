import { cleanJson } from "../../core/text.ts";
import type { ChatAnswer, ChatMessage, ChatRequest, ToolCall } from "../chat.ts";
import type { Received } from "./protocols/protocol.ts";

/** The same for every protocol, and fit to store. */
export function answerOf(
  { text, calls, stop, attached }: Received & Pick<ChatAnswer, "stop">,
  { format, messages }: ChatRequest,
  model: string,
): ChatAnswer {
  const handedIn = calls.filter(({ name }) => name === format?.name);
  const made = cleanJson(calls.filter((call) => !handedIn.includes(call)));
  return cleanJson({
    text: handedIn.length > 0 ? handedIn.map((call) => call.arguments).join("\n") : text,
    tool_calls: withUniqueIds(made, messages),
    ...(made.length > 0 && attached !== undefined && { attached: { model, data: attached } }),
    stop,
    model,
  });
}

function withUniqueIds(calls: ToolCall[], history: ChatMessage[]): ToolCall[] {
  const earlier = history.flatMap((message) => (message.role === "assistant" && message.tool_calls) || []);
  const taken = new Set(["", ...earlier.map(({ id }) => id)]);
  return calls.map((call) => {
    let id = call.id;
    // Nine letters and digits is the one shape of id that Mistral accepts.
    for (let n = taken.size; taken.has(id); n++) id = `call${String(n).padStart(5, "0")}`;
    taken.add(id);
    return { id, name: call.name, arguments: call.arguments };
  });
}
