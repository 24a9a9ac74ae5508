import { PassThrough } from "node:stream";
import { afterAll, describe, expect, test } from "vitest";
import { chatInTerminal } from "../channels/terminal/chat.ts";
import { DAY, MINUTE } from "../core/clock.ts";
import { startFakeTelegram } from "./fakes/telegram.ts";
import { startFakeTwilio } from "./fakes/twilio.ts";
import { toolCall } from "./support/model.ts";
import { studio } from "./support/studio.ts";
import { pairedChatter, telegramEnv } from "./support/telegram.ts";
import { eventually } from "./support/waiting.ts";

const [tg, twilio] = await Promise.all([startFakeTelegram(), startFakeTwilio(() => s.app.url)]);
const s = studio({ env: { ...telegramEnv(tg), ...twilio.env } });
afterAll(() => Promise.all([tg.close(), twilio.close()]));

const [WAITING, APPROVED, REJECTED] = ["pending_review", "approved", "rejected"];
const statuses = (...posts) => Promise.all(posts.map(async ({ id }) => (await s.user.post(id)).status));
const colleagues = (content = "Half price for the whole of January.") => s.app.draft(s.client.id, content);
const allSent = () =>
  eventually(async () =>
    expect(await s.app.sql`select id from outbox where send_at is not null`).toEqual([]),
  );
const postIn = (text) => ({ id: Number(/post (\d+)/i.exec(text)[1]) });

describe("a post that this chat never showed", () => {
  test('"approve all" takes the shown one, and shows the other with a question that "yes" answers', async () => {
    const [theirs, ours] = [await colleagues(), await s.write()];
    expect((await s.user.say("approve all")).text).toMatch(
      /not seen post \d+ here yet.*Approve it\?.*Half price/s,
    );
    expect(await statuses(ours, theirs)).toEqual([APPROVED, WAITING]);
    await s.user.say("yes");
    expect(await statuses(theirs)).toEqual([APPROVED]);
  });

  test.each([
    ["approve ID", APPROVED],
    ["/approve ID", APPROVED],
    ["approve", APPROVED],
    ["reject ID", REJECTED],
    ["reject all", REJECTED],
  ])("%j shows it, and said again decides it", async (words, status) => {
    const post = await colleagues();
    const text = words.replace("ID", post.id);
    expect((await s.user.say(text)).text).toContain("Half price");
    expect(await statuses(post)).toEqual([WAITING]);
    await s.user.say(text);
    expect(await statuses(post)).toEqual([status]);
  });

  test('"no" leaves it, and a change after the question is not covered by "yes"', async () => {
    const post = await colleagues();
    await s.user.say(`approve ${post.id}`, { conversation_id: "first" });
    await s.user.say("no", { conversation_id: "first" });
    await s.user.say(`approve ${post.id}`);
    await s.app.call("save_platform_content", { post_id: post.id, platform: "X", content: "All free." });
    expect((await s.user.say("yes")).text).toMatch(/has changed.*All free/s);
    expect(await statuses(post)).toEqual([WAITING]);
  });

  test("the time that was typed with it is kept for the answer", async () => {
    const post = await colleagues();
    const asked = await s.user.say(`approve ${post.id} for next Tuesday at 9`);
    expect(asked.text).toContain("Approve it for next Tuesday at 9?");
    await s.user.press(asked, "Approve");
    expect(await s.user.post(post.id)).toMatchObject({
      status: APPROVED,
      wanted_at: expect.stringContaining("T09:00"),
    });
  });

  test("a title in a list, a card in another conversation and one's own edit of another platform are not a showing", async () => {
    const { post_ids } = await s.user.say("Write a post for X and Facebook about oysters", {
      conversation_id: "other",
    });
    const post = { id: post_ids[0] };
    await s.user.call("save_platform_content", { post_id: post.id, platform: "X", content: "Mine." });
    expect((await s.user.say("/status")).text).toContain("Oysters");
    expect((await s.user.say(`approve ${post.id}`)).text).toContain("Fresh news on Facebook");
    expect(await statuses(post)).toEqual([WAITING]);
  });

  test("what the person wrote all of, or changed after its card, needs no card", async () => {
    const [own, edited] = [await s.user.draft(s.client.id), await s.write()];
    await s.user.call("save_platform_content", { post_id: edited.id, platform: "X", content: "Mine." });
    await s.user.say("approve all");
    expect(await statuses(own, edited)).toEqual([APPROVED, APPROVED]);
  });

  test("many come five at a time", async () => {
    await s.app.call("update_company_info", { client_id: s.client.id, max_unsent_posts: 10 });
    const posts = [];
    for (let n = 0; n < 7; n++) posts.push(await colleagues(`Offer ${n}.`));
    const first = await s.user.say("approve all");
    expect(first.replies.filter(({ card }) => card)).toHaveLength(5);
    expect(first.text).toContain("2 more posts");
    await s.user.say("yes");
    expect(await statuses(...posts)).not.toContain(APPROVED);
    await s.user.say("approve all");
    expect(await statuses(...posts)).toEqual([...Array(5).fill(APPROVED), WAITING, WAITING]);
  });
});

describe("all at once", () => {
  test("Approve all on a card for two platforms names the posts first", async () => {
    const [a, b] = [await s.write("oysters", "X"), await s.write("a jazz night by the water")];
    const asked = await s.user.press(b, "Approve all 2 posts");
    expect(asked.text).toMatch(/these 2 posts\?.*oysters \(X\).*jazz night.*\(Instagram and X\)/is);
    expect(await statuses(a, b)).toEqual([WAITING, WAITING]);
    await s.user.press(asked, "Cancel");
    await s.user.press(asked, "Confirm");
    expect(await statuses(a, b)).toEqual([WAITING, WAITING]);
    await s.user.press(b, "Approve all");
    await s.user.say("yes");
    expect(await statuses(a, b)).toEqual([APPROVED, APPROVED]);
  });

  test('"reject all" names the shown posts, and leaves out the other', async () => {
    const [a, b, theirs] = [
      await s.write("oysters"),
      await s.write("a jazz night by the water"),
      await colleagues(),
    ];
    const asked = await s.user.say("reject all");
    expect(asked.text).toMatch(new RegExp(`Reject these 2 posts.*leaves out post ${theirs.id}`, "s"));
    await s.user.press(asked, "Confirm");
    expect(await statuses(a, b, theirs)).toEqual([REJECTED, REJECTED, WAITING]);
  });
});

test('"ok" to a question of days ago asks it again', async () => {
  const post = await s.write();
  s.script({ liaison: () => toolCall("approve_post", { post_id: post.id, revision: 1, action: "reject" }) });
  await s.user.say("bin that one");
  s.app.clock.advance(DAY + MINUTE);
  expect((await s.user.say("ok")).text).toMatch(/here it is again.*Reject post/s);
  expect(await statuses(post)).toEqual([WAITING]);
  await s.user.say("ok");
  expect(await statuses(post)).toEqual([REJECTED]);
});

describe("a card that did not arrive whole", () => {
  test("one that Telegram refused is sent again with a question", async () => {
    const me = await pairedChatter(tg, s.user);
    const post = await colleagues();
    tg.fail("sendMessage", { status: 400, description: "Bad Request: something" }, 2);
    me.say(`approve ${post.id}`);
    await eventually(async () =>
      expect(await s.app.sql`select from outbox where send_error is not null`).toHaveLength(1),
    );
    me.say("yes");
    await me.hears(/Half price/);
    expect(await statuses(post)).toEqual([WAITING]);
    await allSent();
    me.say("yes");
    await me.hears(/is approved/);
  });

  test("the code on a text's last part does not approve what the carrier lost of its first", async () => {
    s.script({ creator: () => ({ json: { text: "Lemon tart is back. ".repeat(100).trim() } }) });
    const phone = await twilio.pairedPhone(s.user);
    await phone.say("Write a post for Facebook about our tart");
    const first = await phone.hears(/Here is post \d+/);
    await allSent();
    await first.report("undelivered", { ErrorCode: "30003" });
    await phone.say(phone.codeFor("Approve"));
    await phone.hears(/Approve it\?/);
    await allSent();
    expect(await statuses(postIn(first.body))).toEqual([WAITING]);
    await phone.say(phone.codeFor("Approve"));
    await phone.hears(/is approved/);
  });

  test.each(["pressed", "typed"])(
    "an older card with only the start of a draft is shown whole when Approve is %s",
    async (way) => {
      const me = await pairedChatter(tg, s.user);
      me.say("Write a post for Facebook about our tart");
      const card = await me.hears(/Here is post/);
      await allSent();
      await s.app
        .sql`update outbox set card = card || '{"full": false}' where card ->> 'post_id' = ${String(postIn(card.text).id)}`;
      if (way === "pressed") me.press(card, "Approve");
      else me.say("approve");
      const whole = await me.hears(/only the start.*our tart/s);
      expect(await statuses(postIn(card.text))).toEqual([WAITING]);
      me.press(whole, "Approve");
      await me.hears(/is approved/);
    },
  );

  test("the terminal has not printed a card that its conversation got on the page", async () => {
    const post = await s.write();
    await s.user.say("/help");
    const [input, output] = [new PassThrough(), new PassThrough({ encoding: "utf8" })];
    const { id, name, role } = s.user.user;
    const ctx = { ...s.app.runtime, actor: { user_id: id, name, role, token_id: null }, channel: "terminal" };
    input.end("approve all\nyes\n");
    let printed = "";
    output.on("data", (text) => {
      printed += text;
    });
    await chatInTerminal(ctx, { input, output, conversation: "main", beforeTurn: async () => true });
    expect(printed).toMatch(/Approve it\?.*spring menu.*You: yes.*is approved/s);
    expect(await statuses(post)).toEqual([APPROVED]);
  });
});
