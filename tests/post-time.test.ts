import { describe, expect, test } from "vitest";
import { suggest } from "../domain/suggestions/suggestions.ts";
import { apiClient } from "./support/api.ts";
import { toolCall } from "./support/model.ts";
import { owner } from "./support/owner.ts";
import { eventually } from "./support/waiting.ts";

const minute = (time) => time?.slice(5, 16);

describe("in basic mode", () => {
  const s = owner();
  const byHand = async (content, more = {}) => {
    const { id } = await s.call("create_post", { title: content, ...more });
    return s.user.call("save_platform_content", { post_id: id, platform: "facebook", content });
  };
  const approve = ({ id, revision }, more = {}) =>
    s.user.call("approve_post", { post_id: id, revision, action: "approve", ...more });
  const planJanuary = async () => {
    for (const day of ["04", "07", "11", "14"])
      await approve(await byHand(`Winter news of the ${Number(day)}th.`), { scheduled_at: `2027-01-${day}` });
  };

  test("a closure today goes out on approval, without the words that asked for that", async () => {
    await planJanuary();
    const { text, post } = await s.order("boiler broke, we are shut today. tell people now");
    expect(text).toContain("Goes out as soon as it is approved.");
    expect(post.about).toEqual({ from: "2026-12-20T00:00:00.000Z", until: "2026-12-20T23:59:59.999Z" });
    await s.user.say("approve");
    await eventually(() => expect(s.hook.posts).toHaveLength(1));
    expect(s.hook.posts[0].content).toMatch(/^Boiler broke, we are shut today\.\n/);
  });

  test.each([
    ["this saturday only, 2 for 1 on saffron buns", "12-22T10:00"],
    ["post about our new rye, order now", "12-22T10:00"],
    ["write a post about our New Year sale and schedule it for 2 January at 9am", "01-02T09:00"],
  ])("%j goes out at %s, as its card says", async (message, expected) => {
    await planJanuary();
    const { text, post } = await s.order(message);
    expect(minute(post.platforms[0].planned_at)).toBe(expected);
    expect(text).toMatch(new RegExp(`Goes out on .* at ${expected.slice(-5)} \\(Europe/London\\)`));
    expect(post.platforms[0].content).not.toMatch(/schedule/i);
    await s.user.say("approve");
    expect(minute((await s.version(post)).scheduled_at)).toBe(expected);
  });

  test.each([
    ["post: christmas hampers £35", "2026-12-25"],
    ["post: from wednesday we do oat milk", "2026-12-23"],
    ["post: thanks to everyone who came on friday", "2026-12-23"],
  ])("with every slot taken, %j has no span and still goes before %s", async (message, day) => {
    for (const text of ["One.", "Two.", "Three."]) await byHand(text);
    const { post } = await s.order(message);
    expect([post.about, post.platforms[0].planned_at < day]).toEqual([null, true]);
  });

  test("requests that met the question of platforms are all written once it is answered", async () => {
    await s.app.sql`update accounts set removed_at = now() where client_id = ${s.client.id}`;
    for (const text of [
      "post about our rye",
      "2 for 1 on buns this Saturday",
      "we're shut today, tell people now",
    ])
      expect((await s.user.say(text)).text).toContain("Which platforms");
    const posts = await Promise.all((await s.user.say("facebook")).post_ids.map((id) => s.user.post(id)));
    expect(posts.map(({ title, platforms }) => [title, platforms[0].on_approval])).toEqual([
      ["Our rye", false],
      ["2 for 1 on buns this Saturday", false],
      ["We're shut today", true],
    ]);
  });

  test.each([
    [["closed 12 to 14 jan, tell people"], "Closed 12 to 14 jan", "2027-01-12"],
    [["closed 12 to 14 jan", "tell people"], "Closed 12 to 14 jan", "2027-01-12"],
    [["were shut today tell ppl now"], "Were shut today", "2026-12-20"],
    [["heute geschlossen, bitte sofort posten"], "Heute geschlossen", "2026-12-20"],
  ])("%j saves the closure and announces it", async (messages, title, from) => {
    for (const text of messages.slice(0, -1)) await s.user.say(text);
    expect((await s.order(messages.at(-1))).post).toMatchObject({ title, remarks: [] });
    expect((await s.call("list_facts")).items[0]).toMatchObject({
      text: title.toLowerCase(),
      from,
      closed: true,
    });
  });

  test("an hour by itself moves a post within its day", async () => {
    await s.order("post about our new rye");
    expect((await s.user.say("move it to 8am")).text).toContain("Tuesday 22 December 2026 at 08:00");
    await s.user.say("approve");
    expect((await s.user.say("move it to 3")).text).toContain("Tuesday 22 December 2026 at 15:00");
  });

  test("an offer before 10 ends in the morning", async () => {
    expect((await s.order("half price coffee tuesday before 10")).post.about.until).toBe(
      "2026-12-22T10:00:00.000Z",
    );
  });

  test("a deadline is told before its day, whatever is planned", async () => {
    await planJanuary();
    const { post } = await s.order("stollen, order by 22 December");
    expect(post.platforms[0].planned_at < "2026-12-22").toBe(true);
  });

  test("tomorrow's event goes out today, with a remark that Monday is a day off", async () => {
    const { text, post } = await s.order("post: live jazz tomorrow 2pm, free entry");
    expect(text).toContain("closed on Mondays");
    expect(post.platforms[0]).toMatchObject({
      on_approval: true,
      issues: [],
      content: expect.stringContaining("tomorrow"),
    });
  });

  test("asked for at night, it goes in the morning and says today", async () => {
    s.app.clock.set("2026-12-22T23:00:00Z");
    const { post } = await s.order("post: live jazz tomorrow 2pm, free entry");
    expect(minute(post.platforms[0].planned_at)).toBe("12-23T07:00");
    expect(post.platforms[0]).toMatchObject({
      issues: [],
      content: expect.stringContaining("jazz today 2pm"),
    });
  });

  test("waiting posts keep their slots, in whatever order they are approved", async () => {
    const [first, second] = [await byHand("The first."), await byHand("The second.")];
    await approve(second);
    await approve(first);
    const times = await Promise.all(
      [first, second].map(async (post) => minute((await s.version(post)).scheduled_at)),
    );
    expect(times).toEqual(["12-22T10:00", "12-25T10:00"]);
  });

  test.each([
    ["typed", () => s.user.say("approve")],
    ["pressed", (card) => s.user.press(card, "Approve")],
  ])(
    "a slot that has passed is replaced, shown and asked about, when approval is %s",
    async (_, approving) => {
      const card = await s.order("post about our new rye");
      s.app.clock.set("2026-12-22T11:00:00Z");
      const again = await approving(card);
      expect(again.text).toMatch(/has changed since[\s\S]*Goes out on Wednesday 23 December/);
      expect((await s.user.post(card.post.id)).status).toBe("pending_review");
      await approving(again);
      expect(minute((await s.version(card.post)).scheduled_at)).toBe("12-23T10:00");
    },
  );

  test("a review link shows the time, and approves no other", async () => {
    const { post } = await s.order("post about our new rye");
    const { pathname } = new URL((await s.user.call("create_review_link", { post_id: post.id })).url);
    const page = await (await fetch(s.app.url + pathname)).text();
    expect(page).toContain("Goes out on Tuesday 22 December 2026 at 10:00");
    await s.user.call("set_post_time", { post_id: post.id, scheduled_at: "now" });
    const times_tag = /name="times_tag" value="([^"]+)"/.exec(page)[1];
    const body = new URLSearchParams({ action: "approve", revision: "1", times_tag });
    expect((await fetch(s.app.url + pathname, { method: "POST", body })).status).toBe(409);
    expect((await s.user.post(post.id)).status).toBe("pending_review");
  });

  test("a tomorrow that has gone stale while waiting is said before anything is sent, and can be reworded", async () => {
    s.app.clock.set("2026-12-22T12:00:00Z");
    await s.order("post: live jazz tomorrow 8pm");
    s.app.clock.set("2026-12-23T12:00:00Z");
    const warned = await s.user.say("approve");
    expect(warned.text).toContain("It says “tomorrow”");
    await s.user.press(await s.user.press(warned, "Reword"), "Approve");
    await eventually(() => expect(s.hook.posts[0].content).toContain("jazz today 8pm"));
  });

  test.each([
    ["christmas eve", "Thursday 24 December 2026 at 10:00"],
    ["nächsten Dienstag um 9", "December 2026 at 09:00"],
    ["tomorrow morning", "Monday 21 December 2026 at 10:00"],
    ["now", "as soon as it is approved"],
    ["today", "as soon as it is approved"],
  ])("the card's time can be changed to %j, and is echoed", async (words, echoed) => {
    const card = await s.order("post about our new rye");
    await s.user.press(card, "Change time");
    expect((await s.user.say("blorp")).text).toContain("not a time");
    expect((await s.user.say(words)).text).toContain(echoed);
    expect((await s.user.say("approve")).text).toContain("is approved");
  });

  test("the span can be changed and cleared", async () => {
    const card = await s.order("2 for 1 on buns this Saturday");
    await s.user.press(card, "Change time");
    const changed = await s.user.say("about 29 to 31 December");
    expect(changed.text).toContain("It is about Tuesday 29 December 2026 to Thursday 31 December 2026.");
    await s.user.press(await s.user.press(changed, "Change time"), "It has no end");
    expect((await s.user.post(card.post.id)).about).toBeNull();
  });

  test("moving an offer past its day is warned of, and then it goes", async () => {
    const { post } = await s.order("half price loaves on Thursday");
    await s.user.say("approve");
    const asked = await s.user.say("move it to Friday");
    expect(asked.text).toContain("will be over by then");
    await s.user.press(asked, "Confirm");
    await s.tick("2026-12-25T10:00:01Z");
    expect(s.hook.posts).toMatchObject([{ post_id: post.id }]);
  });

  test("after its span a post is held, however little it is late, until the owner sends it anyway", async () => {
    const about = { from: "2026-12-22T09:00", until: "2026-12-22T11:00" };
    const post = await approve(await byHand("Free coffee.", { about, scheduled_at: "2026-12-22T10:00" }));
    await s.tick("2026-12-22T11:00:30Z");
    expect([(await s.version(post)).delivery, s.hook.posts]).toEqual(["held", []]);
    const notice = await s.lastNotice();
    expect(notice.text).toContain("which is over");
    await s.user.press(notice, "Send anyway");
    await eventually(() => expect(s.hook.posts).toHaveLength(1));
  });

  test("Publish now warns when the words were written for another day", async () => {
    const post = await byHand("Jazz tonight.", { scheduled_at: "Friday" });
    const asked = await s.user.press(await s.user.say(`approve ${post.id}`), "Publish now");
    expect(asked.text).toContain("It says “tonight”");
    await s.tick();
    expect(s.hook.posts).toEqual([]);
  });

  test.each([
    "post about how thanks for coming on Saturday",
    "post about our Sunday roast",
    "post about the quiz, every Thursday",
    "post about soup, back from Monday",
  ])("%j has no span", async (message) => {
    expect((await s.order(message)).post.about).toBeNull();
  });

  test("words written by hand for the time that was named are not objected to, before or after an edit", async () => {
    const { id } = await byHand("Rye this Saturday.", { scheduled_at: "29 December" });
    const edit = { post_id: id, platform: "facebook", content: "Rye this Saturday!" };
    expect((await s.call("check_content", edit)).issues).toEqual([]);
    expect(await s.user.call("save_platform_content", edit)).toMatchObject({
      remarks: [],
      platforms: [{ issues: [] }],
    });
  });

  test("a post written by hand has only the span that it was given", async () => {
    expect((await byHand("Half price on 26 December.")).about).toBeNull();
  });

  test.each([
    ["post about 20% off rye until 15 December", "which has passed", "31 December", /until 31 December/],
    [
      "post about our rye and schedule it for 45 December",
      "When should it go out?",
      "Friday",
      /Friday 25 December/,
    ],
  ])("%j gets a question and no post", async (message, question, answer, then) => {
    expect((await s.user.say(message)).text).toContain(question);
    expect((await s.call("list_posts")).items).toEqual([]);
    expect((await s.order(answer)).text).toMatch(then);
  });

  test("a closure in a long message is kept, and a later invitation for that week gets a warning and no time", async () => {
    const said = await s.user.say(
      "Busy week, the new oven is in at last. By the way we're closed from 3 to 9 January for the floor. Noor says hi.",
    );
    expect(said.text).toContain("closed from Sunday 3 January 2027 until Saturday 9 January 2027");
    expect(said.post_ids).toEqual([]);
    await s.user.say("/new");
    const { text, post } = await s.order("open studio on the 5th, drop in");
    expect(text).toContain("You are closed on Tuesday 5 January 2027");
    await s.user.say("approve");
    expect(await s.version(post)).toMatchObject({ scheduled_at: null, planned_at: null });
  });

  test("a new closure moves waiting posts out of it, names scheduled ones, and can be undone", async () => {
    const [waiting, scheduled] = [await byHand("One."), await approve(await byHand("Two."))];
    const said = await s.user.say("we're closed from 21 to 27 December");
    expect(said.text).toContain(`or about them: post ${scheduled.id}.`);
    expect((await s.version(waiting)).planned_at > "2026-12-28").toBe(true);
    await s.user.press(said, "Undo");
    expect(minute((await s.version(waiting)).planned_at)).toBe("12-22T10:00");
  });

  test("a pause for next week is that week only, and what fell due in it is held", async () => {
    s.app.clock.set("2026-12-23T09:00:00Z");
    const times = ["2026-12-24T10:00", "2027-01-03T22:00", "2027-01-04T10:00"];
    const posts = [];
    for (const scheduled_at of times)
      posts.push(await approve(await byHand(`For ${scheduled_at}.`), { scheduled_at }));
    expect((await s.user.say("pause everything, we're closed next week")).text).toMatch(
      /paused from Monday 28 December 2026 at 00:00 until Sunday 3 January.*held unless you move them: post \d+\./,
    );
    for (const time of [times[0], times[1], "2027-01-04T00:01", times[2]]) await s.tick(`${time}:01Z`);
    expect(s.hook.posts.map(({ post_id }) => post_id)).toEqual([posts[0].id, posts[2].id]);
    expect((await s.version(posts[1])).problem).toContain("while publishing was paused");
    expect(await s.call("get_posting_schedule")).toMatchObject({ paused: false, pause: null });
  });

  test("one post can be let through a pause", async () => {
    await approve(await byHand("The usual."), { scheduled_at: "now" });
    await s.tick();
    await s.call("pause_publishing");
    await approve(await byHand("This one waits."), { scheduled_at: "now" });
    const { text, post } = await s.order("we're shut today, tell people now");
    expect(text).toContain("Publishing is paused");
    const asked = await s.user.press(await s.user.say("approve"), "Publish now");
    await s.user.press(asked, "Confirm");
    await s.tick();
    expect(s.hook.posts.slice(1)).toMatchObject([{ post_id: post.id }]);
  });

  test("shortening a pause needs the right to publish, and lengthening it does not", async () => {
    const { token } = await s.user.call("create_api_token", { can_publish: false });

    const limited = apiClient(() => s.app.url, token);
    const pausing = async (days) =>
      (await limited.request("pause_publishing", { client_id: s.client.id, ...days })).status;
    expect(await pausing({ from: "2026-12-28", until: "2027-01-03" })).toBe(200);
    expect(await pausing({ from: "2026-12-29", until: "2027-01-03" })).toBe(403);
    expect(await pausing({ from: "2026-12-28", until: "2027-01-02" })).toBe(403);
    expect(await pausing({ from: "2026-12-27", until: "2027-01-04" })).toBe(200);
    expect(await pausing({})).toBe(200);
    expect(await pausing({ until: "2027-06-01" })).toBe(403);
    expect(await pausing({ until: "2026-12-01" })).toBe(400);
  });

  test("a suggestion has its span and time like any post", async () => {
    await s.call("update_company_info", { max_daily_suggestions: 0 });
    const brief = "Bread fair on Saturday 26 December.";
    await suggest(s.app.runtime, s.client.id, { kind: "new_item", key: "fair", reason: "It is new.", brief });
    const [{ id }] = (await s.call("list_suggestions")).items;
    const { post_id } = await s.user.call("draft_suggestion", { suggestion_id: id });
    await eventually(async () =>
      expect(minute((await s.version({ id: post_id })).planned_at)).toBe("12-22T10:00"),
    );
    expect((await s.user.post(post_id)).about.until).toBe("2026-12-26T23:59:59.999Z");
  });

  test.each([
    ["2026-12-20T15:00", []],
    ["2026-12-21T09:00", ["wrong_day"]],
  ])("check_content reads tomorrow from send_at %s", async (send_at, codes) => {
    const draft = {
      platform: "facebook",
      brief: "jazz tomorrow 2pm",
      content: "Jazz tomorrow at 2pm.",
      send_at,
    };
    expect((await s.call("check_content", draft)).issues.map(({ code }) => code)).toEqual(codes);
  });
});

describe("with a model", () => {
  const s = owner({ withModel: true });
  const ordering = (input, script = {}) =>
    s.script({
      liaison: () =>
        toolCall("generate_content", { client_id: s.client.id, platforms: ["facebook"], ...input }),
      ...script,
    });

  test("all three know the dates, in three calls, and the run replays exactly on another day", async () => {
    ordering({
      brief: "2 for 1 on buns on Saturday 26 December",
      about: { from: "2026-12-26", until: "2026-12-26" },
    });
    const { run_id, text } = await s.order("2 for 1 on buns this Saturday");
    expect(text).not.toContain("Please check");
    const [liaison, ...writers] = s.asked();
    expect(liaison.prompt).toMatch(/Sat 2026-12-26[\s\S]*Tue–Fri 8:00/);
    expect(writers.map(({ agent }) => agent)).toEqual(["creator", "critic"]);
    for (const { lastUser } of writers)
      expect(lastUser).toMatch(
        /Tue–Fri 8:00[\s\S]*Today is Sunday 20 December 2026[\s\S]*goes out on Tuesday 22 December/,
      );
    s.app.clock.set("2027-02-01T00:00:00Z");
    expect(await s.user.call("replay_run", { run_id })).toMatchObject({ identical: true });
  });

  test("a draft that says tomorrow on the day itself is sent back", async () => {
    const texts = ["Jazz tomorrow at 2pm.", "Jazz today at 2pm."];
    ordering(
      { brief: "jazz tomorrow 2pm", scheduled_at: "tomorrow at 9" },
      { creator: () => ({ json: { text: texts.shift() } }) },
    );
    expect((await s.order("jazz tomorrow 2pm, post it tomorrow at 9")).post.platforms).toMatchObject([
      { content: "Jazz today at 2pm.", issues: [] },
    ]);
  });

  test("code supplies the span and the hurry that she leaves out, and drops a span that she gives to a recap", async () => {
    ordering({ brief: "Fresh stollen is out, today only" });
    expect((await s.order("fresh stollen is out, today only. tell people now")).post).toMatchObject({
      about: { until: "2026-12-20T23:59:59.999Z" },
      platforms: [{ on_approval: true }],
    });
    ordering({ brief: "Thanks for coming yesterday", about: { from: "2026-12-19", until: "2026-12-19" } });
    expect((await s.order("thank everyone for coming yesterday")).post.about).toBeNull();
  });

  test.each([
    ["jazz tomorrow 2pm", {}, "pending_review"],
    ["our rye is back, order now", { scheduled_at: "now" }, "pending_review"],
    ["our rye is back, tell people now", { scheduled_at: "now" }, "scheduled"],
    ["our rye is back", {}, "scheduled"],
  ])("a policy leaves %j with %j as %s", async (brief, more, status) => {
    await s.call("update_company_info", { auto_publish: true });
    await s.call("set_posting_frequency", { frequency: "daily" });
    ordering({ brief, ...more });
    const { post, text } = await s.order(brief);
    expect(post.status.replace("sent", "scheduled")).toBe(status);
    expect(text.includes("Auto-publish leaves it to you")).toBe(status === "pending_review");
  });

  test("scheduling a waiting post changes its planned time, and approves nothing", async () => {
    ordering({ brief: "half price loaves on Thursday" });
    const { post } = await s.order("half price loaves on Thursday");
    s.script({ liaison: () => toolCall("schedule_post", { post_id: post.id, scheduled_at: "Friday" }) });
    expect((await s.user.say("move it to Friday")).text).toMatch(
      /Goes out on Friday 25[\s\S]*will be over by then/,
    );
    expect((await s.user.post(post.id)).status).toBe("pending_review");
  });
});
