import type { ToolOutput } from "../../api/contract.ts";
import { printable } from "../../channels/terminal/render.ts";
import { clip } from "../../core/text.ts";
import { type Words, wordDifference } from "../../domain/runs/compare.ts";
import type { Totals } from "../../domain/usage/report.ts";
import type { Drawing } from "../../graphs/replay/drawing.ts";
import type { RunDetail, StepView } from "../../graphs/replay/inspect.ts";
import { colour, dollars, duration, indented, paint, table } from "./format.ts";

function spent(usage: Totals | null): [tokens: string, cost: string] {
  return usage?.calls
    ? [`${usage.input_tokens} in, ${usage.output_tokens} out`, dollars(usage.cost)]
    : ["", ""];
}

export function runList({ items }: ToolOutput<"list_runs">): string {
  if (items.length === 0) return "No runs. Each message to Aimee makes one.";
  const rows = items.map((run) => [
    String(run.id),
    run.created_at.slice(0, 16).replace("T", " "),
    run.parent_id ? `replay of ${run.parent_id}` : run.trigger,
    run.pruned ? `${run.status}, pruned` : run.status,
    clip(run.client_name ?? "", 20),
    duration(run.duration_ms),
    spent(run.usage)[1],
    clip(run.summary, 50),
  ]);
  return table([["Run", "UTC", "Trigger", "Status", "Client", "Time", "Cost", "About"], ...rows]);
}

export function runDetail(run: RunDetail, drawing: Drawing): string {
  const rows = run.steps.map((step) => [
    String(step.id),
    `${step.node.replace(/^.*\//, "  ")}${step.label ? ` (${step.label})` : ""}`,
    duration(step.duration_ms),
    ...spent(step.usage),
    step.error ??
      step.calls
        .map(({ kind, name, would_have }) => `${would_have ? "would have: " : ""}${kind} ${name}`)
        .join(", "),
  ]);
  return [
    paint("bold", printable(`Run ${run.id}, ${run.status}: ${run.summary}`)),
    run.error && paint("red", printable(run.error)),
    graphWithPath(drawing, run.steps),
    table([["Step", "Node", "Time", "Tokens", "Cost", "Calls"], ...rows]),
    ...run.replies.map(({ text }) => indented(text)),
    paint(
      "dim",
      `aimee runs ${run.id} --step <id> opens a step; aimee replay ${run.id} --from <id> replays from it.`,
    ),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** Each of the supervisor's nodes with its subgraph and where it can lead. A full dot marks what ran. */
function graphWithPath({ nodes, edges }: Drawing, steps: StepView[]): string {
  const lit = (id: string): string => {
    const name = id.replace(/^.*\//, "");
    return steps.some(({ node }) => node === id) ? paint("green", `● ${name}`) : paint("dim", `○ ${name}`);
  };
  const within = (parent: string | null): string[] =>
    nodes.filter((node) => node.parent === parent && !node.id.endsWith("__")).map(({ id }) => id);
  return within(null)
    .map((id) => {
      const inner = within(id).map(lit).join(" ");
      const next = edges
        .filter(({ source }) => source === id)
        .map(({ target }) => target.replaceAll("_", ""));
      return `${lit(id)}${inner && ` [${inner}]`} ${paint("dim", `→ ${next.join(" | ")}`)}`;
    })
    .join("\n");
}

export function stepDetail(step: StepView): string {
  const part = (heading: string, text: string | undefined): string[] =>
    text ? [`${paint("cyan", heading)}\n${indented(text)}`] : [];
  const pretty = (value: unknown): string | undefined =>
    value === null ? undefined : JSON.stringify(value, null, 2);
  return [
    paint(
      "bold",
      `Step ${step.id}: ${step.node}${step.label ? ` (${step.label})` : ""}, from checkpoint ${step.checkpoint_id}`,
    ),
    ...step.calls.flatMap((call) => [
      ...(call.prompt ?? []).flatMap(({ role, text }) => part(`Prompt, ${role}`, text)),
      ...part("Notes", call.notes?.join("\n")),
      ...part(`Answer from ${call.model}`, call.answer),
      ...part(`${call.name}: arguments`, pretty(call.arguments)),
      ...part(`${call.name}: ${call.would_have ? "would have" : "result"}`, pretty(call.result)),
      ...part(`${call.name}: error`, call.error),
    ]),
    ...step.changes.map(
      ({ field, before, after }) =>
        `${paint("cyan", `State: ${field}`)}\n${marked(wordDifference(pretty(before) ?? "", pretty(after) ?? ""))}`,
    ),
  ].join("\n\n");
}

/** Removed words in red and added ones in green, or in git's brackets where there is no colour. */
export function marked(words: Words): string {
  const mark = ({ text, in: side }: Words[number]): string => {
    const plain = printable(text);
    if (side === "both") return plain;
    if (side === "a") return colour ? paint(["red", "strikethrough"], plain) : `[-${plain}-]`;
    return colour ? paint("green", plain) : `{+${plain}+}`;
  };
  return words.map(mark).join("").replace(/^/gm, "  ");
}

export function comparison({ a, b, drafts, replies }: ToolOutput<"compare_runs">): string {
  const rows = [a, b].map((run) => [
    String(run.id),
    run.status,
    duration(run.duration_ms),
    ...spent(run.usage),
  ]);
  const issues = (platform: string): string[] =>
    b.drafts
      .filter((draft) => draft.platform === platform)
      .flatMap((draft) => draft.issues.map(({ message }) => indented(`⚠ ${message}`)));
  const blocks = drafts.map(({ platform, label, same, words }) =>
    [paint("cyan", same ? `${label} (the same)` : label), marked(words), ...issues(platform)].join("\n"),
  );
  return [
    table([["Run", "Status", "Time", "Tokens", "Cost"], ...rows]),
    ...(blocks.length > 0 ? blocks : [marked(replies)]),
  ].join("\n\n");
}

export function recordedVerdict({ run_id, parent_id, from, difference }: ToolOutput<"replay_run">): string {
  if (!difference)
    return `${paint("green", "identical")}: run ${run_id} did what run ${parent_id} did, from step ${from} on.`;
  const { step, node, kind, message, before, after } = difference;
  const heading = `${paint("red", "differs")} at step ${step} (${node}), ${kind}: ${printable(message)}`;
  return before === null ? heading : `${heading}\n\n${marked(wordDifference(before, after ?? ""))}`;
}
