import { DateTime } from "luxon";
import type { Mention } from "../details/context.ts";
import { meet } from "../details/detail.ts";
import { MOST_IN_CONTEXT, mentionsIn, tidied } from "../details/find.ts";
import { keywords } from "../details/words.ts";
import { calendarSays } from "./calendar.ts";
import { factsOf, implied, unsignedPrices } from "./implied.ts";
import { betterMatch, candidatesFor, figuresNamed, type Sourced } from "./material.ts";
import { rightfulValue } from "./misplaced.ts";
import { displacedBy, indexed, omittedFor, type Reading, rivalsOf } from "./reading.ts";
import { isSum } from "./sums.ts";

export type Verdict =
  /** The person gave it, it follows from what they gave, or it may be no detail at all. */
  | { kind: "fine" }
  | { kind: "sourced"; source: string }
  | { kind: "unsupported" }
  /** Another value is right. It is the person's own unless it has a source. */
  | { kind: "clash"; right: string; source?: string };

export interface Grounds {
  said: string[];
  days: string[];
  today?: string | undefined;
  /** Read only if the person's words leave a claim open. */
  material(): Sourced[];
}

interface Material {
  all: Sourced[];
  vouching(claim: Mention): Sourced[];
}

const FINE: Verdict = { kind: "fine" };
const MOST_KEYWORDS = 500;
const MOST_COMPARED = 1000;

/** Judges each detail that a draft states: by the person's words, then the calendar and sums, then the material. */
export function verdictsOn(written: string, grounds: Grounds): { claim: Mention; verdict: Verdict }[] {
  const text = tidied(written);
  const saidTexts = grounds.said.map(tidied);
  const mentions = mentionsIn(text);
  if (mentions.every(({ needs }) => needs.length === 0)) return [];

  const days = validDays(grounds.days);
  const [today = days[0]] = validDays([grounds.today ?? ""]);
  const said = saidTexts.flatMap((one) => {
    const found = mentionsIn(one);
    return [...implied(one, found.slice(0, MOST_IN_CONTEXT), today), ...unsignedPrices(one, found), ...found];
  });
  const reading: Reading = {
    text,
    draft: mentions.slice(0, MOST_IN_CONTEXT),
    said: said.slice(0, MOST_IN_CONTEXT),
    draftWords: new Set(keywords(text).slice(0, MOST_KEYWORDS)),
    saidWords: new Set(keywords(saidTexts.join("\n")).slice(0, MOST_KEYWORDS)),
    days: [...new Set(days.flatMap(factsOf))],
    today,
    stated: new Map(),
  };
  const saidFor = indexed(said);
  let read: Material | undefined;
  const material = (): Material => {
    read ??= materialOf(grounds.material());
    return read;
  };
  return mentions.flatMap((claim, at) => {
    if (claim.needs.length === 0) return [];
    return {
      claim,
      verdict: (at < MOST_IN_CONTEXT ? inContext : byValue)(claim, saidFor(claim), reading, material),
    };
  });
}

function validDays(days: string[]): DateTime[] {
  return days.map((day) => DateTime.fromISO(day, { zone: "utc" })).filter((day) => day.isValid);
}

function materialOf(details: Sourced[]): Material {
  return { all: details.slice(0, MOST_COMPARED), vouching: indexed(details) };
}

function inContext(claim: Mention, own: Mention[], reading: Reading, material: () => Material): Verdict {
  if (own.length > 0) {
    const right = rightfulValue(claim, own, reading);
    return right && !isSum(claim, reading, []) ? { kind: "clash", right: right.text } : FINE;
  }
  const displaced = displacedBy(claim, reading);
  const rival = displaced ?? omittedFor(claim, reading)[0];
  const fault: Verdict = rival ? { kind: "clash", right: rival.text } : { kind: "unsupported" };

  const fits = calendarSays(claim, reading);
  if (fits === false) return fault;
  if (fits) {
    // Where the person named no day, the post's days came from a passage.
    const dated = claim.of !== undefined || reading.said.some(({ kind }) => kind === "date");
    const given = dated ? undefined : candidatesFor(claim, material().vouching(claim), reading)[0];
    return given ? { kind: "sourced", source: given.source } : FINE;
  }
  if (isSum(claim, reading, [])) return FINE;
  if (claim.doubtful && !displaced && claim.kind !== "count") return FINE;

  const { all, vouching } = material();
  const candidates = candidatesFor(claim, vouching(claim), reading);
  const given = candidates.find((one) => !betterMatch(claim, one, all, reading));
  if (given) return { kind: "sourced", source: given.source };
  if (isSum(claim, reading, figuresNamed(all, reading))) return FINE;
  if (claim.doubtful ? displaced : rival) return fault;

  const better =
    rivalsOf(claim, reading.said).length === 0 && betterMatch(claim, candidates[0], all, reading);
  if (better) return { kind: "clash", right: better.text, source: better.source };
  return claim.doubtful ? FINE : fault;
}

/** Past the limit of context, any source vouches for a value. */
function byValue(claim: Mention, own: Mention[], { days }: Reading, material: () => Material): Verdict {
  if (claim.doubtful || own.length > 0 || meet(claim.needs, days)) return FINE;
  const [given] = material().vouching(claim);
  return given ? { kind: "sourced", source: given.source } : { kind: "unsupported" };
}
