import { Annotation, END, START, StateGraph } from "@langchain/langgraph";
import { basicMove } from "../../agents/basic/liaison.ts";
import type { ChatMessage, ToolCall } from "../../agents/chat.ts";
import { askLiaison, type Briefing, wordsBeside } from "../../agents/liaison.ts";
import { sha256 } from "../../core/secrets.ts";
import type { Reply } from "../../domain/conversations/reply.ts";
import { loadSituation } from "../../domain/conversations/situation.ts";
import type { Order } from "../../domain/posts/order.ts";
import { gathered, latest } from "../fields.ts";
import { type NodeScope, node } from "../recording/node.ts";
import { attempt } from "../recording/outcome.ts";
import { type Acted, act } from "./act.ts";
import { chatTools } from "./toolbox.ts";
import { toolsOffered } from "./topics.ts";

export const MAX_TOOL_ROUNDS = 10;
const MAX_CALLS_A_ROUND = 20;

const TOOL_NAMES = chatTools.map(({ name }) => name);
const ALREADY_ORDERED = JSON.stringify({ note: "This is being written already." });
const GAVE_UP = `I stopped after ${MAX_TOOL_ROUNDS} steps without finishing. Could you ask again, one thing at a time?`;

export type LiaisonGiven = Pick<Briefing, "text" | "memory" | "focus"> & { with_files: boolean };

const State = Annotation.Root({
  rounds: latest(0),
  exchange: gathered<ChatMessage>(),
  replies: gathered<Reply>(),
  orders: gathered<Order>(),
  /** The calls that led to those orders, so that a model which repeats one gets no second post. */
  ordered: latest<string[]>([]),
  finished: latest(false),
  read_outside: latest(false),
  client_id: latest<number | null>(null),
  new_client: latest(false),
  failure: latest<string | null>(null),
});
type State = typeof State.State;
type Update = typeof State.Update;

async function think(
  { exchange, replies }: State,
  { step, given }: NodeScope<LiaisonGiven>,
): Promise<Update> {
  const { client_id } = given.focus;
  const situation = await step.load("situation", (ctx) => loadSituation(ctx, given.text, client_id));
  const briefing = { ...given, situation, exchange };
  const clientId = situation.clients.find(({ id }) => id === client_id)?.id;
  const ask = await step.model({ clientId, stream: true });
  const move = await attempt(() =>
    ask ? askLiaison(ask, briefing, toolsOffered(exchange), TOOL_NAMES) : basicMove(briefing),
  );
  if ("error" in move) return { failure: move.error.message, finished: true };
  const { text, tool_calls, attached } = move.value;
  const words = tool_calls.length === 0 ? text : wordsBeside(move.value);
  // Some models say the same in every round.
  const said = words && !replies.some((reply) => reply.text === words) ? [{ text: words }] : [];
  if (tool_calls.length === 0) return { replies: said, finished: true };
  return {
    ...(said.length > 0 && { replies: said }),
    exchange: [{ role: "assistant", text, tool_calls: tool_calls.slice(0, MAX_CALLS_A_ROUND), attached }],
  };
}

async function useTools(state: State, { step, given }: NodeScope<LiaisonGiven>): Promise<Update> {
  const asked = state.exchange.at(-1);
  const calls = asked?.role === "assistant" ? (asked.tool_calls ?? []) : [];
  const acted: (Acted & { id: string })[] = [];
  const offered = toolsOffered(state.exchange.slice(0, -1));
  const ordered = new Set(state.ordered);
  for (const call of calls) {
    const only_post =
      state.orders.length === 0 && calls.filter(({ name }) => name === call.name).length === 1;
    const message = { text: given.text, with_files: given.with_files, only_post };
    const outcome: Acted = ordered.has(signature(call))
      ? { result: ALREADY_ORDERED }
      : await act(step, call, message, offered);
    if (outcome.orders?.length) ordered.add(signature(call));
    acted.push({ ...outcome, id: call.id });
  }
  const rounds = state.rounds + 1;
  const orders = acted.flatMap((outcome) => outcome.orders ?? []);
  const replies = acted.flatMap((outcome) => outcome.reply ?? []);
  // Once there is something to write or confirm, code speaks: it cannot claim what has not happened.
  const handedOver =
    orders.length + replies.length + state.orders.length > 0 && !acted.some(({ unfinished }) => unfinished);
  const exhausted = !handedOver && rounds >= MAX_TOOL_ROUNDS;
  return {
    rounds,
    exchange: acted.map(({ id, result }) => ({ role: "tool", tool_call_id: id, text: result })),
    orders,
    replies: [
      ...acted.flatMap(({ aside }) => aside ?? []),
      ...replies,
      ...(exhausted ? [{ text: GAVE_UP }] : []),
    ],
    finished: handedOver || exhausted,
    client_id: acted.findLast((outcome) => outcome.client_id)?.client_id ?? state.client_id,
    new_client: state.new_client || acted.some(({ created }) => created),
    ordered: [...ordered],
  };
}

function signature({ name, arguments: input }: ToolCall): string {
  return sha256(name + input.replace(/\s/g, ""));
}

function next({ finished }: State, to: "think" | "tools"): "think" | "tools" | typeof END {
  return finished ? END : to;
}

export const liaisonGraph = new StateGraph(State)
  .addNode("think", node(think))
  .addNode("tools", node(useTools))
  .addEdge(START, "think")
  .addConditionalEdges("think", (state) => next(state, "tools"), ["tools", END])
  .addConditionalEdges("tools", (state) => next(state, "think"), ["think", END])
  .compile({ name: "liaison" });
