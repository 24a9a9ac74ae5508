import { pausedByRestore } from "../../core/backup/pause.ts";
import { HOUR } from "../../core/clock.ts";
import { type Fragment, given, json, transact } from "../../core/db.ts";
import { leased } from "../../core/lease.ts";
import type { Draft } from "../content/draft.ts";
import type { Platform } from "../content/platforms.ts";
import { announce, type Services } from "../context.ts";
import type { PostMedia } from "../media/view.ts";
import type { DELIVERIES, PostStatus } from "../posts/status.ts";
import { pausedAt } from "../schedule/client-calendar.ts";
import { type About, aboutColumn } from "../schedule/span.ts";
import { wakeAt } from "../schedule/wake.ts";
import { describeDestination } from "./destination.ts";
import { type AccountRow, connectionsOf } from "./routes.ts";

interface Progress {
  delivery: (typeof DELIVERIES)[number];
  due_at: string | null;
  phase: "preparing" | "committed" | "accepted" | "unsure" | "resend" | "link" | null;
  in_doubt: boolean;
  tries: number;
  attempt_id: number | null;
  account_id: number | null;
  remote_id: string | null;
  url: string | null;
  problem: string | null;
}

/** One account's version of a post, with all that the publisher needs to know of it. */
export interface Version extends Progress {
  id: number;
  post_id: number;
  platform: Platform;
  for_account: number | null;
  routes: string[];
  /** The client's connections on its platform, in their order of use. */
  connections: AccountRow[];
  /** The platform, with the account where there are several. */
  destination: string;
  delivery_id: string;
  scheduled_at: string;
  phase_since: string;
  sent_at: string | null;
  comment_begun: boolean;
  refused_by: number[];
  notes: Record<string, string>;
  status: PostStatus;
  revision: number;
  title: string;
  draft: Draft;
  media: PostMedia[];
  /** Its name and website are the revision's. */
  client: { id: number; name: string; website: string | null; timezone: string };
  about: About | null;
  after_span: boolean;
  through_pause: boolean;
  paused: boolean;
  /** Its time fell in a pause that has since run out. */
  missed_in_pause: boolean;
  /** The last decision on the post is an approval, and it names the current revision. */
  approved: boolean;
  approver: number | null;
}

/** Does `work` with the version's post locked, as every edit and decision also locks it. */
export function withVersion<T>(
  services: Services,
  id: number,
  work: (tx: Services, version: Version) => Promise<T>,
): Promise<T | undefined> {
  return transact(services, async (tx) => {
    await tx.sql`select from posts where id = (select post_id from post_versions where id = ${id}) for no key update`;
    const [version] = await tx.sql<Omit<Version, "connections" | "destination">[]>`
      select v.*, to_json(v.refused_by) as refused_by, to_json(v.routes) as routes, p.status, p.revision, p.title, r.media, ${aboutColumn(tx.sql)} as about,
        ${heldByPause(tx)} as paused,
        coalesce(not v.through_pause and v.scheduled_at between s.paused_from and s.paused_until, false) as missed_in_pause,
        (select draft from jsonb_array_elements(r.drafts) as draft where draft ->> 'platform' = v.platform) as draft,
        jsonb_build_object('id', c.id, 'timezone', c.timezone) || p.sender as client,
        coalesce(last.action = 'approve' and last.revision = p.revision, false) as approved, last.user_id as approver
      from post_versions v join posts p on p.id = v.post_id join clients c on c.id = p.client_id
      join revisions r on r.post_id = p.id and r.revision = p.revision
      left join posting_schedules s on s.client_id = c.id
      left join lateral (select * from reviews where post_id = p.id order by id desc limit 1) last on true
      where v.id = ${id}`;
    if (!version) return undefined;
    const connections = await connectionsOf(tx, version.client.id, version.platform);
    const destination = describeDestination(version.platform, version.for_account, connections);
    return work(tx, { ...version, connections, destination });
  });
}

export type Changes = Partial<Omit<Progress, "due_at">> & {
  due_at: Date | null;
  sent_at?: Date;
  attempt_tag?: string;
  notes?: object;
};

/** From this moment it is too late to send without asking. */
export function tooLateAt({ config }: Services, { scheduled_at, about, after_span }: Version): Date {
  const late = Date.parse(scheduled_at) + config.settings.AIMEE_HOLD_AFTER_HOURS * HOUR;
  return new Date(Math.min(late, about && !after_span ? Date.parse(about.until) + 1 : late));
}

/** The SQL condition that a pause holds back version `v` of post `p` at this moment. */
export function heldByPause({ sql, clock }: Services): Fragment {
  return sql`(not v.through_pause and ${pausedAt(sql, sql`p.client_id`, clock.now())})`;
}

export function waitsToSend({ delivery, phase }: Pick<Progress, "delivery" | "phase">): boolean {
  return delivery === "pending" || phase === "resend";
}

/** Every change says when the publisher must look again, so that no state can be left unattended. */
export async function moveVersion(
  tx: Services,
  version: Version,
  { notes, ...changes }: Changes,
): Promise<void> {
  const { sql, clock } = tx;
  const entered = changes.phase !== undefined && changes.phase !== version.phase;
  const { delivery = version.delivery, phase = version.phase } = changes;
  // However long a service asks for, the owner hears when the post becomes too late.
  const latest = waitsToSend({ delivery, phase }) ? tooLateAt(tx, version) : null;
  const due_at = changes.due_at && latest && latest < changes.due_at ? latest : changes.due_at;
  const row = given({
    ...changes,
    due_at,
    notes: notes && json(sql, notes),
    phase_since: entered ? clock.now() : undefined,
  });
  await sql`update post_versions set ${sql(row)} where id = ${version.id}`;
  if (due_at && due_at > clock.now()) await wakeAt(tx, version.id, due_at);
  if (delivery !== version.delivery)
    await announce(tx, { type: "post", client_id: version.client.id, post_id: version.post_id });
}

export function versionLease(id: number): string {
  return `version-${id}`;
}

/**
 * Versions that need the publisher and that no worker is on. A pause holds back only what has not begun.
 * Clients take turns, so that one's backlog cannot fill the list.
 */
export async function dueVersions(services: Services, only?: number): Promise<number[]> {
  const { sql, clock } = services;
  const rows = await sql<{ id: number }[]>`
    select v.id from post_versions v join posts p on p.id = v.post_id
    where v.due_at <= ${clock.now()} ${only ? sql`and v.id = ${only}` : sql``}
      and not (${heldByPause(services)} and (v.delivery = 'pending' or v.phase = 'resend'))
      and not ${pausedByRestore(sql)}
      and not ${leased(sql, sql`'version-' || v.id`)}
    order by row_number() over (partition by p.client_id order by v.due_at), v.due_at limit 2000`;
  return rows.map((row) => row.id);
}
