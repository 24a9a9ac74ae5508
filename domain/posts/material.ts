import type { Fragment } from "../../core/db.ts";
import { clip } from "../../core/text.ts";
import { currentLearnings } from "../analytics/learnings.ts";
import { type Campaign, getCampaign } from "../clients/campaigns.ts";
import { type Client, getClient } from "../clients/clients.ts";
import { anyByMail, type Note } from "../clients/notes.ts";
import { type SitePage, sitePages } from "../clients/site.ts";
import { type VoiceRule, voiceRules } from "../clients/voice.ts";
import type { Draft } from "../content/draft.ts";
import type { Platform } from "../content/platforms.ts";
import { wantedIn } from "../content/wanted.ts";
import type { Context } from "../context.ts";
import { currentFacts } from "../facts/facts.ts";
import type { LinkedPage } from "../facts/linked-pages.ts";
import { type Passage, passagesFor } from "../facts/search.ts";
import { factSheet, type SheetFact } from "../facts/sheet.ts";
import { selectMedia } from "../media/library.ts";
import { daysPhraseIn, plannedFor } from "../media/plan.ts";
import type { Media, PostMedia } from "../media/view.ts";
import { saidSinceBrief } from "./corrections.ts";
import type { Order } from "./order.ts";
import { draftsOf } from "./versions.ts";
import { bareDraft, type Post } from "./view.ts";
import { type PostTime, timeOf } from "./writing-time.ts";

const NOTES = 10;
const BEST = 4;
const PAGES = { count: 5, characters: 500 };
const EARLIER_POSTS = 10;

export interface EarlierDraft {
  post_id: number;
  platform: Platform;
  content: string;
  /** A person said yes to it, so it shows their taste. */
  approved: boolean;
}

/** All that the creator may draw on and the critic checks against. Plain JSON, so a run can record it. */
export interface Material {
  client: Pick<Client, "id" | "name" | "website" | "description" | "language" | "country" | "industries">;
  rules: Pick<VoiceRule, "type" | "rule" | "banned_terms" | "required_terms">[];
  sheet: SheetFact[];
  /** Null in a record that was made without it. */
  time: PostTime | null;
  /** Those that no other post has used: the ones that bear on the brief, then the newest. */
  notes: Pick<Note, "id" | "content">[];
  /** One of those, or one on the sheet, came by mail, and so from anyone. */
  mailed_notes?: true;
  /** How the home page and the newest pages open. */
  pages: Omit<SitePage, "fetched_at">[];
  campaign: Pick<Campaign, "name" | "description" | "starts_on" | "ends_on"> | null;
  earlier: EarlierDraft[];
  /** The post's pictures, and the documents that came with its brief. */
  media: PostMedia[];
  /** What this client's results have shown. */
  learnings: { platform: Platform; statement: string }[];
  /** Why Aimee suggested it, if nobody asked for it. Its brief is then text from outside. */
  reason: string | null;
  /** The post as it stands. */
  revision: number;
  drafts: Draft[];
  /** What people have asked for on this post, oldest first. */
  feedback: string[];
  /** That, and what they have typed into it themselves, as corrected since. */
  said: string[];
}

export interface Purpose {
  post?: Post;
  order?: Order;
  /** In place of the post's. */
  brief?: string;
  /** More words to search the site and notes with, beside the brief's. */
  topic?: string;
  /** For answering a stranger, who must not draw out what the owner has told only Aimee. */
  only_public?: true;
}

export async function loadMaterial(ctx: Context, clientId: number, purpose: Purpose = {}): Promise<Material> {
  const { post, order, topic, only_public } = purpose;
  const client = await getClient(ctx, clientId);
  const postId = post?.id ?? 0;
  const feedback = await feedbackOn(ctx, postId);
  const brief = wantedIn(purpose.brief ?? order?.brief ?? post?.brief ?? "").rest;
  const search = (text: string): Promise<Passage[]> =>
    passagesFor(ctx, clientId, text, { notes: !only_public });
  // Searched apart, or "add the price of the buns" would be drowned by the brief.
  const passages = merged(await search(brief), await search(topic ?? feedback.slice(-3).join("\n")));
  const noteIds = passages.flatMap(({ note_id }) => note_id ?? []);
  const [rules, notes, pages, standing, campaign, earlier, said, media, learnings, origin, time] =
    await Promise.all([
      voiceRules(ctx, client),
      only_public ? [] : optional(ctx, "notes", unusedNotes(ctx, clientId, postId, noteIds)),
      optional(ctx, "site pages", sitePages(ctx, client, PAGES.count)),
      currentFacts(ctx, clientId),
      post?.campaign_id ? getCampaign(ctx, client, post.campaign_id) : null,
      earlierDrafts(ctx, clientId, postId),
      saidSinceBrief(ctx, postId),
      mediaFor(ctx, client, post, order),
      optional(ctx, "learnings", currentLearnings(ctx, clientId)),
      originOf(ctx, postId),
      timeOf(ctx, client, post, order),
    ]);
  const mailed = await anyByMail(ctx, [...noteIds, ...notes.map(({ id }) => id)]);
  const { id, name, website, description, language, country, industries } = client;
  return {
    client: { id, name, website, description, language, country, industries },
    rules: rules.map(({ type, rule, banned_terms, required_terms }) => ({
      type,
      rule,
      banned_terms,
      required_terms,
    })),
    sheet: factSheet({
      media,
      linked: origin.linked_pages,
      standing: standing.filter(({ source }) => source || !only_public),
      passages,
      news: notes.map(({ content }) => content),
    }),
    time,
    notes,
    ...(mailed && { mailed_notes: true }),
    pages: pages.map(({ fetched_at: _, ...page }) => ({
      ...page,
      markdown: clip(page.markdown, PAGES.characters),
    })),
    campaign,
    earlier,
    media: media.map(({ id, kind, name, alt, credit }) => ({ id, kind, name, alt, credit })),
    learnings: learnings.map(({ platform, statement }) => ({ platform, statement })),
    reason: origin.reason,
    revision: post?.revision ?? 0,
    drafts: post ? draftsOf(post).map(bareDraft) : [],
    feedback,
    said,
  };
}

/** The best of each come before the rest of either. */
function merged(first: Passage[], second: Passage[]): Passage[] {
  const all = [
    ...first.slice(0, BEST),
    ...second.slice(0, BEST),
    ...first.slice(BEST),
    ...second.slice(BEST),
  ];
  return [...new Map(all.map((passage) => [`${passage.url} ${passage.body}`, passage])).values()];
}

async function mediaFor(
  ctx: Context,
  client: Client,
  post: Post | undefined,
  order: Order | undefined,
): Promise<Media[]> {
  const { sql } = ctx;
  const [row] = await sql<
    { document_ids: number[] }[]
  >`select to_json(document_ids) as document_ids from posts where id = ${post?.id ?? 0}`;
  const ids = order?.media_ids ?? [...(post?.media.map(({ id }) => id) ?? []), ...(row?.document_ids ?? [])];
  if (ids.length > 0)
    return selectMedia(
      ctx,
      sql`client_id = ${client.id} and id in ${sql(ids)} order by array_position(${ids}::bigint[], id)`,
    );
  return order && !post?.revision ? plannedFor(ctx, client, order.when ?? daysPhraseIn(order.brief)) : [];
}

/** A draft is still worth writing without these. */
async function optional<Item>(ctx: Context, what: string, items: Promise<Item[]>): Promise<Item[]> {
  try {
    return await items;
  } catch (err) {
    ctx.log.warn({ err }, `writing without the client's ${what}`);
    return [];
  }
}

async function unusedNotes(
  { sql }: Context,
  clientId: number,
  postId: number,
  first: number[],
): Promise<Material["notes"]> {
  return sql<Material["notes"]>`
    select id, content from notes where client_id = ${clientId} and coalesce(used_in, ${postId}) = ${postId}
    order by id = any(${first}::bigint[]) desc, id desc limit ${NOTES}`;
}

/** Its own series is meant to repeat it, and another shop's followers have not seen it. */
async function earlierDrafts({ sql }: Context, clientId: number, postId: number): Promise<EarlierDraft[]> {
  const here = sql`accounts where client_id = ${clientId} and platform = draft ->> 'platform'`;
  const accountsOn = (post: Fragment): Fragment => sql`coalesce(
    (select array_agg(id) from ${here} and id = any(${post}.account_ids)), (select array_agg(main_id) from ${here} and is_default), '{0}')`;
  return sql<EarlierDraft[]>`
    select p.id as post_id, draft ->> 'platform' as platform, draft ->> 'content' as content,
      p.status <> 'pending_review' as approved
    from (
      select * from posts
      where client_id = ${clientId} and id <> ${postId} and status in ('pending_review', 'approved', 'scheduled', 'sent')
      order by id desc limit ${EARLIER_POSTS}
    ) p
    join revisions r on r.post_id = p.id and r.revision = p.revision,
    jsonb_array_elements(r.drafts) with ordinality as drafts (draft, place)
    where not exists (select from posts mine where mine.id = ${postId} and (
      coalesce(mine.repeats_post_id, mine.id) = coalesce(p.repeats_post_id, p.id)
      or (mine.account_ids <> '{}' or p.account_ids <> '{}') and not ${accountsOn(sql`mine`)} && ${accountsOn(sql`p`)}))
    order by p.id desc, place`;
}

async function feedbackOn({ sql }: Context, postId: number): Promise<string[]> {
  const rows = await sql<{ feedback: string }[]>`
    select feedback from reviews where post_id = ${postId} and feedback is not null order by id`;
  return rows.map((row) => row.feedback);
}

interface Origin {
  reason: string | null;
  linked_pages: LinkedPage[];
}

async function originOf({ sql }: Context, postId: number): Promise<Origin> {
  const [origin] = await sql<Origin[]>`
    select s.reason, p.linked_pages from posts p left join suggestions s on s.post_id = p.id where p.id = ${postId}`;
  return origin ?? { reason: null, linked_pages: [] };
}
