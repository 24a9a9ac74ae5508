import { Check, Minus, X } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import type { ToolOutput } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note } from "../../ui/feedback.tsx";

export type Tested = ToolOutput<"test_model_settings">;
type Trial = Tested["items"][number];

const CHECKS = {
  prompt: "Answers",
  tools: "Uses tools",
  structured: "Writes drafts",
  picture: "Sees pictures",
};
const MARKS = { passed: Check, failed: X, skipped: Minus };

export function Testing({ local }: { local: boolean }): ReactNode {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setSeconds((before) => before + 1), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <Note tone="info" role="status">
      Trying a chat, a draft and a picture.{" "}
      {local ? "A model on your own machine can take a few minutes." : "This can take a minute."}{" "}
      <span aria-hidden>{seconds > 0 && `${seconds} s`}</span>
    </Note>
  );
}

interface Props {
  tested: Tested;
  saved: boolean;
  saveAnyway(): void;
}

export function TestResults({ tested: { ok, items }, saved, saveAnyway }: Props): ReactNode {
  // A model that answers may only have had a bad moment. One that does not would stop all work.
  const usable = items.every((item) => item.ok || item.checks.some(({ result }) => result === "passed"));
  return (
    <>
      {items.map((trial) => (
        <TrialNote key={trial.model} {...trial} />
      ))}
      {saved ? (
        <Note tone="good" role="status">
          Saved. Aimee uses it from now on.
        </Note>
      ) : (
        !ok && (
          <Note
            tone="info"
            role="status"
            action={usable && <Button onClick={saveAnyway}>Save anyway</Button>}
          >
            Nothing was saved.
          </Note>
        )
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
