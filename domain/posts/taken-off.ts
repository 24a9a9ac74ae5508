import type { Context } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { audienceOf } from "../notices/audience.ts";
import { notify } from "../notices/notify.ts";
import type { Post } from "./view.ts";

/** Before a change takes a scheduled post's approval away: the others think that it will go out, so they are told. */
export async function tellOfTakingOff(
  tx: Context,
  { id, client_id, status, title, repeat }: Post,
): Promise<void> {
  if (status !== "scheduled") return;
  const [approval] = await tx.sql<{ user_id: number | null }[]>`
    select user_id from reviews where post_id = ${id} and action = 'approve' order by id desc limit 1`;
  const to = (await audienceOf(tx, client_id, approval?.user_id)).filter(
    (userId) => userId !== tx.actor.user_id,
  );
  const text = `${literal(tx.actor.name)} has reopened post ${id} (${literal(title)}), which was scheduled. It will not go out${repeat ? " or repeat" : ""} until it is approved again.`;
  await notify(tx, { kind: "review", client_id, to, text });
}
