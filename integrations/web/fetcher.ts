import { isIP, type LookupFunction } from "node:net";
import type { Agent } from "undici";
import { SECOND } from "../../core/clock.ts";
import { AppError, codeOf, messageOf, TooLarge, Unavailable } from "../../core/errors.ts";
import { parseWebAddress } from "./address.ts";
import { checkedAddresses, type Resolver, systemResolver } from "./guard.ts";

const MAX_BYTES = 5 * 1024 * 1024;
const MAX_REDIRECTS = 5;
const TIMEOUT = 15 * SECOND;

export interface GetOptions {
  maxBytes?: number;
  timeoutMs?: number;
  /** With `If-None-Match` or `If-Modified-Since` among them, the answer can be `unchanged`. */
  headers?: Record<string, string>;
  /** Asked before each request, a redirect's too. It may wait, or throw. */
  before?(url: URL): Promise<void>;
}

export interface Fetched {
  /** After redirects. */
  url: string;
  headers: Headers;
  bytes: Uint8Array;
  /** A 304, with no bytes. */
  unchanged?: true;
}

/** The only way to an address that a user gave: public hosts only, with caps on size and time. */
export interface Fetcher {
  get(url: string, options?: GetOptions): Promise<Fetched>;
  /** One request of any kind. It follows no redirect and never retries. */
  fetch: typeof fetch;
  /** The address to connect to, for a protocol other than HTTP. */
  lookUp(host: string): Promise<string>;
  close(): Promise<void>;
}

/** All that a reader needs of it. */
export type Getter = Pick<Fetcher, "get">;

export function createFetcher({
  allow,
  resolve = systemResolver,
}: {
  allow: string[];
  resolve?: Resolver;
}): Fetcher {
  let loaded: Promise<{ undici: typeof import("undici"); dispatcher: Agent }> | undefined;
  const load = async (): Promise<Awaited<NonNullable<typeof loaded>>> => {
    const undici = await import("undici");
    // The check is made where the socket is opened, so a name cannot resolve one way for it and another for the request.
    const dispatcher = new undici.Agent({
      connect(options, done) {
        const port = options.port || (options.protocol === "https:" ? "443" : "80");
        checkedAddresses(options.hostname, port, allow, resolve).then(
          (addresses) =>
            undici.buildConnector({ lookup: pinnedTo(addresses), autoSelectFamily: true })(options, done),
          (error: Error) => done(error, null),
        );
      },
    });
    return { undici, dispatcher };
  };

  const guarded: typeof fetch = async (input, init) => {
    const url = parseWebAddress(String(input));
    loaded ??= load();
    const { undici, dispatcher } = await loaded;
    try {
      return (await undici.fetch(url, {
        ...(init as object),
        redirect: "manual",
        dispatcher,
      })) as unknown as Response;
    } catch (error) {
      throw error instanceof Error && error.cause instanceof AppError ? error.cause : error;
    }
  };

  return {
    fetch: guarded,
    get: (url, options = {}) => get(guarded, url, options),
    lookUp: async (host) =>
      (
        await checkedAddresses(
          host,
          "",
          allow.map((entry) => entry.replace(/(?<!:):\d+$/, "")),
          resolve,
        )
      )[0] ?? host,
    close: async () => (await loaded)?.dispatcher.destroy(),
  };
}

function pinnedTo(addresses: string[]): LookupFunction {
  const all = addresses.map((address) => ({ address, family: isIP(address) }));
  return (_host, options, done) =>
    options.all ? done(null, all) : done(null, all[0]?.address ?? "", all[0]?.family);
}

async function get(
  guarded: typeof fetch,
  address: string,
  { maxBytes = MAX_BYTES, timeoutMs = TIMEOUT, before, ...given }: GetOptions,
): Promise<Fetched> {
  let signal: AbortSignal | undefined;
  const headers = {
    "user-agent": "Mozilla/5.0 (compatible; Aimee)",
    accept: "text/html, application/xml;q=0.9, */*;q=0.8",
    ...given.headers,
  };
  let url = parseWebAddress(address);
  try {
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      await before?.(url);
      signal ??= AbortSignal.timeout(timeoutMs);
      const response = await guarded(url, { headers, signal });
      if (response.status === 304)
        return { url: url.href, headers: response.headers, bytes: new Uint8Array(), unchanged: true };
      if (response.ok)
        return { url: url.href, headers: response.headers, bytes: await readCapped(response, url, maxBytes) };
      await response.body?.cancel();
      const location = response.status >= 300 && response.status < 400 && response.headers.get("location");
      if (!location)
        throw new Unavailable(`${url.href} answered ${response.status}.`, codeFor(response.status));
      url = parseWebAddress(new URL(location, url).href);
    }
    throw new Unavailable(`${address} redirects more than ${MAX_REDIRECTS} times.`, "too_many_redirects");
  } catch (error) {
    if (error instanceof AppError) throw error;
    if (signal?.aborted)
      throw new Unavailable(
        `${url.host} did not answer within ${timeoutMs / SECOND} seconds.`,
        "site_timeout",
      );
    const cause = (error as Error).cause ?? error;
    const why = codeOf(cause)?.startsWith("ERR_SSL_") ? "it does not answer over HTTPS" : messageOf(cause);
    throw new Unavailable(`${url.host} could not be reached: ${why}.`, "site_unreachable");
  }
}

function codeFor(status: number): string {
  if (status === 404 || status === 410) return "page_not_found";
  return status < 500 && status !== 429 ? "site_refused" : "site_error";
}

/** Counts bytes as they are unpacked, so neither an endless nor a highly compressed body fills memory. */
async function readCapped(response: Response, url: URL, maxBytes: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxBytes)
      throw new TooLarge(`${url.href} is over the limit of ${Math.round(maxBytes / 1024 ** 2)} MB.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** For `catch`: a failure of the site becomes a value, and a bug of ours stays thrown. */
export function asValue(error: unknown): AppError {
  if (error instanceof AppError) return error;
  throw error;
}
