import { Check, Minus, X } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { Button } from "../../ui/button.tsx";
import { Note } from "../../ui/feedback.tsx";
import { type Attempt, save, type Tested } from "./model-attempt.ts";
import type { Provider } from "./model-server.ts";

type Trial = Tested["items"][number];

const CHECKS = {
  prompt: "Answers",
  tools: "Uses tools",
  structured: "Writes drafts",
  picture: "Sees pictures",
};
const MARKS = { passed: Check, failed: X, skipped: Minus };

function Testing({ started, local }: { started: number; local: boolean }): ReactNode {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setSeconds(Math.round((Date.now() - started) / 1000)), 1000);
    return () => clearInterval(timer);
  }, [started]);
  return (
    <Note tone="info" role="status">
      Trying a chat, a draft and a picture.{" "}
      {local ? "A model on your own machine can take a few minutes." : "This can take a minute."}{" "}
      <span aria-hidden>{seconds > 0 && `${seconds} s`}</span>
    </Note>
  );
}

export function Outcome({ attempt, providers }: { attempt: Attempt; providers: Provider[] }): ReactNode {
  const { stage, tried, started = 0, tested, reason } = attempt;
  if (stage === "testing")
    return (
      <Testing
        started={started}
        local={providers.some(({ name, local }) => local && name === tried?.provider)}
      />
    );
  // A refused key stops the test, and is said once.
  const trials = tested?.items.filter(({ checks }, at) => at === 0 || checks.length > 0) ?? [];
  // A model that answers may only have had a bad moment. One that does not would stop all work.
  const usable = tested?.items.every(
    ({ ok, checks }) => ok || checks.some(({ result }) => result === "passed"),
  );
  const anyway = tried && tested && usable && (
    <Button onClick={() => void save(tried, tested)}>Save anyway</Button>
  );
  return (
    <>
      {trials.map((trial) => (
        <TrialNote key={trial.model} {...trial} />
      ))}
      {stage === "saved" && (
        <Note tone="good" role="status">
          Saved. Aimee uses it from now on.
        </Note>
      )}
      {stage === "unsaved" && (
        <Note tone={reason ? "warn" : "info"} role={reason ? "alert" : "status"} action={anyway}>
          {reason && `${reason} `}Nothing was saved.
        </Note>
      )}
    </>
  );
}

function TrialNote({ model, ok, message, checks, sees, window_advice }: Trial): ReactNode {
  const failed = checks.filter(({ result }) => result === "failed");
  const remarks = [
    checks.length === 0 && message,
    ...failed.map((check) => check.message),
    ok && sees === false && "Aimee can still write with it, and will ask you what a photo shows.",
    window_advice,
  ].filter((remark) => typeof remark === "string");
  return (
    <Note tone={ok ? (remarks.length > 0 ? "warn" : "good") : "bad"} role={ok ? "status" : "alert"}>
      <div className="stack tight">
        {model && <strong>{model}</strong>}
        <ul className="model-checks">
          {checks.map(({ name, result }) => {
            const Mark = MARKS[result];
            return (
              <li key={name}>
                <Mark role="img" aria-label={result} /> {CHECKS[name]}
              </li>
            );
          })}
        </ul>
        {[...new Set(remarks)].map((remark) => (
          <p key={remark}>{remark}</p>
        ))}
      </div>
    </Note>
  );
}
