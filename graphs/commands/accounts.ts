import { type Platform, platformLabel } from "../../domain/content/platforms.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Button } from "../../domain/conversations/reply.ts";
import { draftsOf } from "../../domain/posts/versions.ts";
import type { Post } from "../../domain/posts/view.ts";
import type { Step } from "../recording/step.ts";
import { type Effect, viaTool } from "./effect.ts";

/** A button for each account alone, and one for all of a platform's. */
export function askForAccounts(step: Step, post_id: number): Promise<Effect> {
  return viaTool(step, "get_post_status", { post_id }, (post: Post) => {
    const several = draftsOf(post).length > 1;
    const choice = (label: string, platform: Platform, account_ids: number[]): Button[] => {
      const present = post.platforms.filter((version) => version.platform === platform);
      if (present.map(({ account_id }) => account_id).join() === account_ids.toSorted((a, b) => a - b).join())
        return [];
      const input = { post_id, revision: post.revision, account_ids };
      const outcome = several ? `${platformLabel(platform)}: ${label}` : label;
      return [{ label: outcome, action: { type: "call", tool: "set_post_accounts", input, outcome } }];
    };
    const buttons = draftsOf(post).flatMap(({ platform }) => {
      const accounts = post.account_choices.filter((account) => account.platform === platform);
      const ids = accounts.map(({ id }) => id);
      return [
        ...accounts.flatMap(({ id, name }) => choice(name, platform, [id])),
        ...(ids.length > 1 ? choice(ids.length === 2 ? "Both" : "All", platform, ids) : []),
      ];
    });
    return {
      replies: [{ text: literal(`Where should post ${post_id} go? ${post.addressing.join(" ")}`), buttons }],
      focus: { client_id: post.client_id, post_id },
    };
  });
}
