import { setMaxListeners } from "node:events";
import { pause, SECOND } from "../core/clock.ts";
import { isConnectionLost } from "../core/db.ts";
import { endsWithin } from "../core/patience.ts";
import type { Runtime } from "../graphs/runtime.ts";
import { accounts } from "./accounts.ts";
import { fairly } from "./fair.ts";
import { inbox } from "./inbox.ts";
import { metrics } from "./metrics.ts";
import { outbox } from "./outbox.ts";
import { publishing } from "./publishing.ts";
import { repeatable } from "./repeatable.ts";
import { reports } from "./reports.ts";
import { sites } from "./sites.ts";
import { suggestions } from "./suggestions.ts";
import { telegram } from "./telegram.ts";
import { turns } from "./turns.ts";
import { watching } from "./watching.ts";
import { webhooks } from "./webhooks.ts";
import type { QueueWorker } from "./worker.ts";

export const WORKERS: QueueWorker[] = [
  turns,
  outbox,
  publishing,
  telegram,
  repeatable,
  watching,
  sites,
  suggestions,
  metrics,
  accounts,
  webhooks,
  reports,
  inbox,
];

// Sweeps run on a timer of the process and not in a queue, because they are what mends a lost queue.
const SWEEP_EVERY = 5 * SECOND;

const GRACE = 8 * SECOND;
const HANDOVER = 3 * SECOND;

export interface Workers {
  /** Lets running jobs finish for a few seconds, then hands them over. */
  stop(): Promise<void>;
}

/** A command that only needs its own message answered starts `turns`, and no background work. */
export async function startWorkers(runtime: Runtime, which: "all" | "turns" = "all"): Promise<Workers> {
  const chosen = which === "all" ? WORKERS.filter(({ needed }) => needed?.(runtime.config) ?? true) : [turns];
  const [closing, expired] = [new AbortController(), new AbortController()];
  const shift = { closing: closing.signal, expired: expired.signal };
  setMaxListeners(0, shift.closing, shift.expired);
  const workers = await Promise.all(
    chosen.map((worker) =>
      runtime.jobs.work(worker.queue, worker.concurrency, fairly(worker, runtime, shift)),
    ),
  );
  const swept = new Map<QueueWorker, number>();
  const sweep = async (): Promise<void> => {
    for (const worker of chosen) {
      if (shift.closing.aborted || runtime.jobs.redisReady === false) return;
      const now = runtime.clock.now().getTime();
      if (Math.abs(now - (swept.get(worker) ?? 0)) < (worker.sweepEvery ?? 0)) continue;
      swept.set(worker, now);
      try {
        await worker.sweep?.(runtime);
      } catch (err) {
        runtime.log.warn({ err, queue: worker.queue }, "a sweep failed");
        // The others would fail alike.
        if (isConnectionLost(err)) return;
      }
    }
  };
  const listening = chosen.map(({ watch }) => watch?.(runtime, shift.closing));
  const sweeping = (async () => {
    for (; !shift.closing.aborted; await pause(SWEEP_EVERY, shift.closing)) await sweep();
  })();
  return {
    async stop() {
      closing.abort();
      const ended = Promise.all([sweeping, ...listening, ...workers.map((worker) => worker.close())]);
      if (await endsWithin(GRACE, ended)) return;
      expired.abort();
      if (!(await endsWithin(HANDOVER, ended)))
        runtime.log.warn("stopped with work unfinished; the next worker takes it");
    },
  };
}
