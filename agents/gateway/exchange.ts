import type { Clock } from "../../core/clock.ts";
import type { Endpoint } from "../../core/config.ts";
import type { Protocol } from "../../core/model-providers.ts";
import { cleanText } from "../../core/text.ts";
import { type Attempt, type ChatAnswer, type ChatRequest, ModelFailure } from "../chat.ts";
import { answerOf } from "./answer.ts";
import type { Asked, Dialect } from "./dialect.ts";
import * as faults from "./faults.ts";
import { inDialect } from "./format.ts";
import { ErrorResponse } from "./http.ts";
import { NO_USAGE, type Received, type Speaker } from "./protocols/protocol.ts";
import { fromResponse } from "./refusals.ts";
import { retryAfter } from "./retry.ts";
import { TimedFetch } from "./timed-fetch.ts";
import { fit, tokensIn, windowIfCut } from "./window.ts";

export interface CallOptions {
  /** Asks for a stream. Each call replaces the last, and a stream that fails is taken back with "". */
  onText?(textSoFar: string): void;
  signal?: AbortSignal;
}

interface Exchange {
  endpoint: Endpoint;
  model: string;
  dialect: Dialect;
  request: ChatRequest;
  clock: Clock;
}

export type Exchanged = ({ answer: ChatAnswer; from_ollama?: boolean } | { fault: faults.Fault }) & {
  asked: Asked;
  spent: Omit<Attempt, "model" | "duration_ms" | "error">;
};

/** Each client library is slow to import, so only the one in use is. */
const SPEAKERS: Record<Protocol, () => Promise<Speaker>> = {
  responses: () => import("./protocols/responses.ts"),
  anthropic: () => import("./protocols/anthropic.ts"),
  ollama: () => import("./protocols/ollama.ts"),
  completions: () => import("./protocols/completions.ts"),
};

/** One request: fitted to the window, put into the dialect, sent, and judged. */
export async function exchange(given: Exchange, { onText, signal }: CallOptions): Promise<Exchanged> {
  const { endpoint, model, dialect } = given;
  const speaker = await SPEAKERS[dialect.protocol]();
  signal?.throwIfAborted();
  const timed = new TimedFetch(endpoint, signal);
  const format = given.request.format !== undefined;
  const stream = onText !== undefined && dialect.stream !== "none" && (!format || dialect.stream_formats);
  let [request, text] = [given.request, ""];
  let window = smallest(endpoint.window, dialect.window);
  let outcome: { received: Received } | { error: unknown };
  try {
    const asking = { server: endpoint, model, request, fetch: timed.fetch };
    window = (await speaker.chooseWindow?.(asking, window)) ?? window;
    request = fit(request, window);
    const onPiece = (piece: string): void => {
      text += piece;
      onText?.(cleanText(text));
    };
    const form = inDialect(request, model, dialect);
    outcome = { received: await speaker.send({ ...asking, ...form, dialect, window, stream, onPiece }) };
  } catch (error) {
    outcome = { error: timed.refusal ?? error };
  }
  timed.close();
  signal?.throwIfAborted();

  const usage = "received" in outcome ? outcome.received.usage : NO_USAGE;
  const left_out = given.request.messages.length - request.messages.length || undefined;
  const shortened =
    request.messages.some((message) => !given.request.messages.includes(message)) || undefined;
  const facts = {
    asked: { format, stream, tokens: tokensIn(request) },
    spent: { ...usage, window, left_out, shortened },
  };
  const result = timed.timedOut
    ? { fault: faults.timedOut(endpoint) }
    : "received" in outcome
      ? judge(outcome.received, { ...given, request })
      : { fault: diagnose(outcome.error, given) };
  if ("fault" in result && text) onText?.("");
  return { ...result, ...facts };
}

function judge(
  received: Received,
  { endpoint, model, request }: Exchange,
): { answer: ChatAnswer; from_ollama?: boolean } | { fault: faults.Fault } {
  const { stop, usage, from_ollama = false } = received;
  if (!stop) return { fault: faults.BROKE_OFF };
  // The hosted providers refuse a prompt that is too long.
  const window = ["other", "ollama", "lmstudio"].includes(endpoint.provider) && windowIfCut(request, usage);
  if (!window) return { answer: answerOf({ ...received, stop }, request, model), from_ollama };
  const tokens = { sent: tokensIn(request), read: usage.input_tokens, window };
  return { fault: faults.cutPrompt(endpoint, tokens, from_ollama) };
}

function diagnose(error: unknown, { endpoint, model, request, clock }: Exchange): faults.Fault {
  if (error instanceof ModelFailure) return { kind: error.kind, message: error.message };
  const response = error instanceof ErrorResponse ? error : errorInStream(error);
  if (!response) return faults.fromConnection(error, endpoint);
  const had_pictures = request.messages.some((message) => "pictures" in message);
  return fromResponse(response, { endpoint, model, had_pictures, wait: retryAfter(response.headers, clock) });
}

/** The libraries throw an error event of a stream with the event in `error`, or as a bare `Error`. */
function errorInStream(error: unknown): ErrorResponse | undefined {
  if (!(error instanceof Error)) return undefined;
  if ("error" in error && error.error) return new ErrorResponse(200, { error: error.error });
  return error.constructor === Error && !error.cause ? new ErrorResponse(200, error.message) : undefined;
}

function smallest(...sizes: (number | null | undefined)[]): number | undefined {
  const known = sizes.filter((size) => typeof size === "number");
  return known.length > 0 ? Math.min(...known) : undefined;
}
