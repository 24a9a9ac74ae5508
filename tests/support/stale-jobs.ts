import { expect } from "vitest";
import { DAY } from "../../core/clock.ts";
import { WORKERS } from "../../queues/index.ts";
import { eventually } from "./waiting.ts";

/** For an app with no workers of its own, on either job store. */
export async function expectStaleJobsPruned(app) {
  const { jobs, log } = app.runtime;
  log.level = "silent";
  const counts = (name) => jobs.queue(name).getJobCounts("failed", "waiting", "delayed");
  const names = WORKERS.map(({ queue }) => queue);
  await Promise.all(
    names.map(async (name) => {
      await jobs.wake(name, {});
      const worker = await jobs.work(name, 1, () => Promise.reject(new Error("It broke.")));
      await eventually(async () => expect((await counts(name)).failed).toBe(1));
      await worker.close();
      await jobs.wake(name, {});
      await jobs.wake(name, {}, { delay: 20 * DAY });
    }),
  );
  const after = async (ms) => {
    app.clock.advance(ms);
    await app.call("run_job", { job: "tidying" });
    return Promise.all(names.map(counts));
  };
  expect(await after(6 * DAY)).toMatchObject(names.map(() => ({ failed: 1, waiting: 1, delayed: 1 })));
  expect(await after(2 * DAY)).toMatchObject(
    names.map((name) => ({ failed: 0, waiting: name === "repeatable" ? 1 : 0, delayed: 1 })),
  );
}
