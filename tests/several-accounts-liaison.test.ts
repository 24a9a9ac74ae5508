import { expect, test } from "vitest";
import { toolCall } from "./support/model.ts";
import { shops } from "./support/shops.ts";

const s = shops({ withModel: true });

async function forBoth() {
  const [bath, bristol] = [await s.mastodon("bath"), await s.mastodon("bristol", { label: "Bristol shop" })];
  const post = await s.draftFor("mastodon", { account_ids: [bath.account.id, bristol.account.id] });
  return { bath, bristol, post };
}

test("she is told each account, and where a post did not go out", async () => {
  const { bath, bristol, post } = await forBoth();
  bristol.next("refuse");
  await s.approve(post, { scheduled_at: "now" });
  await s.tick();
  await s.tick();
  await s.user.say("did it go out?");
  const [{ prompt }] = s.asked("liaison");
  expect(prompt).toContain(
    `account_id ${bristol.account.id}: client_id ${s.client.id} | mastodon | Bristol shop`,
  );
  expect(prompt).toContain(
    `account_id ${bath.account.id} (sent), mastodon account_id ${bristol.account.id} (failed)`,
  );
  expect(prompt).not.toContain("planned for");
});

test("she can move one shop's post alone, and a repeat with no end is never put to the person", async () => {
  const { bristol, post } = await forBoth();
  const [{ scheduled_at }] = (await s.approve(post)).platforms;
  const move = { post_id: post.id, account_ids: [bristol.account.id], scheduled_at: "2027-01-04T14:00" };
  s.script({
    liaison: ({ lastMessage }) =>
      toolCall("schedule_post", lastMessage.role === "tool" ? move : { ...move, repeat_every_days: 7 }),
  });
  const asked = await s.user.say("move the bristol one to the 4th at 2, weekly");
  expect(asked.text).toMatch(/^Send post \d+ to Mastodon \(Bristol shop\) on Monday 4 January[^,]*\?$/);
  await s.user.press(asked, "Confirm");
  const { platforms } = await s.user.post(post.id);
  expect(platforms.map((version) => version.scheduled_at)).toEqual([
    scheduled_at,
    "2027-01-04T14:00:00.000Z",
  ]);
});
