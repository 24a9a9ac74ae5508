import { DateTime } from "luxon";
import { z } from "zod";
import { DAY, fromNow } from "../../core/clock.ts";
import type { Metrics } from "../../integrations/publishing/provider.ts";
import { type Client, getClient } from "../clients/clients.ts";
import { platformSchema } from "../content/draft.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { destinationNames } from "../publishing/destination.ts";
import { compareGroups, comparisonView, type Measured } from "./comparisons.ts";

const pointView = z.object({
  post_id: z.number(),
  title: z.string(),
  account_id: z.number().nullable(),
  sent_at: z.string(),
  url: z.string().nullable(),
  score: z.number(),
});

export const resultsView = z.object({
  platform: platformSchema,
  posts: z.number(),
  measured: z.number().describe("How many of them have figures."),
  unit: z.string().describe("What a score counts."),
  totals: z.record(z.string(), z.number()),
  averages: z.record(z.string(), z.number()).describe("Each over the posts that have that count."),
  average_score: z.number().nullable(),
  top: pointView.nullable(),
  points: z.array(pointView).describe("Oldest first."),
  accounts: z
    .array(
      z.object({
        account_id: z.number().nullable(),
        destination: z.string(),
        posts: z.number(),
        totals: z.record(z.string(), z.number()),
        average_score: z.number().nullable(),
      }),
    )
    .describe("The same for each account."),
  comparisons: z.array(comparisonView),
});
export type Results = z.infer<typeof resultsView>;

export interface Sent extends Measured, z.infer<typeof pointView> {
  platform: Platform;
  destination: string;
  counts: Metrics | null;
}

export const unitOf = (platform: Platform): string =>
  platform === "email" ? "opens and clicks per 100 recipients" : "interactions";

/** By platform, oldest first. */
export async function sentBetween(
  ctx: Context,
  client: Client,
  from: Date,
  to: Date,
): Promise<Map<Platform, Sent[]>> {
  const rows = await ctx.sql<
    (Omit<Sent, "destination" | "score" | "weekday" | "hour"> & { interactions: number | null })[]
  >`
    select p.id as post_id, p.title, v.platform, v.for_account as account_id, v.sent_at, v.url, m.counts, m.interactions, r.media <> '[]' as has_media,
      draft ->> 'content' as content, draft -> 'fields' ->> 'subject' as subject
    from post_versions v join posts p on p.id = v.post_id left join post_metrics m on m.version_id = v.id
    join revisions r on r.post_id = p.id and r.revision = p.revision, jsonb_array_elements(r.drafts) as draft
    where p.client_id = ${client.id} and v.sent_at >= ${from} and v.sent_at < ${to} and draft ->> 'platform' = v.platform
    order by v.sent_at`;
  const describe = await destinationNames(ctx, [client.id]);
  const byPlatform = new Map<Platform, Sent[]>();
  for (const { interactions, ...row } of rows) {
    const local = DateTime.fromISO(row.sent_at, { zone: client.timezone, locale: "en" });
    const { recipients, opens = 0, clicks = 0 } = row.counts ?? {};
    const score = recipients ? rounded((100 * (opens + clicks)) / recipients) : (interactions ?? 0);
    if (!byPlatform.has(row.platform)) byPlatform.set(row.platform, []);
    byPlatform.get(row.platform)?.push({
      ...row,
      destination: describe({ ...row, client_id: client.id }),
      score,
      weekday: local.toFormat("cccc"),
      hour: local.hour,
    });
  }
  return byPlatform;
}

const rounded = (value: number): number => Math.round(value * 10) / 10;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

const mean = (values: number[]): number => rounded(sum(values) / values.length);

function countsOver(sent: Sent[], reduce: (values: number[]) => number): Record<string, number> {
  const names = [...new Set(sent.flatMap(({ counts }) => Object.keys(counts ?? {})))] as (keyof Metrics)[];
  return Object.fromEntries(
    names.map((name) => [name, reduce(sent.flatMap(({ counts }) => counts?.[name] ?? []))]),
  );
}

function figuresOf(sent: Sent[]): Pick<Results, "posts" | "totals" | "average_score"> {
  const scores = sent.flatMap(({ counts, score }) => (counts ? score : []));
  return {
    posts: sent.length,
    totals: countsOver(sent, sum),
    average_score: scores.length > 0 ? mean(scores) : null,
  };
}

export function summarise(platform: Platform, sent: Sent[], platforms: number): Results {
  const measured = sent.filter(({ counts }) => counts);
  const points = measured.map((post) => pointView.parse(post));
  const accounts = new Map(sent.map(({ account_id, destination }) => [account_id, destination]));
  return {
    platform,
    ...figuresOf(sent),
    measured: measured.length,
    unit: unitOf(platform),
    averages: countsOver(sent, mean),
    top: points.toSorted((a, b) => b.score - a.score)[0] ?? null,
    points,
    accounts: [...accounts].map(([account_id, destination]) => ({
      account_id,
      destination,
      ...figuresOf(sent.filter((post) => post.account_id === account_id)),
    })),
    comparisons: compareGroups(measured, platforms),
  };
}

export async function resultsBetween(ctx: Context, client: Client, from: Date, to: Date): Promise<Results[]> {
  const sent = await sentBetween(ctx, client, from, to);
  return [...sent].map(([platform, posts]) => summarise(platform, posts, sent.size));
}

export async function recentResults(ctx: Context, clientId: number, days: number): Promise<Results[]> {
  return resultsBetween(
    ctx,
    await getClient(ctx, clientId),
    fromNow(ctx.clock, -days * DAY),
    ctx.clock.now(),
  );
}
