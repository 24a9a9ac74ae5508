import type { Telegram } from "telegraf";
import { SECOND } from "../../core/clock.ts";
import type { Config } from "../../core/config.ts";
import { messageOf } from "../../core/errors.ts";

export const TELEGRAM = "telegram";

type Method = Parameters<Telegram["callApi"]>[0];

export interface Failure {
  /** Telegram's error code, or null when it gave no answer. */
  status: number | null;
  description: string;
  retryAfterMs?: number;
}

export type Answer<Value> = { value: Value } | { failure: Failure };

const TIMEOUT = 30 * SECOND;

/** The Bot API through telegraf. Failures come back as values, and never hold the token. */
export class Bot {
  private constructor(
    private readonly client: Telegram,
    private readonly token: string,
  ) {}

  /** Null when no token is set. Telegraf is loaded only if one is. */
  static async from({ settings }: Config): Promise<Bot | null> {
    const { TELEGRAM_BOT_TOKEN: token, TELEGRAM_BASE_URL: base } = settings;
    if (!token) return null;
    const { Telegram } = await import("telegraf");
    return new Bot(new Telegram(token, { apiRoot: `${base}/` }), token);
  }

  get id(): string {
    return this.token.split(":")[0] ?? "";
  }

  async call<Value>(
    method: Method,
    params: object,
    { timeoutMs = TIMEOUT, stop }: { timeoutMs?: number; stop?: AbortSignal } = {},
  ): Promise<Answer<Value>> {
    const abort = new AbortController();
    const giveUp = (): void => abort.abort();
    const timer = setTimeout(giveUp, timeoutMs);
    stop?.addEventListener("abort", giveUp);
    try {
      // Telegraf's types predate both newer parameters and Node's own AbortSignal.
      return {
        value: (await this.client.callApi(method, params as never, {
          signal: abort.signal as never,
        })) as Value,
      };
    } catch (error) {
      return { failure: this.#explain(error, abort.signal.aborted) };
    } finally {
      clearTimeout(timer);
      stop?.removeEventListener("abort", giveUp);
    }
  }

  async download(fileId: string): Promise<Answer<Uint8Array>> {
    const file = await this.call<{ file_id: string; file_unique_id: string; file_path: string }>("getFile", {
      file_id: fileId,
    });
    if ("failure" in file) return file;
    try {
      const response = await fetch(await this.client.getFileLink(file.value), {
        signal: AbortSignal.timeout(2 * TIMEOUT),
      });
      if (!response.ok)
        return {
          failure: { status: response.status, description: `The download answered ${response.status}.` },
        };
      return { value: new Uint8Array(await response.arrayBuffer()) };
    } catch (error) {
      return { failure: this.#explain(error, false) };
    }
  }

  #explain(error: unknown, timedOut: boolean): Failure {
    const { response } = error as {
      response?: { error_code: number; description: string; parameters?: { retry_after?: number } };
    };
    const description =
      response?.description ?? (timedOut ? "Telegram did not answer in time." : messageOf(error));
    const wait = response?.parameters?.retry_after;
    return {
      status: response?.error_code ?? null,
      description: description.replaceAll(this.token, "[token]"),
      retryAfterMs: wait && wait * SECOND,
    };
  }
}
