import type { Services } from "../context.ts";
import { notify } from "../notices/notify.ts";
import { itemSubject } from "../publishing/subjects.ts";
import { readSetting, writeSetting } from "../settings/settings.ts";

export const RESUMED = "inbox_resumed";
const WAS_WAITING =
  "Aimee was restored from an earlier backup, so this reply may have gone out already. Please look first.";
const WAS_ANSWERED = "It was answered after the backup that Aimee was restored from. Please look first.";

/** When a restore is confirmed. Whatever was written until now may have been answered in the data that was lost. */
export async function setRepliesAside(tx: Services): Promise<void> {
  const now = tx.clock.now();
  const promised = await tx.sql<{ client_id: number; user_id: number | null; replies: number }[]>`
    with aside as (
      update inbox_replies set status = 'unknown', problem = ${WAS_WAITING} where status in ('waiting', 'sending') returning *
    ), flagged as (
      update inbox_items set needs_person = true where id in (select item_id from aside)
    ), logged as (
      insert into reply_decisions (client_id, item_id, rule_id, outcome, blocked_by, reason, created_at)
      select client_id, item_id, rule_id, 'unknown', 'restored', problem, ${now} from aside where author = 'rule'
    ) select client_id, user_id, count(*) as replies from aside where author = 'person' group by client_id, user_id`;
  for (const { client_id, user_id, replies } of promised) {
    const text = `Aimee was restored from a backup, and ${replies === 1 ? "an approved reply" : `${replies} approved replies`} may or may not have gone out. I will send nothing again by myself, so please look at the Inbox page.`;
    await notify(tx, { kind: "publishing_problem", client_id, also: user_id, text });
  }
  await recallAnswers(tx);
  await writeSetting(tx, RESUMED, { at: now.toISOString() });
}

/** An item that had an answer in the data that a restore replaced gets an `unknown` reply, whose words are lost. */
export async function recallAnswers({ sql, clock }: Services, only?: number): Promise<void> {
  await sql`
    insert into inbox_replies (client_id, item_id, author, text, status, due_at, problem)
    select i.client_id, i.id, 'person', '', 'unknown', ${clock.now()}, ${WAS_ANSWERED}
    from inbox_items i join replaced_sends s on s.subject = ${itemSubject(sql)} and s.platform = i.platform
    where i.answered_at is null ${only ? sql`and i.id = ${only}` : sql``}
      and not exists (select from inbox_replies where item_id = i.id and status = 'unknown')`;
}

export async function predatesRestore(services: Services, writtenAt: string): Promise<boolean> {
  const resumed = await readSetting<{ at: string }>(services, RESUMED);
  return resumed !== undefined && writtenAt <= resumed.at;
}
