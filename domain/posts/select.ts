import { restoreBefore } from "../../core/backup/pause.ts";
import type { Fragment } from "../../core/db.ts";
import { sha256 } from "../../core/secrets.ts";
import { reaches } from "../access/actor.ts";
import { draftText } from "../content/draft.ts";
import type { Context } from "../context.ts";
import { addressingOf } from "../publishing/addressing.ts";
import {
  type Aim,
  type Destination,
  destinationOf,
  type Sender,
  viewDestination,
} from "../publishing/destination.ts";
import { readinessOf } from "../publishing/readiness.ts";
import { type AccountRow, accountChoices, inOrderOfUse } from "../publishing/routes.ts";
import { pauseCovers } from "../schedule/client-calendar.ts";
import { SendTimePlanner, type Timing, timingColumns } from "../schedule/send-times.ts";
import { type TimedVersion, type Untimed, withTimes } from "./times.ts";
import { type CheckedDraft, type Post, type Version, viewDraft } from "./view.ts";

type Worked =
  "platforms" | "remarks" | "times_tag" | "paused" | "addressing" | "destination_tag" | "account_choices";
type StoredVersion = Omit<Version, "version_id" | "attempt"> &
  Aim &
  TimedVersion & { attempt_tag: string | null; account_id: number | null };

type Row = Omit<Post, Worked> &
  Timing & {
    drafts: CheckedDraft[] | null;
    versions: StoredVersion[] | null;
    connections: AccountRow[] | null;
    sender: Sender;
    restore: string | null;
  };

/** The posts within the actor's reach that `where` picks. It refers to the table as `p`, and may order. */
export async function selectPosts(ctx: Context, where: Fragment): Promise<Post[]> {
  const rows = await ctx.sql<Row[]>`
    select ${timingColumns(ctx)}, c.name as client_name, p.campaign_id, p.status, p.revision, p.sender, ${restoreBefore(ctx.sql, ctx.sql`r.created_at`)} as restore,
      p.writing_run_id is not null as writing, p.problem, p.platforms as requested_platforms,
      p.created_at, p.updated_at, r.drafts, coalesce(r.media, '[]') as media,
      c.timezone, c.timezone_source is null as timezone_assumed,
      case when p.repeat is not null then json_build_object('every_days', p.repeat -> 'interval' -> 'days', 'until', p.repeat -> 'until') end as repeat,
      (select json_agg(a order by ${inOrderOfUse(ctx.sql)}) from accounts a
        where a.client_id = c.id and a.platform in (select platform from post_versions where post_id = p.id)) as connections,
      (select max(run_id) from revisions where post_id = p.id) as run_id,
      (select json_agg(v order by v.for_account) from post_versions v where v.post_id = p.id) as versions
    from posts p
    join clients c on c.id = p.client_id
    left join revisions r on r.post_id = p.id and r.revision = p.revision
    where ${reaches(ctx, "p.client_id")} and ${where}`;
  const planner = new SendTimePlanner(ctx);
  return Promise.all(rows.map((row) => viewPost(ctx, planner, row)));
}

async function viewPost(ctx: Context, planner: SendTimePlanner, row: Row): Promise<Post> {
  const {
    drafts,
    versions,
    connections,
    calendar,
    sender,
    restore,
    planned,
    wanted_now,
    account_ids,
    ...post
  } = row;
  const all = connections ?? [];
  const aimed = (drafts ?? []).flatMap((draft) =>
    (versions ?? [])
      .filter(({ platform }) => platform === draft.platform)
      .map((version) => ({ draft, version, destination: destinationFor(ctx, version, all) })),
  );
  const platforms = aimed.map(({ draft, version, destination }): Untimed => {
    const { id, delivery, scheduled_at, url, problem, dropped, repeats, attempt_tag } = version;
    const where = viewDestination(ctx, destination, all, draft, delivery === "sent" ? null : sender);
    return {
      ...viewDraft(draft),
      ...where,
      ...readinessOf(ctx, draft, post.media, destination.connections[0], where.account),
      text: draftText(draft),
      version_id: id,
      delivery,
      // Times inside JSON from Postgres are not in the same spelling as its columns.
      scheduled_at: scheduled_at && new Date(scheduled_at).toISOString(),
      url,
      problem,
      dropped,
      repeats,
      attempt: attempt_tag,
    };
  });
  const addressing = addressingOf(platforms);
  const places = platforms.map(({ routes, mail }) => [routes.toSorted(), mail?.signed, mail?.link]);
  const destination_tag = sha256(JSON.stringify(places)).slice(0, 12);
  const now = ctx.clock.now();
  return {
    ...post,
    addressing,
    destination_tag,
    account_choices: accountChoices(all),
    paused: pauseCovers(calendar.pause, now),
    ...(await withTimes(planner, { ...row, destination_tag }, platforms, versions ?? [], now)),
  };
}

/** What is out is shown with the connection that took it, whatever has become of the account since. */
function destinationFor(ctx: Context, version: StoredVersion, all: AccountRow[]): Destination {
  const used = version.delivery === "sent" && all.find(({ id }) => id === version.account_id);
  return used
    ? { account_id: used.main_id, connections: [used], approved: true }
    : destinationOf(ctx, version, all);
}
