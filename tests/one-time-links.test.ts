import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { createApi } from "../api/app.ts";
import { HOUR } from "../core/clock.ts";
import { signInLink } from "../domain/access/tokens.ts";
import { publicAddress } from "../domain/media/public.ts";
import { startSite } from "./fakes/site.ts";
import { startFakeTwitter } from "./fakes/twitter.ts";
import { movableClock, startTestApp } from "./support/app.ts";
import { hiddenFields } from "./support/forms.ts";
import { tenant } from "./support/tenant.ts";

let app;
let network;
let site;
let ids;
let editor;
beforeAll(async () => {
  const clock = movableClock();
  [network, site] = await Promise.all([startFakeTwitter({ clock, now: clock.now }), startSite()]);
  const working = await startTestApp(network.settings, { clock });
  const made = await tenant(working, "Lune", site.url);
  await working.stop();
  // With no worker, only a request can change a row.
  app = await startTestApp({ ...working.settings, META_WEBHOOK_VERIFY_TOKEN: "v" }, { clock, role: "web" });
  // Nor may the monitor's timer go off.
  vi.useFakeTimers({ toFake: ["setInterval"] });
  await app.restart({ AIMEE_PUBLIC_URL: app.url }).finally(vi.useRealTimers);
  ids = made.ids;
  editor = made.api.user;
});
afterAll(() => Promise.all([app?.stop(), network?.close(), site?.close()]));

const open = (url, init = {}) => fetch(new URL(url, app.url), { redirect: "manual", ...init });
const linkFor = (userId) => signInLink(app.runtime, userId, app.url);
const cookieOf = (response) => response.headers.get("set-cookie")?.split(";")[0];
const sessionOf = async (userId) => ({
  cookie: cookieOf(await open(await linkFor(userId), { method: "POST" })),
});

/** The address to which the network sends the person back, for a sign-in begun with a session or else with a token. */
async function wayBack(session?) {
  const input = { client_id: ids.client_id, provider: "twitter" };
  const begin = {
    method: "POST",
    headers: { ...session, "content-type": "application/json" },
    body: JSON.stringify(input),
  };
  const { url } = await (session
    ? (await open("/api/call/start_login", begin)).json()
    : app.call("start_login", input));
  const allow = /href="([^"]+)"[^>]*>Allow</.exec(await (await fetch(url)).text())[1];
  const back = new URL(allow.replaceAll("&amp;", "&"), url);
  return back.origin === app.url ? back.href : (await open(back)).headers.get("location");
}

describe("a sign-in link", () => {
  test("gives a mail scanner no session, and still works for its person, once", async () => {
    const link = await linkFor(editor.id);
    for (const method of ["HEAD", "GET", "GET"]) {
      const fetched = await open(link, { method });
      expect([fetched.status, cookieOf(fetched)]).toEqual([200, undefined]);
    }
    expect(await (await open(link)).text()).toMatch(/<form method="post"><button[^>]*>Sign in as A editor</);
    const presses = await Promise.all([1, 2, 3].map(() => open(link, { method: "POST" })));
    const [cookie, ...more] = presses.map(cookieOf).filter(Boolean);
    expect(more).toEqual([]);
    expect(await (await open("/api/v1/me", { headers: { cookie } })).text()).toContain("A editor");
    expect((await open(link)).headers.get("location")).toBe("/?link=expired");
  });

  test.each([
    { "sec-fetch-site": "cross-site" },
    { "sec-fetch-site": "same-site" },
    { origin: "http://127.0.0.1:1" },
    { origin: "null" },
  ])("is not spent by another site's form (%j)", async (headers) => {
    const link = await linkFor(editor.id);
    const refused = await open(link, { method: "POST", headers, body: new URLSearchParams() });
    expect([refused.status, cookieOf(refused)]).toEqual([403, undefined]);
    const ours = await open(link, {
      method: "POST",
      headers: { origin: app.url },
      body: new URLSearchParams(),
    });
    expect(cookieOf(ours)).toBeDefined();
  });

  test("that expires while its page is open signs nobody in", async () => {
    const link = await linkFor(editor.id);
    await open(link);
    app.clock.advance(HOUR + 1000);
    const late = await open(link, { method: "POST" });
    expect([late.headers.get("location"), cookieOf(late)]).toEqual(["/?link=expired", undefined]);
  });
});

describe("the way back from a network", () => {
  test("ends without a click for the browser that began it, whoever fetched it before", async () => {
    const [ours, colleague] = [await sessionOf(editor.id), await sessionOf(1)];
    const back = await wayBack(ours);
    const body = new URL(back).searchParams;
    for (const init of [
      {},
      { headers: colleague },
      { method: "POST", body },
      { method: "POST", body, headers: colleague },
    ])
      expect((await open(back, init)).status).toBe(403);
    await open(back, { method: "HEAD", headers: ours });
    expect(await (await open(back, { headers: ours })).text()).toContain("X is connected");
    expect(await (await open(back, { headers: ours })).text()).toMatch(
      /has been used already.*href="\/accounts"/s,
    );
  });

  test("takes a button when it was begun with a token, and not another site's", async () => {
    const back = await wayBack();
    await open(back);
    const page = await (await open(back)).text();
    expect(page).toContain(">Connect X for Lune Café</button>");
    const press = (origin) =>
      open("/oauth/callback", { method: "POST", headers: { origin }, body: hiddenFields(page) });
    expect((await press("http://127.0.0.1:1")).status).toBe(403);
    expect(await (await press(app.url)).text()).toContain("X is connected");
  });
});

describe("every route that answers a GET", () => {
  /** What a read may leave behind: a record of itself, or a copy for the next one. Nobody's link or decision. */
  const TRACES = {
    "/review-link/:token/media/:id": ["media_files"],
    "/api/media/:id": ["media_files"],
    "/api/v1/clients/:client_id/export": ["audit_log"],
    "/api/v1/clients/:client_id/posts/export": ["audit_log"],
    "/api/v1/runs/:run_id/export": ["audit_log"],
    // The admins are told of a part that it finds down.
    "/api/v1/system": ["part_states", "outbox", "conversations"],
  };

  const pathsIn = ({ stack }) =>
    stack.flatMap(({ route, handle }) => {
      if (route) return route.methods.get || route.methods.head || route.methods._all ? [route.path] : [];
      return handle.stack ? pathsIn(handle) : [];
    });

  async function contents() {
    const tables = await app.sql`select tablename from pg_tables where schemaname = current_schema()`;
    const digests = tables.map(
      ({ tablename }) =>
        `select '${tablename}' as name, md5(coalesce(string_agg(t::text, '' order by t::text), '')) from ${tablename} t`,
    );
    return app.sql.unsafe(digests.join(" union all "));
  }

  async function changedBy(work) {
    const before = new Map((await contents()).map(({ name, md5 }) => [name, md5]));
    await work();
    return (await contents()).flatMap(({ name, md5 }) => (before.get(name) === md5 ? [] : name));
  }

  /** An address that works, for each route that takes more than an id. A new one fails until it is here. */
  async function addresses() {
    const { client_id, post_id, campaign_id, media_id, photo_id } = ids;
    await app.call("set_post_media", { post_id, media_ids: [media_id] });
    await app.sql`update guest_photos set approved_at = now()`;
    const review = (await app.call("create_review_link", { post_id })).url;
    const gallery = (await app.call("get_gallery", { campaign_id })).url;
    return {
      "/sign-in/:token": await linkFor(editor.id),
      "/oauth/callback": await wayBack(),
      "/review-link/:token": review,
      "/review-link/:token/media/:id": `${review}/media/${media_id}`,
      "/gallery/:token": gallery,
      "/gallery/:token/:file": `${gallery}/guest-${photo_id}-small.jpg`,
      "/api/guest-photos/:id": `/api/guest-photos/${photo_id}`,
      "/calendar/:token.ics": (await app.call("create_calendar_feed", { client_id })).url,
      "/files/:token/:name": publicAddress(app.runtime, media_id, "original", "a.jpg"),
      "/data-deletion/:code": `/data-deletion/${Buffer.from(app.runtime.secrets.seal("deleted 2027-01-01")).toString("hex")}`,
      "/webhooks/meta": "/webhooks/meta?hub.mode=subscribe&hub.verify_token=v",
      "/api/v1/clients/search": "/api/v1/clients/search?query=Lune",
      "/api/media/:id": `/api/media/${media_id}`,
    };
  }

  test("changes no row, whoever asks", async () => {
    const special = await addresses();
    const callers = [
      {},
      await sessionOf(editor.id),
      { authorization: `Bearer ${app.settings.AIMEE_ADMIN_TOKEN}` },
    ];
    const found = [];
    for (const path of new Set(pathsIn(createApi(app.runtime, AbortSignal.abort()).router))) {
      const address =
        special[path] ??
        (path instanceof RegExp ? "/review" : path.replace(/:(\w+)/g, (_, name) => ids[name]));
      const statuses = [];
      const changed = await changedBy(async () => {
        for (const headers of callers)
          for (const method of ["HEAD", "GET"]) {
            const response = await open(address, { method, headers });
            await response.body?.cancel();
            statuses.push(response.status);
          }
      });
      found.push(
        ...changed.flatMap((table) => (TRACES[path]?.includes(table) ? [] : `${path} changes ${table}`)),
      );
      if (!statuses.includes(path === "/mcp" ? 405 : 200)) found.push(`${path} was not reached: ${statuses}`);
    }
    expect(found).toEqual([]);
  });

  test("a change would be noticed", async () => {
    const link = await linkFor(editor.id);
    expect(await changedBy(() => open(link, { method: "POST" }))).toContain("tokens");
  });
});
