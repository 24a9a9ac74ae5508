import { assistantOver } from "../../agents/community/assistant.ts";
import { mayAlert } from "../../domain/community/alerts.ts";
import { needsPerson } from "../../domain/community/analysis.ts";
import { type Assistant, analyse } from "../../domain/community/assistant.ts";
import { suggest } from "../../domain/community/compose.ts";
import { getItem } from "../../domain/community/items.ts";
import { circumstancesOf, fileVerdict, planFor, type Verdict } from "../../domain/community/triage.ts";
import { loadMaterial } from "../../domain/posts/material.ts";
import { requireBudget } from "../../domain/usage/limits.ts";
import { materialKey, upToDate } from "../job.ts";
import type { NodeScope } from "../recording/node.ts";
import type { Step } from "../recording/step.ts";
import type { Turn, TurnUpdate } from "./state.ts";

/** Analyses a new comment or message, and has a rule answer it or a person told. The reply is only queued here. */
export async function inbox({ input, tally }: Turn, { step }: NodeScope<undefined>): Promise<TurnUpdate> {
  if (input.kind !== "inbox") throw new Error("Only an inbox item is analysed.");
  const { item_id, client_id } = input;
  const stored = await step.load("inbox_item", (ctx) => getItem(ctx, item_id));
  const assistant = await assistantIn(step, client_id);
  const { found, problem } = await analyse(assistant, stored.text);
  const around = await step.load("circumstances", (ctx) => circumstancesOf(ctx, stored));
  const material = upToDate(
    await step.load(materialKey(0, client_id), (ctx) =>
      loadMaterial(ctx, client_id, { topic: stored.text, only_public: true }),
    ),
  );
  const item = { ...stored, ...found, ...around.author };
  const task = around.task && { ...around.task, material };

  const plan = await planFor(assistant, item, around, task);
  const needs_person = !("text" in plan) && needsPerson(found);
  const unattended = !(item.backlog || item.answered_at || item.ignored || item.hidden || item.deleted);
  const alerting =
    needs_person &&
    unattended &&
    (await step.write(
      "take_notice",
      null,
      (tx) => mayAlert(tx, item),
      () => true,
    ));
  const suggestion =
    alerting && task && around.answerable && !problem ? await suggest(assistant, found, task) : null;

  const verdict: Verdict = {
    changes: { ...found, ...around.author, needs_person, suggestion },
    plan,
    alerting,
    problem,
  };
  await step.write(
    "file_verdict",
    verdict,
    (tx) => fileVerdict(tx, stored, verdict).then(() => null),
    () => null,
  );
  const said =
    "text" in plan
      ? [plan.text]
      : [`No reply. ${plan.reason}`, ...(suggestion ? [`Suggested: ${suggestion}`] : [])];
  return { tally: { ...tally, replies: said.map((text) => ({ text })), error: problem ?? null } };
}

async function assistantIn(step: Step, clientId: number): Promise<Assistant | null> {
  const ask = await step.model({ clientId, name: "inbox" });
  return (
    ask &&
    assistantOver(async (request) => {
      await step.load("budget", (ctx) => requireBudget(ctx, clientId).then(() => null));
      return ask(request);
    })
  );
}
