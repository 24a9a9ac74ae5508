import type { Update } from "telegraf/types";
import { MINUTE } from "../../core/clock.ts";
import { transact } from "../../core/db.ts";
import { AppError, Unavailable } from "../../core/errors.ts";
import { takeTurn } from "../../core/pace.ts";
import { leaveGroup } from "../../domain/channels/groups.ts";
import {
  countGuess,
  endPairingOf,
  type Paired,
  pair,
  pairedAs,
  type Sender,
} from "../../domain/channels/pairing.ts";
import { closeUpdates, type StoredUpdate } from "../../domain/channels/updates.ts";
import type { Context, Services } from "../../domain/context.ts";
import { enterConversation, type Venue } from "../../domain/conversations/conversation.ts";
import { receivePress, receiveText } from "../../domain/conversations/inbox.ts";
import { say } from "../../domain/conversations/outbox.ts";
import { literal } from "../../domain/conversations/overview.ts";
import { addMedia } from "../../domain/media/library.ts";
import { readSetting } from "../../domain/settings/settings.ts";
import { type ReadFile, readFile, refuseIfTooLarge } from "../../integrations/media/read.ts";
import { type Bot, TELEGRAM } from "./bot.ts";
import { type Incoming, type RemoteFile, readUpdates } from "./incoming.ts";
import { conversationName } from "./presence.ts";
import { ANSWERED } from "./render.ts";

const HOW_TO_PAIR =
  "To talk to me, make a pairing code on Aimee's settings page and send it here as /start CODE.";

const SET_PIECES = {
  edited: "I cannot follow an edited message. Please send it again as a new one.",
  unreadable: "I can read text, photos, videos, documents and voice notes, but not that.",
};

/** Acts on updates that belong together, and closes them in the same transaction, so each counts once. */
export async function handleUpdates(
  services: Services,
  bot: Bot,
  stored: StoredUpdate<Update>[],
): Promise<void> {
  const { username = "" } = (await readSetting<{ username: string }>(services, "telegram_bot")) ?? {};
  const incoming = readUpdates(
    stored.map(({ payload }) => payload),
    { id: bot.id, username },
  );
  if (!incoming) return closeUpdates(services, stored);
  const { from, chat } = incoming;
  const sender = {
    channel: TELEGRAM,
    sender: String(from.id),
    name: [from.first_name, from.last_name].filter(Boolean).join(" "),
  };
  const closing = (work: (tx: Services) => Promise<unknown>): Promise<void> =>
    transact(services, async (tx) => {
      await closeUpdates(tx, stored);
      await work(tx);
    });
  const paired = await pairedAs(services, sender);
  // It only stops the button's spinner. The press counts even if Telegram finds the answer too old.
  if (incoming.kind === "press")
    void bot.call("answerCallbackQuery", {
      callback_query_id: incoming.query_id,
      text: paired ? undefined : HOW_TO_PAIR,
    });
  const aside = (text: string): Promise<void> => sayAside(services, bot, String(chat.id), text);
  const text = incoming.kind === "message" ? incoming.text : "";
  const code =
    /^\/start\s+(.+)/is.exec(text)?.[1] ??
    (paired ? undefined : /^(?=.*\d)[2-9A-HJ-NP-Z]{8}$/i.exec(text)?.[0]);

  if (incoming.kind === "blocked") return closing((tx) => endPairingOf(tx, sender, "blocked"));
  if (incoming.kind === "left")
    return closing(async (tx) => paired && leaveGroup(tx, paired.pairing_id, String(chat.id)));
  if (code) {
    const refusal = await pairWith(services, sender, code, incoming, closing);
    return refusal ? aside(refusal) : undefined;
  }
  if (!paired) {
    await closeUpdates(services, stored);
    return incoming.kind === "press" ? undefined : aside(HOW_TO_PAIR);
  }
  if (/^\/unpair\b/i.test(text)) {
    await closing((tx) => endPairingOf(tx, sender, "unpaired"));
    return aside("This Telegram account is no longer paired. Your clients and posts are as they were.");
  }
  const files = await Promise.all(
    (incoming.kind === "message" ? incoming.files : []).map((file) => fetchFile(bot, file)),
  );
  await closing((tx) =>
    takeMessage(
      { ...tx, actor: paired.actor, channel: TELEGRAM },
      venueOf(incoming, paired),
      incoming,
      files,
    ),
  );
}

/** Gives the refusal, if there is one. */
async function pairWith(
  services: Services,
  sender: Sender,
  code: string,
  incoming: Incoming,
  closing: (work: (tx: Services) => Promise<unknown>) => Promise<void>,
): Promise<string | undefined> {
  try {
    await countGuess(services, sender);
    await closing(async (tx) => {
      const paired = await pair(tx, sender, code);
      await receiveText({ ...tx, actor: paired.actor, channel: TELEGRAM }, venueOf(incoming, paired), {
        text: "/start",
      });
    });
    return undefined;
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    await closing(async () => undefined);
    return error.message;
  }
}

function venueOf({ chat }: Incoming, { pairing_id }: Paired): Venue {
  const address = String(chat.id);
  return {
    name: conversationName(address),
    title: "title" in chat ? `Telegram: ${chat.title}` : "Telegram",
    via: { pairing_id, address },
  };
}

async function takeMessage(
  tx: Context,
  venue: Venue,
  incoming: Incoming,
  files: (ReadFile | AppError)[],
): Promise<void> {
  const tell = async (text: string): Promise<void> =>
    say(tx, await enterConversation(tx, { user_id: tx.actor.user_id, channel: TELEGRAM }, venue), null, [
      { text },
    ]);
  const refusals = files.filter((file) => file instanceof AppError).map(({ message }) => literal(message));
  try {
    if (incoming.kind === "press" && incoming.data !== ANSWERED) await receivePress(tx, incoming.data, venue);
    if (incoming.kind === "edited" || incoming.kind === "unreadable") await tell(SET_PIECES[incoming.kind]);
    if (incoming.kind !== "message") return;
    const media_ids: number[] = [];
    for (const file of files)
      if (!(file instanceof AppError)) media_ids.push((await addMedia(tx, null, file)).id);
    if (refusals.length > 0) await tell([...new Set(refusals)].join("\n\n"));
    // A caption is about its file, so it is not acted on without it.
    if (files.length === 0 || media_ids.length > 0)
      await receiveText(tx, venue, { text: incoming.text, media_ids, forwarded: incoming.forwarded });
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    await tell(literal(error.message));
  }
}

async function fetchFile(bot: Bot, { id, name, size, voice }: RemoteFile): Promise<ReadFile | AppError> {
  try {
    refuseIfTooLarge(name, size);
    const answer = await bot.download(id);
    if ("value" in answer) return await readFile(name, answer.value, { voice });
    if (/too big/i.test(answer.failure.description)) refuseIfTooLarge(name, Infinity);
    return new Unavailable(`I could not fetch ${name} from Telegram. Please send it again.`);
  } catch (error) {
    if (error instanceof AppError) return error;
    throw error;
  }
}

/** A line to someone with no conversation here. It is tried once, and someone who floods the bot gets silence. */
async function sayAside(services: Services, bot: Bot, chat_id: string, text: string): Promise<void> {
  if (await takeTurn(services, { key: `telegram-aside-${chat_id}`, everyMs: MINUTE / 4, burst: 8 })) return;
  const answer = await bot.call("sendMessage", { chat_id, text });
  if ("failure" in answer)
    services.log.warn({ reason: answer.failure.description }, "a line to an unpaired chat was not delivered");
}
