import { CheckCheck } from "lucide-react";
import { type ReactNode, useState } from "react";
import { longMoment } from "../../format.ts";
import { type Post, useTask } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Dialog } from "../../ui/layout.tsx";
import { approveAsShown } from "./approval.ts";

/** Most of the posts are off the screen, so they are named first. It approves them as they were when it opened. */
export function ApproveAll({ posts, disabled }: { posts: Post[]; disabled: boolean }): ReactNode {
  const [asked, ask] = useState<Post[]>();
  const approving = useTask(approveAsShown);
  const close = (): void => ask(undefined);
  return (
    <>
      {posts.length > 1 && (
        <Button disabled={disabled} onClick={() => ask(posts)}>
          <CheckCheck />
          Approve all ({posts.length})
        </Button>
      )}
      {asked && (
        <Dialog title={`Approve these ${asked.length} posts?`} close={close}>
          {asked.map((post) => (
            <Summary key={post.id} post={post} />
          ))}
          <Problem of={[approving]} />
          <div className="row">
            <Button
              look="primary"
              busy={approving.isPending}
              onClick={() => approving.mutate(asked, { onSuccess: close })}
            >
              Approve {asked.length} posts
            </Button>
            <Button onClick={close}>Cancel</Button>
          </div>
        </Dialog>
      )}
    </>
  );
}

function Summary({ post: { title, platforms, timezone, remarks } }: { post: Post }): ReactNode {
  return (
    <div className="stack tight">
      <strong>{title}</strong>
      {platforms.map(({ version_id, destination, planned_at, on_approval }) => (
        <p key={version_id} className="muted">
          {destination}:{" "}
          {on_approval ? "at once" : planned_at ? longMoment(planned_at, timezone) : "no time yet"}
        </p>
      ))}
      {remarks.map(({ message }) => (
        <Note key={message} tone="warn">
          {message}
        </Note>
      ))}
    </div>
  );
}
