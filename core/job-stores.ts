import {
  DEFAULT_SCHEMA,
  PostgresConnection,
  PostgresQueueBackend,
  Queue,
  type QueueBaseOptions,
  runMigrations,
  Worker,
} from "bullmq";
import type { Redis, RedisOptions } from "ioredis";
import { SECOND } from "./clock.ts";
import { CannotStart, messageOf } from "./errors.ts";
import type { Log } from "./log.ts";
import { openPool } from "./pg-pool.ts";

/** Ids only: Postgres holds the truth, and a job is a call to go and look. */
export type JobData = Record<string, number | string>;

export type JobQueue = Pick<
  Queue<JobData>,
  | "add"
  | "upsertJobScheduler"
  | "getJobSchedulers"
  | "removeJobScheduler"
  | "getJobCounts"
  | "getJobs"
  | "getJob"
  | "clean"
  | "obliterate"
  | "close"
>;

export type RunningWorker = Pick<Worker, "close" | "pause" | "waitUntilReady"> & NodeJS.EventEmitter;

/** Where BullMQ keeps its jobs. */
export interface JobStore {
  queue(name: string): JobQueue & NodeJS.EventEmitter;
  worker(name: string, concurrency: number, run: (job: { data: JobData }) => Promise<void>): RunningWorker;
  /** Undefined on Postgres. */
  redisReady(): boolean | undefined;
  close(): Promise<void>;
}

const QUEUE = { defaultJobOptions: { removeOnComplete: true, removeOnFail: 200 } };

// By default a worker sits out 15 s after a refused connection, and fails a job whose process has died twice.
const WORKER = { runRetryDelay: SECOND, maxStalledCount: 10 };

/** One pool and one listening connection for all queues, where BullMQ would open both for each. */
class SharedConnection extends PostgresConnection {
  override async close(): Promise<void> {
    // Every worker calls this as it closes, while others still need the connection.
  }

  end(): Promise<void> {
    return super.close();
  }
}

export async function postgresStore(connectionString: string, log: Log): Promise<JobStore> {
  // A worker process keeps one of the five to listen on, and its workers all send their LISTEN at once.
  const config = { connectionString, max: 5, pipeline: true, options: `-c search_path=${DEFAULT_SCHEMA}` };
  const connection = openPool(config, "queue", log);
  const shared = new SharedConnection(connection).setMaxListeners(0);
  try {
    const client = await connection.connect();
    await runMigrations(client).finally(() => client.release());
    // BullMQ remembers a failed first connection for good, so that one is made now and not in an outage.
    await shared.waitUntilReady();
  } catch (error) {
    await connection.end();
    throw new CannotStart(
      `Cannot set up the queues in the database: ${messageOf(error)}. Check DATABASE_URL.`,
    );
  }
  // Only a backend that takes the connection for its own listens again after a drop, which a worker must.
  const backend =
    (listens: boolean) =>
    (name: string, options: QueueBaseOptions<typeof connection>): PostgresQueueBackend =>
      new PostgresQueueBackend(shared, name, options, listens);
  return {
    queue: (name) => new Queue(name, { ...QUEUE, connection }, backend(false)),
    worker: (name, concurrency, run) =>
      new Worker(name, run, { ...WORKER, connection, concurrency }, backend(true)),
    redisReady: () => undefined,
    close: () => shared.end().finally(() => connection.end()),
  };
}

export async function redisStore(url: string, log: Log): Promise<JobStore> {
  // Whoever adds a job has a person waiting, and must fail soon. A worker waits until Redis is back.
  const prompt = await connectRedis(url, log, {
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: 2 * SECOND,
    // A Redis that has stopped answering counts as away, so only the first call waits for it.
    socketTimeout: 2 * SECOND,
  });
  let patient: Redis | undefined;
  // Without these, a queue that is first used during an outage would never recover.
  const unchecked = { skipWaitingForReady: true, skipVersionCheck: true };
  return {
    queue: (name) => new Queue(name, { ...QUEUE, ...unchecked, connection: prompt }),
    worker(name, concurrency, run) {
      patient ??= prompt
        .duplicate({
          lazyConnect: false,
          enableOfflineQueue: true,
          maxRetriesPerRequest: null,
          commandTimeout: undefined,
          socketTimeout: undefined,
        })
        .on("error", (err) => log.debug({ err }, "Redis connection failed"));
      return new Worker(name, run, { ...WORKER, connection: patient, concurrency });
    },
    redisReady: () => prompt.status === "ready",
    async close() {
      prompt.disconnect();
      patient?.disconnect();
    },
  };
}

async function connectRedis(url: string, log: Log, options: RedisOptions): Promise<Redis> {
  const { Redis } = await import("ioredis");
  const retryStrategy = (tries: number): number => Math.min(tries * 100, SECOND);
  const redis = new Redis(url, { ...options, retryStrategy, lazyConnect: true });
  let cause: unknown;
  const remember = (error: unknown): void => {
    cause ??= error;
  };
  redis.on("error", remember);
  try {
    await redis.connect();
  } catch (error) {
    redis.disconnect();
    throw new CannotStart(
      `Cannot use Redis at ${new URL(url).host}: ${messageOf(cause ?? error)}. Check REDIS_URL.`,
    );
  }
  // Every queue listens to it.
  redis.setMaxListeners(0);
  return redis.off("error", remember).on("error", (err) => log.warn({ err }, "Redis connection failed"));
}
