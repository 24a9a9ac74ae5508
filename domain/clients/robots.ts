import { setTimeout as sleep } from "node:timers/promises";
import { DAY, fromNow, SECOND } from "../../core/clock.ts";
import { AppError, Invalid, Unavailable } from "../../core/errors.ts";
import { takeTurn } from "../../core/pace.ts";
import { textOf } from "../../integrations/web/charset.ts";
import type { Getter } from "../../integrations/web/fetcher.ts";
import type { Services } from "../context.ts";

const AGENT = "Aimee";
const MAX_CRAWL_DELAY = 10 * SECOND;
const MAX_WAIT = 30 * SECOND;

export interface Robots {
  text: string;
  allows(url: string): boolean;
  crawlDelay: number;
}

/** A fetcher for looks that nobody is asking for: it keeps to robots.txt, and to a pace per host across processes. */
export function politeFetcher(services: Services): Getter {
  async function before(url: URL): Promise<void> {
    const robots = await robotsOf(services, url.origin);
    refuseIfDisallowed(robots, url);
    await waitForTurn(services, url.host, robots.crawlDelay);
  }
  return { get: (url, options) => services.fetcher.get(url, { ...options, before }) };
}

/** Keeps to one site's robots.txt but to no pace, for the few pages that a person is waiting for. */
export function obeying(fetcher: Getter, robots: Robots): Getter {
  const before = async (url: URL): Promise<void> => refuseIfDisallowed(robots, url);
  return { get: (url, options) => fetcher.get(url, { ...options, before }) };
}

function refuseIfDisallowed(robots: Robots, url: URL): void {
  if (url.pathname !== "/robots.txt" && !robots.allows(url.href))
    throw new Invalid(`The site's robots.txt asks robots not to read ${url.href}.`, "robots_disallow");
}

export async function robotsOf(services: Services, origin: string, timeoutMs?: number): Promise<Robots> {
  const { default: parseRobots } = (await import("robots-parser")) as unknown as { default: ParseRobots };
  const text = await rulesOf(services, origin, timeoutMs);
  const robots = parseRobots(`${origin}/robots.txt`, text);
  return {
    text,
    allows: (url) => !robots.isDisallowed(url, AGENT),
    crawlDelay: Math.min((robots.getCrawlDelay(AGENT) ?? 0) * SECOND, MAX_CRAWL_DELAY),
  };
}

// The package's own types do not load under Node's module resolution.
type ParseRobots = (
  url: string,
  rules: string,
) => {
  isDisallowed(url: string, agent: string): boolean | undefined;
  getCrawlDelay(agent: string): number | undefined;
};

async function waitForTurn(services: Services, host: string, crawlDelay: number): Promise<void> {
  const pace = {
    key: `host-${host}`,
    everyMs: Math.ceil(Math.max(crawlDelay, SECOND / 2)),
    burst: crawlDelay ? 1 : 10,
  };
  for (let waited = 0; waited <= MAX_WAIT; ) {
    const turn = await takeTurn(services, pace);
    if (!turn) return;
    const wait = Math.min(Math.max(turn.getTime() - services.clock.now().getTime(), 20), MAX_CRAWL_DELAY);
    waited += wait;
    await sleep(wait);
  }
  throw new Unavailable(`${host} is being asked too often just now.`, "site_busy");
}

/** No file means no rules. A file that cannot be reached means the rules last read, or else no look at all. */
async function rulesOf(
  { sql, clock, fetcher }: Services,
  origin: string,
  timeoutMs?: number,
): Promise<string> {
  const [kept] = await sql<{ rules: string; fresh: boolean }[]>`
    select rules, fetched_at > ${fromNow(clock, -DAY)} as fresh from robots where origin = ${origin}`;
  if (kept?.fresh) return kept.rules;
  const rules = await fetcher
    .get(`${origin}/robots.txt`, { maxBytes: 512 * 1024, timeoutMs })
    .then(textOf, (error: unknown) => {
      if (
        error instanceof AppError &&
        ["page_not_found", "site_refused", "too_large", "too_many_redirects"].includes(error.code)
      )
        return "";
      if (kept) return kept.rules;
      throw error;
    });
  const row = { rules, fetched_at: clock.now() };
  await sql`insert into robots ${sql({ origin, ...row })} on conflict (origin) do update set ${sql(row)}`;
  return rules;
}

/** Of sites that have not been visited for a month. */
export async function forgetOldRobots({ sql, clock }: Services): Promise<void> {
  await sql`delete from robots where fetched_at < ${fromNow(clock, -30 * DAY)}`;
}
