import { AppError } from "../../core/errors.ts";
import { placeholderIssues } from "../content/checks/placeholders.ts";
import { termIssues } from "../content/checks/terms.ts";
import { unsupportedIssues } from "../content/checks/unsupported.ts";
import { habitIssues } from "../content/habits.ts";
import { checkRules } from "../posts/evidence.ts";
import type { Analysis } from "./analysis.ts";
import type { Assistant, ReplyTask } from "./assistant.ts";
import type { Block } from "./decide.ts";
import { overLimit } from "./network.ts";
import type { Rule } from "./rule.ts";
import { fillTemplate } from "./template.ts";

const ROUNDS = 2;

export type Composed = { text: string } | Block;

/** The critic's checks in code. The message is no source of facts, or a comment could dictate a price or a link. */
function faultsIn(reply: string, { material, template, author }: ReplyTask): string[] {
  // The platform only picks the earlier posts, which a reply is not compared with.
  const { evidence, banned, forbidden = [] } = checkRules(material, "facebook", { brief: template });
  const issues = [
    ...unsupportedIssues(reply, evidence),
    ...termIssues(reply, banned, []),
    ...habitIssues(reply, forbidden),
    ...placeholderIssues(reply),
  ];
  const sources = [...evidence.said, ...evidence.facts.map(({ text }) => text)];
  const strangers = (reply.match(/(?<!\w)[@#][\p{L}\d_]+/gu) ?? []).filter(
    (tag) => tag !== `@${author}` && !sources.some((source) => source.includes(tag)),
  );
  return [
    ...(reply ? [] : ["The reply is empty."]),
    ...issues.map(({ message }) => message),
    ...strangers.map((tag) => `Leave out ${tag}.`),
  ];
}

async function generate(
  assistant: Assistant,
  task: ReplyTask,
  sign = (text: string): string => text,
): Promise<Composed> {
  let faults: string[] = [];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      const reply = await assistant.write(task, faults);
      faults = [...faultsIn(reply, task), overLimit(sign(reply), task.limit) ?? []].flat();
      if (faults.length === 0) faults = await assistant.review(task, reply);
      if (faults.length === 0) return { text: sign(reply) };
    }
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    return { blocked_by: "model_failed", reason: `No reply could be written. ${error.message}` };
  }
  return {
    blocked_by: "failed_checks",
    reason: `The written reply did not pass the critic. ${faults.join(" ")}`,
  };
}

export async function composeByRule(
  assistant: Assistant | null,
  rule: Rule,
  task: ReplyTask,
): Promise<Composed> {
  const values = { name: task.author, business: task.material.client.name };
  const template = fillTemplate(rule.template, values);
  const sign = (text: string): string => `${text} ${fillTemplate(rule.signature, values)}`.trim();
  if (rule.action !== "template" && assistant)
    return generate(
      assistant,
      { ...task, tone: rule.tone, template: rule.action === "model" ? undefined : template },
      sign,
    );
  if (rule.action === "model")
    return { blocked_by: "no_model", reason: "The rule needs a model, and none is connected." };
  const reason = template
    ? overLimit(sign(template), task.limit)
    : "The template comes to nothing without a name.";
  return reason ? { blocked_by: "failed_checks", reason } : { text: sign(template) };
}

/** For a person to send or change. Basic mode has only standard wordings, which claim nothing. */
export async function suggest(
  assistant: Assistant | null,
  found: Analysis,
  task: ReplyTask,
): Promise<string | null> {
  if (assistant) {
    const composed = await generate(assistant, task);
    return "text" in composed ? composed.text : null;
  }
  const text = standardWording(found, task.direct);
  return faultsIn(text, task).length === 0 ? text : null;
}

function standardWording({ flags, sentiment }: Analysis, direct: boolean): string {
  if (flags.includes("medical_question"))
    return "Thank you for writing. We cannot give health advice, so please ask a doctor or pharmacist.";
  if (sentiment !== "negative") return "Thank you for asking. We will get back to you.";
  return `We are sorry to hear this. Please ${direct ? "tell us more" : "send us a message"} so that we can look into it.`;
}
