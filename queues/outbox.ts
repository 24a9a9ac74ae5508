import type { Delivery } from "../channels/channel.ts";
import { mailNotice } from "../channels/email/notice.ts";
import { PUSH_CHANNELS } from "../channels/index.ts";
import { fromNow, MINUTE, SECOND } from "../core/clock.ts";
import { withLease } from "../core/lease.ts";
import type { Services } from "../domain/context.ts";
import * as delivery from "../domain/conversations/delivery.ts";
import { OUTBOX_QUEUE } from "../domain/conversations/outbox.ts";
import { openNotices } from "../domain/notices/attempts.ts";
import { advance, followReply } from "../domain/notices/fallback.ts";
import { releaseNotices } from "../domain/notices/notify.ts";
import type { QueueWorker } from "./worker.ts";

// With the back-off below, about a day.
const MAX_ATTEMPTS = 300;

/** Sends a conversation's replies to its chat, in order, and moves urgent notices on. */
export const outbox: QueueWorker = {
  queue: OUTBOX_QUEUE,
  concurrency: 30,
  flows: { from: { "graph:supervisor": "replies" }, to: { channel: "replies and notices" } },
  async run(runtime, data, shift) {
    if (data.notice_id) {
      await advance(runtime, Number(data.notice_id));
      return mailNotice(runtime, Number(data.notice_id));
    }
    const id = Number(data.conversation_id);
    do {
      const ours = await withLease(runtime, delivery.deliveryLease(id), shift.closing, ({ lost }) =>
        drain(runtime, id, lost),
      );
      if (!ours) return;
    } while (!shift.closing.aborted && (await delivery.dueConversations(runtime, id)).length > 0);
  },
  async sweep(runtime) {
    await releaseNotices(runtime);
    for (const notice_id of await openNotices(runtime)) await runtime.jobs.wake(OUTBOX_QUEUE, { notice_id });
    for (const id of await delivery.dueConversations(runtime))
      await runtime.jobs.wake(OUTBOX_QUEUE, { conversation_id: id });
  },
};

async function drain(services: Services, conversation_id: number, stop: AbortSignal): Promise<void> {
  while (!stop.aborted) {
    const unsent = await delivery.nextUnsent(services, conversation_id);
    if (!unsent || new Date(unsent.send_at) > services.clock.now()) return;
    const result = await deliver(services, unsent);
    if (result.kind === "sent") {
      await delivery.markDelivered(services, unsent);
      await followReply(services, unsent.reply.id);
      continue;
    }
    const until = nextTry(services, unsent, result);
    const reason = result.kind === "wait" ? null : result.reason;
    if (reason)
      services.log.warn(
        { reply_id: unsent.reply.id, channel: unsent.channel, reason, until },
        "a reply was not delivered",
      );
    await delivery.postpone(services, unsent.reply.id, until, reason);
    await followReply(services, unsent.reply.id);
    const delay = until && Math.max(0, until.getTime() - services.clock.now().getTime());
    if (delay !== null) await services.jobs.wake(OUTBOX_QUEUE, { conversation_id }, { delay: delay + 10 });
  }
}

async function deliver(services: Services, unsent: delivery.Unsent): Promise<Delivery> {
  const channel = PUSH_CHANNELS.find(({ name }) => name === unsent.channel);
  if (!channel || unsent.barred)
    return { kind: "refused", reason: unsent.barred ?? "That channel is not known." };
  return channel.deliver(services, unsent, (remoteId) =>
    delivery.notePart(services, unsent.reply.id, remoteId),
  );
}

function nextTry(
  { clock }: Services,
  { send_attempts }: delivery.Unsent,
  result: Exclude<Delivery, { kind: "sent" }>,
): Date | null {
  if (result.kind === "wait") return result.until;
  if (result.kind === "refused" || send_attempts >= MAX_ATTEMPTS) return null;
  return fromNow(clock, Math.min(2 ** send_attempts * SECOND, 5 * MINUTE));
}
