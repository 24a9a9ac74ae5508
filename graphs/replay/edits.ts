import type { ChatRequest } from "../../agents/chat.ts";
import { Invalid } from "../../core/errors.ts";
import { platformLabel } from "../../domain/content/platforms.ts";
import type { Input } from "../../domain/conversations/input.ts";
import type { Order } from "../../domain/posts/order.ts";
import type { Edits } from "../../domain/runs/replay.ts";
import type { Work } from "../supervisor/state.ts";

/** The part of the supervisor's state, or of an update to it, that an edit can touch. */
export interface Editable {
  __start__?: Editable;
  input?: Input;
  orders?: Order[];
  work?: Work | null;
}

/** `recorded` is the brief that the run came to, for a state from before its order was placed. */
export function withBrief<Values extends Editable>(
  values: Values,
  brief: string | undefined,
  recorded?: string,
): Values {
  if (brief === undefined) return values;
  const { __start__, input, orders, work } = values;
  const index = work?.index ?? 0;
  const old = orders?.[index]?.brief ?? recorded;
  return {
    ...values,
    ...(__start__ && { __start__: withBrief(__start__, brief, recorded) }),
    ...(orders && { orders: orders.map((order, at) => (at === index ? { ...order, brief } : order)) }),
    ...(input?.kind === "order" && { input: { ...input, order: { ...input.order, brief } } }),
    ...(input?.kind === "text" && old && { input: { ...input, text: input.text.replace(old, () => brief) } }),
  };
}

/** Puts the given text in place of the creator's, and sends it to the critic. */
export function withDrafts<Values extends Editable>(values: Values, edits: Edits["drafts"]): Values {
  const { work } = values;
  if (!edits || !work) return values;
  const missing = edits.find(
    ({ platform }) => platform && !work.drafts.some((draft) => draft.platform === platform),
  );
  if (missing?.platform)
    throw new Invalid(
      `edits.draft: this run has no ${platformLabel(missing.platform)} draft.`,
      "invalid_edit",
    );
  const open = new Set(work.open);
  const drafts = work.drafts.map((draft) => {
    const edit = edits.find(({ platform }) => draft.platform === (platform ?? draft.platform));
    if (edit) open.add(draft.platform);
    return edit ? { ...draft, content: edit.content, issues: [] } : draft;
  });
  return { ...values, work: { ...work, drafts, open: [...open] } };
}

/** Replaces the agent's instructions, the first section. What follows them, such as the client's voice, stays. */
export function withSystemPrompt(request: ChatRequest, { system_prompts }: Edits): ChatRequest {
  const prompt = system_prompts?.[request.agent];
  const [first, ...rest] = request.messages;
  if (prompt === undefined || first?.role !== "system") return request;
  return {
    ...request,
    messages: [{ ...first, sections: [prompt, ...first.sections.slice(1)] }, ...rest],
  };
}
