import type { Focus } from "../../agents/memory.ts";
import type { Settlement } from "../../domain/conversations/outbox.ts";
import type { Reply } from "../../domain/conversations/reply.ts";
import type { Order } from "../../domain/posts/order.ts";
import { proposalReply } from "../liaison/act.ts";
import { toolNamed } from "../liaison/toolbox.ts";
import { attempt, type Refusal } from "../recording/outcome.ts";
import type { Step } from "../recording/step.ts";
import type { Awaiting } from "../supervisor/state.ts";

/** What a command comes to. */
export interface Effect {
  replies?: Reply[];
  orders?: Order[];
  post_ids?: number[];
  focus?: Focus;
  awaiting?: Awaiting;
  settlement?: Settlement;
  /** The client whose next set-up question is due. */
  guide?: number;
  /** A confirmed call went through. */
  done?: true;
}

export function saying(text: string): Effect {
  return { replies: [{ text }] };
}

export function combined(effects: Effect[]): Effect {
  return {
    ...Object.assign({}, ...effects),
    replies: effects.flatMap((effect) => effect.replies ?? []),
    orders: effects.flatMap((effect) => effect.orders ?? []),
    post_ids: effects.flatMap((effect) => effect.post_ids ?? []),
  };
}

/** Calls a tool for the person, who confirms only a warning. `then` says what its output means for the turn. */
export async function viaTool<Output>(
  step: Step,
  name: string,
  input: object,
  then: (output: Output) => Effect,
  otherwise: (refusal: Refusal) => Effect | Promise<Effect> = ({ message }) => saying(message),
  confirmed = false,
): Promise<Effect> {
  const tool = await attempt(() => toolNamed(name));
  if ("error" in tool) return otherwise(tool.error);
  const result = await step.tool({ tool: tool.value, input, by: "person", unwarned: !confirmed });
  if ("error" in result) return otherwise(result.error);
  if ("output" in result) return { ...then(result.output as Output), orders: result.orders };
  if ("proposal" in result)
    return {
      replies: [proposalReply(tool.value, result.input, result.proposal)],
      awaiting: { kind: "confirmation" },
    };
  return result.orders.length > 0 ? { orders: result.orders } : saying(result.would_have);
}
