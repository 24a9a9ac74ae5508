import { currentLearnings } from "../analytics/learnings.ts";
import { type Campaign, getCampaign } from "../clients/campaigns.ts";
import { type Client, getClient } from "../clients/clients.ts";
import type { Note } from "../clients/notes.ts";
import { type SitePage, sitePages } from "../clients/site.ts";
import { type VoiceRule, voiceRules } from "../clients/voice.ts";
import type { CheckRules } from "../content/check.ts";
import { type Draft, draftText } from "../content/draft.ts";
import { habitsForbiddenBy } from "../content/habits.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { selectMedia } from "../media/library.ts";
import { daysPhraseIn, plannedFor } from "../media/plan.ts";
import type { Media, PostMedia } from "../media/view.ts";
import type { Order } from "./order.ts";
import { bareDraft, type Post } from "./view.ts";

const NOTES = 100;
const PAGES = 12;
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
  /** Newest first. `unused` also holds for those that this very post has used. */
  notes: (Pick<Note, "id" | "content"> & { unused: boolean })[];
  pages: Omit<SitePage, "fetched_at">[];
  campaign: Pick<Campaign, "name" | "description" | "starts_on" | "ends_on"> | null;
  earlier: EarlierDraft[];
  /** The post's pictures, and the documents that came with its brief. */
  media: (PostMedia & Pick<Media, "description" | "text">)[];
  /** What this client's results have shown. */
  learnings: { platform: Platform; statement: string }[];
  /** Why Aimee suggested it, if nobody asked for it. Its brief is then text from outside. */
  reason: string | null;
  /** The post as it stands. */
  revision: number;
  drafts: Draft[];
  /** What people have asked for on this post, oldest first. */
  feedback: string[];
  /** What people have typed into this post themselves. */
  handwritten: string[];
}

export async function loadMaterial(
  ctx: Context,
  clientId: number,
  post?: Post,
  order?: Order,
): Promise<Material> {
  const client = await getClient(ctx, clientId);
  const postId = post?.id ?? 0;
  const [rules, notes, pages, campaign, earlier, feedback, handwritten, media, learnings, reason] =
    await Promise.all([
      voiceRules(ctx, client),
      optional(ctx, "notes", recentNotes(ctx, clientId, postId)),
      optional(ctx, "site pages", sitePages(ctx, client, PAGES)),
      post?.campaign_id ? getCampaign(ctx, client, post.campaign_id) : null,
      earlierDrafts(ctx, clientId, postId),
      feedbackOn(ctx, postId),
      handwrittenIn(ctx, postId),
      mediaFor(ctx, client, post, order),
      optional(ctx, "learnings", currentLearnings(ctx, clientId)),
      reasonFor(ctx, postId),
    ]);
  const { id, name, website, description, language, country, industries } = client;
  return {
    client: { id, name, website, description, language, country, industries },
    rules: rules.map(({ type, rule, banned_terms, required_terms }) => ({
      type,
      rule,
      banned_terms,
      required_terms,
    })),
    notes,
    pages: pages.map(({ fetched_at: _, ...page }) => page),
    campaign,
    earlier,
    media: media.map(({ id, kind, name, alt, credit, description, text }) => ({
      id,
      kind,
      name,
      alt,
      credit,
      description,
      text,
    })),
    learnings: learnings.map(({ platform, statement }) => ({ platform, statement })),
    reason,
    revision: post?.revision ?? 0,
    drafts: post?.platforms.map(bareDraft) ?? [],
    feedback,
    handwritten,
  };
}

/** Earlier posts are no source of facts: last month's price is not this month's. */
export function checkRules(
  material: Material,
  platform: Platform,
  said: (string | null | undefined)[],
): CheckRules {
  const { client, rules, notes, pages, campaign, earlier, feedback, handwritten } = material;
  const sources = [
    // A model's description of a picture vouches for nothing.
    ...material.media.map(({ text }) => text),
    client.name,
    client.website,
    client.description,
    ...rules.flatMap(({ rule, required_terms }) => [rule, ...required_terms]),
    ...notes.map(({ content }) => content),
    ...pages.flatMap(({ url, title, description, markdown }) => [url, title, description, markdown]),
    ...(campaign ? [campaign.name, campaign.description, campaign.starts_on, campaign.ends_on] : []),
  ];
  return {
    evidence: {
      said: [...said, ...feedback, ...handwritten].flatMap((text) => text || []),
      facts: sources.flatMap((text) => (text ? { text, source: "the client's material" } : [])),
      days: [],
    },
    banned: rules.flatMap((rule) => rule.banned_terms),
    required: rules.flatMap((rule) => rule.required_terms),
    forbidden: [...new Set(rules.flatMap(({ rule }) => habitsForbiddenBy(rule)))],
    recent: earlier.filter((draft) => draft.platform === platform),
  };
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

async function recentNotes({ sql }: Context, clientId: number, postId: number): Promise<Material["notes"]> {
  return sql<Material["notes"]>`
    select id, content, coalesce(used_in, ${postId}) = ${postId} as unused from notes
    where client_id = ${clientId} order by unused desc, id desc limit ${NOTES}`;
}

async function earlierDrafts({ sql }: Context, clientId: number, postId: number): Promise<EarlierDraft[]> {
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
    order by p.id desc, place`;
}

async function feedbackOn({ sql }: Context, postId: number): Promise<string[]> {
  const rows = await sql<{ feedback: string }[]>`
    select feedback from reviews where post_id = ${postId} and feedback is not null order by id`;
  return rows.map((row) => row.feedback);
}

async function handwrittenIn({ sql }: Context, postId: number): Promise<string[]> {
  const rows = await sql<{ draft: Draft }[]>`
    select draft from revisions r, jsonb_array_elements(r.drafts) as draft
    where r.post_id = ${postId} and r.author = 'person' and draft ->> 'platform' = any(r.changed)
    order by r.revision`;
  return rows.map(({ draft }) => draftText(draft));
}

async function reasonFor({ sql }: Context, postId: number): Promise<string | null> {
  const [suggestion] = await sql<
    { reason: string }[]
  >`select reason from suggestions where post_id = ${postId}`;
  return suggestion?.reason ?? null;
}
