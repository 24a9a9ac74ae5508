import { randomUUID } from "node:crypto";
import { DAY, fromNow } from "../../core/clock.ts";
import { afterCommit, json, transact } from "../../core/db.ts";
import { AppError } from "../../core/errors.ts";
import { clip, counted } from "../../core/text.ts";
import { type Crawl, crawlOn, isFinished, startCrawl } from "../../integrations/web/crawl.ts";
import { type Page, readOwnPage } from "../../integrations/web/page.ts";
import { announce, type Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { suggestZone } from "./place.ts";
import { politeFetcher, robotsOf } from "./robots.ts";
import { keepPages, knownPages } from "./site.ts";
import { refreshSiteFacts } from "./site-facts.ts";

// The rest of a site is read in the background, a request at a time, and all of it again each week.

export const SITE_QUEUE = "sites";

const READ_AGAIN = 7 * DAY;
const TRY_AGAIN = DAY;

export interface DueCrawl {
  client_id: number;
  website: string;
  progress: Crawl | null;
  version: string | null;
}

/** Those under way come first, then those that have waited longest. */
export async function dueCrawls({ sql, clock }: Services, clientId?: number): Promise<DueCrawl[]> {
  return sql<DueCrawl[]>`
    select c.id as client_id, c.website, s.version, ${clientId ? sql`s.progress` : sql`null as progress`}
    from clients c left join site_crawls s on s.client_id = c.id
    where c.website is not null and (s.client_id is null or s.next_at <= ${clock.now()})
      ${clientId ? sql`and c.id = ${clientId}` : sql``}
    order by s.progress is null, s.next_at nulls first, c.id limit 20`;
}

export function wakeCrawl(services: Services, client_id: number): Promise<void> {
  return afterCommit(services, () =>
    services.jobs.wake(SITE_QUEUE, { client_id }, { deduplication: { id: `site-${client_id}` } }),
  );
}

/** Makes the next request outside any transaction, and keeps what it brought unless the website was given anew meanwhile. */
export async function advanceCrawl(services: Services, due: DueCrawl): Promise<void> {
  const { client_id } = due;
  const keep = (work: (tx: Services) => Promise<void>): Promise<void> =>
    transact(services, async (tx) => {
      await tx.sql`select from clients where id = ${client_id} for no key update`;
      const [current] = await dueCrawls(tx, client_id);
      if (current?.version === due.version && current.website === due.website) await work(tx);
    });
  try {
    const { crawl, pages } = await nextStep(services, due);
    await keep((tx) => keepProgress(tx, client_id, crawl, pages));
  } catch (err) {
    // Left due, the site would be asked for the same page at every sweep.
    if (!(err instanceof AppError)) services.log.error({ err, client_id }, "could not read a website");
    const problem =
      err instanceof AppError ? err.message : "Reading the website failed. The log has the cause.";
    await keep((tx) => tellOfFailure(tx, due, problem));
  }
}

/** Nobody is waiting for a reading in the background, so a problem is said when it is new. */
async function tellOfFailure(tx: Services, { client_id, website }: DueCrawl, problem: string): Promise<void> {
  const known = await tx.sql`select from clients where id = ${client_id} and site_problem = ${problem}`;
  await keepFailure(tx, client_id, problem);
  const text = `I could not read ${website}. ${literal(problem)} I keep the pages that I have, and will try again each day.`;
  if (known.count === 0) await notify(tx, { kind: "watch_problem", client_id, text });
}

async function nextStep(services: Services, due: DueCrawl): Promise<{ crawl: Crawl; pages: Page[] }> {
  const fetcher = politeFetcher(services);
  if (due.progress) return { crawl: due.progress, pages: await crawlOn(fetcher, due.progress) };
  const home = await readOwnPage(fetcher, due.website);
  const robots = await robotsOf(services, new URL(home.url).origin);
  return { crawl: startCrawl(home, await knownPages(services, due.client_id), robots.text), pages: [home] };
}

/** Only a finished crawl knows which pages are gone. */
export async function keepProgress(
  tx: Services,
  client_id: number,
  crawl: Crawl,
  pages: Page[],
): Promise<void> {
  const finished = isFinished(crawl);
  await keepPages(tx, client_id, pages, crawl.kept);
  if (finished) {
    await tx.sql`delete from site_pages where client_id = ${client_id} and not watched and url <> all(${crawl.kept}::text[])`;
    await suggestZone(tx, client_id);
  }
  if (finished || pages.length > 0) await refreshSiteFacts(tx, client_id);
  await note(tx, client_id, finished ? null : crawl, finished ? READ_AGAIN : 0, problemOf(crawl));
  if (finished || pages.length > 0) await announce(tx, { type: "client", client_id });
}

export async function keepFailure(tx: Services, client_id: number, problem: string): Promise<void> {
  await note(tx, client_id, null, TRY_AGAIN, problem);
  await announce(tx, { type: "client", client_id });
}

async function note(
  { sql, clock }: Services,
  client_id: number,
  crawl: Crawl | null,
  wait: number,
  problem: string | null,
): Promise<void> {
  const row = { progress: crawl && json(sql, crawl), version: randomUUID(), next_at: fromNow(clock, wait) };
  await sql`insert into site_crawls ${sql({ ...row, client_id })} on conflict (client_id) do update set ${sql(row)}`;
  await sql`update clients set site_problem = ${problem} where id = ${client_id} and site_problem is distinct from ${problem}`;
}

function problemOf({ problems: [first, ...others] }: Crawl): string | null {
  if (!first) return null;
  return `${clip(first, 500)}${others.length > 0 ? ` ${counted(others.length, "more page")} could not be read.` : ""}`;
}
