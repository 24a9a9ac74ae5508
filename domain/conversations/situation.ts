import { DateTime } from "luxon";
import { type Role, reaches } from "../access/actor.ts";
import type { Client } from "../clients/clients.ts";
import type { Platform } from "../content/platforms.ts";
import type { Context } from "../context.ts";
import { currentFacts, type StandingFact } from "../facts/facts.ts";
import type { PostStatus } from "../posts/status.ts";
import type { PostVersion } from "../posts/view.ts";
import type { AccountRow } from "../publishing/routes.ts";
import { pausedAt } from "../schedule/client-calendar.ts";

const CLIENTS = 20;
const POSTS = 15;
const FACTS = 20;
const ACCOUNTS = 30;

export interface OpenPost {
  id: number;
  client_id: number;
  title: string;
  status: PostStatus;
  revision: number;
  platforms: Platform[];
  versions?: null | { platform: Platform; account_id: number | null; delivery: PostVersion["delivery"] }[];
  repeats?: boolean;
  /** Its next time, in the client's zone. */
  goes_out: string | null;
  /** The slot that it keeps while it waits. */
  planned?: string | null;
  /** A pause covers its next time. */
  paused?: boolean;
}

export type KnownAccount = Pick<AccountRow, "client_id" | "platform" | "name" | "label" | "is_default"> & {
  id: number;
  state: "disconnected" | "needs reconnecting" | null;
};

/** What a person has in hand. It goes into the liaison's prompt, so everyday questions need no tool. */
export interface Situation {
  person: { name: string; role: Role };
  today: string;
  /** With the client's offset. This and `facts` are absent from what format 1 recorded. */
  now?: string;
  /** Those of the client under discussion, or of the only one. */
  facts?: StandingFact[];
  /** Of those clients that have several on a platform. */
  accounts?: KnownAccount[];
  clients: (Pick<Client, "id" | "name" | "website" | "timezone" | "platforms" | "onboarding_step"> &
    Partial<Pick<Client, "language" | "country">> & {
      has_posts: boolean;
    })[];
  client_count: number;
  posts: OpenPost[];
  post_count: number;
}

/** For an agency the lists are cut short: the client under discussion, and what `text` names, come first. */
export async function loadSituation(
  ctx: Context,
  text: string,
  clientId: number | undefined,
): Promise<Situation> {
  const { sql, actor } = ctx;
  const named = Number(/\b(?:post|draft) #?(\d{1,15})\b/i.exec(text)?.[1] ?? 0);
  const [clients, posts] = await Promise.all([
    sql<(Situation["clients"][number] & { total: number })[]>`
      select id, name, website, timezone, language, country, onboarding_step, count(*) over () as total,
        case when platforms <> '{}' then platforms else array(
          select distinct platform from accounts where client_id = clients.id and removed_at is null and platform not in ('blog', 'email') order by 1
        ) end as platforms,
        exists (select from posts where client_id = clients.id) as has_posts
      from clients, lower(unaccent(${text.slice(0, 2000)})) as said where ${reaches(ctx, "id")}
      order by id = ${clientId ?? 0} desc, strpos(said, lower(unaccent(name))) > 0 desc, id desc limit ${CLIENTS}`,
    sql<(OpenPost & { total: number })[]>`
      select p.id, p.client_id, p.title, p.status, p.revision, p.total,
        array(select platform from post_versions where post_id = p.id group by platform order by min(id)) as platforms,
        (select json_agg(json_build_object('platform', platform, 'account_id', for_account, 'delivery', delivery) order by id)
          from post_versions where post_id = p.id and not dropped) as versions, p.repeat is not null as repeats,
        (select to_char(min(v.scheduled_at) at time zone c.timezone, 'Dy FMDD Mon HH24:MI') from post_versions v, clients c
          where v.post_id = p.id and v.delivery = 'pending' and c.id = p.client_id group by c.timezone) as goes_out,
        exists (select from post_versions v where v.post_id = p.id and v.delivery = 'pending' and not v.through_pause
          and v.scheduled_at is not null and ${pausedAt(sql, sql`p.client_id`, sql`v.scheduled_at`)}) as paused,
        (select coalesce(to_char(min(nullif(kept, 'now')::timestamptz) at time zone (p.planned ->> 'zone'), 'Dy FMDD Mon HH24:MI'), min(kept))
          from jsonb_each_text(p.planned -> 'times') as times (platform, kept) where p.status <> 'scheduled') as planned
      from (
        select *, count(*) over () as total from posts
        where status in ('pending_review', 'revision_requested', 'approved', 'scheduled') and ${reaches(ctx, "client_id")}
        order by id = ${named} desc,
          client_id in (select id from clients where strpos(lower(unaccent(${text.slice(0, 2000)})), lower(unaccent(name))) > 0) desc,
          client_id = ${clientId ?? 0} desc, status in ('approved', 'scheduled'), id desc limit ${POSTS}
      ) p order by p.id`,
  ]);
  const today = DateTime.fromJSDate(ctx.clock.now(), { zone: clients[0]?.timezone ?? "UTC" });
  const meant = clients.length === 1 || clients[0]?.id === clientId ? clients[0] : undefined;
  const [facts, accounts] = await Promise.all([
    meant ? currentFacts(ctx, meant.id) : [],
    accountsToChooseFrom(
      ctx,
      clients.map(({ id }) => id),
    ),
  ]);
  return {
    now: today.toISO() ?? undefined,
    facts: facts.slice(0, FACTS),
    ...(accounts.length > 0 && { accounts }),
    person: { name: actor.name, role: actor.role },
    today: today.toFormat("cccc d LLLL yyyy", { locale: "en" }),
    clients: clients.map(({ total: _, ...client }) => client).sort((a, b) => a.id - b.id),
    client_count: clients[0]?.total ?? 0,
    posts: posts.map(({ total: _, ...post }) => post),
    post_count: posts[0]?.total ?? 0,
  };
}

function accountsToChooseFrom({ sql }: Context, clientIds: number[]): Promise<KnownAccount[]> {
  return sql<KnownAccount[]>`
    with each as (
      select distinct on (main_id) main_id as id, client_id, platform, name, label, is_default,
        case when removed_at is not null then 'disconnected' when disconnected_at is not null then 'needs reconnecting' end as state
      from accounts where client_id = any(${clientIds}::bigint[]) order by main_id, removed_at desc nulls first, disconnected_at desc nulls first, accounts.id
    )
    select * from each where client_id in (select client_id from each group by client_id, platform having count(*) > 1)
    order by array_position(${clientIds}::bigint[], client_id), state = 'disconnected' nulls first, platform, id limit ${ACCOUNTS}`;
}
