import { z } from "zod";
import { fromNow, MINUTE } from "../../core/clock.ts";
import { type Fragment, type Page, type Paging, paged, toPage } from "../../core/db.ts";
import { Invalid, NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { announce, type Context, type Services } from "../context.ts";

export const WATCH_QUEUE = "watching";
export const URL_TYPES = ["page", "blog", "news", "feed", "sitemap"] as const;
export type UrlType = (typeof URL_TYPES)[number];

export const watchView = z.object({
  id: z.number(),
  client_id: z.number(),
  url: z.string(),
  url_type: z.enum(URL_TYPES),
  every_hours: z.number(),
  parent_id: z.number().nullable().describe("The sitemap or site that it was found through."),
  checked_at: z.string().nullable(),
  problem: z.string().nullable().describe("Why the last look failed."),
  last_change: z
    .object({ at: z.string(), summary: z.string(), added: z.array(z.string()), removed: z.array(z.string()) })
    .nullable(),
});
export type Watch = z.infer<typeof watchView>;

export interface WatchRow extends Watch {
  max_pages: number;
  validators: Record<string, string>;
  statements: string[] | null;
  failures: number;
}

export function selectWatches(ctx: Context, where: Fragment): Promise<Watch[]> {
  return ctx.sql<
    Watch[]
  >`select ${ctx.sql(Object.keys(watchView.shape))} from watches where ${reaches(ctx, "client_id")} and ${where}`;
}

export async function listWatches(
  ctx: Context,
  filter: Paging & { client_id?: number },
): Promise<Page<Watch>> {
  const { sql } = ctx;
  if (filter.client_id) await getClient(ctx, filter.client_id);
  const where = sql`${filter.client_id ? sql`client_id = ${filter.client_id}` : sql`true`} ${paged(sql, "id", filter)}`;
  return toPage(await selectWatches(ctx, where), filter);
}

/** The pages that were found through it go with it. */
export async function findWatch(
  ctx: Context,
  clientId: number,
  { watch_id, url }: { watch_id?: number; url?: string },
): Promise<Watch> {
  const { sql } = ctx;
  await getClient(ctx, clientId);
  if (!watch_id && !url) throw new Invalid("Give the url or the watch_id.");
  const [watch] = await selectWatches(
    ctx,
    sql`client_id = ${clientId} and (id = ${watch_id ?? 0} or url = ${url ?? ""})`,
  );
  if (!watch) throw new NotFound("That watched address");
  return watch;
}

export async function unwatch(
  ctx: Context,
  clientId: number,
  which: { watch_id?: number; url?: string },
): Promise<Watch> {
  const watch = await findWatch(ctx, clientId, which);
  await ctx.sql`delete from watches where id = ${watch.id}`;
  await announce(ctx, { type: "client", client_id: clientId });
  return watch;
}

/** A look ends some seconds after its tick, so without the slack an hourly watch would miss every other one. */
export function dueBy({ clock }: Services): Date {
  return fromNow(clock, 10 * MINUTE);
}

/** Gives each address that is due a job of its own, so that a slow site delays no other. */
export async function wakeDueWatches(services: Services, clientId: number): Promise<void> {
  const due = await services.sql<{ id: number }[]>`
    select id from watches where client_id = ${clientId} and next_at <= ${dueBy(services)} order by url_type <> 'feed', id`;
  for (const { id } of due) await services.jobs.wake(WATCH_QUEUE, { watch_id: id });
}
