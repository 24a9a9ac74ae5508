import { type Fragment, json, transact } from "../../core/db.ts";
import { cleanJson, clip, oneLine } from "../../core/text.ts";
import { isWebAddress } from "../../integrations/publishing/fields.ts";
import type { Heard } from "../../integrations/publishing/provider.ts";
import { announce, type Services } from "../context.ts";
import type { AccountRow } from "../publishing/routes.ts";
import { lockItem, NAMELESS } from "./items.ts";
import { wake } from "./queue.ts";
import { cancelAutoReply, moveReply, type ReplyRow } from "./replies.ts";
import { recallAnswers } from "./restore.ts";

export const MAX_ITEM_CHARACTERS = 10_000;

/** Stores what a webhook or a sync has found, however often either finds it. */
export async function takeIn(
  services: Services,
  account: AccountRow,
  found: Heard[],
  backlogBefore?: Date,
): Promise<void> {
  if (found.length === 0) return;
  await transact(services, async (tx) => {
    // A webhook and a sync would otherwise lock the same items in different orders.
    await tx.sql`select pg_advisory_xact_lock(hashtextextended(${`inbox-${account.client_id}`}, 0))`;
    let changed = false;
    for (const heard of found)
      changed = (await store(tx, account, heard, heard.writtenAt < (backlogBefore ?? 0))) || changed;
    if (!changed) return;
    for (const thread of new Set(found.map((heard) => cleanJson(heard.thread))))
      await noteAnswers(tx, account, thread);
    await announce(tx, { type: "client", client_id: account.client_id });
  });
}

async function store(
  tx: Services,
  account: AccountRow,
  { writtenAt, ...raw }: Heard,
  backlog: boolean,
): Promise<boolean> {
  const { sql, clock } = tx;
  const heard = cleanJson(raw);
  const { client_id, platform } = account;
  const { author, own, kind, thread, actions } = heard;
  const text = clip(heard.text, MAX_ITEM_CHARACTERS);
  const route = { account_id: account.id, thread, actions, refs: json(sql, heard.refs ?? {}) };
  const [known] = await sql<
    { id: number; text: string; hidden: boolean; backlog: boolean; stranded: boolean }[]
  >`
    select i.id, i.text, i.hidden, i.backlog, coalesce(a.removed_at, a.disconnected_at) is not null as stranded
    from inbox_items i join accounts a on a.id = i.account_id
    where i.client_id = ${client_id} and i.platform = ${platform} and i.remote_id = ${heard.remoteId} for no key update of i`;
  if (!known) {
    const row = {
      ...route,
      client_id,
      platform,
      kind,
      text,
      own,
      backlog,
      remote_id: heard.remoteId,
      parent: heard.parent ?? null,
      direct: heard.direct ?? false,
      url: heard.url && isWebAddress(heard.url) ? heard.url : null,
      hidden: heard.hidden ?? false,
      author_name: clip(oneLine(author.name ?? ""), 100) || NAMELESS,
      author_id: author.id ?? null,
      author_verified: author.verified ?? null,
      author_followers: author.followers ?? null,
      written_at: writtenAt < clock.now() ? writtenAt : clock.now(),
      analysis: own ? "none" : "due",
    };
    for (const { id } of await sql<{ id: number }[]>`insert into inbox_items ${sql(row)} returning id`) {
      if (own) continue;
      await recallAnswers(tx, id);
      await wake(tx, { task: "item", id, backlog });
    }
    return true;
  }
  const { id } = known;
  // An event about hiding can come without the text.
  const edited = !own && text !== "" && text !== known.text;
  const changes = {
    ...(known.stranded && route),
    ...(heard.hidden === !known.hidden && { hidden: heard.hidden }),
    ...(edited && { text, edited, analysis: "due", sentiment: null, suggestion: null }),
  };
  if (Object.keys(changes).length === 0) return false;
  await sql`update inbox_items set ${sql(changes)} where id = ${id}`;
  if (edited) {
    await cancelAutoReply(tx, id, "edited", "Its author has edited it.");
    await wake(tx, { task: "item", id, backlog: known.backlog });
  }
  return true;
}

/** The client's own words settle a reply that got no answer, or show that a person has answered in the network's app. */
async function noteAnswers(tx: Services, { client_id, platform }: AccountRow, thread: string): Promise<void> {
  const { sql } = tx;
  const inThread = (alias: string): Fragment =>
    sql`(${sql(alias)}.client_id, ${sql(alias)}.platform, ${sql(alias)}.thread) = (${client_id}, ${platform}, ${thread})`;
  // Networks file the answer to a reply under the first comment.
  const isEcho = sql`o.text = r.text and o.written_at >= coalesce(r.begun_at, t.written_at) - interval '1 minute'
    and (t.direct or o.parent in (t.remote_id, t.parent))`;
  const seen = await sql<ReplyRow[]>`
    select r.* from inbox_replies r join inbox_items t on t.id = r.item_id
    where ${inThread("t")} and r.status = 'unknown'
      and exists (select from inbox_items o where ${inThread("o")} and o.own and ${isEcho})`;
  for (const reply of seen) {
    await lockItem(tx, reply.item_id);
    await moveReply(tx, reply, { status: "sent", reason: "The reply was found on the network." });
  }
  await sql`
    update inbox_items item set answered_at = first.at, answered_by = 'person' from (
      select i.id, min(o.written_at) as at from inbox_items i, inbox_items o
      where ${inThread("i")} and not i.own and i.answered_at is null and ${inThread("o")} and o.own
        and (o.parent = i.remote_id or (o.written_at >= i.written_at
          and (i.direct or (o.parent = i.parent and strpos(o.text, i.author_name) > 0))))
        and not exists (
          select from inbox_replies r join inbox_items t on t.id = r.item_id
          where ${inThread("t")} and r.status in ('sending', 'sent') and ${isEcho})
      group by i.id
    ) first where item.id = first.id and item.answered_at is null`;
}

export async function noteDeleted(
  services: Services,
  { client_id, platform }: AccountRow,
  remoteId: string,
): Promise<void> {
  // Someone who unsends a private message expects its words to go.
  await services.sql`
    update inbox_items set deleted = true, text = case when direct then '' else text end
    where client_id = ${client_id} and platform = ${platform} and remote_id = ${cleanJson(remoteId)}`;
  await announce(services, { type: "client", client_id });
}
