import { Pencil } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { LiveDraft } from "../../../api/contract.ts";
import { moment } from "../../format.ts";
import { type Post, useAction, type Version } from "../../server.ts";
import { useCan } from "../../shell/session.tsx";
import { Button, CopyButton } from "../../ui/button.tsx";
import { DraftPreview, Objections } from "../../ui/draft.tsx";
import { Problem, Status } from "../../ui/feedback.tsx";
import { LiveDraftPreview } from "../../ui/live-draft.tsx";
import { Resolve } from "../history/resolve.tsx";
import { Editor } from "./editor.tsx";

/** A platform's draft, once, and beneath it how it stands on each of its accounts. */
export function PlatformCard({
  post,
  draft,
  live,
}: {
  post: Post;
  draft: Version;
  live?: LiveDraft;
}): ReactNode {
  const can = useCan();
  const [editing, setEditing] = useState(false);
  // An open editor stays, or what was typed in it would be lost.
  if (live && !editing) return <LiveDraftPreview draft={live} />;
  const versions = post.platforms.filter(({ platform }) => platform === draft.platform);
  const closed = post.status === "sent" || post.status === "rejected";
  const warningsOf = ({ warnings }: Version): string[] => (closed ? [] : warnings);
  const shared = warningsOf(draft).filter((text) =>
    versions.every(({ warnings }) => warnings.includes(text)),
  );
  return (
    <DraftPreview draft={{ ...draft, warnings: shared }} author={post.client_name} media={post.media}>
      <CopyButton text={draft.text} />
      {can("editor") && !closed && !versions.some(({ delivery }) => delivery === "sent") && (
        <Button look="quiet" onClick={() => setEditing(true)}>
          <Pencil />
          Edit by hand
        </Button>
      )}
      {versions.map((version) =>
        versions.length === 1 && !version.scheduled_at ? (
          <MarkPosted key={version.version_id} post={post} version={version} />
        ) : (
          <OnAccount
            key={version.version_id}
            post={post}
            version={version}
            warnings={warningsOf(version).filter((text) => !shared.includes(text))}
          />
        ),
      )}
      {editing && <Editor post={post} version={draft} close={() => setEditing(false)} />}
    </DraftPreview>
  );
}

interface Props {
  post: Post;
  version: Version;
}

function OnAccount({ post, version, warnings }: Props & { warnings: string[] }): ReactNode {
  const { account, destination, delivery, scheduled_at, url, dropped } = version;
  return (
    <section className="stack tight version-state" aria-label={`Post ${post.id} on ${destination}`}>
      <div className="row small">
        {account && <strong className="verbatim">{account}</strong>}
        {scheduled_at && <Status of={dropped ? "dropped" : delivery} />}
        {scheduled_at && <span className="muted">{moment(scheduled_at, post.timezone)}</span>}
        {url && (
          <a href={url} target="_blank" rel="noreferrer">
            See it live
          </a>
        )}
        <MarkPosted post={post} version={version} />
      </div>
      <Objections issues={[]} warnings={warnings} />
      <Resolve delivery={{ ...version, post_id: post.id }} />
    </section>
  );
}

function MarkPosted({ post, version: { platform, account_id, scheduled_at } }: Props): ReactNode {
  const can = useCan();
  const marking = useAction("update_post_status");
  const byHand = (post.status === "approved" || post.status === "scheduled") && !scheduled_at;
  if (!can("editor") || !byHand) return null;
  const posted = { post_id: post.id, revision: post.revision, platform, account_id: account_id ?? undefined };
  return (
    <>
      <Button
        look="quiet"
        busy={marking.isPending}
        onClick={() => marking.mutate({ ...posted, status: "sent" })}
      >
        Mark as posted
      </Button>
      <Problem of={[marking]} />
    </>
  );
}
