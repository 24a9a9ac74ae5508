import { fromNow, HOUR, MINUTE } from "../../core/clock.ts";
import { afterCommit, one, transact } from "../../core/db.ts";
import { AppError } from "../../core/errors.ts";
import type { Passed, SendResult } from "../../integrations/publishing/provider.ts";
import { type Failure, refusal } from "../../integrations/publishing/results.ts";
import { type Platform, platformLabel } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import { notify } from "../notices/notify.ts";
import { PUBLISH_QUEUE } from "../schedule/wake.ts";
import { GateClosed, heldTooLong, holdOn, ifClosed, pass } from "./gate.ts";
import { type AccountRow, credentialsOf, providerNamed } from "./routes.ts";
import { withFreshToken } from "./tokens.ts";
import { type Version, withVersion } from "./version.ts";

// A first comment follows a post that is already `sent`, so nothing here can fail that post or repeat it.

/** After this long, a comment that was begun and has no result was cut off. */
const CUT_OFF_AFTER = 12 * MINUTE;

export async function queueComment(tx: Services, version_id: number): Promise<void> {
  await tx.sql`update post_versions set comment_due_at = ${tx.clock.now()} where id = ${version_id}`;
  await afterCommit(tx, () => tx.jobs.wake(PUBLISH_QUEUE, { comment_on: version_id }));
}

/** One that a pause holds back is due only once it has waited too long, so that the owner hears of it. */
export async function dueComments(services: Services, only?: number): Promise<number[]> {
  const { sql, clock } = services;
  const rows = await sql<{ id: number }[]>`
    select v.id from post_versions v join posts p on p.id = v.post_id
    where v.comment_due_at <= ${clock.now()} ${only ? sql`and v.id = ${only}` : sql``}
      and case ${holdOn(services, "first_comment", sql`p.client_id`, sql`v.through_pause`)}
        when 'restore' then false when 'pause' then v.comment_begun or v.sent_at < ${heldTooLong(services)} else true end
    limit 500`;
  return rows.map(({ id }) => id);
}

export async function sendComment(services: Services, id: number): Promise<void> {
  const claimed = await withVersion(services, id, async (tx, version) => {
    if ((await dueComments(tx, id)).length === 0) return undefined;
    await tx.sql`update post_versions set comment_due_at = ${fromNow(tx.clock, CUT_OFF_AFTER)} where id = ${id}`;
    return version;
  });
  if (!claimed) return;
  const result = claimed.comment_begun
    ? { kind: "no-answer" as const, reason: "Aimee was stopped while sending it." }
    : await post(services, claimed).catch(ifClosed);
  if (result instanceof GateClosed) return settleClosed(services, claimed, result);
  const retry = result?.kind === "later" && sentAfter(claimed, fromNow(services.clock, -HOUR));
  if (!retry) return finish(services, claimed, result);
  const next = result.retryAt ?? fromNow(services.clock, MINUTE);
  await services.sql`update post_versions set comment_begun = false, comment_due_at = ${next} where id = ${id}`;
}

const sentAfter = ({ sent_at }: Version, moment: Date): boolean => new Date(sent_at ?? 0) >= moment;

async function settleClosed(
  services: Services,
  version: Version,
  { by, message }: GateClosed,
): Promise<void> {
  if (by === "attempt") return;
  if (by === "approval") return finish(services, version, refusal(message));
  if (!sentAfter(version, heldTooLong(services)))
    return finish(services, version, refusal("Publishing has been paused since, so that is yours to add."));
  await services.sql`
    update post_versions set comment_due_at = ${services.clock.now()} where id = ${version.id} and not comment_begun`;
}

function finish(services: Services, version: Version, result: SendResult | null): Promise<void> {
  const { id, post_id, platform, client, approver } = version;
  return transact(services, async (tx) => {
    await tx.sql`update post_versions set comment_begun = true, comment_due_at = null where id = ${id}`;
    if (result && "reason" in result)
      await reportComment(tx, { post_id, platform, client_id: client.id, also: approver }, result);
  });
}

/** Tells the owner that a post is out without its first comment, or may be. */
export function reportComment(
  tx: Services,
  {
    post_id,
    platform,
    ...to
  }: { post_id: number; platform: Platform; client_id: number; also: number | null },
  { kind, reason }: Failure,
): Promise<void> {
  const fate = kind === "no-answer" ? "may be missing" : "is missing";
  const text = `Post ${post_id} is on ${platformLabel(platform)}, but its first comment ${fate}. ${literal(reason)}`;
  return notify(tx, { kind: "publishing_problem", ...to, text });
}

/** Null where the comment was forwarded with the post. */
async function post(services: Services, version: Version): Promise<SendResult | null> {
  const { account_id, platform, remote_id, notes, draft } = version;
  const stored = await one(services.sql<AccountRow[]>`select * from accounts where id = ${account_id}`);
  const provider = providerNamed(services, stored.provider);
  if (provider.forwards) return null;
  // Review warns only of the first account, and another may have taken the post over.
  if (!provider.comment || !remote_id)
    return refusal(`${provider.label} cannot add one, so that is yours to add.`);
  try {
    const credentials = credentialsOf(services, await withFreshToken(services, stored));
    return await provider.comment(
      { credentials, account_id: stored.remote_id, platform, remoteId: remote_id, notes },
      draft.fields.first_comment ?? "",
      await passComment(services, version),
    );
  } catch (error) {
    if (error instanceof AppError && !(error instanceof GateClosed)) return refusal(error.message);
    throw error;
  }
}

async function passComment(services: Services, { id, revision }: Version): Promise<Passed> {
  const passed = await withVersion(services, id, (tx, version) =>
    pass(tx, {
      kind: "first_comment",
      client_id: version.client.id,
      through_pause: version.through_pause,
      withdrawn: version.approved && version.revision === revision ? null : "Its approval no longer stands.",
      attempt: tx.sql`update post_versions set comment_begun = true where id = ${id} and not comment_begun`,
    }),
  );
  if (!passed) throw new GateClosed("attempt", "The post has been deleted.");
  return passed;
}
