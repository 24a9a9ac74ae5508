import { type Ask, type ChatMessage, ModelFailure, type ToolCall } from "../../agents/chat.ts";
import { askCreator } from "../../agents/creator.ts";
import { askCritic } from "../../agents/critic.ts";
import { describePicture } from "../../agents/describer.ts";
import { cannotSee } from "../../agents/gateway/faults.ts";
import { askLiaison, type Move } from "../../agents/liaison.ts";
import { type Memory, NO_MEMORY, remember } from "../../agents/memory.ts";
import { OPEN_TOOLS } from "../../agents/topics.ts";
import { messageOf } from "../../core/errors.ts";
import { clip, oneLine } from "../../core/text.ts";
import type { Order } from "../../domain/posts/order.ts";
import { madeUpBusiness } from "../eval/business.ts";
import { chatTools, readToolCall } from "../liaison/toolbox.ts";
import { openTopic, toolsOffered } from "../liaison/topics.ts";

// Each check goes the agent's own way, for a made-up bakery, and throws `ModelFailure` if the model fails it.

const { situation, material } = madeUpBusiness({
  client: { name: "Corner Bakery", website: null, description: "A small bakery.", language: "en" },
  rules: [],
  notes: [],
});
const BRIEF = "our new rye loaf, which is £4 and on the shelves every day";
const ORDER: Order = {
  kind: "write",
  post_id: 1,
  client_id: material.client.id,
  brief: BRIEF,
  platforms: ["twitter"],
  feedback: null,
};

const REQUEST = `Write a post for X about ${BRIEF}.`;
const GO_AHEAD = "Yes, that is all there is to say. Please go ahead now, with generate_content.";
const DONE = { ok: true, note: "That is done, and nothing more is needed. Tell them so in one sentence." };
const MOST_ROUNDS = 4;
const ANOTHER = "Choose a larger model, or one that is made for tool calling.";

/** The liaison calls a tool, is given a result, and replies. No tool runs. */
export async function roundTrip(ask: Ask): Promise<void> {
  let turn: { text: string; memory: Memory } = { text: REQUEST, memory: NO_MEMORY };
  const exchange: ChatMessage[] = [];
  const next = (): Promise<Move> =>
    askLiaison(
      ask,
      { ...turn, situation, focus: { client_id: ORDER.client_id }, exchange },
      toolsOffered(exchange),
      chatTools.map(({ name }) => name),
    );
  let move = await next();
  if (move.tool_calls.length === 0) {
    // A sound model may ask a question first.
    const memory = remember(NO_MEMORY, [
      { from: "person", text: REQUEST },
      { from: "aimee", text: move.text },
    ]);
    turn = { text: GO_AHEAD, memory };
    move = await next();
  }
  let called = false;
  for (let round = 0; move.tool_calls.length > 0; round++) {
    if (round === MOST_ROUNDS)
      throw new ModelFailure("nonsense", `It kept calling tools, and never replied. ${ANOTHER}`);
    exchange.push({ role: "assistant", ...move });
    for (const call of move.tool_calls) {
      const result = resultOf(call);
      called ||= result === DONE;
      exchange.push({ role: "tool", tool_call_id: call.id, text: JSON.stringify(result) });
    }
    move = await next();
  }
  if (called) return;
  const fault = exchange.length > 0 ? "It made no tool call that could be run" : "It called no tool";
  throw new ModelFailure(
    "nonsense",
    `${fault} when asked for a post, and said ${inQuotes(move.text)}. ${ANOTHER}`,
  );
}

function resultOf(call: ToolCall): object {
  try {
    return call.name === OPEN_TOOLS ? openTopic(call) : readToolCall(call) && DONE;
  } catch (error) {
    return { error: messageOf(error) };
  }
}

export async function writeDraft(ask: Ask): Promise<void> {
  await askCreator(ask, { order: ORDER, platform: "twitter", material, rejected: undefined });
}

/** Either verdict will do, as long as it can be read. */
export async function judgeDraft(ask: Ask): Promise<void> {
  const content = "Our new rye loaf is £4, and on the shelves every day.";
  await askCritic(ask, { platform: "twitter", content, fields: {} }, ORDER, material);
}

const PICTURE = `<svg xmlns="http://www.w3.org/2000/svg" width="384" height="384">
  <rect width="384" height="384" fill="#ffe600"/><polygon points="192,56 336,320 48,320" fill="#7a1fc4"/></svg>`;
const SHAPE = /triang|pyramid|three-sided/i;
const COLOUR = /purple|violet|indigo|yellow|gold/i;

/** No words of the request tell what the picture shows, so a model that ignores it cannot pass. */
export async function namePicture(ask: Ask, model: string): Promise<void> {
  const { default: sharp } = await import("sharp");
  const png = await sharp(Buffer.from(PICTURE)).png().toBuffer();
  const pictures = [{ media_id: 0, url: `data:image/png;base64,${png.toString("base64")}` }];
  const { description, alt } = await describePicture(
    (request) =>
      ask({
        ...request,
        messages: request.messages.map((each) => ("pictures" in each ? { ...each, pictures } : each)),
      }),
    0,
  );
  if ([SHAPE, COLOUR].every((named) => named.test(`${description} ${alt}`))) return;
  const detail = `: shown a purple triangle on yellow, it said ${inQuotes(alt)}`;
  throw new ModelFailure("cannot_see", cannotSee(model, detail));
}

function inQuotes(text: string): string {
  return `"${clip(oneLine(text), 100)}"`;
}
