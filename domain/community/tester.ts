import { z } from "zod";
import { NotFound } from "../../core/errors.ts";
import type { Context } from "../context.ts";
import { loadMaterial } from "../posts/material.ts";
import { getAccount } from "../publishing/accounts.ts";
import { closedTo } from "../publishing/gate.ts";
import { accountsFor, providerNamed } from "../publishing/routes.ts";
import { type Assistant, analyse, type ReplyTask } from "./assistant.ts";
import { composeByRule } from "./compose.ts";
import { decide, type Subject } from "./decide.ts";
import { itemView } from "./items.ts";
import { limitReached } from "./limits.ts";
import { rulesOf } from "./rules.ts";
import { nameToUse } from "./template.ts";

export const trialView = itemView
  .pick({ analysis: true, sentiment: true, confidence: true, topics: true, flags: true })
  .extend({
    would_reply: z.boolean(),
    blocked_by: z.string().nullable(),
    reason: z.string(),
    rule_id: z.number().nullable(),
    rule_name: z.string().nullable(),
    reply: z.string().nullable(),
  });

interface Trial
  extends Partial<Pick<Subject, "platform" | "account_id" | "author_verified" | "author_followers">> {
  client_id: number;
  message: string;
  kind: Subject["kind"];
  author_name?: string;
  rule_id?: number;
}

/** The analysis, decision and wording that a real item would get. Nothing is stored or sent. */
export async function tryRules(
  ctx: Context,
  assistant: Assistant | null,
  trial: Trial,
): Promise<z.infer<typeof trialView>> {
  const {
    client_id,
    message,
    kind,
    platform = null,
    account_id = null,
    author_verified = null,
    author_followers = null,
  } = trial;
  const material = await loadMaterial(ctx, client_id, { topic: message, only_public: true });
  if (account_id !== null) await getAccount(ctx, account_id);
  let rules = await rulesOf(ctx, client_id);
  if (trial.rule_id !== undefined) {
    rules = rules.filter(({ id }) => id === trial.rule_id).map((rule) => ({ ...rule, enabled: true }));
    if (rules.length === 0) throw new NotFound(`Rule ${trial.rule_id}`);
  }
  const { found, problem } = await analyse(assistant, message);
  const author = { author_verified, author_followers, author_unchecked: false };
  const decision = decide({ ...found, ...author, text: message, platform, account_id, kind }, rules);
  const { doubted: _, ...shown } = found;
  const common = { ...shown, rule_id: decision.rule?.id ?? null, rule_name: decision.rule?.name ?? null };
  const task = { material, message, author: nameToUse(trial.author_name ?? ""), direct: kind === "message" };
  const composed =
    decision.blocked_by === null
      ? await composeByRule(assistant, decision.rule, { ...task, limit: await limitFor(ctx, trial) })
      : decision;
  if (!("text" in composed)) {
    const reason = problem ? `${composed.reason} ${problem}` : composed.reason;
    return { ...common, would_reply: false, blocked_by: composed.blocked_by, reason, reply: null };
  }
  const wait =
    (await closedTo(ctx, { kind: "reply", client_id: client_id }))?.message ??
    (decision.rule && (await limitReached(ctx, decision.rule))?.reason);
  const reason = `It meets the conditions of "${common.rule_name}". ${wait ?? ""}`.trim();
  return { ...common, would_reply: true, blocked_by: null, reason, reply: composed.text };
}

async function limitFor(ctx: Context, { client_id, platform, kind }: Trial): Promise<ReplyTask["limit"]> {
  const accounts = platform ? await accountsFor(ctx, client_id, platform) : [];
  const inbox = accounts.map(({ provider }) => providerNamed(ctx, provider).inbox).find(Boolean);
  return (platform && inbox?.replyLimit(platform, kind === "message")) || { max: 2000, unit: "characters" };
}
