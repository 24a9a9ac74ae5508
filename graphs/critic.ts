import { Annotation, END, Send, START, StateGraph } from "@langchain/langgraph";
import { askCritic } from "../agents/critic.ts";
import type { Issue } from "../domain/content/draft.ts";
import { type Platform, platformLabel } from "../domain/content/platforms.ts";
import { checkPostDraft } from "../domain/posts/evidence.ts";
import { DraftDisplay } from "./draft-display.ts";
import { gathered, latest } from "./fields.ts";
import { type Job, materialFor } from "./job.ts";
import { type NodeScope, node } from "./recording/node.ts";
import { attempt } from "./recording/outcome.ts";

/** The model gave no verdict. That is no pass, but nothing that the creator could mend either. */
export const UNREVIEWED = "unreviewed";

interface Finding {
  platform: Platform;
  issues: Issue[];
}

const State = Annotation.Root({
  platforms: latest<Platform[]>([]),
  to_judge: latest<Platform[]>([]),
  findings: gathered<Finding>(),
});
type State = typeof State.State;
type Update = typeof State.Update;

async function check({ platforms }: State, { step, given }: NodeScope<Job>): Promise<Update> {
  await step.progress("Checking length, facts and terms…");
  const { order, drafts } = given;
  const material = await materialFor(step, given);
  const findings: Finding[] = [];
  for (const draft of drafts.filter(({ platform }) => platforms.includes(platform))) {
    const { issues } = checkPostDraft(material, draft, order);
    findings.push({ platform: draft.platform, issues });
    const display = await DraftDisplay.open(step, order, draft.platform);
    display?.show(issues.length > 0 ? "faulted" : "written", draft, issues);
  }
  // In an edit the person has said what they want, so no model is asked for its taste.
  const judged = order.kind === "write" && !(await step.isBasicMode());
  return {
    findings,
    to_judge: findings.flatMap(({ platform, issues }) => (judged && issues.length === 0 ? [platform] : [])),
  };
}

async function judge({ platform }: { platform: Platform }, { step, given }: NodeScope<Job>): Promise<Update> {
  await step.progress(`The critic is reading the ${platformLabel(platform)} draft…`);
  const draft = given.drafts.find((candidate) => candidate.platform === platform);
  const ask = await step.model({ clientId: given.order.client_id });
  if (!ask || !draft) return {};
  const verdict = await attempt(async () =>
    askCritic(ask, draft, given.order, await materialFor(step, given)),
  );
  if ("value" in verdict) {
    const issues = verdict.value;
    const display = await DraftDisplay.open(step, given.order, platform);
    display?.show(issues.length > 0 ? "faulted" : "passed", draft, issues);
    return { findings: [{ platform, issues }] };
  }
  const message = `The critic could not review this draft. ${verdict.error.message}`;
  return { findings: [{ platform, issues: [{ code: UNREVIEWED, message, blocking: false }] }] };
}

function afterCheck({ to_judge }: State): Send[] | typeof END {
  return to_judge.length > 0 ? to_judge.map((platform) => new Send("judge", { platform })) : END;
}

export const criticGraph = new StateGraph(State)
  .addNode("check", node(check))
  .addNode(
    "judge",
    node(judge, ({ platform }) => platform),
  )
  .addEdge(START, "check")
  .addConditionalEdges("check", afterCheck, ["judge", END])
  .addEdge("judge", END)
  .compile({ name: "critic" });
