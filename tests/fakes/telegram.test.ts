import { Telegram } from "telegraf";
import { afterEach, beforeEach, expect, test } from "vitest";
import { eventually } from "../support/waiting.ts";
import { type FakeTelegram, startFakeTelegram } from "./telegram.ts";

let fake: FakeTelegram;
let api: Telegram;
let sam: ReturnType<FakeTelegram["user"]>;
beforeEach(async () => {
  fake = await startFakeTelegram();
  api = new Telegram(fake.token, { apiRoot: fake.url });
  sam = fake.user({ id: 1 });
});
afterEach(() => fake.close());

const HTML = { parse_mode: "HTML" };
const button = (fields) => ({ reply_markup: { inline_keyboard: [[{ text: "Approve", ...fields }]] } });
const poll = (params = {}) => api.callApi("getUpdates", params);
const bytes = Buffer.from([0xff, 0xd8, 13, 10, 13, 10, 0, 0x80]);

test("only the right token is let in", async () => {
  expect((await api.getMe()).username).toBe(fake.username);
  await expect(new Telegram("1:wrong", { apiRoot: fake.url }).getMe()).rejects.toThrow("401");
});

test.each([
  ["1 < 2", HTML, "Unsupported start tag"],
  ["<p>a</p>", HTML, "Unsupported start tag"],
  ["<b>a", HTML, "Can't find end tag"],
  ["<b><i>a</b></i>", HTML, "Unmatched end tag"],
  ["a</b>", HTML, "Unexpected end tag"],
  ["<b> </b>", HTML, "text is empty"],
  ["\ud83d", {}, "UTF-8"],
  ["a".repeat(4097), {}, "too long"],
  ["a", button({ callback_data: "é".repeat(33) }), "BUTTON_DATA_INVALID"],
  ["a", button({ url: "ftp://example.com" }), "Wrong HTTP URL"],
])("bad message %# is refused", async (text, extra, reason) => {
  await expect(api.sendMessage(1, text, extra)).rejects.toThrow(reason);
  expect(sam.messages).toEqual([]);
});

test("length is counted after parsing", async () => {
  await api.sendMessage(1, `<b>${"&lt;".repeat(4096)}</b>`, HTML);
  expect(sam.messages[0].text).toBe("<".repeat(4096));
});

test("a waiting poll gets the next update, which stays until an offset confirms it", async () => {
  fake.nextUpdateId = 500;
  const waiting = poll({ timeout: 30 });
  await eventually(() => expect(fake.calls).toHaveLength(1));
  const update = sam.say("/start@aimee_test_bot hi @aimee_test_bot");
  expect(update.message.entities.map(({ type }) => type)).toEqual(["bot_command", "mention"]);
  expect(await waiting).toEqual([update]);
  sam.sticker();
  expect(await poll({ limit: 1 })).toEqual([update]);
  await poll({ offset: 501 });
  expect(fake.pending.map(({ update_id }) => update_id)).toEqual([501]);
});

test("a second poll ends the first, and a webhook rules out polling", async () => {
  const first = poll({ timeout: 30 }).catch((error) => error.code);
  await eventually(() => expect(fake.calls).toHaveLength(1));
  await poll();
  expect(await first).toBe(409);
  await api.setWebhook("https://example.com/hook", { secret_token: "s" });
  await expect(poll()).rejects.toThrow("409");
  await api.deleteWebhook();
  expect(await poll()).toEqual([]);
});

test("a card is pressed, edited and deleted", async () => {
  const { message_id } = await api.sendMessage(1, "Draft", button({ callback_data: "yes" }));
  const { callback_query } = sam.press(sam.messages[0], "App");
  expect(callback_query.data).toBe("yes");
  await api.answerCbQuery(callback_query.id);
  await api.editMessageText(1, message_id, undefined, "Approved");
  expect(sam.messages).toMatchObject([{ text: "Approved", buttons: [], edits: 1 }]);
  await expect(api.editMessageReplyMarkup(1, message_id)).rejects.toThrow("not modified");
  await api.deleteMessage(1, message_id);
  expect(sam.messages).toEqual([]);
});

test("files travel both ways unchanged, within the limits", async () => {
  await api.sendPhoto(1, { source: bytes }, { caption: "é\nb", ...button({ callback_data: "x" }) });
  expect(sam.messages).toMatchObject([{ photo: bytes, text: "é\nb", buttons: [{ callback_data: "x" }] }]);
  await expect(api.sendPhoto(1, { source: bytes }, { caption: "a".repeat(1025) })).rejects.toThrow(
    "too long",
  );
  const link = await api.getFileLink(sam.photo(bytes).message.photo.at(-1).file_id);
  expect(Buffer.from(await (await fetch(link)).arrayBuffer())).toEqual(bytes);
  const { document } = sam.document(bytes, { file_name: "a.pdf", file_size: 21 * 2 ** 20 }).message;
  await expect(api.getFile(document.file_id)).rejects.toThrow("too big");
});

test("planned failures come in order, and only an accepted one delivers", async () => {
  fake.fail("sendMessage", { status: 429, description: "Too Many Requests", retry_after: 30 });
  fake.fail("sendMessage", "hang-up");
  fake.fail("sendMessage", "accept-then-hang-up");
  await expect(api.sendMessage(1, "a")).rejects.toMatchObject({ parameters: { retry_after: 30 } });
  await expect(api.sendMessage(1, "b")).rejects.toThrow("hang up");
  await expect(api.sendMessage(1, "c")).rejects.toThrow("hang up");
  expect(sam.messages.map(({ text }) => text)).toEqual(["c"]);
});

test("a blocked bot is told, and cannot write", async () => {
  expect(sam.block().my_chat_member.new_chat_member.status).toBe("kicked");
  await expect(api.sendMessage(1, "a")).rejects.toThrow("403");
});
