import { Check, FileText } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useLiveDrafts } from "../../live.ts";
import { type ToolOutput, useAction, useTool } from "../../server.ts";
import { Readers } from "../../ui/addressing.tsx";
import { Button, CopyButton } from "../../ui/button.tsx";
import { DraftPreview } from "../../ui/draft.tsx";
import { Note, Problem, Status } from "../../ui/feedback.tsx";
import { LiveDraftPreview } from "../../ui/live-draft.tsx";
import { Markdown } from "../../ui/markdown.tsx";
import type { Activity } from "./activity.ts";
import { IntroLines } from "./intro.tsx";

type Entry = ToolOutput<"list_messages">["items"][number];

export function FromPerson({ entry: { text, media, kind } }: { entry: Entry }): ReactNode {
  return (
    <div className="from-person" data-kind={kind}>
      {media.map(({ id, kind, name }) =>
        kind === "image" ? (
          <img key={id} src={`/api/media/${id}?preview`} alt={name} />
        ) : (
          <span key={id} className="row">
            <FileText size={16} />
            {name}
          </span>
        ),
      )}
      {text && <p className="verbatim">{text}</p>}
    </div>
  );
}

function Aimee({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="from-aimee">
      <img src="/icon.svg" alt="Aimee" width={26} height={26} />
      <div className="stack grow">{children}</div>
    </div>
  );
}

function Steps({ steps, running }: { steps: string[]; running?: boolean }): ReactNode {
  return (
    <ul className="steps">
      {steps.map((step, at) => (
        <li key={step}>
          {running && at === steps.length - 1 ? <span className="spinner" /> : <Check size={14} />}
          {step}
        </li>
      ))}
    </ul>
  );
}

export function Working({ runId, activity }: { runId: number; activity: Activity | undefined }): ReactNode {
  const { steps = [], text = "" } = activity ?? {};
  const drafts = useLiveDrafts("run_id", runId);
  const hasWords = drafts.some((draft) => draft.text);
  const posts = hasWords ? [...new Set(drafts.map(({ post_id }) => post_id))] : [];
  // Each draft says how it stands, and a list that grew would push them about.
  const shown = hasWords ? ["Working on it. You can approve once the checks are done."] : steps;
  return (
    <Aimee>
      {text ? <Markdown text={text} /> : <Steps steps={shown.length > 0 ? shown : ["Thinking…"]} running />}
      {posts.map((id) => (
        <section key={id} className="card stack" aria-label={`Post ${id}, in the making`} aria-live="off">
          <p className="card-title">Post {id}</p>
          <div className="grid">
            {drafts
              .filter(({ post_id }) => post_id === id)
              .map((draft) => (
                <LiveDraftPreview key={draft.platform} draft={draft} />
              ))}
          </div>
        </section>
      ))}
    </Aimee>
  );
}

export function FromAimee({
  entry,
  steps,
  steady,
}: {
  entry: Entry;
  steps: string[] | undefined;
  steady: boolean;
}): ReactNode {
  const { card, text } = entry;
  return (
    <Aimee>
      {steps && steps.length > 0 && (
        <details className="small muted">
          <summary>{steps.length === 1 ? "1 step" : `${steps.length} steps`}</summary>
          <Steps steps={steps} />
        </details>
      )}
      {card ? (
        <Card entry={entry} card={card} steady={steady} />
      ) : (
        <>
          <Markdown text={text} />
          <Buttons entry={entry} />
        </>
      )}
    </Aimee>
  );
}

function Card({
  entry,
  card,
  steady,
}: {
  entry: Entry;
  card: NonNullable<Entry["card"]>;
  steady: boolean;
}): ReactNode {
  const { data } = useTool("get_post_status", { post_id: card.post_id });
  // A new card can arrive before the cached post has caught up with it.
  const post = data && data.revision >= card.revision ? data : undefined;
  const outdated = post && post.revision > card.revision;
  const forReview = entry.buttons.some(({ label }) => label === "Reject");
  const open =
    !outdated &&
    (!post ||
      (forReview ? post.status === "pending_review" : post.status !== "sent" && post.status !== "rejected"));
  const { intro, lines = [] } = card;
  const opening = intro
    .split("\n")
    .slice(0, -lines.length || undefined)
    .join("\n");
  const retimed = post?.status === "pending_review" && lines.length > 0 && post.times_tag !== card.times_tag;
  const sameAccounts = post && card.times_tag?.endsWith(`.${post.destination_tag}`);
  const readdressed = post && card.times_tag?.includes(".") && !sameAccounts;
  return (
    <>
      <p className="verbatim">{opening}</p>
      <section
        className="card stack"
        aria-label={`Post ${card.post_id}, version ${card.revision}, message ${entry.id}`}
      >
        <div className="row spread">
          <Link href={`/review/${card.post_id}`} className="card-title grow">
            {card.title}
          </Link>
          {outdated ? <span className="badge">An earlier version</span> : post && <Status of={post.status} />}
        </div>
        {!outdated && (
          <div className="grid">
            {card.drafts.map((draft) => (
              <DraftPreview key={draft.platform} draft={draft} author={card.client_name} media={card.media}>
                <CopyButton
                  text={
                    post?.platforms.find(({ platform }) => platform === draft.platform)?.text ?? draft.content
                  }
                />
              </DraftPreview>
            ))}
          </div>
        )}
        {!outdated && <IntroLines lines={lines}>{sameAccounts && <Readers post={post} />}</IntroLines>}
        {!outdated && retimed && (
          <Note tone="info">
            {readdressed ? "Where it goes" : "Its timing"} has changed since this message.{" "}
            <Link href={`/review/${card.post_id}`}>See it as it is now</Link>
          </Note>
        )}
        {open && <Buttons entry={entry} waiting={!steady} />}
      </section>
    </>
  );
}

function Buttons({ entry: { buttons, outcome }, waiting }: { entry: Entry; waiting?: boolean }): ReactNode {
  const pressing = useAction("press_button");
  if (outcome)
    return (
      <div>
        <span className="badge">
          <Check size={13} />
          {outcome}
        </span>
      </div>
    );
  if (buttons.length === 0) return null;
  return (
    <>
      <div className="row">
        {buttons.map(({ id, label, style }) => (
          <Button
            key={id}
            look={style}
            disabled={pressing.isPending || (waiting && style === "primary")}
            onClick={() => pressing.mutate({ button_id: id, wait: false })}
          >
            {label}
          </Button>
        ))}
      </div>
      <Problem of={[pressing]} />
    </>
  );
}
