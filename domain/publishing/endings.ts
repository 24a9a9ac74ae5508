import { randomUUID } from "node:crypto";
import { fromNow, SECOND } from "../../core/clock.ts";
import { audit } from "../access/audit.ts";
import type { Services } from "../context.ts";
import { literal } from "../conversations/overview.ts";
import type { Button } from "../conversations/reply.ts";
import { notify } from "../notices/notify.ts";
import { closeIfDone } from "../posts/posts.ts";
import { remarksIfSent } from "../schedule/remarks.ts";
import { describeSpan, isOver } from "../schedule/span.ts";
import { describeTime } from "../schedule/when.ts";
import { emit } from "../webhooks/emit.ts";
import { queueComment } from "./comment.ts";
import type { AccountRow } from "./routes.ts";
import { moveVersion, type Version } from "./version.ts";

// The ways in which a delivery ends. Each tells the owner in the same transaction, so none is silent.

const named = ({ post_id, title, client }: Version): string =>
  `Post ${post_id} for ${literal(client.name)} (${literal(title)})`;

export async function endSent(
  tx: Services,
  version: Version,
  found: { remoteId: string; url?: string; caveat?: string },
  canAskForLink: boolean,
): Promise<void> {
  const url = found.url && /^https?:\/\/\S+$/i.test(found.url) ? found.url : null;
  const link =
    url || !canAskForLink
      ? { phase: null, due_at: null }
      : { phase: "link" as const, due_at: fromNow(tx.clock, 5 * SECOND) };
  await moveVersion(tx, version, {
    delivery: "sent",
    sent_at: tx.clock.now(),
    remote_id: found.remoteId,
    url,
    problem: found.caveat ?? null,
    tries: 0,
    ...link,
  });
  await closeIfDone(tx, { id: version.post_id, client_id: version.client.id, status: version.status });
  await report(tx, version, "post.published", { url });
  const text = `${named(version)} has gone out to ${literal(version.destination)}${url ? `: ${url}` : "."}${found.caveat ? `\n\n${literal(found.caveat)}` : ""}`;
  if (version.draft.fields.first_comment?.trim()) await queueComment(tx, version.id);
  await notify(tx, { kind: "published", client_id: version.client.id, also: version.approver, text });
}

export function endFailed(tx: Services, version: Version, reason: string): Promise<void> {
  const text = `${named(version)} did not go out to ${literal(version.destination)}. ${literal(reason)}`;
  return askOwner(tx, version, "failed", reason, text, "Retry");
}

export function endUnknown(tx: Services, version: Version, reason: string): Promise<void> {
  const label = literal(version.destination);
  const text = `${named(version)} may or may not be on ${label}. ${literal(reason)}\n\nI will not send it again by myself. Please look at ${label} first: if it is there, a retry would post it twice.`;
  return askOwner(tx, version, "unknown", reason, text, "Retry");
}

export async function endHeld(tx: Services, version: Version): Promise<void> {
  const { about, scheduled_at, problem, client } = version;
  const over = about && isOver(about, tx.clock.now());
  // This notice is the warning, so a yes to it sends the post.
  if (over) await tx.sql`update post_versions set after_span = true where id = ${version.id}`;
  const why = over
    ? `It is about ${describeSpan(about, client.timezone)}, which is over, so it is too late to send without asking.`
    : `It was due on ${describeTime(scheduled_at, client.timezone)}, ${version.missed_in_pause ? "while publishing was paused" : "and is now too late to send without asking"}.`;
  const remarks = await remarksIfSent(tx, version.post_id, [version.platform], tx.clock.now());
  const stale = remarks.flatMap(({ code, message }) => (code === "wrong_day" ? message : []));
  const reason = [why, problem, ...stale].filter(Boolean).join(" ");
  const text = `${named(version)} is held for ${literal(version.destination)}. ${literal(reason)}`;
  await askOwner(tx, version, "held", reason, text, over ? "Send anyway" : "Send now");
}

export async function endHeldFor(tx: Services, version: Version, account: AccountRow): Promise<void> {
  const reason = `${account.name} has to be connected again.`;
  await tx.sql`update post_versions set held_for = ${account.id} where id = ${version.id}`;
  await askOwner(
    tx,
    version,
    "held",
    reason,
    `${named(version)} is held for ${literal(version.destination)}. ${literal(reason)}`,
    "Retry",
  );
}

async function askOwner(
  tx: Services,
  version: Version,
  delivery: "failed" | "unknown" | "held",
  problem: string,
  text: string,
  retry: string,
): Promise<void> {
  const { post_id, platform, revision } = version;
  const attempt = randomUUID();
  await moveVersion(tx, version, { delivery, problem, phase: null, due_at: null, attempt_tag: attempt });
  await report(tx, version, "post.failed", { delivery, problem });
  const button = (label: string, action: string, outcome: string): Button => ({
    label,
    action: {
      type: "call",
      tool: "resolve_delivery",
      input: { post_id, platform, account_id: version.for_account ?? undefined, revision, attempt, action },
      outcome,
    },
  });
  const buttons = [
    button(retry, "retry", "Sent again"),
    button("It is live", "live", "Marked as live"),
    button("Drop", "drop", "Dropped"),
  ];
  await notify(tx, {
    kind: "publishing_problem",
    client_id: version.client.id,
    also: version.approver,
    text,
    buttons,
  });
}

async function report(
  tx: Services,
  { post_id, platform, for_account: account_id, revision, title, client }: Version,
  event: "post.published" | "post.failed",
  more: Record<string, string | null>,
): Promise<void> {
  await audit(tx, {
    channel: "publisher",
    action: more.delivery ?? "published",
    client_id: client.id,
    details: { post_id, platform, account_id, revision },
  });
  await emit(tx, event, client.id, { post_id, platform, account_id, revision, title, ...more });
}
