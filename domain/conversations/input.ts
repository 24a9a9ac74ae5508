import { listed } from "../../core/text.ts";
import type { MediaKind } from "../../integrations/media/read.ts";
import type { Order } from "../posts/order.ts";
import type { Action } from "./reply.ts";

export const MAX_MESSAGE_CHARACTERS = 20_000;

export interface Attachment {
  id: number;
  kind: MediaKind;
  name: string;
}

/** A `say` button arrives as the text that it stands for. */
export type Pressed = Exclude<Action, { type: "say" }>;

/** What starts a turn. */
export type Input =
  | { kind: "text"; text: string; client_id?: number; media?: Attachment[]; spoken?: true; forwarded?: true }
  | { kind: "press"; reply_id: number; label: string; action: Pressed }
  | { kind: "order"; order: Order };

/** The input in words, for history and lists. */
export function inputText(input: Input): string {
  if (input.kind === "order") return input.order.feedback ?? input.order.brief;
  if (input.kind === "press") return input.label;
  return (
    input.text ||
    `[sent ${listed((input.media ?? []).map(({ kind, name }) => (kind === "voice" ? "a voice note" : name)))}]`
  );
}
