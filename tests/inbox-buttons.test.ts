import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { backUp } from "../core/backup/backup.ts";
import { restoreBackup } from "../core/backup/restore.ts";
import { guardAgainstRepeats } from "../domain/settings/restored.ts";
import { apiClient } from "./support/api.ts";
import { startTestApp } from "./support/app.ts";
import { folder } from "./support/backup.ts";
import { withoutStateTags } from "./support/buttons.ts";
import { community } from "./support/community.ts";
import { heardBy } from "./support/notices.ts";
import { installationOf } from "./support/restorable.ts";
import { eventually } from "./support/waiting.ts";

const now = community();

async function complaint() {
  const item = await now.hear("The cake was stale", { network: "facebook" });
  return { item, notice: (await heardBy(now.user)).at(-1) };
}

const edit = ({ said }) => now.deliver({ ...said, text: "The cake gave me hives" }, "edited");

function replyEndingAs(kind) {
  return ({ id }) => {
    const { inbox } = now.app.runtime.providers.find(({ name }) => name === "facebook");
    vi.spyOn(inbox, "reply").mockResolvedValueOnce({ kind, reason: "Something happened." });
    return now.app.call("reply_to_inbox_item", { item_id: id, text: "Sorry" });
  };
}

describe.each(["today", "by the release"])("Send, made %s,", (made) => {
  async function pressAfter(change) {
    const { item, notice } = await complaint();
    if (made !== "today") await withoutStateTags(now.app);
    await change(item);
    await now.settle();
    const before = item.public().length;
    const { text } = await now.user.press(notice, "Send");
    await now.settle();
    return { text, sent: item.public().length - before };
  }

  test.each([
    ["has edited it", edit],
    ["answered already", ({ id }) => now.app.call("reply_to_inbox_item", { item_id: id, text: "Sorry" })],
    ["may have gone out", replyEndingAs("no-answer")],
    ["has been ignored", ({ id }) => now.app.call("ignore_inbox_item", { item_id: id })],
    ["has been hidden", ({ id }) => now.app.call("moderate_inbox_item", { item_id: id, action: "hide" })],
  ])("does nothing but say: %s", async (said, change) => {
    expect(await pressAfter(change)).toEqual({ text: expect.stringContaining(said), sent: 0 });
  });

  test("still works after a reply that certainly did not go out", async () => {
    expect(await pressAfter(replyEndingAs("refused"))).toMatchObject({ sent: 1 });
  });
});

test("Ignore leaves an item that has been edited, and Edit shows the new words and answers those", async () => {
  const { item, notice } = await complaint();
  await edit(item);
  await now.settle();
  expect((await now.user.press(notice, "Ignore")).text).toContain("has edited it");
  expect((await now.user.press(notice, "Edit")).text).toContain("> The cake gave me hives");
  await now.user.press(await now.user.say("Please call us", { conversation_id: "main" }), "Send");
  await now.settle();
  expect(item.public()).toEqual(["Please call us"]);
});

test("a reply that is typed while its comment is edited is not sent", async () => {
  const { item, notice } = await complaint();
  await now.user.press(notice, "Edit");
  const offer = await now.user.say("Have another!", { conversation_id: "main" });
  await edit(item);
  await now.settle();
  expect((await now.user.press(offer, "Send")).text).toContain("has edited it");
  const { id: item_id, state_tag } = item;
  expect(await now.user.refusal("reply_to_inbox_item", { item_id, state_tag, text: "Hi" })).toMatchObject({
    code: "edited",
  });
});

test("after a restore, neither an old Send nor a plain call answers a second time", async () => {
  const [answered, open] = [await complaint(), await complaint()];
  const { settings } = now.app;
  const installation = await installationOf(settings, now.clock);
  const { file } = await backUp(installation, join(folder(), "backup.tar.gz"));
  await now.user.press(answered.notice, "Send");
  const later = await complaint();
  await now.user.press(later.notice, "Send");
  await now.settle();

  await now.app.stop();
  await eventually(() => restoreBackup(installation, file, { replace: true }, guardAgainstRepeats));
  now.app = await startTestApp(settings, { clock: now.clock });
  now.user = apiClient(() => now.app.url, now.user.token);
  await now.app.call("confirm_restore");
  expect((await now.user.press(answered.notice, "Send")).text).toContain("may have gone out");
  expect((await now.user.press(open.notice, "Send")).text).toContain("restored from a backup");
  await now.deliver(later.item.said);
  await now.settle();
  for (const { id: item_id } of [answered.item, await now.itemFor(later.item.said)])
    expect(await now.user.refusal("reply_to_inbox_item", { item_id, text: "Hi" })).toMatchObject({
      code: "already_answered",
    });
  await now.user.press(open.notice, "Edit");
  await now.user.press(await now.user.say("So sorry", { conversation_id: "main" }), "Send");
  await now.settle();
  expect([answered, later, open].map(({ item }) => item.public().length)).toEqual([1, 1, 1]);
});
