import { readFileSync } from "node:fs";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { DAY, HOUR } from "../core/clock.ts";
import { clientsDue, runIfDue } from "../domain/jobs/client-jobs.ts";
import { describeTiming } from "../domain/jobs/periods.ts";
import { offerSuggestions } from "../domain/suggestions/offer.ts";
import { suggest } from "../domain/suggestions/suggestions.ts";
import { CLIENT_JOBS, SERVER_JOBS } from "../queues/jobs.ts";
import { movableClock, startTestApp } from "./support/app.ts";
import { heardBy } from "./support/notices.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio({ withModel: false });
beforeEach(() => s.app.clock.set("2027-02-01T09:00:00Z"));

const run = (job) => s.user.call("run_job", { client_id: s.client.id, job });
const profile = (fields) => s.app.call("update_company_info", { client_id: s.client.id, ...fields });
const suggestions = async () => (await s.user.call("list_suggestions")).items.reverse();
const heard = (count) =>
  eventually(async () => {
    const all = await heardBy(s.user);
    expect(all).toHaveLength(count);
    return all;
  });

describe("repeatable jobs", () => {
  test("the docs' table is the code's", () => {
    const rows = readFileSync("docs/proactive.md", "utf8")
      .replace(/ +/g, " ")
      .match(/^\| `\w+` \|.*\|.*\|$/gm);
    expect(rows).toEqual([
      ...CLIENT_JOBS.map(
        ({ name, timing, about }) => `| \`${name}\` | ${describeTiming(timing)} | ${about} |`,
      ),
      ...SERVER_JOBS.map(({ name, pattern, about }) => `| \`${name}\` | \`${pattern}\` | ${about} |`),
    ]);
  });

  test("over a year in three zones, each fires once per period at its local time", {
    timeout: 240_000,
  }, async () => {
    const zones = ["America/New_York", "Europe/Berlin", "Australia/Adelaide"];
    let now = Date.parse("2026-12-01T00:00:00Z");
    const app = await startTestApp({}, { role: "web", clock: { now: () => new Date(now) } });
    onTestFinished(() => app.stop());
    for (const timezone of zones) await app.call("create_client", { name: timezone, timezone });
    const fired = [];
    const jobs = CLIENT_JOBS.map((job) => ({
      ...job,
      run: async (_, id) => void fired.push({ job: job.name, zone: zones[id - 1], at: now }),
    }));
    const local = ({ at, zone }) => new Date(at).toLocaleString("sv", { timeZone: zone });
    // The hourly ones are followed through the weekends on which these zones change their clocks.
    const changes = ["03-14", "03-28", "04-04", "10-03", "10-31", "11-07"].map((day) =>
      Date.parse(`2027-${day}T00:00:00Z`),
    );
    const nearChange = (time) => changes.some((change) => Math.abs(time - change) <= DAY);
    const hourIn = zones.map((timeZone) => new Intl.DateTimeFormat("en-GB", { timeZone, hour: "numeric" }));
    // Each of the others is asked for in the hour that it is due, and a daily one also in the hour before.
    const isAsked = ({ every, hour }) =>
      hourIn.some((format) =>
        [0, ...(every === "day" ? [1] : [])].includes(hour - Number(format.format(now))),
      );
    for (now = Date.parse("2026-12-30T00:30:00Z"); now < Date.parse("2028-01-02T00:00:00Z"); now += HOUR) {
      const asked = jobs.filter(({ timing }) =>
        timing.every === "hour" ? nearChange(now) : isAsked(timing),
      );
      await Promise.all(
        asked.map(async (job) => {
          for (const id of await clientsDue(app.runtime, job, zones))
            await Promise.all([runIfDue(app.runtime, job, id), runIfDue(app.runtime, job, id)]);
        }),
      );
    }
    for (const { name, timing } of jobs) {
      for (const zone of zones) {
        const times = fired
          .filter((each) => each.job === name && each.zone === zone)
          .map(local)
          .filter((time) => time.startsWith("2027"));
        expect(times, `${name} in ${zone}`).toHaveLength(
          { hour: 6 * 48, day: 365, week: 52, month: 12 }[timing.every],
        );
        if (timing.every === "hour") continue;
        expect(new Set(times.map((time) => time.slice(0, 10))).size).toBe(times.length);
        expect(new Set(times.map((time) => Number(time.slice(11, 13))))).toEqual(new Set([timing.hour]));
      }
    }
  });

  test("two instances keep one scheduler per job and zone, missed mornings merge, and a job can be switched off", async () => {
    const clock = movableClock();
    const first = await startTestApp({ AIMEE_CLIENT_JOBS: "true" }, { clock });
    const second = await startTestApp(first.settings, { clock });
    onTestFinished(() => Promise.all([first.stop(), second.stop()]));
    const { id: client_id } = await first.call("create_client", {
      name: "Café Lune",
      timezone: "Asia/Tokyo",
    });
    for (const job of ["weekly_planning", "weekly_summary", "approval_reminders"])
      await first.call("set_job", { client_id, job, enabled: false });
    await first.draft(client_id);
    await Promise.all([first.restart({}, () => clock.advance(5 * DAY)), second.restart()]);
    await eventually(async () =>
      expect(await heardBy(first)).toMatchObject([{ text: expect.stringContaining("Your briefing") }]),
    );
    await Promise.all([first.restart(), second.restart()]);
    const schedulers = await first.runtime.jobs.queue("repeatable").getJobSchedulers();
    expect(
      schedulers
        .filter(({ tz }) => tz === "Asia/Tokyo")
        .map(({ name }) => name)
        .sort(),
    ).toEqual(CLIENT_JOBS.map(({ name }) => name).sort());
    expect(await heardBy(first)).toHaveLength(1);
  });
});

describe("digests, with no model", () => {
  test("with nothing to say, nothing is said", async () => {
    for (const job of ["morning_briefing", "approval_reminders", "weekly_summary", "monthly_review"])
      await run(job);
    expect(await heardBy(s.user)).toEqual([]);
    expect((await s.user.call("daily_briefing_summary")).text).toBeNull();
  });

  test("a reminder groups what has waited a day, and waits until the person has been silent for one", async () => {
    const [first] = [await s.user.draft(s.client.id, "One"), await s.user.draft(s.client.id, "Two")];
    const approver = await s.app.userWith("approver", [s.client.id]);
    s.app.clock.advance(23 * HOUR);
    await s.user.say("/help");
    await run("approval_reminders");
    s.app.clock.advance(2 * HOUR);
    await s.user.draft(s.client.id, "Too fresh");
    await run("approval_reminders");
    expect((await s.user.call("pending_reminders")).items).toMatchObject([
      { client_id: s.client.id, count: 2 },
    ]);
    expect(await heardBy(s.user)).toHaveLength(1);
    const [reminder, another] = await heardBy(approver);
    expect([reminder.text.match(/Post \d+/g).length, another]).toEqual([2, undefined]);
    expect((await approver.press(reminder, "See post")).replies[0].card.post_id).toBe(first.id);
  });

  test("a briefing counts everything and stays under 500 words", async () => {
    for (let n = 0; n < 30; n++) await s.user.draft(s.client.id, "a b ".repeat(60));
    await run("morning_briefing");
    const [{ text }] = await heardBy(s.user);
    expect(text).toMatch(/Waiting for review \(30\)[\s\S]*and 25 more/);
    expect(text.split(/\s+/).length).toBeLessThan(500 / 4);
  });
});

describe("the calendar", () => {
  const events = async (from, days) =>
    (await s.user.call("upcoming_events", { client_id: s.client.id, from, days })).items.map(
      ({ name, date }) => `${date} ${name}`,
    );

  test.each([
    ["US", "2027-05-09 Mother's Day"],
    ["GB", "2027-03-07 Mother's Day"],
    ["UK", "2038-04-04 Mother's Day"],
    ["FR", "2034-06-04 Mother's Day"],
    ["DE", "2027-05-06 Father's Day"],
    ["AU", "2027-09-05 Father's Day"],
    ["US", "2029-11-23 Black Friday"],
    ["US", "2030-12-02 Cyber Monday"],
    ["GB", "2027-12-04 Small Business Saturday"],
    ["US", "2031-07-04 Independence Day"],
    ["ZZ", "2027-10-31 Halloween"],
  ])("%s has %s", async (country, event) => {
    await profile({ country });
    expect(await events(event.slice(0, 10), 1)).toContain(event);
  });

  test("it runs over New Year with each day once, and has the client's own dates", async () => {
    await profile({ country: "US" });
    await s.user.call("add_client_date", {
      client_id: s.client.id,
      name: "Our birthday",
      date: "2020-01-02",
      yearly: true,
    });
    expect(await events("2027-12-24", 10)).toEqual([
      "2027-12-25 Christmas Day",
      "2028-01-01 New Year's Day",
      "2028-01-02 Our birthday",
    ]);
    expect((await s.user.refusal("upcoming_events", { client_id: s.client.id, days: 91 })).status).toBe(400);
  });

  test("weekly planning drafts ahead of what suits the trade, fills a gap from a note, and repeats nothing", async () => {
    await profile({ industries: ["bakery"], platforms: ["linkedin"], timezone: "Europe/Paris" });
    await s.user.call("create_notes", { client_id: s.client.id, notes: ["The terrace has new chairs"] });
    await run("weekly_planning");
    const cards = await heard(2);
    expect(cards[0].text).toMatch(
      /Valentine's Day is on Sunday 14 February.*Goes out on Wednesday 10 February.*about Sunday 14 February/s,
    );
    expect(cards[1].card.drafts[0].content).toContain("The terrace has new chairs");
    await s.user.press(cards[0], "Dismiss");
    await run("weekly_planning");
    expect((await suggestions()).map(({ status }) => status)).toEqual(["dismissed", "drafted"]);
  });
});

describe("suggestions", () => {
  let ideas = 0;
  async function idea(kind = "new_item") {
    await suggest(s.app.runtime, s.client.id, {
      kind,
      key: `idea ${++ideas}`,
      reason: `Reason ${ideas}.`,
      brief: `News number ${ideas}`,
    });
    await offerSuggestions(s.app.runtime, s.client.id);
  }
  const later = async (ms) => {
    s.app.clock.advance(ms);
    await offerSuggestions(s.app.runtime, s.client.id);
  };

  test("at max_unsent_posts she offers without drafting, and drafts when asked", async () => {
    await profile({ max_unsent_posts: 0 });
    await idea();
    const [offer] = await heard(1);
    expect([offer.card, (await s.user.call("list_posts")).items]).toEqual([null, []]);
    await profile({ max_unsent_posts: 1 });
    expect((await s.user.press(offer, "Draft it")).replies[0].card.drafts[0].content).toContain(
      "News number",
    );
  });

  test("they wait for the end of quiet hours, and beyond the daily cap for the next day", async () => {
    await profile({ max_daily_suggestions: 2, max_unsent_posts: 10 });
    await s.user.call("set_notification_preferences", {
      client_id: s.client.id,
      quiet_from: "22:00",
      quiet_until: "10:00",
    });
    for (let n = 0; n < 3; n++) await idea();
    const drafted = async () => (await suggestions()).filter(({ post_id }) => post_id).length;
    expect(await drafted()).toBe(0);
    await later(2 * HOUR);
    expect(await drafted()).toBe(2);
    await later(DAY);
    expect(await drafted()).toBe(3);
  });

  test("a kind that is dismissed three times running rests for a week, while others go on", async () => {
    await profile({ max_daily_suggestions: 50, max_unsent_posts: 0 });
    for (let n = 0; n < 3; n++) {
      await idea();
      await s.user.call("dismiss_suggestion", { suggestion_id: (await suggestions()).at(-1).id });
    }
    await idea();
    await heard(3);
    await idea("event");
    await heard(4);
    await later(8 * DAY);
    await idea();
    await heard(5);
  });
});
