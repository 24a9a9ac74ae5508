import { DateTime } from "luxon";
import { clip, oneLine } from "../core/text.ts";
import type { KnownAccount, OpenPost, Situation } from "../domain/conversations/situation.ts";
import { describeFact } from "../domain/facts/facts.ts";
import { isNamedIn } from "./basic/request.ts";
import { keywords } from "./material.ts";
import type { Focus } from "./memory.ts";
import { quoted } from "./prompt.ts";

// What the liaison is told of the moment. Advice that only some moments need stands here, beside its reason.

/** Characters for each list, so that a busy agency's prompt is hardly longer than a café's. */
const ROOM = { clients: 900, posts: 800, accounts: 480, facts: 720, files: 600 };
const CALENDAR_DAYS = 15;

export interface Moment {
  text: string;
  focus: Focus;
  situation: Situation;
}

type Line = string | false | undefined;
type KnownClient = Situation["clients"][number];

export function describeMoment(moment: Moment): string {
  const { person, today, now } = moment.situation;
  return [
    `Today is ${today}. The person's role is ${person.role}.`,
    now && `The calendar: ${comingDays(now)}`,
    ...clientLines(moment),
    ...postLines(moment),
    ...accountLines(moment),
    ...factLines(moment),
    ...fileLines(moment),
  ]
    .filter(Boolean)
    .join("\n");
}

/** Models count weekdays badly, so she looks them up. */
function comingDays(now: string): string {
  const today = DateTime.fromISO(now, { setZone: true, locale: "en" });
  return Array.from({ length: CALENDAR_DAYS }, (_, days) =>
    today.plus({ days }).toFormat("ccc yyyy-MM-dd"),
  ).join(", ");
}

function clientLines(moment: Moment): Line[] {
  const { focus, situation } = moment;
  const { clients, client_count } = situation;
  if (client_count === 0)
    return [
      "They have no client yet. Ask for the business's name and website if they have not said, then call create_client once.",
    ];
  const lines = mostLikelyFirst(
    clients.toReversed(),
    ({ id, name }) => 4 * likelihood(moment, id) + wordsShared(moment.text, name),
  ).map((client) => describeClient(client, client_count <= 2 || likelihood(moment, client.id) > 0));
  const known = clients.some(({ id }) => id === focus.client_id);
  return [
    list("Clients", "clients", lines, client_count, "search_customers (topic business)"),
    known && `The client under discussion is client_id ${focus.client_id}.`,
    known && focus.platforms && `The platforms last used for that client are ${focus.platforms.join(", ")}.`,
  ];
}

function describeClient(
  { id, name, website, timezone, language, platforms }: KnownClient,
  whole: boolean,
): string {
  return [
    `client_id ${id}: ${clip(oneLine(name), 60)}`,
    ...(whole ? [website && clip(website, 60), timezone, language] : []),
    platforms.length > 0 && `usually on ${platforms.join(", ")}`,
  ]
    .filter(Boolean)
    .join(" | ");
}

function postLines(moment: Moment): Line[] {
  const { text, focus, situation } = moment;
  const { posts, post_count, accounts = [] } = situation;
  const numbers = text.match(/\d+/g)?.map(Number) ?? [];
  const lines = mostLikelyFirst(
    posts.toReversed(),
    ({ id, client_id, status, title }) =>
      (id === focus.post_id || numbers.includes(id) ? 100 : 0) +
      4 * likelihood(moment, client_id) +
      2 * wordsShared(text, title) +
      Number(status === "pending_review"),
  ).map((post) => describePost(post, accounts));
  return [
    post_count === 0
      ? "No post is open."
      : list("Open posts", "posts", lines, post_count, "list_posts (topic posts)"),
    focus.post_id !== undefined &&
      `The post under discussion is post_id ${focus.post_id}. They mean it unless they say otherwise.`,
  ];
}

function describePost(post: OpenPost, accounts: KnownAccount[]): string {
  const { id, revision, client_id, platforms, versions, title, repeats } = post;
  const places = versions?.map(({ platform, account_id, delivery }) =>
    [
      platform,
      accounts.some((account) => account.id === account_id) && `account_id ${account_id}`,
      delivery !== "pending" ? `(${delivery})` : account_id === null && "(no account)",
    ]
      .filter(Boolean)
      .join(" "),
  );
  return `post_id ${id}: revision ${revision} | ${describeState(post)}${repeats ? ", repeats" : ""} | client_id ${client_id} | ${clip((places ?? platforms).join(", "), 200)} | ${clip(oneLine(title), 60)}`;
}

/** She answers "is it going out?" from this, so it says what stands in the way. */
function describeState({ status, goes_out, planned, paused }: OpenPost): string {
  if (goes_out) return `${status} for ${goes_out}${paused ? ", but held by a pause" : ""}`;
  if (status === "approved") return "approved but not scheduled, so it will not go out";
  return planned ? `${status}, planned for ${planned}` : status;
}

function accountLines(moment: Moment): Line[] {
  const { accounts = [] } = moment.situation;
  const lines = mostLikelyFirst(
    accounts,
    ({ client_id, name, label }) =>
      2 * likelihood(moment, client_id) + Number(isNamedIn(moment.text, label ?? name)),
  ).map(({ id, client_id, platform, name, label, is_default, state }) =>
    [`account_id ${id}: client_id ${client_id}`, platform, label, name, is_default && "default", state]
      .flatMap((part) => (part ? clip(oneLine(part), 60) : []))
      .join(" | "),
  );
  if (lines.length === 0) return [];
  return [
    list("Accounts", "accounts", lines, lines.length, "list_accounts (topic accounts)"),
    "A post goes to the default unless you pass account_ids: do so when they say which, or the news is plainly one shop's. To change a post's, set_post_accounts (topic accounts). Do not save one shop's closure as closed.",
  ];
}

function factLines({ text, situation }: Moment): Line[] {
  const { facts = [] } = situation;
  const lines = mostLikelyFirst(facts, (fact) => 2 * wordsShared(text, fact.text) + Number(fact.closed)).map(
    (fact) => `fact_id ${fact.id}: ${clip(oneLine(describeFact(fact)), 240)}`,
  );
  if (lines.length === 0) return [];
  const heading = `Standing facts of client_id ${facts[0]?.client_id}`;
  return [
    list(heading, "facts", lines, lines.length, "list_facts (topic business)"),
    "If a request goes against one, say so.",
  ];
}

function fileLines({ focus: { media } }: Moment): Line[] {
  if (!media) return [];
  // Every id is needed, so it is the descriptions that share the room.
  const lines = media.map(({ id, kind, name, alt }) =>
    clip(
      `media_id ${id}: ${kind} | ${oneLine(alt ?? name)}`,
      Math.max(40, Math.floor(ROOM.files / media.length)),
    ),
  );
  return [
    `The files last sent:\n${quoted("files", lines.join("\n"))}`,
    "For a new post about them, pass their media_ids. For a post that exists, set_post_media; to keep them for later days, plan_media (both topic pictures).",
  ];
}

/** How likely it is that the person means this client. */
function likelihood({ text, focus, situation }: Moment, clientId: number): number {
  const client = situation.clients.find(({ id }) => id === clientId);
  return (client && isNamedIn(text, client.name) ? 2 : 0) + Number(clientId === focus.client_id);
}

function wordsShared(message: string, text: string): number {
  const said = message.toLowerCase();
  return [...keywords(text)].filter((word) => said.includes(word)).length;
}

function mostLikelyFirst<Item>(items: Item[], score: (item: Item) => number): Item[] {
  return items
    .map((item) => ({ item, score: score(item) }))
    .sort((a, b) => b.score - a.score)
    .map(({ item }) => item);
}

/** As many lines as have room, and where the others are to be found. */
function list(
  heading: string,
  kind: keyof typeof ROOM,
  lines: string[],
  total: number,
  tool: string,
): string {
  const shown = lines.filter((_, at) => at === 0 || lines.slice(0, at + 1).join("").length <= ROOM[kind]);
  const rest = shown.length < total ? `, only ${shown.length} of ${total}. For the others, ${tool}` : "";
  return `${heading}${rest}:\n${quoted(kind, shown.join("\n"))}`;
}
