import type { ReactNode } from "react";
import { call, type ToolOutput, useAction } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { type Despite, useWarnedMove } from "../calendar/warning.tsx";

type Delivery = Pick<
  ToolOutput<"list_deliveries">["items"][number],
  "post_id" | "platform" | "delivery" | "problem" | "dropped"
>;

/** The cause of a delivery's trouble, and the three answers to it. */
export function Resolve({
  delivery: { post_id, platform, delivery, problem, dropped },
}: {
  delivery: Delivery;
}): ReactNode {
  const can = useCan();
  const [resolving, retrying] = [useAction("resolve_delivery"), useWarnedMove()];
  if (!problem || dropped) return null;
  const answer = (action: "live" | "drop"): void => resolving.mutate({ post_id, platform, action });
  const target = { post_id, platforms: [platform] };
  // Only publishing can pass a span or a pause, and it never repeats a send that may have arrived.
  const send = (despite: Despite): Promise<unknown> =>
    (despite.after_span || despite.through_pause) && delivery !== "unknown" && can("editor")
      ? call("publish_content", { ...target, ...despite })
      : call("resolve_delivery", { post_id, platform, action: "retry" });
  const sure = (): boolean =>
    delivery !== "unknown" ||
    confirm("It may be live already, and would then be posted twice. Have you checked that it is not?");
  return (
    <div className="stack tight grow wide">
      <Note tone={delivery === "failed" || delivery === "unknown" ? "bad" : "warn"}>{problem}</Note>
      {can("approver") && ["failed", "unknown", "held"].includes(delivery) && (
        <fieldset className="row" disabled={resolving.isPending || retrying.isPending}>
          <Button onClick={() => sure() && retrying.start({ ...target, scheduled_at: "now", send })}>
            {delivery === "held" ? "Send now" : "Retry"}
          </Button>
          <Button onClick={() => answer("live")}>It is live</Button>
          <Button look="danger" onClick={() => answer("drop")}>
            Drop
          </Button>
        </fieldset>
      )}
      <Problem of={[resolving, retrying]} />
      {retrying.warning}
    </div>
  );
}
