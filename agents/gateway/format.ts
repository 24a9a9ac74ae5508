import type { ChatMessage, ChatRequest } from "../chat.ts";
import type { Dialect } from "./dialect.ts";

type Format = NonNullable<ChatRequest["format"]>;

/** The request in the form that this model takes, and the tool that it then has to call. */
export function inDialect(
  { format, ...request }: ChatRequest,
  model: string,
  dialect: Dialect,
): { request: ChatRequest; forced?: string } {
  const own = request.messages.map((message) =>
    message.role === "assistant" && (message.attached?.model !== model || !dialect.attached)
      ? { ...message, attached: undefined }
      : message,
  );
  const messages = dialect.alternate ? alternating(own) : own;
  if (!format || dialect.format === "schema") return { request: { ...request, messages, format } };
  if (dialect.format === "prompt") return { request: { ...request, messages: withSchema(messages, format) } };
  const { name, schema } = format;
  const tools = [...(request.tools ?? []), { name, description: `Hand in the ${name}.`, parameters: schema }];
  return { request: { ...request, messages, tools }, forced: name };
}

/** It joins the opening system message, because many chat templates allow only that one. */
function withSchema(messages: ChatMessage[], { name, schema }: Format): ChatMessage[] {
  const rule = `# Your answer\n\nAnswer with one JSON object, the "${name}", and nothing else. It must fit this JSON Schema:\n${JSON.stringify(schema)}`;
  const [first, ...rest] = messages;
  return first?.role === "system"
    ? [{ ...first, sections: [...first.sections, rule] }, ...rest]
    : [{ role: "system", sections: [rule] }, ...messages];
}

/** For templates in which the two sides take turns, the person first. */
function alternating(messages: ChatMessage[]): ChatMessage[] {
  const turns: ChatMessage[] = [];
  for (const [index, given] of messages.entries()) {
    const message = given.role === "system" && index > 0 ? { ...given, role: "user" as const } : given;
    const last = turns.at(-1);
    if (last?.role === "user" && message.role === "user")
      turns.splice(-1, 1, { ...message, sections: [...last.sections, ...message.sections] });
    else if (last?.role === "assistant" && message.role === "assistant")
      turns.splice(-1, 1, { ...message, text: `${last.text}\n\n${message.text}` });
    else if (message.role === "assistant" && last?.role === "system")
      turns.push({ role: "user", sections: ["…"] }, message);
    else turns.push(message);
  }
  return turns;
}
