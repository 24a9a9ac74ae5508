import { clip, oneLine } from "../../core/text.ts";

const MOST_PASSAGES = 400;
const MOST_CHARACTERS = 700;
const SUBJECT_WORDS = 8;

/** A paragraph, list item or table row, which can be read by itself under its headings. */
export interface Cut {
  headings: string[];
  body: string;
}

const HEADING = /^(#{1,6}) +(.*)/;
const ITEM = /^\s*(?:[-*+•]|\d{1,3}[.)]) +/;
const TABLE_RULE = /^\|?[\s:|]*-[-\s:|]*$/;

/** Cuts Markdown into passages. `title` stands in until the text has a main heading of its own. */
export function cutPassages(markdown: string, title?: string): Cut[] {
  const cuts: Cut[] = [];
  let levels = [title];
  for (const block of markdown.split(/\n\s*\n|\n(?=#{1,6} )/)) {
    const lines = block.split("\n").filter((line) => line.trim());
    const [, marks, heading = ""] = HEADING.exec(lines[0] ?? "") ?? [];
    if (marks) levels = [...levels.slice(0, marks.length - 1), tidy(heading)];
    const headings = levels.flatMap((level) => (level ? clip(level, 120) : []));
    const { columns, bodies } = bodiesIn(lines.slice(marks ? 1 : 0));
    // A heading may be all that is said: "Quiz night, 8 January".
    if (marks && bodies.length === 0 && /\d/.test(heading))
      cuts.push({ headings: headings.slice(0, -1), body: tidy(heading) });
    for (const body of bodies.map(tidy).flatMap(fitting))
      if (/[\p{L}\p{N}]/u.test(body)) cuts.push({ headings: [...headings, ...columns], body });
  }
  return cuts.slice(0, MOST_PASSAGES);
}

function bodiesIn(lines: string[]): { columns: string[]; bodies: string[] } {
  if (!lines.every((line) => line.includes("|") || TABLE_RULE.test(line)))
    return { columns: [], bodies: itemsIn(lines) };
  const rows = lines.flatMap((line) => (TABLE_RULE.test(line) ? [] : line.trim().replace(/^\||\|$/g, "")));
  const [first = ""] = rows;
  if (!TABLE_RULE.test(lines[1] ?? "") || /\d/.test(first)) return { columns: [], bodies: rows };
  // With several prices to a row, only the header says which is which.
  return { columns: first.split("|").length > 2 ? [tidy(first)] : [], bodies: rows.slice(1) };
}

/** A list gives a passage for each item. So does a price list that is only broken into lines. */
function itemsIn(lines: string[]): string[] {
  if (lines.length > 3 && lines.every((line) => /\d[.,]\d\d\D{0,6}$/.test(line)))
    return lines.map((line) => line.replace(ITEM, ""));
  return lines.join("\n").split(new RegExp(ITEM, "m")).filter(Boolean);
}

function tidy(text: string): string {
  return oneLine(
    text
      .replace(/!\[[^\]]{0,500}\]\([^)]{0,2000}\)/g, "")
      .replace(/\[([^\]]{0,500})\]\((?:mailto:|tel:)?([^) ]{0,2000})[^)]{0,200}\)/g, (_, words, address) =>
        words === address ? words : `${words} (${address})`,
      )
      .replace(/\*\*|^> ?|\\(?=[!-/:-@[-`])/gm, ""),
  );
}

function fitting(body: string): string[] {
  const parts = [""];
  for (const sentence of body.split(/(?<=[.!?] )|(?<=。)/)) {
    for (const piece of sentence.match(
      new RegExp(`.{1,${MOST_CHARACTERS}}(?: |$)|.{1,${MOST_CHARACTERS}}`, "gu"),
    ) ?? []) {
      if ((parts.at(-1) + piece).length > MOST_CHARACTERS) parts.push("");
      parts[parts.length - 1] += piece;
    }
  }
  return parts.map((part) => part.trim());
}

/** What a passage is about, if it opens by naming it: "Flat white | £3.40", "Sourdough workshop: £65". */
export function subjectOf(body: string): string {
  const [opening = ""] = body.split(/[:|,.(\d\p{Sc}]| [-–—] /u);
  return opening.trim().split(" ").length <= SUBJECT_WORDS ? opening : "";
}

export function passageText({ headings, body }: Cut): string {
  return [...headings, body].join("\n");
}
