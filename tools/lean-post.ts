import { clip, oneLine } from "../core/text.ts";
import type { Post, PostVersion } from "../domain/posts/view.ts";
import { describeSpan } from "../domain/schedule/span.ts";
import { describeTime } from "../domain/schedule/when.ts";

// A post as the liaison reads it: what she may be asked about, with times as the owner would say them.

/** For a post that she has just changed or listed. It keeps the fields by which a run's record knows a post. */
export function postInShort(post: Post): object {
  return outline(post, (version) => whereAndWhen(version, post));
}

export function postWithDrafts(post: Post): object {
  const withDraft = (version: PostVersion): object => ({
    ...whereAndWhen(version, post),
    text: version.text,
    objections: unlessEmpty([...version.issues.map(({ message }) => message), ...version.warnings]),
    sources: unlessEmpty(version.sources ?? []),
  });
  return {
    ...outline(post, withDraft),
    brief: post.brief ?? undefined,
    media: unlessEmpty(post.media.map(({ id, kind, name, alt }) => ({ id, kind, shows: alt ?? name }))),
  };
}

export function postsInShort({ items, next_cursor }: { items: Post[]; next_cursor: string | null }): object {
  const opening = ({ platforms: [first] }: Post): string | undefined =>
    first && clip(oneLine(first.content), 100);
  return {
    items: items.map((post) => ({ ...postInShort(post), opens: opening(post) })),
    more: next_cursor !== null || undefined,
  };
}

function outline(post: Post, describe: (version: PostVersion) => object): object {
  const { id, client_id, client_name, campaign_id, title, status, revision, about, repeat, problem } = post;
  return {
    id,
    client_id,
    client_name,
    title,
    status,
    revision,
    campaign_id: campaign_id ?? undefined,
    about: about ? describeSpan(about, post.timezone) : undefined,
    repeat: repeat ?? undefined,
    paused: post.paused || undefined,
    problem: problem ?? undefined,
    remarks: unlessEmpty(post.remarks.map(({ message }) => message)),
    platforms: post.platforms.filter(({ dropped }) => !dropped).map(describe),
  };
}

function whereAndWhen(version: PostVersion, { timezone }: Post): object {
  const { platform, account_id, destination, delivery, scheduled_at, planned_at, url } = version;
  const planned = version.on_approval ? "on approval" : planned_at && describeTime(planned_at, timezone);
  return {
    platform,
    ...(account_id !== null && { account_id, destination }),
    delivery: delivery === "pending" ? undefined : delivery,
    ...(scheduled_at ? { time: describeTime(scheduled_at, timezone) } : planned && { planned }),
    url: url ?? undefined,
    problem: version.problem ?? version.obstacle ?? undefined,
  };
}

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
