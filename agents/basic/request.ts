import { listed } from "../../core/text.ts";
import { findPlatforms, type Platform, parsePlatform } from "../../domain/content/platforms.ts";
import type { Situation } from "../../domain/conversations/situation.ts";
import type { Focus } from "../memory.ts";

// Reads "write a post for Instagram about…" by rule. Basic mode and /draft share it.

export const QUESTIONS = {
  business: "What is your business called, and what is its website?",
  client: "Which client is this for?",
  platforms: "Which platforms should I write for? For example: Instagram and X.",
  topic: "What should the post be about?",
} as const;

export const GREETING = /^(?:hi|hello|hey|good (?:morning|afternoon|evening))(?: there| aimee)?\W*$/i;

type KnownClient = Situation["clients"][number];

export type Understood = { client_id: number; brief: string; platforms: Platform[] } | { question: string };

const OPENING =
  /^(?:(?:hi|hello|hey|ok|okay|now|also|and|then|aimee|please|can you|could you|would you)\b[\s,!.]*)+/i;
const KIND =
  "posts?|tweets?|captions?|newsletters?|e-?mails?|blogs?|articles?|announcements?|drafts?|pins?|something";
const ASKS = new RegExp(
  String.raw`^(?:/draft\b|(?:announce|promote|tweet)\b|post ?:|(?:post|write) (?:about|that|on|to|for)\b(?! \w+day\b)|tell (?:everyone|people|our \w+)\b(?!(?: right)? now\W*$)|` +
    String.raw`(?:write|draft|create|make|prepare|generate|compose|do|give me|(?:i|we)(?: need| want|['’]d like| would like)|let['’]s (?:do|write|make))\b(?! (?:it|the|this|that|i|we|you|(?:post|draft) #?\d+)\b)[^.!?\n]{0,60}?\b(?:${KIND})\b|` +
    String.raw`(?:an?other|a new|new|one more) (?:${KIND})\b|an? (?:\w+ )?(?:${KIND}) (?:about|for|on|saying)\b)`,
  "i",
);
const TOPIC_MARK =
  /\b(?:about|announcing|promoting|saying(?: that)?|to (?:announce|promote|say)(?: that)?|that says|that)\s+|:\s+|\s[-–—]\s|\n/i;
const DIRECT_VERB = /^(?:\/draft|announce|promote|tweet|tell (?:everyone|people|our \w+))\b\s*/i;

export function asksForPost(text: string): boolean {
  return ASKS.test(text.replace(OPENING, ""));
}

/** `answers` are what the person has since replied to her questions, by question. */
export function understandRequest(
  text: string,
  situation: Situation,
  focus: Focus,
  answers: Partial<Record<keyof typeof QUESTIONS, string>> = {},
): Understood {
  // The question mark of "Can you write…?" is no part of the post.
  const polite = /\b(?:can|could|would) you\b/i.test(OPENING.exec(text)?.[0] ?? "");
  const request = text.replace(OPENING, "");
  const { address, topic } = split(
    polite ? request.replace(/^([^.!?:"“\n]*)\?$/, "$1") : request,
    situation.clients,
  );
  if (situation.client_count === 0) return { question: `Happy to. First: ${QUESTIONS.business}` };
  const client = chooseClient(situation, focus, [answers.client, address], topic);
  if (!client) return { question: askWhichClient(situation) };
  const aboutMedia = /^(?:it|this|that|these|them)(?: \w+)?\W*$/i.test(topic);
  const brief = answers.topic ?? (aboutMedia ? focus.media?.[0]?.alt : topic);
  if (!brief) return { question: QUESTIONS.topic };
  const platforms = [
    findPlatforms(`for ${answers.platforms ?? ""}`),
    findPlatforms(address),
    client.id === focus.client_id ? (focus.platforms ?? []) : [],
    client.platforms,
  ].find((found) => found.length > 0);
  return platforms ? { client_id: client.id, brief, platforms } : { question: QUESTIONS.platforms };
}

export function askWhichClient({ clients }: Situation): string {
  return `${QUESTIONS.client} You have ${listed(clients.slice(0, 8).map(({ name }) => name))}${clients.length > 8 ? ", among others" : ""}.`;
}

/** A client that is addressed wins, then one that is mentioned, then the one under discussion. */
export function chooseClient(
  { clients, client_count }: Situation,
  focus: Focus,
  addressed: (string | undefined)[],
  mentioned = "",
): KnownClient | undefined {
  return (
    addressed.map((text) => text && namedIn(text, clients)).find(Boolean) ||
    namedIn(mentioned, clients) ||
    clients.find(({ id }) => id === focus.client_id) ||
    (client_count === 1 ? clients[0] : undefined)
  );
}

function folded(text: string): string {
  const plain = text
    .normalize("NFD")
    .replace(/\p{M}|['’]/gu, "")
    .toLowerCase();
  return ` ${plain.replace(/[^\p{L}\p{N}]+/gu, " ").trim()} `;
}

export function isNamedIn(text: string, name: string): boolean {
  return folded(name).trim() !== "" && folded(text).includes(folded(name));
}

export function namedIn(text: string, clients: KnownClient[]): KnownClient | undefined {
  const said = folded(text);
  const whole = clients.filter(({ name }) => isNamedIn(text, name));
  if (whole.length > 0) return whole.sort((a, b) => b.name.length - a.name.length)[0];
  // A bare "Lune" is enough for "Café Lune", if it fits no other.
  const partial = clients.filter(({ name }) => said.trim() && folded(name).includes(said));
  return partial.length === 1 ? partial[0] : undefined;
}

/** Parts who and where (the address) from what to say (the topic). */
function split(request: string, clients: KnownClient[]): { address: string; topic: string } {
  const isAddress = (words: string): boolean =>
    words.split(/,|&|\band\b|\b(?:on|for)\b/i).every((part) => {
      const name = part.trim();
      return (
        !name ||
        /^(?:this|next) (?:week|month)$/i.test(name) ||
        parsePlatform(name) ||
        clients.some((client) => folded(client.name) === folded(name))
      );
    });
  const verb = DIRECT_VERB.exec(request)?.[0] ?? "";
  const mark = TOPIC_MARK.exec(request);
  const marked =
    mark && (!verb || isAddress(request.slice(verb.length, mark.index).replace(/\b(?:an? )?post\b/i, "")));
  const start = marked ? mark.index + mark[0].length : verb ? verb.length : topicAfterFor(request, isAddress);
  const [address, topic] = [request.slice(0, start), request.slice(start).trim()];
  // "…about our spring menu on Instagram and X"
  for (const { index } of topic.slice(0, 2000).matchAll(/[\s,]\s?(?:on|for) /gi)) {
    const tail = topic.slice(index).replace(/[.!?\s]*(?:please)?[.!?]*$/i, "");
    if (tail.length < 120 && isAddress(tail))
      return { address: `${address} ${tail}`, topic: topic.slice(0, index) };
  }
  return { address, topic };
}

/** "Write an Instagram post for our spring menu": the topic follows the first "for" that names no platform. */
function topicAfterFor(request: string, isAddress: (words: string) => boolean): number {
  for (const { index, 0: word } of request.slice(0, 300).matchAll(/\b(?:for|on) |\. /gi)) {
    const [next = ""] = request.slice(index + word.length).split(/\b(?:for|on) |[.!?](?: |$)/i);
    if (!isAddress(next)) return index + word.length;
  }
  return request.length;
}
