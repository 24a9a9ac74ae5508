import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { allTools } from "../api/tools.ts";
import { startSite } from "./fakes/site.ts";
import { ADMIN_TOKEN, apiClient } from "./support/api.ts";
import { studio } from "./support/studio.ts";
import { eventually } from "./support/waiting.ts";

const s = studio({ withModel: false });
const send = (path, init) => fetch(`${s.app.url}${path}`, { redirect: "manual", ...init });
const asAdmin = (body) => ({ method: "POST", headers: { authorization: `Bearer ${ADMIN_TOKEN}` }, body });

describe("signing in", () => {
  test("the link works once and gives an HttpOnly cookie that other sites cannot use", async () => {
    const path = new URL(s.app.signInLink).pathname;
    const setCookie = (await send(path, { method: "POST" })).headers.get("set-cookie");
    expect(setCookie).toMatch(/HttpOnly.*SameSite=Lax/);
    expect((await send(path)).headers.get("location")).toBe("/?link=expired");

    const cookie = setCookie.split(";")[0];
    const create = async (headers) =>
      (
        await send("/api/v1/clients", {
          method: "POST",
          headers: { cookie, "content-type": "application/json", ...headers },
          body: '{"name":"A"}',
        })
      ).status;
    expect(await create({ origin: s.app.url })).toBe(200);
    expect(await create({ origin: "http://127.0.0.1:1" })).toBe(403);
    expect(await create({ origin: "null" })).toBe(403);
    expect(await create({ "sec-fetch-site": "same-site" })).toBe(403);
    expect(await create({ "content-type": "text/plain" })).toBe(403);
    await send("/api/sign-out", { method: "POST", headers: { cookie } });
    expect(await create({})).toBe(401);
  });

  test("every tool needs a valid token, and tokens are stored hashed", async () => {
    for (const token of [null, "aimee_wrong"]) {
      const stranger = apiClient(() => s.app.url, token);
      for (const { name } of allTools) expect((await stranger.request(name)).status, name).toBe(401);
    }
    expect(JSON.stringify(await s.app.sql`select * from tokens`)).not.toContain(s.user.token.slice(6));
  });

  test("a role is enforced in chat as it is over REST", async () => {
    const post = await s.user.draft(s.client.id);
    const viewer = await s.app.userWith("viewer", [s.client.id]);
    expect(
      (await viewer.refusal("approve_post", { post_id: post.id, revision: 1, action: "approve" })).status,
    ).toBe(403);
    expect((await viewer.say(`approve ${post.id}`)).text).toContain("needs the approver role");
    expect((await s.user.refusal("create_api_token", { user_id: 1 })).status).toBe(403);
  });
});

describe("scoping", () => {
  test("another person's conversation, buttons and events are out of reach", async () => {
    const other = await s.app.userWith("editor", []);
    const events = await other.events();
    const turn = await s.write();
    expect((await other.refusal("press_button", { button_id: turn.replies[0].buttons[0].id })).status).toBe(
      404,
    );
    expect((await other.call("list_messages", { conversation_id: "main" })).items).toEqual([]);
    expect((await other.say(`approve ${turn.id}`)).text).toContain("was not found");
    await eventually(() => expect(events.seen.at(-1)?.type).toBe("run_finished"));
    events.close();
    expect(new Set(events.seen.map(({ user_id }) => user_id))).toEqual(new Set([other.user.id]));
    for (const list of ["list_posts", "list_pending_posts", "list_user_customers"])
      expect((await other.call(list)).items).toEqual([]);
    expect((await other.call("search_customers", { query: "Lune" })).items).toEqual([]);
  });
});

describe("bad input", () => {
  test("a message or a body past its limit is refused with the limit", async () => {
    expect(await s.user.refusal("send_message", { text: "a".repeat(20_001) })).toMatchObject({
      status: 413,
      message: expect.stringContaining("20,000"),
    });
    expect((await s.user.say("😀".repeat(20_000))).status).toBe("done");
    const response = await send("/api/v1/messages", asAdmin(JSON.stringify({ text: "a".repeat(2_000_000) })));
    expect([response.status, (await response.json()).error.message]).toEqual([
      413,
      expect.stringContaining("1 MB"),
    ]);
  });

  test.each([
    ["create_client", {}, "name is required"],
    ["create_client", { name: "A", timezone: "Mars/Olympus" }, "timezone: must be a time zone"],
    ["create_client", { name: "A", website: "ftp://a.example" }, "website:"],
    ["generate_content", { client_id: 1, brief: "A", platforms: ["myspace"] }, '"myspace" is not a platform'],
    ["get_post_status", { post_id: "1; drop table posts" }, "post_id: must be a whole number"],
    ["send_message", { text: "  " }, "empty"],
  ])("%s with %j names the cause", async (tool, input, cause) => {
    expect(await s.user.refusal(tool, input)).toMatchObject({
      status: 400,
      message: expect.stringContaining(cause),
    });
  });

  test("broken JSON and an unknown route answer in the error format", async () => {
    expect(await (await send("/api/v1/clients", asAdmin("{"))).json()).toEqual({
      error: { code: "invalid_input", message: "The request body is not valid JSON." },
    });
    expect((await (await send("/api/v1/nothing", asAdmin("{}"))).json()).error.code).toBe("not_found");
  });

  test("NUL and half a surrogate pair are cleaned on entry", async () => {
    const turn = await s.write("tea\0 time \ud83d", "X");
    expect((await s.user.post(turn.id)).brief).toBe("tea time \ufffd");
  });
});

describe("tools", () => {
  test.each(["cafe lune", "CAFÉ", "Cafe Lnue", "caffe lun", "lune", "cafelune"])(
    "search_customers finds Café Lune from %j",
    async (query) => {
      await s.user.call("create_client", { name: "Hartley Plumbing" });
      expect((await s.user.call("search_customers", { query })).items.map(({ name }) => name)).toEqual([
        "Café Lune",
      ]);
    },
  );

  test.each(["%", "_", "zebra"])("search_customers finds nothing for %j", async (query) => {
    expect((await s.user.call("search_customers", { query })).items).toEqual([]);
  });

  test("a website's pages become material that vouches for facts, until the website changes", async () => {
    const site = await startSite({ "/": "<title>Lune</title><p>Lunch is €14.50 every day.</p>" });
    const client_id = s.client.id;
    const check = async () =>
      (await s.user.call("check_content", { client_id, platform: "X", content: "Lunch for €14.50." })).pass;
    expect(await check()).toBe(false);
    expect(await s.user.call("update_company_info", { client_id, website: site.url })).toMatchObject({
      pages_read: 1,
      site_problem: null,
    });
    expect(await check()).toBe(true);
    await site.close();
    expect(
      (await s.user.call("update_company_info", { client_id, website: site.url })).site_problem,
    ).not.toBeNull();
    expect(await check()).toBe(true);
    await s.user.call("update_company_info", { client_id, website: null });
    expect(await check()).toBe(false);
  });

  test("a list is read page by page", async () => {
    const client_id = s.client.id;
    await s.user.call("create_notes", { client_id, notes: ["a", "b", "c"] });
    const first = await s.user.call("list_notes", { client_id, limit: 2 });
    const second = await s.user.call("list_notes", { client_id, limit: 2, cursor: first.next_cursor });
    expect([...first.items, ...second.items].map(({ content }) => content)).toEqual(["c", "b", "a"]);
    expect(second.next_cursor).toBeNull();
  });

  test.runIf(process.env.AIMEE_CORPUS)(
    "check_content gives X's own length for all of its conformance cases",
    async () => {
      const cases = JSON.parse(readFileSync(`${process.env.AIMEE_CORPUS}/x-weighted-length.json`, "utf8"));
      expect(cases).toHaveLength(22);
      for (const { text, weightedLength, description } of cases) {
        const { length, issues } = await s.user.call("check_content", {
          client_id: s.client.id,
          platform: "twitter",
          content: text,
        });
        expect([length, issues.some(({ code }) => code === "too_long")], description).toEqual([
          weightedLength,
          weightedLength > 280,
        ]);
      }
    },
  );
});
