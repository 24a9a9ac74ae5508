import { z } from "zod";
import type { ChatMessage, ToolCall, ToolSpec } from "../../agents/chat.ts";
import { adviceOn, OPEN_TOOLS, TOPICS, type Topic } from "../../agents/topics.ts";
import { Invalid } from "../../core/errors.ts";
import { argumentsOf, specsOf } from "./toolbox.ts";

// What is open follows from the turn's exchange alone. Nothing is stored for it, so a replay opens the same.

const opener: ToolSpec = {
  name: OPEN_TOOLS,
  description: "Get a topic's tools.",
  parameters: {
    type: "object",
    properties: { topic: { type: "string", enum: TOPICS } },
    required: ["topic"],
  },
};

const everyday = [...specsOf("everyday"), opener];

/** The everyday tools, then those of each topic in the order in which she opened them. */
export function toolsOffered(exchange: ChatMessage[]): ToolSpec[] {
  const calls = exchange.flatMap((message) => (message.role === "assistant" && message.tool_calls) || []);
  const opened = calls.flatMap((call) => (call.name === OPEN_TOOLS && topicOf(call)) || []);
  return [...everyday, ...[...new Set(opened)].flatMap(specsOf)];
}

/** What she is told on opening one. */
export function openTopic(call: ToolCall): object {
  const topic = topicOf(call);
  if (!topic) throw new Invalid(`topic must be one of ${TOPICS.join(", ")}.`);
  return {
    opened: specsOf(topic).map(({ name }) => name),
    note: `Nothing is done yet: now call the one that you need. ${adviceOn(topic)}`.trim(),
  };
}

function topicOf(call: ToolCall): Topic | undefined {
  return z.string().trim().toLowerCase().pipe(z.enum(TOPICS)).safeParse(argumentsOf(call)?.topic).data;
}
