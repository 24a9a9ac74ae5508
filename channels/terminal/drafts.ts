import wrapAnsi from "wrap-ansi";
import type { DraftState, LiveDraft } from "../../domain/events.ts";
import { type Paint, printable } from "./render.ts";

const MARKS: Record<DraftState, [words: string, colour: "yellow" | "green" | "red"]> = {
  writing: ["Not checked yet · writing…", "yellow"],
  rewriting: ["Not checked yet · rewriting…", "yellow"],
  written: ["Not checked yet", "yellow"],
  passed: ["Checked", "green"],
  faulted: ["Needs a change", "red"],
  failed: ["Not written", "red"],
};

interface Size {
  columns: number;
  rows: number;
}

/** The drafts as lines that fit `size`. A text never shows without its mark. */
export function renderDrafts(drafts: LiveDraft[], size: Size, paint: Paint): string[] {
  const several = drafts.some(({ post_id }) => post_id !== drafts[0]?.post_id);
  const blocks = drafts.map((draft) => {
    const [words, colour] = MARKS[draft.state];
    const name = several ? `Post ${draft.post_id}, ${draft.label}` : draft.label;
    const heading = wrap(`${paint("bold", name)} · ${paint(colour, words)}`, size.columns);
    return { draft, heading, body: bodyOf(draft, size) };
  });
  // The shortest come first, and leave the rows that they do not need to the others.
  let spare = size.rows - blocks.flatMap(({ heading }) => heading).length;
  for (const [at, block] of blocks.toSorted((a, b) => a.body.length - b.body.length).entries()) {
    block.body = cut(block.body, Math.floor(spare / (blocks.length - at)), isGrowing(block.draft));
    spare -= block.body.length;
  }
  const lines = blocks.flatMap(({ heading, body }) => [
    ...heading,
    ...body.map((line) => `${paint("dim", "│")} ${line}`),
  ]);
  return lines.slice(Math.max(0, lines.length - size.rows));
}

function isGrowing({ state }: LiveDraft): boolean {
  return state === "writing" || state === "rewriting";
}

function bodyOf(draft: LiveDraft, { columns, rows }: Size): string[] {
  const { text } = draft;
  // No more is wrapped than could be seen. The start moves by whole screens, so that lines stay where they are.
  const screen = Math.max(1, columns * rows);
  const start = isGrowing(draft) ? Math.max(0, Math.floor(text.length / screen) - 1) * screen : 0;
  const part = printable(text.slice(start, start + 2 * screen)).replaceAll("\t", " ");
  return part ? wrap(part, columns - 2) : [];
}

/** The end of what is growing, and the start of what is whole. */
function cut(lines: string[], rows: number, growing: boolean): string[] {
  if (lines.length <= rows) return lines;
  if (rows < 2) return rows < 1 ? [] : lines.slice(...(growing ? [-1] : [0, 1]));
  return growing ? ["…", ...lines.slice(1 - rows)] : [...lines.slice(0, rows - 1), "…"];
}

function wrap(text: string, columns: number): string[] {
  return wrapAnsi(text, Math.max(2, columns), { hard: true }).split("\n");
}
