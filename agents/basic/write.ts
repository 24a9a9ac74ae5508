import { corrected } from "../../domain/content/corrections.ts";
import { sendTimeIn } from "../../domain/content/time/send-time.ts";
import { gives, wantedIn } from "../../domain/content/wanted.ts";
import { ASK_FOR_DATE, ASK_FOR_DETAIL, ASK_FOR_TIME } from "../../domain/posts/brief.ts";
import type { Briefing, Move } from "../liaison.ts";
import { accountsOf, addressIn } from "./accounts.ts";
import { call, say } from "./move.ts";
import { isNews, withoutTelling } from "./news.ts";
import { asksForPost, chooseClient, QUESTIONS, understandRequest } from "./request.ts";

const ASKED = { ...QUESTIONS, detail: ASK_FOR_DETAIL, date: ASK_FOR_DATE, time: ASK_FOR_TIME };
type Question = keyof typeof ASKED;

/** One answer to these does for every request that waits. */
const SHARED: Question[] = ["business", "client", "platforms"];

export function questionIn(reply: string | undefined): Question | undefined {
  return (Object.keys(ASKED) as Question[]).find((name) => reply?.includes(ASKED[name]));
}

type Answers = Partial<Record<Question, string>>;

/** A message as a request for a post, if it is one in so many words. */
function requestIn(said: string): string | undefined {
  const sentences = said.split(/(?<=[.!?])(?=\s)/);
  const start = sentences.findIndex((sentence) => asksForPost(sentence.trim()));
  return start >= 0 ? sentences.slice(start).join("").trim() : undefined;
}

const asDraft = (news: string): string => `/draft ${news.replace(/^post\s+(?:über |sobre |sur )?/i, "")}`;

/** The requests that are in hand, oldest first, with the answers to what she has asked about them since. */
function openRequests({ text, memory }: Briefing): { requests: string[]; answers: Answers } {
  const answers: Answers = {};
  const requests: string[] = [];
  let said = text;
  for (let at = memory.messages.length - 1; ; at -= 2) {
    const question = questionIn(memory.messages[at]?.text);
    const before = memory.messages[at - 1];
    // An answer about a date or a detail may look like news, but is seldom as long.
    const answering =
      question && (question === "topic" || (!SHARED.includes(question) && said.split(/\s+/).length <= 5));
    const request = requestIn(said) ?? (!answering && isNews(said) ? asDraft(said) : undefined);
    if (request && said === text) return { requests: requestIn(said) ? [request] : [], answers };
    if (request) requests.unshift(request);
    // Requests that met the same question one after another all wait for its answer.
    const goesOn = request
      ? question && SHARED.includes(question) && answers[question]
      : requests.length === 0;
    if (!question || !goesOn || before?.from !== "person") return { requests, answers };
    if (!request) answers[question] ??= said;
    said = before.text;
  }
}

export function write(briefing: Briefing): Move | undefined {
  const { text, memory } = briefing;
  const previous = memory.messages.at(-2);
  // "Tell people", by itself, is about what was just said.
  if (withoutTelling(text) === "" && previous?.from === "person" && isNews(previous.text))
    return order(briefing, asDraft(previous.text), {});
  const { requests, answers } = openRequests(briefing);
  if (requests.length === 0) return undefined;
  if (/^(?:cancel|never ?mind|forget it|stop)\W*$/i.test(text)) return say("All right, I have left it.");
  const moves = requests.map((request) => order(briefing, request, answers));
  return (
    moves.find((move) => move.text) ?? { text: "", tool_calls: moves.flatMap((move) => move.tool_calls) }
  );
}

/** For a message that no other rule has taken. */
export function news(briefing: Briefing): Move | undefined {
  return isNews(briefing.text) ? order(briefing, asDraft(briefing.text), {}) : undefined;
}

function order({ situation, focus }: Briefing, request: string, answers: Answers): Move {
  const { when, rest } = sendTimeIn(request);
  const asked = withoutTelling(when ? rest : request);
  const client = chooseClient(situation, focus, [answers.client, asked]);
  const address = addressIn(asked, accountsOf(situation, client?.id));
  if (address && "question" in address) return say(address.question);
  const understood = address
    ? understandRequest(address.request, situation, focus, {
        ...answers,
        client: client?.name,
        platforms: address.platforms.join(", "),
      })
    : understandRequest(asked, situation, focus, answers);
  if ("question" in understood) return say(understood.question);
  const account_ids = address?.accounts.map(({ id }) => id);
  let brief = answers.detail ? withAnswer(understood.brief, answers.detail) : understood.brief;
  if (answers.date) {
    const mended = corrected(brief, `actually it is ${answers.date}`);
    if (mended === brief) return say("Please send me the whole of it again, with the right date.");
    brief = mended;
  }
  return call("generate_content", {
    ...understood,
    brief,
    account_ids,
    scheduled_at: answers.time ?? when ?? undefined,
  });
}

/** What else the brief asks for is still wanted. */
function withAnswer(brief: string, answer: string): string {
  const { kinds, rest } = wantedIn(brief);
  if (/^(?:no|none|skip)\b|\b(?:leave|without)\b/i.test(answer)) return rest;
  const others = kinds.filter((kind) => !gives(answer, kind));
  const wanted =
    others.length > 0 && others.length < kinds.length ? `, with the ${others.join(" and ")}` : "";
  return `${rest.replace(/[.!]$/, "")}, ${answer}${wanted}`;
}
