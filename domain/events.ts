import type { Platform } from "./content/platforms.ts";

/** Something in one person's conversation. `conversation_id` is its name. */
export type ChatEvent = { user_id: number; conversation_id: string; run_id: number | null } & (
  | { type: "message" | "reply" | "run_finished" }
  | { type: "progress"; text: string }
  // The reply being written: keep the first `offset` characters and add `text`.
  | { type: "stream"; offset: number; text: string }
);

export type DraftState = "writing" | "rewriting" | "written" | "passed" | "faulted" | "failed";

/** A draft before its card. It is stored nowhere, cannot be approved, and does not count as shown. */
export interface LiveDraft {
  user_id: number;
  conversation_id: string;
  run_id: number;
  client_id: number;
  post_id: number;
  platform: Platform;
  label: string;
  state: DraftState;
  /** The critic's first, while it is `faulted` or `rewriting`. */
  objection: string | null;
  /** With its fields, as in a card's text. */
  text: string;
}

/** A draft has changed: keep the first `offset` characters and add `text`. */
export type DraftEvent = LiveDraft & { type: "draft"; offset: number };

/** The same between processes, where events are small and may be lost. A change's last piece has the whole text's checksum. */
export type DraftPiece = LiveDraft & { type: "draft_piece"; offset: number; checksum: number | null };

/** Something about a client has changed, for everyone who can reach that client. */
export type ClientEvent = { client_id: number } & ({ type: "client" } | { type: "post"; post_id: number });

/** How far one person's import has got. */
export interface ImportEvent {
  type: "import";
  user_id: number;
  client_id: number;
  stage: "checking" | "saving";
  done: number;
  total: number;
}

/** A part of the system has turned red or green, for admins. Also for everyone, after events may have been lost. */
export interface SystemEvent {
  type: "system";
}

/** What the event stream sends. */
export type LiveEvent = ChatEvent | DraftEvent | ClientEvent | ImportEvent | SystemEvent;

export type BusEvent = Exclude<LiveEvent, DraftEvent> | DraftPiece;
