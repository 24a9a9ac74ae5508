import type { DateTime } from "luxon";
import type { Mention } from "../details/context.ts";
import { meet, type Role } from "../details/detail.ts";
import type { Given } from "../details/find.ts";

const MOST_ALIKE = 60;

/** A draft beside what the person said. */
export interface Reading {
  /** Kept by `statements`, since each claim asks about the same rivals. */
  stated: Map<Mention, Mention[]>;
  text: string;
  draft: Mention[];
  /** The person's details, oldest first. */
  said: Mention[];
  draftWords: Set<string>;
  saidWords: Set<string>;
  /** What the days of the post vouch for. */
  days: string[];
  today: DateTime | undefined;
}

/** Whether two details are answers to the same question. */
export function sameSort(one: Given, other: Given): boolean {
  if (one.kind !== other.kind || one.of !== other.of) return false;
  if (one.of !== "duration") return true;
  // "Takes two minutes to book" does not contradict a 60-minute massage.
  const ratio = Number.parseFloat(one.gives[0] ?? "") / Number.parseFloat(other.gives[0] ?? "");
  return ratio > 1 / 4 && ratio < 4;
}

export function vouches(given: Given, claim: Mention): boolean {
  return given.kind === claim.kind && meet(claim.needs, given.gives);
}

/** The person's other values for what a claim states. */
export function rivalsOf(claim: Mention, said: Mention[]): Mention[] {
  return said.filter(
    (one) =>
      one.needs.length > 0 &&
      one.role !== "was" &&
      sameSort(one, claim) &&
      !meet(one.needs, claim.needs) &&
      !meet(one.needs, claim.gives.slice(0, 2)),
  );
}

/** Where the draft states one of the person's details. */
export function statements(detail: Mention, { draft, stated }: Reading): Mention[] {
  // "Open Tue–Fri" and "every day" take in the brief's Wednesday without stating it.
  const sweeping = ({ of, role, needs, gives }: Mention): boolean =>
    of === "weekday" && (role === "to" || (needs.length === 0 && gives.length > 4));
  const found =
    stated.get(detail) ??
    draft.filter((one) => vouches(detail, one) || (vouches(one, detail) && !sweeping(one)));
  stated.set(detail, found);
  return found;
}

/** The rivals that the draft leaves out, whose place the claim may have taken. */
export function omittedFor(claim: Mention, reading: Reading): Mention[] {
  return rivalsOf(claim, reading.said).filter((rival) => statements(rival, reading).length === 0);
}

/** The omitted rival that had the claim's own role. */
export function displacedBy(claim: Mention, reading: Reading): Mention | undefined {
  const omitted = omittedFor(claim, reading);
  return (
    omitted.find(({ role }) => sameRole(role, claim.role)) ??
    omitted.find(({ role }) => isEnd(role) === isEnd(claim.role))
  );
}

export function isEnd(role: Role | undefined): boolean {
  return role === "to" || role === "until";
}

export function sameRole(one: Role | undefined, other: Role | undefined): boolean {
  return one === other || (isEnd(one) && isEnd(other));
}

/** Finds the details that vouch for a claim, however many there are. A value that comes very often keeps its first places. */
export function indexed<Detail extends Given>(details: Detail[]): (claim: Mention) => Detail[] {
  const byFact = new Map<string, Detail[]>();
  for (const detail of details) {
    for (const fact of detail.gives) {
      const same = byFact.get(`${detail.kind} ${fact}`) ?? [];
      if (same.length < MOST_ALIKE) byFact.set(`${detail.kind} ${fact}`, [...same, detail]);
    }
  }
  return ({ kind, needs }) =>
    ([] as Detail[]).concat(...needs.map((fact) => byFact.get(`${kind} ${fact}`) ?? []));
}
