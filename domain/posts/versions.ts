import { Conflict, Invalid, NotFound } from "../../core/errors.ts";
import { type Platform, platformLabel } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import type { SendTimes } from "../schedule/send-times.ts";
import type { Post, PostVersion } from "./view.ts";

// A version is a draft and its account, so a post has as many on a platform as it has accounts there.

/** One for each platform, since its accounts share their draft. */
export function draftsOf<Each extends { platform: Platform }>({ platforms }: { platforms: Each[] }): Each[] {
  return platforms.filter(
    (each, at) => platforms.findIndex(({ platform }) => platform === each.platform) === at,
  );
}

export function requireDraft(post: Post, platform: Platform | undefined): void {
  if (platform && !post.platforms.some((draft) => draft.platform === platform)) {
    throw new Invalid(`Post ${post.id} has no ${platformLabel(platform)} draft.`);
  }
}

export interface Choice {
  platforms?: Platform[];
  account_ids?: number[];
}

/** The versions on these platforms and for these accounts. Undefined if neither is named. */
export function versionsNamed(
  post: Post,
  { platforms = [], account_ids = [] }: Choice,
): PostVersion[] | undefined {
  if (platforms.length + account_ids.length === 0) return undefined;
  for (const platform of platforms) requireDraft(post, platform);
  const named = account_ids.map((id) => {
    const version = post.platforms.find(({ account_id }) => account_id === id);
    if (!version) throw new NotFound(`Account ${id} of post ${post.id}`);
    return version;
  });
  return post.platforms.filter(
    (version) =>
      named.includes(version) ||
      (platforms.includes(version.platform) && !named.some(({ platform }) => platform === version.platform)),
  );
}

/** Where only a platform is named: its one version that `fits`, else the default account's. */
export function versionNamed(
  post: Post,
  { platform, account_id }: { platform?: Platform; account_id?: number },
  fits: (version: PostVersion) => boolean,
): PostVersion | undefined {
  const all = versionsNamed(post, {
    platforms: platform && [platform],
    account_ids: account_id ? [account_id] : [],
  });
  if (!all) return undefined;
  if (platform && all.some((version) => version.platform !== platform))
    throw new Invalid(`Account ${account_id} is not on ${platformLabel(platform)}.`);
  const fitting = all.filter(fits);
  if (fitting.length < 2) return fitting[0] ?? all[0];
  const usual = fitting.find((version) =>
    post.account_choices.some(({ id, is_default }) => is_default && id === version.account_id),
  );
  if (usual) return usual;
  const choices = fitting.map((version) => `${version.account} (${version.account_id})`).join(", ");
  throw new Conflict(`Say which account, with account_id: ${choices}.`, "account_unclear");
}

/** The client's accounts with these ids, or with a connection that has one. */
export async function accountsNamed(
  { sql }: Services,
  clientId: number,
  ids: number[] = [],
): Promise<{ id: number; platform: Platform }[]> {
  if (ids.length === 0) return [];
  const rows = await sql<{ given: number; id: number; platform: Platform }[]>`
    select a.id as given, a.main_id as id, a.platform from accounts a where a.client_id = ${clientId} and a.id in ${sql(ids)}
      and exists (select from accounts where main_id = a.main_id and removed_at is null)`;
  const missing = ids.find((id) => !rows.some(({ given }) => given === id));
  if (missing) throw new NotFound(`Account ${missing}`);
  return [...new Map(rows.map(({ id, platform }) => [id, { id, platform }])).values()];
}

/**
 * Gives a locked post, none of which is out, a version for each account of each platform: those that it names, else the
 * one that it has had while that is connected, else the default. The routes that were agreed to belonged to the last revision.
 */
export async function syncVersions(
  { sql }: Services,
  { id, client_id }: Pick<Post, "id" | "client_id">,
  platforms: Platform[],
  writtenFor: SendTimes,
): Promise<void> {
  const times = platforms.map((platform) => writtenFor[platform] ?? null);
  await sql`
    with wanted as (
      select given.*, for_account
      from unnest(${platforms}::text[], ${times}::timestamptz[]) with ordinality as given (platform, written_for, place),
        unnest(coalesce(
          (select array_agg(a.id) from posts p join accounts a on a.id = any(p.account_ids) where p.id = ${id} and a.platform = given.platform),
          (select array_agg(distinct a.main_id) from post_versions v join accounts a on a.main_id = v.for_account and a.removed_at is null
            where v.post_id = ${id} and v.platform = given.platform),
          array[(select min(main_id) from accounts where client_id = ${client_id} and platform = given.platform and is_default)]
        )) as for_account
    ), surplus as (
      delete from post_versions v where post_id = ${id}
        and not exists (select from wanted w where w.platform = v.platform and w.for_account is not distinct from v.for_account)
    )
    insert into post_versions (post_id, platform, for_account, written_for, repeats)
    select ${id}, w.platform, w.for_account, coalesce(w.written_for, old.written_for), coalesce(old.repeats, false)
    from wanted w, lateral (
      select max(written_for) as written_for, bool_or(repeats) as repeats from post_versions where post_id = ${id} and platform = w.platform
    ) old
    order by w.place, w.for_account
    on conflict (post_id, platform, coalesce(for_account, 0)) do update set written_for = excluded.written_for, routes = '{}'`;
}
