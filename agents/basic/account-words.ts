import { listed } from "../../core/text.ts";
import { folded } from "../../domain/content/markup.ts";
import { findPlatforms, parsePlatform } from "../../domain/content/platforms.ts";
import type { KnownAccount } from "../../domain/conversations/situation.ts";

// Reads "for bristol", "both shops" and "everywhere except personal" by rule.

export type Named = { accounts: KnownAccount[] } | { question: string };

const PLACES = new Set(["shop", "store", "branch", "cafe"]);
const KINDS = new Set([...PLACES, "account", "page", "list", "profile", "the", "our", "my", "and", "of"]);
const NEGATIONS = new Set(["not", "except", "without", "but", "remove", "drop", "take"]);

export function wordsOf(text: string): string[] {
  return folded(text).match(/@?[\p{L}\p{N}]+/gu) ?? [];
}

export const titleOf = ({ label, name }: KnownAccount): string => label ?? name;

/** The words of its label, and of its name where that tells it from another on its platform. */
function marksOf(account: KnownAccount, known: KnownAccount[]): string[] {
  const spelt = ({ label, name }: KnownAccount): string[] =>
    wordsOf(`${label ?? ""} ${name.replace(/(?<=.)@.*/, "")}`).flatMap((word) => [
      word,
      word.replace("@", ""),
    ]);
  const siblings = known.filter((other) => other !== account && other.platform === account.platform);
  const own = siblings.length > 0 ? spelt(account) : wordsOf(account.label ?? "");
  const taken = new Set(siblings.flatMap(spelt));
  return own.filter(
    (word) => !KINDS.has(word) && !taken.has(word) && !parsePlatform(word) && /\p{L}/u.test(word),
  );
}

export function accountsCalled(word: string, known: KnownAccount[]): KnownAccount[] {
  return known.filter((account) => marksOf(account, known).includes(word));
}

/** `present` are the accounts that the post has. Undefined if the words name none. */
export function accountsNamedIn(
  text: string,
  known: KnownAccount[],
  present?: KnownAccount[],
): Named | undefined {
  const platforms = findPlatforms(text);
  const pool = known.filter(({ platform }) => platforms.length === 0 || platforms.includes(platform));
  const [wanted, unwanted] = [new Set<KnownAccount>(), new Set<KnownAccount>()];
  let into = wanted;
  for (const word of folded(text).match(/@?[\p{L}\p{N}]+|,/gu) ?? []) {
    if (NEGATIONS.has(word)) into = unwanted;
    else if ([",", "just", "only", "instead"].includes(word)) into = wanted;
    for (const account of accountsCalled(word, pool)) into.add(account);
  }
  const gone = [...wanted].find(({ state }) => state === "disconnected");
  if (gone)
    return {
      question: `${titleOf(gone)} is disconnected. Connect it again on the accounts page, or name another account.`,
    };

  const choices = withChoice(pool.filter(({ state }) => state !== "disconnected"));
  const group = groupIn(text, choices);
  if (!group && wanted.size + unwanted.size === 0) return undefined;
  const adds =
    present && (/\b(?:also|too|as well|add)\b/i.test(text) || wanted.size + (group?.length ?? 0) === 0);
  const rest =
    wanted.size === 0 && !group && !present
      ? choices.filter((account) => [...unwanted].some(({ platform }) => platform === account.platform))
      : [];
  const accounts = [...new Set([...(adds ? present : []), ...(group ?? []), ...rest, ...wanted])].filter(
    (account) => !unwanted.has(account),
  );
  if (accounts.length > 0 && group?.length !== 0) return { accounts };
  return {
    question: `Which accounts do you mean? You have ${listed(choices.map(titleOf))}. Please say it again with their names.`,
  };
}

function withChoice(accounts: KnownAccount[]): KnownAccount[] {
  return accounts.filter((account) =>
    accounts.some((other) => other !== account && other.platform === account.platform),
  );
}

/** Empty if it is unclear which are meant: "both", of three. */
function groupIn(text: string, choices: KnownAccount[]): KnownAccount[] | undefined {
  const [, quantity, kind] =
    /\b(both|all|every|each)(?: of)?(?: (?:our|my|the))?(?: \p{L}+)?? (shop|store|branch|caf[eé]|account|page|list|profile)(?:e?s)?\b/iu.exec(
      text,
    ) ??
    /\b(everywhere|both(?=\W*$))/i.exec(text) ??
    [];
  if (!quantity || choices.length === 0) return undefined;
  const isPlace = kind !== undefined && PLACES.has(folded(kind));
  const places = choices.filter(({ label, name }) => folded(`${label} ${name}`).includes(folded(kind ?? "")));
  if (isPlace && withChoice(places).length > 0) return places;
  const inPairs = choices.every(
    ({ platform }) => choices.filter((other) => other.platform === platform).length === 2,
  );
  return inPairs || (!isPlace && !/both/i.test(quantity)) ? choices : [];
}

/** The one shop that news is about: "card machine down in Bristol", "the Bath shop is shut". */
export function placeIn(news: string, known: KnownAccount[]): KnownAccount[] {
  const words = wordsOf(news.replace(/@\S+/g, ""));
  const places = words.filter(
    (word, at) =>
      accountsCalled(word, known).length > 0 &&
      (["in", "at"].includes(words[at - 1] ?? "") || PLACES.has(words[at + 1] ?? "")),
  );
  const [place] = places;
  const accounts = place ? accountsCalled(place, known) : [];
  const others = words.some((word) =>
    accountsCalled(word, known).some((account) => !accounts.includes(account)),
  );
  return others ? [] : accounts.filter(({ state }) => state !== "disconnected");
}
