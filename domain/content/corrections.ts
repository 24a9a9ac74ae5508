import { claimsIn } from "./details/find.ts";

/** A brief or title after feedback such as "actually it's 20% not 15%". */
export function corrected(text: string, feedback: string): string {
  const [right = "", wrong = ""] = feedback.split(/ not /i);
  return correctedByEdit(text, wrong, right);
}

/** A brief or title after a person changed one detail of a draft by hand. */
export function correctedByEdit(text: string, before: string, after: string): string {
  const only = (one: string, other: string): ReturnType<typeof claimsIn> =>
    claimsIn(one).filter((claim) => !other.includes(claim.text));
  const [[old, ...moreOld], [fresh, ...moreFresh]] = [only(before, after), only(after, before)];
  if (!old || old.kind !== fresh?.kind || moreOld.length + moreFresh.length > 0) return text;
  return text.replaceAll(old.text, () => fresh.text);
}
