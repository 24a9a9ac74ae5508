import type { Fragment } from "../../core/db.ts";
import { reaches } from "../access/actor.ts";
import type { Context } from "../context.ts";
import type { Button, Seen } from "./reply.ts";

export interface Waiting {
  post_id: number;
  client_id: number;
  title: string;
  revision: number;
  /** The revision that this person had last seen here, or written, when they typed. Null if none. */
  seen: number | null;
  /** The times on its last card here, if that showed the present revision. */
  times_tag?: string | null;
  /** It got its current draft only after the message was sent. */
  newer: boolean;
}

/** What a typed "approve" or "yes" can refer to: what was on the screen when it was typed. */
export interface Shown {
  waiting: Waiting[];
  /** The post whose card answered the person's previous message, if exactly one did. */
  last_card: number | null;
  /** The one unanswered question of that same answer. */
  question: { reply_id: number; buttons: Button[] } | null;
}

export async function loadShown(ctx: Context, runId: number, postIds?: number[]): Promise<Shown> {
  const { sql } = ctx;
  const message = sql`(select * from messages where run_id = ${runId}) m`;
  const [waiting, answer] = await Promise.all([
    sql<Waiting[]>`
      select p.id as post_id, p.client_id, p.title, p.revision, r.created_at > m.created_at as newer,
        ${seenRevision(ctx)} as seen, ${seenTimes(ctx)} as times_tag
      from ${message}, posts p join revisions r on r.post_id = p.id and r.revision = p.revision
      where p.status = 'pending_review' and ${reaches(ctx, "p.client_id")}
        ${postIds ? sql`and p.id in ${sql(postIds)}` : sql``}
      order by p.id desc limit 200`,
    sql<
      {
        reply_id: number;
        post_id: number | null;
        buttons: Button[];
        outcome: string | null;
        prompted: boolean;
      }[]
    >`
      select o.id as reply_id, (o.card ->> 'post_id')::bigint as post_id, o.buttons, o.outcome,
        coalesce(r.trigger in ('message', 'button'), false) as prompted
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
  const [question, ...others] = prompted.filter(
    ({ buttons, outcome }) => outcome === null && buttons[0]?.action.type === "confirm",
  );
  return {
    waiting: waiting.toReversed(),
    last_card: cards.length === 1 ? (cards[0]?.post_id ?? null) : null,
    question:
      question && others.length === 0 ? { reply_id: question.reply_id, buttons: question.buttons } : null,
  };
}

const MAX_APPROVED_TOGETHER = 20;

/** The client's other waiting posts that this person has seen as they are. None if there are too many for one button. */
export async function othersSeen(
  ctx: Context,
  runId: number,
  post: { id: number; client_id: number },
): Promise<Seen[]> {
  const waiting = await ctx.sql<Pick<Waiting, "post_id" | "revision" | "seen" | "times_tag">[]>`
    select p.id as post_id, p.revision, ${seenRevision(ctx)} as seen, ${seenTimes(ctx)} as times_tag
    from (select * from messages where run_id = ${runId}) m, (
      select id, revision from posts where client_id = ${post.client_id} and status = 'pending_review' and id <> ${post.id}
      order by id desc limit ${MAX_APPROVED_TOGETHER}
    ) p join revisions r on r.post_id = p.id and r.revision = p.revision order by p.id`;
  if (waiting.length === MAX_APPROVED_TOGETHER) return [];
  return waiting
    .filter(({ revision, seen }) => seen === revision)
    .map(({ post_id, revision, times_tag }) => ({ post_id, revision, times_tag: times_tag ?? undefined }));
}

/** Over a post `p`, its revision `r` and a message `m`. */
function seenRevision({ sql, actor }: Context): Fragment {
  return sql`case when r.author = 'person' and r.user_id = ${actor.user_id} then p.revision else (
    select max((o.card ->> 'revision')::integer) from outbox o
    where o.card is not null and (o.card ->> 'post_id')::bigint = p.id and o.conversation_id = m.conversation_id and o.id < m.id
  ) end`;
}

function seenTimes({ sql }: Context): Fragment {
  return sql`(
    select o.card ->> 'times_tag' from outbox o
    where o.card is not null and (o.card ->> 'post_id')::bigint = p.id and (o.card ->> 'revision')::integer = p.revision
      and o.conversation_id = m.conversation_id and o.id < m.id order by o.id desc limit 1)`;
}
