import { findDetails } from "./details/find.ts";

export type WantedKind = "price" | "date" | "time" | "link" | "phone" | "address" | "hours";

const ASKED = /,? (?:with|include|put) the (price|date|time|link|phone)(?: in)?\b/i;

/** What the person asks to have put in without giving it, and the brief without that instruction. */
export function wantedIn(brief: string): { kinds: WantedKind[]; rest: string } {
  const kind = ASKED.exec(brief)?.[1]?.toLowerCase() as WantedKind | undefined;
  return kind && !gives(brief, kind)
    ? { kinds: [kind], rest: brief.replace(ASKED, "") }
    : { kinds: [], rest: brief };
}

export function gives(text: string, kind: WantedKind): boolean {
  return findDetails(text).some((detail) => detail.kind === (kind === "hours" ? "time" : kind));
}
