import type postgres from "postgres";
import type { Sql } from "./db.ts";

const CHANNEL = "aimee_events";

/**
 * Live events between processes, over LISTEN and NOTIFY. They may be lost, so they only ever say
 * "look again" or show progress. One event must stay under 8,000 bytes.
 */
export class Bus<Event> {
  readonly #listeners = new Set<(event: Event) => void>();
  readonly #resumers = new Set<() => void>();

  static async open<Event>(sql: postgres.Sql): Promise<Bus<Event>> {
    const bus = new Bus<Event>();
    const hear = (payload: string): void => {
      const event = JSON.parse(payload) as Event;
      for (const listener of bus.#listeners) listener(event);
    };
    await sql.listen(CHANNEL, hear, () => {
      for (const resumer of bus.#resumers) resumer();
    });
    return bus;
  }

  /** Inside a transaction, the event goes out when that commits. */
  async publish(sql: Sql, event: Event): Promise<void> {
    await sql`select pg_notify(${CHANNEL}, ${JSON.stringify(event)})`;
  }

  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: Event) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** For when listening begins again, after a gap in which events were lost. Returns the function that unsubscribes. */
  onResume(resumer: () => void): () => void {
    this.#resumers.add(resumer);
    return () => this.#resumers.delete(resumer);
  }

  /** Resolves on the first event that matches, or after `ms`, whichever comes first. */
  expect(matches: (event: Event) => boolean, ms: number): { arrived: Promise<void>; cancel: () => void } {
    let cancel = (): void => undefined;
    const arrived = new Promise<void>((resolve) => {
      const unsubscribe = this.subscribe((event) => matches(event) && cancel());
      const timer = setTimeout(() => cancel(), ms).unref();
      cancel = () => {
        unsubscribe();
        clearTimeout(timer);
        resolve();
      };
    });
    return { arrived, cancel };
  }
}
