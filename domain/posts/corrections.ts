import { corrected, correctedByEdit } from "../content/corrections.ts";
import { type Draft, draftText } from "../content/draft.ts";
import { spanIn } from "../content/time/span.ts";
import type { Context, Services } from "../context.ts";
import { localeOf } from "../schedule/client-calendar.ts";
import { calendarOf } from "../schedule/send-times.ts";
import { aboutColumns } from "./posts.ts";
import type { Post } from "./view.ts";

const MOST_REMEMBERED = 20;

/** Puts a corrected fact in place of the old one in a locked post's brief, title and span. Gives the post as it is then. */
export async function correctPost(tx: Context, post: Post, correct: (text: string) => string): Promise<Post> {
  const [title, brief] = [correct(post.title), post.brief && correct(post.brief)];
  if (title === post.title && brief === post.brief) return post;
  const locale = localeOf(await calendarOf(tx, post.client_id), tx.clock.now());
  const [before, after] = [post.brief, brief].map((text) => {
    const read = text ? spanIn(text, locale) : null;
    return read && "span" in read ? read.span : read && "ended" in read ? read.ended : null;
  });
  // A post that never had a span, or whose span was cleared, gets none this way.
  const moved = post.about && JSON.stringify(before) !== JSON.stringify(after);
  const timing = moved ? { ...aboutColumns(after ?? null), planned: null } : {};
  await tx.sql`update posts set ${tx.sql({ title, brief, ...timing })} where id = ${post.id}`;
  return { ...post, title, brief };
}

/** What people have asked for and typed on a post since its brief, with what they later corrected replaced. */
export async function saidSinceBrief({ sql }: Services, postId: number): Promise<string[]> {
  const events = await sql<({ feedback: string } | { feedback: null; before: Draft | null; after: Draft })[]>`
    select feedback, before, after from (
      select revision, id, feedback, null::jsonb as before, null::jsonb as after from reviews
      where post_id = ${postId} and feedback is not null
      union all
      select r.revision, 0, null, (
          select old from revisions o, jsonb_array_elements(o.drafts) as old
          where o.post_id = r.post_id and o.revision = r.revision - 1 and old ->> 'platform' = draft ->> 'platform'), draft
      from revisions r, jsonb_array_elements(r.drafts) as draft
      where r.post_id = ${postId} and r.author = 'person' and draft ->> 'platform' = any(r.changed)
    ) events order by revision desc, id desc limit ${MOST_REMEMBERED}`;
  let said: string[] = [];
  for (const event of events.toReversed()) {
    if (event.feedback === null) {
      const [before, after] = [event.before && draftText(event.before), draftText(event.after)];
      said = [...said.map((text) => (before ? correctedByEdit(text, before, after) : text)), after];
    } else said = [...said, event.feedback].map((text) => corrected(text, event.feedback));
  }
  return said;
}
