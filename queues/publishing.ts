import { withLease } from "../core/lease.ts";
import { dueComments, sendComment } from "../domain/publishing/comment.ts";
import { advanceVersion } from "../domain/publishing/publisher.ts";
import { dueVersions, versionLease } from "../domain/publishing/version.ts";
import { PUBLISH_QUEUE } from "../domain/schedule/wake.ts";
import type { QueueWorker } from "./worker.ts";

/** Takes a due version as far as it can go now. The lease says that its worker is alive. */
export const publishing: QueueWorker = {
  queue: PUBLISH_QUEUE,
  concurrency: 80,
  flows: { from: { database: "due posts" }, to: { provider: "posts" } },
  ownerOf: ({ sql }, { version_id, comment_on }) => sql<{ owner: number }[]>`
    select client_id as owner from posts where id = (select post_id from post_versions where id = ${Number(version_id ?? comment_on)})`,
  async run(runtime, data, { closing, expired }) {
    if (data.comment_on) return sendComment(runtime, Number(data.comment_on));
    const id = Number(data.version_id);
    while (!closing.aborted && (await dueVersions(runtime, id)).length > 0) {
      // A send that outlasts the grace period is left to the next worker, which treats it as cut off.
      await withLease(runtime, versionLease(id), expired, ({ lost }) =>
        Promise.race([advanceVersion(runtime, id), aborted(lost, expired)]),
      );
    }
  },
  async sweep(runtime) {
    for (const version_id of await dueVersions(runtime))
      await runtime.jobs.wake(PUBLISH_QUEUE, { version_id });
    for (const comment_on of await dueComments(runtime))
      await runtime.jobs.wake(PUBLISH_QUEUE, { comment_on });
  },
};

function aborted(lost: AbortSignal, expired: AbortSignal): Promise<void> {
  return new Promise((resolve) => lost.addEventListener("abort", () => expired.aborted && resolve()));
}
