import { json } from "../../core/db.ts";
import { Conflict } from "../../core/errors.ts";
import { sha256 } from "../../core/secrets.ts";
import type { Context, Services } from "../context.ts";

/** How the thing stands that a button acts on. */
export interface State {
  client_id: number;
  /** A sentence, for whoever presses too late. */
  words: string;
  /** Tells it from an earlier state that read the same, such as the pause before this one. */
  round?: number;
}

export function tagOf({ words, round = 0 }: State): string {
  return sha256(`${round} ${words}`).slice(0, 16);
}

export function changedSince(state: State): Conflict {
  return new Conflict(
    `That has changed since I asked, so I have done nothing. ${state.words}`,
    "stale_state",
  );
}

/** The client's latest call of any of these tools. */
export async function lastCall(
  { sql }: Services,
  clientId: number,
  tools: string[],
): Promise<{ id: number; created_at: string } | undefined> {
  const [call] = await sql<{ id: number; created_at: string }[]>`
    select id, created_at from audit_log where client_id = ${clientId} and action in ${sql(tools)} order by id desc limit 1`;
  return call;
}

/** When the button that is being pressed was made, if it is one that release 0.1.0 stored, and so names no state. */
export async function untaggedSince(
  { sql, turn }: Context,
  tool: string,
  input: object,
): Promise<string | undefined> {
  if (!turn || turn.message) return undefined;
  const [reply] = await sql<{ created_at: string }[]>`
    select created_at from outbox, jsonb_array_elements(buttons) as button
    where conversation_id = ${turn.conversation_id} and outcome is null
      and button -> 'action' ->> 'tool' = ${tool} and button -> 'action' -> 'input' <@ ${json(sql, input)}::jsonb
    order by id limit 1`;
  return reply?.created_at;
}
