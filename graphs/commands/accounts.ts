import { type Platform, platformLabel } from "../../domain/content/platforms.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Button } from "../../domain/conversations/reply.ts";
import { draftsOf } from "../../domain/posts/versions.ts";
import type { Post } from "../../domain/posts/view.ts";
import type { Step } from "../recording/step.ts";
import { type Effect, viaTool } from "./effect.ts";

export function askForAccounts(step: Step, post_id: number): Promise<Effect> {
  return viaTool(step, "get_post_status", { post_id }, (post: Post) => ({
    replies: [
      {
        text: literal(`Where should post ${post_id} go? ${post.addressing.join(" ")}`),
        buttons: draftsOf(post).flatMap(({ platform }) => choicesOn(post, platform)),
      },
    ],
    focus: { client_id: post.client_id, post_id },
  }));
}

/** Each says what it does, since a name alone could mean "add", "only" or "not". */
function choicesOn(post: Post, platform: Platform): Button[] {
  const accounts = post.account_choices.filter((account) => account.platform === platform);
  const versions = post.platforms.filter((version) => version.platform === platform);
  const present = accounts.flatMap(({ id }) =>
    versions.some(({ account_id }) => account_id === id) ? id : [],
  );
  const choice = (words: string, account_ids: number[]): Button => {
    const label = draftsOf(post).length > 1 ? `${platformLabel(platform)}: ${words}` : words;
    const input = { post_id: post.id, revision: post.revision, account_ids };
    return { label, action: { type: "call", tool: "set_post_accounts", input, outcome: label } };
  };
  return accounts.flatMap(({ id, name }) => {
    const others = present.filter((other) => other !== id);
    if (!present.includes(id))
      return [
        choice(`Only ${name}`, [id]),
        ...(others.length > 0 ? [choice(`Add ${name}`, [...others, id])] : []),
      ];
    if (versions.length === 1) return [];
    return others.length > 1 ? choice(`Leave out ${name}`, others) : choice(`Only ${name}`, [id]);
  });
}
