import { reaches } from "../access/actor.ts";
import type { Draft } from "../content/draft.ts";
import type { Context } from "../context.ts";
import type { PostStatus } from "../posts/status.ts";

const PAGE = 500;

export interface StoredVersion extends Draft {
  account_id: number | null;
  delivery: string;
  scheduled_at: string | null;
  url: string | null;
}

export interface StoredPost {
  id: number;
  title: string;
  brief: string | null;
  campaign: string | null;
  status: PostStatus;
  revision: number;
  wanted_at: string | null;
  created_at: string;
  platforms: StoredVersion[];
}

/** All of a client's posts as they stand, oldest first, a page at a time. */
export async function* storedPosts(ctx: Context, clientId: number): AsyncGenerator<StoredPost[]> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const page: StoredPost[] = await ctx.sql<StoredPost[]>`
      select p.id, p.title, p.brief, (select name from campaigns where id = p.campaign_id) as campaign,
        p.status, p.revision, p.wanted_at, p.created_at,
        (select coalesce(json_agg(json_build_object(
            'platform', v.platform, 'content', draft -> 'content', 'fields', draft -> 'fields', 'account_id', v.for_account, 'delivery', v.delivery,
            'scheduled_at', to_char(v.scheduled_at, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), 'url', v.url) order by place, v.for_account), '[]')
          from revisions r, jsonb_array_elements(r.drafts) with ordinality as drafts (draft, place), post_versions v
          where r.post_id = p.id and r.revision = p.revision and v.post_id = p.id and v.platform = draft ->> 'platform'
        ) as platforms
      from (
        select * from posts where client_id = ${clientId} and ${reaches(ctx, "client_id")} and id > ${after}
        order by id limit ${PAGE}
      ) p order by p.id`;
    yield page;
    after = page[PAGE - 1]?.id;
  }
}

/** The time that a version has, or else the one that was asked for. */
export function timeOf(post: StoredPost, version: StoredVersion): string | null {
  return version.scheduled_at ?? post.wanted_at;
}
