import { json, transact } from "../../core/db.ts";
import { getClient } from "../clients/clients.ts";
import { announce, type Context } from "../context.ts";
import { senderOf } from "../posts/posts.ts";
import { importedBefore } from "./duplicates.ts";
import { inSlices } from "./pacing.ts";
import type { Plan, PlannedPost } from "./plan.ts";
import { reportOn } from "./preview.ts";
import { progressOf } from "./progress.ts";
import type { ImportReport } from "./report.ts";

/** Puts a plan's posts up for review, all or none. */
export async function importPosts(ctx: Context, plan: Plan): Promise<ImportReport> {
  const { client_id } = plan;
  if (plan.dry_run || plan.posts.length === 0) return reportOn(plan, ctx.clock.now());
  const posts = await transact(ctx, async (tx) => {
    // One import at a time for a client, and each looks again at what the one before it added.
    await tx.sql`select pg_advisory_xact_lock(hashtextextended(${`import ${client_id}`}, 0))`;
    await getClient(tx, client_id);
    const known = await importedBefore(tx, client_id);
    const fresh = plan.posts
      .map((post) => ({
        ...post,
        versions: post.versions.filter(({ fingerprint }) => !known.has(fingerprint)),
      }))
      .filter(({ versions }) => versions.length > 0);
    const advance = progressOf(ctx, client_id, "saving", fresh.length);
    for await (const slice of inSlices(fresh)) {
      await insertPosts(tx, client_id, slice);
      advance(slice.length);
    }
    if (fresh.length > 0) await announce(tx, { type: "client", client_id });
    return fresh;
  });
  return reportOn({ ...plan, posts }, ctx.clock.now());
}

/** What `insertPost` and `addRevision` do for one post, in one statement for many. */
async function insertPosts(
  { sql, actor, clock }: Context,
  clientId: number,
  posts: PlannedPost[],
): Promise<void> {
  const now = clock.now();
  const rows = posts.map(({ title, wanted_at, versions }) => ({
    title,
    wanted_at,
    platforms: versions.map(({ draft }) => draft.platform),
    drafts: versions.map(({ draft }) => draft),
    fingerprints: versions.map(({ fingerprint }) => fingerprint),
  }));
  await sql`
    with given as materialized (
      select nextval(pg_get_serial_sequence('posts', 'id')) as id, * from jsonb_to_recordset(${json(sql, rows)})
        as rows (title text, wanted_at timestamptz, platforms text[], drafts jsonb, fingerprints text[])
    ), added as (
      insert into posts (id, client_id, title, platforms, status, revision, wanted_at, sender, created_by, created_at, updated_at)
      overriding system value
      select id, ${clientId}, title, platforms, 'pending_review', 1, wanted_at, ${senderOf(sql, clientId)}, ${actor.user_id}, ${now}, ${now} from given
    ), revised as (
      insert into revisions (post_id, revision, author, drafts, changed, user_id, created_at)
      select id, 1, 'person', drafts, platforms, ${actor.user_id}, ${now} from given
    ), versioned as (
      insert into post_versions (post_id, platform, written_for, for_account)
      select id, named, coalesce(wanted_at, ${now}),
        (select min(main_id) from accounts where client_id = ${clientId} and platform = named and is_default)
      from given, unnest(platforms) as named
    )
    insert into imported_versions (client_id, fingerprint, post_id)
    select ${clientId}, unnest(fingerprints), id from given`;
}
