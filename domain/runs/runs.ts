import { z } from "zod";
import { type Fragment, type Page, type Paging, paged, toPage } from "../../core/db.ts";
import { AppError, Conflict, Forbidden, NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import type { Context } from "../context.ts";
import { getPost } from "../posts/posts.ts";
import { checkedDraftSchema } from "../posts/view.ts";
import { totals, totalsView } from "../usage/report.ts";
import { reachesRun } from "./clients.ts";
import { forColleague, replaySchema } from "./replay.ts";
import { RUN_STATUSES, type RunResult, type RunStatus } from "./run.ts";

export const runView = z.object({
  id: z.number(),
  trigger: z.string().describe("message, button, brief, suggestion, inbox, replay, import or eval."),
  status: z.enum(RUN_STATUSES),
  summary: z.string(),
  error: z.string().nullable(),
  client_id: z.number().nullable(),
  client_name: z.string().nullable(),
  conversation_id: z.string().nullable(),
  user_name: z.string(),
  own: z.boolean().describe("False for a colleague's run, of which only the writing and checking are shown."),
  inbox_item_id: z.number().nullable(),
  parent_id: z.number().nullable(),
  replay: replaySchema.nullable(),
  pinned: z.boolean(),
  pruned: z.boolean().describe("Its steps have been dropped, so it cannot be opened or replayed."),
  post_ids: z.array(z.number()),
  replies: z.array(z.object({ text: z.string() })),
  drafts: z.array(checkedDraftSchema.extend({ post_id: z.number() })),
  usage: totalsView,
  created_at: z.string(),
  duration_ms: z.number().nullable(),
});
export type RunView = z.infer<typeof runView>;

export type Run = RunView & { user_id: number; sealed: boolean; client_ids: number[] };

type Row = Omit<Run, keyof RunResult> & { result: RunResult | null };

/**
 * A run shows its person's conversation, so it is theirs and the admins'. Colleagues on the same client
 * see it only if it wrote a post for that client alone. A run about an inbox item is nobody's conversation.
 * Someone who has lost a client that their run read sees it as a colleague would.
 */
async function selectRuns(ctx: Context, where: Fragment): Promise<Run[]> {
  const { sql, actor } = ctx;
  const theirs = sql`(${actor.role === "admin"} or r.user_id = ${actor.user_id} or r.inbox_item_id is not null)`;
  const own = sql`(${theirs} and ${reachesRun(ctx, "r.id", "record")})`;
  const shared = sql`case jsonb_array_length(r.result -> 'client_ids')
    when 1 then r.requested_by = ${actor.user_id} or exists (select from revisions where run_id = r.id)
    else r.requested_by = ${actor.user_id} and not ${theirs} and ${reachesRun(ctx, "r.id", "messages")} end`;
  const rows = await sql<Row[]>`
    select r.id, r.trigger, r.status, r.summary, r.error, r.client_id, c.name as client_name, v.name as conversation_id,
      r.user_id, p.name as user_name, ${own} as own, r.inbox_item_id, r.parent_id, r.replay, r.sealed, r.pinned,
      r.pruned_at is not null as pruned, r.result, r.created_at,
      round(extract(epoch from r.finished_at - r.started_at) * 1000) as duration_ms,
      (select to_json(t) from (select ${totals(sql)} from model_usage u where u.run_id = r.id) t) as usage
    from runs r
    join users p on p.id = r.user_id
    left join clients c on c.id = r.client_id
    left join conversations v on v.id = r.conversation_id
    where (${own} or (r.client_id is not null and ${reaches(ctx, "r.client_id")} and ${shared})) and ${where}`;
  return rows.map(({ result, ...run }) => {
    const whole = { ...run, replies: [], drafts: [], post_ids: [], client_ids: [], ...result };
    if (run.own) return whole;
    const replay = run.replay && { ...run.replay, difference: forColleague(run.replay.difference ?? null) };
    return {
      ...whole,
      summary: `Writing for ${run.client_name}`,
      conversation_id: null,
      replies: [],
      replay,
    };
  });
}

export function viewRun({ user_id: _, sealed: __, client_ids: ___, ...view }: Run): RunView {
  return view;
}

export async function getRun(ctx: Context, id: number): Promise<Run> {
  const [run] = await selectRuns(ctx, ctx.sql`r.id = ${id}`);
  if (!run) throw new NotFound(`Run ${id}`);
  return run;
}

/** A run whose steps can still be read. */
export async function getKeptRun(ctx: Context, id: number): Promise<Run> {
  const run = await getRun(ctx, id);
  if (!run.pruned) return run;
  const { AIMEE_RETENTION_DAYS: days, AIMEE_RETENTION_RUNS: count } = ctx.config.settings;
  const message = `Run ${id} has been pruned: steps are kept for ${days} days and ${count} runs a conversation, unless pinned.`;
  throw new AppError("run_pruned", 410, message);
}

export async function getFinishedRun(ctx: Context, id: number): Promise<Run> {
  const run = await getKeptRun(ctx, id);
  if (run.status === "queued" || run.status === "running")
    throw new Conflict(`Run ${id} has not finished yet.`, "run_unfinished");
  return run;
}

export function requireOwn(run: Run, action: string): void {
  if (!run.own)
    throw new Forbidden(
      `Run ${run.id} is part of ${run.user_name}'s conversation. Only they or an admin can ${action}, and only while they reach every client that it read.`,
    );
}

export interface RunFilter extends Paging {
  client_id?: number;
  conversation_id?: string;
  status?: RunStatus;
  post_id?: number;
  parent_id?: number;
}

export async function listRuns(ctx: Context, filter: RunFilter): Promise<Page<RunView>> {
  const { sql } = ctx;
  const { client_id, conversation_id, status, post_id, parent_id } = filter;
  if (client_id) await getClient(ctx, client_id);
  const post = post_id ? await getPost(ctx, post_id) : undefined;
  const where = sql`true
    ${client_id ? sql`and r.client_id = ${client_id}` : sql``}
    ${conversation_id ? sql`and v.name = ${conversation_id} and v.user_id = ${ctx.actor.user_id}` : sql``}
    ${status ? sql`and r.status = ${status}` : sql``}
    ${parent_id ? sql`and r.parent_id = ${parent_id}` : sql``}
    ${
      post
        ? sql`and (r.id in (select run_id from revisions where post_id = ${post.id} union select writing_run_id from posts where id = ${post.id})
            or (r.client_id = ${post.client_id} and r.conversation_id is not null and r.result -> 'post_ids' @> to_jsonb(${post.id}::bigint)))`
        : sql``
    }
    ${paged(sql, "r.id", filter)}`;
  return toPage((await selectRuns(ctx, where)).map(viewRun), filter);
}

export async function pinRun(ctx: Context, id: number, pinned: boolean): Promise<RunView> {
  await getRun(ctx, id);
  await ctx.sql`update runs set pinned = ${pinned} where id = ${id} and pruned_at is null`;
  return viewRun(await getKeptRun(ctx, id));
}
