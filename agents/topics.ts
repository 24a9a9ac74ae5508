import { promptText } from "./prompt.ts";

/**
 * The liaison's tools come in these, beside the everyday ones. Each has a file in prompts/topics: its first line
 * stands in every prompt's index, and the rest is read only when she opens the topic.
 */
export const TOPICS = [
  "posts",
  "schedule",
  "pictures",
  "business",
  "accounts",
  "planning",
  "web",
  "results",
  "notices",
] as const;
export type Topic = (typeof TOPICS)[number];

export const OPEN_TOOLS = "open_tools";

function readTopic(topic: Topic): { covers: string; advice: string } {
  const [covers = "", ...advice] = promptText(`topics/${topic}`).split("\n");
  return { covers, advice: advice.join("\n").trim() };
}

export function topicIndex(): string {
  const topics = TOPICS.map((topic) => `${topic} (${readTopic(topic).covers})`);
  return `${OPEN_TOOLS} gives you more tools, by topic: ${topics.join("; ")}. Open a topic without asking or telling the person. If none has a tool for it, say that you cannot do it.`;
}

export function adviceOn(topic: Topic): string {
  return readTopic(topic).advice;
}
