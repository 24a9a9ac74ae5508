import { corrected } from "../../domain/content/corrections.ts";
import { sendTimeIn } from "../../domain/content/time/send-time.ts";
import { wantedIn } from "../../domain/content/wanted.ts";
import { ASK_FOR_DATE, ASK_FOR_DETAIL, ASK_FOR_TIME } from "../../domain/posts/brief.ts";
import type { Briefing, Move } from "../liaison.ts";
import { call, say } from "./move.ts";
import { isNews } from "./news.ts";
import { asksForPost, QUESTIONS, understandRequest } from "./request.ts";

const ASKED = { ...QUESTIONS, detail: ASK_FOR_DETAIL, date: ASK_FOR_DATE, time: ASK_FOR_TIME };
type Question = keyof typeof ASKED;

export function questionIn(reply: string | undefined): Question | undefined {
  return (Object.keys(ASKED) as Question[]).find((name) => reply?.includes(ASKED[name]));
}

interface OpenRequest {
  request: string;
  answers: Partial<Record<Question, string>>;
}

/** The request that is in hand, with the answers to what she has asked about it since. */
function openRequest({ text, memory }: Briefing): OpenRequest | undefined {
  const answers: OpenRequest["answers"] = {};
  let said = text;
  for (let at = memory.messages.length - 1; ; at -= 2) {
    const sentences = said.split(/(?<=[.!?])(?=\s)/);
    const start = sentences.findIndex((sentence) => asksForPost(sentence.trim()));
    if (start >= 0) return { request: sentences.slice(start).join("").trim(), answers };
    const question = questionIn(memory.messages[at]?.text);
    const before = memory.messages[at - 1];
    // A date's answer may be the whole news again.
    const again = question === "date" && said.split(/\s+/).length > 5;
    if (!question || again || before?.from !== "person")
      return said !== text && isNews(said) ? { request: `/draft ${said}`, answers } : undefined;
    answers[question] ??= said;
    said = before.text;
  }
}

export function write(briefing: Briefing): Move | undefined {
  const open = openRequest(briefing);
  if (!open) return undefined;
  if (/^(?:cancel|never ?mind|forget it|stop)\W*$/i.test(briefing.text))
    return say("All right, I have left it.");
  return order(briefing, open);
}

/** For a message that no other rule has taken. */
export function news(briefing: Briefing): Move | undefined {
  return isNews(briefing.text)
    ? order(briefing, { request: `/draft ${briefing.text}`, answers: {} })
    : undefined;
}

function order({ situation, focus }: Briefing, { request, answers }: OpenRequest): Move {
  const { when, rest } = sendTimeIn(request);
  const understood = understandRequest(when ? rest : request, situation, focus, answers);
  if ("question" in understood) return say(understood.question);
  let { brief } = understood;
  if (answers.detail) {
    const skipped = /^(?:no|none|skip)\b|\b(?:leave|without)\b/i.test(answers.detail);
    brief = [wantedIn(brief).rest.replace(/[.!]$/, ""), ...(skipped ? [] : [answers.detail])].join(", ");
  }
  if (answers.date) {
    const mended = corrected(brief, `actually it is ${answers.date}`);
    if (mended === brief) return say("Please send me the whole of it again, with the right date.");
    brief = mended;
  }
  return call("generate_content", { ...understood, brief, scheduled_at: answers.time ?? when ?? undefined });
}
