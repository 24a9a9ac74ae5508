import { DAY, fromNow } from "../core/clock.ts";
import { forgetDeadLeases } from "../core/lease.ts";
import { forgetIdlePaces } from "../core/pace.ts";
import { forgetOldKeys } from "../domain/access/idempotency.ts";
import { forgetSpentTokens } from "../domain/access/spent-tokens.ts";
import { METRICS_QUEUE } from "../domain/analytics/collect.ts";
import { forgetOldUpdates, UPDATES_QUEUE } from "../domain/channels/updates.ts";
import { forgetOldRobots } from "../domain/clients/robots.ts";
import { SITE_QUEUE } from "../domain/clients/site-crawl.ts";
import { INBOX_QUEUE } from "../domain/community/queue.ts";
import type { Services } from "../domain/context.ts";
import { TURNS_QUEUE } from "../domain/conversations/inbox.ts";
import { OUTBOX_QUEUE } from "../domain/conversations/outbox.ts";
import { forgetOrphanedMedia } from "../domain/media/orphans.ts";
import { ACCOUNT_QUEUE } from "../domain/publishing/care.ts";
import { REPORT_QUEUE } from "../domain/reports/sends.ts";
import { PUBLISH_QUEUE } from "../domain/schedule/wake.ts";
import { SUGGESTION_QUEUE } from "../domain/suggestions/suggestions.ts";
import { WATCH_QUEUE } from "../domain/watch/watches.ts";
import { WEBHOOK_QUEUE } from "../domain/webhooks/emit.ts";
import { forgetOldDeliveries } from "../domain/webhooks/webhooks.ts";

export const REPEATABLE_QUEUE = "repeatable";

// The list of workers cannot be imported from here, since this job is run by one of them. A test compares the two.
const SWEPT_QUEUES = [
  INBOX_QUEUE,
  WATCH_QUEUE,
  OUTBOX_QUEUE,
  TURNS_QUEUE,
  UPDATES_QUEUE,
  ACCOUNT_QUEUE,
  SUGGESTION_QUEUE,
  PUBLISH_QUEUE,
  SITE_QUEUE,
  WEBHOOK_QUEUE,
  REPORT_QUEUE,
  METRICS_QUEUE,
];

const JOBS_KEPT = 7 * DAY;

const CHORES: ((services: Services) => Promise<void>)[] = [
  forgetSpentTokens,
  forgetOrphanedMedia,
  forgetOldUpdates,
  forgetOldDeliveries,
  forgetOldKeys,
  forgetOldRobots,
  forgetIdlePaces,
  forgetDeadLeases,
  forgetStaleJobs,
];

/** One chore that fails keeps no other from being done. */
export async function tidy(services: Services): Promise<void> {
  const failures: unknown[] = [];
  for (const chore of CHORES) await chore(services).catch((error: unknown) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}

/** Nothing is lost with a job: it only points at rows, and is made again if they still need it. */
async function forgetStaleJobs({ jobs, clock }: Services): Promise<void> {
  const before = fromNow(clock, -JOBS_KEPT);
  for (const name of [...SWEPT_QUEUES, REPEATABLE_QUEUE]) await jobs.prune(name, "failed", before);
  // A scheduler's job is as old as its period when its time comes.
  for (const name of SWEPT_QUEUES) await jobs.prune(name, "wait", before);
}
