import { fromNow, HOUR } from "../../core/clock.ts";
import { json, transact } from "../../core/db.ts";
import { AppError } from "../../core/errors.ts";
import { asValue, type Getter } from "../../integrations/web/fetcher.ts";
import { type Page, readOwnPage } from "../../integrations/web/page.ts";
import { getClient } from "../clients/clients.ts";
import { politeFetcher } from "../clients/robots.ts";
import { keepWatchedPage } from "../clients/site.ts";
import { announce, type Context, type Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { suggest } from "../suggestions/suggestions.ts";
import type { Change } from "./changes.ts";
import { hasCollapsed } from "./compare.ts";
import { freshAddresses, keysOf, newsIn } from "./news.ts";
import { type Reading, readWatched } from "./reading.ts";
import { watchPagesOf } from "./sitemap-pages.ts";
import type { WatchRow } from "./watches.ts";

const FAILURES_BEFORE_NOTICE = 5;
const LOOKS_BEFORE_REDESIGN = 3;

/** A fault of our own counts as a failed look too, or the watch would stay due with nothing to show for it. */
export function look(services: Services, watch: WatchRow): Promise<Change[]> {
  return readAndCompare(services, watch).catch((err: unknown) => {
    services.log.error({ err, watch_id: watch.id }, "could not look at a watched address");
    return withWatch(services, watch, (tx, current) =>
      noteFailure(tx, current, "Reading it failed. The log has the cause."),
    );
  });
}

/** Fetches outside any transaction, then compares under the watch's lock, so two looks at once find a change once. */
async function readAndCompare(services: Services, watch: WatchRow): Promise<Change[]> {
  const fetcher = politeFetcher(services);
  const seen = await readWatched(fetcher, watch).catch(asValue);
  const pages = seen instanceof AppError ? [] : await newPages(services, fetcher, watch, seen);
  return withWatch(services, watch, (tx, current) =>
    seen instanceof AppError ? noteFailure(tx, current, seen.message) : keepReading(tx, current, seen, pages),
  );
}

function withWatch(
  services: Services,
  { id }: WatchRow,
  work: (tx: Services, current: WatchRow) => Promise<Change[]>,
): Promise<Change[]> {
  return transact(services, async (tx) => {
    const [current] = await tx.sql<WatchRow[]>`select * from watches where id = ${id} for no key update`;
    return current ? work(tx, current) : [];
  });
}

/** A new address in a sitemap says little until its page is read. */
async function newPages(
  services: Services,
  fetcher: Getter,
  watch: WatchRow,
  reading: Reading,
): Promise<Page[]> {
  if (reading.kind !== "sitemap") return [];
  const pages: Page[] = [];
  for (const url of await freshAddresses(services, watch, reading.urls)) {
    const page = await readOwnPage(fetcher, url).catch(asValue);
    if (!(page instanceof AppError)) pages.push({ ...page, url });
  }
  return pages;
}

/** The first reading is the baseline. What a later one adds goes into the material and becomes a suggestion. */
export async function keepReading(
  tx: Services,
  watch: WatchRow,
  reading: Reading,
  pages: Page[] = [],
): Promise<Change[]> {
  const { sql, clock } = tx;
  const statements = reading.kind === "page" ? reading.statements : (watch.statements ?? []);
  const collapsed = reading.kind === "page" && hasCollapsed(watch.statements ?? [], statements);
  if (collapsed && watch.failures < LOOKS_BEFORE_REDESIGN)
    return noteFailure(tx, watch, `Nearly all of ${watch.url} was missing.`);
  const baseline = watch.statements === null || collapsed;
  const changes = baseline ? [] : await newsIn(tx, watch, reading, pages);
  await sql`insert into watch_seen select ${watch.id}, unnest(${keysOf(reading)}::text[]) on conflict do nothing`;
  if (reading.kind === "page")
    await keepWatchedPage(tx, watch.client_id, { ...reading.page, url: watch.url }, changes.length > 0);
  if (reading.kind === "sitemap")
    await watchPagesOf(tx, watch, baseline ? reading.urls : changes.map(({ url }) => url));
  for (const { page, idea } of changes) {
    if (page) await keepWatchedPage(tx, watch.client_id, page, true);
    await suggest(tx, watch.client_id, idea);
  }
  const last_change = changes.length > 0 && {
    at: clock.now(),
    summary: changes.map(({ summary }) => summary).join(" "),
    added: changes.flatMap(({ added }) => added).slice(0, 30),
    removed: changes.flatMap(({ removed }) => removed).slice(0, 30),
  };
  await noteLook(tx, watch, {
    statements: json(sql, statements),
    validators: json(sql, reading.validators),
    failures: 0,
    problem: null,
    ...(last_change && { last_change: json(sql, last_change) }),
  });
  return changes;
}

async function noteFailure(tx: Services, watch: WatchRow, problem: string): Promise<[]> {
  const failures = watch.failures + 1;
  await noteLook(tx, watch, { failures, problem });
  if (failures === FAILURES_BEFORE_NOTICE) {
    const text = `I have not been able to read ${watch.url} at the last ${failures} looks. ${literal(problem)} I will keep trying.`;
    await notify(tx, { kind: "watch_problem", client_id: watch.client_id, text });
  }
  return [];
}

async function noteLook(
  tx: Services,
  { id, client_id, every_hours }: WatchRow,
  found: object,
): Promise<void> {
  const row = { ...found, checked_at: tx.clock.now(), next_at: fromNow(tx.clock, every_hours * HOUR) };
  await tx.sql`update watches set ${tx.sql(row)} where id = ${id}`;
  await announce(tx, { type: "client", client_id });
}

export interface Checked {
  changes: Change[];
  problems: { url: string; problem: string }[];
}

/** Looks at all of a client's addresses now: hosts side by side, and on each its feeds first. */
export async function lookAtAll(ctx: Context, clientId: number): Promise<Checked> {
  const { sql } = ctx;
  await getClient(ctx, clientId);
  const watches = await sql<
    WatchRow[]
  >`select * from watches where client_id = ${clientId} order by url_type <> 'feed', id`;
  const changes: Change[] = [];
  await Promise.all(
    [...new Set(watches.map(hostOf))].map(async (host) => {
      for (const watch of watches.filter((each) => hostOf(each) === host))
        changes.push(...(await look(ctx, watch)));
    }),
  );
  const problems = await sql<
    Checked["problems"]
  >`select url, problem from watches where client_id = ${clientId} and problem is not null order by id`;
  return { changes, problems };
}

export function hostOf({ url }: Pick<WatchRow, "url">): string {
  return URL.canParse(url) ? new URL(url).host : url;
}
