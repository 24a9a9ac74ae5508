import type { DetailKind } from "./details/detail.ts";
import { DETAILS_VERSION, readDetails, type StoredDetails } from "./details/find.ts";
import type { Sourced } from "./support/material.ts";
import { verdictsOn } from "./support/verdicts.ts";

export interface Fact {
  text: string;
  /** Where it is from, as the person is told: "/workshops", "a note", "the photo". */
  source: string;
  /** Read from the text if absent. */
  details?: StoredDetails;
}

/** All that a draft may take details from. */
export interface Evidence {
  /** The person's own words for this post, oldest first: the brief as corrected, feedback, their own edits. They win. */
  said: string[];
  /** In order of relevance. */
  facts: Fact[];
  /** ISO days that the post concerns. They vouch for their date and weekday. */
  days: string[];
  /** The client's ISO day. It gives "17 January" a year, and so a weekday. */
  today?: string;
}

export interface Unsupported {
  kind: DetailKind;
  text: string;
  /** The value that belongs in its place. It is the person's own unless it has a source. */
  right?: { text: string; source?: string | undefined };
}

// A post's drafts are checked one after another against the same facts.
const readings = new WeakMap<Fact, StoredDetails>();

function detailsOf(fact: Fact): Sourced[] {
  const stored = fact.details?.version === DETAILS_VERSION ? fact.details : readings.get(fact);
  const details = stored ?? readDetails(fact.text);
  readings.set(fact, details);
  return details.found.map((given) => ({ ...given, source: fact.source, passage: details.keywords }));
}

function verdicts(text: string, { facts, ...evidence }: Evidence): ReturnType<typeof verdictsOn> {
  return verdictsOn(text, { ...evidence, material: () => facts.flatMap(detailsOf) });
}

/** The two ends of a range are one stretch of text, and are named once. */
function distinct<Item>(items: Item[], key: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => !seen.has(key(item)) && seen.add(key(item)));
}

/** The details of a draft that nothing vouches for, or that are at odds with the evidence. */
export function unsupportedIn(text: string, evidence: Evidence): Unsupported[] {
  const found = verdicts(text, evidence).flatMap(({ claim, verdict }): Unsupported[] => {
    const detail = { kind: claim.kind, text: claim.text };
    if (verdict.kind === "clash")
      return [{ ...detail, right: { text: verdict.right, source: verdict.source } }];
    return verdict.kind === "unsupported" ? [detail] : [];
  });
  return distinct(found, (detail) => detail.text);
}

/** The details of a draft that the person did not give, each with the fact that vouches for it. */
export function sourcesOf(text: string, evidence: Evidence): { detail: string; source: string }[] {
  const found = verdicts(text, evidence).flatMap(({ claim, verdict }) =>
    verdict.kind === "sourced" ? { detail: claim.text, source: verdict.source } : [],
  );
  return distinct(found, ({ detail }) => detail);
}
