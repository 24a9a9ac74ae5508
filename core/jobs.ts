import { setMaxListeners } from "node:events";
import type { JobsOptions } from "bullmq";
import { pause, SECOND } from "./clock.ts";
import { isConnectionLost } from "./db.ts";
import { type JobData, type JobQueue, type JobStore, postgresStore, redisStore } from "./job-stores.ts";
import type { Log } from "./log.ts";
import { endsWithin } from "./patience.ts";

export type { JobData };

export interface JobWorker {
  /** Takes no more jobs, and waits for those that are running. */
  close(): Promise<void>;
}

// BullMQ's goodbyes wait for a store that is away, and nothing is lost without them.
const FAREWELL = SECOND;

/** BullMQ, on Redis when there is one and otherwise on Postgres. */
export class Jobs {
  readonly #queues = new Map<string, JobQueue>();

  private constructor(
    private readonly store: JobStore,
    private readonly log: Log,
  ) {}

  static async open(databaseUrl: string, redisUrl: string | undefined, log: Log): Promise<Jobs> {
    return new Jobs(await (redisUrl ? redisStore(redisUrl, log) : postgresStore(databaseUrl, log)), log);
  }

  queue(name: string): JobQueue {
    const open = this.#queues.get(name);
    if (open) return open;
    const queue = this.store.queue(name);
    queue.on("error", (err) => this.log.debug({ err, queue: name }, "queue connection failed"));
    this.#queues.set(name, queue);
    return queue;
  }

  /** Never fails: the row is already stored, and the sweep finds it if this call is lost. */
  async wake(name: string, data: JobData, options?: JobsOptions): Promise<void> {
    if (this.redisReady === false) return;
    try {
      await this.queue(name).add(name, data, options);
    } catch (err) {
      this.log.warn({ err, queue: name }, "could not add a job; the sweep will");
    }
  }

  async work(name: string, concurrency: number, run: (data: JobData) => Promise<void>): Promise<JobWorker> {
    const running = new Set<Promise<void>>();
    const closing = new AbortController();
    setMaxListeners(0, closing.signal);
    // A job that lost the database has not failed, and running one again is always safe.
    const outlast = async (data: JobData): Promise<void> => {
      do {
        try {
          return await run(data);
        } catch (err) {
          if (!isConnectionLost(err)) throw err;
          this.log.debug({ err, queue: name }, "a job waits for the database");
          await pause(SECOND, closing.signal);
        }
      } while (!closing.signal.aborted);
    };
    const worker = this.store.worker(name, concurrency, ({ data }) => {
      const job = outlast(data).finally(() => running.delete(job));
      running.add(job);
      return job;
    });
    worker.on("error", (err) => {
      // An outage is logged by the store or the sweep, and not again by each worker every second.
      if (this.redisReady !== false && !isConnectionLost(err))
        this.log.warn({ err, queue: name }, "worker connection failed");
    });
    worker.on("failed", (job, err) => this.log.error({ err, queue: name, data: job?.data }, "job failed"));
    await worker.waitUntilReady();
    return {
      async close() {
        closing.abort();
        const closed = worker.close();
        do await Promise.allSettled(running);
        while (!(await endsWithin(FAREWELL, closed)) && running.size > 0);
      },
    };
  }

  /** Drops the jobs in that state from before `time`. */
  async prune(name: string, state: "failed" | "wait", time: Date): Promise<void> {
    await this.queue(name).clean(Date.now() - time.getTime(), 0, state);
  }

  /** Undefined when the queues are on Postgres. */
  get redisReady(): boolean | undefined {
    return this.store.redisReady();
  }

  async close(): Promise<void> {
    await endsWithin(FAREWELL, Promise.allSettled([...this.#queues.values()].map((queue) => queue.close())));
    await endsWithin(FAREWELL, this.store.close());
  }
}
