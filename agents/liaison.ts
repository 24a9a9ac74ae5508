import { isToolCallInText, unwrapReply } from "./answers/reply.ts";
import {
  type Ask,
  type Attached,
  type ChatMessage,
  ModelFailure,
  type ToolCall,
  type ToolSpec,
} from "./chat.ts";
import type { Memory, Said } from "./memory.ts";
import { block, notRightNow, promptText, rightNow } from "./prompt.ts";
import { describeMoment, type Moment } from "./situation.ts";
import { OPEN_TOOLS, topicIndex } from "./topics.ts";

/** All that the liaison knows when she decides what to do next. */
export interface Briefing extends Moment {
  memory: Memory;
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

// Beside a call nothing has been done yet, and it may still fail or wait for a button.
const DEEDS =
  "approved|published|posted|rejected|scheduled|rescheduled|moved|saved|noted|added|created|changed|updated|deleted|removed|paused|sent|written|drafted|done|set";
const CLAIMS_TOO_EARLY = new RegExp(
  `(?:^|[.!]\\s+|\\b(?:I|have|has|been|is|are|all|just|now)\\s+|['’](?:ve|s)\\s+)(?:${DEEDS})\\b`,
  "im",
);

/** What the person is shown of the words that came with her tool calls. */
export function wordsBeside({ text, tool_calls }: Move): string {
  const names = tool_calls.map(({ name }) => name);
  const shopTalk = names.some((name) => text.includes(name)) || isToolCallInText(text, names);
  return shopTalk || CLAIMS_A_DEED.test(text) || CLAIMS_TOO_EARLY.test(text) ? "" : text;
}

/** `known` names every tool that she may call, offered or not. */
export async function askLiaison(
  ask: Ask,
  briefing: Briefing,
  tools: ToolSpec[],
  known: string[],
): Promise<Move> {
  const answer = await ask({ agent: "liaison", messages: liaisonMessages(briefing), tools });
  const text = unwrapReply(answer.text);
  if (answer.tool_calls.length > 0) return { text, tool_calls: answer.tool_calls, attached: answer.attached };
  if (answer.stop === "length") {
    throw new ModelFailure("cut_off", "The model reached its length limit before it finished its answer.");
  }
  if (answer.stop === "filtered")
    throw new ModelFailure("refused", "The model's content filter stopped its answer.");
  if (!text) throw new ModelFailure("nonsense", "The model gave an empty answer.");
  if (isToolCallInText(text, [OPEN_TOOLS, ...known])) {
    throw new ModelFailure(
      "nonsense",
      "The model wrote a tool call as plain text, so nothing was done. Switch on tool calling at the endpoint, or choose a model that supports it.",
    );
  }
  return { text: CLAIMS_A_DEED.test(text) ? `${text}\n\n${NOT_DONE}` : text, tool_calls: [] };
}

/**
 * What never changes comes first, then the history, then what is new, so that a provider can cache the start.
 * The exchange has no mark: most turns end with the next answer, and nothing would read it again.
 */
function liaisonMessages(briefing: Briefing): ChatMessage[] {
  const { text, memory, exchange } = briefing;
  const history = historyOf(memory);
  return [
    { role: "system", sections: [promptText("liaison"), topicIndex()], cache: true },
    ...history.map((message) =>
      message === history.at(-1) ? { ...message, cache: true as const } : message,
    ),
    { role: "system", sections: [rightNow(describeMoment(briefing))] },
    { role: "user", sections: [notRightNow(text)] },
    ...exchange.map((message) =>
      message.role === "tool" ? { ...message, text: notRightNow(message.text) } : message,
    ),
  ];
}

function historyOf({ summary, messages }: Memory): ChatMessage[] {
  const older = block(
    "Earlier, the person said",
    summary.map((line) => `- ${line}`),
  );
  return [...older.map((text): Said => ({ from: "person", text })), ...messages].map(({ from, text }) =>
    from === "person"
      ? { role: "user", sections: [notRightNow(text)] }
      : { role: "assistant", text: notRightNow(text) },
  );
}
