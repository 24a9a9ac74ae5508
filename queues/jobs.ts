import { afterCommit } from "../core/db.ts";
import { dueForMetrics, METRICS_QUEUE } from "../domain/analytics/collect.ts";
import { reviewMonth } from "../domain/analytics/review.ts";
import { wakeSyncs } from "../domain/community/sync.ts";
import type { Context, Services } from "../domain/context.ts";
import { sendBriefing, sendWeeklySummary } from "../domain/digests/briefing.ts";
import { sendReminders } from "../domain/digests/reminders.ts";
import type { ClientJob } from "../domain/jobs/client-jobs.ts";
import { wakeAccounts } from "../domain/publishing/care.ts";
import { pruneRuns } from "../domain/runs/retention.ts";
import { planWeek } from "../domain/suggestions/planning.ts";
import { wakeDueWatches } from "../domain/watch/watches.ts";
import { tidy } from "./tidying.ts";

// The one table of repeatable jobs. docs/proactive.md is checked against it.

/** Each runs for every client, in that client's zone. */
export const CLIENT_JOBS: ClientJob[] = [
  {
    name: "morning_briefing",
    about: "What waits, what goes out today, and how yesterday went",
    timing: { every: "day", hour: 8 },
    run: sendBriefing,
  },
  {
    name: "approval_reminders",
    about: "Posts that have waited for over a day",
    timing: { every: "day", hour: 10 },
    run: sendReminders,
  },
  {
    name: "weekly_summary",
    about: "What was published, what waits, and the best post",
    timing: { every: "week", hour: 9 },
    run: sendWeeklySummary,
  },
  {
    name: "weekly_planning",
    about: "Drafts for coming events, and from unused notes",
    timing: { every: "week", hour: 9 },
    run: planWeek,
  },
  {
    name: "site_monitor",
    about: "Looks at the watched addresses that are due",
    timing: { every: "hour" },
    run: wakeDueWatches,
  },
  {
    name: "metrics_collection",
    about: "Measures the sent posts that are due",
    timing: { every: "hour" },
    run: wakeMetrics,
  },
  {
    name: "monthly_review",
    about: "Last month's results, and what they teach",
    timing: { every: "month", hour: 2 },
    run: reviewMonth,
  },
];

export interface ServerJob {
  name: string;
  about: string;
  /** Cron, in UTC. */
  pattern: string;
  run(services: Services): Promise<unknown>;
}

/** Each runs once for the whole installation, and does no harm if it runs again. */
export const SERVER_JOBS: ServerJob[] = [
  { name: "retention", about: "Drops old checkpoints and recordings", pattern: "17 * * * *", run: pruneRuns },
  {
    name: "token_care",
    about: "Refreshes tokens with under 7 days left, and checks the rest",
    pattern: "23 4 * * *",
    run: wakeAccounts,
  },
  { name: "inbox_sync", about: "Reads new comments and messages", pattern: "*/15 * * * *", run: wakeSyncs },
  {
    name: "tidying",
    about: "Drops spent tokens, orphaned files and stale jobs",
    pattern: "47 3 * * *",
    run: tidy,
  },
];

async function wakeMetrics(tx: Context, client_id: number): Promise<void> {
  if ((await dueForMetrics(tx, client_id)).length > 0)
    await afterCommit(tx, () => tx.jobs.wake(METRICS_QUEUE, { client_id }));
}
