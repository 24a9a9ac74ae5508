import { afterAll, describe, expect, test } from "vitest";
import { DAY } from "../../core/clock.ts";
import { signIn } from "../../domain/access/tokens.ts";
import { pair } from "../../domain/channels/pairing.ts";
import { queueDueReports } from "../../domain/reports/due.ts";
import { startFakeOpenAI } from "../fakes/openai.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";
import { mailEnv, mailTo, postMail } from "../support/mail.ts";
import { heardBy } from "../support/notices.ts";
import { studio } from "../support/studio.ts";
import { eventually } from "../support/waiting.ts";

// What a person sets up works only while they could still do it.

const hook = await startFakeWebhook();
const s = studio({ env: { ...mailEnv, OPENAI_API_KEY: "sk-the-key-of-the-first-server" } });
afterAll(() => hook.close());

const change = ({ user }, changes) => s.app.call("update_user", { user_id: user.id, ...changes });
const LOSSES = {
  role: (maker) => change(maker, { role: "viewer" }),
  client: (maker) => change(maker, { client_ids: [] }),
  token: async (maker) =>
    maker.call("revoke_api_token", {
      token_id: (await maker.call("list_api_tokens")).items.find(({ user_id }) => user_id === maker.user.id)
        .id,
    }),
  account: (maker) => change(maker, { disabled: true }),
};

const opens = async (url) => (await fetch(s.app.url + new URL(url).pathname)).ok;

/** `make` gives a function that says whether the thing works. It is called once. */
const THINGS = {
  "review link": {
    role: "editor",
    losses: ["role", "client", "account"],
    async make(maker, client_id) {
      const { url } = await maker.call("create_review_link", { post_id: (await maker.draft(client_id)).id });
      return () => opens(url);
    },
  },
  "calendar feed": {
    role: "editor",
    losses: ["client", "account"],
    async make(maker, client_id) {
      const { url } = await maker.call("create_calendar_feed", { client_id });
      return () => opens(url);
    },
  },
  invitation: {
    role: "admin",
    losses: ["role", "account"],
    async make(maker) {
      const { link } = await maker.call("invite_user", { user_id: s.user.user.id });
      return async () => (await signIn(s.app.runtime, link.split("/").at(-1))) !== null;
    },
  },
  "pairing code": {
    role: "editor",
    losses: ["account"],
    async make(maker) {
      const { code } = await maker.call("create_pairing_code");
      const sender = { channel: "telegram", sender: code, name: "Sam" };
      return () =>
        pair(s.app.runtime, sender, code).then(Boolean, ({ message }) => !message.includes("not valid"));
    },
  },
  webhook: {
    role: "admin",
    losses: ["role", "account"],
    async make(maker, client_id) {
      const { id: webhook_id } = await maker.call("create_webhook", { url: hook.credentials.url, client_id });
      return async () => {
        await s.app.draft(client_id);
        const { problem } = await eventually(async () => {
          const [{ attempts }] = (await s.app.call("list_webhook_deliveries", { webhook_id })).items;
          expect(attempts).not.toEqual([]);
          return attempts[0];
        });
        return !problem?.includes("no longer an admin");
      };
    },
  },
  "report schedule": {
    role: "editor",
    losses: ["role", "client", "account"],
    async make(maker, client_id) {
      await maker.call("create_report_schedule", {
        client_id,
        frequency: "daily",
        recipients: ["me@example.com"],
      });
      return () => isReported(client_id);
    },
  },
  "mail address": {
    role: "editor",
    losses: ["role", "client", "account"],
    async make(maker, client_id) {
      const { address } = await maker.call("replace_mail_address", { client_id });
      return async () => (await postMail(s.app, await mailTo(address, { text: "News" }))).status === 200;
    },
  },
};

async function isReported(client_id) {
  s.app.clock.advance(DAY);
  await queueDueReports(s.app.runtime);
  return (await s.app.call("list_report_sends", { client_id })).items.length > 0;
}

describe.each(Object.entries(THINGS))("a %s", (_, { role, losses, make }) => {
  async function worksAfter(loss?) {
    const maker = await s.app.userWith(role, [s.client.id]);
    const works = await make(maker, s.client.id);
    await LOSSES[loss]?.(maker);
    return works();
  }
  test("works while its maker has their rights", async () => expect(await worksAfter()).toBe(true));
  test("outlasts the token that made it, as released", async () =>
    expect(await worksAfter("token")).toBe(true));
  test.each(losses)("ends when its maker loses the %s", async (loss) =>
    expect(await worksAfter(loss)).toBe(false),
  );
});

test("the client's people hear of a report and an address that have ended, and can take them over", async () => {
  const client_id = s.client.id;
  const maker = await s.app.userWith("editor", [client_id]);
  const uses = [
    await THINGS["report schedule"].make(maker, client_id),
    await THINGS["mail address"].make(maker, client_id),
  ];
  await LOSSES.client(maker);
  expect(await s.user.call("get_mail_address", { client_id })).toMatchObject({ address: null });
  for (const use of uses) await use();
  expect(await heardBy(s.user)).toMatchObject([
    { text: expect.stringContaining("paused the daily report to me@example.com") },
    { text: expect.stringContaining("closed its address") },
  ]);
  const [{ id }] = (await s.user.call("list_report_schedules", { client_id })).items;
  await s.user.call("update_report_schedule", { report_schedule_id: id, enabled: true });
  expect(await isReported(client_id)).toBe(true);
});

test("the model's key is not sent to a new address", async () => {
  const second = await startFakeOpenAI();
  second.respond = () => ({ text: "ready" });
  await s.app.call("test_model_settings", { base_url: second.url });
  await second.close();
  await s.user.say("hello");
  expect(JSON.stringify(s.model.requests)).toContain("the-key-of-the-first-server");
  expect(second.requests).not.toEqual([]);
  expect(JSON.stringify(second.requests)).not.toContain("the-key-of-the-first-server");
});
