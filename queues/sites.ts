import { withLease } from "../core/lease.ts";
import { advanceCrawl, dueCrawls, SITE_QUEUE, wakeCrawl } from "../domain/clients/site-crawl.ts";
import { hostOf } from "../domain/watch/look.ts";
import type { QueueWorker } from "./worker.ts";

/** It shares each host's lease with watching, so a site gets one request at a time. The sweep takes up what had to wait. */
export const sites: QueueWorker = {
  queue: SITE_QUEUE,
  concurrency: 5,
  flows: { from: { sites: "pages and sitemaps" }, to: { database: "material" } },
  async run(runtime, { client_id }, { closing, expired }) {
    while (!closing.aborted) {
      const [due] = await dueCrawls(runtime, Number(client_id));
      if (!due) return;
      const lease = `host-${hostOf({ url: due.website })}`;
      if (!(await withLease(runtime, lease, expired, () => advanceCrawl(runtime, due)))) return;
    }
  },
  async sweep(runtime) {
    for (const { client_id } of await dueCrawls(runtime)) await wakeCrawl(runtime, client_id);
  },
};
