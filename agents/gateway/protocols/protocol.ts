import type { ChatAnswer, ChatRequest, ToolCall, Usage } from "../../chat.ts";
import type { Dialect } from "../dialect.ts";
import type { Server } from "../http.ts";

/** One request, as the file of its protocol gets it. */
export interface Sending {
  server: Server;
  model: string;
  dialect: Dialect;
  /** It has a `format` only if the server is to enforce it. */
  request: ChatRequest;
  /** The tool that the model has to call. */
  forced?: string;
  window?: number;
  stream: boolean;
  /** For the client library. It adds the key, keeps the time limit, and throws `ErrorResponse`. */
  fetch(address: string | URL | Request, init?: RequestInit): Promise<Response>;
  /** Gets what has been added to the text, or to the input of the forced tool. */
  onPiece(text: string): void;
}

export interface Received {
  text: string;
  calls: ToolCall[];
  /** Undefined if the answer broke off before the model came to an end. */
  stop: ChatAnswer["stop"] | undefined;
  usage: Usage;
  /** What has to go back with the calls. */
  attached?: unknown;
  /** The answer shows that an Ollama gave it. */
  from_ollama?: boolean;
}

/** What each file beside this one exports. */
export interface Speaker {
  send(sending: Sending): Promise<Received>;
  /** The window to ask for, where the client has a say. */
  chooseWindow?(
    asking: Pick<Sending, "server" | "model" | "request" | "fetch">,
    wanted: number | null,
  ): Promise<number>;
}

/** For every LangChain model. The gateway does the retrying, and no library or trace gets to see the key. */
export const COMMON_FIELDS = { apiKey: "added on sending", maxRetries: 0, outputVersion: "v0" } as const;

export const NO_USAGE: Usage = {
  input_tokens: 0,
  output_tokens: 0,
  cache_read_tokens: 0,
  cache_write_tokens: 0,
  cost: null,
};
