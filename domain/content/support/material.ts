import type { Mention } from "../details/context.ts";
import { MEASURES } from "../details/counts.ts";
import { meet } from "../details/detail.ts";
import type { Given } from "../details/find.ts";
import { isEnd, omittedFor, type Reading, rivalsOf, sameRole, sameSort, vouches } from "./reading.ts";

/** A detail of the client's material. */
export interface Sourced extends Given {
  source: string;
  /** The keywords of its whole passage. */
  passage: string[];
}

const MOST_CANDIDATES = 8;

/** Of the material's details with a claim's value, those that may speak for it. The closest in subject comes first. */
export function candidatesFor(claim: Mention, vouching: Sourced[], reading: Reading): Sourced[] {
  const contested = rivalsOf(claim, reading.said).length > 0;
  const omitted = omittedFor(claim, reading);
  const closeness = ({ passage }: Sourced): number =>
    claim.item.filter((word) => passage.includes(word)).length;
  return vouching
    .filter(
      (given) =>
        isRelated(claim, given, reading) &&
        (!contested || isAboutSomethingElse(claim, given, omitted, reading)),
    )
    .map((given) => ({ given, closeness: closeness(given) }))
    .sort((a, b) => b.closeness - a.closeness)
    .slice(0, MOST_CANDIDATES)
    .map(({ given }) => given);
}

/** A figure on the site does not vouch for a post about something that its passage never names. */
function isRelated(claim: Mention, { passage }: Sourced, { draftWords, saidWords }: Reading): boolean {
  const named = passage.some((word) => word !== claim.of && (draftWords.has(word) || saidWords.has(word)));
  if (claim.kind === "count") return named || !claim.doubtful;
  if (claim.kind !== "price" && claim.kind !== "percentage") return true;
  // With no brief, as in a reply to a comment, the subject may go unnamed.
  return named || saidWords.size === 0 || passage.length === 0 || claim.role === "from";
}

/** The brief wins: beside a rival of the person's, the material vouches only for a detail about something else. */
function isAboutSomethingElse(
  claim: Mention,
  given: Sourced,
  omitted: Mention[],
  { saidWords }: Reading,
): boolean {
  if (claim.role === "was") return true;
  if (["link", "email", "phone", "code"].includes(claim.kind))
    return (
      omitted.length === 0 ||
      (claim.kind === "link" && !claim.text.replace(/^https?:\/\/|\/$/g, "").includes("/"))
    );
  if (omitted.some((rival) => (rival.hours && claim.hours) || (!claim.hours && meet(rival.item, claim.item))))
    return false;
  if (given.hours) {
    // "From 3 until 4", where the brief gives the start and the shop shuts at four.
    const closing = claim.kind === "time" && omitted.length === 0 && isEnd(given.role) && isEnd(claim.role);
    // "Back tomorrow at 7:30" is about nothing else.
    const opening = claim.kind === "time" && omitted.length === 0 && claim.item.length === 0 && !claim.role;
    return claim.hours || closing || opening;
  }
  const fresh = (words: string[]): string[] => words.filter((word) => !saidWords.has(word));
  if (omitted.length > 0) return meet(fresh([...(given.item ?? []), ...(given.subject ?? [])]), claim.item);
  // "£19 this month. After that it's £24" names its item no second time.
  if (claim.kind === "price" && claim.item.length === 0) return true;
  return meet(fresh(given.passage), [...claim.item, ...claim.subject]);
}

/** The words that tell which item a detail belongs to. */
function nameOf({ kind, item = [], subject = [] }: Given): string[] {
  return ((kind === "price" || kind === "percentage") && item.length > 0) || subject.length === 0
    ? item
    : subject;
}

function named(given: Given, topic: Set<string>): string[] {
  return nameOf(given).filter((word) => topic.has(word));
}

/** The prices of the items that a draft names, and how long they last. */
export function figuresNamed(material: Sourced[], { draftWords }: Reading): Sourced[] {
  const share = (one: Given): number => named(one, draftWords).length / Math.max(1, nameOf(one).length);
  const isNamed = ({ passage }: Sourced): boolean =>
    passage.filter((word) => draftWords.has(word)).length > 1;
  return material
    .filter((one) => (one.kind === "price" ? share(one) >= 1 / 2 : one.of === "duration" && isNamed(one)))
    .sort((a, b) => share(b) - share(a));
}

/** The material's value for the item that a claim is about, if that is not the item which `given` belongs to. */
export function betterMatch(
  claim: Mention,
  given: Sourced | undefined,
  material: Sourced[],
  reading: Reading,
): Sourced | undefined {
  const { kind } = claim;
  if (
    kind === "count"
      ? !MEASURES.includes(claim.of ?? "")
      : !["price", "percentage", "time", "date"].includes(kind)
  )
    return undefined;
  const others = material.filter(
    (one) => sameSort(one, claim) && !vouches(one, claim) && (kind === "count" || !one.doubtful),
  );
  if (kind === "price") return otherPrice(claim, given, others, reading);
  if (claim.hours) return given && otherHours(claim, given, others);

  const topic = new Set([...claim.item, ...claim.subject]);
  if (given && named(given, topic).length > 0) return undefined;
  return others.find(
    (other) =>
      !other.hours && named(other, topic).length >= 2 && !reading.draft.some((one) => vouches(other, one)),
  );
}

/** "Saturdays until 5:30", when that is the hour on weekdays. */
function otherHours(claim: Mention, given: Sourced, others: Sourced[]): Sourced | undefined {
  if (!given.weekdays || claim.weekdays.length === 0 || meet(claim.weekdays, given.weekdays))
    return undefined;
  return others.find((one) => meet(claim.weekdays, one.weekdays ?? []) && sameRole(one.role, given.role));
}

function otherPrice(
  claim: Mention,
  given: Sourced | undefined,
  others: Sourced[],
  reading: Reading,
): Sourced | undefined {
  // What the draft and the brief are about, less the items that the draft gives other prices.
  const priced = new Set(reading.draft.flatMap(({ kind, item }) => (kind === "price" ? item : [])));
  const unpriced = [...reading.draftWords, ...reading.saidWords].filter((word) => !priced.has(word));
  const topic = new Set([...unpriced, ...claim.item]);
  const ours = given ? named(given, topic) : [];
  const complete = (one: Given): boolean => named(one, topic).length === nameOf(one).length;
  return others.find((other) => {
    // "Gift cards come in £10, £25 and £50" names its item only beside the first.
    if (given?.passage === other.passage && (given.item ?? []).length === 0) return false;
    const theirs = named(other, topic);
    if (theirs.length === 0 || !ours.every((word) => theirs.includes(word))) return false;
    // "A latte" is the latte rather than the chai latte.
    if (theirs.length === ours.length)
      return given && given.passage !== other.passage && complete(other) && !complete(given);
    const nearby = ours.length > 0 || claim.item.length === 0 || meet(theirs, claim.item);
    return nearby && 2 * theirs.length >= nameOf(other).length;
  });
}
