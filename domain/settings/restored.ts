import { RESTORED, type Restored } from "../../core/backup/pause.ts";
import { type Sql, transact } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import { setRepliesAside } from "../community/restore.ts";
import type { Services } from "../context.ts";
import { setReportsAside } from "../reports/restore.ts";
import { setEventsAside } from "../webhooks/deliver.ts";
import { keepingHistory } from "./replaced-data.ts";
import { type SetAside, setPostsAside } from "./restored-posts.ts";
import { readSetting } from "./settings.ts";

const CHAT_ID_GAP = 100_000_000;

/** Where the backup's rows end, since people can work before they confirm. A released restore did not note it. */
interface LastIds {
  last_post?: number;
  last_event?: number;
}

/** Around a restore: keeps what the world has seen since the backup from being repeated or misread. */
export async function guardAgainstRepeats<T>(tx: Sql, replace: () => Promise<T>): Promise<T> {
  const lastChatId = await lastChatIdOf(tx);
  const result = await keepingHistory(tx, replace);
  await tx`
    update settings set value = value || jsonb_build_object(
      'last_post', (select coalesce(max(id), 0) from posts), 'last_event', (select coalesce(max(id), 0) from webhook_deliveries))
    where name = ${RESTORED}`;
  // Buttons sent after the backup are still in people's chats, and must not come to mean a new reply's.
  await tx`select setval('chat_ids', greatest(nextval('chat_ids'), ${lastChatId}) + ${CHAT_ID_GAP})`;
  return result;
}

/** The data being replaced may itself come from a restore, whose buttons begin past the same gap. */
async function lastChatIdOf(tx: Sql): Promise<number> {
  const [last] = await tx<{ id: number | null }[]>`
    select last_value as id from pg_sequences where schemaname = current_schema() and sequencename = 'chat_ids'`;
  return Number(last?.id ?? 0);
}

export async function unconfirmedRestore(services: Services): Promise<Restored | undefined> {
  const restored = await readSetting<Restored>(services, RESTORED);
  return restored && { taken_at: restored.taken_at, restored_at: restored.restored_at };
}

export async function isPausedByRestore(services: Services): Promise<boolean> {
  return (await unconfirmedRestore(services)) !== undefined;
}

/** Ends the pause. In the same transaction, whatever may have gone out since the backup is left to a person. */
export function confirmRestore(services: Services): Promise<SetAside> {
  return transact(services, async (tx) => {
    const [restored] = await tx.sql<
      { value: LastIds }[]
    >`delete from settings where name = ${RESTORED} returning value`;
    if (!restored) throw new Conflict("No restore is waiting to be confirmed.", "not_restored");
    const { last_post = Number.MAX_SAFE_INTEGER, last_event = Number.MAX_SAFE_INTEGER } = restored.value;
    // A first comment that was waiting may have been made since. Marked as begun, it is reported and not sent.
    await tx.sql`update post_versions set comment_begun = true where comment_due_at is not null`;
    await setRepliesAside(tx);
    await setReportsAside(tx);
    await setEventsAside(tx, last_event);
    return setPostsAside(tx, last_post);
  });
}
