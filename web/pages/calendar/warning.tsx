import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { listed, longMoment } from "../../format.ts";
import { call, type Post, type ToolOutput, useTask, type Version } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Addressing } from "../../ui/addressing.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { Particulars } from "../../ui/particulars.tsx";
import { REWORD } from "../review/wording.ts";

type Check = ToolOutput<"check_post_time">;

/** Some of a post's accounts. From a page that shows the whole post, also the state that it showed. */
export interface Target {
  post_id: number;
  platforms: string[];
  account_ids: number[];
  revision?: number;
  destination_tag?: string;
}

export function targetOf(post_id: number, versions: Pick<Version, "platform" | "account_id">[]): Target {
  return {
    post_id,
    platforms: [...new Set(versions.map(({ platform }) => platform))],
    account_ids: versions.flatMap(({ account_id }) => account_id ?? []),
  };
}

/** What the person has been shown, or had no need to be. */
export type Agreed = Check["despite"] & { destination_tag: string };

interface Move extends Target {
  /** A time, or "now". */
  scheduled_at: string;
  /** Asked when there is no warning to stand in for it. */
  question?: string;
  send(agreed: Agreed): Promise<unknown>;
}

interface Warned {
  move: Move;
  check: Check;
  post: Post;
  /** Nobody has agreed to where it goes, or that is no longer what the page showed. */
  readdressed: boolean;
}

interface Mover {
  start(move: Move): void;
  isPending: boolean;
  error: Error | null;
  /** To be rendered outside any other dialog. */
  warning: ReactNode;
}

/** Moves or publishes a post, unless there is something to know of that time or its accounts. Then the person is asked first. */
export function useWarnedMove(): Mover {
  const [warned, setWarned] = useState<Warned>();
  const { mutate, isPending, error } = useTask(async (move: Move) => {
    const { post_id, platforms, account_ids, scheduled_at, question } = move;
    const [check, post] = await Promise.all([
      call("check_post_time", { post_id, platforms, scheduled_at }),
      call("get_post_status", { post_id }),
    ]);
    const { destination_tag, revision } = post;
    if ((move.revision ?? revision) !== revision)
      throw new Error(
        "This post has changed since you saw it, so nothing was done. Please look at it again.",
      );
    const readdressed =
      (move.destination_tag ?? destination_tag) !== destination_tag ||
      post.platforms.some(
        ({ account_id, account_approved }) => !account_approved && account_ids.includes(account_id ?? 0),
      );
    if (readdressed || check.remarks.length > 0) setWarned({ move, check, post, readdressed });
    else if (!question || confirm(question)) await move.send({ destination_tag });
  });
  const warning = warned && <Warning {...warned} close={() => setWarned(undefined)} />;
  return { start: mutate, isPending, error, warning };
}

/** The writer words a post for its time, so that is set first, and only once nothing can go out at it. */
async function rewordFor({ post_id, scheduled_at }: Move): Promise<Post> {
  const { revision } = await call("update_post_status", { post_id, status: "pending_review" });
  await call("set_post_time", { post_id, scheduled_at });
  return call("revise_post", { post_id, revision, feedback: REWORD });
}

function Warning({ move, check, post, readdressed, close }: Warned & { close(): void }): ReactNode {
  const can = useCan();
  const [, navigate] = useLocation();
  const sending = useTask(move.send);
  // Not in `onSuccess`: back in review, the post may have left the list that holds this dialog.
  const rewording = useTask(async () => {
    const reworded = await rewordFor(move);
    close();
    navigate(`/review/${move.post_id}`);
    return reworded;
  });
  const now = move.scheduled_at === "now";
  const rewordable = can("editor") && check.remarks.some(({ code }) => code === "wrong_day");
  const anyway = check.remarks.length > 0;
  const going = post.platforms.filter(({ account_id }) => move.account_ids.includes(account_id ?? 0));
  const where =
    going.length > 0 && going.length < post.platforms.length
      ? `, to ${listed(going.map(({ destination }) => destination))} only`
      : "";
  const agreed = { ...check.despite, destination_tag: post.destination_tag };
  return (
    <Dialog title={now ? "Before you send it" : "Before you move it"} close={close}>
      <p>
        Post {move.post_id} would go out {now ? "now" : `on ${longMoment(check.at, check.timezone)}`}
        {where}.
      </p>
      {readdressed && (
        <Particulars>
          <Addressing post={post} />
        </Particulars>
      )}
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
        <Button look={anyway ? null : "primary"} onClick={() => sending.mutate(agreed, { onSuccess: close })}>
          {anyway ? `${now ? "Send" : "Move"} it anyway` : `${now ? "Send" : "Schedule"} it`}
        </Button>
        <Button onClick={close}>Leave it as it is</Button>
      </fieldset>
    </Dialog>
  );
}
