import { MINUTE } from "../core/clock.ts";
import type { Services } from "../domain/context.ts";
import { type ClientJob, clientsDue, runIfDue, zonesInUse } from "../domain/jobs/client-jobs.ts";
import { cronOf } from "../domain/jobs/periods.ts";
import { CLIENT_JOBS, SERVER_JOBS } from "./jobs.ts";
import { REPEATABLE_QUEUE as QUEUE } from "./tidying.ts";
import type { QueueWorker } from "./worker.ts";

/** A scheduler's tick fans out to a job per client. The rows decide who is due, so a lost or doubled tick does no harm. */
export const repeatable: QueueWorker = {
  queue: QUEUE,
  concurrency: 6,
  flows: {
    from: { database: "what is due" },
    to: {
      "queue:watching": "due addresses",
      "queue:metrics": "due posts",
      "queue:accounts": "accounts to check",
      "queue:outbox": "digests",
    },
  },
  sweepEvery: MINUTE,
  async run(runtime, { name, zone, client_id }) {
    const job = CLIENT_JOBS.find((each) => each.name === name);
    if (!job) return void (await SERVER_JOBS.find((each) => each.name === name)?.run(runtime));
    return client_id ? runIfDue(runtime, job, Number(client_id)) : fanOut(runtime, job, [String(zone)]);
  },
  async sweep(runtime) {
    const zones = runtime.config.settings.AIMEE_CLIENT_JOBS ? await zonesInUse(runtime) : [];
    await matchSchedulers(runtime, zones);
    if (zones.length > 0) for (const job of CLIENT_JOBS) await fanOut(runtime, job, zones);
  },
};

async function fanOut(services: Services, job: ClientJob, zones: string[]): Promise<void> {
  for (const client_id of await clientsDue(services, job, zones))
    await services.jobs.wake(
      QUEUE,
      { name: job.name, client_id },
      { deduplication: { id: `${job.name}-${client_id}` } },
    );
}

/** Makes the queue's schedulers match the table and the zones in use, also after the queue has been emptied. */
async function matchSchedulers({ jobs }: Services, zones: string[]): Promise<void> {
  const wanted = [
    ...SERVER_JOBS.map(({ name, pattern }) => ({ key: name, name, pattern, zone: "UTC" })),
    ...zones.flatMap((zone) =>
      CLIENT_JOBS.map(({ name, timing }) => ({
        key: `${name}@${zone.replaceAll(":", "")}`,
        name,
        pattern: cronOf(timing),
        zone,
      })),
    ),
  ];
  const queue = jobs.queue(QUEUE);
  const present = new Map((await queue.getJobSchedulers()).map(({ key, pattern }) => [key, pattern]));
  for (const { key, name, pattern, zone } of wanted) {
    if (present.get(key) !== pattern)
      await queue.upsertJobScheduler(key, { pattern, tz: zone }, { name, data: { name, zone } });
    present.delete(key);
  }
  for (const key of present.keys()) await queue.removeJobScheduler(key);
}
