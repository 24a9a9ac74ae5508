import { findPlatforms, type Platform } from "../../domain/content/platforms.ts";
import type { KnownAccount } from "../../domain/conversations/situation.ts";

// Reads "for the Bath shop", "from @owner" and "on both accounts" by rule.

const EVERY =
  /\b(?:on|for|to|from) (?:both|all(?: of)?)(?: (?:our|my|the))?(?: \p{L}+)? (?:accounts|pages|shops|lists|profiles)\b/iu;
const LEAD = String.raw`(?:\b(?:on|for|to|from|as|use|and)|[,&])\s+(?:(?:the|our|my) )?`;
const KIND = "(?: (?:account|page|list|profile|shop))?(?: only| instead| too| as well)?";

const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** Its label, its name, or a handle without its server. */
function spellingsOf({ label, name }: KnownAccount): string[] {
  return [label, name, /^@[^@]+/.exec(name)?.[0]].flatMap((spelling) => spelling ?? []);
}

/**
 * The accounts that a request is addressed to, and the request with their platforms in their place. Only its opening and
 * its end address it: "our Bath shop is shut" is news, and may be for every account.
 */
export function accountsIn(
  request: string,
  known: KnownAccount[],
): { accounts: KnownAccount[]; rest: string } {
  const topic = /\b(?:about|announcing|saying|that)\s|:\s/i.exec(request)?.index ?? 0;
  const found: KnownAccount[] = [];
  let rest = request;
  const take = (pattern: RegExp, accounts: KnownAccount[]): void => {
    const match = pattern.exec(rest);
    if (!match) return;
    const [before, after] = [rest.slice(0, match.index), rest.slice(match.index + match[0].length)];
    const opening = match.index < topic + rest.length - request.length;
    const closing = /^(?:[\s,.!]|please)*$|^\s*(?:and|,|&)\s+(?:the )?\S+(?: \S+)?[.!]?$/i.test(after);
    if (!opening && !(closing && (topic === 0 || /@|account|page|only|both|all/i.test(match[0])))) return;
    const named = findPlatforms(`for ${opening ? rest.slice(0, topic) : ""}`);
    const meant = accounts.filter(({ platform }) => named.length === 0 || named.includes(platform));
    found.push(...meant);
    rest = `${before}${before.endsWith(" ") ? "" : " "}on ${platformsOf(meant).join(" and ")}${after}`;
  };
  take(EVERY, known);
  const spellings = [...new Set(known.flatMap(spellingsOf))].sort((a, b) => b.length - a.length);
  for (const spelling of spellings) {
    const accounts = known.filter((account) => spellingsOf(account).includes(spelling));
    // A name that two accounts of one platform share names neither.
    if (platformsOf(accounts).length === accounts.length)
      take(new RegExp(`${LEAD}${escaped(spelling)}(?![\\p{L}\\p{N}@])${KIND}`, "iu"), accounts);
  }
  return found.length > 0 ? { accounts: [...new Set(found)], rest } : { accounts: [], rest: request };
}

function platformsOf(accounts: KnownAccount[]): Platform[] {
  return [...new Set(accounts.map(({ platform }) => platform))];
}
