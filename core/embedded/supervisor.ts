import { pause, SECOND } from "../clock.ts";
import { messageOf } from "../errors.ts";
import type { Log } from "../log.ts";
import type { EmbeddedPostgres } from "./postgres.ts";

const LOOK_EVERY = SECOND / 4;
const LONGEST_WAIT = 15 * SECOND;

/**
 * Starts the server again whenever it stops, and logs why. Every process on the folder does this, so none is special,
 * and the home's lock lets one of them act. Returns the function that stops it.
 */
export function supervise(server: EmbeddedPostgres, log: Log): () => Promise<void> {
  const stop = new AbortController();
  const bringBack = async (): Promise<void> => {
    const cause = server.outage()?.cause;
    log.error({ cause }, "the embedded database is down; starting it again");
    for (let wait = SECOND; !stop.signal.aborted; wait = Math.min(2 * wait, LONGEST_WAIT)) {
      try {
        await server.restart();
        return log.warn({ cause }, "the embedded database is running again");
      } catch (error) {
        const failure = { cause, failure: messageOf(error), next_try_in_seconds: wait / SECOND };
        log.error(failure, "could not start the embedded database");
        await pause(wait, stop.signal);
      }
    }
  };
  const watching = (async () => {
    for (; !stop.signal.aborted; await pause(LOOK_EVERY, stop.signal)) if (!server.isUp()) await bringBack();
  })();
  return () => {
    stop.abort();
    return watching;
  };
}
