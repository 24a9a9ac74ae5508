import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { DAY } from "../../core/clock.ts";
import { asKeeper } from "../../domain/access/keeper.ts";
import { listClients } from "../../domain/clients/clients.ts";
import { startFakeTelegram } from "../fakes/telegram.ts";
import { apiClient } from "../support/api.ts";
import { gate, toolCall } from "../support/model.ts";
import { studio } from "../support/studio.ts";
import { chatter, pairedChatter, telegramEnv } from "../support/telegram.ts";
import { eventually } from "../support/waiting.ts";

const tg = await startFakeTelegram();
const s = studio({ env: telegramEnv(tg) });
afterAll(() => tg.close());

let other;
let ours;
let both;
beforeEach(async () => {
  other = { client_id: (await s.app.call("create_client", { name: "Zanzibar Grill" })).id };
  ours = { client_id: s.client.id };
  both = await s.app.userWith("editor", [other.client_id, ours.client_id]);
  await s.app.draft(other.client_id, "Quokka pie is back");
});

const THEIRS = /zanzibar|quokka/i;
const change = ({ user }, changes) => s.app.call("update_user", { user_id: user.id, ...changes });
const listingPosts = {
  liaison: ({ lastMessage }) =>
    lastMessage.role === "tool" ? { text: lastMessage.content } : toolCall("list_posts", {}),
};
async function tokenOf(api, limits) {
  const { id, token } = await api.call("create_api_token", limits);
  return { ...apiClient(() => s.app.url, token), token_id: id };
}

describe("a fork", () => {
  async function forked(run_id, by = s.app) {
    s.script(listingPosts);
    return by.call("replay_run", { run_id, mode: "live" });
  }

  test("by an admin of a viewer's run reads only what the viewer may, and so does a fork of that", async () => {
    const viewer = await s.app.userWith("viewer", [ours.client_id]);
    await s.user.draft(ours.client_id, "Leek soup today");
    const fork = await forked((await viewer.say("hello")).run_id);
    for (const { run_id } of [fork, await forked(fork.run_id)]) {
      const seen = JSON.stringify(await viewer.call("get_run", { run_id }));
      expect(seen).toContain("Leek soup today");
      expect(seen).not.toMatch(THEIRS);
    }
    expect(await s.app.sql`select distinct user_id from model_usage where run_id = ${fork.run_id}`).toEqual([
      { user_id: (await s.app.call("get_profile")).id },
    ]);
  });

  test("has the viewer's role too, and their clients while they are disabled", async () => {
    const viewer = await s.app.userWith("viewer", [ours.client_id]);
    const { run_id } = await viewer.say("hello");
    s.script({
      liaison: ({ lastMessage }) =>
        lastMessage.role === "tool"
          ? { text: lastMessage.content }
          : toolCall("scrape_url", { url: s.model.url }),
    });
    const { replies } = await s.app.call("replay_run", { run_id, mode: "live" });
    expect(replies[0].text).toContain("needs the editor role");
    await change(viewer, { disabled: true });
    expect((await forked(run_id)).replies[0].text).toContain('"items":[]');
  });

  test("of one's own run reads all that one may", async () => {
    expect((await forked((await both.say("hello")).run_id, both)).replies[0].text).toMatch(THEIRS);
  });

  test("of an imported run reads nothing here", async () => {
    const file = await s.user.call("export_run", { run_id: (await s.user.say("hello")).run_id });
    const { id } = await s.app.call("import_run", { file });
    expect((await forked(id)).replies[0].text).toContain("not_recorded");
  });
});

describe("someone who is taken off a client", () => {
  test("no longer reads it in any message, title, run, export or prompt, and keeps the rest", async () => {
    const pie = await both.say("Write a post for X about quokka stew", other);
    const soup = await both.say("Write a post for X about leek soup", ours);
    const status = await both.say("/status");
    await both.call("run_job", { ...other, job: "morning_briefing" });
    const fork = await both.call("replay_run", { run_id: status.run_id, mode: "live" });
    const everything = async (more = []) => {
      const reads = [["list_conversations"], ["list_messages", { conversation_id: "main" }], ["list_runs"]];
      for (const { run_id } of [pie, soup, status, fork, ...more])
        for (const tool of ["get_run", "export_run", "replay_run", "compare_runs"])
          reads.push([tool, { run_id, other_run_id: soup.run_id }]);
      const answers = [];
      for (const [tool, input] of reads) answers.push((await both.request(tool, input)).body);
      return JSON.stringify(answers);
    };
    expect(await everything()).toMatch(THEIRS);

    await change(both, { client_ids: [ours.client_id] });
    const later = [await both.say("What did we write?"), await both.say("And what else?")];
    expect(JSON.stringify(s.asked("liaison").slice(-2))).not.toMatch(THEIRS);
    const seen = await everything(later);
    expect(seen).not.toMatch(THEIRS);
    expect(seen).toContain("Write a post for X about leek soup");
    expect(await both.refusal("press_button", { button_id: pie.replies[0].buttons[0].id })).toMatchObject({
      status: 404,
    });
    expect(await both.call("get_run", { run_id: soup.run_id })).toMatchObject({ own: false, drafts: [{}] });
    expect(await both.call("get_run", { run_id: later[1].run_id })).toMatchObject({ own: true });
    expect(JSON.stringify(s.asked("liaison").at(-1))).toContain("What did we write?");
  });

  test("is not sent a reply about it that was still waiting to go", async () => {
    const me = await pairedChatter(tg, both);
    const thinking = gate();
    s.script({ liaison: () => thinking.opened.then(() => ({ text: "Zanzibar Grill has a post." })) });
    me.say("Any news?");
    await eventually(() => expect(s.asked("liaison")).toHaveLength(1));
    await change(both, { client_ids: [ours.client_id] });
    thinking.open();
    me.say("/clients");
    await me.hears(/You have 1 client/);
    expect(me.count(THEIRS)).toBe(0);
  });
});

test("a token that is limited to one client reads no run or message, and does not wipe its person's memory", async () => {
  const { run_id } = await both.say("The quokka is a secret", other);
  const limited = await tokenOf(both, { client_ids: [ours.client_id] });
  for (const tool of ["get_run", "list_runs", "list_messages", "list_conversations"])
    expect(await limited.refusal(tool, { run_id, conversation_id: "main" })).toMatchObject({ status: 403 });
  await limited.call("generate_content", {
    ...ours,
    brief: "soup",
    platforms: ["x"],
    conversation_id: "main",
  });
  await both.say("What was the secret?");
  expect(JSON.stringify(s.asked("liaison").at(-1))).toContain("The quokka is a secret");
});

describe("rights that are lost", () => {
  const LOSSES = {
    "the role": () => change(both, { role: "viewer" }),
    "the client": () => change(both, { client_ids: [] }),
    "a revoked token": ({ token_id }) => both.call("revoke_api_token", { token_id }),
    "an expired token": () => s.app.clock.advance(2 * DAY),
  };
  const idle = () =>
    eventually(async () =>
      expect(await s.app.sql`select from runs where finished_at is null`).toHaveLength(0),
    );

  test.each(Object.keys(LOSSES))(
    "are lost to an order that is being written and one that waits: %s",
    async (loss) => {
      await both.call("update_company_info", { ...ours, auto_publish: true });
      const script = await tokenOf(both, { expires_in_days: 1 });
      const writing = gate();
      s.script({ creator: () => writing.opened });
      for (const brief of ["oysters", "a jazz night"])
        await script.call("generate_content", { ...ours, brief, platforms: ["x"] });
      await eventually(() => expect(s.asked("creator")).toHaveLength(1));
      await LOSSES[loss](script);
      writing.open();
      await idle();
      const unwritten = { status: "rejected", revision: 0 };
      expect((await s.app.call("list_posts", ours)).items).toMatchObject([unwritten, unwritten]);
      expect(s.asked("creator")).toHaveLength(1);
    },
  );

  test.each(Object.keys(LOSSES))("while the liaison thinks are lost to her next call: %s", async (loss) => {
    const script = await tokenOf(both, { expires_in_days: 1 });
    const thinking = gate();
    const calling = () =>
      thinking.opened.then(() => toolCall("create_campaign", { ...ours, name: "Spring" }));
    s.script({ liaison: ({ lastMessage }) => (lastMessage.role === "tool" ? undefined : calling()) });
    await script.say("Start a campaign", { wait: false });
    await eventually(() => expect(s.asked("liaison")).toHaveLength(1));
    await LOSSES[loss](script);
    thinking.open();
    await idle();
    expect(s.asked("liaison").at(-1).lastMessage.content).toContain('"error"');
    expect((await s.app.call("list_campaigns", ours)).items).toEqual([]);
  });
});

test("background work reaches its one client, though an admin looks after it", async () => {
  const { items } = await listClients(await asKeeper(s.app.runtime, other.client_id), { limit: 50 });
  expect(items.map(({ id }) => id)).toEqual([other.client_id]);
});

test("in a group she reaches only the clients that all who talk to her there reach, until they leave", async () => {
  const chat = { id: -100888, type: "supergroup" };
  const inGroup = async (api) => chatter(tg, { id: (await pairedChatter(tg, api)).id, chat });
  const [agency, customer] = [await inGroup(both), await inGroup(s.user)];
  customer.say("/new");
  await agency.hears(/A fresh start/);
  agency.say("/clients");
  await agency.hears(/You have 1 client/);
  expect(agency.count(THEIRS)).toBe(0);
  const left_chat_member = { id: customer.id, is_bot: false, first_name: "Sam" };
  customer.say("", { text: undefined, left_chat_member });
  agency.say("/clients");
  await agency.hears(/You have 2 clients/);
});
