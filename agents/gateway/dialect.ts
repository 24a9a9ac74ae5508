import { PROVIDERS, type Protocol, type ProviderName } from "../../core/model-providers.ts";
import type { Fault } from "./faults.ts";

/** How one model at one address has to be asked. */
export interface Dialect {
  protocol: Protocol;
  /** Another protocol has been tried, and the server lacks it. */
  only_completions: boolean;
  format: "schema" | "tool" | "prompt";
  stream: "with_usage" | "bare" | "none";
  stream_formats: boolean;
  /** Its template wants the two sides to take turns. */
  alternate: boolean;
  /** It takes back what it attached to its calls. */
  attached: boolean;
  /** Whose stand-in it wants on a message that its model attached nothing to. */
  stand_in?: "google" | "deepseek";
  /** False if it calls tools only with its reasoning switched off. */
  reasoning: boolean;
  cache_marks: boolean;
  max_tokens?: number;
  window?: number;
}

/** What a refused request made use of. */
export interface Asked {
  format: boolean;
  stream: boolean;
  tokens: number;
}

/** Ample for a newsletter and the thinking before it. With no limit, OpenRouter reserves credit for the model's longest answer. */
export const MAX_TOKENS = 8192;

/** What is known of a provider beforehand, which saves a refusal. */
const KNOWN: Partial<Record<ProviderName, Partial<Dialect>>> = {
  anthropic: { max_tokens: 2 * MAX_TOKENS },
  openrouter: { max_tokens: MAX_TOKENS },
  google: { stand_in: "google" },
  deepseek: { format: "prompt", stand_in: "deepseek" },
  groq: { stream_formats: false },
};

export function dialectOf(provider: ProviderName, model: string, learnt: Partial<Dialect>): Dialect {
  const protocol = learnt.protocol ?? PROVIDERS[provider].protocol;
  const version = Number(/^gpt-(\d+(?:\.\d)?)/.exec(model)?.[1]);
  return {
    protocol,
    only_completions: false,
    format: "schema",
    stream: "with_usage",
    stream_formats: true,
    alternate: false,
    attached: !(protocol === "responses" && version < 5),
    reasoning: true,
    // Elsewhere an unchanged start is cached unasked, or not at all.
    cache_marks:
      protocol === "anthropic" ||
      (protocol === "responses" ? version >= 5.6 : /claude|anthropic/i.test(model)),
    ...KNOWN[provider],
    ...learnt,
  };
}

/** Chat completions count tokens more reliably in a whole answer. For the other protocols LangChain reads more from a stream. */
export function streams(
  dialect: Dialect,
  { format, watched }: { format: boolean; watched: boolean },
): boolean {
  if (dialect.stream === "none" || (format && !dialect.stream_formats)) return false;
  return watched || dialect.protocol !== "completions";
}

const NEXT_FORMAT = { schema: "tool", tool: "prompt", prompt: undefined } as const;
const NEXT_STREAM: Partial<Record<Protocol, Partial<Record<Dialect["stream"], Dialect["stream"]>>>> = {
  completions: { with_usage: "bare", bare: "none" },
  responses: { with_usage: "none" },
};

/** What to change after this fault, if anything might help. No change is ever taken back, so the tries come to an end. */
export function adapt(dialect: Dialect, asked: Asked, fault: Fault): Partial<Dialect> | undefined {
  const { protocol, only_completions } = dialect;
  const says = (pattern: RegExp): boolean => pattern.test(fault.evidence ?? "");
  const canMove = protocol === "completions" && !only_completions;

  if (fault.from_ollama && canMove) return { protocol: "ollama" };
  if (fault.too_long) return smallerWindow(asked, fault.too_long);
  if (fault.no_route && protocol !== "completions")
    return { protocol: "completions", only_completions: true };
  if (fault.kind === "no_credit") return smallerReserve(dialect, fault.evidence ?? "");
  if (says(/must alternate|alternat\w+ user/i) && !dialect.alternate) return { alternate: true };
  if (!fault.unsupported) return undefined;

  if (says(/v1\/responses|responses api/i) && canMove) return { protocol: "responses" };
  if (says(/reasoning.effort/i) && dialect.reasoning) return { reasoning: false };
  if (says(/missing a thought.signature/i) && !dialect.stand_in) return { stand_in: "google" };
  if (says(/reasoning.content.*must be passed back/i) && !dialect.stand_in) return { stand_in: "deepseek" };
  if (says(/cache/i) && dialect.cache_marks) return { cache_marks: false };
  if (
    says(/encrypted.content|reasoning.(content|details)|'reasoning'|extra_content|signature/i) &&
    dialect.attached
  )
    return { attached: false };
  if (says(/max.(\w+.)?tokens/i) && (dialect.max_tokens ?? 0) > 4096) return { max_tokens: 4096 };
  return plainer(dialect, asked, says(/\bstream/i), says(/stream.options/i));
}

/** Many servers do not say which part they dislike. */
function plainer(
  dialect: Dialect,
  asked: Asked,
  namesStream: boolean,
  namesOptions: boolean,
): Partial<Dialect> | undefined {
  const format = asked.format ? NEXT_FORMAT[dialect.format] : undefined;
  const stream = asked.stream ? NEXT_STREAM[dialect.protocol]?.[dialect.stream] : undefined;
  if (stream && namesStream) return asked.format && !namesOptions ? { stream_formats: false } : { stream };
  if (format) return { format };
  if (stream) return { stream };
  return dialect.cache_marks && dialect.protocol === "completions" ? { cache_marks: false } : undefined;
}

/** Our estimate may have been too low, so the next request is smaller even if this one seemed to fit. */
function smallerWindow({ tokens }: Asked, { window }: NonNullable<Fault["too_long"]>): Partial<Dialect> {
  return { window: Math.floor(window ? Math.min(window, tokens) : 0.7 * tokens) };
}

/** OpenRouter refuses a request whose longest answer the balance would not cover. */
function smallerReserve({ max_tokens = Infinity }: Dialect, evidence: string): Partial<Dialect> | undefined {
  if (!/max_tokens/.test(evidence)) return undefined;
  const covered = Math.min(MAX_TOKENS, Number(/afford (\d+)/.exec(evidence)?.[1] ?? MAX_TOKENS));
  return covered >= 1000 && covered < max_tokens ? { max_tokens: covered } : undefined;
}
