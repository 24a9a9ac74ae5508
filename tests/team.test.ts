import { afterAll, describe, expect, test } from "vitest";
import { DAY } from "../core/clock.ts";
import { startMailbox } from "./fakes/mailbox.ts";
import { startSite } from "./fakes/site.ts";
import { apiClient } from "./support/api.ts";
import { mcpClient } from "./support/mcp.ts";
import { heardBy } from "./support/notices.ts";
import { studio } from "./support/studio.ts";
import { tablesHolding } from "./support/tables.ts";
import { tenant } from "./support/tenant.ts";
import { eventually } from "./support/waiting.ts";

const mail = await startMailbox();
const s = studio({ env: { ...mail.env, AIMEE_CHAT_PER_MINUTE: "3" } });
afterAll(() => mail.close());

const open = (url, init = {}) => fetch(new URL(url, s.app.url), { redirect: "manual", ...init });
const post = (path, body, headers = {}) =>
  open(path, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });
const sessionFrom = async (link) => ({
  cookie: (await open(link, { method: "POST" })).headers.get("set-cookie")?.split(";")[0],
});
const linkIn = ({ text }) => /http\S+/.exec(text)[0];
const invited = async (user) => {
  await s.app.call("invite_user", { user_id: user.id });
  return sessionFrom(linkIn(mail.mails.at(-1)));
};
const tokenWith = async (limits) => (await s.user.call("create_api_token", limits)).token;
const approval = ({ id, revision }) => ({ post_id: id, revision, action: "approve" });

describe("people", () => {
  test("an invitation is e-mailed and works once, and disabling ends every way in but keeps the history", async () => {
    const { user } = s.user;
    expect(await s.app.call("invite_user", { user_id: user.id })).toEqual({
      emailed: true,
      link: null,
      problem: null,
    });
    const link = linkIn(mail.mails.at(-1));
    const headers = await sessionFrom(link);
    expect([(await open("/api/v1/me", { headers })).status, (await sessionFrom(link)).cookie]).toEqual([
      200,
      undefined,
    ]);
    const { id } = await s.user.draft(s.client.id);
    await s.app
      .sql`insert into pairings (user_id, channel, sender, name, created_at) values (${user.id}, 'telegram', '1', 'A', now())`;
    for (const disabled of [true, false]) await s.app.call("update_user", { user_id: user.id, disabled });
    expect([
      (await open("/api/v1/me", { headers })).status,
      (await s.user.request("get_profile")).status,
    ]).toEqual([401, 401]);
    expect(
      await s.app.sql`select from pairings where user_id = ${user.id} and ended_at is null`,
    ).toHaveLength(0);
    expect((await s.app.call("get_post_history", { post_id: id })).revisions[0].user_name).toBe(user.name);
  });

  test("the last admin cannot be removed", async () => {
    for (const change of [{ disabled: true }, { role: "editor" }])
      expect((await s.app.refusal("update_user", { user_id: 1, ...change })).code).toBe("last_admin");
  });

  test("a link is mailed only to someone with an account, and sign-in and chat are rate-limited", async () => {
    mail.mails.length = 0;
    const statuses = [];
    for (const email of ["nobody@example.com", ...Array(4).fill(s.user.user.email.toUpperCase())])
      statuses.push((await post("/api/sign-in", { email })).status);
    expect(statuses).toEqual([202, 202, 202, 202, 429]);
    await eventually(() =>
      expect(mail.mails.map(({ to }) => to.text)).toEqual(Array(3).fill(s.user.user.email)),
    );
    for (let guess = 0; guess < 10; guess++) await open(`/sign-in/guess${guess}`);
    expect((await open("/sign-in/guess")).status).toBe(429);
    const headers = await sessionFrom(linkIn(mail.mails[0]));
    const said = [];
    for (let n = 0; n < 4; n++)
      said.push((await post("/api/v1/messages", { text: "/help" }, headers)).status);
    expect(said).toEqual([200, 200, 200, 429]);
  });
});

describe("tokens", () => {
  test("one can be limited, cannot widen itself, ends on time, and can be revoked", async () => {
    const reader = apiClient(() => s.app.url, await tokenWith({ role: "viewer" }));
    const brief = apiClient(() => s.app.url, await tokenWith({ expires_in_days: 1 }));
    expect((await reader.refusal("create_post", { client_id: s.client.id, title: "A" })).status).toBe(403);
    for (const api of [reader, brief])
      for (const tool of ["create_api_token", "create_pairing_code"])
        expect((await api.refusal(tool)).status).toBe(403);
    await s.user.call("revoke_api_token", { token_id: (await s.user.call("list_api_tokens")).items[1].id });
    s.app.clock.advance(DAY + 1000);
    expect([
      (await reader.request("get_profile")).status,
      (await brief.request("get_profile")).status,
    ]).toEqual([401, 401]);
  });

  test("over MCP, approving takes a token that was given that right, however it is asked for", async () => {
    await s.app.call("update_company_info", { client_id: s.client.id, auto_publish: true });
    const [plain, trusted] = [
      await mcpClient(s.app.url, s.user.token),
      await mcpClient(s.app.url, await tokenWith({ can_publish: true })),
    ];
    const names = async (client) => (await client.listTools()).tools.map(({ name }) => name);
    expect(await names(plain)).toContain("generate_content");
    expect([
      (await names(plain)).includes("publish_content"),
      (await names(trusted)).includes("publish_content"),
    ]).toEqual([false, true]);

    const turn = await plain.answer("send_message", { text: "Write a post for X about our terrace" });
    const [id] = turn.post_ids;
    expect(
      (await plain.callTool({ name: "approve_post", arguments: approval({ id, revision: 1 }) })).isError,
    ).toBe(true);
    expect((await plain.answer("send_message", { text: "approve" })).replies[0].text).toContain(
      "can_publish",
    );
    await plain.answer("press_button", { button_id: turn.replies[0].buttons[0].id });
    expect((await plain.answer("create_api_token", { can_publish: true })).error.code).toBe("forbidden");
    expect(
      (
        await apiClient(() => s.app.url, await tokenWith({ can_publish: false })).refusal(
          "approve_post",
          approval({ id, revision: 1 }),
        )
      ).status,
    ).toBe(403);
    expect((await s.user.post(id)).status).toBe("pending_review");
    expect((await trusted.answer("approve_post", approval({ id, revision: 1 }))).status).toBe("approved");
    await expect(mcpClient(s.app.url)).rejects.toThrow();
  });

  test("an Idempotency-Key makes one post of any number of tries, and is not for another request", async () => {
    const create = (title, token = s.user.token) =>
      post(
        "/api/call/create_post",
        { client_id: s.client.id, title },
        { authorization: `Bearer ${token}`, "idempotency-key": "k1" },
      );
    expect((await create("")).status).toBe(400);
    const answers = await Promise.all(
      [create("One"), create("One"), create("One")].map(async (made) => (await (await made).json()).id),
    );
    expect([
      new Set(answers).size,
      (await create("Two")).status,
      (await s.user.call("list_posts")).items.length,
    ]).toEqual([1, 422, 1]);
  });
});

test("a review link approves the revision that was read, for someone with no account", async () => {
  const { id: post_id } = await s.user.draft(s.client.id, "<b>Soup</b> is back");
  const rivals = await Promise.all([1, 2, 3, 4].map(() => s.user.call("create_review_link", { post_id })));
  const opened = await Promise.all(rivals.map(({ url }) => open(url)));
  expect(opened.filter(({ ok }) => ok)).toHaveLength(1);
  const { url } = await s.user.call("create_review_link", { post_id });
  const answer = (fields) =>
    open(url, { method: "POST", body: new URLSearchParams({ guest: "Maud", ...fields }) });
  expect(await (await open(url)).text()).toContain("&lt;b&gt;Soup");
  await answer({ revision: "1", action: "changes", changes: "Say which soup" });
  expect((await s.user.call("list_comments", { post_id })).items).toMatchObject([
    { author: "Maud, by review link", text: "Say which soup" },
  ]);
  await s.user.call("save_platform_content", { post_id, platform: "twitter", content: "Leek soup is back" });
  expect((await answer({ revision: "1", action: "approve" })).status).toBe(409);
  expect([
    (await answer({ revision: "2", action: "approve" })).status,
    (await answer({ revision: "2", action: "approve" })).status,
  ]).toEqual([303, 409]);
  expect((await s.user.call("get_post_history", { post_id })).reviews.at(-1)).toMatchObject({
    action: "approve",
    user_name: "Maud, by review link",
  });
  expect([(await heardBy(s.user)).length, s.asked()]).toEqual([2, []]);
  s.app.clock.advance(8 * DAY);
  expect((await open(url)).status).toBe(404);
});

test("the audit log has who, what, the channel and the run, holds no text, and cannot be changed", async () => {
  const turn = await s.write("the secret recipe", "X");
  await post("/api/call/approve_post", approval({ id: turn.id, revision: 1 }), await invited(s.user.user));
  const { items } = await s.user.call("list_audit_log");
  expect(items.map(({ action, channel, run_id, client_id }) => [action, channel, run_id, client_id])).toEqual(
    [
      ["approve_post", "web", null, s.client.id],
      ["sign_in", "web", null, null],
      ["generate_content", "api", turn.run_id, s.client.id],
    ],
  );
  expect(JSON.stringify(items)).not.toContain("recipe");
  expect(
    (await s.app.call("list_audit_log", { client_id: s.client.id })).items.map(({ action }) => action),
  ).toContain("create_client");
  for (const change of [
    s.app.sql`update audit_log set action = ''`,
    s.app.sql`delete from audit_log`,
    s.app.sql`truncate audit_log`,
  ])
    await expect(change).rejects.toThrow("append-only");
});

test("a client is exported whole and without keys, and once erased its name is in no table", async () => {
  const site = await startSite();
  const { api, ids } = await tenant(s.app, "Zanzibar", site.url);
  await site.close();
  const { client_id } = ids;
  await s.app.call("update_user", { user_id: ids.user_id, client_ids: [client_id, s.client.id] });
  await api.say("/clients");
  const kept = await api.say("Write a post for X about soup", { client_id: s.client.id });
  await api.call("run_job", { client_id, job: "morning_briefing" });
  await api.call("replay_run", { run_id: ids.run_id, mode: "live" });
  await s.app.sql`delete from pairings where id = ${ids.pairing_id}`;

  const { tables } = await s.app.call("export_client", { client_id });
  for (const table of [
    "clients",
    "posts",
    "revisions",
    "notes",
    "media_files",
    "accounts",
    "runs",
    "recordings",
    "checkpoints",
    "audit_log",
  ])
    expect(tables[table].length, table).toBeGreaterThan(0);
  expect(tables.outbox.map(({ run_id }) => run_id)).toContain(ids.run_id);
  expect([tables.posts.length, tables.accounts[0].credentials, tables.tokens]).toEqual([
    1,
    undefined,
    undefined,
  ]);

  expect((await s.app.refusal("erase_client", { client_id, confirm_name: "Zanzibar" })).status).toBe(400);
  await s.app.call("erase_client", { client_id, confirm_name: "Zanzibar Café" });
  expect(await tablesHolding(s.app.sql, "Zanzibar")).toEqual([]);
  expect((await api.press(kept, "Approve")).text).toContain("is approved");
});
