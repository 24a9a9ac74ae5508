import { clip } from "../../core/text.ts";
import type { Attempt, ChatMessage, ChatRequest } from "../chat.ts";
import type { Received } from "./protocols/protocol.ts";

// Every model counts in its own way, so sizes here are estimates. The server has the last word.

const BYTES_A_TOKEN = 4;
const PICTURE_TOKENS = 800;
const SHORTEST_RESULT = 400;
const CUT_NOTE = " [cut to fit]";

export function tokensIn({ messages, tools }: Pick<ChatRequest, "messages" | "tools">): number {
  const pictures = messages.flatMap((message) => ("pictures" in message && message.pictures) || []);
  const bytes = Buffer.byteLength(JSON.stringify(tools ?? [])) + Buffer.byteLength(wordsOf(messages));
  return Math.ceil(bytes / BYTES_A_TOKEN) + 4 * messages.length + PICTURE_TOKENS * pictures.length;
}

function wordsOf(messages: ChatMessage[]): string {
  const parts = messages.flatMap((message) => {
    if ("sections" in message) return message.sections;
    const calls = (message.role === "assistant" && message.tool_calls) || [];
    return [message.text, ...calls.map((call) => call.name + call.arguments)];
  });
  return parts.join("\n\n");
}

/**
 * Leaves out the oldest history, then shortens tool results, until an eighth of the window is free for the
 * answer. Instructions and the person's message are never touched, so it may still be too long.
 */
export function fit(request: ChatRequest, window: number | undefined): ChatRequest {
  if (window === undefined) return request;
  const messages = [...request.messages];
  const excess = (): number => tokensIn({ ...request, messages }) - (window * 7) / 8;
  const hasHistory = (): boolean => messages.findLastIndex(({ role }) => role === "system") > 1;
  while (hasHistory() && excess() > 0) {
    // A reply goes with what it answered.
    do messages.splice(1, 1);
    while (hasHistory() && messages[1]?.role !== "user");
  }
  for (const [index, message] of messages.entries()) {
    if (message.role !== "tool" || excess() <= 0) continue;
    const length = Math.max(SHORTEST_RESULT, Math.floor(message.text.length - excess() * BYTES_A_TOKEN) - 50);
    if (length < message.text.length) messages[index] = { ...message, text: shortened(message.text, length) };
  }
  return { ...request, messages };
}

export function lossesIn(
  fitted: ChatRequest,
  { messages }: ChatRequest,
): Pick<Attempt, "left_out" | "shortened"> {
  return {
    left_out: messages.length - fitted.messages.length || undefined,
    shortened: fitted.messages.some((message) => !messages.includes(message)) || undefined,
  };
}

/** Text from outside stays within its tag. */
function shortened(text: string, length: number): string {
  return clip(text, length) + CUT_NOTE + (text.endsWith("</quoted>") ? "\n</quoted>" : "");
}

/**
 * The window that the count of prompt tokens gives away, if the server has cut the prompt. Some servers count
 * no tools, and some give a made-up count, so a low figure alone is not enough.
 */
export function windowIfCut(request: ChatRequest, { usage, from_ollama }: Received): number | undefined {
  const counted = usage.input_tokens + (from_ollama ? 0 : usage.cache_read_tokens);
  const words = wordsOf(request.messages).length / BYTES_A_TOKEN;
  const all = words + JSON.stringify(request.tools ?? []).length / BYTES_A_TOKEN;
  if (counted < 500 || counted >= 0.75 * all) return undefined;
  const round = 2 ** Math.round(Math.log2(counted));
  // Ollama keeps a little over half its window of a prompt that is too long. Older versions, and others, fill it.
  if (Math.abs(counted - round) <= 16) return counted > round ? 2 * round : round;
  // Or it drops whole messages until the rest fits.
  if (from_ollama) return 2 ** Math.ceil(Math.log2(counted));
  return counted >= 1024 && counted < 0.6 * words ? counted : undefined;
}
