import { endPairingOf } from "../../domain/channels/pairing.ts";
import type { Services } from "../../domain/context.ts";
import type { Unsent } from "../../domain/conversations/delivery.ts";
import { previewBytes } from "../../domain/media/files.ts";
import type { Delivery, PushChannel } from "../channel.ts";
import { type Answer, Bot, type Failure, TELEGRAM } from "./bot.ts";
import { plain } from "./format/spans.ts";
import { CAPTION_LIMIT, toParts } from "./format/split.ts";
import { heedFloodWait, turnToSend } from "./pace.ts";
import { keyboardOf, spansOf } from "./render.ts";

export const telegram: PushChannel = {
  name: TELEGRAM,
  label: "Telegram",
  setting: "TELEGRAM_BOT_TOKEN",
  async deliver(services, unsent, sent) {
    const bot = await Bot.from(services.config);
    if (!bot) return { kind: "failed", reason: "TELEGRAM_BOT_TOKEN is not set." };
    return unsent.delivered ? showOutcome(services, bot, unsent) : send(services, bot, unsent, sent);
  },
};

async function send(
  services: Services,
  bot: Bot,
  unsent: Unsent,
  sent: (remoteId: string) => Promise<void>,
): Promise<Delivery> {
  const { reply, address: chat_id, sent_parts } = unsent;
  const pictures = reply.card?.media.filter(({ kind }) => kind === "image") ?? [];
  // Every picture is approved, so every one is shown. The last carries the start of the card.
  const parts = [
    ...pictures.slice(1).flatMap((_, at) => toParts(plain(`Picture ${at + 1} of ${pictures.length}`))),
    ...toParts(spansOf(reply), pictures.length > 0 ? CAPTION_LIMIT : undefined),
  ];
  for (const [at, part] of [...parts.entries()].slice(sent_parts.length)) {
    const until = await turnToSend(services, chat_id);
    if (until) return { kind: "wait", until };
    const common = { chat_id, reply_markup: at === parts.length - 1 ? keyboardOf(reply) : undefined };
    const picture = pictures[at];
    const photo = picture ? await previewBytes(services, picture.id) : null;
    const post = (
      text: string,
      parse_mode: "HTML" | undefined,
      withPhoto: boolean,
    ): Promise<Answer<{ message_id: number }>> =>
      photo && withPhoto
        ? bot.call("sendPhoto", {
            ...common,
            photo: { source: Buffer.from(photo), filename: "photo.jpg" },
            caption: text,
            parse_mode,
          })
        : bot.call("sendMessage", {
            ...common,
            text,
            parse_mode,
            link_preview_options: { is_disabled: true },
          });
    let answer = await post(part.html, "HTML", true);
    // Whatever Telegram objects to, the formatting or the picture, the words still have to arrive.
    if ("failure" in answer && answer.failure.status === 400)
      answer = await post(part.text, undefined, /entit/i.test(answer.failure.description));
    if ("failure" in answer) return afterFailure(services, chat_id, answer.failure);
    await sent(String(answer.value.message_id));
  }
  return { kind: "sent" };
}

async function showOutcome(
  services: Services,
  bot: Bot,
  { reply, address: chat_id, sent_parts }: Unsent,
): Promise<Delivery> {
  const until = await turnToSend(services, chat_id);
  if (until) return { kind: "wait", until };
  const answer = await bot.call("editMessageReplyMarkup", {
    chat_id,
    message_id: Number(sent_parts.at(-1)),
    reply_markup: keyboardOf(reply),
  });
  return "failure" in answer ? afterFailure(services, chat_id, answer.failure) : { kind: "sent" };
}

/** After no answer the part is sent again: in a private chat, a review card twice is better than never. */
async function afterFailure(services: Services, chatId: string, failure: Failure): Promise<Delivery> {
  const until = await heedFloodWait(services, chatId, failure);
  if (until) return { kind: "wait", until };
  // A private chat's id is its person's id, so for a group this ends nothing.
  if (failure.status === 403) await endPairingOf(services, { channel: TELEGRAM, sender: chatId }, "blocked");
  return {
    kind: failure.status === 400 || failure.status === 403 ? "refused" : "failed",
    reason: failure.description,
  };
}
