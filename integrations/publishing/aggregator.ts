import { Http } from "./http.ts";
import type { Connection, ProviderOptions } from "./provider.ts";
import { type Outcome, refusal, Setback } from "./results.ts";

const MAX_PAGES = 50;
export const PAGE_SIZE = 100;

/** Makes the client of a service that takes its key as a bearer token. */
export function keyedService(
  options: ProviderOptions,
  label: string,
  base: string,
): (credentials: { api_key: string }) => Http {
  return ({ api_key }) =>
    new Http(options, {
      label,
      base,
      fetch,
      headers: { authorization: `Bearer ${api_key}` },
      secrets: [api_key],
    });
}

/** `read` is told how many pages and items have come so far. */
export async function allPages<T>(
  read: (pages: number, items: number) => Promise<{ items: T[]; total: number | undefined }>,
): Promise<T[]> {
  const all: T[] = [];
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const { items, total } = await read(pages, all.length);
    all.push(...items);
    if (items.length === 0 || (total === undefined ? items.length < PAGE_SIZE : all.length >= total)) break;
  }
  return all;
}

export function accountOf({ account_id }: Connection<unknown>): string {
  if (account_id) return account_id;
  throw new Setback(
    refusal("No account was chosen for this connection. Connect it again.", { account: true }),
  );
}

/** Post for Me and PostEverywhere call Twitter `x`. */
export const toX = (platform: string): string => (platform === "twitter" ? "x" : platform);
export const fromX = (platform: string): string => (platform === "x" ? "twitter" : platform);

/** A network's failure as an aggregator reports it. A time-out, or Instagram's 2207051, can follow a post that went live. */
export function networkFailure(
  label: string,
  said: string,
  { account = false, doubtful = false } = {},
): Outcome {
  if (doubtful || /2207051|timed?[ -]?out|hang up|ECONNRESET/i.test(said)) {
    return {
      kind: "no-answer",
      reason: `${label} reports a fault that may have come after the post went out. ${said}`,
    };
  }
  const advice = account ? ` Reconnect the account in ${label}.` : "";
  return refusal(`${label} could not publish it. ${said}${advice}`, { account });
}
