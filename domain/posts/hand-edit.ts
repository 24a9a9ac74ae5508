import { transact } from "../../core/db.ts";
import { WRONG_DAY } from "../content/checks/days.ts";
import { correctedByEdit } from "../content/corrections.ts";
import { type Draft, draftText, type Issue } from "../content/draft.ts";
import { refuseIfOversize } from "../content/size.ts";
import type { Context } from "../context.ts";
import { preferencesInEdit } from "../learning/preferences.ts";
import { noteEvidence } from "../learning/proposals.ts";
import { correctPost } from "./corrections.ts";
import { checkPostDraft } from "./evidence.ts";
import { loadMaterial } from "./material.ts";
import { getPost, lockPost } from "./posts.ts";
import { addRevision, refuseIfChanged } from "./revisions.ts";
import { checkedDraft, type Post } from "./view.ts";

export interface HandEdit extends Omit<Draft, "fields"> {
  post_id: number;
  fields?: Draft["fields"];
  /** The revision that the edit began from, so that a colleague's is not overwritten. */
  revision?: number;
}

const isAboutDetail = ({ code }: Issue): boolean => code === "unsupported_detail" || code === WRONG_DAY;

/** What a person types is their own word. A detail that they change is changed in the brief and the title too. */
export async function editByHand(ctx: Context, edit: HandEdit): Promise<Post> {
  const { post_id, platform, content } = edit;
  const before = await getPost(ctx, post_id);
  const material = await loadMaterial(ctx, before.client_id, { post: before });
  return transact(ctx, async (tx) => {
    const locked = await lockPost(tx, post_id);
    refuseIfChanged(locked, edit.revision);
    const current = locked.platforms.find((draft) => draft.platform === platform);
    const draft = { platform, content, fields: { ...current?.fields, ...edit.fields } };
    refuseIfOversize(draft);
    const correct = (text: string): string =>
      current ? correctedByEdit(text, draftText(current), draftText(draft)) : text;
    const post = await correctPost(tx, locked, { correct });
    const check = (each: Draft, said: string[]): Issue[] =>
      checkPostDraft({ ...material, said }, each, { brief: post.brief ?? post.title }).issues;

    const said = material.said.map(correct);
    // An objection to what Aimee wrote stands until that detail is gone.
    const standing = check(draft, said).filter(
      (issue) => isAboutDetail(issue) && current?.issues.some(({ message }) => message === issue.message),
    );
    const issues = [
      ...standing,
      ...check(draft, [...said, draftText(draft)]).filter((issue) => !isAboutDetail(issue)),
    ];
    const sources = current?.sources?.filter(({ detail }) => draftText(draft).includes(detail));
    const rechecked = post.platforms
      .filter((other) => other.platform !== platform && correct(other.text) !== other.text && post !== locked)
      .map((other) => ({
        ...checkedDraft(other),
        issues: [
          ...other.issues.filter((issue) => !isAboutDetail(issue)),
          ...check(other, said).filter(isAboutDetail),
        ],
      }));
    if (current) await noteEvidence(tx, post, preferencesInEdit(current.content, content));
    await addRevision(tx, post, { author: "person", drafts: [{ ...draft, issues, sources }], rechecked });
    return getPost(tx, post_id);
  });
}
