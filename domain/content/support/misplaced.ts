import type { Mention } from "../details/context.ts";
import { meet } from "../details/detail.ts";
import { isEnd, type Reading, rivalsOf, sameRole, statements } from "./reading.ts";

/**
 * A value that the person gave can still be wrong: they took it back, or gave it for something else. This finds the
 * value that belongs in its place. `own` is where they gave it.
 */
export function rightfulValue(claim: Mention, own: Mention[], reading: Reading): Mention | undefined {
  const rivals = rivalsOf(claim, reading.said);
  return (
    replacement(claim, own, rivals, reading) ??
    forItsRole(claim, own, rivals, reading) ??
    forItsItem(claim, own, rivals, reading)
  );
}

/** After "20%, not 15%" or "was £40, now £30", the old value cannot stand alone. */
function replacement(
  claim: Mention,
  own: Mention[],
  rivals: Mention[],
  reading: Reading,
): Mention | undefined {
  const old = reading.said.findLast((one) => own.includes(one));
  if (old?.role !== "was" || claim.role === "was") return undefined;
  const successors = rivals.filter(({ item }) => item === old.item);
  return successors.some((rival) => statements(rival, reading).length > 0) ? undefined : successors[0];
}

/** "Starts Jan 3", when the course starts on the 11th and the 3rd is the day to book by. */
function forItsRole(
  claim: Mention,
  own: Mention[],
  rivals: Mention[],
  reading: Reading,
): Mention | undefined {
  const { role, kind } = claim;
  if (role === "was" && kind === "price") {
    if (own.some((one) => one.role === "was")) return undefined;
    const old = reading.said.find((one) => one.role === "was" && own.some(({ item }) => item === one.item));
    return old;
  }
  if (!role || role === "was" || (kind !== "date" && kind !== "time")) return undefined;
  // The day of reopening also ends the closure, and starts what follows.
  const fits = (one: Mention): boolean =>
    (sameRole(one.role, role) && meet(one.needs, claim.gives.slice(0, 2).concat(claim.needs))) ||
    one.role === "back" ||
    (one.role === undefined && !isEnd(role)) ||
    (one.role === "until" && role === "back");
  if (own.some(fits)) return undefined;
  const inRole = rivals.filter((rival) => sameRole(rival.role, role));
  const stated = inRole.some((rival) => statements(rival, reading).some((one) => sameRole(one.role, role)));
  return stated ? undefined : inRole[0];
}

/** "Soup is £8.20", when that is the toastie's price. */
function forItsItem(
  claim: Mention,
  own: Mention[],
  rivals: Mention[],
  reading: Reading,
): Mention | undefined {
  const about = ({ item, weekdays }: Mention): string[] => [...item, ...weekdays];
  const ours = own.flatMap(about);
  return rivals.find((rival) => {
    if (own.some(({ item }) => item === rival.item)) return false;
    const theirs = about(rival).filter((word) => !ours.includes(word));
    const onlyOurs = ours.filter((word) => !about(rival).includes(word));
    if (!meet(about(claim), theirs) || meet(about(claim), onlyOurs)) return false;
    const stated = statements(rival, reading);
    // With both values in the draft, loose wording is likelier than a fault, unless they have changed places.
    const swapped = (one: Mention): boolean =>
      !meet(about(one), theirs) &&
      (onlyOurs.length > 0
        ? meet(about(one), onlyOurs)
        : one.sentence === claim.sentence && one.item.length === 0 && !claim.role);
    if (stated.length > 0) return stated.every(swapped);
    if (claim.kind === "time") return meet(claim.weekdays, theirs) && sameRole(claim.role, rival.role);
    const priced = claim.kind === "price" || claim.kind === "percentage";
    return priced && onlyOurs.length > 0 && !meet(claim.subject, onlyOurs) && claim.role !== "was";
  });
}
