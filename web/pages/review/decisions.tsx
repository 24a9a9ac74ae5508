import { CalendarClock, Check, ImagePlus, RefreshCw, Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import { listed } from "../../format.ts";
import { call, type Post, useAction, useTask } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, Select, TextArea } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { ScheduleDialog } from "../calendar/schedule-dialog.tsx";
import { targetOf, useWarnedMove } from "../calendar/warning.tsx";
import { MediaChooser } from "../library/chooser.tsx";
import { approveAsShown, fitsLimits, isApprovable } from "./approval.ts";
import { Changed, type Reading } from "./changes.tsx";
import { draftsOf } from "./wording.ts";

export function Decisions({
  post,
  reading,
  rejectLabel = "Reject",
}: {
  post: Post;
  reading: Reading;
  rejectLabel?: string;
}): ReactNode {
  const can = useCan();
  const [asking, setAsking] = useState<"request_edit" | "reject" | "schedule" | "media" | null>(null);
  const [deciding, rewriting, publishing, unscheduling] = [
    useTask(approveAsShown),
    useAction("regenerate_post"),
    useWarnedMove(),
    useAction("unschedule_post"),
  ];
  const { status, writing } = post;
  if (!can("approver") || status === "sent" || status === "rejected") return null;
  const seen = { post_id: post.id, revision: post.revision };
  const approved = status === "approved" || status === "scheduled";
  const ready = post.platforms.filter(({ obstacle, delivery }) => !obstacle && delivery === "pending");
  const target = { ...targetOf(post.id, ready), ...seen, destination_tag: post.destination_tag };
  const destinations = ready.map(({ destination }) => destination);
  const before = reading.earlier(post);
  const close = (): void => setAsking(null);
  const publish = (): void =>
    publishing.start({
      ...target,
      scheduled_at: "now",
      question: `Publish post ${post.id} to ${listed(destinations)} now?`,
      send: (agreed) => call("publish_content", { ...target, ...agreed }),
    });
  return (
    <>
      <div className="row">
        {status === "pending_review" && (
          <Button
            look="primary"
            disabled={!isApprovable(post) || before !== undefined || !reading.steady}
            busy={deciding.isPending}
            onClick={() => deciding.mutate([post])}
          >
            <Check />
            Approve
          </Button>
        )}
        {approved && can("editor") && ready.length > 0 && (
          <>
            <Button look="primary" onClick={() => setAsking("schedule")}>
              <CalendarClock />
              {status === "scheduled" ? "Move" : "Schedule"}
            </Button>
            <Button busy={publishing.isPending} onClick={publish}>
              <Send />
              Publish now
            </Button>
          </>
        )}
        {status === "scheduled" && can("editor") && (
          <Button busy={unscheduling.isPending} onClick={() => unscheduling.mutate(seen)}>
            Unschedule
          </Button>
        )}
        {post.revision > 0 && (
          <Button disabled={writing} onClick={() => setAsking("request_edit")}>
            Ask for a change
          </Button>
        )}
        {!approved && (
          <Button disabled={writing} busy={rewriting.isPending} onClick={() => rewriting.mutate(seen)}>
            <RefreshCw />
            Regenerate
          </Button>
        )}
        {can("editor") && post.revision > 0 && (
          <Button onClick={() => setAsking("media")}>
            <ImagePlus />
            Pictures
          </Button>
        )}
        <Button look="danger" onClick={() => setAsking("reject")}>
          {rejectLabel}
        </Button>
        {status === "pending_review" && !fitsLimits(post) && (
          <span className="small muted">It cannot be approved until it fits the platform’s limits.</span>
        )}
      </div>
      {before && <Changed post={post} before={before} done={() => reading.markRead(post)} />}
      <Problem of={[deciding, rewriting, publishing, unscheduling]} />
      {publishing.warning}
      {(asking === "request_edit" || asking === "reject") && (
        <Feedback post={post} action={asking} close={close} />
      )}
      {asking === "schedule" && (
        <ScheduleDialog
          target={target}
          zone={post.timezone}
          destinations={destinations}
          at={post.platforms.find(({ scheduled_at }) => scheduled_at)?.scheduled_at}
          close={close}
        />
      )}
      {asking === "media" && <MediaChooser post={post} close={close} />}
    </>
  );
}

function Feedback({
  post,
  action,
  close,
}: {
  post: Post;
  action: "request_edit" | "reject";
  close(): void;
}): ReactNode {
  const sending = useAction("approve_post");
  const isEdit = action === "request_edit";
  return (
    <Dialog title={isEdit ? "Ask for a change" : `Reject post ${post.id}`} close={close}>
      <Form
        submit={({ optional }) =>
          sending.mutate(
            {
              post_id: post.id,
              revision: post.revision,
              action,
              feedback: optional("feedback"),
              platform: optional("platform"),
            },
            { onSuccess: close },
          )
        }
      >
        <TextArea
          name="feedback"
          label={isEdit ? "What should change?" : "Why? (optional)"}
          required={isEdit}
          hint="Aimee learns from what you keep asking for."
        />
        {isEdit && (
          <Select
            name="platform"
            label="Where"
            options={[
              ["", "Every platform"],
              ...draftsOf(post).map(({ platform, label }): [string, string] => [platform, `Only ${label}`]),
            ]}
          />
        )}
        <Problem of={[sending]} />
        <div>
          <Button type="submit" look="primary" busy={sending.isPending}>
            {isEdit ? "Send to Aimee" : "Reject it"}
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
