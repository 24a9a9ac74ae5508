import { clip, counted } from "../../../core/text.ts";
import type { DetailKind } from "../details/detail.ts";
import type { Issue } from "../draft.ts";
import { type Evidence, type Unsupported, unsupportedIn } from "../fact-sheet.ts";

const MOST_NAMED = 20;

const NOUNS: Record<DetailKind, string> = {
  link: "link",
  email: "e-mail address",
  price: "price",
  percentage: "percentage",
  offer: "offer",
  count: "figure",
  date: "date",
  time: "time",
  phone: "phone number",
  code: "code",
};

export function unsupportedIssues(text: string, evidence: Evidence): Issue[] {
  const messages = unsupportedIn(text, evidence).map(messageFor);
  const unnamed = messages.splice(MOST_NAMED).length;
  if (unnamed > 0) messages.push(`The same goes for ${counted(unnamed, "more detail")}.`);
  return messages.map((message) => ({ code: "unsupported_detail", message, blocking: false }));
}

function messageFor({ kind, text, right }: Unsupported): string {
  const detail = `The ${NOUNS[kind]} "${clip(text, 200)}"`;
  if (!right)
    return `${detail} is in neither the brief nor the client's material. Use one that is given there, or take it out.`;
  const where = right.source ? `the client's material (${right.source})` : "the brief";
  return `${detail} does not match ${where}, which has "${clip(right.text, 200)}" for this. Correct it, or take it out.`;
}
