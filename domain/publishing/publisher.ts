import { type Fragment, insist, json } from "../../core/db.ts";
import { AppError, messageOf, Unavailable } from "../../core/errors.ts";
import type {
  LookUpResult,
  OutgoingMedia,
  Passed,
  Sending,
  SendResult,
} from "../../integrations/publishing/provider.ts";
import { Disconnected, lostAccess, refusal } from "../../integrations/publishing/results.ts";
import { partsOf } from "../content/platforms.ts";
import type { Services } from "../context.ts";
import { fileOf } from "../media/files.ts";
import { publicAddress } from "../media/public.ts";
import { isOver } from "../schedule/span.ts";
import { type Attempt, claimAttempt } from "./claim.ts";
import { GateClosed, pass } from "./gate.ts";
import { type AccountRow, credentialsOf, providerNamed } from "./routes.ts";
import { type Recourse, settleAttempt } from "./settle.ts";
import { replaceToken, withFreshToken } from "./tokens.ts";
import { type Version, withVersion } from "./version.ts";

/** One step for a due version: record the attempt, make one request, record the result. */
export async function advanceVersion(services: Services, versionId: number): Promise<void> {
  const attempt = await claimAttempt(services, versionId);
  if (!attempt) return;
  const { result, recourse, account } = await perform(services, attempt);
  await insist(() => settleAttempt(services, { ...attempt, account }, result, recourse));
}

interface Performed {
  result: SendResult | LookUpResult;
  recourse: Recourse;
  /** With the token that was used. */
  account: AccountRow;
}

async function perform(services: Services, attempt: Attempt): Promise<Performed> {
  const { kind, version } = attempt;
  let { account } = attempt;
  let recourse: Recourse = { canLookUp: false, safeToResend: () => false };
  let committed = false;
  const request = async (): Promise<Performed["result"]> => {
    const provider = providerNamed(services, account.provider);
    const stored = credentialsOf(services, account);
    recourse = {
      canLookUp: provider.lookUp !== undefined,
      safeToResend: (ageMs) => provider.safeToResend?.(stored, ageMs) ?? false,
    };
    account = await withFreshToken(services, account);
    const sending = await sendingFor(services, attempt, credentialsOf(services, account), () => {
      committed = true;
    });
    if (kind === "look_up")
      return (
        (await provider.lookUp?.(sending, version.remote_id)) ?? {
          kind: "unsure",
          reason: `${provider.label} offers no way to look a post up.`,
        }
      );
    const result = await provider.send(sending);
    if (result.kind !== "refused" || !result.reconnect) return result;
    // It was turned down, so whatever becomes of the refresh, nothing is in doubt.
    committed = false;
    return (await replaceToken(services, account))
      ? { kind: "later", reason: "The account's token had run out, and has been renewed." }
      : result;
  };
  const result = await request().catch((error: unknown) => {
    if (!(error instanceof AppError))
      services.log.error({ cause: messageOf(error), version_id: version.id }, "an attempt to publish failed");
    const reason =
      error instanceof AppError ? error.message : "Something went wrong on our side. The log has the cause.";
    if (kind === "look_up") return { kind: "unsure" as const, reason };
    if (committed) return { kind: "no-answer" as const, reason };
    if (error instanceof Disconnected) return lostAccess(reason);
    // The next claim finds what closed the gate, and waits or tells the owner.
    return error instanceof AppError && !(error instanceof Unavailable || error instanceof GateClosed)
      ? refusal(reason)
      : { kind: "later" as const, reason };
  });
  return { result, recourse, account };
}

async function sendingFor(
  services: Services,
  { id, version, account }: Attempt,
  credentials: unknown,
  onCommit: () => void,
): Promise<Sending<unknown>> {
  const { sql } = services;
  const { delivery_id, platform, draft, post_id } = version;
  const { timezone: _, ...client } = version.client;
  const ours = sql`id = ${version.id} and attempt_id = ${id} and delivery = 'sending'`;
  return {
    credentials,
    account_id: account.remote_id,
    post: {
      delivery_id,
      platform,
      content: draft.content,
      parts: partsOf(platform, draft.content),
      fields: draft.fields,
      media: await mediaOf(services, version),
      client,
      post_id,
    },
    notes: version.notes,
    async note(notes) {
      const { count } =
        await sql`update post_versions set notes = notes || ${json(sql, notes)}::jsonb where ${ours}`;
      if (count === 0) throw new Error("Another worker has taken this delivery.");
    },
    async commit() {
      const passed = await passVersion(services, { version, account }, ours);
      onCommit();
      return passed;
    },
  };
}

type Claimed = Pick<Attempt, "version" | "account">;

/** It passes once for each attempt, and only as the revision and by the route that the request was built from. */
async function passVersion(services: Services, claimed: Claimed, ours: Fragment): Promise<Passed> {
  const passed = await withVersion(services, claimed.version.id, (tx, version) =>
    pass(tx, {
      kind: "post",
      client_id: version.client.id,
      through_pause: version.through_pause,
      withdrawn: whyWithdrawn(tx, version, claimed),
      attempt: tx.sql`update post_versions set phase = 'committed' where ${ours} and phase = 'preparing'`,
    }),
  );
  if (!passed) throw new GateClosed("approval", "The post has been deleted.");
  return passed;
}

function whyWithdrawn({ clock }: Services, version: Version, claimed: Claimed): string | null {
  const { status, approved, revision, about, after_span } = version;
  if (status !== "scheduled" || !approved || revision !== claimed.version.revision)
    return "Its approval no longer stands.";
  const { route } = claimed.account;
  if (
    !version.routes.includes(route) ||
    !version.connections.some((now) => now.route === route && !now.removed_at)
  )
    return "Its connection has been changed or removed.";
  return about && !after_span && isOver(about, clock.now()) ? "What it is about is over." : null;
}

function mediaOf(services: Services, { media, platform, draft }: Version): Promise<OutgoingMedia[]> {
  const size = draft.fields.format === "story" ? "story" : platform;
  return Promise.all(
    media.map(async ({ id, name, alt }) => {
      const file = await fileOf(services, id, size);
      if (!file) throw new AppError("media_missing", 409, `Its file ${name} has been deleted.`);
      return {
        name: file.name,
        mime: file.mime,
        alt,
        url: publicAddress(services, id, size, file.name),
        bytes: async () => file.bytes,
      };
    }),
  );
}
