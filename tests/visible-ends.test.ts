import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { DAY, MINUTE } from "../core/clock.ts";
import { advanceCrawl, dueCrawls } from "../domain/clients/site-crawl.ts";
import { reports } from "../queues/reports.ts";
import { webhooks } from "../queues/webhooks.ts";
import { startMailbox } from "./fakes/mailbox.ts";
import { startSite } from "./fakes/site.ts";
import { startTestApp } from "./support/app.ts";
import { heardBy } from "./support/notices.ts";
import { closing } from "./support/restorable.ts";
import { eventually } from "./support/waiting.ts";

let app, mailbox, client_id;
beforeAll(async () => {
  mailbox = await startMailbox();
  app = await startTestApp(mailbox.env);
});
beforeEach(async () => {
  // The last test's worker may still be writing its notice, and Postgres then gives up one of the two.
  await eventually(() => app.sql`delete from clients`.execute());
  client_id = (await app.call("create_client", { name: "Café Lune" })).id;
});
afterAll(async () => {
  await app?.stop();
  await mailbox?.close();
});

const noticesWith = async (words) =>
  (await heardBy(app)).map(({ text }) => text).filter((text) => text.includes(words));

/** Lets time pass and the worker sweep, until she has said these words. */
const saidAtLast = (worker, words, step = DAY) =>
  eventually(async () => {
    app.clock.advance(step);
    await worker.sweep(app.runtime);
    const notices = await noticesWith(words);
    expect(notices).not.toEqual([]);
    return notices;
  });

test("a report that fails its last try is told of, in one notice for all its addresses", async () => {
  const recipients = ["full@one.example", "gone@one.example", "fine@one.example"];
  for (const address of recipients.slice(0, 2)) mailbox.refused.add(address);
  await app.call("send_report", { client_id, format: "html", recipients });
  const tries = async () => (await app.call("list_report_sends", { client_id })).items[0].deliveries[1].tries;
  for (let made = 1; made < 6; made++) {
    await eventually(async () => {
      await reports.sweep(app.runtime);
      expect(await tries()).toBe(made);
    });
    app.clock.advance(DAY);
  }
  const notices = await saidAtLast(reports, "The report for", 0);
  expect(notices).toEqual([expect.stringMatching(/was not sent to full@one.*gone@one/s)]);
  expect(notices[0]).not.toContain("fine@");
});

test("a report is not mailed to an address that was taken off its schedule meanwhile", async () => {
  const [left, stays] = ["left@two.example", "stays@two.example"];
  mailbox.refused.add(left);
  const { id } = await app.call("create_report_schedule", {
    client_id,
    frequency: "daily",
    format: "html",
    recipients: [left, stays],
  });
  app.clock.advance(DAY);
  await reports.sweep(app.runtime);
  await eventually(() => expect(mailbox.to(stays)).toHaveLength(1));
  await app.call("update_report_schedule", { report_schedule_id: id, recipients: [stays] });
  mailbox.refused.delete(left);
  await saidAtLast(reports, "taken off the schedule", MINUTE);
  expect(mailbox.to(left)).toEqual([]);
});

test.each([
  [500, "It answered 500."],
  [410, "The webhook is switched off."],
])("an admin hears when a receiver that answers %d is given up on", async (status, words) => {
  const receiver = closing(await startSite({ "/": (response) => response.writeHead(status).end() }));
  await app.call("create_webhook", { client_id, url: receiver.url, events: ["draft.ready"] });
  await app.draft(client_id);
  expect((await saidAtLast(webhooks, words))[0]).toContain("I have given up");
});

test("a website that can no longer be read is told of once", async () => {
  const site = closing(await startSite());
  await app.call("update_company_info", { client_id, website: site.url });
  await eventually(async () => expect(await dueCrawls(app.runtime, client_id)).toEqual([]));
  await site.close();
  for (const days of [8, 2]) {
    app.clock.advance(days * DAY);
    for (const due of await dueCrawls(app.runtime, client_id)) await advanceCrawl(app.runtime, due);
  }
  expect(await noticesWith("I could not read")).toHaveLength(1);
});

test("a watch that fails by a fault of our own shows that, and is told of like any other", async () => {
  const site = closing(await startSite());
  await app.call("watch_url", { client_id, url: `${site.url}/menu` });
  await app.sql`alter table watch_seen rename to broken`;
  onTestFinished(() => app.sql`alter table broken rename to watch_seen`);
  for (let looks = 0; looks < 5; looks++) await app.call("check_watched_urls", { client_id });
  expect(await noticesWith("at the last 5 looks")).toEqual([
    expect.stringContaining("The log has the cause"),
  ]);
});
