import { transact } from "../../core/db.ts";
import { Conflict, Invalid } from "../../core/errors.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { checkPostDraft } from "../posts/evidence.ts";
import { loadMaterial } from "../posts/material.ts";
import { titleOf } from "../posts/ordering.ts";
import { changePost, getPost, lockPost } from "../posts/posts.ts";
import { addRevision } from "../posts/revisions.ts";
import { bareDraft, type Post } from "../posts/view.ts";
import { getRun } from "./runs.ts";

export interface Adoption {
  run_id: number;
  post_id?: number;
  platform?: Platform;
}

/** The one way out of a replay: its draft becomes a new revision, which needs its own approval. */
export async function adoptDrafts(ctx: Context, { run_id, post_id, platform }: Adoption): Promise<Post> {
  const run = await getRun(ctx, run_id);
  if (!run.replay) throw new Conflict(`Run ${run_id} is not a replay.`, "not_a_replay");
  const offered = run.drafts.filter((draft) => draft.platform === (platform ?? draft.platform));
  const source = offered.find((draft) => draft.post_id === post_id) ?? offered[0];
  if (!source) throw new Conflict(`Run ${run_id} has no such draft.`, "no_draft");
  const target = post_id ?? (run.sealed ? 0 : source.post_id);
  if (!target)
    throw new Invalid(`The drafts of run ${run_id} belong to no post here. Give the post_id to add them to.`);

  const before = await getPost(ctx, target);
  if (!run.sealed && !run.client_ids.includes(before.client_id)) {
    throw new Conflict(`Run ${run_id} did not write for ${before.client_name}.`, "other_client");
  }
  // The client's rules and facts may have changed since the record was made, so it is checked again.
  const brief = run.replay.edits.brief ?? before.brief ?? before.title;
  const material = await loadMaterial(ctx, before.client_id, { post: before, brief });
  const drafts = offered
    .filter((draft) => draft.post_id === source.post_id)
    .map((draft) => {
      const { issues } = checkPostDraft(material, draft, { brief });
      return {
        ...bareDraft(draft),
        sources: draft.sources,
        issues: [...issues, ...draft.issues.filter(({ code }) => code === "critic")],
      };
    });
  return transact(ctx, async (tx) => {
    const post = await lockPost(tx, target);
    await addRevision(tx, post, {
      author: "aimee",
      drafts,
      feedback: `Taken from replay ${run_id}.`,
      run_id,
    });
    const title = post.brief && post.title === titleOf(post.brief) ? titleOf(brief) : undefined;
    await changePost(tx, post, { brief, title });
    return getPost(tx, target);
  });
}
