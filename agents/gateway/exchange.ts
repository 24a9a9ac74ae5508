import type { Clock } from "../../core/clock.ts";
import type { Endpoint } from "../../core/config.ts";
import { messageOf } from "../../core/errors.ts";
import type { Protocol } from "../../core/model-providers.ts";
import { cleanText } from "../../core/text.ts";
import { type Attempt, type ChatAnswer, type ChatRequest, ModelFailure, type Usage } from "../chat.ts";
import { answerOf } from "./answer.ts";
import { type Asked, type Dialect, streams } from "./dialect.ts";
import * as faults from "./faults.ts";
import { inDialect } from "./format.ts";
import { ErrorResponse } from "./http.ts";
import { NO_USAGE, type Received, type Speaker } from "./protocols/protocol.ts";
import { fromResponse } from "./refusals.ts";
import { retryAfter } from "./retry.ts";
import { TimedFetch } from "./timed-fetch.ts";
import { fit, lossesIn, tokensIn, windowIfCut } from "./window.ts";

export interface CallOptions {
  /** Asks for a stream. Each call replaces the last, and a stream that fails is taken back with "". */
  onText?(textSoFar: string): void;
  /** A busy server has asked for this wait, in milliseconds. */
  onWait?(ms: number): void;
  signal?: AbortSignal;
}

interface Exchange {
  endpoint: Endpoint;
  model: string;
  dialect: Dialect;
  request: ChatRequest;
  clock: Clock;
}

type Result = { answer: ChatAnswer; from_ollama?: boolean } | { fault: faults.Fault };

export type Exchanged = Result & {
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
  const asking = { server: endpoint, model, request: given.request, fetch: timed.fetch };
  const offered = (await speaker.chooseWindow?.(asking, endpoint.window)) ?? endpoint.window ?? undefined;
  const window = dialect.window ? Math.min(dialect.window, offered ?? Infinity) : offered;
  const request = fit(given.request, window);
  const format = request.format !== undefined;
  const stream = streams(dialect, { format, watched: onText !== undefined });

  let text = "";
  const onPiece = (piece: string): void => {
    text += cleanText(piece);
    onText?.(text);
  };
  const sending = {
    ...asking,
    ...inDialect(request, model, dialect),
    dialect,
    window: offered,
    stream,
    onPiece,
  };
  const { usage = NO_USAGE, ...judged }: Result & { usage?: Usage } = await speaker.send(sending).then(
    (received) => ({ usage: received.usage, ...judge(received, { ...given, request }) }),
    (error: unknown) => ({ fault: diagnose(timed.refusal ?? error, given) }),
  );
  const result = timed.timedOut && "fault" in judged ? { fault: faults.timedOut(endpoint) } : judged;
  timed.close();
  signal?.throwIfAborted();
  if ("fault" in result && text) onText?.("");
  return {
    ...result,
    asked: { format, stream, tokens: tokensIn(request) },
    spent: { ...usage, window, ...lossesIn(request, given.request) },
  };
}

function judge(received: Received, { endpoint, model, request }: Exchange): Result {
  const { stop, usage, from_ollama = false } = received;
  if (!stop) return { fault: faults.BROKE_OFF };
  // The hosted providers refuse a prompt that is too long.
  const window =
    ["other", "ollama", "lmstudio"].includes(endpoint.provider) && windowIfCut(request, received);
  if (!window) return { answer: answerOf({ ...received, stop }, request, model), from_ollama };
  const tokens = { sent: tokensIn(request), read: usage.input_tokens, window };
  return { fault: faults.cutPrompt(endpoint, tokens, from_ollama) };
}

function diagnose(error: unknown, { endpoint, model, request, clock }: Exchange): faults.Fault {
  if (error instanceof ModelFailure) return { kind: error.kind, message: error.message };
  // Ollama's library says so of a stream that merely stops.
  if (messageOf(error).startsWith("Did not receive done")) return faults.BROKE_OFF;
  const response = error instanceof ErrorResponse ? error : errorInStream(error);
  if (!response) return faults.fromConnection(error, endpoint);
  return fromResponse(response, { endpoint, model, request, wait: retryAfter(response.headers, clock) });
}

/** The libraries throw an error event of a stream with the event in `error`, or as a bare `Error`. */
function errorInStream(error: unknown): ErrorResponse | undefined {
  if (!(error instanceof Error)) return undefined;
  if ("error" in error && error.error) return new ErrorResponse(200, { error: error.error });
  return error.constructor === Error && !error.cause ? new ErrorResponse(200, error.message) : undefined;
}
