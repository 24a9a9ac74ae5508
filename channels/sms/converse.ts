import { AppError, Invalid } from "../../core/errors.ts";
import { latestOffer, offerNumbered } from "../../domain/channels/choices.ts";
import { SMS } from "../../domain/channels/opt-outs.ts";
import type { Paired } from "../../domain/channels/pairing.ts";
import type { Services } from "../../domain/context.ts";
import { enterConversation } from "../../domain/conversations/conversation.ts";
import { receivePress, receiveText } from "../../domain/conversations/inbox.ts";
import { say } from "../../domain/conversations/outbox.ts";
import { literal } from "../../domain/conversations/overview.ts";
import { readCode, spokenLabel } from "./render.ts";

const NO_MEDIA =
  "I cannot take pictures or files by text message, so I have not acted on that. Please add them on the page.";

/** Takes a paired person's message into their conversation, as a press if it names a choice. */
export async function converse(
  services: Services,
  { actor, pairing_id }: Paired,
  { from, text, hasMedia }: { from: string; text: string; hasMedia: boolean },
): Promise<void> {
  const tx = { ...services, actor, channel: SMS };
  const venue = { name: `sms-${from}`, title: `SMS: ${from}`, via: { pairing_id, address: from } };
  const conversation = await enterConversation(tx, { user_id: actor.user_id, channel: SMS }, venue);
  try {
    if (hasMedia) throw new Invalid(NO_MEDIA);
    const button = await buttonNamed(tx, conversation.id, text);
    if (button) await receivePress(tx, button, venue);
    else await receiveText(tx, venue, { text: /^help$/i.test(text) ? "/help" : text });
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    await say(tx, conversation, null, [{ text: literal(error.message) }]);
  }
}

async function buttonNamed(tx: Services, conversationId: number, text: string): Promise<string | null> {
  const code = readCode(text);
  if (code) {
    const offer = await offerNumbered(tx, conversationId, code.number);
    if (offer?.buttons[code.index]) return `${offer.id}.${code.index}`;
    if (offer) throw new Invalid(`${text} is not one of the choices. Please look at the codes again.`);
    return null;
  }
  const offer = await latestOffer(tx, conversationId);
  const words = text.replace(/[.!]$/, "").toLowerCase();
  const index = offer?.buttons.findIndex(({ label }) => spokenLabel(label).toLowerCase() === words) ?? -1;
  return offer && index >= 0 ? `${offer.id}.${index}` : null;
}
