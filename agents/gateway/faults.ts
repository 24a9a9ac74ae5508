import { HOUR, MINUTE, SECOND } from "../../core/clock.ts";
import type { Endpoint } from "../../core/config.ts";
import { codeOf } from "../../core/errors.ts";
import { PROVIDERS } from "../../core/model-providers.ts";
import { counted } from "../../core/text.ts";
import type { FailureKind } from "../chat.ts";

/** Why one request gave no answer, and what might still help. */
export interface Fault {
  kind: FailureKind;
  /** For a person: the cause, then the mend. */
  message: string;
  /** The same request may work in a moment. */
  passing?: boolean;
  /** The wait that the server asked for, in milliseconds. */
  retryAfter?: number;
  /** All that the server said, to adapt by. Never shown. */
  evidence?: string;
  /** A plainer request may work. */
  unsupported?: boolean;
  /** A shorter one may. */
  too_long?: { window: number | undefined };
  /** Another protocol may. */
  no_route?: boolean;
  from_ollama?: boolean;
  /** For the log. */
  cause?: unknown;
  /** The fallback model would fail in the same way. */
  everyModel?: boolean;
}

export const CHECK_ADDRESS =
  "Check the address on the settings page or in OPENAI_BASE_URL; it usually ends in /v1.";

export const BROKE_OFF: Fault = {
  kind: "down",
  message: "The connection to the model broke off before it finished its answer. Try again in a moment.",
  passing: true,
};

export const NOT_AN_ANSWER: Fault = {
  kind: "nonsense",
  message: `The model endpoint sent something that is not a model's answer. ${CHECK_ADDRESS}`,
};

export function timedOut({ timeout_ms }: Endpoint): Fault {
  const message = `The model timed out: no full answer within ${span(timeout_ms)}. Try again, or choose a faster model on the settings page.`;
  return { kind: "timeout", message, passing: true };
}

export function fromConnection(error: unknown, endpoint: Endpoint): Fault {
  // `fetch` refuses to put such a key in a header.
  if (/[^\x20-\x7e]/.test(endpoint.api_key ?? "")) {
    const message =
      "The API key holds a character that no key has. Paste it again on the settings page or in OPENAI_API_KEY.";
    return { kind: "bad_key", message, everyModel: true };
  }
  const code = rootCode(error) ?? "";
  // Without a cause below it, a library has stumbled over what came.
  if (!code && !(error instanceof Error && error.cause)) return { ...NOT_AN_ANSWER, cause: error };
  if (/^(UND_ERR_SOCKET|ECONNRESET|EPIPE)$/.test(code)) return BROKE_OFF;
  const host = URL.parse(endpoint.base_url)?.host ?? "that address";
  const { label, local } = PROVIDERS[endpoint.provider];
  const why = code && ` (${code})`;
  const message = local
    ? `${label} does not answer at ${host}${why}. Open ${label}, and see that its server is running.`
    : `The model endpoint at ${host} could not be reached${why}. Check that it is running, and its address on the settings page or in OPENAI_BASE_URL.`;
  return { kind: "down", message, passing: true, everyModel: true };
}

function rootCode(error: unknown): string | undefined {
  return (error instanceof Error && rootCode(error.cause)) || codeOf(error);
}

export function cannotSee(model: string, detail = ""): string {
  return `${model} cannot see pictures${detail}. Choose a model for pictures on the settings page, or in AIMEE_MODEL_VISION.`;
}

/** The setting that gives a model a larger window, wherever it runs. */
export function widen({ provider, window }: Endpoint, isOllama: boolean): string {
  if (isOllama) return "Set OLLAMA_CONTEXT_LENGTH to 8192 or more where Ollama runs, and start it again.";
  if (provider === "lmstudio")
    return "In LM Studio, load the model again with a Context Length of 8192 or more.";
  if (provider === "ollama" && window)
    return "Raise the context window on the settings page or in AIMEE_MODEL_WINDOW.";
  return provider === "other"
    ? "Give the server a context window of 8192 or more (OLLAMA_CONTEXT_LENGTH for Ollama, --ctx-size for llama.cpp, --max-model-len for vLLM)."
    : "Choose a model with a larger context window on the settings page.";
}

export function cutPrompt(
  endpoint: Endpoint,
  tokens: { sent: number; read: number; window: number },
  from_ollama: boolean,
): Fault {
  const message = `The model's server cut the request short: of about ${tokens.sent} tokens it read only ${tokens.read}, because its context window is too small. I did not use its answer. ${widen(endpoint, from_ollama)}`;
  return { kind: "refused", message, too_long: { window: tokens.window }, from_ollama };
}

export function span(ms: number): string {
  if (ms < 2 * MINUTE) return counted(Math.ceil(ms / SECOND), "second");
  return ms < 2 * HOUR ? counted(Math.ceil(ms / MINUTE), "minute") : counted(Math.ceil(ms / HOUR), "hour");
}
