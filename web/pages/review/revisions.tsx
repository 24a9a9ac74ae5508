import type { ReactNode } from "react";
import { Link } from "wouter";
import { ago } from "../../format.ts";
import { type Post, useTool } from "../../server.ts";
import { usePlatformLabel } from "../../shell/session.tsx";
import { Section } from "../../ui/layout.tsx";

const DID = {
  approve: "approved it",
  reject: "rejected it",
  request_edit: "asked for a change",
  regenerate: "had it written again",
  withdraw: "took it back to review",
};

export function Revisions({ post }: { post: Post }): ReactNode {
  const { revisions = [], reviews = [] } = useTool("get_post_history", { post_id: post.id }).data ?? {};
  const labelOf = usePlatformLabel();
  return (
    <Section title="Versions" about="Every version and every decision is kept.">
      <ul className="list">
        {revisions.toReversed().map(({ revision, author, user_name, drafts, run_id, created_at }) => (
          <li key={revision} className="stack tight">
            <details>
              <summary>
                <strong>Version {revision}</strong>{" "}
                <span className="muted">
                  by {author === "aimee" ? "Aimee" : user_name}, {ago(created_at)}
                </span>
              </summary>
              <div className="grid">
                {drafts.map(({ platform, content }) => (
                  <pre key={platform}>{`${labelOf(platform)}\n\n${content}`}</pre>
                ))}
              </div>
              {run_id && (
                <Link href={`/runs/${run_id}`} className="small">
                  Open run {run_id}
                </Link>
              )}
            </details>
            {reviews
              .filter((review) => review.revision === revision)
              .map(({ action, by, user_name, feedback, created_at }) => (
                <p key={created_at + action} className="small muted verbatim">
                  {by === "policy" ? "The auto-publish policy" : user_name} {DID[action]}
                  {feedback && `: “${feedback}”`}
                </p>
              ))}
          </li>
        ))}
      </ul>
    </Section>
  );
}
