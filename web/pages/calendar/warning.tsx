import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { longMoment } from "../../format.ts";
import { call, type ToolOutput, useTask } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { REWORD } from "../review/wording.ts";

type Check = ToolOutput<"check_post_time">;
export type Despite = Check["despite"];

interface Move {
  post_id: number;
  platforms: string[];
  /** A time, or "now". */
  scheduled_at: string;
  /** Asked when there is no warning to stand in for it. */
  question?: string;
  send(despite: Despite): Promise<unknown>;
}

interface Mover {
  start(move: Move): void;
  isPending: boolean;
  error: Error | null;
  /** To be rendered outside any other dialog. */
  warning: ReactNode;
}

/** Moves or publishes a post, unless there is something to know of that time. Then the person is asked first. */
export function useWarnedMove(): Mover {
  const [warned, setWarned] = useState<{ move: Move; check: Check }>();
  const { mutate, isPending, error } = useTask(async (move: Move) => {
    const { post_id, platforms, scheduled_at, question } = move;
    const check = await call("check_post_time", { post_id, platforms, scheduled_at });
    if (check.remarks.length > 0) setWarned({ move, check });
    else if (!question || confirm(question)) await move.send({});
  });
  const warning = warned && <Warning {...warned} close={() => setWarned(undefined)} />;
  return { start: mutate, isPending, error, warning };
}

/** The writer words a post for its time, so that is set first, and only once nothing can go out at it. */
async function rewordFor({ post_id, scheduled_at }: Move): Promise<void> {
  const { revision } = await call("update_post_status", { post_id, status: "pending_review" });
  await call("set_post_time", { post_id, scheduled_at });
  await call("revise_post", { post_id, revision, feedback: REWORD });
}

function Warning({ move, check, close }: { move: Move; check: Check; close(): void }): ReactNode {
  const can = useCan();
  const [, navigate] = useLocation();
  const sending = useTask(move.send);
  // Not in `onSuccess`: back in review, the post may have left the list that holds this dialog.
  const rewording = useTask(async () => {
    await rewordFor(move);
    close();
    navigate(`/review/${move.post_id}`);
  });
  const now = move.scheduled_at === "now";
  const rewordable = can("editor") && check.remarks.some(({ code }) => code === "wrong_day");
  return (
    <Dialog title={now ? "Before you send it" : "Before you move it"} close={close}>
      <p>
        Post {move.post_id} would go out {now ? "now" : `on ${longMoment(check.at, check.timezone)}`}.
      </p>
      {check.remarks.map(({ message }) => (
        <Note key={message} tone="warn">
          {message}
        </Note>
      ))}
      {rewordable && (
        <p className="small muted">
          Aimee can reword it for that day. It then waits for your approval again.
        </p>
      )}
      <Problem of={[sending, rewording]} />
      <fieldset className="row" disabled={sending.isPending || rewording.isPending}>
        {rewordable && (
          <Button look="primary" onClick={() => rewording.mutate(undefined)}>
            Reword
          </Button>
        )}
        <Button onClick={() => sending.mutate(check.despite, { onSuccess: close })}>
          {now ? "Send it anyway" : "Move it anyway"}
        </Button>
        <Button onClick={close}>Leave it as it is</Button>
      </fieldset>
    </Dialog>
  );
}
