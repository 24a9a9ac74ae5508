import type { ReactNode } from "react";
import { call, type ToolOutput, useAction } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { targetOf, useWarnedMove } from "../calendar/warning.tsx";

type Delivery = Pick<
  ToolOutput<"list_deliveries">["items"][number],
  "post_id" | "platform" | "account_id" | "attempt" | "delivery" | "problem" | "dropped"
>;

/** The cause of a delivery's trouble, and the three answers to it. Each names the attempt that was on the screen. */
export function Resolve({ delivery: shown }: { delivery: Delivery }): ReactNode {
  const { post_id, platform, account_id, attempt, delivery, problem, dropped } = shown;
  const can = useCan();
  const [resolving, retrying] = [useAction("resolve_delivery"), useWarnedMove()];
  const about = { post_id, platform, account_id: account_id ?? undefined, attempt };
  const retry = (): void =>
    retrying.start({
      ...targetOf(post_id, [shown]),
      scheduled_at: "now",
      send: (agreed) => call("resolve_delivery", { ...about, ...agreed, action: "retry" }),
    });
  const sure = (): boolean =>
    delivery !== "unknown" ||
    confirm("It may be live already, and would then be posted twice. Have you checked that it is not?");
  return (
    <>
      {problem && !dropped && (
        <div className="stack tight grow wide">
          <Note tone={delivery === "failed" || delivery === "unknown" ? "bad" : "warn"}>{problem}</Note>
          {can("approver") && ["failed", "unknown", "held"].includes(delivery) && (
            <fieldset className="row" disabled={resolving.isPending || retrying.isPending}>
              <Button onClick={() => sure() && retry()}>{delivery === "held" ? "Send now" : "Retry"}</Button>
              <Button onClick={() => resolving.mutate({ ...about, action: "live" })}>It is live</Button>
              <Button look="danger" onClick={() => resolving.mutate({ ...about, action: "drop" })}>
                Drop
              </Button>
            </fieldset>
          )}
        </div>
      )}
      <Problem of={[resolving, retrying]} />
      {retrying.warning}
    </>
  );
}
