import { DateTime } from "luxon";
import { corrected, correctedByEdit } from "../content/corrections.ts";
import { pattern, whole } from "../content/details/detail.ts";
import { NOT } from "../content/details/roles.ts";
import { type Draft, draftText } from "../content/draft.ts";
import { type Locale, overlap, type Span } from "../content/time/locale.ts";
import { relativeDaysIn } from "../content/time/relative.ts";
import { daysIn, spanIn } from "../content/time/span.ts";
import type { Context, Services } from "../context.ts";
import { localeOf } from "../schedule/client-calendar.ts";
import { calendarOf } from "../schedule/send-times.ts";
import { type GivenSpan, readAbout, spanOf } from "../schedule/span.ts";
import { aboutColumns } from "./posts.ts";
import type { Post } from "./view.ts";

const MOST_REMEMBERED = 20;

const MOVED =
  /\b(?:moved|postponed|rescheduled|verschoben|aplazad[oa]|reporté|rinviat[oa]|adiad[oa]|verplaatst)/i;

const DENIES = pattern(whole(NOT));

export interface Correction {
  correct(text: string): string;
  /** The words that asked for it. */
  feedback?: string;
  /** The new span, if someone gave it. */
  about?: GivenSpan;
}

/** Puts a corrected fact in place of the old one in a locked post's brief, title and span. Gives the post as it is then. */
export async function correctPost(tx: Context, post: Post, correction: Correction): Promise<Post> {
  const { correct, feedback, about } = correction;
  const locale = localeOf(await calendarOf(tx, post.client_id), tx.clock.now());
  const briefed = { ...locale, now: new Date(post.created_at) };
  let [title, brief] = [correct(post.title), post.brief && correct(post.brief)];
  const [before, after] = [post.brief, brief].map((text) => (text ? spanRead(text, briefed) : null));
  // A post that never had a span, or whose span was cleared, gets none by a correction.
  const inBrief = post.about && JSON.stringify(before) !== JSON.stringify(after) ? after : undefined;
  const span =
    (about && readAbout(about, locale)) ??
    (inBrief === undefined ? movedTo(post, feedback, locale) : inBrief);
  if (span && post.about && inBrief === undefined) {
    const old = spanOf(post.about);
    const redated = (text: string): string => withDay(text, briefed, old, span);
    [title, brief] = [redated(title), brief && redated(brief)];
  }
  if (title === post.title && brief === post.brief && span === undefined) return post;
  const timing = span === undefined ? {} : { ...aboutColumns(span), planned: null };
  await tx.sql`update posts set ${tx.sql({ title, brief, ...timing })} where id = ${post.id}`;
  return { ...post, title, brief };
}

function spanRead(text: string, locale: Locale): Span | null {
  const read = spanIn(text, locale);
  return read && "span" in read ? read.span : read && "ended" in read ? read.ended : null;
}

/** The day that feedback puts in place of the span's own: "weds not tomorrow", "moved to 24 January". */
function movedTo({ about }: Post, feedback: string | undefined, locale: Locale): Span | undefined {
  if (!about || !feedback) return undefined;
  const old = spanOf(about);
  const isOld = (span: Span): boolean => overlap(span, old);
  const named = daysIn(feedback, locale);
  const [read, another] = named.filter((span) => !isOld(span));
  const corrects = MOVED.test(feedback) || (named.some(isOld) && DENIES.test(feedback));
  // "The 21st" may be meant in the span's month as well as in this one.
  return corrects && !another && !/\d(?:st|nd|rd|th)\W*$/i.test(feedback) ? read : undefined;
}

/** "Tomorrow" in a brief whose event is no longer tomorrow. */
function withDay(text: string, briefed: Locale, old: Span, span: Span): string {
  const day = DateTime.fromJSDate(span.from, { zone: briefed.zone }).toFormat("cccc d LLLL", {
    locale: "en",
  });
  return relativeDaysIn(text, briefed)
    .filter((found) => overlap(found.span, old) && !overlap(found.span, span))
    .reduceRight((mended, { start, end }) => mended.slice(0, start) + day + mended.slice(end), text);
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
