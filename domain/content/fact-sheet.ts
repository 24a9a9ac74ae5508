import { type Claim, claimsIn, DETAILS_VERSION, readDetails, type StoredDetails } from "./details/find.ts";

export interface Fact {
  text: string;
  /** Where it is from, as the person is told: "/workshops", "a note", "the photo". */
  source: string;
  /** Read from the text if absent. */
  details?: StoredDetails;
}

/** All that a draft may take details from. */
export interface Evidence {
  /** The person's own words for this post: the brief as corrected, feedback, their own edits. They win. */
  said: string[];
  /** In order of relevance. */
  facts: Fact[];
  /** ISO days that the post concerns. They vouch for their date and weekday. */
  days: string[];
}

function traced(text: string, { said, facts, days }: Evidence): { claim: Claim; fact?: Fact }[] {
  const read = ({ text, details }: Pick<Fact, "text" | "details">): StoredDetails =>
    details?.version === DETAILS_VERSION ? details : readDetails(text);
  const vouches = ({ found }: StoredDetails, { kind, needs }: Claim): boolean =>
    found.some(([given, gives]) => given === kind && needs.some((need) => gives.includes(need)));
  const own = [...said, ...days, days.length > 0 ? "today, tomorrow" : ""].map(readDetails);
  const open = claimsIn(text).filter((claim) => !own.some((details) => vouches(details, claim)));
  const others = open.length > 0 ? facts.map(read) : [];
  return open.map((claim) => ({
    claim,
    fact: facts[others.findIndex((details) => vouches(details, claim))],
  }));
}

export function unsupportedIn(text: string, evidence: Evidence): Pick<Claim, "kind" | "text">[] {
  return traced(text, evidence).flatMap(({ claim, fact }) =>
    fact ? [] : { kind: claim.kind, text: claim.text },
  );
}

/** The details of a draft that the person did not give, each with the fact that vouches for it. */
export function sourcesOf(text: string, evidence: Evidence): { detail: string; source: string }[] {
  return traced(text, evidence).flatMap(({ claim, fact }) =>
    fact ? { detail: claim.text, source: fact.source } : [],
  );
}
