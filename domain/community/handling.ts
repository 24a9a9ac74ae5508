import { one, transact } from "../../core/db.ts";
import { Conflict, Invalid } from "../../core/errors.ts";
import type { Moderation } from "../../integrations/publishing/provider.ts";
import { hasRole } from "../access/actor.ts";
import { platformLabel } from "../content/platforms.ts";
import { announce, type Context } from "../context.ts";
import { pass, requireOpen } from "../publishing/gate.ts";
import { changeSince, MAY_HAVE_GONE, stateOnArrival } from "./item-state.ts";
import { getItem, type Item, type ItemRow, lockItem, viewItem } from "./items.ts";
import { lineTo, over, overLimit, placeOf } from "./network.ts";
import { wake } from "./queue.ts";
import { cancelAutoReply } from "./replies.ts";
import { unanswerable } from "./standing.ts";

// What a person does with an item.

type Changes = Partial<Pick<ItemRow, "claimed_by" | "ignored" | "hidden" | "liked" | "deleted">>;

function changing(
  ctx: Context,
  id: number,
  change: (tx: Context, item: ItemRow) => Promise<Changes>,
): Promise<Item> {
  return transact(ctx, async (tx) => {
    const seen = await getItem(tx, id);
    const changes = await change(tx, (await lockItem(tx, id)) ?? seen);
    if (Object.keys(changes).length > 0)
      await tx.sql`update inbox_items set ${tx.sql(changes)} where id = ${id}`;
    await announce(tx, { type: "client", client_id: seen.client_id });
    return viewItem(tx, id);
  });
}

function requireFree({ actor }: Context, { claimed_by, claimer }: ItemRow): void {
  if (claimed_by !== null && claimed_by !== actor.user_id)
    throw new Conflict(`${claimer} has claimed it. They or an admin can release it.`, "claimed");
}

interface Decided {
  item_id: number;
  state_tag?: string;
}

/** In a chat, only a button makes these calls. */
function requireUnchanged({ turn }: Context, item: ItemRow, state_tag: string | undefined): void {
  const seen = state_tag ?? (turn && stateOnArrival(item));
  const change = seen && changeSince(seen, item);
  if (change) throw new Conflict(change.reason, change.blocked_by);
}

/** Records the reply. A worker sends it, so that no request is made inside a transaction that could roll back. */
export function replyTo(
  ctx: Context,
  { item_id: id, text, again, state_tag }: Decided & { text: string; again: boolean },
): Promise<Item> {
  return changing(ctx, id, async (tx, item) => {
    requireFree(tx, item);
    requireUnchanged(tx, item, state_tag);
    const block = unanswerable(tx, item);
    if (block) throw new Conflict(block.reason, block.blocked_by);
    await requireOpen(tx, { kind: "reply", client_id: item.client_id });
    const tooLong = overLimit(
      text,
      (await lineTo(tx, item.account_id)).inbox.replyLimit(item.platform, item.direct),
    );
    if (tooLong) throw new Invalid(tooLong, "too_long");
    if (
      item.replies.some(
        ({ status, author }) => status === "sending" || (status === "waiting" && author === "person"),
      )
    )
      throw new Conflict("A reply to it is on its way.", "already_answered");
    if (!again && item.answered_at) throw new Conflict("It has been answered already.", "already_answered");
    if (!again && item.replies.some(({ status }) => status === "unknown"))
      throw new Conflict(MAY_HAVE_GONE, "already_answered");
    await cancelAutoReply(tx, id, "already_handled", "A person answered it first.");
    const row = { client_id: item.client_id, item_id: id, author: "person", user_id: tx.actor.user_id, text };
    const reply = await one(tx.sql<{ id: number }[]>`
      insert into inbox_replies ${tx.sql({ ...row, status: "waiting", seen: item.state_tag, due_at: tx.clock.now() })} returning id`);
    await wake(tx, { task: "reply", id: reply.id });
    return {};
  });
}

export function claimItem(ctx: Context, id: number): Promise<Item> {
  return changing(ctx, id, async (tx, item) => {
    requireFree(tx, item);
    return { claimed_by: tx.actor.user_id };
  });
}

export function releaseItem(ctx: Context, id: number): Promise<Item> {
  return changing(ctx, id, async (tx, item) => {
    if (!hasRole(tx.actor, "admin")) requireFree(tx, item);
    return { claimed_by: null };
  });
}

export function ignoreItem(
  ctx: Context,
  { item_id, ignored, state_tag }: Decided & { ignored: boolean },
): Promise<Item> {
  return changing(ctx, item_id, async (tx, item) => {
    requireFree(tx, item);
    // Nothing can be repeated by ignoring it, so a restore is no reason to refuse.
    requireUnchanged(tx, { ...item, resumed_at: null }, state_tag);
    return { ignored };
  });
}

const EFFECTS: Record<Moderation, Changes> = {
  hide: { hidden: true },
  unhide: { hidden: false },
  like: { liked: true },
  delete: { deleted: true },
};

/** Acts on the network, and gives what to note of it. Taking something down is allowed during a pause. */
export async function moderate(ctx: Context, id: number, action: Moderation): Promise<Changes> {
  const item = await getItem(ctx, id);
  requireFree(ctx, item);
  if (!item.actions.includes(action))
    throw new Invalid(
      `${platformLabel(item.platform)} does not let Aimee ${action} this ${item.kind}.`,
      "not_allowed",
    );
  const kind = action === "like" || action === "unhide" ? "reaction" : "takedown";
  const line = await lineTo(ctx, item.account_id);
  const result = item.deleted
    ? "gone"
    : await over(ctx, line, async (profile) => {
        // The person is asking at this very moment, so there is no earlier decision to test.
        const passed = await pass(ctx, {
          kind,
          client_id: item.client_id,
          withdrawn: null,
          attempt: "safe to repeat",
        });
        return line.inbox.moderate(profile, placeOf(item), action, passed);
      });
  if (result === "done" || action === "delete") return EFFECTS[action];
  await noteModeration(ctx, id, EFFECTS.delete);
  throw new Conflict(`It has been deleted on ${platformLabel(item.platform)}.`, "deleted");
}

export function noteModeration(ctx: Context, id: number, changes: Changes): Promise<Item> {
  return changing(ctx, id, async () => changes);
}
