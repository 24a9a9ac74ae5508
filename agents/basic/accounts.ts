import {
  findPlatforms,
  type Platform,
  parsePlatform,
  platformLabel,
} from "../../domain/content/platforms.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { KnownAccount, Situation } from "../../domain/conversations/situation.ts";
import type { Briefing, Move } from "../liaison.ts";
import { accountsCalled, accountsNamedIn, placeIn, titleOf, wordsOf } from "./account-words.ts";
import { call, postMeant, say } from "./move.ts";
import { chooseClient } from "./request.ts";

// Basic mode's rules about where a post goes, for a client with several accounts on a platform.

const FILLERS = new Set(
  `draft post put send move switch change use make it this that is goes go should be on to for from as the our my and or
  both all every each everywhere of shop shops store stores branch branches cafe cafes account accounts page pages list lists profile
  no not except without but remove drop take off add also too well instead just only actually please pls sorry`.split(
    /\s+/,
  ),
);

export function accountsOf({ accounts = [] }: Situation, clientId: number | undefined): KnownAccount[] {
  return accounts.filter(({ client_id }) => client_id === clientId);
}

/** It says where, and nothing else. */
function isAddress(text: string, known: KnownAccount[]): boolean {
  return wordsOf(text.replace(/(?<=\w)@\S+|\b(?:post|draft) #?\d+/gi, "")).every(
    (word) => FILLERS.has(word) || parsePlatform(word) || accountsCalled(word, known).length > 0,
  );
}

type Addressed = { question: string } | { accounts: KnownAccount[]; platforms: Platform[]; request: string };

/** The accounts that a request is for, and the request without the words that name them. */
export function addressIn(request: string, known: KnownAccount[]): Addressed | undefined {
  if (known.length === 0) return undefined;
  const [, opening = "", topic = request] =
    /^(.{0,120}?)(?:\b(?:about|announcing|saying(?: that)?|that)\s+|:\s+|\s[-–—]\s)(.+)/is.exec(request) ??
    [];
  const tail = [...request.slice(-120).matchAll(/[\s,](?:on|for|from) /gi)]
    .map(({ index }) => request.slice(-120).slice(index))
    .find((words) => isAddress(words, known) && /@|\b(?:accounts?|pages?|only|both|all)\b/i.test(words));
  // News that opens with a shop's name is no address, unless that is all that stands before its colon.
  const addressing = !opening.startsWith("/draft") || isAddress(opening, known);
  const [words, rest] = tail
    ? [`${addressing ? opening : ""}, ${tail}`, request.slice(0, -tail.length)]
    : [addressing ? opening : "", `post: ${topic}`];
  const named = accountsNamedIn(words, known);
  if (named && "question" in named) return { question: literal(named.question) };
  const asked = findPlatforms(words);
  const accounts =
    named?.accounts ??
    placeIn(topic, known).filter(({ platform }) => asked.length === 0 || asked.includes(platform));
  if (accounts.length === 0) return undefined;
  const platforms = [...new Set([...asked, ...accounts.map(({ platform }) => platform)])];
  return { accounts, platforms, request: named ? rest : request };
}

/** "No, Bristol not Bath", "put it on both shops", "take personal off". */
export function readdress(briefing: Briefing): Move | undefined {
  const { text, situation } = briefing;
  const post = postMeant(briefing);
  const known = accountsOf(situation, post?.client_id).filter(({ platform }) =>
    post?.platforms.includes(platform),
  );
  if (!post || text.length > 120 || !isAddress(text, known)) return undefined;
  const present = known.filter(({ id }) => post.versions?.some(({ account_id }) => account_id === id));
  const named = accountsNamedIn(text, known, present);
  if (!named) return undefined;
  if ("question" in named) return say(literal(named.question));
  return call("set_post_accounts", { post_id: post.id, account_ids: named.accounts.map(({ id }) => id) });
}

export function listAccounts({ text, situation, focus }: Briefing): Move | undefined {
  if (!/^(?:(?:which|what|list|show)\b.{0,20}\baccounts\b|(?:how (?:do|can) i )?connect\b)/i.test(text))
    return undefined;
  const lines = accountsOf(situation, chooseClient(situation, focus, [], text)?.id).map(
    (account) =>
      `- ${platformLabel(account.platform)}: ${literal(titleOf(account))}${account.state ? ` (${account.state})` : account.is_default ? " (default)" : ""}\n`,
  );
  return say(`${lines.join("")}\nAccounts are connected and changed on the accounts page.`.trim());
}
