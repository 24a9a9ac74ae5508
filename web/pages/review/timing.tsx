import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { listed, span } from "../../format.ts";
import { type Post, useAction } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Addressing } from "../../ui/addressing.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Particular, Particulars } from "../../ui/particulars.tsx";
import { AccountsDialog, platformsWithChoice } from "./accounts-dialog.tsx";
import { DaysDialog, TimeDialog } from "./timing-dialogs.tsx";
import { departures, origins, REWORD, series } from "./wording.ts";

type Changing = "time" | "days" | "accounts";

/** When and where a post goes out, which days it is about, where its details came from, and what to know before deciding. */
export function Timing({ post }: { post: Post }): ReactNode {
  const can = useCan();
  const [changing, setChanging] = useState<Changing>();
  const rewording = useAction("revise_post");
  const { status, about, remarks, timezone } = post;
  if (status === "sent" || status === "rejected" || post.platforms.length === 0) return null;
  const waiting = status !== "approved" && status !== "scheduled";
  const details = origins(post);
  const byHand = post.platforms.flatMap(({ account, label }) => (account ? [] : label));
  const close = (): void => setChanging(undefined);
  const change = (what: Changing): ReactNode =>
    can("approver") && (
      <Button look="quiet" aria-label={`Change the ${what}`} onClick={() => setChanging(what)}>
        Change
      </Button>
    );
  const lastWrongDay = remarks.findLast(({ code }) => code === "wrong_day");
  const reword = can("approver") && (
    <Button
      disabled={post.writing}
      busy={rewording.isPending}
      onClick={() => rewording.mutate({ post_id: post.id, revision: post.revision, feedback: REWORD })}
    >
      Reword
    </Button>
  );
  return (
    <Particulars>
      {waiting && (
        <Particular kind="time" action={change("time")}>
          {departures(post).join("\n")}
        </Particular>
      )}
      {waiting && post.timezone_assumed && (
        <Particular kind="zone">
          Aimee does not know your time zone yet, so times are in UTC.{" "}
          {can("editor") && <Link href={`/clients/${post.client_id}`}>Set your time zone</Link>}
        </Particular>
      )}
      {post.repeat && <Particular kind="series">{series(post)}</Particular>}
      <Addressing post={post} action={platformsWithChoice(post).length > 0 && change("accounts")} />
      {waiting && byHand.length > 0 && (
        <Particular kind="account">
          No account is connected for {listed(byHand)}, so you post it there yourself.
        </Particular>
      )}
      <Particular kind="days" action={change("days")}>
        {about ? `It is about ${span(about, timezone)}.` : "It is not about a particular day."}
      </Particular>
      {details.length > 0 && <Particular kind="sources">Details: {details.join("; ")}.</Particular>}
      {remarks.map((remark) => (
        <Note key={remark.message} tone="warn" action={remark === lastWrongDay && reword}>
          {remark.message}
        </Note>
      ))}
      <Problem of={[rewording]} />
      {changing === "time" && <TimeDialog post={post} close={close} />}
      {changing === "days" && <DaysDialog post={post} close={close} />}
      {changing === "accounts" && <AccountsDialog post={post} close={close} />}
    </Particulars>
  );
}
