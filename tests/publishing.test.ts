import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { startFakeLate } from "./fakes/late.ts";
import { startFakePostForMe } from "./fakes/postforme.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { startTestApp } from "./support/app.ts";
import { gate } from "./support/model.ts";
import { picture } from "./support/pictures.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const [pfm, late] = await Promise.all([startFakePostForMe(), startFakeLate()]);
const aggregators = {
  POSTFORME_BASE_URL: pfm.url,
  POSTFORME_API_KEY: pfm.credentials.api_key,
  LATE_BASE_URL: late.url,
  LATE_API_KEY: late.credentials.api_key,
};
const s = studio({ env: { ...aggregators, AIMEE_PUBLIC_URL: "https://aimee.example" } });
afterAll(() => Promise.all([pfm.close(), late.close()]));

/** It takes any signature: the app's clock is moved here, and a signature is good for minutes only. */
async function startReceiver(options?) {
  const fake = await startFakeWebhook(options);
  fake.credentials.secret = "";
  return fake;
}

// With a second business here, no account under the server's key is assumed to be anyone's.
beforeAll(() => s.app.call("create_client", { name: "Another business" }));

let hook;
let texts = 0;
beforeEach(async () => {
  // Earlier tests' posts must not fall due when this one moves the clock.
  await s.app.sql`update post_versions set due_at = null`;
  s.app.clock.set("2027-03-01T09:00:00Z");
  await s.app.sql`delete from paces`;
  hook = await startReceiver();
  for (const fake of [pfm, late]) fake.posts.length = 0;
  return () => hook.close();
});

const accountAt = (fake, wanted) => fake.accounts?.find(({ platform }) => platform === wanted).account_id;
const connect = (platform = "twitter", fake = hook, provider = "webhook", api = s.user) =>
  api.call("connect_account", {
    client_id: s.client.id,
    platform,
    provider,
    credentials: fake.credentials,
    account_id: accountAt(fake, platform),
  });
const approve = ({ id, revision }, more = {}) =>
  s.user.call("approve_post", { post_id: id, revision, action: "approve", ...more });
const approved = async (more = {}) =>
  approve(await s.user.draft(s.client.id, `Post number ${++texts} is here.`), more);
const published = async () => s.user.call("publish_content", { post_id: (await approved()).id });
const notices = async () =>
  (await s.user.call("list_messages", { conversation_id: "main" })).items.filter(
    ({ run_id }) => run_id === null,
  );
const attempts = async (post_id) =>
  (await s.user.call("list_deliveries", { post_id })).items[0].attempts.map(
    ({ provider, kind, result }) => `${provider} ${kind} ${result}`,
  );

/** Wakes the publisher for every version, as their delayed jobs would, and waits until it has nothing more to do now. */
async function tick(time?) {
  if (time) typeof time === "number" ? s.app.clock.advance(time) : s.app.clock.set(time);
  for (const { id } of await s.app.sql`select id from post_versions where due_at is not null`)
    await s.app.runtime.jobs.wake("publishing", { version_id: id });
  await eventually(async () => {
    expect(await s.app.runtime.jobs.queue("publishing").getJobCounts("waiting", "active")).toMatchObject({
      waiting: 0,
      active: 0,
    });
  });
}

/** Lets time pass in short steps until the first version reaches that state. */
const reaches = ({ id }, delivery) =>
  eventually(async () => {
    await tick(2000);
    const post = await s.user.post(id);
    expect(post.platforms[0].delivery).toBe(delivery);
    return post;
  });

describe("planning", () => {
  test("approving plans each platform and tells the dates; one with no account is left to copy", async () => {
    await s.user.call("update_company_info", { client_id: s.client.id, timezone: "Europe/Paris" });
    await connect();
    const turn = await s.write("our spring menu", "X and LinkedIn");
    const { text, replies } = await s.user.press(turn, "Approve");
    expect(text).toMatch(
      /It goes to X on Tuesday 2 March 2027 at 10:00 \(Europe\/Paris\)\. No account is connected for LinkedIn/,
    );
    expect(replies[0].card.drafts).toMatchObject([{ platform: "linkedin" }]);
    expect(await s.user.post(turn.id)).toMatchObject({
      status: "scheduled",
      platforms: [{ scheduled_at: "2027-03-02T09:00:00.000Z" }, { scheduled_at: null }],
    });
  });

  test("posts approved at the same moment never share a slot, and follow the client's frequency, hour and days", async () => {
    await connect();
    await s.user.call("set_posting_frequency", {
      client_id: s.client.id,
      platform: "X",
      frequency: "daily",
      preferred_hour: 18,
      preferred_days: ["Tue", "Wed", "Sat"],
    });
    await Promise.all([approved(), approved(), approved(), approved()]);
    const { items } = await s.user.call("list_scheduled_posts", { client_id: s.client.id });
    expect(items.map(({ scheduled_at }) => scheduled_at.slice(5, 13))).toEqual([
      "03-02T18",
      "03-03T18",
      "03-06T18",
      "03-09T18",
    ]);
  });

  test.each([
    ["2 times a week", "twice_a_week"],
    ["2 weeks", "fortnightly"],
    ["every two weeks", "fortnightly"],
    ["Once a week", "weekly"],
    ["Daily", "daily"],
    ["3 weeks", "invalid_input"],
  ])("the frequency %j is %s", async (frequency, expected) => {
    const { body } = await s.user.request("set_posting_frequency", { client_id: s.client.id, frequency });
    expect(body.error?.code ?? body.platforms[0].frequency).toBe(expected);
  });

  test("a time that the person asks for comes before the planner, and outlasts an edit", async () => {
    await connect();
    const { id } = await s.write("oysters", "X");
    expect((await s.user.say("approve for next Tuesday at 9")).text).toContain(
      "Tuesday 9 March 2027 at 09:00 (UTC)",
    );
    await s.user.say("make it shorter");
    expect(await s.user.post(id)).toMatchObject({
      status: "pending_review",
      platforms: [{ scheduled_at: null }],
    });
    await tick("2027-03-08T12:00:00Z");
    expect((await s.user.say("approve")).text).toContain("Tuesday 9 March 2027 at 09:00");
  });

  test("a model only proposes to schedule or publish, and the confirmation names day, time and zone", async () => {
    const post = await approved();
    await connect();
    const toolCalls = [
      { name: "publish_content", arguments: { post_id: post.id } },
      { name: "schedule_post", arguments: { post_id: post.id, scheduled_at: "Friday at 3" } },
    ];
    s.script({ liaison: () => ({ toolCalls }) });
    const { replies } = await s.user.say("Go on then");
    await tick();
    expect([(await s.user.post(post.id)).status, hook.posts]).toEqual(["approved", []]);
    expect((await s.user.press({ replies: [replies[1]] }, "Confirm")).text).toContain(
      "Friday 5 March 2027 at 15:00 (UTC)",
    );
  });

  test("schedule_multiple_posts gives a result for each, and the planner takes the oldest approval first", async () => {
    const [older, newer, waiting] = [await approved(), await approved(), await s.user.draft(s.client.id)];
    await connect();
    const { items } = await s.user.call("schedule_multiple_posts", {
      items: [newer, waiting, older].map(({ id }) => ({ post_id: id })),
    });
    expect(
      items.map(({ post, error }) => post?.platforms[0].scheduled_at.slice(5, 10) ?? error.code),
    ).toEqual(["03-05", "not_approved", "03-02"]);
  });

  test("bad requests are refused with the reason, and nothing changes", async () => {
    const lonely = await approve(await s.user.draft(s.client.id, "For the network.", "linkedin"));
    await connect();
    const [post, waiting, sent] = [
      await approved(),
      await s.user.draft(s.client.id),
      await reaches(await published(), "sent"),
    ];
    const before = await s.user.call("list_posts", { client_id: s.client.id });
    const wrongKey = {
      client_id: s.client.id,
      platform: "X",
      provider: "postforme",
      credentials: { api_key: "wrong-0123456789" },
    };
    for (const [tool, input, reason] of [
      ["schedule_post", { post_id: post.id, scheduled_at: "2027-02-01T10:00" }, "has passed"],
      ["schedule_post", { post_id: post.id, scheduled_at: "2027-04-31T10:00" }, "not a time that exists"],
      ["schedule_post", { post_id: waiting.id, scheduled_at: "tomorrow" }, "has to be approved"],
      ["publish_content", { post_id: waiting.id }, "has to be approved"],
      ["publish_content", { post_id: sent.id }, "sent already"],
      ["publish_content", { post_id: lonely.id }, "No account is connected for LinkedIn"],
      ["connect_account", wrongKey, "denied access (401)"],
    ]) {
      expect((await s.user.refusal(tool, input)).message).toContain(reason);
    }
    expect(await s.user.call("list_posts", { client_id: s.client.id })).toEqual(before);
    const shown = [
      await s.user.call("list_accounts", { client_id: s.client.id }),
      await s.app.sql`select * from accounts`,
    ];
    expect(shown[0].items).toHaveLength(1);
    expect(JSON.stringify(shown)).not.toMatch(/whsec_|k3y-in-the-path/);
  });

  test("an Instagram post with no image is said at review, and is not planned", async () => {
    await s.user.call("connect_account", {
      client_id: s.client.id,
      platform: "Insta",
      provider: "postforme",
      credentials: pfm.credentials,
      account_id: accountAt(pfm, "instagram"),
    });
    const turn = await s.write("oysters", "Instagram");
    expect(turn.text).toContain("Instagram needs an image");
    expect((await s.user.press(turn, "Approve")).text).toContain("So it has no time there");
    expect((await s.user.post(turn.id)).status).toBe("approved");
  });
});

describe("on time", () => {
  beforeEach(() => connect());

  test("a delayed job sends exactly what was approved, and the owner gets the link", async () => {
    const post = await approved({ scheduled_at: new Date(s.app.clock.now().getTime() + 1500).toISOString() });
    await eventually(async () => expect((await s.user.post(post.id)).status).toBe("sent"));
    const [{ url }] = (await s.user.call("get_post_link", { post_id: post.id })).items;
    expect(hook.posts).toMatchObject([{ content: post.platforms[0].content }]);
    expect(await notices()).toMatchObject([{ text: expect.stringContaining(url) }]);
  });

  test("a post moved from 10:00 to 15:00 goes at 15:00; one that is edited, rejected or unscheduled does not go", async () => {
    const [moved, edited, rejected, off] = await Promise.all(
      [1, 2, 3, 4].map(() => approved({ scheduled_at: "2027-03-01T10:00" })),
    );
    await s.user.call("schedule_post", { post_id: moved.id, scheduled_at: "2027-03-01T15:00" });
    await s.user.call("save_platform_content", {
      post_id: edited.id,
      platform: "X",
      content: "Unapproved words.",
    });
    await s.user.call("update_post_status", { post_id: rejected.id, status: "rejected" });
    await s.user.call("unschedule_post", { post_id: off.id });
    await tick("2027-03-01T10:00:01Z");
    expect(hook.posts).toEqual([]);
    await tick("2027-03-01T15:00:01Z");
    expect(hook.posts).toMatchObject([{ post_id: moved.id }]);
  });

  test("with the queue emptied and the app down over its time, a post still goes once", async () => {
    await approved({ scheduled_at: "2027-03-01T09:30" });
    await s.app.runtime.jobs.queue("publishing").obliterate({ force: true });
    await s.app.restart({}, () => s.app.clock.set("2027-03-01T09:32:00Z"));
    await eventually(() => expect(hook.posts).toHaveLength(1));
  });

  test("three days late, posts are held and the owner is asked", async () => {
    const posts = await Promise.all(
      [1, 2, 3].map((day) => approved({ scheduled_at: `2027-03-0${day}T10:00` })),
    );
    await tick("2027-03-04T09:00:00Z");
    const asked = (await notices()).sort((a, b) => a.text.localeCompare(b.text, "en", { numeric: true }));
    expect([hook.posts, asked.map(({ text }) => /is held/.test(text))]).toEqual([[], [true, true, true]]);
    for (const [at, label] of ["Send now", "It is live", "Drop"].entries())
      await s.user.press({ replies: [asked[at]] }, label);
    await tick();
    const statuses = await Promise.all(
      posts.sort((a, b) => a.id - b.id).map(async ({ id }) => (await s.user.post(id)).status),
    );
    expect([statuses, hook.posts.length]).toEqual([["sent", "sent", "rejected"], 1]);
  });

  test("one switch pauses a client's publishing", async () => {
    const post = await approved({ scheduled_at: "2027-03-01T10:00" });
    await s.user.call("pause_publishing", { client_id: s.client.id });
    await tick("2027-03-01T10:30:00Z");
    expect([hook.posts, (await s.user.refusal("publish_content", { post_id: post.id })).code]).toEqual([
      [],
      "paused",
    ]);
    await s.user.call("pause_publishing", { client_id: s.client.id, paused: false });
    await reaches(post, "sent");
  });

  test("an evergreen post at 02:30 in New York runs once a day through the clock change, until its end", async () => {
    await s.user.call("update_company_info", { client_id: s.client.id, timezone: "America/New_York" });
    const { id: post_id } = await approved();
    await s.user.call("schedule_post", {
      post_id,
      scheduled_at: "2027-03-13T02:30",
      repeat_every_days: 1,
      repeat_until: "2027-03-15",
    });
    const counts = [];
    for (const time of ["13T07:31", "14T06:31", "14T07:31", "15T06:31", "16T06:31"]) {
      await tick(`2027-03-${time}:00Z`);
      counts.push(hook.posts.length);
    }
    expect(counts).toEqual([1, 1, 2, 3, 3]);
    expect(new Set(hook.posts.map(({ delivery_id }) => delivery_id)).size).toBe(3);
  });

  test("a calendar feed lists the posts at a secret address, which a new one replaces", async () => {
    await approve(await s.user.draft(s.client.id, "Tea; cake,\nEND:VEVENT"), {
      scheduled_at: "2027-03-02T10:00",
    });
    const feed = async () =>
      new URL((await s.user.call("create_calendar_feed", { client_id: s.client.id })).url).pathname;
    const [old, current] = [await feed(), await feed()];
    const text = await (await fetch(s.app.url + current)).text();
    expect(text).toMatch(/DTSTART:20270302T100000Z[\s\S]*DESCRIPTION:Tea\\; cake\\,\\nEND:VEVENT/);
    expect([text.match(/^END:VEVENT/gm).length, (await fetch(s.app.url + old)).status]).toEqual([1, 404]);
  });

  test("media is served at an address that cannot be guessed and that expires", async () => {
    const media = await s.user.call("upload_media", {
      client_id: s.client.id,
      name: "tart.png",
      data: (await picture().png().toBuffer()).toString("base64"),
    });
    const post = await approve(
      await s.user.call("set_post_media", {
        post_id: (await s.user.draft(s.client.id)).id,
        media_ids: [media.id],
      }),
    );
    await reaches(await s.user.call("publish_content", { post_id: post.id }), "sent");
    const path = new URL(hook.posts[0].media[0].url).pathname;
    const get = (at) => fetch(s.app.url + at);
    expect((await get(path)).headers.get("content-type")).toBe("image/jpeg");
    expect((await get(path.replace(/v1\.(.)/, (_, first) => `v1.${first === "A" ? "B" : "A"}`))).status).toBe(
      404,
    );
    s.app.clock.advance(3 * 24 * 3600_000);
    expect((await get(path)).status).toBe(404);
  });
});

describe("never twice", () => {
  test("publishing many times at once sends one", async () => {
    await connect();
    const { id: post_id } = await approved();
    await Promise.all(Array.from({ length: 10 }, () => s.user.request("publish_content", { post_id })));
    await reaches({ id: post_id }, "sent");
    expect(hook.posts).toHaveLength(1);
  });

  test("after no answer it is unknown, the owner is asked, and no other account is tried", async () => {
    await connect();
    await connect("twitter", late, "late");
    hook.next("accept-then-hang-up");
    const post = await reaches(await published(), "unknown");
    expect((await s.user.refusal("publish_content", { post_id: post.id })).code).toBe("already_sent");
    const [notice] = await notices();
    expect(notice.buttons.map(({ label }) => label)).toEqual(["Retry", "It is live", "Drop"]);
    await s.user.press({ replies: [notice] }, "It is live");
    await tick(60_000);
    expect([(await s.user.post(post.id)).status, hook.posts.length, late.posts.length]).toEqual([
      "sent",
      1,
      0,
    ]);
  });

  test("a webhook is resent, under the same id, only if its owner says that it deduplicates", async () => {
    const careful = await startReceiver({ deduplicates: true });
    onTestFinished(() => careful.close());
    await connect("twitter", careful);
    careful.next("accept-then-500");
    await reaches(await published(), "sent");
    expect([careful.requests.length, careful.posts.length]).toEqual([2, 1]);
  });

  test("a post that the aggregator stored before the connection dropped is found by look-up", async () => {
    await connect("twitter", pfm, "postforme");
    pfm.next("accept-then-hang-up");
    const post = await reaches(await published(), "sent");
    expect([pfm.posts.length, (await attempts(post.id))[0]]).toEqual([1, "postforme send no-answer"]);
  });

  test("a look-up that keeps finding nothing ends as unknown, with no resend", async () => {
    await connect("twitter", pfm, "postforme");
    pfm.next("hang-up-before-accepting");
    const post = await reaches(await published(), "unknown");
    expect((await attempts(post.id)).filter((attempt) => attempt.includes("send"))).toHaveLength(1);
  });

  test("when the link cannot be read at first, only that is tried again", async () => {
    await connect("twitter", pfm, "postforme");
    const linkless = { data: [{ social_account_id: accountAt(pfm, "twitter"), success: true }] };
    pfm.intercept = ({ path }) =>
      path === "/social-post-results" ? { status: 200, body: linkless } : undefined;
    const post = await reaches(await published(), "sent");
    pfm.intercept = ({ path }) => (path === "/social-post-results" ? { status: 500 } : undefined);
    await tick(10_000);
    pfm.intercept = () => undefined;
    await tick(60_000);
    expect([
      (await s.user.post(post.id)).platforms[0].url,
      pfm.posts.length,
      (await notices()).length,
    ]).toEqual([expect.stringMatching(/^https/), 1, 1]);
  });

  test("a post cannot be edited or rejected while it is being sent", async () => {
    await connect();
    const { opened, open } = gate();
    hook.next(() => opened);
    const { id: post_id } = await published();
    await eventually(() => expect(hook.posts).toHaveLength(1));
    const edit = await s.user.refusal("save_platform_content", {
      post_id,
      platform: "X",
      content: "Too late.",
    });
    const rejection = await s.user.refusal("update_post_status", { post_id, status: "rejected" });
    open();
    expect([edit.code, rejection.code]).toEqual(["already_sent", "already_sent"]);
    await reaches({ id: post_id }, "sent");
  });
});

describe("refusals and waits", () => {
  test("accounts are tried in order: direct, own Post for Me, own Zernio, then the server's two", async () => {
    const server = (provider) =>
      s.app.call("connect_account", {
        client_id: s.client.id,
        platform: "X",
        provider,
        server_key: true,
        account_id: accountAt(provider === "late" ? late : pfm, "twitter"),
      });
    await server("late");
    await server("postforme");
    await connect("twitter", late, "zernio");
    await connect("twitter", pfm, "postforme");
    await connect();
    hook.next("refuse");
    pfm.next("refuse");
    pfm.next("refuse");
    late.next("refuse");
    const post = await reaches(await published(), "sent");
    expect(await attempts(post.id)).toEqual([
      ...["webhook", "postforme", "late", "postforme"].map((name) => `${name} send refused`),
      "late send sent",
    ]);
    const { items } = await s.user.call("list_accounts", { client_id: s.client.id });
    expect(items.map(({ server_key }) => server_key)).toEqual([false, false, false, true, true]);
  });

  test("one platform failing does not touch the other, and a retry really runs", async () => {
    const other = await startReceiver();
    onTestFinished(() => other.close());
    await connect();
    await connect("linkedin", other);
    hook.next("refuse");
    const { id } = await s.write("oysters", "X and LinkedIn");
    await s.user.say("approve");
    await reaches(await s.user.call("publish_content", { post_id: id }), "failed");
    const failure = (await notices()).find(({ text }) => /did not go out to X.*breaks a rule/.test(text));
    await s.user.press({ replies: [failure] }, "Retry");
    expect((await reaches({ id }, "sent")).status).toBe("sent");
    expect([hook.posts.length, other.posts.length]).toEqual([1, 1]);
  });

  test("Retry-After holds back that account's posts, and no other account's", async () => {
    const other = await startReceiver();
    onTestFinished(() => other.close());
    await connect();
    await connect("linkedin", other);
    hook.next("rate-limit", 30);
    await published();
    await tick();
    await published();
    await s.user.call("publish_content", {
      post_id: (await approve(await s.user.draft(s.client.id, "Elsewhere.", "linkedin"))).id,
    });
    await tick(15_000);
    expect([hook.requests.length, other.posts.length]).toEqual([1, 1]);
    await tick(16_000);
    expect(hook.posts).toHaveLength(2);
  });

  test("a Retry-After of a day does not keep the owner from hearing that posts are late", async () => {
    await connect();
    hook.next("rate-limit", 24 * 60 * 60);
    const refused = await published();
    await tick();
    const queued = await published();
    await tick();
    await tick("2027-03-01T11:01:00Z");
    for (const { id } of [refused, queued])
      expect((await s.user.post(id)).platforms[0].delivery).toBe("held");
    expect((await notices()).filter(({ text }) => /is held/.test(text))).toHaveLength(2);
    expect(hook.requests).toHaveLength(1);
  });

  test("an aggregator's key lists its accounts and gives a link to connect another", async () => {
    const access = { provider: "postforme", credentials: pfm.credentials };
    expect((await s.user.call("list_provider_accounts", access)).items).toEqual(pfm.accounts);
    expect(await s.user.call("get_connect_link", { ...access, platform: "X" })).toEqual({
      url: "https://login.example/x",
    });
  });

  test("an editor cannot use the server's key, and no account is assumed for a second client", async () => {
    const request = { client_id: s.client.id, platform: "X", provider: "postforme" };
    expect((await s.user.refusal("connect_account", request)).status).toBe(403);
    expect((await s.app.refusal("connect_account", request)).code).toBe("account_unclear");
    expect((await approved()).status).toBe("approved");
  });
});

test("with one business the server's key is enough; and media with no public address is said at review", async () => {
  const app = await startTestApp(aggregators);
  onTestFinished(() => app.stop());
  const { id: client_id } = await app.call("create_client", { name: "Solo" });
  const post = await app.draft(client_id);
  expect(await app.call("approve_post", { post_id: post.id, revision: 1, action: "approve" })).toMatchObject({
    status: "scheduled",
    platforms: [{ account: pfm.accounts[0].name }],
  });
  await app.call("connect_account", {
    client_id,
    platform: "instagram",
    provider: "webhook",
    credentials: { url: hook.credentials.url },
  });
  const media = await app.call("upload_media", {
    client_id,
    name: "a.jpg",
    data: (await picture().toBuffer()).toString("base64"),
  });
  const withPicture = await app.call("set_post_media", {
    post_id: (await app.draft(client_id, "Look.", "instagram")).id,
    media_ids: [media.id],
  });
  expect(withPicture.platforms[0].warnings).toEqual([expect.stringContaining("AIMEE_PUBLIC_URL")]);
});
