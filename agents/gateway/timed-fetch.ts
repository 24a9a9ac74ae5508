import type { Endpoint } from "../../core/config.ts";
import { parseObject } from "../answers/json.ts";
import { ErrorResponse, requestTo } from "./http.ts";
import type { Sending } from "./protocols/protocol.ts";

/** The `fetch` of one exchange. Its time limit covers all of it, so it also ends a stream that stalls or never stops. */
export class TimedFetch {
  /** The last response, if it was an error. Each library would keep a different part of it. */
  refusal: ErrorResponse | undefined;
  timedOut = false;
  readonly #end = new AbortController();
  readonly #timer: NodeJS.Timeout;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.#timer = setTimeout(() => {
      this.timedOut = true;
      this.close();
    }, endpoint.timeout_ms);
    signal?.addEventListener("abort", this.close);
  }

  readonly fetch: Sending["fetch"] = async (address, init) => {
    this.refusal = undefined;
    const response = await requestTo(this.endpoint, String(address), { ...init, signal: this.#end.signal });
    if (response.ok) return response;
    const text = await response.text();
    this.refusal = new ErrorResponse(response.status, parseObject(text) ?? text, response.headers);
    throw this.refusal;
  };

  readonly close = (): void => {
    clearTimeout(this.#timer);
    this.signal?.removeEventListener("abort", this.close);
    this.#end.abort();
  };
}
