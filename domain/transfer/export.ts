import { DateTime } from "luxon";
import { z } from "zod";
import { BYTE_ORDER_MARK, csvLines } from "../../integrations/tables/write.ts";
import { getClient } from "../clients/clients.ts";
import { folded } from "../content/markup.ts";
import type { Context } from "../context.ts";
import { type StoredPost, storedPosts, timeOf } from "./stored.ts";

export const exportView = z.object({
  name: z.string().describe("A name for the file."),
  media_type: z.string(),
  content: z.string().describe("The file's text."),
  posts: z.number(),
  left_out: z.number().describe("Posts with no draft yet, which only JSON holds."),
});
export type Export = z.infer<typeof exportView>;

const HEADER =
  "post_id title platform text date time timezone status headline subject preheader call_to_action board campaign delivery url".split(
    " ",
  );

export async function exportPosts(ctx: Context, clientId: number, format: "csv" | "json"): Promise<Export> {
  const { id, name, timezone } = await getClient(ctx, clientId);
  const now = ctx.clock.now();
  const slug =
    folded(name)
      .match(/[a-z\d]+/g)
      ?.join("-")
      .slice(0, 60) ?? `client-${id}`;
  const file = `${slug}-posts-${DateTime.fromJSDate(now, { zone: timezone }).toISODate()}.${format}`;
  const posts: StoredPost[] = [];
  let csv = BYTE_ORDER_MARK + csvLines([HEADER]);
  for await (const page of storedPosts(ctx, id)) {
    posts.push(...page);
    if (format === "csv") csv += csvLines(page.flatMap((post) => rowsOf(post, timezone)));
  }
  if (format === "json") {
    const content = `${JSON.stringify({ client: { id, name, timezone }, exported_at: now, posts }, null, 2)}\n`;
    return { name: file, media_type: "application/json", content, posts: posts.length, left_out: 0 };
  }
  const left_out = posts.filter(({ platforms }) => platforms.length === 0).length;
  return { name: file, media_type: "text/csv", content: csv, posts: posts.length - left_out, left_out };
}

/** A row for each version, since each has its own time and link. */
function rowsOf(post: StoredPost, timezone: string): string[][] {
  return post.platforms.map((version) => {
    const moment = timeOf(post, version);
    const local = moment && DateTime.fromISO(moment, { zone: timezone }).toISO();
    const cells: Record<string, string | null | undefined> = {
      ...version.fields,
      headline: version.fields.title,
      post_id: String(post.id),
      title: post.title,
      platform: version.platform,
      text: version.content,
      date: local?.slice(0, 10),
      time: local?.slice(11, 16),
      timezone: local && timezone,
      status: post.status,
      campaign: post.campaign,
      delivery: version.delivery,
      url: version.url,
    };
    return HEADER.map((column) => cells[column] ?? "");
  });
}
