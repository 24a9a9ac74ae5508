import { DAY, fromNow } from "../../core/clock.ts";
import { afterCommit, type Fragment } from "../../core/db.ts";
import { leased } from "../../core/lease.ts";
import type { Services } from "../context.ts";
import { heldTooLong, holdOn } from "../publishing/gate.ts";
import { ANSWER_WITHIN_DAYS } from "./standing.ts";

export const INBOX_QUEUE = "inbox";

export interface Task {
  task: "delivery" | "sync" | "item" | "reply";
  id: number;
  /** It gives way to everything else. */
  backlog?: boolean;
}

export function wake(services: Services, { task, id, backlog }: Task): Promise<void> {
  const options = { deduplication: { id: `${task}-${id}` }, ...(backlog && { priority: 10 }) };
  return afterCommit(services, () => services.jobs.wake(INBOX_QUEUE, { task, id }, options));
}

export const leaseOf = ({ task, id }: Task): string => `inbox-${task}-${id}`;

/** Over `inbox_replies r`. One that a pause holds back is due only once it has waited too long, to be given up. */
export function replyIsDue(services: Services): Fragment {
  const { sql, clock } = services;
  return sql`(r.status = 'waiting' and r.due_at <= case ${holdOn(services, "reply", sql`r.client_id`)}
    when 'restore' then null
    when 'pause' then case r.author
      when 'person' then ${heldTooLong(services)}::timestamptz else ${fromNow(clock, -ANSWER_WITHIN_DAYS * DAY)} end
    else ${clock.now()} end)`;
}

/** All that the rows say is to be done, and that nobody is doing. */
export function dueTasks(services: Services): Promise<Task[]> {
  const { sql, clock } = services;
  const now = clock.now();
  return sql<Task[]>`
    select * from (
      (select 'delivery' as task, id, false as backlog from inbox_deliveries where due_at <= ${now} order by id limit 200)
      union all (select 'reply', id, false from inbox_replies r
        where status = 'sending' or ${replyIsDue(services)}
        order by id limit 200)
      union all (select 'item', id, backlog from inbox_items where analysis = 'due' order by backlog, id limit 200)
      union all (select 'sync', account_id, true from inbox_syncs where due limit 200)
    ) due where not ${leased(sql, sql`'inbox-' || task || '-' || id`)}`;
}
