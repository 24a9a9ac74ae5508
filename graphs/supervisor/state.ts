import { Annotation } from "@langchain/langgraph";
import { type Focus, type Memory, NO_MEMORY, remember, type Said } from "../../agents/memory.ts";
import type { Platform } from "../../domain/content/platforms.ts";
import type { Input } from "../../domain/conversations/input.ts";
import type { Settlement } from "../../domain/conversations/outbox.ts";
import type { Reply, Seen } from "../../domain/conversations/reply.ts";
import { daysPhraseIn } from "../../domain/media/plan.ts";
import type { Order } from "../../domain/posts/order.ts";
import type { CheckedDraft } from "../../domain/posts/view.ts";
import type { RunResult } from "../../domain/runs/run.ts";
import type { Unwritten } from "../creator.ts";
import { latest } from "../fields.ts";

/** A stored message, or a new item in a client's inbox. With `afresh`, the conversation first forgets. */
export type TurnInput = (Input | { kind: "inbox"; item_id: number; client_id: number }) & { afresh?: true };

/** What she has just asked for, which lets code take the next message. */
export type Awaiting =
  | ({ kind: "feedback"; platform?: Platform } & Seen)
  | { kind: "confirmation" }
  | { kind: "time"; post_id: number }
  | { kind: "inbox_reply"; item_id: number; state_tag?: string }
  | { kind: "setup"; client_id: number; step: number; proposal: string | null }
  // Files have just come in. `describe` means that she has asked what they show.
  | { kind: "media"; describe: boolean };

/** Onboarding that is under way. The answers themselves are rows. */
export interface Setup {
  client_id: number;
  /** How often the current question has come up. */
  asks: number;
  voice: string | null;
}

/** The order being written. */
export interface Work {
  index: number;
  /** How many times the creator has had a go. */
  round: number;
  drafts: CheckedDraft[];
  /** The platforms that the next step, creator or critic, has to deal with. */
  open: Platform[];
  unwritten: Unwritten[];
}

/** What the turn has come to so far. */
export interface Tally {
  replies: Reply[];
  post_ids: number[];
  drafts: RunResult["drafts"];
  settlement: Settlement | null;
  error: string | null;
}

export const EMPTY_TALLY: Tally = { replies: [], post_ids: [], drafts: [], settlement: null, error: null };

export const TurnState = Annotation.Root({
  // These four last from turn to turn: they are the conversation's memory.
  memory: Annotation<Memory, Said[] | "forget">({
    reducer: (memory, said) => (said === "forget" ? NO_MEMORY : remember(memory, said)),
    default: () => NO_MEMORY,
  }),
  focus: latest<Focus>({}),
  awaiting: latest<Awaiting | null>(null),
  setup: latest<Setup | null>(null),

  input: Annotation<TurnInput>,
  orders: latest<Order[]>([]),
  /** Text from outside was read in this turn. See outside.ts. */
  read_outside: latest(false),
  work: latest<Work | null>(null),
  tally: latest(EMPTY_TALLY),
});

export type Turn = typeof TurnState.State;
export type TurnUpdate = { [Field in keyof Omit<Turn, "memory">]?: Turn[Field] } & {
  memory?: Said[] | "forget";
};

export function newTurn(input: TurnInput): TurnUpdate {
  const orders = input.kind === "order" ? [input.order] : [];
  const forgotten = input.afresh && { memory: "forget" as const, focus: {}, awaiting: null, setup: null };
  return { ...forgotten, input, orders, read_outside: false, work: null, tally: EMPTY_TALLY };
}

/** The focus once the person has turned to this client. What belonged to another one is dropped. */
export function focusOn(focus: Focus, clientId: number | null | undefined): Focus {
  return !clientId || clientId === focus.client_id ? focus : { client_id: clientId };
}

/** The focus for this turn: the caller may have named a client along with the message. */
export function focusOf({ focus, input }: Pick<Turn, "focus" | "input">): Focus {
  return focusOn(focus, input.kind === "text" ? input.client_id : undefined);
}

/** A new post takes the files that were just sent, and keeps the person's own words, which may say when it is for. */
export function withContext(orders: Order[], { input, awaiting, focus }: Turn): Order[] {
  return orders.map((order) => {
    if (order.kind !== "write" || input.kind !== "text") return order;
    const fresh =
      awaiting?.kind === "media" && order.client_id === focus.client_id
        ? focus.media?.map(({ id }) => id)
        : undefined;
    return { ...order, media_ids: order.media_ids ?? fresh, when: daysPhraseIn(input.text) };
  });
}
