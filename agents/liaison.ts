import { DateTime } from "luxon";
import { clip, oneLine } from "../core/text.ts";
import type { KnownAccount, OpenPost, Situation } from "../domain/conversations/situation.ts";
import { describeFact } from "../domain/facts/facts.ts";
import { isToolCallInText, unwrapReply } from "./answers/reply.ts";
import {
  type Ask,
  type Attached,
  type ChatMessage,
  ModelFailure,
  type ToolCall,
  type ToolSpec,
} from "./chat.ts";
import type { Focus, Memory } from "./memory.ts";
import { block, promptText, quoted } from "./prompt.ts";

/** All that the liaison knows when she decides what to do next. */
export interface Briefing {
  text: string;
  memory: Memory;
  focus: Focus;
  situation: Situation;
  /** This turn's tool calls and their results so far. */
  exchange: ChatMessage[];
}

/** Either tools to call, or the reply. */
export interface Move {
  text: string;
  tool_calls: ToolCall[];
  attached?: Attached;
}

// A call that approves or publishes ends the turn with a button, so a turn that ends in her words did neither.
const CLAIMS_A_DEED =
  /\b(?:I(?:['’]ve| have)?(?: (?:just|now|also))?|(?:has|have) (?:just|now) been|(?:is|are) now) (?:approved|published|posted)\b/i;
const NOT_DONE = "To be clear, nothing was approved or published just now. That takes your confirmation.";

export async function askLiaison(ask: Ask, briefing: Briefing, tools: ToolSpec[]): Promise<Move> {
  const answer = await ask({ agent: "liaison", messages: liaisonMessages(briefing, tools), tools });
  const text = unwrapReply(answer.text);
  if (answer.tool_calls.length > 0) return { text, tool_calls: answer.tool_calls, attached: answer.attached };
  if (answer.stop === "length") {
    throw new ModelFailure("cut_off", "The model reached its length limit before it finished its answer.");
  }
  if (answer.stop === "filtered")
    throw new ModelFailure("refused", "The model's content filter stopped its answer.");
  if (!text) throw new ModelFailure("nonsense", "The model gave an empty answer.");
  const names = tools.map(({ name }) => name);
  if (isToolCallInText(text, names)) {
    throw new ModelFailure(
      "nonsense",
      "The model wrote a tool call as plain text, so nothing was done. Switch on tool calling at the endpoint, or choose a model that supports it.",
    );
  }
  return { text: CLAIMS_A_DEED.test(text) ? `${text}\n\n${NOT_DONE}` : text, tool_calls: [] };
}

/** What never changes comes first and what changes most comes last, so that providers can cache the start. */
function liaisonMessages(briefing: Briefing, tools: ToolSpec[]): ChatMessage[] {
  const { text, memory, exchange } = briefing;
  const system = [
    promptText("liaison"),
    // Their descriptions go with the request already.
    ...block("Tools", [
      `You can do what these tools do, and nothing else: ${tools.map(({ name }) => name).join(", ")}.`,
    ]),
    ...block(
      "Earlier, the person said",
      memory.summary.map((line) => `- ${line}`),
    ),
    ...block("Right now", describeSituation(briefing)),
  ];
  const earlier = memory.messages.map(
    (said): ChatMessage =>
      said.from === "person"
        ? { role: "user", sections: [said.text] }
        : { role: "assistant", text: said.text },
  );
  return [{ role: "system", sections: system }, ...earlier, { role: "user", sections: [text] }, ...exchange];
}

function describeSituation({ situation, focus }: Briefing): (string | false | undefined)[] {
  const { person, today, clients, client_count, posts, post_count } = situation;
  const clientLines = clients.map(({ id, name, website, timezone, language, platforms }) =>
    [
      `client_id ${id}: ${oneLine(name)}`,
      website,
      timezone,
      language,
      platforms.length > 0 && `usually on ${platforms.join(", ")}`,
    ]
      .filter(Boolean)
      .join(" | "),
  );
  const postLines = posts.map((post) => describePost(post, situation.accounts ?? []));
  const facts = (situation.facts ?? []).map(
    (fact) => `fact_id ${fact.id}: client_id ${fact.client_id} | ${clip(oneLine(describeFact(fact)), 240)}`,
  );
  const accounts = (situation.accounts ?? []).map(
    ({ id, client_id, platform, name, label, is_default, state }) =>
      [`account_id ${id}: client_id ${client_id}`, platform, label, name, is_default && "default", state]
        .filter(Boolean)
        .join(" | "),
  );
  const known = clients.some(({ id }) => id === focus.client_id);
  return [
    `Today is ${today}. The person's role is ${person.role}.`,
    situation.now && `The calendar: ${comingDays(situation.now)}`,
    client_count === 0 ? "They have no client yet." : `Clients (${clients.length} of ${client_count}):`,
    client_count > 0 && quoted("clients", clientLines.join("\n")),
    post_count === 0 ? "No post is open." : `Open posts (${posts.length} of ${post_count}):`,
    post_count > 0 && quoted("posts", postLines.join("\n")),
    accounts.length > 0 &&
      `Where there are several accounts, a post goes to the default unless you pass account_ids. Pass them when the person says which, or when the news is plainly one shop's. To change a post's, call set_post_accounts. The default is changed on the accounts page. Do not save one shop's closure as closed.\n${quoted("accounts", accounts.map(oneLine).join("\n"))}`,
    facts.length > 0 && `Standing facts:\n${quoted("facts", facts.join("\n"))}`,
    known && `The client under discussion is client_id ${focus.client_id}.`,
    known && focus.platforms && `The platforms last used for that client are ${focus.platforms.join(", ")}.`,
    focus.media &&
      `The files last sent:\n${quoted("files", focus.media.map(({ id, kind, name, alt }) => `media_id ${id}: ${kind} | ${alt ?? name}`).join("\n"))}`,
    focus.post_id !== undefined && `The post under discussion is post_id ${focus.post_id}.`,
  ];
}

function describePost(post: OpenPost, accounts: KnownAccount[]): string {
  const { id, revision, status, client_id, platforms, versions, title, goes_out, planned, repeats } = post;
  const time = goes_out ? ` for ${goes_out}` : planned ? `, planned for ${planned}` : "";
  const places = versions?.map(({ platform, account_id, delivery }) =>
    [
      platform,
      accounts.some((account) => account.id === account_id) && `account_id ${account_id}`,
      delivery !== "pending" && `(${delivery})`,
    ]
      .filter(Boolean)
      .join(" "),
  );
  return `post_id ${id}: revision ${revision} | ${status}${time}${repeats ? ", repeats" : ""} | client_id ${client_id} | ${(places ?? platforms).join(", ")} | ${clip(oneLine(title), 80)}`;
}

const CALENDAR_DAYS = 15;

/** Models count weekdays badly, so she looks them up. */
function comingDays(now: string): string {
  const today = DateTime.fromISO(now, { setZone: true, locale: "en" });
  return Array.from({ length: CALENDAR_DAYS }, (_, days) =>
    today.plus({ days }).toFormat("ccc yyyy-MM-dd"),
  ).join(", ");
}
