/** Something in one person's conversation. `conversation_id` is its name. */
export type ChatEvent = { user_id: number; conversation_id: string; run_id: number | null } & (
  | { type: "message" | "reply" | "run_finished" }
  | { type: "progress"; text: string }
  // The reply being written: keep the first `offset` characters and add `text`.
  | { type: "stream"; offset: number; text: string }
);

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

export type LiveEvent = ChatEvent | ClientEvent | ImportEvent | SystemEvent;
