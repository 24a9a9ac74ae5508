import { expect, onTestFinished, test } from "vitest";
import { startSite } from "./fakes/site.ts";
import { picture } from "./support/pictures.ts";
import { studio } from "./support/studio.ts";

// What a person keeps about a client can be read back, changed and taken away.

const s = studio();
const call = (tool, input = {}) => s.user.call(tool, { client_id: s.client.id, ...input });
const list = async (tool, input?) => (await call(tool, input)).items;

test("a note is reworded and deleted", async () => {
  const [first, second] = await list("create_notes", { notes: ["New oven", "Closed in May"] });
  await call("update_note", { note_id: first.id, content: "New wood oven" });
  await call("delete_note", { note_id: second.id });
  expect(await list("list_notes")).toMatchObject([{ id: first.id, content: "New wood oven" }]);
});

test("a changed voice rule binds the critic in place of the old one", async () => {
  const { id: rule_id } = await call("add_brand_voice", { rule: "Never say cheap", banned_terms: ["cheap"] });
  await call("update_brand_voice", { rule_id, rule: "Never say bargain", banned_terms: ["bargain"] });
  const passes = async (content) => (await call("check_content", { platform: "twitter", content })).pass;
  expect([await passes("A cheap lunch."), await passes("A bargain lunch.")]).toEqual([true, false]);
});

test("a post joins a campaign and leaves it", async () => {
  const { id: campaign_id } = await call("create_campaign", { name: "Spring" });
  expect(await list("list_campaigns")).toMatchObject([{ id: campaign_id, name: "Spring" }]);
  const { id: post_id } = await s.user.draft(s.client.id);
  await call("set_post_campaign", { post_id, campaign_id });
  expect(await list("list_posts", { campaign_id })).toMatchObject([{ id: post_id }]);
  await call("set_post_campaign", { post_id, campaign_id: null });
  expect(await list("list_posts", { campaign_id })).toEqual([]);
});

test("an approver's comment is kept with the revision, and changes nothing in the post", async () => {
  const post = await s.user.draft(s.client.id);
  const approver = await s.app.userWith("approver", [s.client.id]);
  await approver.call("add_comment", { post_id: post.id, text: "Is the terrace open?" });
  expect(await list("list_comments", { post_id: post.id })).toMatchObject([
    { author: "A approver", text: "Is the terrace open?", revision: post.revision },
  ]);
  expect(await s.user.post(post.id)).toMatchObject({ status: "pending_review", revision: post.revision });
});

test("a client's own date is listed until it is deleted", async () => {
  const { id: date_id } = await call("add_client_date", { name: "Our birthday", date: "2027-03-01" });
  expect(await list("list_client_dates")).toMatchObject([{ name: "Our birthday", date: "2027-03-01" }]);
  await call("delete_client_date", { date_id });
  expect(await list("list_client_dates")).toEqual([]);
});

test("a picture's alt text is changed", async () => {
  const data = (await picture().toBuffer()).toString("base64");
  const { id: media_id } = await call("upload_media", { name: "tart.jpg", data });
  await call("update_media", { media_id, alt: "A lemon tart" });
  expect(await list("list_media")).toMatchObject([{ id: media_id, alt: "A lemon tart" }]);
});

test("a site's pages are listed", async () => {
  const site = await startSite();
  onTestFinished(() => site.close());
  expect(await list("get_site_links", { url: site.url })).toContainEqual({ url: `${site.url}/menu` });
});

test("the home page counts what waits, and no longer once it is approved", async () => {
  const { id: post_id, revision } = await s.user.draft(s.client.id);
  expect((await call("get_home")).waiting).toMatchObject({ count: 1, items: [{ post_id }] });
  await call("approve_post", { post_id, revision, action: "approve" });
  expect((await call("get_home")).waiting).toEqual({ count: 0, items: [] });
});

test("conversations are listed with the last used first", async () => {
  for (const conversation_id of ["menu", "terrace", "menu"]) await s.user.say("/help", { conversation_id });
  expect((await list("list_conversations")).map(({ id }) => id)).toEqual(["menu", "terrace"]);
});

test("settings read back as they were saved", async () => {
  const preferences = { kinds: ["published"], quiet_from: "22:00", quiet_until: "07:30" };
  await call("set_notification_preferences", preferences);
  expect(await call("get_notification_preferences")).toMatchObject(preferences);

  await call("set_channel_order", { channels: ["email", "web"] });
  expect((await call("get_channel_order")).channels).toEqual(["email", "web"]);

  await s.app.call("set_usage_limit", { client_id: s.client.id, period: "week", max_cost: 3 });
  expect((await call("get_usage_limit")).limit).toMatchObject({ period: "week", max_cost: 3 });

  const price = { model: "house", input: 10, output: 20, cache_read: 1, cache_write: 12 };
  await s.app.call("set_model_price", price);
  expect((await s.app.call("list_model_prices")).items).toContainEqual(price);

  expect(await s.app.call("get_model_settings")).toMatchObject({
    source: "environment",
    base_url: s.model.url,
  });
  expect((await s.app.call("list_users")).items).toContainEqual(
    expect.objectContaining({ id: s.user.user.id, role: "editor", client_ids: [s.client.id] }),
  );
});
