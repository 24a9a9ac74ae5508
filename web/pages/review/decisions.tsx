import { CalendarClock, Check, ImagePlus, RefreshCw, Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import { call, type Post, useAction, useTask } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Problem } from "../../ui/feedback.tsx";
import { Form, Select, TextArea } from "../../ui/form.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { ScheduleDialog } from "../calendar/schedule-dialog.tsx";
import { useWarnedMove } from "../calendar/warning.tsx";
import { MediaChooser } from "../library/chooser.tsx";
import { AskAgain, approveAsShown, isApprovable } from "./approval.tsx";

export function Decisions({ post, rejectLabel = "Reject" }: { post: Post; rejectLabel?: string }): ReactNode {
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
  const ready = post.platforms
    .filter(({ obstacle, delivery }) => !obstacle && delivery === "pending")
    .map(({ platform }) => platform);
  const close = (): void => setAsking(null);
  const publish = (): void =>
    publishing.start({
      post_id: post.id,
      platforms: ready,
      scheduled_at: "now",
      question: `Publish post ${post.id} now?`,
      send: (despite) => call("publish_content", { ...seen, platforms: ready, ...despite }),
    });
  return (
    <>
      <AskAgain stale={deciding.data} current={[post]} />
      <div className="row">
        {status === "pending_review" && (
          <Button
            look="primary"
            disabled={!isApprovable(post)}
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
        {status === "pending_review" && !isApprovable(post) && (
          <span className="small muted">It cannot be approved until it fits the platform’s limits.</span>
        )}
      </div>
      <Problem of={[deciding, rewriting, publishing, unscheduling]} />
      {publishing.warning}
      {(asking === "request_edit" || asking === "reject") && (
        <Feedback post={post} action={asking} close={close} />
      )}
      {asking === "schedule" && (
        <ScheduleDialog
          postId={post.id}
          zone={post.timezone}
          platforms={ready}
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
              ...post.platforms.map(({ platform, label }): [string, string] => [platform, `Only ${label}`]),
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
