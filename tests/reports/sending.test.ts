import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { HOUR, MINUTE } from "../../core/clock.ts";
import { dueSends } from "../../domain/reports/deliver.ts";
import { lastDueDay, nextDue } from "../../domain/reports/timing.ts";
import { reports } from "../../queues/reports.ts";
import * as tools from "../../tools/reports.ts";
import { startMailbox } from "../fakes/mailbox.ts";
import { startTestApp } from "../support/app.ts";
import { eventually } from "../support/waiting.ts";
import { addPost, readPdf, readXlsx } from "./support.ts";

let app, mailbox, client_id, ann, bob;
beforeAll(async () => {
  mailbox = await startMailbox();
  app = await startTestApp(mailbox.env);
});
beforeEach(async () => {
  // The last test's worker may still be writing its notice, and Postgres then gives up one of the two.
  await eventually(() => app.sql`delete from clients`.execute());
  app.clock.set("2026-11-18T12:00:00Z");
  client_id = (await app.call("create_client", { name: "Καφές Lune", timezone: "Europe/Athens" })).id;
  [ann, bob] = [`ann${client_id}@one.example`, `bob${client_id}@two.example`];
});
afterAll(async () => {
  await app?.stop();
  await mailbox?.close();
});

const sends = async () => (await app.call("list_report_sends", { client_id })).items;
const schedule = (fields) => app.call("create_report_schedule", { client_id, recipients: [ann], ...fields });
const update = ({ id }, patch) => app.call("update_report_schedule", { report_schedule_id: id, ...patch });
const periods = async () => (await sends()).map(({ from, to }) => `${from} ${to}`).reverse();
async function sweepAt(time) {
  app.clock.set(time);
  await reports.sweep(app.runtime);
}
const newest = (wanted) =>
  eventually(async () => {
    await reports.sweep(app.runtime);
    const [send] = await sends();
    expect(send).toMatchObject(wanted);
    return send;
  });

test("a monthly report goes out at the local time, once, with two processes and a restart", async () => {
  const second = await startTestApp(
    { ...mailbox.env, DATABASE_URL: app.settings.DATABASE_URL },
    { role: "worker", clock: app.clock },
  );
  onTestFinished(() => second.stop());
  await addPost(app, client_id, {
    title: "Autumn menu 🍂",
    at: "2026-11-03T10:00:00Z",
    counts: { likes: 12 },
  });
  const made = await schedule({
    frequency: "monthly",
    time: "08:30",
    recipients: [ann, bob, ann.toUpperCase()],
  });
  expect(made).toMatchObject({ next_at: "2026-12-01T06:30:00.000Z", warning: null, recipients: [ann, bob] });
  await sweepAt("2026-12-01T06:25:00Z");
  expect(await sends()).toEqual([]);
  app.clock.set("2026-12-01T06:30:00Z");
  await Promise.all([app, second, app, second].map(({ runtime }) => reports.sweep(runtime)));
  await newest({ status: "sent" });
  await app.restart();
  await reports.sweep(app.runtime);
  expect(await periods()).toEqual(["2026-11-01 2026-11-30"]);
  expect([mailbox.to(ann).length, mailbox.to(bob).length]).toEqual([1, 1]);
  const [{ subject, to, attachments }] = mailbox.to(ann);
  expect([subject, to.text]).toEqual(["Καφές Lune · Marketing report, November 2026", ann]);
  expect(attachments[0].filename).toBe("καφές-lune-marketing-report-november-2026.pdf");
  expect((await readPdf(attachments[0].content)).text).toContain(
    "“Autumn menu” on Instagram, with 12 interactions",
  );
});

test("missed periods merge, a change repeats no day, and a pause is skipped", async () => {
  const made = await schedule({ frequency: "weekly", format: "html" });
  await sweepAt("2026-12-09T12:00:00Z");
  await update(made, { frequency: "daily" });
  await reports.sweep(app.runtime);
  await update(made, { time: "20:00" });
  await sweepAt("2026-12-09T19:00:00Z");
  expect((await update(made, { enabled: false })).next_at).toBeNull();
  await sweepAt("2026-12-20T19:00:00Z");
  await update(made, { enabled: true });
  await sweepAt("2026-12-21T19:00:00Z");
  await app.call("delete_report_schedule", { report_schedule_id: made.id });
  await sweepAt("2026-12-25T19:00:00Z");
  expect(await periods()).toEqual([
    "2026-11-16 2026-12-06",
    "2026-12-07 2026-12-08",
    "2026-12-20 2026-12-20",
  ]);
  await eventually(() => expect(mailbox.to(ann)).toHaveLength(3));
});

test("a time that the clocks skip or repeat is due once", () => {
  const daily = { frequency: "daily", time: "02:30" };
  expect(nextDue({ ...daily, covers_from: "2027-03-27" }, "Europe/Paris")).toEqual(
    new Date("2027-03-28T01:30:00Z"),
  );
  expect(lastDueDay(daily, new Date("2027-03-28T01:30:00Z"), "Europe/Paris")).toBe("2027-03-28");
  expect(lastDueDay(daily, new Date("2026-10-25T01:45:00Z"), "Europe/Paris")).toBe("2026-10-25");
});

test("a refused address is retried with back-off, then by a person, and nobody gets it twice", async () => {
  mailbox.refused.add(ann);
  const { id } = await app.call("send_report", { client_id, format: "xlsx", recipients: [ann, bob] });
  for (const [before, wait] of [MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 6 * HOUR].entries()) {
    const failed = { tries: before + 1, problem: expect.stringContaining("452 Mailbox full") };
    const { deliveries } = await newest({ status: "retrying", deliveries: [failed, { status: "sent" }] });
    expect(Math.ceil((Date.parse(deliveries[0].retry_at) - app.clock.now()) / MINUTE)).toBe(wait / MINUTE);
    app.clock.advance(wait);
  }
  await newest({ status: "failed", deliveries: [{ tries: 6, retry_at: null }, { tries: 1 }] });
  mailbox.refused.clear();
  await app.call("retry_report_send", { report_send_id: id });
  await newest({ status: "sent" });
  expect([mailbox.to(ann).length, mailbox.to(bob).length]).toEqual([1, 1]);
  expect((await readXlsx(mailbox.to(ann)[0].attachments[0].content)).Overview[0]).toEqual(["Καφές Lune"]);
  expect((await app.refusal("retry_report_send", { report_send_id: id })).status).toBe(409);
});

test("a message that the server took before it hung up is sent again only by a person", async () => {
  mailbox.faults.set(ann, "hang-up-after-accepting");
  const { id } = await app.call("send_report", { client_id, recipients: [ann, bob] });
  const doubt = { tries: 1, retry_at: null, problem: expect.stringContaining("may have arrived") };
  await newest({ status: "unknown", deliveries: [doubt, { status: "sent" }] });
  mailbox.faults.clear();
  app.clock.advance(12 * HOUR);
  expect(await dueSends(app.runtime)).toEqual([]);
  expect(mailbox.to(ann)).toHaveLength(1);
  await app.call("retry_report_send", { report_send_id: id });
  await newest({ status: "sent" });
  expect([mailbox.to(ann).length, mailbox.to(bob).length]).toEqual([2, 1]);
});

test.each(["hang-up-before-data", "refuse-data"])("%s leaves no doubt, and is retried", async (fault) => {
  mailbox.faults.set(ann, fault);
  await app.call("send_report", { client_id, format: "html", recipients: ann });
  await newest({ status: "retrying" });
  mailbox.faults.clear();
  app.clock.advance(MINUTE);
  await newest({ status: "sent" });
  expect(mailbox.to(ann)).toHaveLength(1);
});

test("what a dead worker left is finished from rows, and a message in doubt is not sent again", async () => {
  await app.sql`
    with send as (
      insert into report_sends (client_id, kind, format, first_day, last_day, created_at)
      values (${client_id}, 'all', 'html', '2026-11-01', '2026-11-02', now()) returning id)
    insert into report_deliveries (send_id, address, status, due_at)
    select id, address, status, '2026-11-03' from send, (values (${ann}, 'sending'), (${bob}, 'pending')) as left_over (address, status)`;
  const doubt = { problem: expect.stringContaining("may have arrived") };
  await newest({ status: "unknown", deliveries: [doubt, { status: "sent" }] });
  expect([mailbox.to(ann).length, mailbox.to(bob).length]).toEqual([0, 1]);
});

test("a client's name stays text in the headers", async () => {
  await app.sql`update clients set name = ${"=?utf-8?q?Hi?= <i>\r\nBcc: eve@three.example"}`;
  await app.call("send_report", {
    client_id,
    format: "html",
    recipients: ann,
    from: "2026-11-02",
    to: "2026-11-02",
  });
  await newest({ status: "sent" });
  const [{ subject, envelope, headers, html, attachments }] = mailbox.to(ann);
  expect(subject).toBe("=?utf-8?q?Hi?= <i> Bcc: eve@three.example · Marketing report, 2 November 2026");
  expect([envelope, headers.has("bcc"), attachments]).toEqual([[ann], false, []]);
  expect(html).toContain("&lt;i&gt;");
});

test("without a mail server that is said at once, and the report goes out when there is one", async () => {
  await app.restart({ SMTP_URL: undefined });
  const said = expect.stringContaining("No mail server is set");
  expect((await schedule({ frequency: "daily", format: "html" })).warning).toEqual(said);
  expect(await app.refusal("send_report", { client_id, recipients: ann })).toMatchObject({
    status: 409,
    message: said,
  });
  app.clock.set("2026-11-19T07:00:00Z");
  await newest({ status: "retrying", deliveries: [{ problem: said }] });
  await app.restart();
  app.clock.advance(MINUTE);
  await newest({ status: "sent", from: "2026-11-18" });
  expect(mailbox.to(ann)).toHaveLength(1);
});

test.each([
  [{ recipients: ["ann@one.example\r\nBcc: eve@three.example"] }, /is not an e-mail address/],
  [{ recipients: [] }, /needs at least 1/],
  [{ recipients: Array.from({ length: 21 }, (_, n) => `p${n}@one.example`) }, /recipients.*20/],
  [{ time: "24:00" }, /must be a time/],
  [{ frequency: "hourly" }, /^frequency/],
])("a bad schedule is refused with its cause (%#)", async (input, cause) => {
  const refusal = await app.refusal("create_report_schedule", {
    client_id,
    frequency: "daily",
    recipients: ann,
    ...input,
  });
  expect(refusal).toMatchObject({ status: 400, message: expect.stringMatching(cause) });
});

test("a client has at most 20 schedules, also when they are asked for together", async () => {
  const results = await Promise.allSettled(
    Array.from({ length: 23 }, () => schedule({ frequency: "monthly" })),
  );
  expect(results.filter(({ status }) => status === "fulfilled")).toHaveLength(20);
});

test("no tool reaches another client's reports, a viewer only reads, and the liaison has none", async () => {
  const input = {
    client_id,
    frequency: "daily",
    recipients: ann,
    report_schedule_id: (await schedule({ frequency: "monthly" })).id,
    report_send_id: (await app.call("send_report", { client_id, format: "html", recipients: ann })).id,
  };
  await newest({ status: "sent" });
  const [stranger, viewer] = [await app.userWith("editor", []), await app.userWith("viewer", [client_id])];
  for (const { name, route, chat } of Object.values(tools)) {
    const seen = [
      (await stranger.request(name, input)).status,
      (await viewer.request(name, input)).status,
      chat,
    ];
    expect(seen, name).toEqual([404, route.startsWith("GET") ? 200 : 403, undefined]);
  }
  await app.sql`delete from clients where id = ${client_id}`;
  expect(await app.sql`select from report_schedules union all select from report_deliveries`).toHaveLength(0);
});
