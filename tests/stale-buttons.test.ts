import { describe, expect, test } from "vitest";
import { DAY } from "../core/clock.ts";
import { suggest } from "../domain/suggestions/suggestions.ts";
import { chatTools } from "../graphs/liaison/toolbox.ts";
import { tools } from "../tools/index.ts";
import { startSite } from "./fakes/site.ts";
import { withoutStateTags } from "./support/buttons.ts";
import { toolCall } from "./support/model.ts";
import { heardBy } from "./support/notices.ts";
import { closing } from "./support/restorable.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const now = studio();
const call = (name, input = {}) => now.user.call(name, { client_id: now.client.id, ...input });
const STALE = "That has changed since I asked, so I have done nothing.";

function modelCalls(name, input) {
  now.script({
    liaison: ({ lastMessage }) => (lastMessage.role === "tool" ? undefined : toolCall(name, input)),
  });
  return now.user.say("Please see to it");
}

/** Each gives the call to confirm, a change that comes first, and what she then says. */
const CONFIRMATIONS = {
  async pause_publishing() {
    await call("pause_publishing");
    const again = () => call("pause_publishing", { paused: false }).then(() => call("pause_publishing"));
    return [{ client_id: now.client.id, paused: false }, again, "The pause has been set anew"];
  },
  update_company_info: () => [
    { client_id: now.client.id, auto_publish: true },
    () => call("update_company_info", { auto_publish: false }),
    "approval by policy is off",
  ],
  async delete_note() {
    await call("create_notes", { notes: ["Old"] });
    const [{ id: note_id }] = (await call("list_notes")).items;
    return [
      { note_id },
      () => call("update_note", { note_id, content: "Keep this" }),
      "now reads: Keep this",
    ];
  },
  async delete_brand_voice() {
    const { id: rule_id } = await call("add_brand_voice", { rule: "Be brief" });
    return [
      { rule_id },
      () => call("update_brand_voice", { rule_id, rule: "Be kind" }),
      "now reads: Be kind",
    ];
  },
  async delete_fact() {
    const { id: fact_id } = await call("add_fact", { text: "No dogs" });
    return [{ fact_id }, () => call("update_fact", { fact_id, text: "No nuts" }), "now reads: No nuts"];
  },
  async unwatch_url() {
    const url = `${closing(await startSite()).url}/menu`;
    await call("watch_url", { url });
    const again = () => call("unwatch_url", { url }).then(() => call("watch_url", { url }));
    return [{ client_id: now.client.id, url }, again, "added anew"];
  },
};

describe.each(Object.entries(CONFIRMATIONS))("the confirmation of %s", (tool, prepare) => {
  const calls = async () =>
    (await now.app.call("list_audit_log", { client_id: now.client.id, action: tool })).items.length;

  test.each(["today", "by the release"])(
    "made %s holds only for the state that it was asked in",
    async (made) => {
      const [input, change, said] = await prepare();
      const ask = async () => {
        const turn = await modelCalls(tool, input);
        if (made !== "today") await withoutStateTags(now.app);
        return turn;
      };
      const stale = await ask();
      await change();
      const before = await calls();
      const { text } = await now.user.press(stale, "Confirm");
      expect([text, text, await calls()]).toEqual([
        expect.stringContaining(STALE),
        expect.stringContaining(said),
        before,
      ]);
      await now.user.press(stale, "Cancel");
      await now.user.press(await ask(), "Confirm");
      expect(await calls()).toBe(before + 1);
    },
  );
});

test("every call that a model may only propose names a post's revision or a state, and hides that from her", () => {
  const unbound = tools.filter(
    ({ chat, input }) =>
      chat?.confirm && !["post_id", "items", "state_tag"].some((field) => field in input.shape),
  );
  expect(unbound.map(({ name }) => name)).toEqual([]);
  expect(JSON.stringify(chatTools)).not.toContain("state_tag");
});

test("Undo leaves a fact that has been changed since", async () => {
  const saved = await modelCalls("add_fact", { client_id: now.client.id, text: "No dogs" });
  const [{ id: fact_id }] = (await call("list_facts")).items;
  await call("update_fact", { fact_id, text: "Dogs are welcome" });
  expect((await now.user.press(saved, "Undo")).text).toContain("now reads: Dogs are welcome");
  expect((await call("list_facts")).items).toHaveLength(1);
});

test("a proposed time zone does not replace one that a person has set since", async () => {
  const asked = await now.user.say("/setup");
  await call("update_company_info", { timezone: "Europe/Paris" });
  expect((await now.user.press(asked, "Keep UTC")).text).toContain("has been set to Europe/Paris");
  expect((await call("get_posting_schedule")).timezone).toBe("Europe/Paris");
});

test("Dismiss does not reject a draft that has been written since", async () => {
  await call("update_company_info", { max_unsent_posts: 1 });
  await now.user.draft(now.client.id);
  await call("set_notification_preferences", { quiet_from: null, quiet_until: null });
  const expires_at = new Date(now.app.clock.now().getTime() + DAY);
  await suggest(now.app.runtime, now.client.id, {
    kind: "note",
    key: "tart",
    reason: "A new tart.",
    brief: "Our tart",
    expires_at,
  });
  const notice = await eventually(async () => {
    const last = (await heardBy(now.user)).at(-1);
    expect(last?.text).toContain("I have not drafted it");
    return last;
  });
  await call("update_company_info", { max_unsent_posts: 5 });
  const [{ id: suggestion_id }] = (await call("list_suggestions")).items;
  const { post_id } = await call("draft_suggestion", { suggestion_id });
  expect((await now.user.press(notice, "Dismiss")).text).toContain(`is drafted, as post ${post_id}`);
  expect((await now.user.post(post_id)).status).not.toBe("rejected");
});
