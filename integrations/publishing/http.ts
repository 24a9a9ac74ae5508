import type { z } from "zod";
import { fromNow, SECOND } from "../../core/clock.ts";
import { AppError, codeOf, Invalid } from "../../core/errors.ts";
import type { ProviderOptions } from "./provider.ts";
import { type Failure, quote, refusal, Setback } from "./results.ts";

const MAX_ANSWER_BYTES = 8 * 1024 * 1024;

export interface Service {
  label: string;
  /** Paths are appended to it as they are. */
  base: string;
  fetch: typeof fetch;
  headers?: Record<string, string>;
  secrets?: (string | undefined)[];
  /** The service's own reading of an answer that is not 2xx. Undefined leaves it to the usual meaning of its status. */
  failure?(answer: Answer, http: Http): Failure | undefined;
}

export interface Call {
  method?: "GET" | "POST" | "PUT" | "DELETE";
  query?: Record<string, string | number | undefined>;
  headers?: Record<string, string>;
  json?: object;
  /** A form, or a multipart one, sets its own content type. */
  body?: Uint8Array | string | URLSearchParams | FormData;
}

export interface Answer {
  ok: boolean;
  status: number;
  headers: Headers;
  /** Undefined unless a whole JSON body arrived. */
  json: unknown;
}

/** Requests to one service. It never retries, and throws a `Setback` that says whether a request can have arrived. */
export class Http {
  constructor(
    private readonly options: Pick<ProviderOptions, "clock" | "timeoutMs">,
    private readonly service: Service,
  ) {}

  async call<T>(path: string, shape: z.ZodType<T>, call?: Call): Promise<T> {
    return this.read(await this.exchange(path, call), shape);
  }

  /** As `call`, but null for what is not there. */
  async find<T>(path: string, shape: z.ZodType<T>, call?: Call): Promise<T | null> {
    const answer = await this.exchange(path, call);
    return answer.status === 404 ? null : this.read(answer, shape);
  }

  /** Gives any answer, whatever its status. */
  async exchange(path: string, { method, query = {}, headers, json, body }: Call = {}): Promise<Answer> {
    const { service } = this;
    const url = new URL(service.base + path);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const signal = AbortSignal.timeout(this.options.timeoutMs);
    try {
      const response = await service.fetch(url.href, {
        method: method ?? (json || body ? "POST" : "GET"),
        headers: {
          accept: "application/json",
          "user-agent": "Aimee",
          // A kept connection may have died unseen, and a post written to it would be in doubt for nothing.
          connection: "close",
          ...(json && { "content-type": "application/json" }),
          ...service.headers,
          ...headers,
        },
        body: json ? JSON.stringify(json) : (body as BodyInit | undefined),
        redirect: "manual",
        signal,
      });
      const { ok, status } = response;
      return { ok, status, headers: response.headers, json: await jsonOf(response).catch(() => undefined) };
    } catch (error) {
      throw new Setback(this.silence(error, signal.aborted));
    }
  }

  read<T>(answer: Answer, shape: z.ZodType<T>): T {
    if (!answer.ok) throw new Setback(this.failure(answer));
    const parsed = shape.safeParse(answer.json);
    if (parsed.success) return parsed.data;
    throw new Setback({
      kind: "no-answer",
      reason: `${this.service.label} gave an answer that could not be read.`,
    });
  }

  /** What a status other than 2xx usually means. */
  failure(answer: Answer): Failure {
    const own = this.service.failure?.(answer, this);
    if (own) return own;
    const { label } = this.service;
    const { status } = answer;
    const said = this.quote(answer.json);
    if (status === 429) {
      return {
        kind: "later",
        reason: `${label} is getting too many requests.`,
        retryAt: this.retryAt(answer),
      };
    }
    if (status >= 500)
      return { kind: "no-answer", reason: `${label} had a fault of its own (${status}). ${said}` };
    if (status < 400) {
      return refusal(`${label} redirects elsewhere (${status}). Connect it with its final address.`, {
        account: true,
      });
    }
    if (status <= 403 && status !== 400) {
      return refusal(
        `${label} denied access (${status}). ${said} Check the credentials and connect it again.`,
        { account: true },
      );
    }
    return refusal(`${label} refused the request (${status}). ${said}`);
  }

  retryAt({ headers }: Answer): Date | undefined {
    const value = headers.get("retry-after") ?? "";
    const at = /^\d+(\.\d+)?$/.test(value)
      ? fromNow(this.options.clock, Number(value) * SECOND)
      : new Date(value);
    return Number.isNaN(at.getTime()) ? undefined : at;
  }

  quote(complaint: unknown): string {
    return quote(complaint, this.service.secrets ?? []);
  }

  /** Sends a file to a presigned address, which must not be shown the service's key. */
  async upload(address: string, mime: string, body: Uint8Array): Promise<void> {
    const label = `${this.service.label}'s file store`;
    const store = new Http(this.options, { label, base: address, fetch: this.service.fetch });
    const { ok, status } = await store.exchange("", {
      method: "PUT",
      headers: { "content-type": mime },
      body,
    });
    if (ok) return;
    const reason = `${label} did not take the file (${status}).`;
    // The next attempt gets a new address, which mends all but a file that is too large or of the wrong kind.
    throw new Setback(status === 413 || status === 415 ? refusal(reason) : { kind: "later", reason });
  }

  private silence(error: unknown, timedOut: boolean): Failure {
    const { label } = this.service;
    if (error instanceof Invalid) return refusal(error.message, { account: true });
    if (error instanceof AppError) return { kind: "later", reason: error.message };
    const cause = error instanceof Error ? error.cause : undefined;
    if (neverConnected(cause))
      return { kind: "later", reason: `${label} could not be reached (${codeOf(cause)}).` };
    const reason = timedOut
      ? `${label} did not answer within ${this.options.timeoutMs / SECOND} seconds.`
      : `The connection to ${label} dropped before it answered.`;
    return { kind: "no-answer", reason };
  }
}

/** Only failures known to come before the first byte of a request. Any other may have come after it. */
function neverConnected(cause: unknown): boolean {
  if (cause instanceof AggregateError) return cause.errors.every(neverConnected);
  const syscall = cause instanceof Error && "syscall" in cause ? cause.syscall : undefined;
  const handshake = /^UND_ERR_CONNECT_TIMEOUT$|CERT|^UNABLE_TO_VERIFY_LEAF|^ERR_SSL_WRONG_VERSION_NUMBER$/;
  return syscall === "connect" || syscall === "getaddrinfo" || handshake.test(codeOf(cause) ?? "");
}

async function jsonOf(response: Response): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_ANSWER_BYTES) return undefined;
    chunks.push(chunk);
  }
  // Unlike a Buffer, this drops the byte-order mark that some WordPress plug-ins put first.
  return JSON.parse(quoteLongIntegers(new TextDecoder().decode(Buffer.concat(chunks))));
}

/** Some networks send ids as numbers above 2^53, whose last digits `JSON.parse` would change. */
function quoteLongIntegers(text: string): string {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, (token) =>
    /^\d{16,}$/.test(token) ? `"${token}"` : token,
  );
}
