import { afterCommit } from "../../core/db.ts";
import type { Services } from "../context.ts";

export const PUBLISH_QUEUE = "publishing";

/** The delayed job only wakes the publisher. If the time has moved since, it finds nothing due. */
export function wakeAt(services: Services, version_id: number, at: Date): Promise<void> {
  const delay = Math.max(0, at.getTime() - services.clock.now().getTime());
  return afterCommit(services, () =>
    services.jobs.wake(PUBLISH_QUEUE, { version_id }, { delay: delay && delay + 5 }),
  );
}
