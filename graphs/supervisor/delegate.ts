import { GREETING } from "../../agents/basic/request.ts";
import { platformLabel } from "../../domain/content/platforms.ts";
import { inputText } from "../../domain/conversations/input.ts";
import type { Reply } from "../../domain/conversations/reply.ts";
import type { Order } from "../../domain/posts/order.ts";
import { QUICK_ACTIONS } from "../commands/welcome.ts";
import { creatorGraph } from "../creator.ts";
import { criticGraph, UNREVIEWED } from "../critic.ts";
import type { Job } from "../job.ts";
import { type LiaisonGiven, liaisonGraph } from "../liaison/graph.ts";
import type { NodeScope } from "../recording/node.ts";
import { MAX_REVISIONS } from "./routes.ts";
import {
  type Awaiting,
  focusOf,
  focusOn,
  type Turn,
  type TurnUpdate,
  type Work,
  withContext,
} from "./state.ts";

// The supervisor's three nodes that run a subgraph: what each is lent, and what is taken back.

export async function liaison(turn: Turn, { enter }: NodeScope<undefined>): Promise<TurnUpdate> {
  const { input, memory, tally } = turn;
  if (input.kind === "inbox") throw new Error("A stranger's words never reach the liaison.");
  const text = inputText(input);
  const given: LiaisonGiven = {
    text,
    memory,
    focus: focusOf(turn),
    with_files: turn.awaiting?.kind === "media",
  };
  const result = await enter(liaisonGraph, { rounds: 0 }, given);
  const { orders, client_id, failure } = result;
  const apology: Reply = {
    text: `${failure}\n\nYour message is kept.`,
    buttons: orders.length === 0 ? [{ label: "Try again", action: { type: "say", text } }] : [],
  };
  const returning = GREETING.test(text) && memory.messages.length > 0;
  const replies = failure
    ? [...result.replies, apology]
    : result.replies.map((reply) => (returning ? { buttons: QUICK_ACTIONS, ...reply } : reply));
  const shown = replies.findLast(({ card }) => card)?.card;
  return {
    focus: { ...focusOn(given.focus, client_id), ...(shown && { post_id: shown.post_id }) },
    awaiting: awaitingAfter(turn, replies),
    ...(result.new_client && client_id && { setup: { client_id, asks: 0, voice: null } }),
    orders: withContext(orders, turn),
    read_outside: result.read_outside,
    tally: { ...tally, replies: [...tally.replies, ...replies], error: failure },
  };
}

function awaitingAfter({ awaiting }: Turn, replies: Reply[]): Awaiting | null {
  if (replies.some(({ buttons }) => buttons?.[0]?.action.type === "confirm")) return { kind: "confirmation" };
  // Files that were just sent stay in hand while she asks about the post that they are for.
  const stillAsking = replies.some(
    ({ text, buttons }) => text.includes("?") || buttons?.[0]?.action.type === "say",
  );
  return awaiting?.kind === "media" && stillAsking ? { kind: "media", describe: false } : null;
}

/** The order in hand, and how far it has got. */
export function inHand({ orders, work }: Pick<Turn, "orders" | "work">): { order: Order; work: Work } {
  const index = work?.index ?? 0;
  const order = orders[index];
  if (!order) throw new Error(`There is no order ${index} to work on.`);
  return {
    order,
    work: work?.round ? work : { index, round: 0, drafts: [], open: order.platforms, unwritten: [] },
  };
}

export async function creator(turn: Turn, { enter }: NodeScope<undefined>): Promise<TurnUpdate> {
  const { order, work } = inHand(turn);
  const job: Job = { order, index: work.index, drafts: work.drafts };
  const { written, unwritten } = await enter(creatorGraph, { platforms: work.open }, job);
  // A revision that fails leaves the attempt before it, objections and all.
  const drafts = order.platforms.flatMap((platform) => {
    const fresh = written.find((draft) => draft.platform === platform);
    return fresh ? [{ ...fresh, issues: [] }] : work.drafts.filter((draft) => draft.platform === platform);
  });
  const open = written.map((draft) => draft.platform);
  return {
    work: { ...work, round: work.round + 1, drafts, open, unwritten: [...work.unwritten, ...unwritten] },
  };
}

export async function critic(turn: Turn, { step, enter }: NodeScope<undefined>): Promise<TurnUpdate> {
  const { order, work } = inHand(turn);
  const job: Job = { order, index: work.index, drafts: work.drafts };
  const { findings } = await enter(criticGraph, { platforms: work.open }, job);
  const drafts = work.drafts.map((draft) => ({
    ...draft,
    issues: findings.findLast(({ platform }) => platform === draft.platform)?.issues ?? draft.issues,
  }));
  const faulted = drafts.filter(
    ({ platform, issues }) => work.open.includes(platform) && issues.some(({ code }) => code !== UNREVIEWED),
  );
  // Basic mode would only lay out the same words again.
  const sentBack = (await step.isBasicMode()) ? [] : faulted;
  for (const { platform, issues } of work.round <= MAX_REVISIONS ? sentBack : []) {
    await step.progress(
      `The critic asked for a change to the ${platformLabel(platform)} draft: ${issues[0]?.message}`,
    );
  }
  return { work: { ...work, drafts, open: sentBack.map((draft) => draft.platform) } };
}
