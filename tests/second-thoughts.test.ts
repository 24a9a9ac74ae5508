import { describe, expect, test } from "vitest";
import { rightNowOf, toolCall } from "./support/model.ts";
import { shops } from "./support/shops.ts";
import { eventually } from "./support/waiting.ts";

const s = shops({ withModel: true });
const platformsOf = async (id) => (await s.user.post(id)).platforms.map(({ platform }) => platform);
const scheduled = async (platforms) => {
  const post = await s.approve(await s.draftFor(platforms));
  expect(post.status).toBe("scheduled");
  return post;
};

describe("a platform that is taken off a post", () => {
  test("stays off when the post is written afresh", async () => {
    const { id } = await s.write("our rye loaf", "Facebook and X");
    s.script({ liaison: () => toolCall("remove_post_platform", { post_id: id, platform: "twitter" }) });
    expect((await s.user.say("fb only")).replies.at(-1).card).toBeDefined();
    expect(await platformsOf(id)).toEqual(["facebook"]);
    s.script({ creator: () => ({ json: { text: "Rye, still warm." } }) });
    await s.user.call("regenerate_post", { post_id: id });
    await eventually(async () => expect((await s.user.post(id)).revision).toBe(3));
    expect(await s.user.post(id)).toMatchObject({ revision: 3, platforms: [{ platform: "facebook" }] });
  });

  test("takes the post off the schedule until it is approved again", async () => {
    await s.webhook("linkedin");
    const before = await scheduled(["facebook", "linkedin"]);
    const post = await s.user.call("remove_post_platform", { post_id: before.id, platform: "linkedin" });
    expect(post).toMatchObject({
      status: "pending_review",
      platforms: [{ platform: "facebook", scheduled_at: null }],
    });
    await expect(s.approve(before)).rejects.toThrow(/has changed/);
    expect((await s.approve(post)).platforms).toHaveLength(1);
  });

  test.each([
    ["facebook", /the only platform of post \d+\. Reject the post instead/],
    ["linkedin", /has no LinkedIn draft/],
  ])("cannot be %s when Facebook is all there is", async (platform, words) => {
    const { id } = await s.draftFor("facebook");
    expect((await s.user.refusal("remove_post_platform", { post_id: id, platform })).message).toMatch(words);
  });
});

test('"reject" of an approved post offers a button for it, which "ok" does not press', async () => {
  const { id } = await scheduled("facebook");
  const answer = await s.user.say(`reject ${id}`);
  await s.user.say("ok");
  expect((await s.user.post(id)).status).toBe("scheduled");
  await s.user.press(answer, "Reject it anyway");
  expect((await s.user.post(id)).status).toBe("rejected");
});

describe("the liaison is told what keeps a post from going out", () => {
  const told = async () => {
    await s.user.say("is it going out?");
    return rightNowOf(s.asked("liaison").at(-1));
  };

  test("no account, and no place on the schedule", async () => {
    await s.approve(await s.draftFor("twitter"));
    expect(await told()).toMatch(
      /approved but not scheduled, so it will not go out .* twitter \(no account\)/,
    );
  });

  test("a pause", async () => {
    await scheduled("facebook");
    expect(await told()).not.toMatch(/pause|no account/);
    await s.call("pause_publishing", { paused: true });
    expect(await told()).toMatch(/scheduled for .*, but held by a pause/);
  });
});
