import { clip } from "../../core/text.ts";
import type { Fact } from "../content/fact-sheet.ts";
import { gives, type WantedKind } from "../content/wanted.ts";
import type { Media } from "../media/view.ts";
import { passageText } from "./cut.ts";
import { describeFact, type StandingFact } from "./facts.ts";
import type { LinkedPage } from "./linked-pages.ts";
import type { Passage } from "./search.ts";

const STANDING_CHARACTERS = 4000;
const PASSAGE_CHARACTERS = 4000;

const NEWEST_NOTES = 4;

export const A_NOTE = "a note";
export const FROM_A_PICTURE = "the photo, as I read it";

/** One line of a post's fact sheet. The creator, the critic and the card all read the same one. */
export interface SheetFact extends Fact {
  kind: "attached" | "standing" | "passage";
  url?: string;
  /** For a passage about the very thing that the brief is about: its words without their headings. */
  on_topic?: string;
}

export interface Gathered {
  media: Pick<Media, "kind" | "name" | "text" | "description" | "alt">[];
  linked: LinkedPage[];
  standing: StandingFact[];
  passages: Passage[];
  /** Notes that no post has used, newest first. */
  news?: string[];
}

/** Most telling first: what came with the brief, what was found for it, and then what always holds. */
export function factSheet({ media, linked, standing, passages, news = [] }: Gathered): SheetFact[] {
  const files = media.flatMap(({ kind, name, text, description, alt }): SheetFact[] => {
    const words = text ?? description ?? alt;
    const source = kind === "document" ? name : FROM_A_PICTURE;
    return words ? [{ kind: "attached", source, text: words }] : [];
  });
  const pages = linked.flatMap(({ url, title, text }): SheetFact[] =>
    text ? [{ kind: "attached", source: url, url, text: `${title}\n${text}` }] : [],
  );
  const found = passages.map(
    (passage): SheetFact => ({
      kind: "passage",
      source: passage.url ? pageName(passage.url) : A_NOTE,
      url: passage.url ?? undefined,
      text: passageText(passage),
      details: passage.details,
      on_topic: passage.on_topic ? passage.body : undefined,
    }),
  );
  // A brief that finds nothing may well mean "whatever is new".
  if (found.length === 0)
    for (const text of news.slice(0, NEWEST_NOTES))
      found.push({ kind: "passage", source: A_NOTE, text: clip(text, PASSAGE_CHARACTERS / NEWEST_NOTES) });
  const facts = standing.map(
    (fact): SheetFact => ({
      kind: "standing",
      source: fact.source ? pageName(fact.source) : "your standing facts",
      text: describeFact(fact),
    }),
  );
  return [...files, ...pages, ...within(PASSAGE_CHARACTERS, found), ...within(STANDING_CHARACTERS, facts)];
}

function within(budget: number, facts: SheetFact[]): SheetFact[] {
  let used = 0;
  return facts.filter(({ text }) => {
    used += text.length;
    return used <= budget;
  });
}

/** As the owner knows it: "/workshops". */
export function pageName(url: string): string {
  const { pathname, search } = new URL(url);
  return pathname === "/" && !search ? "your home page" : clip(pathname + search, 80);
}

/** Facts about the business itself, which answer whatever the post is about. */
const GENERAL: WantedKind[] = ["phone", "address", "hours"];

/** The fact that has a detail which the person asked for. The price of something else is no answer. */
export function factGiving(sheet: SheetFact[], wanted: WantedKind): SheetFact | undefined {
  return sheet.find(({ kind, text, url, on_topic }) => {
    const relevant = kind === "attached" || on_topic !== undefined || GENERAL.includes(wanted);
    return relevant && (gives(text, wanted) || (wanted === "link" && url !== undefined));
  });
}
