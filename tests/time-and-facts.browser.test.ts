import { describe, expect, test } from "vitest";
import { signInLink } from "../domain/access/tokens.ts";
import { browser } from "./support/browser.ts";
import { owner } from "./support/owner.ts";
import { eventually } from "./support/waiting.ts";

const visit = browser();
const s = owner();

/** The owner's page, on the app's day, in a zone that is not the client's. */
async function open(path, { live = true, ...options } = {}) {
  const { id } = await s.user.call("get_profile");
  const link = await signInLink(s.app.runtime, id, s.app.url);
  const page = await visit({ signInLink: link }, { timezoneId: "America/New_York", ...options });
  await page.clock.setSystemTime(s.app.clock.now());
  if (!live) await page.route("**/api/events", (route) => route.abort());
  await page.goto(s.app.url + path);
  return page;
}

const PHONE = { colorScheme: "dark", viewport: { width: 390, height: 844 } };
const overflow = (page) => page.locator(".content").evaluate((box) => box.scrollWidth - box.clientWidth);
const timeOf = async (post) => (await s.version(post)).scheduled_at?.slice(5, 16);
const statusOf = async ({ id }) => (await s.user.post(id)).status;
const drag = (page, day) =>
  page.locator(".entry").dragTo(page.getByRole("region", { name: day, exact: true }));

async function byHand(content, more = {}) {
  const { id } = await s.call("create_post", { title: content, ...more });
  return s.user.call("save_platform_content", { post_id: id, platform: "facebook", content });
}

async function scheduled(content, more) {
  const { id, revision } = await byHand(content, more);
  return s.user.call("approve_post", { post_id: id, revision, action: "approve" });
}

describe("the review page", () => {
  test("says when a post goes out, its days and its sources, on a phone too", async () => {
    await s.order("post about the croissant masterclass with the price and the date");
    const page = await open("/review", PHONE);
    await page.sees("Goes out on Tuesday 22 December 2026 at 10:00 (Europe/London).");
    await page.sees("It is about Saturday 16 January 2027 from 14:30.");
    await page.sees(/Details: .*£72.*, from \/classes/);
    expect([await page.findings(), await overflow(page)]).toEqual([[], 0]);
  });

  test("names the platforms when their times differ", async () => {
    await scheduled("The first.");
    const { id } = await byHand("The second.");
    await s.user.call("save_platform_content", { post_id: id, platform: "twitter", content: "The second." });
    const page = await open("/review");
    await page.sees("Goes to Facebook on Friday 25 December");
    await page.sees("Goes to X on Tuesday 22 December");
    await page.sees("No account is connected for X, so you post it there yourself.");
  });

  test("changes the time in each way, echoes it, and approves the one that is shown", async () => {
    const post = await byHand("Our new rye.");
    const page = await open("/review");
    await page.button("Change the time").click();
    await page.getByLabel("Or say it in words").fill("blorp");
    await page.button("Set the time").click();
    await page.sees('"blorp" is not a time');
    expect(await page.findings()).toEqual([]);
    await page.getByLabel("Or say it in words").fill("christmas eve at 9");
    await page.button("Set the time").click();
    await page.sees("Goes out on Thursday 24 December 2026 at 09:00");
    for (const [choice, echo] of [
      ["As soon as I approve", "Goes out as soon as you approve."],
      ["Let Aimee choose", "Goes out on Tuesday 22 December 2026 at 10:00"],
    ]) {
      await page.button("Change the time").click();
      await page.button(choice).click();
      await page.sees(echo);
    }
    await page.button("Change the time").click();
    await page.getByLabel("Day and time").fill("2026-12-30T15:45");
    await page.button("Set the time").click();
    await page.sees("Goes out on Wednesday 30 December 2026 at 15:45");
    expect(await statusOf(post)).toBe("pending_review");
    await page.button("Approve").click();
    await eventually(async () => expect(await timeOf(post)).toBe("12-30T15:45"));
  });

  test("changes and clears the days, and says when they leave a post with no time", async () => {
    const post = await byHand("Half price rye.");
    const page = await open("/review");
    await page.button("Change the days").click();
    await page.getByLabel("First day").fill("2026-12-14");
    await page.getByLabel("Last day").fill("2026-12-18");
    await page.button("Set the days").click();
    await page.sees("It is about Monday 14 December 2026 to Friday 18 December 2026.");
    await page.sees("It has no time");
    await page.sees("is over, so I will not send it");
    await page.button("Change the days").click();
    await page.getByLabel("Or say it in words").fill("Saturday 2–5pm");
    await page.button("Set the days").click();
    await page.sees("It is about Saturday 26 December 2026 from 14:00 until 17:00.");
    await page.button("Change the days").click();
    await page.button("No particular day").click();
    await page.sees("It is not about a particular day.");
    expect((await s.user.post(post.id)).about).toBeNull();
  });

  test("shows the new time and asks again when the one on the screen has passed", async () => {
    const post = await byHand("Our new rye.");
    const page = await open("/review", { live: false });
    await page.sees("Goes out on Tuesday 22 December");
    s.app.clock.set("2026-12-22T11:00:00Z");
    await page.button("Approve").click();
    await page.sees(/is not approved yet.*Goes out on Wednesday 23 December/);
    expect(await statusOf(post)).toBe("pending_review");
    await page.button("I have read it").click();
    await page.button("Approve").click();
    await eventually(async () => expect(await timeOf(post)).toBe("12-23T10:00"));
  });

  test("Approve all leaves out a post whose time has changed, and approves the rest", async () => {
    const [moved, kept] = [await byHand("The first."), await byHand("The second.")];
    const page = await open("/review", { live: false });
    await page.button("Approve all (2)").waitFor();
    await s.user.call("set_post_time", { post_id: moved.id, scheduled_at: "2027-01-05T08:00" });
    await page.button("Approve all (2)").click();
    await page.button("Approve 2 posts").click();
    await page.sees(/“The first.” is not approved yet.*Tuesday 5 January 2027 at 08:00/);
    expect([await statusOf(moved), await timeOf(kept)]).toEqual(["pending_review", "12-25T10:00"]);
  });

  test("offers to reword a tomorrow that has gone stale", async () => {
    s.app.clock.set("2026-12-22T12:00:00Z");
    const { post } = await s.order("post: live jazz tomorrow 8pm");
    s.app.clock.set("2026-12-23T12:00:00Z");
    const page = await open("/review");
    await page.sees("It says “tomorrow”");
    await page.button("Reword").click();
    await page.getByRole("article").getByText("jazz today 8pm").waitFor();
    expect((await s.user.post(post.id)).remarks).toEqual([]);
  });
});

describe("moving and publishing", () => {
  const THURSDAY = { about: "2026-12-24", scheduled_at: "2026-12-23T10:00" };

  test("check_post_time reads the moment, gives the warnings, and changes nothing", async () => {
    const post = await scheduled("Half price loaves tomorrow.", THURSDAY);
    const check = (more) => s.user.call("check_post_time", { post_id: post.id, ...more });
    expect(await check({ scheduled_at: "Wednesday at 3pm" })).toEqual({
      at: "2026-12-23T15:00:00.000Z",
      timezone: "Europe/London",
      remarks: [],
      despite: {},
    });
    expect(await check({ scheduled_at: "Friday" })).toMatchObject({
      remarks: [{ code: "span_over" }, { code: "wrong_day" }],
      despite: { after_span: true },
    });
    await expect(check({ scheduled_at: "now", platforms: ["twitter"] })).rejects.toThrow("has no X draft");
    await expect(check({ scheduled_at: "blorp" })).rejects.toThrow("is not a time");
    expect(await timeOf(post)).toBe("12-23T10:00");
  });

  test("dragging an offer past its day is warned of, and can be left or sent anyway", async () => {
    const post = await scheduled("Half price loaves.", THURSDAY);
    const page = await open("/calendar");
    await drag(page, "26 December");
    await page.sees("would go out on Saturday 26 December 2026 at 10:00");
    await page.sees("will be over by then");
    expect(await page.findings()).toEqual([]);
    await page.button("Leave it as it is").click();
    expect(await timeOf(post)).toBe("12-23T10:00");
    await drag(page, "26 December");
    await page.button("Move it anyway").click();
    await eventually(async () => expect(await timeOf(post)).toBe("12-26T10:00"));
    await s.tick("2026-12-26T10:00:01Z");
    expect(s.hook.posts).toMatchObject([{ post_id: post.id }]);
  });

  test("a move that makes tomorrow wrong can be reworded for the new day, and then waits for approval", async () => {
    s.app.clock.set("2026-12-22T12:00:00Z");
    const { post } = await s.order("post: live jazz tomorrow 8pm");
    await s.user.call("approve_post", {
      post_id: post.id,
      revision: 1,
      action: "approve",
      scheduled_at: "2026-12-22T18:00",
    });
    const page = await open("/review");
    await page.button("Approved").click();
    await page.button("Move").click();
    await page.getByLabel("Day and time").fill("2026-12-23T09:00");
    await page.button("Set the time").click();
    await page.sees("It says “tomorrow”");
    await page.button("Reword").click();
    await page.getByRole("article").getByText("jazz today 8pm").waitFor();
    await page.sees("Goes out on Wednesday 23 December 2026 at 09:00");
    expect([await statusOf(post), await timeOf(post)]).toEqual(["pending_review", undefined]);
  });

  test("the dialog shows Aimee's choice before it is set", async () => {
    const post = await scheduled("Our new rye.", { scheduled_at: "2027-01-20T08:00" });
    const page = await open(`/review/${post.id}`);
    await page.button("Move").click();
    await page.button("Let Aimee choose").click();
    await eventually(async () =>
      expect(await page.getByLabel("Day and time").inputValue()).toBe("2026-12-22T10:00"),
    );
    expect(await timeOf(post)).toBe("01-20T08:00");
    await page.button("Set the time").click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
    expect(await timeOf(post)).toBe("12-22T10:00");
  });

  test("Publish now lets one post through a pause, after a warning", async () => {
    const post = await scheduled("Our new rye.");
    await s.call("pause_publishing");
    const page = await open(`/review/${post.id}`);
    await page.button("Publish now").click();
    await page.sees("lets this one post through");
    expect(await timeOf(post)).toBe("12-22T10:00");
    await page.button("Send it anyway").click();
    await eventually(() => expect(s.hook.posts).toHaveLength(1));
    expect((await s.call("get_posting_schedule")).paused).toBe(true);
  });

  test("a retry after the offer has ended is warned of, and then it goes", async () => {
    const post = await scheduled("Half price loaves.", THURSDAY);
    s.hook.next("refuse");
    await s.tick("2026-12-23T10:00:01Z");
    expect((await s.version(post)).delivery).toBe("failed");
    s.app.clock.set("2026-12-26T10:00:00Z");
    const page = await open("/history");
    await page.button("Retry").click();
    await page.sees("is over, so I will not send it");
    await page.button("Send it anyway").click();
    await page.getByRole("link", { name: "See it live" }).waitFor();
    expect(s.hook.posts).toHaveLength(1);
  });
});

test("a pause with dates is shown before it begins, and can be changed and called off", async () => {
  const page = await open("/calendar");
  await page.button("Pause publishing").click();
  await page.getByLabel("First day").fill("2026-12-28");
  await page.getByLabel("Last day").fill("2026-12-30");
  await page.button("Pause").click();
  await page.sees("will be paused from Monday 28 December 2026 until Wednesday 30 December 2026.");
  expect(await page.locator('[data-paused="true"] .date').allInnerTexts()).toEqual(["28", "29", "30"]);
  expect(await page.findings()).toEqual([]);
  expect((await s.call("get_posting_schedule")).paused).toBe(false);
  await page.button("Change the days").click();
  await page.getByLabel("First day").fill("");
  await page.button("Pause").click();
  await page.sees("Publishing is paused until Wednesday 30 December 2026.");
  await page.button("Resume publishing").click();
  await page.button("Pause publishing").waitFor();
  expect((await s.call("get_posting_schedule")).pause).toBeNull();
});

test("standing facts are listed with their source, added, changed and removed, and a closure names its posts", async () => {
  await scheduled("Our new rye.", { scheduled_at: "2027-01-05T10:00" });
  await scheduled("Saffron buns.", { scheduled_at: "2027-01-12T10:00" });
  const page = await open(`/clients/${s.client.id}`, PHONE);
  const facts = page.getByRole("region", { name: "Standing facts" });
  await facts
    .getByRole("listitem")
    .filter({ hasText: "8:00" })
    .getByRole("link", { name: "your home page" })
    .waitFor();

  await page.button("Add a fact").click();
  await page.getByLabel("What should Aimee keep in mind?").fill("New <b>floor</b>");
  await page.getByLabel("First day").fill("2027-01-03");
  await page.getByLabel("Last day").fill("2027-01-09");
  await page.getByLabel("We are closed on these days").check();
  await page.button("Save the fact").click();
  const floor = facts.getByRole("listitem").filter({ hasText: "New <b>floor</b>" });
  await floor.getByRole("link", { name: "Our new rye." }).waitFor();
  expect(await floor.getByRole("link").count()).toBe(1);
  await page.sees("Closed Sunday 3 January 2027 to Saturday 9 January 2027");
  expect([await page.findings(), await overflow(page)]).toEqual([[], 0]);

  await floor.getByRole("button", { name: "Change this fact" }).click();
  await page.getByLabel("First day").fill("");
  await page.getByLabel("We are closed on these days").uncheck();
  await page.button("Save the fact").click();
  await page.sees("Until Saturday 9 January 2027");
  expect((await s.call("list_facts")).items[0]).toMatchObject({
    from: null,
    until: "2027-01-09",
    closed: false,
  });
  await floor.getByRole("button", { name: "Remove this fact" }).click();
  await floor.waitFor({ state: "detached" });
});

test("the chat's card has its time, days, sources and remarks beside its buttons, on a phone too", async () => {
  const page = await open("/", PHONE);
  await page.say("post: live jazz tomorrow 2pm, free entry");
  const card = page.locator(".card");
  await card.waitFor();
  expect(await card.locator(".particular").allInnerTexts()).toEqual([
    "Goes out as soon as it is approved.",
    `Account: ${new URL(s.hook.url).host} on Facebook.`,
    "It is about Monday 21 December 2026 from 14:00.",
    "Details: from the brief alone.",
  ]);
  await card.locator(".note").getByText("closed on Mondays").waitFor();
  expect([await page.findings(), await overflow(page)]).toEqual([[], 0]);
  await page.button("Change time").click();
  await page.sees("When should");
  await page.say("tomorrow at 8");
  await page.sees("Goes out on Monday 21 December 2026 at 08:00");
  await card.first().getByText("Its timing has changed").waitFor();
});
