import { publicUrl } from "../../core/config.ts";
import { transact } from "../../core/db.ts";
import { counted } from "../../core/text.ts";
import { audit } from "../access/audit.ts";
import { platformLabel } from "../content/platforms.ts";
import { announce, type Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { emit } from "../webhooks/emit.ts";
import { type AccountRow, accountsFor } from "./routes.ts";

/** The network no longer honours the account's token. Its posts wait for the owner, unless another connection can take them. */
export function loseAccount(services: Services, account: AccountRow, reason: string): Promise<void> {
  return transact(services, async (tx) => {
    const { sql, clock } = tx;
    // News about an older token says nothing of the one that has replaced it.
    const { count: isNews } = await sql`
      update accounts set disconnected_at = ${clock.now()}, problem = ${reason}, checked_at = ${clock.now()}
      where id = ${account.id} and disconnected_at is null and credentials is not distinct from ${account.credentials}`;
    if (!isNews) return;
    const alone = (await accountsFor(tx, account.client_id, account.platform)).every(
      ({ main_id, disconnected_at }) => main_id !== account.main_id || disconnected_at,
    );
    const held = alone ? await holdPostsOf(tx, account) : 0;
    const posts = held > 0 ? ` I am holding ${counted(held, "post")} until then.` : "";
    await askToReconnect(tx, account, `has to be connected again. ${literal(reason)}${posts}`, {
      evenAgain: held > 0,
    });
  });
}

/** A post that someone is changing at this moment is skipped, and held when it falls due. */
async function holdPostsOf(
  tx: Services,
  { id, main_id, client_id, platform, name }: AccountRow,
): Promise<number> {
  const problem = `${name} has to be connected again.`;
  const held = await tx.sql<{ post_id: number; revision: number; title: string }[]>`
    with p as (select id, revision, title from posts where client_id = ${client_id} and status = 'scheduled' for no key update skip locked)
    update post_versions v set delivery = 'held', held_for = ${id}, attempt_tag = gen_random_uuid(), due_at = null, problem = ${problem} from p
    where v.post_id = p.id and v.for_account = ${main_id} and v.delivery = 'pending' and v.scheduled_at is not null
    returning v.post_id, p.revision, p.title`;
  for (const { post_id, revision, title } of held) {
    const details = { post_id, platform, account_id: main_id, revision };
    await audit(tx, { channel: "publisher", action: "held", client_id, details });
    await emit(tx, "post.failed", client_id, { ...details, title, delivery: "held", problem });
  }
  return held.length;
}

/** Once until the account is connected again or passes a check, unless there is more to tell. */
export async function askToReconnect(
  tx: Services,
  account: AccountRow,
  what: string,
  { evenAgain = false } = {},
): Promise<void> {
  const { id, client_id, platform, name, label } = account;
  const { count } =
    await tx.sql`update accounts set warned_at = ${tx.clock.now()} where id = ${id} and (warned_at is null or ${evenAgain})`;
  await announce(tx, { type: "client", client_id });
  if (count === 0) return;
  const link = `${publicUrl(tx.config)}/accounts?client=${client_id}&reconnect=${id}`;
  await notify(tx, {
    kind: "account_problem",
    client_id,
    text: `The ${platformLabel(platform)} account ${literal(label ? `${label} (${name})` : name)} ${what}\n\nReconnect it: ${link}`,
  });
}
