import type { Dispatcher } from "undici";
import type { Endpoint } from "../../core/config.ts";

export type Server = Pick<Endpoint, "provider" | "base_url" | "api_key">;

/** The server answered with an error. */
export class ErrorResponse extends Error {
  constructor(
    readonly status: number,
    readonly body: unknown,
    readonly headers = new Headers(),
  ) {
    super(`The model endpoint answered ${status}.`);
  }
}

/** The one that its SDK writes and reads. A test holds the two together. */
const ANTHROPIC_VERSION = "2026-10-21";

let dispatcher: Dispatcher | undefined;

/** Where the server's routes begin, without the query. Ollama's own lie beside /v1, not under it. */
export function rootOf({ base_url }: Server, api: "v1" | "own" = "v1"): string {
  const root = base_url.replace(/\/*(\?.*)?$/, "");
  return api === "own" ? root.replace(/\/v1$/, "") : root;
}

/**
 * The one way to a model's server. It sends our headers alone, since client libraries add others from the
 * environment, and follows no redirect, so the key reaches no address but the one it was given for.
 */
export async function requestTo(server: Server, address: string, init: RequestInit = {}): Promise<Response> {
  const undici = await import("undici");
  // Node's own `fetch` gives up after five minutes, whatever the time limit, and a local model can need more.
  dispatcher ??= new undici.Agent({ headersTimeout: 0, bodyTimeout: 0 });
  const url = new URL(address);
  for (const [name, value] of new URL(server.base_url).searchParams) url.searchParams.set(name, value);
  // Azure's older routes need a dated version, and its newer ones refuse it.
  if (url.pathname.includes("/openai/v1/") && /^\d/.test(url.searchParams.get("api-version") ?? ""))
    url.searchParams.delete("api-version");
  const { method, body, signal } = init;
  const headers = {
    ...(typeof body === "string" && { "content-type": "application/json" }),
    ...keyHeaders(server),
  };
  const sent = { method, body, signal, headers, dispatcher, redirect: "manual" };
  return (await undici.fetch(url, sent as Parameters<typeof undici.fetch>[1])) as unknown as Response;
}

function keyHeaders({ provider, api_key }: Server): Record<string, string> {
  return {
    ...(api_key && (provider === "azure" ? { "api-key": api_key } : { authorization: `Bearer ${api_key}` })),
    ...(provider === "anthropic" && { "anthropic-version": ANTHROPIC_VERSION }),
  };
}
