import { DAY, fromNow, HOUR } from "../../core/clock.ts";
import { json } from "../../core/db.ts";
import { AppError } from "../../core/errors.ts";
import type { Metrics } from "../../integrations/publishing/provider.ts";
import { announce, type Services } from "../context.ts";
import { type AccountRow, providerNamed } from "../publishing/routes.ts";
import { usingAccount } from "../publishing/tokens.ts";

export const METRICS_QUEUE = "metrics";

/** A post's ages at which it is measured. Most of what it earns comes early. */
const AGES = [HOUR, 6 * HOUR, DAY, 3 * DAY, 7 * DAY, 14 * DAY, 30 * DAY];
const PER_ROUND = 30;

interface Due {
  id: number;
  platform: string;
  remote_id: string;
  notes: Record<string, string>;
  sent_at: string;
  account: AccountRow;
}

export function dueForMetrics({ sql, clock, providers }: Services, clientId: number): Promise<Due[]> {
  const measuring = providers.filter(({ metrics }) => metrics).map(({ name }) => name);
  return sql<Due[]>`
    select v.id, v.platform, v.remote_id, v.notes, v.sent_at, to_json(a) as account
    from post_versions v join accounts a on a.id = v.account_id left join post_metrics m on m.version_id = v.id
    where a.client_id = ${clientId} and a.removed_at is null and a.disconnected_at is null and a.provider = any(${measuring}::text[])
      and v.remote_id is not null and v.sent_at between ${fromNow(clock, -45 * DAY)} and ${fromNow(clock, -HOUR)}
      and (m.version_id is null or m.next_at <= ${clock.now()})
    order by m.next_at nulls first limit ${PER_ROUND}`;
}

/** One post that cannot be measured keeps its last figures, and does not stop the others. */
export async function collectMetrics(services: Services, client_id: number): Promise<void> {
  const { sql, clock } = services;
  const due = await dueForMetrics(services, client_id);
  for (const version of due) {
    const sent = Date.parse(version.sent_at);
    const age = AGES.find((each) => sent + each > clock.now().getTime());
    const found = await measure(services, version).then(
      (counts) => ({
        problem: null,
        ...(counts && {
          counts: json(sql, counts),
          interactions: interactionsIn(counts),
          collected_at: clock.now(),
        }),
      }),
      (error: unknown) => {
        if (error instanceof AppError) return { problem: error.message };
        services.log.error({ err: error, version_id: version.id }, "a post could not be measured");
        return { problem: "Measuring it failed. The log has the cause." };
      },
    );
    const row = { ...found, next_at: age ? new Date(sent + age) : null };
    await sql`insert into post_metrics ${sql({ ...row, version_id: version.id, client_id, sent_at: version.sent_at })} on conflict (version_id) do update set ${sql(row)}`;
  }
  if (due.length > 0) await announce(services, { type: "client", client_id });
}

async function measure(
  services: Services,
  { account, platform, remote_id, notes }: Due,
): Promise<Metrics | null> {
  const provider = providerNamed(services, account.provider);
  const post = { account_id: account.remote_id, platform, remoteId: remote_id, notes };
  return usingAccount(
    services,
    account,
    async (credentials) => (await provider.metrics?.({ ...post, credentials })) ?? null,
  );
}

export function interactionsIn({
  likes = 0,
  comments = 0,
  shares = 0,
  saves = 0,
  clicks = 0,
}: Metrics): number {
  return Math.round(likes + comments + shares + saves + clicks);
}
