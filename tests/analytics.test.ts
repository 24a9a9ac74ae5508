import { afterAll, beforeEach, expect, test } from "vitest";
import { DAY, HOUR } from "../core/clock.ts";
import { collectMetrics } from "../domain/analytics/collect.ts";
import { startFakeLate } from "./fakes/late.ts";
import { startFakeMailchimp } from "./fakes/mailchimp.ts";
import { startFakePostForMe } from "./fakes/postforme.ts";
import { heardBy } from "./support/notices.ts";
import { seedResults } from "./support/results.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const fakes = {
  postforme: await startFakePostForMe(),
  late: await startFakeLate(),
  mailchimp: await startFakeMailchimp(),
};
const s = studio({
  env: {
    POSTFORME_BASE_URL: fakes.postforme.url,
    LATE_BASE_URL: fakes.late.url,
    MAILCHIMP_BASE_URL: fakes.mailchimp.url,
  },
});
afterAll(() => Promise.all(Object.values(fakes).map((fake) => fake.close())));
beforeEach(() => s.app.clock.set("2027-06-01T02:00:00Z"));

const run = (job) => s.user.call("run_job", { client_id: s.client.id, job });
const results = async () =>
  (await s.user.call("get_analytics", { client_id: s.client.id, days: 90 })).items[0];

async function publish(provider, platform) {
  const { credentials, accounts } = fakes[provider];
  const account_id = accounts?.find((account) => account.platform === platform).account_id;
  await s.user.call("connect_account", {
    client_id: s.client.id,
    platform,
    provider,
    credentials,
    account_id,
  });
  const { id: post_id } = await s.user.call("create_post", { client_id: s.client.id, title: "Spring" });
  const fields =
    platform === "email" ? { subject: "Spring", preheader: "Spring", call_to_action: "Come" } : {};
  await s.user.call("save_platform_content", {
    post_id,
    platform,
    content: `Spring is here ${post_id}`,
    fields,
  });
  await s.user.call("approve_post", { post_id, revision: 1, action: "approve" });
  await s.user.call("publish_content", { post_id });
  await eventually(async () => expect((await s.user.post(post_id)).status).toBe("sent"));
}

test.each([
  [
    "postforme",
    "twitter",
    { metrics: { public_metrics: { impression_count: 90, like_count: 7, retweet_count: 2 } } },
    { views: 90, likes: 7, shares: 2 },
  ],
  [
    "late",
    "linkedin",
    { metrics: { views: 0, impressions: 40, likes: 3, clicks: 1 } },
    { views: 40, likes: 3, clicks: 1 },
  ],
  [
    "mailchimp",
    "email",
    { activity: { "m0-0": { opens: 5, clicks: 1 }, "m0-1": { opens: 0, clicks: 0 } } },
    { recipients: 2, opens: 1, clicks: 1 },
  ],
])("%s's figures for %s are collected", async (provider, platform, figures, totals) => {
  await publish(provider, platform);
  Object.assign(fakes[provider], figures);
  s.app.clock.advance(HOUR);
  await run("metrics_collection");
  await eventually(async () => expect((await results()).totals).toEqual(totals));
});

test("a post is measured seven times in all, and a failure keeps its last figures", async () => {
  const fake = fakes.postforme;
  await publish("postforme", "facebook");
  fake.metrics = { reactions_total: 4 };
  fake.requests.length = 0;
  for (let hours = 1; hours < 40 * 24; hours++) {
    s.app.clock.advance(HOUR);
    fake.intercept = () => (hours > 10 * 24 ? { status: 503 } : undefined);
    await collectMetrics(s.app.runtime, s.client.id);
  }
  expect([fake.requests.length, (await results()).totals]).toEqual([7, { likes: 4 }]);
});

test("the creator reads a learning as it was reworded, and not one that was deleted", async () => {
  await seedResults(s.app, s.client.id);
  await run("monthly_review");
  const [kept, dropped] = (await s.user.call("list_learnings", { client_id: s.client.id })).items.sort(
    (a, b) => b.feature.localeCompare(a.feature),
  );
  await s.user.call("update_learning", { learning_id: kept.id, statement: "Close with a riddle." });
  await s.user.call("delete_learning", { learning_id: dropped.id });
  expect((await s.user.call("list_learnings", { client_id: s.client.id })).items).toMatchObject([
    { id: kept.id },
  ]);
  await s.write("our terrace", "X");
  const [{ lastUser }] = s.asked("creator");
  expect(lastUser).toContain("Close with a riddle.");
  expect(lastUser).not.toContain(dropped.statement);
});

test("the monthly review stores what is supported, the creator and the planner use it, and it expires", async () => {
  await seedResults(s.app, s.client.id);
  await run("monthly_review");
  const learnings = () =>
    s.user.call("list_learnings", { client_id: s.client.id }).then(({ items }) => items);
  const [question, hour] = (await learnings()).sort((a, b) => b.feature.localeCompare(a.feature));
  expect((await learnings()).length).toBe(2);
  expect(question).toMatchObject({ value: "that ask a question", evidence: { posts: 30, other_posts: 30 } });
  expect(hour.evidence).toMatchObject({ hour: 19, post_ids: expect.arrayContaining([expect.any(Number)]) });

  const [summary] = await heardBy(s.user);
  expect(summary.text).toMatch(/^May at Café Lune[\s\S]*\*\*X\*\*: 27 posts[\s\S]*ask a question did better/);
  const { preferred_hour } = await s.user.call("get_posting_schedule", { client_id: s.client.id });
  await s.user.call("set_posting_frequency", { client_id: s.client.id, preferred_hour: 7 });
  expect((await s.user.press(summary, "Plan posts for 19:00")).text).toContain("now planned for 07:00");
  await s.user.call("set_posting_frequency", { client_id: s.client.id, preferred_hour });
  await s.user.press(summary, "Plan posts for 19:00");
  expect(await s.user.call("get_posting_schedule", { client_id: s.client.id })).toMatchObject({
    preferred_hour: 19,
    suggested_hour: null,
  });

  await s.write("our terrace", "X and LinkedIn");
  expect(s.asked("creator").filter(({ lastUser }) => lastUser.includes(question.statement))).toHaveLength(1);

  await run("weekly_summary");
  expect((await heardBy(s.user)).at(-1).text).toMatch(
    /Published \(3\)[\s\S]*Waiting for review \(1\)[\s\S]*Best this week/,
  );
  s.app.clock.advance(100 * DAY);
  expect(await learnings()).toEqual([]);
});
