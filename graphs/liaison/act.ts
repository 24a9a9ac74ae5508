import type { ToolCall, ToolSpec } from "../../agents/chat.ts";
import { quoted } from "../../agents/prompt.ts";
import { OPEN_TOOLS } from "../../agents/topics.ts";
import type { Answering } from "../../domain/context.ts";
import { cardReply } from "../../domain/conversations/card.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Button, Reply } from "../../domain/conversations/reply.ts";
import { ASK_FOR_TIME, QUESTION } from "../../domain/posts/brief.ts";
import type { Order } from "../../domain/posts/order.ts";
import type { Proposal, Tool } from "../../tools/tool.ts";
import { attempt, type Refusal } from "../recording/outcome.ts";
import type { Step } from "../recording/step.ts";
import { shrink } from "./shrink.ts";
import { chatTools, readToolCall } from "./toolbox.ts";
import { openTopic } from "./topics.ts";

/** What came of one tool call by the liaison. */
export interface Acted {
  /** For the model. */
  result: string;
  /** For the person, in code's words. */
  reply?: Reply;
  /** The same, but the turn goes on. */
  aside?: Reply;
  orders?: Order[];
  /** The model has to hear of this and go on: the call failed, or only opened tools. */
  unfinished?: true;
  client_id?: number;
  /** The call added that client. */
  created?: boolean;
}

export async function act(
  step: Step,
  call: ToolCall,
  message: Answering,
  offered: ToolSpec[],
): Promise<Acted> {
  if (call.name === OPEN_TOOLS) {
    const opened = await attempt(() => openTopic(call));
    return "error" in opened
      ? refused(opened.error)
      : { result: JSON.stringify(opened.value), unfinished: true };
  }
  const unseen = chatTools.find((spec) => spec.name === call.name && !offered.includes(spec));
  const read = await attempt(() => readToolCall(call));
  if ("error" in read) return refused(read.error, unseen);
  const { tool, input } = read.value;
  if (tool.chat?.doing) await step.progress(tool.chat.doing);
  const trim = (output: unknown): unknown => shrink(tool.chat?.lean?.(output) ?? output);
  const result = await step.tool({ tool, input, by: "model", message, trim });
  if ("error" in result)
    return result.error.code === QUESTION ? asked(tool, input, result.error) : refused(result.error, unseen);
  if ("proposal" in result) {
    const reply = proposalReply(tool, result.input, result.proposal);
    return { result: JSON.stringify({ done: false, note: "The person has been asked to confirm." }), reply };
  }
  if ("would_have" in result)
    return { result: JSON.stringify({ would_have: result.would_have }), orders: result.orders };
  const told = result.aside && {
    already_told_to_the_person: result.aside.text,
    note: "Do not repeat that.",
    ...(result.output as object),
  };
  const text = JSON.stringify(told ?? result.output);
  const outside = tool.chat?.outside;
  const client_id =
    tool.route === "POST /clients"
      ? (result.output as { id: number }).id
      : Number(input.client_id) || undefined;
  const shown = result.shown && cardReply(result.shown, `Here is post ${result.shown.id} as it is now.`);
  return {
    reply: shown,
    aside: result.aside,
    created: tool.route === "POST /clients",
    result: outside ? quoted(tool.name, text) : text,
    orders: result.orders,
    client_id,
  };
}

/** `unseen` is the tool, if she called it without opening its topic and so had to guess at its input. */
function refused({ code, status, message }: Refusal, unseen?: ToolSpec): Acted {
  const result = JSON.stringify({ error: { code, message }, tool: status === 400 ? unseen : undefined });
  // No other call gets round a limit, so the person hears it as it is.
  return status === 429 ? { result, reply: { text: message } } : { result, unfinished: true };
}

/** The person answers, or has it written as it stands: a call of their own meets no question. */
function asked(tool: Tool, input: Record<string, unknown>, { message }: Refusal): Acted {
  const action = { type: "call" as const, tool: tool.name, input, outcome: "Written anyway" };
  return {
    result: JSON.stringify({ done: false, asked: message }),
    reply: {
      text: literal(message),
      buttons: message.includes(ASK_FOR_TIME) ? [] : [{ label: "Write it anyway", action }],
    },
    client_id: Number(input.client_id) || undefined,
  };
}

export function proposalReply(
  tool: Tool,
  input: Record<string, unknown>,
  { question, post }: Proposal,
): Reply {
  // The revision on show is the one confirmed, whatever the model named.
  const pinned = post && "revision" in tool.input.shape ? { ...input, revision: post.revision } : input;
  const buttons: Button[] = [
    { label: "Confirm", action: { type: "confirm", tool: tool.name, input: pinned }, style: "primary" },
    { label: "Cancel", action: { type: "cancel" } },
  ];
  return post ? cardReply(post, question, { buttons }) : { text: question, buttons };
}
