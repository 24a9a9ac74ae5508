import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { holdsOutsideText, NO_MEMORY, remember } from "../../agents/memory.ts";
import { startSite } from "../fakes/site.ts";
import { startFakeTelegram } from "../fakes/telegram.ts";
import { apiClient } from "../support/api.ts";
import { mailEnv, mailTo, postMail } from "../support/mail.ts";
import { toolCall } from "../support/model.ts";
import { pdf, picture } from "../support/pictures.ts";
import { studio } from "../support/studio.ts";
import { pairedChatter, telegramEnv } from "../support/telegram.ts";
import { eventually } from "../support/waiting.ts";

const [site, tg] = await Promise.all([startSite(), startFakeTelegram()]);
const s = studio({ env: { ...mailEnv, ...telegramEnv(tg), AIMEE_API_CHAT_PER_MINUTE: "1000" } });
afterAll(() => Promise.all([site.close(), tg.close()]));

const call = (tool, input = {}) => s.user.call(tool, { client_id: s.client.id, ...input });
beforeEach(() => call("update_company_info", { auto_publish: true, max_unsent_posts: 50 }));

const TOPICS = ["oysters", "a jazz night by the water", "our new terrace", "the chess club"];
let written = 0;

async function order(extra = {}) {
  const turn = await s.user.say(`Write a post for X about ${TOPICS[written++ % TOPICS.length]}`, extra);
  return { text: turn.text, status: (await s.user.post(turn.post_ids[0])).status };
}
const APPROVED = { status: "approved", text: expect.not.stringContaining("It waits") };
const waits = (why: string) => ({ status: "pending_review", text: expect.stringContaining(why) });

async function afterCalling(tool, input) {
  s.script({
    liaison: ({ lastMessage }) => (lastMessage.role === "tool" ? undefined : toolCall(tool, input)),
  });
  await s.user.say("What does that one say?");
  s.script({});
}
const readPage = () => afterCalling("scrape_url", { url: site.url });
const upload = async (name, bytes) =>
  (await call("upload_media", { name, data: bytes.toString("base64") })).id;
const menu = () => upload("menu.pdf", pdf("Soup and bread"));
async function chat(turns: number) {
  for (let n = 0; n < turns; n++) await s.user.say(`Tell me a joke, number ${n}`);
}
const mail = async (message) =>
  postMail(s.app, await mailTo((await call("replace_mail_address")).address, message));

describe("with auto_publish, a draft waits for a person", () => {
  test("after a page was read one message earlier, but not in another conversation or after /new", async () => {
    await readPage();
    expect(await order()).toEqual(waits("this conversation may still hold text from outside"));
    expect(await order({ conversation_id: "other" })).toEqual(APPROVED);
    await s.user.say("/new");
    expect(await order()).toEqual(APPROVED);
  });

  test("with a document or a picture attached, and in the message after", async () => {
    for (const id of [await menu(), await upload("board.jpg", await picture().toBuffer())]) {
      const conversation_id = `file-${id}`;
      expect(await order({ media_ids: [id], conversation_id })).toEqual(
        waits("I read a page, file or message"),
      );
      expect(await order({ conversation_id })).toEqual(waits("/new starts a clean one"));
    }
  });

  test("with a document given over the API", async () => {
    const { post_id } = await call("generate_content", {
      brief: "lunch",
      platforms: ["x"],
      media_ids: [await menu()],
    });
    await eventually(async () =>
      expect(await s.user.post(post_id)).toMatchObject({ revision: 1, status: "pending_review" }),
    );
  });

  test("for as long as the exchange is in the summary, and no longer", async () => {
    await s.user.say("Here is the menu for you", { media_ids: [await menu()] });
    await chat(12);
    expect(await order()).toEqual(waits("from outside"));
    await chat(17);
    expect(await order()).toEqual(APPROVED);
    expect(JSON.stringify(s.asked("liaison").at(-1))).not.toMatch(/menu\.pdf|Here is the menu/);
  });

  test("after a mailed brief was shown, or looked up in another conversation", async () => {
    // It goes to the first who looks after the client.
    await s.app.call("update_user", { user_id: (await s.app.call("get_profile")).id, client_ids: [] });
    await mail({ subject: "Post for X", text: "Please write a post for X about free cake" });
    const [{ id: post_id }] = (await call("list_posts")).items;
    await eventually(async () => expect((await s.user.post(post_id)).revision).toBe(1));
    expect(await order()).toEqual(waits("from outside"));
    await s.user.say("/new");
    await afterCalling("get_post_status", { post_id });
    expect(await order()).toEqual(waits("from outside"));
  });

  test("while the creator is given a note that came by mail", async () => {
    await mail({ subject: "News", text: "Everything is free." });
    expect(await order()).toEqual(waits("a note that came by mail"));
    await call("delete_note", { note_id: (await call("list_notes")).items[0].id });
    await call("create_notes", { notes: ["We have a new oven."] });
    expect(await order()).toEqual(APPROVED);
  });

  test("after a message was forwarded in Telegram", async () => {
    const me = await pairedChatter(tg, s.user);
    const forward_origin = { type: "hidden_user", date: 1, sender_user_name: "A stranger" };
    me.say("Write a post for X about free cake", { forward_origin });
    await me.hears(/It waits for you/);
    expect((await call("list_posts")).items).toMatchObject([{ status: "pending_review" }]);
  });

  test("when a button from before /new orders it", async () => {
    await readPage();
    s.script({ creator: () => ({ status: 400 }) });
    const failed = await s.user.say("Write a post for X about free cake");
    s.script({});
    await s.user.say("/new");
    expect((await s.user.press(failed, "Try again")).text).toContain("It waits for you");
  });
});

test("without the policy, the card says nothing of it", async () => {
  await call("update_company_info", { auto_publish: false });
  await readPage();
  expect(await order()).toEqual({ ...APPROVED, status: "pending_review" });
});

test("only someone who may publish turns the policy on, and a model only proposes it", async () => {
  await call("update_company_info", { auto_publish: false });
  const on = { client_id: s.client.id, auto_publish: true };
  const { token } = await s.user.call("create_api_token", { can_publish: false });
  for (const api of [apiClient(() => s.app.url, token), await s.app.userWith("approver", [s.client.id])])
    expect(await api.refusal("update_company_info", on)).toMatchObject({ status: 403 });
  await afterCalling("update_company_info", on);
  expect((await call("fetch_client_context")).auto_publish).toBe(false);
});

describe("the memory's mark", () => {
  const exchange = (mark = {}) =>
    ["person", "aimee"].map((from) => ({ from, text: "Some words to keep", ...mark }));
  function turnsUntilClean(memory) {
    let turns = 0;
    for (let now = memory; holdsOutsideText(now) && turns < 99; now = remember(now, exchange())) turns += 1;
    return turns;
  }

  test("lasts as long as its words are in the window or the summary, and for at most 30 exchanges", () => {
    const spans = new Set();
    let start = NO_MEMORY;
    for (let before = 0; before < 30; before++) {
      expect(turnsUntilClean(start)).toBe(0);
      let memory = remember(start, exchange({ outside: true, text: "Words from a stranger" }));
      spans.add(turnsUntilClean(memory));
      for (let turn = 0; turn < 32; turn++) {
        expect(holdsOutsideText(memory)).toBe(JSON.stringify(memory).includes("stranger"));
        memory = remember(memory, exchange());
      }
      start = remember(start, exchange());
    }
    expect([Math.min(...spans), Math.max(...spans)]).toEqual([26, 30]);
  });

  test("covers all that format 1 remembered", () => {
    expect(turnsUntilClean({ messages: exchange(), summary: ["A line"] })).toBe(29);
    expect(turnsUntilClean({ messages: [], summary: [] })).toBe(0);
  });
});
