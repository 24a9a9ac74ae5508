import { changesIn } from "../../agents/basic/changes.ts";
import { isNews } from "../../agents/basic/news.ts";
import { asksForPost } from "../../agents/basic/request.ts";
import { sendTimeIn } from "../../domain/content/time/send-time.ts";
import { SLASH_COMMANDS } from "../../domain/conversations/commands.ts";
import type { Pressed } from "../../domain/conversations/input.ts";
import type { Awaiting, Turn } from "../supervisor/state.ts";

type Slash = keyof typeof SLASH_COMMANDS | "start";

/** What code understands by itself, with no model. */
export type Command =
  | { name: Slash | "unknown"; text: string }
  | { name: "press"; reply_id: number; action: Pressed }
  | { name: "decide"; decision: "approve" | "reject"; which: "shown" | "all" | number[]; at?: string }
  | { name: "show"; post_id: number }
  | { name: "answer"; yes: boolean }
  | { name: "feedback"; text: string; on: Extract<Awaiting, { kind: "feedback" }> }
  | { name: "time"; post_id: number; text: string }
  | { name: "inbox_reply"; item_id: number; state_tag?: string; text: string }
  | { name: "setup_answer"; client_id: number; step: number; answer: string | undefined }
  | { name: "remember"; text: string; rule: string }
  | { name: "describe_media"; words: string | null }
  | { name: "plan_media"; when: string }
  | { name: "keep_media" | "never_mind" };

// The whole message must be the decision: "don't approve" and "approve if it is shorter" are not.
const DECISION =
  /^(?:(?:yes|ok|okay|please|i)[\s,]+)?\/?(approve|reject)(?:d|ed)?(?:\s+(?:(all|them all|everything)|it|this|that|(?:posts?\s+)?(#?\d{1,15}(?:(?:\s*,\s*|\s+and\s+|\s+)#?\d{1,15}){0,30})))?(?:[\s,]+(?:please|thanks|thank you))?[\s.!👍✅]*$/iu;
const FOR_A_TIME =
  /^(approve(?: it| (?:post )?#?\d+)?),? (?:and (?:schedule|post|send)(?: it)? (?:for |on )?|for )((?=.*(?:day|tomorrow|tonight|now|eve\b|christmas|\d)).{3,80}?)[.!]*$/i;
const SHOW = /^\/?show(?: me)? (?:post |draft )?#?(\d{1,15})[.!]?$/i;
const YES = /^(?:yes|yep|y|confirm|ok|okay|do it|sounds good|looks good|perfect)(?:,? please)?[.!]*$/i;
const NO = /^(?:no|nope|n|cancel|never ?mind|nothing|none|stop|\/?skip(?: (?:it|this))?)[.!]*$/i;
const REMEMBER = /^(?:please )?remember(?: that\b|:)\s*(\S.{0,998})(?<!\?)$/is;
const PLAN =
  /^(?:please )?(?:use|keep|save) (?:it|this|these|them|(?:this|these|the) \w+) (?:for|on|in) (?=.*(?:week|month|day|tomorrow|\d{4}-))(.{1,150})$/i;
const OTHER_SUBJECT =
  /^(?:what|how|why|when|where|who|which|can you|could you|show me|list|add a|my business|note|hi|hello|hey|thanks|thank you)\b/i;

export function readCommand({
  input,
  awaiting,
  focus,
}: Pick<Turn, "input" | "awaiting"> & Partial<Pick<Turn, "focus">>): Command | null {
  if (input.kind === "order" || input.kind === "inbox") return null;
  if (input.kind === "press") return { name: "press", reply_id: input.reply_id, action: input.action };
  const { text } = input;
  // A reply to a customer may well read like a request to Aimee.
  if (awaiting?.kind === "inbox_reply" && !readDecision(text))
    return readAnswer(text, awaiting) ?? readSlash(text);
  const when = focus?.media && PLAN.exec(text)?.[1];
  const rule = REMEMBER.exec(text)?.[1];
  const shown = SHOW.exec(text)?.[1];
  if (shown) return { name: "show", post_id: Number(shown) };
  // A transcript is a model's hearing of the person, so it approves nothing by itself.
  return (
    (input.spoken ? null : readDecision(text)) ??
    (when ? { name: "plan_media", when } : null) ??
    (rule ? { name: "remember", text, rule } : null) ??
    (awaiting && !(input.spoken && awaiting.kind === "confirmation") ? readAnswer(text, awaiting) : null) ??
    readSlash(text)
  );
}

function readDecision(text: string): Command | null {
  const [, decided = text, at] = FOR_A_TIME.exec(text) ?? [];
  const [, verb, all, ids] = (text.length < 400 && DECISION.exec(decided)) || [];
  if (!verb) return null;
  const which = ids ? [...new Set(ids.match(/\d+/g)?.map(Number))] : all ? "all" : "shown";
  return { name: "decide", decision: verb.toLowerCase() === "approve" ? "approve" : "reject", which, at };
}

function readSlash(text: string): Command | null {
  const name = /^\/([a-z]+)(?:@\w+)?(?:\s+|$)/i.exec(text)?.[1]?.toLowerCase();
  if (!name) return null;
  return {
    name: name === "start" || Object.hasOwn(SLASH_COMMANDS, name) ? (name as Slash) : "unknown",
    text,
  };
}

/** The message as the answer to what she has just asked. A question or a new request is a change of subject. */
function readAnswer(text: string, awaiting: Awaiting): Command | null {
  const [yes, no] = [YES.test(text), NO.test(text)];
  const elsewhere = !no && (text.startsWith("/") || text.endsWith("?") || asksForPost(text));
  switch (awaiting.kind) {
    case "confirmation":
      return yes || no ? { name: "answer", yes } : null;
    case "feedback":
      if (elsewhere) return null;
      return no ? { name: "never_mind" } : { name: "feedback", text, on: awaiting };
    case "time":
      if (no) return { name: "never_mind" };
      return elsewhere || text.length > 60 || changesIn(text).length > 0 || OTHER_SUBJECT.test(text)
        ? null
        : { name: "time", post_id: awaiting.post_id, text: sendTimeIn(text).when ?? text };
    case "inbox_reply":
      if (no) return { name: "never_mind" };
      return !text || text.startsWith("/")
        ? null
        : { name: "inbox_reply", item_id: awaiting.item_id, state_tag: awaiting.state_tag, text };
    case "setup": {
      const aboutDraft = /\b(?:it|post \d+)\b/i.test(text) && changesIn(text).length > 0;
      if (
        elsewhere ||
        aboutDraft ||
        isNews(text) ||
        /\btime ?zone\b/i.test(text) ||
        OTHER_SUBJECT.test(text) ||
        (yes && !awaiting.proposal)
      )
        return null;
      const answer = no ? undefined : yes ? (awaiting.proposal ?? undefined) : text;
      return { name: "setup_answer", client_id: awaiting.client_id, step: awaiting.step, answer };
    }
    case "media":
      if (/^(?:just )?keep (?:it|them)[.!]*$/i.test(text)) return { name: "keep_media" };
      if (
        !awaiting.describe ||
        elsewhere ||
        OTHER_SUBJECT.test(text) ||
        /^(?:use|add|put|attach)\b/i.test(text)
      )
        return null;
      return { name: "describe_media", words: no ? null : text };
  }
}
