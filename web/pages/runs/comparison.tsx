import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { dollars, duration, number } from "../../format.ts";
import { type ToolOutput, useAction, useTool } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Objections, PlatformMark } from "../../ui/draft.tsx";
import { Loading, Note, Problem, Status } from "../../ui/feedback.tsx";
import { Page } from "../../ui/layout.tsx";
import { Words } from "./words.tsx";

export function Comparison({ a, b }: { a: string; b: string }): ReactNode {
  const query = useTool("compare_runs", { run_id: a, other_run_id: b });
  const { data } = query;
  return (
    <Page title={`Run ${a} and run ${b}`} about="Side by side, word by word.">
      <Problem of={[query]} />
      {data ? (
        <div className="grid">
          <Side comparison={data} side="a" />
          <Side comparison={data} side="b" />
        </div>
      ) : (
        !query.error && <Loading />
      )}
    </Page>
  );
}

function Side({ comparison, side }: { comparison: ToolOutput<"compare_runs">; side: "a" | "b" }): ReactNode {
  const can = useCan();
  const [, navigate] = useLocation();
  const using = useAction("use_replay_draft");
  const run = comparison[side];
  const { usage, replay } = run;
  return (
    <section className="panel stack" aria-label={`Run ${run.id}`}>
      <div className="row spread">
        <h2>
          <Link href={`/runs/${run.id}`}>Run {run.id}</Link>
        </h2>
        <Status of={run.status} />
      </div>
      <p className="small muted">
        {replay ? `A ${replay.mode} replay of run ${run.parent_id} from step ${replay.from}` : "The original"}{" "}
        · {duration(run.duration_ms)} · {number(usage.input_tokens + usage.output_tokens)} tokens · cost{" "}
        {dollars(usage.cost)}
      </p>
      {run.error && <Note tone="bad">{run.error}</Note>}
      {comparison.drafts.map(({ platform, label, same, words }) => (
        <article key={platform} className="draft compared">
          <header className="row">
            <PlatformMark platform={platform} />
            <h3 className="grow">{label}</h3>
            {same && <span className="badge">The same</span>}
          </header>
          <p className="verbatim">
            <Words words={words} side={side} />
          </p>
          <Objections issues={run.drafts.find((draft) => draft.platform === platform)?.issues ?? []} />
        </article>
      ))}
      {comparison.drafts.length === 0 && (
        <p className="verbatim">
          <Words words={comparison.replies} side={side} />
        </p>
      )}
      <Problem of={[using]} />
      {replay && run.drafts.length > 0 && can("editor") && (
        <div className="row">
          <Button
            look="primary"
            busy={using.isPending}
            onClick={() =>
              using.mutate({ run_id: run.id }, { onSuccess: ({ id }) => navigate(`/review/${id}`) })
            }
          >
            Use this draft
          </Button>
          <span className="small muted">It becomes a new version, for review.</span>
        </div>
      )}
    </section>
  );
}
