import { describe, expect, onTestFinished, test } from "vitest";
import { restoreBackup } from "../core/backup/restore.ts";
import { DAY, HOUR, systemClock } from "../core/clock.ts";
import { guardAgainstRepeats } from "../domain/settings/restored.ts";
import { reports } from "../queues/reports.ts";
import { webhooks } from "../queues/webhooks.ts";
import { startMailbox } from "./fakes/mailbox.ts";
import { startSite } from "./fakes/site.ts";
import { startFakeWebhook } from "./fakes/webhook.ts";
import { testEnv } from "./support/app.ts";
import { open, ownedDatabase } from "./support/backup.ts";
import { openGallery } from "./support/gallery.ts";
import { heardBy } from "./support/notices.ts";
import { closing, installationOf, restorable, WEEKLY } from "./support/restorable.ts";
import { eventually } from "./support/waiting.ts";
import { databaseWith, startOn } from "./upgrade/installation.ts";
import { fixturePath, readFixture } from "./upgrade/releases.ts";

async function forTwoAccounts() {
  const s = await restorable();
  const other = closing(await startFakeWebhook());
  other.credentials.secret = "";
  const connection = { client_id: s.client_id, platform: "twitter", provider: "webhook" };
  await s.app.call("connect_account", { ...connection, credentials: other.credentials, separate: true });
  const account_ids = (await s.app.call("list_accounts", { client_id: s.client_id })).items
    .map(({ id }) => id)
    .sort();
  const { id: post_id } = await s.app.call("create_post", {
    client_id: s.client_id,
    title: "Both",
    account_ids,
  });
  await s.write(post_id, "Both shops.");
  await s.approve(post_id);
  await s.app.call("schedule_post", { post_id, scheduled_at: s.after(HOUR) });
  return { s, other, post_id, account_ids };
}

describe("a post that went out after the backup", () => {
  test("is unknown whatever state the backup has it in, and only a person sends it again", async () => {
    const s = await restorable();
    const edited = await s.schedule("Old words.", DAY);
    const timeless = await s.schedule("Had no time.", DAY);
    await s.app.call("unschedule_post", { post_id: timeless });
    const held = await s.schedule("Was held.", HOUR);
    await s.pass(4 * HOUR);
    await s.ends(held, "held");
    const failed = await s.schedule("Had failed.", DAY);
    s.hook.chaos = () => "refuse";
    await s.app.call("publish_content", { post_id: failed });
    await s.ends(failed, "failed");
    s.hook.chaos = () => undefined;
    const oldNotice = await s.noticeAbout(failed);
    const untouched = await s.schedule("Untouched.", DAY);
    const backup = await s.backUp();

    await s.write(edited, "New words.");
    await s.approve(edited);
    for (const post_id of [edited, timeless]) await s.publish(post_id);
    for (const post_id of [held, failed]) {
      await s.resolve(post_id, "retry");
      await s.ends(post_id, "sent");
    }
    const before = s.texts();

    await s.restore(backup);
    expect(await s.app.call("confirm_restore")).toEqual({ unknown: 4, held: 0 });
    await s.app.press(oldNotice, "Retry");
    await s.pass(DAY);
    await s.ends(untouched, "sent");
    for (const post_id of [edited, timeless, held, failed]) await s.ends(post_id, "unknown");
    expect(s.texts()).toEqual([...before, "Untouched."]);

    const notice = await s.noticeAbout(timeless);
    expect(notice.text).toMatch(/may or may not be on X.*sent after that backup/);
    await s.app.press(notice, "Retry");
    await s.ends(timeless, "sent");
    await s.app.press(await s.noticeAbout(edited), "It is live");
    expect((await s.app.post(edited)).status).toBe("sent");
  });

  test("is not sent by approving it, if it was in review or not yet written", async () => {
    const s = await restorable();
    const inReview = (await s.app.draft(s.client_id, "In review.")).id;
    const unwanted = (await s.app.draft(s.client_id, "To be closed.")).id;
    const unwritten = (await s.app.call("create_post", { client_id: s.client_id, title: "Later" })).id;
    const backup = await s.backUp();
    await s.write(unwritten, "Written since.");
    for (const post_id of [inReview, unwanted, unwritten]) {
      await s.approve(post_id);
      await s.publish(post_id);
    }

    await s.restore(backup);
    expect(await s.app.call("confirm_restore")).toEqual({ unknown: 2, held: 0 });
    await s.ends(inReview, "unknown");
    for (const post_id of [inReview, unwritten])
      expect((await s.noticeAbout(post_id)).text).toMatch(/probably on X already.*reject it/s);
    await s.app.call("approve_post", { post_id: unwanted, revision: 1, action: "reject" });
    await s.write(unwritten, "Written again.");
    for (const post_id of [inReview, unwritten]) {
      expect((await s.approve(post_id)).platforms[0].delivery).toBe("unknown");
      expect(await s.app.refusal("publish_content", { post_id })).toMatchObject({ code: "already_sent" });
    }
    expect(s.texts()).toHaveLength(3);
    await s.app.press(await s.noticeAbout(unwritten), "Retry");
    await s.ends(unwritten, "sent");
    expect(s.texts().slice(3)).toEqual(["Written again."]);
  });

  test("is remembered through restores in a row, and through an older backup that lacks it", async () => {
    const s = await restorable();
    const first = await s.schedule("First.", DAY);
    const older = await s.backUp();
    const second = await s.schedule("Second.", DAY);
    const newer = await s.backUp();
    for (const post_id of [first, second]) await s.publish(post_id);

    for (const backup of [newer, newer, older]) await s.restore(backup);
    expect(await s.app.call("confirm_restore")).toEqual({ unknown: 1, held: 0 });
    const lostButton = await s.noticeAbout(first);
    expect(await s.schedule("Another with the second's id.", DAY)).toBe(second);
    await s.publish(second);
    await s.restore(older);
    await s.app.call("confirm_restore");
    await expect(s.app.press(lostButton, "Retry")).rejects.toThrow("404");

    await s.restore(newer);
    expect(await s.app.call("confirm_restore")).toEqual({ unknown: 2, held: 0 });
  });

  test("on one of two accounts still goes to the other", async () => {
    const { s, other, post_id, account_ids } = await forTwoAccounts();
    const backup = await s.backUp();
    await s.app.call("publish_content", { post_id, account_ids: [account_ids[0]] });
    await s.ends(post_id, "sent");

    await s.restore(backup);
    expect(await s.app.call("confirm_restore")).toEqual({ unknown: 1, held: 0 });
    await s.pass(HOUR);
    await eventually(() => expect([s.hook.posts.length, other.posts.length]).toEqual([1, 1]));
  });

  test("is known from data that still has the released schema", async () => {
    const story = readFixture("0.1.0", "story.json");
    const url = await databaseWith(readFixture("0.1.0", "rows.json.gz"));
    const sql = open(url);
    const [{ id }] = await sql`
      update post_versions set delivery = 'sent', delivery_id = gen_random_uuid()
      where id = (select max(id) from post_versions where delivery = 'pending' and due_at > ${story.now}) returning id`;
    const installation = await installationOf(testEnv(url, { ENCRYPTION_KEY: story.key }), systemClock);
    await restoreBackup(
      installation,
      fixturePath("0.1.0", "backup.tar.gz"),
      { replace: true },
      guardAgainstRepeats,
    );
    expect(await sql`select from replaced_decisions where latest`).toHaveLength(
      (await sql`select from posts`).length,
    );
    const app = await startOn(story, url, "web");
    onTestFinished(() => app.stop());
    await app.call("confirm_restore");
    expect(await sql`select delivery from post_versions where id = ${id}`).toEqual([{ delivery: "unknown" }]);
  });

  test("is not mistaken for another installation's post with the same id", async () => {
    const [ours, theirs] = [await restorable(), await restorable()];
    const post_id = await theirs.schedule("Theirs.", HOUR);
    expect(await ours.schedule("Ours.", HOUR)).toBe(post_id);
    await ours.publish(post_id);
    await ours.restore(await theirs.backUp());
    expect(await ours.app.call("confirm_restore")).toEqual({ unknown: 0, held: 0 });
    await ours.pass(HOUR);
    await eventually(() => expect(theirs.texts()).toEqual(["Theirs."]));
  });
});

test("a post that was rejected, withdrawn, edited or moved after the backup is back in review", async () => {
  const s = await restorable();
  const changes = {
    "Rejected.": (post_id) => s.app.call("approve_post", { post_id, revision: 1, action: "reject" }),
    "Withdrawn.": (post_id) => s.app.call("update_post_status", { post_id, status: "pending_review" }),
    "Edited.": (post_id) => s.write(post_id, "Mended.").then(() => s.approve(post_id)),
    "Unscheduled.": (post_id) => s.app.call("unschedule_post", { post_id }),
    "Moved.": (post_id) => s.app.call("schedule_post", { post_id, scheduled_at: s.after(9 * DAY) }),
    "Kept.": () => undefined,
  };
  const ids = {};
  for (const text of Object.keys(changes)) ids[text] = await s.schedule(text, HOUR);
  const backup = await s.backUp();
  for (const [text, change] of Object.entries(changes)) await change(ids[text]);

  await s.restore(backup);
  await s.app.call("confirm_restore");
  await s.pass(HOUR);
  const { "Kept.": kept, ...changed } = ids;
  await s.ends(kept, "sent");
  for (const post_id of Object.values(changed)) {
    expect((await s.app.post(post_id)).status).toBe("pending_review");
    expect((await s.noticeAbout(post_id)).text).toContain("is back in review");
  }
  expect(s.texts()).toEqual(["Kept."]);
});

test("so is one that was taken off one of its two accounts", async () => {
  const { s, post_id, account_ids } = await forTwoAccounts();
  const backup = await s.backUp();
  await s.app.call("unschedule_post", { post_id, account_ids: [account_ids[1]] });
  await s.restore(backup);
  await s.app.call("confirm_restore");
  expect((await s.app.post(post_id)).status).toBe("pending_review");
});

describe("a series", () => {
  async function twoTurnsLater() {
    const s = await restorable();
    await s.schedule("Weekly.", HOUR, WEEKLY);
    const backup = await s.backUp();
    for (const [turns, wait] of [HOUR, 7 * DAY].entries()) {
      await s.pass(wait);
      await eventually(() => expect(s.texts()).toHaveLength(turns + 1));
    }
    const next = async () => (await s.app.sql`select id, status from posts where repeat is not null`)[0];
    return { s, backup, next };
  }

  test("does not repeat a later turn that was sent early, and goes on after it", async () => {
    const { s, backup, next } = await twoTurnsLater();
    await s.publish((await next()).id);
    await s.restore(backup);
    expect(await s.app.call("confirm_restore")).toEqual({ unknown: 2, held: 0 });
    await s.pass(14 * DAY);
    await eventually(() => expect(s.texts()).toHaveLength(4));
    expect(
      await s.app.sql`select from post_versions where delivery in ('held', 'sending', 'sent')`,
    ).toHaveLength(1);
  });

  test("that was stopped after the backup does not start again by itself", async () => {
    const { s, backup, next } = await twoTurnsLater();
    await s.app.call("unschedule_post", { post_id: (await next()).id });
    await s.restore(backup);
    await s.app.call("confirm_restore");
    expect(await next()).toMatchObject({ status: "pending_review" });
  });
});

test("where nothing is known, the owner is told which posts to look for first", async () => {
  const s = await restorable();
  const waiting = (await s.app.draft(s.client_id, "In review.")).id;
  const backup = await s.backUp();
  const warnings = async () => (await heardBy(s.app)).filter(({ text }) => text.includes("has no record"));
  await s.restore(backup);
  await s.app.call("confirm_restore");
  expect(await warnings()).toEqual([]);

  await s.restore(backup, await ownedDatabase());
  await s.restore(backup);
  await s.app.draft(s.client_id, "Written after the restore.");
  await s.app.call("confirm_restore");
  expect(await warnings()).toMatchObject([{ text: expect.stringContaining(`retry post ${waiting}.`) }]);
});

test("no report or event is repeated, and the gallery is closed until the restore is confirmed", async () => {
  const mailbox = closing(await startMailbox());
  let status = 500;
  const receiver = closing(await startSite({ "/": (response) => response.writeHead(status).end() }));
  const s = await restorable(mailbox.env);
  const { client_id } = s;
  const { url } = await openGallery(s.app, client_id);
  const gallery = async () => (await fetch(s.app.url + new URL(url).pathname)).status;
  const recipients = ["ann@example.com"];
  await s.app.call("create_report_schedule", { client_id, frequency: "daily", recipients });
  await s.app.call("create_webhook", { url: receiver.url, events: ["draft.ready"] });
  const events = async () => (await s.app.call("list_webhook_deliveries")).items.toReversed();
  const sweep = () => Promise.all([reports, webhooks].map((worker) => worker.sweep(s.app.runtime)));
  await s.app.draft(client_id);
  await eventually(async () => expect((await events())[0].attempts).toHaveLength(1));
  const backup = await s.backUp();
  status = 200;
  s.app.clock.advance(DAY);
  await sweep();
  await eventually(async () =>
    expect([mailbox.to(recipients[0]).length, (await events())[0].status]).toEqual([1, "delivered"]),
  );
  const requests = receiver.requests.length;

  await s.restore(backup);
  await s.app.draft(client_id, "After the restore.");
  await sweep();
  expect(await s.app.refusal("send_report", { client_id, recipients })).toMatchObject({ code: "paused" });
  expect([await gallery(), receiver.requests.length]).toEqual([409, requests]);
  await s.app.call("confirm_restore");
  await sweep();
  await eventually(async () =>
    expect(await events()).toMatchObject([{ status: "failed" }, { status: "delivered" }]),
  );
  expect((await s.app.call("list_report_sends", { client_id })).items).toMatchObject([{ status: "unknown" }]);
  expect([await gallery(), receiver.requests.length, mailbox.to(recipients[0]).length]).toEqual([
    200,
    requests + 1,
    1,
  ]);
  const told = (await heardBy(s.app)).map(({ text }) => text).join("\n");
  expect(told).toContain("may not have reached ann@example");
  expect(told).toContain("may have been delivered already");
});

test("a client that was paused after the backup stays paused", async () => {
  const s = await restorable();
  const post_id = await s.schedule("Not now.", DAY);
  const backup = await s.backUp();
  await s.app.call("pause_publishing", { client_id: s.client_id, paused: true });
  await s.restore(backup);
  await s.app.call("confirm_restore");
  await s.pass(DAY);
  expect((await s.app.post(post_id)).paused).toBe(true);
  expect(s.texts()).toEqual([]);
});

test("a page from before a restore does not approve other words that have its revision's number", async () => {
  const s = await restorable();
  const { id: post_id } = await s.app.draft(s.client_id);
  const backup = await s.backUp();
  const { revision, times_tag } = await s.write(post_id, "What I read.");
  await s.restore(backup);
  await s.app.call("confirm_restore");
  expect((await s.write(post_id, "Never seen.")).revision).toBe(revision);
  const approval = { post_id, revision, times_tag, action: "approve" };
  expect((await s.app.refusal("approve_post", approval)).status).toBe(409);
});
