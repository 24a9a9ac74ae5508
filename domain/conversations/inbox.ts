import { MINUTE } from "../../core/clock.ts";
import { afterCommit, json, one, transact } from "../../core/db.ts";
import { Conflict, Invalid, NotFound, TooLarge } from "../../core/errors.ts";
import { withoutKeys } from "../../core/model-providers.ts";
import { type Pace, requireTurn } from "../../core/pace.ts";
import { getClient } from "../clients/clients.ts";
import { announce, type Context } from "../context.ts";
import { getMany } from "../media/library.ts";
import { reachesReply } from "../runs/clients.ts";
import { summaryOf } from "../runs/run.ts";
import { enterConversation, type Venue } from "./conversation.ts";
import { type Input, inputText, MAX_MESSAGE_CHARACTERS, type Pressed } from "./input.ts";
import { settle } from "./outbox.ts";
import type { Button } from "./reply.ts";
import { missedOfCard } from "./shown.ts";

export const TURNS_QUEUE = "turns";

const KEY_REMOVED = "[key removed: it belongs on the settings page]";
const TRIGGERS = { text: "message", press: "button", order: "brief" } as const;

export interface Received {
  run_id: number;
  conversation_id: string;
}

/** Stores what arrived, with the run that will answer it, and wakes a worker. */
export function receive(ctx: Context, venue: Venue, input: Input): Promise<Received> {
  const { user_id, token_id } = ctx.actor;
  return transact(ctx, async (tx) => {
    const { sql } = tx;
    const now = tx.clock.now();
    // The conversation is locked, so runs are numbered in the order in which they commit.
    const { id, name } = await enterConversation(
      tx,
      { user_id, channel: tx.channel },
      { title: inputText(input), ...venue },
    );
    const { run_id } = await one(sql<{ run_id: number }[]>`
      with run as (
        insert into runs (trigger, status, user_id, conversation_id, client_id, summary, thread_id, created_at)
        values (${input.kind === "order" && input.order.unasked ? "suggestion" : TRIGGERS[input.kind]}, 'queued', ${user_id}, ${id}, ${clientOf(input)},
          ${summaryOf(inputText(input))}, ${`conversation-${id}`}, ${now})
        returning id
      )
      insert into messages (conversation_id, run_id, token_id, channel, input, created_at)
      select ${id}, run.id, ${token_id}, ${tx.channel}, ${json(sql, input)}, ${now} from run returning run_id`);
    await announce(tx, { type: "message", user_id, conversation_id: name, run_id });
    await afterCommit(tx, () => tx.jobs.wake(TURNS_QUEUE, { conversation_id: id }));
    return { run_id, conversation_id: name };
  });
}

function clientOf(input: Input): number | null {
  if (input.kind === "order") return input.order.client_id;
  return input.kind === "text" ? (input.client_id ?? null) : null;
}

export interface Message {
  text: string;
  client_id?: number;
  media_ids?: number[];
  /** Someone else wrote it. */
  forwarded?: true;
}

export async function receiveText(
  ctx: Context,
  venue: Venue,
  { text, client_id, media_ids = [], forwarded }: Message,
): Promise<Received> {
  if (!text.trim() && media_ids.length === 0) throw new Invalid("The message is empty.");
  const length = text.length > MAX_MESSAGE_CHARACTERS ? Array.from(text).length : text.length;
  if (length > MAX_MESSAGE_CHARACTERS) {
    const [given, limit] = [length, MAX_MESSAGE_CHARACTERS].map((count) => count.toLocaleString("en"));
    throw new TooLarge(
      `That message has ${given} characters, and the limit is ${limit}. Please send it in parts.`,
    );
  }
  await requireTurn(ctx, chatPace(ctx), "messages");
  if (client_id) await getClient(ctx, client_id);
  const media = (await getMany(ctx, media_ids)).map(({ id, kind, name }) => ({ id, kind, name }));
  return receive(ctx, venue, {
    kind: "text",
    // The history goes to whichever model is connected, now or later.
    text: withoutKeys(text.trim(), KEY_REMOVED),
    ...(client_id && { client_id }),
    ...(media.length > 0 && { media }),
    ...(forwarded && { forwarded }),
  });
}

/** A script with a token may go faster than a person types. */
function chatPace({ config: { settings }, channel, actor }: Context): Pace {
  const scripted = channel === "api";
  const burst = scripted ? settings.AIMEE_API_CHAT_PER_MINUTE : settings.AIMEE_CHAT_PER_MINUTE;
  return {
    key: `${scripted ? "script" : "chat"}-${actor.user_id}`,
    everyMs: Math.round(MINUTE / burst),
    burst,
  };
}

/** In a shared chat, anyone who is paired may press any button there, and acts with their own rights. */
export async function receivePress(ctx: Context, buttonId: string, chat?: Venue): Promise<Received> {
  const { sql } = ctx;
  const [, replyId = 0, index = 0] = /^(\d{1,15})\.(\d{1,3})$/.exec(buttonId)?.map(Number) ?? [];
  const here = chat?.via
    ? sql`c.channel = ${ctx.channel} and c.address = ${chat.via.address}`
    : sql`c.user_id = ${ctx.actor.user_id}`;
  const [reply] = await sql<{ name: string; buttons: Button[] }[]>`
    select c.name, o.buttons from outbox o join conversations c on c.id = o.conversation_id
    where o.id = ${replyId} and ${here} and ${reachesReply(ctx, "o")}`;
  const button = reply?.buttons[index];
  if (!reply || !button) throw new NotFound("That button");
  const venue = chat ?? { name: reply.name };
  const { label, action } = button;
  if (action.type !== "say") {
    const unread = saysYes(action) && (await missedOfCard(ctx, replyId));
    const pressed: Pressed = unread ? { type: "read_first", ...unread } : action;
    return receive(ctx, venue, { kind: "press", reply_id: replyId, label, action: pressed });
  }
  return transact(ctx, async (tx) => {
    // A double tap must not ask for the same post twice.
    if (!(await settle(tx, { reply_id: replyId, outcome: label })))
      throw new Conflict("That has been answered already.");
    return receiveText(tx, venue, action);
  });
}

function saysYes(action: Pressed): boolean {
  return (
    action.type === "approve" ||
    action.type === "confirm" ||
    (action.type === "call" && action.tool === "approve_post")
  );
}
