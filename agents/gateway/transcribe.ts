import type { Clock } from "../../core/clock.ts";
import type { Endpoint } from "../../core/config.ts";
import type { ProviderName } from "../../core/model-providers.ts";
import { cleanText } from "../../core/text.ts";
import { parseObject } from "../answers/json.ts";
import type { Attempt, ChatOutcome } from "../chat.ts";
import { readComplaint } from "./complaint.ts";
import { requestTo, rootOf } from "./http.ts";
import { NO_USAGE } from "./protocols/protocol.ts";

export interface Audio {
  name: string;
  mime: string;
  bytes: Uint8Array;
}

/** The second is tried if the first is refused by name. */
type Names = [string, string?];

/** OpenAI ends whisper-1 on 2027-02-26, but most servers that copy its API know no other name. */
const MODELS: Partial<Record<ProviderName, Names>> = {
  openai: ["gpt-transcribe", "whisper-1"],
  openrouter: ["openai/whisper-large-v3"],
  groq: ["whisper-large-v3-turbo"],
  mistral: ["voxtral-mini-latest"],
};
const ELSEWHERE: Names = ["whisper-1", "gpt-transcribe"];

/** Speech to text, with no retry: many servers have no such route, and the person can type instead. */
export async function transcribe(
  endpoint: Endpoint,
  chosen: string | undefined,
  audio: Audio,
  clock: Clock,
): Promise<ChatOutcome> {
  const attempts: Attempt[] = [];
  const [first, second]: Names = chosen ? [chosen] : (MODELS[endpoint.provider] ?? ELSEWHERE);
  const ask = async (model: string): Promise<ChatOutcome> => {
    const began = clock.now().getTime();
    const { status, body } = await upload(endpoint, model, audio);
    const attempt = { model, ...NO_USAGE, duration_ms: clock.now().getTime() - began };
    const text = status === 200 && parseObject(body)?.text;
    if (typeof text === "string") {
      attempts.push({ ...attempt, error: null });
      return { answer: { text: cleanText(text).trim(), tool_calls: [], stop: "done", model }, attempts };
    }
    const failure = failureOf(status, readComplaint(body, endpoint.api_key).quote);
    attempts.push({ ...attempt, error: failure.message });
    return { failure, attempts };
  };
  const outcome = await ask(first);
  return second && "failure" in outcome && outcome.failure.message.includes(first) ? ask(second) : outcome;
}

async function upload(
  endpoint: Endpoint,
  model: string,
  audio: Audio,
): Promise<{ status?: number; body: string }> {
  const { FormData } = await import("undici");
  const form = new FormData();
  form.set("model", model);
  // Servers go by the ending, and not all know the one that Telegram gives.
  const name = audio.name.replace(/\.(oga|opus)$/i, ".ogg");
  form.set("file", new Blob([Buffer.from(audio.bytes)], { type: audio.mime }), name);
  const sent = { method: "POST", body: form as BodyInit, signal: AbortSignal.timeout(endpoint.timeout_ms) };
  return requestTo(endpoint, `${rootOf(endpoint)}/audio/transcriptions`, sent)
    .then(async (response) => ({ status: response.status, body: await response.text() }))
    .catch(() => ({ body: "" }));
}

function failureOf(status: number | undefined, quote: string): { kind: "refused" | "down"; message: string } {
  const detail = [status ?? "no answer", quote].filter(Boolean).join(": ");
  return status && [400, 403, 404, 405, 415, 501].includes(status)
    ? { kind: "refused", message: `The model endpoint does not transcribe voice notes (${detail}).` }
    : { kind: "down", message: `The model endpoint could not transcribe it (${detail}).` };
}
