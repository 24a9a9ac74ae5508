import { draftText } from "../../domain/content/draft.ts";
import { cautions, draftHeading, mediaLine } from "../../domain/conversations/card.ts";
import type { ReplyView } from "../../domain/conversations/reply.ts";
import { fromMarkdown } from "./format/markdown.ts";
import { bold, plain, type Span } from "./format/spans.ts";

/** A card's drafts are shown letter for letter. Anything else is Markdown. */
export function spansOf({ text, card }: ReplyView): Span[] {
  if (!card) return fromMarkdown(text);
  const drafts = card.drafts.flatMap((draft) => [
    ...plain("\n\n"),
    ...bold(draftHeading(draft)),
    ...plain(
      `\n${draftText(draft)}${cautions(draft)
        .map((line) => `\n${line}`)
        .join("")}`,
    ),
  ]);
  return [...plain([card.intro, ...card.media.map(mediaLine)].join("\n")), ...drafts];
}

/** The data of the one inert button that replaces a reply's buttons once they are answered. */
export const ANSWERED = "answered";

const ROW_CHARACTERS = 32;

type Key = { text: string; callback_data: string };

export function keyboardOf({ buttons, outcome }: ReplyView): { inline_keyboard: Key[][] } | undefined {
  if (buttons.length === 0) return undefined;
  if (outcome) return { inline_keyboard: [[{ text: `✓ ${outcome}`, callback_data: ANSWERED }]] };
  const rows: Key[][] = [];
  for (const { id, label } of buttons) {
    const row = rows.at(-1);
    // A row's buttons are equally wide, so its longest label decides whether one more fits on a phone.
    const fits =
      row &&
      Math.max(label.length, ...row.map(({ text }) => text.length)) * (row.length + 1) <= ROW_CHARACTERS;
    if (fits) row.push({ text: label, callback_data: id });
    else rows.push([{ text: label, callback_data: id }]);
  }
  return { inline_keyboard: rows };
}
