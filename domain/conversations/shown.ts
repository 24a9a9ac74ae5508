import { DAY, fromNow } from "../../core/clock.ts";
import type { Fragment } from "../../core/db.ts";
import { hasRole, reaches } from "../access/actor.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import type { Button, Card, Reply, Seen } from "./reply.ts";

// A person decides in chat only on what that chat has shown them. This file alone says what that is.

/** Why a reply that was said does not count as shown. */
export type Missed = "lost" | "cut";

export interface Waiting {
  post_id: number;
  client_id: number;
  title: string;
  /** Absent from what format 1 recorded, like the other optional fields. */
  platforms?: Platform[];
  revision: number;
  /** The revision that this person had last seen whole here when they typed, or have typed since by the same means, which an import is not. Null if none. */
  seen: number | null;
  /** The times on the last card that they saw. */
  times_tag?: string | null;
  /** What went wrong with its last card here. */
  missed?: Missed | null;
  /** It got its current draft only after the message was sent. */
  newer: boolean;
}

/** What a typed "approve" or "yes" can refer to: what was on the screen when it was typed. */
export interface Shown {
  waiting: Waiting[];
  /** The post whose card answered the person's previous message, if exactly one did. */
  last_card: number | null;
  /** The one unanswered question of that same answer. With `again`, a "yes" may not be meant for it. */
  question: { reply_id: number; buttons: Button[]; again?: Reply } | null;
  /** Their role decides nothing, so there is nothing to ask them. */
  onlooker?: boolean;
}

interface Said {
  reply_id: number;
  post_id: number | null;
  buttons: Button[];
  outcome: string | null;
  prompted: boolean;
  doubtful: { text: string; card: Card | null } | null;
}

export async function loadShown(ctx: Context, runId: number, postIds?: number[]): Promise<Shown> {
  const { sql } = ctx;
  const message = messageOf(ctx, runId);
  const [waiting, answer] = await Promise.all([
    waitingPosts(ctx, message, postIds ? sql`p.id = any(${postIds}::bigint[])` : sql`true`, 200),
    sql<Said[]>`
      select o.id as reply_id, (o.card ->> 'post_id')::bigint as post_id, o.buttons, o.outcome,
        coalesce(r.trigger in ('message', 'button'), false) as prompted,
        case when ${missed(ctx)} is not null or o.created_at < ${fromNow(ctx.clock, -DAY)}
          then json_build_object('text', o.text, 'card', o.card) end as doubtful
      from ${message}
      join lateral (
        select id, run_id from outbox where conversation_id = m.conversation_id and id < m.id order by id desc limit 1
      ) last on true
      join outbox o on o.id = last.id or o.run_id = last.run_id
      left join runs r on r.id = o.run_id`,
  ]);
  // A card that arrived unasked may have landed while the person was typing about another.
  const prompted = answer.filter((reply) => reply.prompted);
  const cards = prompted.filter((reply) => reply.post_id !== null);
  return {
    waiting,
    last_card: cards.length === 1 ? (cards[0]?.post_id ?? null) : null,
    question: soleQuestion(prompted),
    onlooker: !hasRole(ctx.actor, "approver"),
  };
}

/** A question's first button says yes, and its second no. */
function soleQuestion(answer: Said[]): Shown["question"] {
  const [question, ...others] = answer.filter(
    ({ buttons, outcome }) => outcome === null && buttons[1]?.action.type === "cancel",
  );
  if (!question || others.length > 0) return null;
  const { reply_id, buttons, doubtful } = question;
  return {
    reply_id,
    buttons,
    ...(doubtful && { again: { text: doubtful.text, card: doubtful.card ?? undefined, buttons } }),
  };
}

const MAX_APPROVED_TOGETHER = 20;

/** The client's other waiting posts that this person has seen as they are. None if there are too many for one button. */
export async function othersSeen(
  ctx: Context,
  runId: number,
  post: { id: number; client_id: number },
): Promise<Seen[]> {
  const others = ctx.sql`p.client_id = ${post.client_id} and p.id <> ${post.id}`;
  const waiting = await waitingPosts(ctx, messageOf(ctx, runId), others, MAX_APPROVED_TOGETHER);
  return waiting.length === MAX_APPROVED_TOGETHER ? [] : waiting.filter(isSeen).map(asSeen);
}

export function isSeen({ revision, seen }: Waiting): boolean {
  return seen === revision;
}

/** What a decision names. If the post has changed since, the decision is refused. */
export function asSeen({ post_id, revision, seen, times_tag }: Waiting): Seen {
  return { post_id, revision: seen ?? revision, times_tag: times_tag ?? undefined };
}

/** What was missing of the card under a pressed button, unless another card here has shown that revision whole. */
export async function missedOfCard(
  ctx: Context,
  replyId: number,
): Promise<{ post_id: number; missed: Missed } | null> {
  const { sql } = ctx;
  const [card] = await sql<{ post_id: number; missed: Missed | null }[]>`
    select m.post_id, ${missed(ctx, { pressed: replyId })} as missed
    from (
      select (o.card ->> 'post_id')::bigint as post_id, o.card -> 'revision' as revision, o.conversation_id, c.address,
        ${ctx.channel}::text as channel, c.channel = ${ctx.channel} and c.address is not null as pushed, ${ctx.clock.now()}::timestamptz as created_at
      from outbox o join conversations c on c.id = o.conversation_id where o.id = ${replyId} and o.card is not null
    ) m, outbox o
    where ${isCardHere(ctx, sql`m.post_id`)} and o.card -> 'revision' = m.revision order by 2 nulls first limit 1`;
  return card?.missed ? { post_id: card.post_id, missed: card.missed } : null;
}

/** The newest of those that `which` picks, oldest first. */
async function waitingPosts(
  ctx: Context,
  message: Fragment,
  which: Fragment,
  limit: number,
): Promise<Waiting[]> {
  const { sql, actor } = ctx;
  const cards = sql`outbox o where ${isCardHere(ctx, sql`p.id`)} and o.id < m.id`;
  return sql<Waiting[]>`
    select p.id as post_id, p.client_id, p.title, p.revision, r.created_at > m.created_at as newer, card.times_tag,
      array(select platform from post_versions where post_id = p.id group by platform order by min(id)) as platforms,
      case when exists (
        select from revisions where post_id = p.id and revision > coalesce(card.revision, 0)
          and (author <> 'person' or user_id is distinct from ${actor.user_id} or token_id is distinct from ${actor.token_id}
            or revision = 1 and exists (select from imported_versions where client_id = p.client_id and post_id = p.id))
      ) then card.revision else p.revision end as seen,
      (select ${missed(ctx)} from ${cards} order by o.id desc limit 1) as missed
    from ${message} cross join (
      select id, client_id, title, revision from posts p
      where p.status = 'pending_review' and ${reaches(ctx, "p.client_id")} and ${which} order by p.id desc limit ${limit}
    ) p
    join revisions r on r.post_id = p.id and r.revision = p.revision
    left join lateral (
      select (o.card ->> 'revision')::integer as revision, o.card ->> 'times_tag' as times_tag
      from ${cards} and ${missed(ctx)} is null order by o.id desc limit 1
    ) card on true
    order by p.id`;
}

/** A run's message as `m`. It is `pushed` if it came from a chat to which replies have to be sent. */
function messageOf({ sql }: Context, runId: number): Fragment {
  return sql`(
    select m.id, m.conversation_id, m.channel, m.created_at, c.address, c.channel = m.channel and c.address is not null as pushed
    from messages m join conversations c on c.id = m.conversation_id where m.run_id = ${runId}) m`;
}

/** Over a reply `o` and a message `m`. In a group each member has a conversation, and all read one chat. */
function isCardHere({ sql }: Context, postId: Fragment): Fragment {
  return sql`o.card is not null and (o.card ->> 'post_id')::bigint = ${postId} and (o.conversation_id = m.conversation_id
    or m.pushed and exists (select from conversations where id = o.conversation_id and channel = m.channel and address = m.address))`;
}

/**
 * Over a reply `o` and a message `m`. The page and the API give all of a conversation, with whole drafts. A chat has only
 * what got through before the message, give or take the moment in which that is noted, and the terminal only its own answers.
 */
function missed({ sql }: Context, { pressed = 0 } = {}): Fragment {
  return sql`case
    when not m.pushed and m.channel <> 'terminal' then null
    when exists (select from sms_messages where reply_id = o.id and status in ('unknown', 'undelivered', 'failed')) then 'lost'
    when o.id <> ${pressed} and case when m.pushed then coalesce(o.delivered_at > m.created_at + interval '1 second', true)
      else not exists (select from messages where run_id = o.run_id and channel = 'terminal' and input ->> 'kind' <> 'order') end then 'lost'
    when o.card ->> 'full' = 'false' then 'cut' end`;
}
