import { PassThrough } from "node:stream";
import { afterAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { chatInTerminal } from "../channels/terminal/chat.ts";
import { startSite } from "./fakes/site.ts";
import { startFakeTelegram } from "./fakes/telegram.ts";
import { startFakeTwilio } from "./fakes/twilio.ts";
import { mailEnv, mailTo, postMail } from "./support/mail.ts";
import { studio } from "./support/studio.ts";
import { pairedChatter, telegramEnv } from "./support/telegram.ts";
import { eventually } from "./support/waiting.ts";

// One conformance suite for every way of talking. A new channel adds its driver to CHANNELS.

const [tg, twilio, site] = await Promise.all([
  startFakeTelegram(),
  startFakeTwilio(() => s.app.url),
  startSite(),
]);
const s = studio({ env: { ...telegramEnv(tg), ...twilio.env, ...mailEnv }, withModel: false });
const hurry = setInterval(() => s.app?.clock.advance(200), 25);
afterAll(async () => {
  clearInterval(hurry);
  await Promise.all([tg.close(), twilio.close(), site.close()]);
});

/** Each gives a person who can `say`, `press` the latest button with a label, and read the `transcript` of her side. */
const CHANNELS = {
  async web(api) {
    const entries = async () =>
      (await api.call("list_messages", { conversation_id: "main", limit: 200 })).items.filter(
        ({ from }) => from === "aimee",
      );
    return {
      say: (text) => api.say(text, { wait: false }),
      press: async (label) => api.press({ replies: await entries() }, label),
      transcript: async () =>
        (await entries())
          .map(({ text }) => text.replaceAll("\\", ""))
          .reverse()
          .join("\n"),
    };
  },
  async terminal({ user }) {
    const [input, output] = [new PassThrough(), new PassThrough({ encoding: "utf8" })];
    let shown = "";
    output.on("data", (text) => {
      shown += text;
    });
    const ctx = {
      ...s.app.runtime,
      actor: { user_id: user.id, name: user.name, role: user.role, token_id: null },
      channel: "terminal",
    };
    const ended = chatInTerminal(ctx, { input, output, conversation: "main", beforeTurn: async () => true });
    onTestFinished(() => input.end() && ended);
    return {
      say: (text) => input.write(`${text}\n`),
      press: (label) =>
        input.write(`${[...shown.matchAll(new RegExp(`\\[(\\d+)\\] ${label}`, "g"))].at(-1)[1]}\n`),
      transcript: () => shown.replace(/^You: .*$/gm, ""),
    };
  },
  async telegram(api) {
    const person = await pairedChatter(tg, api);
    const greeting = person.messages.length;
    return {
      say: person.say,
      press: (label) =>
        person.press(
          person.messages.findLast(({ buttons }) => buttons.some(({ text }) => text.startsWith(label))),
          label,
        ),
      transcript: () =>
        person.messages
          .slice(greeting)
          .map(({ text }) => text)
          .join("\n"),
    };
  },
  async sms(api) {
    const phone = await twilio.pairedPhone(api);
    const greeting = phone.texts.length;
    return {
      say: phone.say,
      press: (label) => phone.say(phone.codeFor(label)),
      transcript: () => phone.texts.slice(greeting).join("\n"),
    };
  },
  // Mail only comes in. Its answers, and their buttons, are on the page.
  async email(api) {
    return {
      ...(await CHANNELS.web(api)),
      async say(text) {
        const [client] = (await api.call("list_user_customers")).items;
        const { address } = await api.call("replace_mail_address", { client_id: client.id });
        await postMail(s.app, await mailTo(address, { text }));
      },
    };
  },
};

const hears = (person, pattern) => eventually(async () => expect(await person.transcript()).toMatch(pattern));

describe.each(Object.keys(CHANNELS))("%s, as a way to ask for posts", (channel) => {
  async function owner(name) {
    const api = await s.app.userWith("editor", []);
    const me = await CHANNELS[channel](api);
    const { id } = await api.call("create_client", { name });
    return { ...me, api, posts: async () => (await api.call("list_posts", { client_id: id })).items };
  }

  test("requests are written once each, in order and letter for letter, and wait for review", async () => {
    const me = await owner("Café Lune");
    const words = "Tea <b>&</b> cake_or_pie *now* `here` 🍰";
    for (const topic of ["Soup", words, "Toast"]) await me.say(`Write a post for X about ${topic}`);
    await hears(me, /\nSoup[\s\S]*\nTea[\s\S]*\nToast/);
    expect((await me.transcript()).split(`\n${words}`)).toHaveLength(2);
    expect((await me.posts()).map(({ status }) => status)).toEqual(Array(3).fill("pending_review"));
  });

  test("one person's request never reaches another", async () => {
    const [me, other] = [await owner("Secret Bakery"), await owner("Open Deli")];
    await me.say("Write a post for X about Secret buns");
    await hears(me, /\nSecret buns/);
    await other.say("Write a post for X about Pickles");
    await hears(other, /\nPickles/);
    expect(await other.transcript()).not.toContain("Secret");
    expect(await other.posts()).toHaveLength(1);
  });
});

// Mail must not run commands or approve, which mail-channel.test.ts holds it to.
describe.each(Object.keys(CHANNELS).filter((name) => name !== "email"))(
  "%s, as a conversation",
  (channel) => {
    let me;
    let api;
    beforeEach(async () => {
      api = await s.app.userWith("editor", []);
      me = await CHANNELS[channel](api);
    });

    test("messages are answered once each and in order", async () => {
      for (const text of ["/clients", "/help", "/status"]) await me.say(text);
      await hears(me, /no client yet[\s\S]*What I can do[\s\S]*Nothing is waiting/);
      expect((await me.transcript()).match(/What I can do/g)).toHaveLength(1);
    });

    test("a card says when it goes out, and that can be changed before approving", async () => {
      const client = await api.call("create_client", { name: "Café Lune" });
      const year = s.app.clock.now().getFullYear() + 2;
      await me.say("Write a post for X about Soup");
      await hears(me, /Goes out on \w+ \d+ \w+ \d+ at 10:00/);
      await me.press("Change time");
      await hears(me, /When should post \d+ go out/);
      await me.say(`3 March ${year} at 9`);
      await hears(me, new RegExp(`Goes out on \\w+ 3 March ${year} at 09:00`));
      expect((await api.call("list_posts", { client_id: client.id })).items).toMatchObject([
        { status: "pending_review", platforms: [{ planned_at: `${year}-03-03T09:00:00.000Z` }] },
      ]);
    });

    test("a draft arrives letter for letter, and its button approves it", async () => {
      const client = await api.call("create_client", { name: "Café Lune" });
      const words = "Tea <b>&</b> cake_or_pie *now* `here` 🍰";
      await me.say(`Write a post for X about ${words}`);
      await hears(me, words);
      await me.press("Approve");
      await hears(me, /is approved/);
      const [post] = (await api.call("list_posts", { client_id: client.id })).items;
      expect((await api.call("get_post_history", { post_id: post.id })).reviews).toMatchObject([
        { action: "approve", channel: channel === "web" ? "api" : channel },
      ]);
    });

    test("onboarding proposes a voice, asks four questions, writes a sample and explains approval", async () => {
      await me.say(`My business is Café Lune, ${site.url}`);
      await hears(me, /propose this voice[\s\S]*1 of 4/);
      await me.press("Use this voice");
      await hears(me, /2 of 4/);
      await me.press("Skip");
      await hears(me, /3 of 4/);
      await me.say("avoid cheap and bargain");
      await me.say("More people at lunch");
      await hears(me, /Meet Café Lune[\s\S]*until you approve[\s\S]*What shall we make first/);
      const [client] = (await api.call("list_user_customers")).items;
      expect((await api.call("fetch_client_context", { client_id: client.id })).voice_rules).toMatchObject([
        { type: "tone", source: "onboarding" },
        { type: "terminology", banned_terms: ["cheap", "bargain"] },
        { type: "style", rule: expect.stringContaining("More people at lunch") },
      ]);
    });

    test("two people never see each other's conversation", async () => {
      const other = await CHANNELS[channel](await s.app.userWith("editor", []));
      await me.say("My business is Secret Bakery");
      await hears(me, /Secret Bakery/);
      await other.say("/clients");
      await hears(other, /no client yet/);
      expect(await other.transcript()).not.toContain("Secret");
    });
  },
);
