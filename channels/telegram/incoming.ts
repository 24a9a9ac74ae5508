import type { Chat, Message, Update, User } from "telegraf/types";

// What Telegram's updates mean to Aimee. Pure, so that the rules can be read in one place.

export interface RemoteFile {
  id: string;
  name: string;
  size: number;
  voice?: true;
}

export type Incoming = { chat: Chat; from: User } & (
  | { kind: "message"; text: string; files: RemoteFile[]; forwarded?: true }
  | { kind: "press"; query_id: string; data: string }
  | { kind: "edited" | "unreadable" | "blocked" | "left" }
);

type AnyMessage = Partial<
  Message.TextMessage &
    Message.PhotoMessage &
    Message.DocumentMessage &
    Message.VideoMessage &
    Message.VoiceMessage &
    Message.AudioMessage &
    Message.LeftChatMemberMessage
> &
  Pick<Message, "chat">;

const UNREADABLE = [
  "sticker",
  "animation",
  "video_note",
  "location",
  "contact",
  "poll",
  "dice",
  "story",
  "game",
];

// Telegram's apps cut a long paste at 4,096 characters, or at a line break some way before.
const LIKELY_CUT = 3000;

const messageOf = (update: Update): AnyMessage | undefined =>
  "message" in update ? (update.message as AnyMessage) : undefined;

/** Whether more of the same message may be on its way: the rest of an album, or of a long paste. */
export function mayContinue(update: Update): boolean {
  const message = messageOf(update);
  return Boolean(message?.media_group_id) || (message?.text?.length ?? 0) >= LIKELY_CUT;
}

export function continues(before: Update, next: Update): boolean {
  const [a, b] = [messageOf(before), messageOf(next)];
  if (!a || !b || !mayContinue(before) || a.from?.id !== b.from?.id) return false;
  if (a.media_group_id) return a.media_group_id === b.media_group_id;
  return b.text !== undefined && !b.text.startsWith("/") && (b.date ?? 0) - (a.date ?? 0) <= 3;
}

/** Reads updates that belong together. Null means that there is nothing to do, such as talk in a group. */
export function readUpdates(updates: Update[], bot: { id: string; username: string }): Incoming | null {
  const [first] = updates;
  if (!first) return null;
  if ("callback_query" in first) {
    const { id, from, message } = first.callback_query;
    const data = "data" in first.callback_query ? first.callback_query.data : "";
    return message ? { kind: "press", chat: message.chat, from, query_id: id, data } : null;
  }
  if ("my_chat_member" in first) {
    const { chat, from, new_chat_member } = first.my_chat_member;
    return chat.type === "private" && new_chat_member.status === "kicked"
      ? { kind: "blocked", chat, from }
      : null;
  }
  const messages =
    "edited_message" in first
      ? [first.edited_message as AnyMessage]
      : updates.flatMap((update) => messageOf(update) ?? []);
  const [lead] = messages;
  if (lead?.left_chat_member) return { kind: "left", chat: lead.chat, from: lead.left_chat_member };
  if (!lead?.from || lead.from.is_bot || !messages.some((message) => isAddressed(message, bot))) return null;
  const { chat, from } = lead;
  // A live location is edited every few seconds, and was answered when it was sent.
  if ("edited_message" in first) return lead.text || lead.caption ? { kind: "edited", chat, from } : null;
  if (UNREADABLE.some((kind) => kind in lead)) return { kind: "unreadable", chat, from };
  const text = joined(messages.map(textOf))
    .replace(new RegExp(`@${bot.username}\\b[,:]?`, "gi"), "")
    .trim();
  const files = messages.flatMap((message) => fileOf(message) ?? []);
  const forwarded = messages.some((message) => message.forward_origin) || undefined;
  if (text || files.length > 0) return { kind: "message", chat, from, text, files, forwarded };
  // A bare mention greets her. Anything else here is a service message, such as a pinned one.
  return lead.text ? { kind: "message", chat, from, text: "/start", files } : null;
}

function isAddressed(message: AnyMessage, bot: { id: string; username: string }): boolean {
  if (message.chat.type === "private") return true;
  const text = message.text ?? message.caption ?? "";
  const [command, target] = /^\/\w+(?:@(\w+))?/.exec(text) ?? [];
  if (command) return !target || target.toLowerCase() === bot.username.toLowerCase();
  return (
    new RegExp(`@${bot.username}\\b`, "i").test(text) || String(message.reply_to_message?.from?.id) === bot.id
  );
}

/** With the address of each link that hides behind words, which would otherwise be lost. */
function textOf({ text, caption, entities, caption_entities }: AnyMessage): string {
  return (entities ?? caption_entities ?? []).reduceRight(
    (whole, entity) => {
      const end = entity.offset + entity.length;
      return entity.type === "text_link"
        ? `${whole.slice(0, end)} (${entity.url})${whole.slice(end)}`
        : whole;
    },
    text ?? caption ?? "",
  );
}

/** A piece of the full length was cut in mid-word; a shorter one at a line break, which Telegram trims. */
function joined(pieces: string[]): string {
  return pieces
    .filter(Boolean)
    .map((piece) => (piece.length >= 4096 ? piece : `${piece}\n`))
    .join("");
}

function fileOf({ photo, document, video, voice, audio }: AnyMessage): RemoteFile | undefined {
  const spoken = voice ?? audio;
  if (spoken)
    return {
      id: spoken.file_id,
      name: audio?.file_name ?? "voice.ogg",
      size: spoken.file_size ?? 0,
      voice: true,
    };
  const file = photo?.toSorted((a, b) => a.width - b.width).at(-1) ?? document ?? video;
  const name = photo ? "photo.jpg" : ((document ?? video)?.file_name ?? (video ? "video.mp4" : "file"));
  return file && { id: file.file_id, name, size: file.file_size ?? 0 };
}
