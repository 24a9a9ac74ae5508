import { Unavailable } from "../core/errors.ts";

// What passes between an agent and a model. All of it is plain JSON, so it can be recorded and replayed.

export type Agent = "liaison" | "creator" | "critic";

export type JsonSchema = Record<string, unknown>;

export interface ToolCall {
  id: string;
  name: string;
  /** As the model wrote them, which may not be JSON. */
  arguments: string;
}

/** Recorded by its id alone. `url` holds the bytes, and is filled in just before the request is sent. */
export interface Picture {
  media_id: number;
  url?: string;
}

/**
 * A system message that is not the first holds what has changed since the last turn. What stands between the
 * two is history, of which the oldest is left out when the model's window is too small.
 */
export type ChatMessage = (
  | // Sections are sent joined by a blank line. Kept apart, those that repeat are stored once.
  { role: "system" | "user"; sections: string[]; pictures?: Picture[] }
  | { role: "assistant"; text: string; tool_calls?: ToolCall[]; attached?: Attached }
  | { role: "tool"; tool_call_id: string; text: string }
) & {
  /** A later request will begin with all of this one up to here, so it is worth caching. At most three. */
  cache?: true;
};

/** What a model sent with its tool calls and wants back: its reasoning, or a signature of it. */
export interface Attached {
  /** Any other model would refuse it. */
  model: string;
  data: unknown;
}

export interface ToolSpec {
  name: string;
  description: string;
  parameters: JsonSchema;
}

export interface ChatRequest {
  agent: Agent;
  messages: ChatMessage[];
  tools?: ToolSpec[];
  /** Asks for one JSON object of this shape. */
  format?: { name: string; schema: JsonSchema };
}

export function hasPictures({ messages }: ChatRequest): boolean {
  return messages.some((message) => "pictures" in message);
}

export interface ChatAnswer {
  /** Untouched: it may hold reasoning, fences or a preamble. */
  text: string;
  tool_calls: ToolCall[];
  attached?: Attached;
  stop: "done" | "length" | "filtered";
  model: string;
}

export interface Usage {
  /** All prompt tokens, cached ones included. */
  input_tokens: number;
  output_tokens: number;
  cache_read_tokens: number;
  cache_write_tokens: number;
  /** In US dollars, where the provider reports it. */
  cost: number | null;
}

/** One request to the endpoint. Failed ones count too, since they may be billed. */
export interface Attempt extends Usage {
  model: string;
  duration_ms: number;
  error: string | null;
  /** The model's window in tokens, where that is known. */
  window?: number;
  /** How many of the oldest messages did not fit into it. */
  left_out?: number;
  /** Tool results had to be cut short as well. */
  shortened?: true;
}

export type FailureKind =
  "down" | "timeout" | "busy" | "no_credit" | "bad_key" | "refused" | "nonsense" | "cut_off" | "cannot_see";

export type ChatOutcome =
  | { answer: ChatAnswer; attempts: Attempt[] }
  | { failure: { kind: FailureKind; message: string }; attempts: Attempt[] };

/** No usable answer. The message names the cause in words for the person who is waiting. */
export class ModelFailure extends Unavailable {
  constructor(
    readonly kind: FailureKind,
    message: string,
  ) {
    super(message, `model_${kind}`);
  }
}

/** How an agent reaches a model: through the run's recording point. It throws `ModelFailure`. */
export type Ask = (request: ChatRequest) => Promise<ChatAnswer>;
