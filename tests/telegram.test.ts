import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { startFakeTelegram } from "./fakes/telegram.ts";
import { gate } from "./support/model.ts";
import { pdf, picture, video } from "./support/pictures.ts";
import { studio } from "./support/studio.ts";
import { chatter, pairedChatter, telegramEnv } from "./support/telegram.ts";
import { eventually } from "./support/waiting.ts";

const tg = await startFakeTelegram();
const s = studio({ env: telegramEnv(tg) });

// Flood limits go by the app's clock, so running it fast keeps them in force without the waiting.
const hurry = setInterval(() => s.app?.clock.advance(200), 25);
afterAll(async () => {
  clearInterval(hurry);
  await tg.close();
});

const WRITE = "Write a post for Instagram and X about our spring menu";
const newCode = async () => (await s.user.call("create_pairing_code")).code;
const callsTo = (method, person) =>
  tg.calls.filter((call) => call.method === method && String(call.params.chat_id) === String(person.id));
const posts = async () => (await s.user.call("list_posts", { client_id: s.client.id })).items;

describe("pairing", () => {
  test("a stranger gets one line and no model call, and a company's name pairs nobody", async () => {
    const stranger = chatter(tg);
    stranger.say("Hello, I am from Café Lune");
    expect((await stranger.hears(/pairing code/)).text).not.toContain("\n");
    stranger.say("/start Café Lune");
    await stranger.hears(/not valid/);
    expect([stranger.messages.length, s.asked().length]).toEqual([2, 0]);
  });

  test("the page's link pairs one chat, once, within the hour", async () => {
    const { code, link } = await eventually(async () => {
      const made = await s.user.call("create_pairing_code");
      expect(made.link).not.toBeNull();
      return made;
    });
    expect(link).toBe(`https://t.me/${tg.username}?start=${code}`);
    const [first, second] = [chatter(tg), chatter(tg)];
    first.say(`/start ${code.toLowerCase()}`);
    await first.hears(/1 of 4/);
    second.say(`/start ${code}`);
    await second.hears(/not valid/);
    const late = await newCode();
    s.app.clock.advance(3600_000);
    second.say(`/start ${late}`);
    await second.hears(/expired/);
    expect((await s.user.call("list_pairings")).items).toMatchObject([{ channel: "telegram", active: true }]);
    expect(tg.commands.map(({ command }) => command)).toEqual(
      expect.arrayContaining(["help", "status", "draft", "unpair"]),
    );
  });

  test("after five wrong guesses even the right code has to wait", async () => {
    const guesser = chatter(tg);
    for (let n = 0; n < 5; n++) guesser.say(`/start WRONG00${n}`);
    guesser.say(`/start ${await newCode()}`);
    await guesser.hears(/Too many tries/);
    expect((await s.user.call("list_pairings")).items).toEqual([]);
  });

  test("/unpair ends it, so does the page, and so does blocking the bot", async () => {
    const [a, b, c] = [
      await pairedChatter(tg, s.user),
      await pairedChatter(tg, s.user),
      await pairedChatter(tg, s.user),
    ];
    a.say("/unpair");
    await a.hears(/no longer paired/);
    await s.user.call("unpair", { pairing_id: (await s.user.call("list_pairings")).items[0].id });
    c.block();
    for (const person of [a, b]) {
      person.say("/status");
      await person.hears(/pairing code/);
    }
    await eventually(async () =>
      expect((await s.user.call("list_pairings")).items).toMatchObject([
        { active: false, end_reason: "blocked" },
      ]),
    );
  });

  test("in a group she answers only when addressed, and each sender has their own rights", async () => {
    const viewer = await s.app.userWith("viewer", [s.client.id]);
    const chat = { id: -100777, type: "supergroup" };
    const inGroup = async (api) => chatter(tg, { id: (await pairedChatter(tg, api)).id, chat });
    const [owner, onlooker] = [await inGroup(s.user), await inGroup(viewer)];
    owner.say("Shall we get lunch?");
    owner.say("/status@another_bot");
    owner.say(`@${tg.username} ${WRITE}`);
    const card = await owner.hears(/Here is post/);
    expect(s.asked("liaison").map(({ lastUser }) => lastUser)).toEqual([WRITE]);
    onlooker.press(card, "Approve");
    await onlooker.hears(/needs the approver role/);
    expect(await posts()).toMatchObject([{ status: "pending_review" }]);
  });
});

describe("a paired chat", () => {
  let me;
  beforeEach(async () => {
    me = await pairedChatter(tg, s.user);
  });

  test("a slow turn shows typing again and again and edits one progress message, while another chat is answered", async () => {
    const [writing, judging] = [gate(), gate()];
    s.script({ creator: () => writing.opened, critic: () => judging.opened });
    const typedBefore = callsTo("sendChatAction", me).length;
    me.say(WRITE);
    const progress = await me.hears(/Writing for X/);
    const other = await pairedChatter(tg, s.user);
    other.say("hello");
    await other.hears(/You said: hello/);
    writing.open();
    await eventually(() =>
      expect(me.messages.at(-1)).toMatchObject({
        message_id: progress.message_id,
        text: expect.stringContaining("critic"),
      }),
    );
    await eventually(() => expect(callsTo("sendChatAction", me).length).toBeGreaterThan(typedBefore + 1));
    judging.open();
    await me.hears(/Here is post/);
    await eventually(() => expect(me.count(/Writing for/)).toBe(0));
  });

  test("a button works after a restart, counts when its answer is too old, and then shows the outcome", async () => {
    me.say(WRITE);
    const card = await me.hears(/Here is post/);
    await s.app.restart();
    tg.fail("answerCallbackQuery", { status: 400, description: "Bad Request: query is too old" });
    me.press(card, "Approve");
    await me.hears(/is approved/);
    expect(await posts()).toMatchObject([{ status: "approved" }]);
    await eventually(() =>
      expect(me.messages.find(({ message_id }) => message_id === card.message_id).buttons).toMatchObject([
        { text: "✓ Approved" },
      ]),
    );
  });

  test("a draft with <, &, _ and an unclosed * arrives whole and once, with its buttons, after the formatted send is rejected", async () => {
    const text = "Tea <3 & cake_time *today at the_café";
    s.script({
      creator: () => ({ json: { text } }),
      critic: () =>
        void tg.fail("sendMessage", { status: 400, description: "Bad Request: can't parse entities" }),
    });
    me.say("Write a post for X about tea");
    const card = await me.hears(/Here is post/);
    expect([card.text.includes(text), card.buttons[0].text, me.count(/Here is post/)]).toEqual([
      true,
      "Approve",
      1,
    ]);
  });

  test("9,000 characters with an emoji across 4,096 arrive in order, with the buttons on the last part", async () => {
    const content = `${"a".repeat(4030)}${"😀".repeat(40)}${"b".repeat(4890)}`;
    const post = await s.user.draft(s.client.id, content, "facebook");
    me.say("/status");
    me.press(await me.hears(/open post/), `See post ${post.id}`);
    const first = await me.hears(/waiting for review\./);
    await eventually(() => expect(me.messages.at(-1).buttons[0]?.text).toBe("Approve"));
    const parts = me.messages.filter(({ message_id }) => message_id >= first.message_id);
    expect(parts.map(({ text }) => text).join("")).toContain(content);
    expect(parts.slice(0, -1).flatMap(({ buttons }) => buttons)).toEqual([]);
  });

  test("a card with a photo and 1,500 characters is a caption and a message", async () => {
    s.script({ creator: () => ({ json: { text: "Lemon tart is back. ".repeat(75).trim() } }) });
    me.photo(await picture().toBuffer(), { caption: "Write a post for Facebook about our tart" });
    const photo = await me.hears(/Here is post/);
    expect(photo.photo).toBeDefined();
    me.press(
      await eventually(() => me.messages.find(({ buttons }) => buttons.length > 3) ?? expect.unreachable()),
      "See full",
    );
    const caption = await me.hears(/waiting for review\./);
    const rest = await me.hears(/tart is back/);
    expect([caption.photo !== undefined, caption.buttons, rest.buttons[0].text]).toEqual([
      true,
      [],
      "Approve",
    ]);
    expect(`${caption.text} ${rest.text}`.match(/Lemon\s+tart\s+is\s+back/g)).toHaveLength(75);
  });

  test("a card shows every picture of its post", async () => {
    for (let n = 0; n < 3; n++)
      me.photo(await picture(600 + n, 600).toBuffer(), {
        media_group_id: "three",
        caption: n === 0 ? "Write a post for Facebook about our tarts" : undefined,
      });
    await me.hears(/Here is post/);
    const photos = me.messages.filter(({ photo }) => photo);
    expect(photos.map(({ text }) => text.slice(0, 12))).toEqual([
      "Picture 1 of",
      "Picture 2 of",
      "Here is post",
    ]);
  });

  test("an album is one turn, and a video and a PDF go into the library too", async () => {
    for (let n = 0; n < 3; n++) me.photo(await picture().toBuffer(), { media_group_id: "album" });
    await me.hears(/added 3 files[\s\S]*What shall I do/);
    me.video(video());
    await me.hears(/What does it show/);
    me.document(pdf("Lunch costs 14 euros"), { file_name: "menu.pdf", mime_type: "application/pdf" });
    await me.hears(/added menu\.pdf/);
    const { items } = await s.user.call("list_media", { client_id: s.client.id });
    expect(items.map(({ kind, alt, text }) => [kind, alt ?? text])).toEqual([
      ["document", "Lunch costs 14 euros"],
      ["video", null],
      ...Array(3).fill(["image", "A lemon tart."]),
    ]);
  });

  test("a long paste that arrives in pieces is one message", async () => {
    const paste = `${"x".repeat(8192)} the end`;
    for (let at = 0; at < paste.length; at += 4096) me.say(paste.slice(at, at + 4096).replace(/^ /, "_"));
    await me.hears(/the end/);
    expect(s.asked("liaison").map(({ lastUser }) => lastUser.length)).toEqual([paste.length]);
  });

  test("a sticker, an edit, a huge file, a broken picture and an unknown format each get one answer", async () => {
    me.say("hello");
    await me.hears(/You said/);
    const before = me.messages.length;
    me.edit("hello again");
    me.sticker();
    me.document(Buffer.from("x"), { file_name: "film.mov", file_size: 21 * 1024 * 1024 });
    me.photo((await picture(800, 800).toBuffer()).subarray(0, 900), { caption: WRITE });
    me.document(Buffer.from("PK\x03\x04\0\0"), { file_name: "menu.docx" });
    for (const answer of [
      /edited message/,
      /but not that/,
      /film\.mov is over the limit of 20 MB/,
      /damaged/,
      /cannot read menu\.docx/,
    ])
      await me.hears(answer);
    expect([me.messages.length - before, s.asked().length]).toEqual([5, 1]);
  });

  test("a voice note is transcribed where the endpoint can, and never approves by itself", async () => {
    me.voice(Buffer.from("OggS hello"));
    await me.hears(/does not transcribe voice notes.*type it/);
    s.model.transcribe = async (file) => (await file.text()).slice(5);
    me.voice(Buffer.from(`OggS ${WRITE}`));
    await me.hears(/Here is post/);
    me.voice(Buffer.from("OggS approve"));
    await me.hears(/You said: approve/);
    s.model.transcribe = null;
    expect(await posts()).toMatchObject([{ status: "pending_review" }]);
  });

  test("a notice goes to the paired chat, unless the page is preferred", async () => {
    const client_id = s.client.id;
    await s.app.call("set_usage_limit", { client_id, max_tokens: 0 });
    await me.hears(/the limit is 0/);
    await s.user.call("set_notification_preferences", { client_id, channel: "web" });
    await s.app.call("set_usage_limit", { client_id, max_cost: 0 });
    expect((await s.user.call("list_messages", { conversation_id: "main" })).items).toMatchObject([
      { text: expect.stringContaining("the limit is $0") },
    ]);
  });
});
