import "./draft.css";
import type { CSSProperties, ReactNode } from "react";
import { number, titled } from "../format.ts";
import type { Post } from "../server.ts";
import { Note } from "./feedback.tsx";
import { Markdown } from "./markdown.tsx";

export type ShownDraft = Pick<
  Post["platforms"][number],
  "platform" | "label" | "content" | "fields" | "issues" | "warnings" | "length" | "limit"
>;

const LOOKS: Record<string, { mark: string; colour: string; markdown?: true }> = {
  twitter: { mark: "X", colour: "#16181c" },
  linkedin: { mark: "in", colour: "#0a66c2" },
  instagram: { mark: "Ig", colour: "#b92c7c" },
  facebook: { mark: "f", colour: "#1463d8" },
  threads: { mark: "@", colour: "#3b3b3b" },
  bluesky: { mark: "Bs", colour: "#0a6fd6" },
  tiktok: { mark: "Tk", colour: "#0b6f73" },
  youtube: { mark: "Yt", colour: "#c91d1d" },
  pinterest: { mark: "P", colour: "#b8081c" },
  mastodon: { mark: "M", colour: "#563acc" },
  telegram: { mark: "Tg", colour: "#176f9e" },
  blog: { mark: "Bl", colour: "#5a5f28", markdown: true },
  email: { mark: "Em", colour: "#6b4a9c", markdown: true },
};

export function PlatformMark({ platform }: { platform: string }): ReactNode {
  const look = LOOKS[platform];
  return (
    <span
      className="mark"
      aria-hidden
      data-mark={look?.mark}
      style={{ "--colour": look?.colour } as CSSProperties}
    />
  );
}

export function Meter({ length, limit }: { length: number; limit: number }): ReactNode {
  const share = length / limit;
  return (
    <span className="meter" data-level={share > 1 ? "over" : share > 0.9 ? "near" : "fine"}>
      <span className="meter-track" aria-hidden>
        <span style={{ width: `${Math.min(100, Math.max(3, share * 100))}%` }} />
      </span>
      {number(length)} / {number(limit)}
    </span>
  );
}

export function Objections({
  issues,
  warnings = [],
}: {
  issues: ShownDraft["issues"];
  warnings?: string[];
}): ReactNode {
  return [
    ...issues.map(({ message, blocking }) => (
      <Note key={message} tone={blocking ? "bad" : "warn"}>
        {message}
      </Note>
    )),
    ...warnings.map((warning) => (
      <Note key={warning} tone="info">
        {warning}
      </Note>
    )),
  ];
}

interface Props {
  draft: ShownDraft;
  author: string;
  media: Post["media"];
  children?: ReactNode;
}

/** A draft much as it will look on its platform, with the picture in that platform's shape. */
export function DraftPreview({ draft, author, media, children }: Props): ReactNode {
  const { platform, label, content, fields } = draft;
  return (
    <article className="draft" aria-label={`${label} draft`}>
      <header className="row">
        <PlatformMark platform={platform} />
        <div className="grow">
          <h3>{label}</h3>
          <div className="draft-author muted">{author}</div>
        </div>
        <Meter length={draft.length} limit={draft.limit} />
      </header>
      {media.map(({ id, kind, alt, name, credit }) => (
        <figure key={id}>
          {kind === "video" ? (
            <video src={`/api/media/${id}`} controls muted preload="metadata" aria-label={alt ?? name} />
          ) : (
            <img src={`/api/media/${id}?platform=${platform}`} alt={alt ?? name} />
          )}
          <figcaption className="small muted verbatim">
            {alt ? `Alt text: ${alt}` : "It has no alt text."}
            {credit && `\n${credit}`}
          </figcaption>
        </figure>
      ))}
      {Object.entries(fields).map(
        ([name, text]) =>
          text && (
            <p key={name} className="verbatim">
              <span className="small muted">{titled(name)}: </span>
              <strong>{text}</strong>
            </p>
          ),
      )}
      <DraftText platform={platform} text={content} />
      <Objections issues={draft.issues} warnings={draft.warnings} />
      {children && <footer className="row">{children}</footer>}
    </article>
  );
}

export function DraftText({ platform, text }: { platform: string; text: string }): ReactNode {
  return (
    <div className="draft-text grow">
      {LOOKS[platform]?.markdown ? <Markdown text={text} /> : <p className="verbatim">{highlighted(text)}</p>}
    </div>
  );
}

function highlighted(text: string): ReactNode[] {
  let at = 0;
  return text.split(/(https?:\/\/\S+|[#@][\p{L}\p{N}_]+)/u).map((part, index) => {
    at += part.length;
    return index % 2 ? (
      <span key={at} className="draft-link">
        {part}
      </span>
    ) : (
      part
    );
  });
}
