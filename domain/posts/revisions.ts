import { z } from "zod";
import { json, transact } from "../../core/db.ts";
import { Conflict, Invalid } from "../../core/errors.ts";
import { type Draft, draftText, platformSchema } from "../content/draft.ts";
import type { Platform } from "../content/platforms.ts";
import { refuseIfOversize } from "../content/size.ts";
import { relativeDaysIn } from "../content/time/relative.ts";
import type { Context } from "../context.ts";
import { claimMedia } from "../media/library.ts";
import { type PostMedia, shownIn } from "../media/view.ts";
import { reserveSlots, type SendTimes } from "../schedule/send-times.ts";
import { emit } from "../webhooks/emit.ts";
import { changePost, getPost, lockPost, senderOf } from "./posts.ts";
import { checkMove, isWaiting } from "./status.ts";
import { tellOfTakingOff } from "./taken-off.ts";
import { syncVersions } from "./versions.ts";
import {
  bareDraft,
  type CheckedDraft,
  checkedDraft,
  checkedDraftSchema,
  measured,
  type Post,
  type PostVersion,
} from "./view.ts";

export interface Revision {
  author: "aimee" | "person";
  /** Platforms that are left out keep their current draft. */
  drafts: CheckedDraft[];
  /** A platform that it no longer goes to. */
  without?: Platform;
  /** Drafts that stay as they are, with what the checks now say of them. */
  rechecked?: CheckedDraft[];
  /** The moment from which each draft's "tomorrow" is meant. Left out, it is the time that the post shows. */
  written_for?: SendTimes;
  /** It takes no slot from the client's other posts. */
  sample?: true;
  /** The caller says itself that the post is off the schedule. */
  told?: true;
  media?: PostMedia[];
  feedback?: string | null;
  problem?: string | null;
  run_id?: number;
}

/** Adds a revision to a locked post and puts it up for review. Any approval named the one before. */
export async function addRevision(tx: Context, post: Post, revision: Revision): Promise<void> {
  const { author, drafts, feedback = null, problem = null, run_id = null, media = post.media } = revision;
  const { sql } = tx;
  checkMove(post, "pending_review");
  refuseIfOut(post);
  drafts.forEach(refuseIfOversize);
  if (!revision.told) await tellOfTakingOff(tx, post);
  const merged = new Map(post.platforms.map((draft) => [draft.platform, checkedDraft(draft)]));
  // A rewrite keeps the fields that it does not write, such as a Pinterest board.
  for (const draft of [...(revision.rechecked ?? []), ...drafts])
    merged.set(draft.platform, {
      ...checkedDraft(draft),
      fields: { ...merged.get(draft.platform)?.fields, ...draft.fields },
    });
  if (revision.without) merged.delete(revision.without);
  const changed = drafts.map((draft) => draft.platform);
  const number = post.revision + 1;
  await sql`
    insert into revisions (post_id, revision, author, drafts, changed, media, feedback, user_id, token_id, run_id, created_at)
    values (${post.id}, ${number}, ${author}, ${json(sql, [...merged.values()].map(measured))}, ${changed}::text[], ${json(sql, media)}, ${feedback},
      ${tx.actor.user_id}, ${tx.actor.token_id}, ${run_id}, ${tx.clock.now()})`;
  await sql`update posts set sender = ${senderOf(sql, post.client_id)} where id = ${post.id}`;
  const written = drafts.map((draft) => [
    draft.platform,
    revision.written_for?.[draft.platform] ?? writtenFor(tx, post, draft),
  ]);
  await syncVersions(tx, post, [...merged.keys()], Object.fromEntries(written));
  if (!revision.sample) await reserveSlots(tx, post, [...merged.keys()]);
  await changePost(tx, post, { status: "pending_review", revision: number, problem, writing_run_id: null });
  const platforms = [...merged.values()].map(bareDraft);
  await emit(tx, "draft.ready", post.client_id, {
    post_id: post.id,
    revision: number,
    title: post.title,
    platforms,
  });
}

/** Null if it stays as it was: mending a comma does not make a stale "tomorrow" right. */
function writtenFor(
  { clock }: Context,
  { platforms, wanted_at, timezone }: Post,
  draft: Draft,
): string | null {
  const now = clock.now();
  const current = platforms.find(({ platform }) => platform === draft.platform);
  if (!current) return wanted_at ?? now.toISOString();
  const [before, after] = [current, draft].map((each) =>
    relativeDaysIn(draftText(each), { now, zone: timezone, hour: 12 })
      .map(({ words }) => words.toLowerCase())
      .join(),
  );
  return before === after ? null : (current.planned_at ?? now.toISOString());
}

export function versionOut({ status, platforms }: Post): PostVersion | undefined {
  // Only a restore leaves a post that waits with an `unknown` version, and what went out is not on record here.
  if (isWaiting(status)) return undefined;
  return platforms.find(({ delivery }) => ["sending", "sent", "unknown"].includes(delivery));
}

/** What is out, or may be, has to stay on record as it was approved. */
export function refuseIfOut(post: Post): void {
  const out = versionOut(post);
  if (!out) return;
  throw new Conflict(
    `Post ${post.id} has gone out on ${out.destination}, so it can no longer be changed.`,
    "already_sent",
  );
}

export function refuseIfChanged(post: Post, revision: number | undefined): void {
  if (revision === undefined || post.revision === revision) return;
  throw new Conflict(
    `The draft of post ${post.id} has changed: you saw version ${revision}, and it is now at version ${post.revision}. Please look at it again.`,
    "stale_revision",
  );
}

export function refuseIfRedirected(post: Post, shown: string | undefined): void {
  if (shown === undefined || post.destination_tag === shown) return;
  throw new Conflict(
    `Where post ${post.id} goes has changed since you saw it, so I have done nothing. ${post.addressing.join(" ")}`.trim(),
    "stale_destination",
  );
}

export function changeMedia(
  ctx: Context,
  postId: number,
  mediaIds: number[],
  revision?: number,
): Promise<Post> {
  return transact(ctx, async (tx) => {
    const post = await lockPost(tx, postId);
    refuseIfChanged(post, revision);
    if (post.revision === 0) throw new Conflict(`Post ${post.id} has no draft yet. Write that first.`);
    const chosen = await claimMedia(tx, post.client_id, mediaIds);
    const media = shownIn(chosen);
    if (media.length < chosen.length) throw new Invalid("Only pictures and videos can be part of a post.");
    await addRevision(tx, post, { author: "person", drafts: [], media });
    return getPost(tx, postId);
  });
}

export const historyView = z.object({
  revisions: z.array(
    z.object({
      revision: z.number(),
      author: z.enum(["aimee", "person"]),
      user_name: z.string().nullable(),
      drafts: z.array(checkedDraftSchema),
      changed: z.array(platformSchema),
      feedback: z.string().nullable().describe("The request that led to this revision."),
      run_id: z.number().nullable(),
      created_at: z.string(),
    }),
  ),
  reviews: z.array(
    z.object({
      revision: z.number(),
      action: z.enum(["approve", "reject", "request_edit", "regenerate", "withdraw"]),
      feedback: z.string().nullable(),
      platform: platformSchema.nullable(),
      by: z.enum(["person", "policy"]),
      user_name: z.string().nullable(),
      channel: z.string(),
      created_at: z.string(),
    }),
  ),
});
export type History = z.infer<typeof historyView>;

export async function postHistory(ctx: Context, postId: number): Promise<History> {
  await getPost(ctx, postId);
  const [revisions, reviews] = await Promise.all([
    ctx.sql<History["revisions"]>`
      select r.revision, r.author, u.name as user_name, r.drafts, r.changed, r.feedback, r.run_id, r.created_at
      from revisions r left join users u on u.id = r.user_id where r.post_id = ${postId} order by r.revision`,
    ctx.sql<History["reviews"]>`
      select r.revision, r.action, r.feedback, r.platform, coalesce(r.guest || ', by review link', u.name) as user_name, r.channel, r.created_at,
        case when r.user_id is null then 'policy' else 'person' end as by
      from reviews r left join users u on u.id = r.user_id where r.post_id = ${postId} order by r.id`,
  ]);
  return { revisions, reviews };
}
