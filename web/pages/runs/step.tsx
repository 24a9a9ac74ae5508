import { GitFork, Play } from "lucide-react";
import { type ReactNode, useState } from "react";
import { dollars, number, titled } from "../../format.ts";
import { type ToolOutput, useAction } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Section } from "../../ui/layout.tsx";
import { ForkDialog } from "./fork.tsx";
import { Difference } from "./words.tsx";

type Run = ToolOutput<"get_run">;
type Step = Run["steps"][number];

const pretty = (value: unknown): string =>
  value === null || value === undefined ? "" : `${JSON.stringify(value, null, 2)}\n`;

export function StepDetail({ run, step }: { run: Run; step: Step }): ReactNode {
  const can = useCan();
  const [forking, setForking] = useState(false);
  const replaying = useAction("replay_run");
  const { usage } = step;
  const difference = replaying.data?.difference;
  const spent =
    usage &&
    ` · ${number(usage.input_tokens)} tokens in, ${number(usage.output_tokens)} out · cost ${dollars(usage.cost)}`;
  return (
    <Section
      title={`${step.id}. ${step.node}${step.label ? ` (${step.label})` : ""}`}
      about={
        <>
          Checkpoint <code>{step.checkpoint_id}</code>
          {spent}
        </>
      }
    >
      {can("editor") && (
        <div className="row">
          <Button
            busy={replaying.isPending}
            onClick={() => replaying.mutate({ run_id: run.id, mode: "recorded", from: step.id })}
          >
            <Play />
            Replay from here
          </Button>
          <Button onClick={() => setForking(true)}>
            <GitFork />
            Fork with changes
          </Button>
        </div>
      )}
      <Problem of={[replaying]} />
      {replaying.data?.identical && (
        <Note tone="good" role="status">
          Identical. From here on, every step did what it did before, and no model was called.
        </Note>
      )}
      {difference && (
        <Note tone="warn" role="status">
          It differs at step {difference.step} ({difference.node}). {difference.message}
        </Note>
      )}
      {difference?.before && (
        <Difference by="word" before={difference.before} after={difference.after ?? ""} />
      )}
      {step.error && <Note tone="bad">{step.error}</Note>}
      {step.withheld && (
        <Note tone="info">This step shows a colleague’s conversation, so it is left out.</Note>
      )}
      {step.calls.map((call) => (
        <Call key={JSON.stringify([call.kind, call.name, call.arguments, call.prompt?.at(-1)])} call={call} />
      ))}
      {step.changes.map(({ field, before, after }) => (
        <Part key={field} title={`State: ${field}`} open={step.calls.length === 0}>
          <Difference by="line" before={pretty(before)} after={pretty(after)} />
        </Part>
      ))}
      {forking && <ForkDialog run={run} from={step.id} close={() => setForking(false)} />}
    </Section>
  );
}

function Call({ call }: { call: Step["calls"][number] }): ReactNode {
  const { kind, name, prompt, notes, answer, model, error, would_have } = call;
  return (
    <>
      {prompt && (
        <Part title={`Prompt to ${model ?? "the model"}`}>
          {prompt.map(({ role, text }) => (
            <pre key={role + text}>
              <strong>{titled(role)}</strong>
              {`\n${text}`}
            </pre>
          ))}
        </Part>
      )}
      {notes && (
        <Part title="Notes" open>
          <pre>{notes.join("\n")}</pre>
        </Part>
      )}
      {answer !== undefined && (
        <Part title="Answer" open>
          <pre>{answer}</pre>
        </Part>
      )}
      {kind !== "model" && (
        <Part
          title={`${would_have ? "Would have: " : ""}${{ tool: "Tool", load: "Loaded", write: "Wrote" }[kind]} ${name}`}
          open={kind === "tool"}
        >
          {pretty(call.arguments) && (
            <pre>
              <strong>Arguments</strong>
              {`\n${pretty(call.arguments)}`}
            </pre>
          )}
          {pretty(call.result) && (
            <pre>
              <strong>Result</strong>
              {`\n${pretty(call.result)}`}
            </pre>
          )}
        </Part>
      )}
      {error && <Note tone="bad">{error}</Note>}
    </>
  );
}

function Part({ title, open, children }: { title: string; open?: boolean; children: ReactNode }): ReactNode {
  return (
    <details className="part" open={open}>
      <summary>{title}</summary>
      <div className="stack tight">{children}</div>
    </details>
  );
}
