import { memo, type ReactNode } from "react";
import type { DraftState, LiveDraft } from "../../api/contract.ts";
import { DraftText, PlatformMark } from "./draft.tsx";
import { Note, type Tone } from "./feedback.tsx";

const UNCHECKED = "Not checked yet";

const STATES: Record<DraftState, { doing: string; mark: string; tone: Tone }> = {
  writing: { doing: "Writing…", mark: UNCHECKED, tone: "warn" },
  rewriting: { doing: "Rewriting…", mark: UNCHECKED, tone: "warn" },
  written: { doing: "Written", mark: UNCHECKED, tone: "warn" },
  passed: { doing: "Written", mark: "Checked", tone: "good" },
  faulted: { doing: "Written", mark: "Needs a change", tone: "bad" },
  failed: { doing: "Stopped", mark: "Not written", tone: "bad" },
};

/** A draft before its card, with nothing to press. */
export const LiveDraftPreview = memo(function LiveDraftPreview({ draft }: { draft: LiveDraft }): ReactNode {
  const { platform, label, state, text, objection } = draft;
  const { doing, mark, tone } = STATES[state];
  const growing = state === "writing" || state === "rewriting";
  return (
    <article className="draft live" aria-label={`${label}, in the making`} aria-busy={growing}>
      <header className="row">
        <PlatformMark platform={platform} />
        <div className="grow">
          <h3>{label}</h3>
          <div className="draft-author muted">{doing}</div>
        </div>
        <span className={`badge tone-${tone}`}>{mark}</span>
      </header>
      <DraftText platform={platform} text={text} />
      {objection && (
        <Note tone="warn">{growing ? `The critic asked for a change: ${objection}` : objection}</Note>
      )}
    </article>
  );
});
