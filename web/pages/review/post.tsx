import type { ReactNode } from "react";
import { Link } from "wouter";
import { ago } from "../../format.ts";
import { useLiveDrafts } from "../../live.ts";
import type { Post } from "../../server.ts";
import { Note, Status } from "../../ui/feedback.tsx";
import { LiveDraftPreview } from "../../ui/live-draft.tsx";
import type { Reading } from "./changes.tsx";
import { Decisions } from "./decisions.tsx";
import { PlatformCard } from "./platform-card.tsx";
import { Timing } from "./timing.tsx";
import { draftsOf } from "./wording.ts";

export function PostCard({
  post,
  reading,
  rejectLabel,
  children,
}: {
  post: Post;
  reading: Reading;
  rejectLabel?: string;
  children?: ReactNode;
}): ReactNode {
  const { id, title, brief, client_name, revision, run_id } = post;
  return (
    <section className="panel stack" aria-label={`Post ${id}`}>
      <div className="row spread">
        <div className="stack tight">
          <h2>{title}</h2>
          <p className="small muted">
            {client_name} ·{" "}
            <Link href={`/review/${id}`}>
              Post {id}, version {revision}
            </Link>{" "}
            · {ago(post.updated_at)}
            {run_id && (
              <>
                {" "}
                · <Link href={`/runs/${run_id}`}>How it was written</Link>
              </>
            )}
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
      <Drafts post={post} />
      <Timing post={post} />
      <Decisions post={post} reading={reading} rejectLabel={rejectLabel} />
    </section>
  );
}

/** What is being written stands in the place of the draft that it will replace. */
function Drafts({ post }: { post: Post }): ReactNode {
  const live = useLiveDrafts("post_id", post.writing ? post.id : null);
  const saved = draftsOf(post);
  const added = live.filter(({ platform }) => !saved.some((draft) => draft.platform === platform));
  return (
    <div className="grid">
      {saved.map((draft) => (
        <PlatformCard
          key={draft.platform}
          post={post}
          draft={draft}
          live={live.find(({ platform }) => platform === draft.platform)}
        />
      ))}
      {added.map((draft) => (
        <LiveDraftPreview key={draft.platform} draft={draft} />
      ))}
    </div>
  );
}
