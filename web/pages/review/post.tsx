import { Pencil } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { ago, moment } from "../../format.ts";
import { type Post, useAction } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button, CopyButton } from "../../ui/button.tsx";
import { DraftPreview } from "../../ui/draft.tsx";
import { Note, Problem, Status } from "../../ui/feedback.tsx";
import { Resolve } from "../history/resolve.tsx";
import { Decisions } from "./decisions.tsx";
import { Editor } from "./editor.tsx";
import { Timing } from "./timing.tsx";

export function PostCard({
  post,
  rejectLabel,
  children,
}: {
  post: Post;
  rejectLabel?: string;
  children?: ReactNode;
}): ReactNode {
  const { id, title, brief, client_name, revision, run_id, repeat } = post;
  return (
    <section className="panel stack" aria-label={`Post ${id}`}>
      <div className="row spread">
        <div className="stack tight">
          <h2>{title}</h2>
          <p className="small muted">
            {client_name} ·{" "}
            <Link href={`/review/${id}`}>
              Post {id}, revision {revision}
            </Link>{" "}
            · {ago(post.updated_at)}
            {run_id && (
              <>
                {" "}
                · <Link href={`/runs/${run_id}`}>How it was written</Link>
              </>
            )}
            {repeat && ` · repeats every ${repeat.every_days} days until ${repeat.until}`}
          </p>
        </div>
        {post.writing ? (
          <span className="badge">
            <span className="spinner" />
            Aimee is writing
          </span>
        ) : (
          <Status of={post.status} />
        )}
      </div>
      {brief && brief.toLowerCase() !== title.toLowerCase() && (
        <p className="small verbatim">
          <span className="muted">Brief: </span>
          {brief}
        </p>
      )}
      {children}
      {post.problem && <Note tone="warn">{post.problem}</Note>}
      <div className="grid">
        {post.platforms.map((version) => (
          <VersionCard key={version.platform} post={post} version={version} />
        ))}
      </div>
      <Timing post={post} />
      <Decisions post={post} rejectLabel={rejectLabel} />
    </section>
  );
}

function VersionCard({ post, version }: { post: Post; version: Post["platforms"][number] }): ReactNode {
  const can = useCan();
  const [editing, setEditing] = useState(false);
  const marking = useAction("update_post_status");
  const { platform, delivery, scheduled_at, url, dropped } = version;
  const closed = post.status === "sent" || post.status === "rejected";
  const byHand = (post.status === "approved" || post.status === "scheduled") && !scheduled_at;
  return (
    <DraftPreview
      draft={closed ? { ...version, warnings: [] } : version}
      author={post.client_name}
      media={post.media}
    >
      <CopyButton text={version.text} />
      {can("editor") && !closed && delivery !== "sent" && (
        <Button look="quiet" onClick={() => setEditing(true)}>
          <Pencil />
          Edit by hand
        </Button>
      )}
      {can("editor") && byHand && (
        <Button
          look="quiet"
          busy={marking.isPending}
          onClick={() =>
            marking.mutate({ post_id: post.id, revision: post.revision, status: "sent", platform })
          }
        >
          Mark as posted
        </Button>
      )}
      {scheduled_at && (
        <div className="row small muted version-state">
          <Status of={dropped ? "dropped" : delivery} />
          {moment(scheduled_at, post.timezone)}
          {url && (
            <a href={url} target="_blank" rel="noreferrer">
              See it live
            </a>
          )}
          <Resolve delivery={{ ...version, post_id: post.id }} />
        </div>
      )}
      <Problem of={[marking]} />
      {editing && <Editor post={post} version={version} close={() => setEditing(false)} />}
    </DraftPreview>
  );
}
