import { clip, counted } from "../../../core/text.ts";
import type { DetailKind } from "../details/detail.ts";
import type { Issue } from "../draft.ts";
import { type Evidence, unsupportedIn } from "../fact-sheet.ts";

const MOST_NAMED = 20;

const NOUNS: Record<DetailKind, string> = {
  link: "link",
  email: "e-mail address",
  price: "price",
  percentage: "percentage",
  date: "date",
  time: "time",
  phone: "phone number",
  code: "code",
};

export function unsupportedIssues(text: string, evidence: Evidence): Issue[] {
  const unsupported = unsupportedIn(text, evidence);
  const messages = [
    ...new Set(
      unsupported.map(
        ({ kind, text: detail }) =>
          `The ${NOUNS[kind]} "${clip(detail, 200)}" is in neither the brief nor the client's material. Use one that is given there, or take it out.`,
      ),
    ),
  ];
  const unnamed = messages.splice(MOST_NAMED).length;
  if (unnamed > 0) messages.push(`The same goes for ${counted(unnamed, "more detail")}.`);
  return messages.map((message) => ({ code: "unsupported_detail", message, blocking: false }));
}
