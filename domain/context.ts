import type { Bus } from "../core/bus.ts";
import type { Clock } from "../core/clock.ts";
import type { Config } from "../core/config.ts";
import type { Unit } from "../core/db.ts";
import type { Jobs } from "../core/jobs.ts";
import type { Log } from "../core/log.ts";
import type { Secrets } from "../core/secrets.ts";
import type { Mailer } from "../integrations/mail/mailer.ts";
import type { Provider } from "../integrations/publishing/provider.ts";
import type { Fetcher } from "../integrations/web/fetcher.ts";
import type { Actor } from "./access/actor.ts";
import type { BusEvent } from "./events.ts";
import type { Order } from "./posts/order.ts";

/** What the app is built from. */
export interface Services extends Unit {
  config: Config;
  clock: Clock;
  log: Log;
  secrets: Secrets;
  jobs: Jobs;
  bus: Bus<BusEvent>;
  fetcher: Fetcher;
  providers: Provider[];
  /** Null when no mail server is set. */
  mailer: Mailer | null;
}

/** The services, in the hands of someone. */
export interface Context extends Services {
  actor: Actor;
  /** The way the request came in: `web`, `terminal`, `api`, … */
  channel: string;
  /** Present while a graph runs. Orders placed here are written in the same run. */
  turn?: { run_id: number; conversation_id: number; orders: Order[]; message?: Answering };
}

/** The person's message that the liaison is acting on. They are there to answer a question. */
export interface Answering {
  text: string;
  /** It leads to one post, so all that it says is about that one. */
  only_post: boolean;
  with_files: boolean;
}

export function announce({ bus, sql }: Services, event: BusEvent): Promise<void> {
  return bus.publish(sql, event);
}
