import { expect, onTestFinished, test } from "vitest";
import { DAY, HOUR } from "../core/clock.ts";
import { issue } from "../domain/access/tokens.ts";
import { apiClient } from "./support/api.ts";
import { startTestApp } from "./support/app.ts";
import { picture } from "./support/pictures.ts";
import { expectStaleJobsPruned } from "./support/stale-jobs.ts";

async function start(options?) {
  const app = await startTestApp({}, options);
  onTestFinished(() => app.stop());
  const { id: client_id } = await app.call("create_client", { name: "Café Lune" });
  const tidyAfter = (ms) => {
    app.clock.advance(ms);
    return app.call("run_job", { job: "tidying" });
  };
  return { app, client_id, tidyAfter };
}

test("every kind of token goes once it is spent, but none that works, and none that a message was sent with", async () => {
  const { app, client_id, tidyAfter } = await start();
  const left = async () =>
    (await app.sql`select coalesce(name, kind) as name from tokens order by 1`).map(({ name }) => name);
  const token = (name, more = {}) => app.call("create_api_token", { name, ...more });
  await token("lasting");
  await token("expired", { expires_in_days: 1 });
  await app.call("revoke_api_token", { token_id: (await token("revoked")).id });
  const used = await token("used", { expires_in_days: 1 });
  await apiClient(() => app.url, used.token).say("hello");
  await issue(app.runtime, "session", 1, 30 * DAY);
  await app.call("create_pairing_code");
  await app.call("create_review_link", { post_id: (await app.draft(client_id)).id });
  await app.call("create_calendar_feed", { client_id });
  await app.sql`insert into oauth_states (hash, user_id, client_id, flow, expires_at) values ('h', 1, ${client_id}, '', ${new Date(Date.now() + HOUR)})`;
  const kept = ["calendar", "lasting", "used"];

  await tidyAfter(0);
  expect(await left()).toEqual(
    [...kept, "expired", "pairing", "review", "revoked", "session", "sign_in"].sort(),
  );
  expect(await app.sql`select from oauth_states`).toHaveLength(1);
  await tidyAfter(2 * DAY);
  expect(await left()).toEqual([...kept, "expired", "review", "revoked", "session"].sort());
  expect(await app.sql`select from oauth_states`).toHaveLength(0);
  await tidyAfter(30 * DAY);
  expect(await left()).toEqual(kept);
});

test("a file goes only if it is in no library and nothing names it", async () => {
  const { app, client_id, tidyAfter } = await start({ role: "web" });
  const left = async () =>
    (await app.sql`select name from media order by 1`).map(({ name }) => name.replace(/\..*/, ""));
  const upload = async (name, more = {}) =>
    (
      await app.call("upload_media", {
        name: `${name}.jpg`,
        data: (await picture().toBuffer()).toString("base64"),
        ...more,
      })
    ).id;
  const voice = async (name, more?) => {
    const id = await upload(name, more);
    await app.sql`update media set kind = 'voice' where id = ${id}`;
    return id;
  };
  await upload("abandoned");
  await upload("library", { client_id });
  await upload("described", { alt: "Our door" });
  await app.say("", { media_ids: [await upload("message")], wait: false });
  const { id: post_id } = await app.draft(client_id);
  const [revision, document] = [await upload("revision"), await upload("document")];
  await app.call("set_post_media", { post_id, media_ids: [revision] });
  await app.call("set_post_media", { post_id, media_ids: [] });
  // Posting it put it in the library, which is not what is tried here.
  await app.sql`update media set client_id = null where id = ${revision}`;
  await app.sql`update posts set document_ids = ${[document]}::bigint[]`;
  await voice("voice unsent");
  await voice("voice in library", { client_id });
  const { run_id } = await app.say("", { media_ids: [await voice("voice of a run")], wait: false });
  const kept = ["described", "document", "library", "message", "revision", "voice in library"];

  await tidyAfter(2 * DAY);
  expect(await left()).toEqual(["abandoned", ...kept, "voice of a run"]);
  await tidyAfter(30 * DAY);
  expect(await left()).toEqual([...kept, "voice of a run"]);
  await app.sql`update runs set status = 'done', pruned_at = now() where id = ${run_id}`;
  await tidyAfter(0);
  expect(await left()).toEqual(kept);
  expect(await app.sql`select from media_files where variant = 'original'`).toHaveLength(kept.length);
});

test("a gallery keeps its photos, but not the copies from an account that was removed", async () => {
  const { app, client_id, tidyAfter } = await start({ role: "web" });
  const { sql } = app;
  const { id: campaign_id } = await app.call("create_campaign", { client_id, name: "Autumn" });
  await app.call("set_gallery", { campaign_id, enabled: true });
  const photo = { campaign_id, large: Buffer.from("l"), small: Buffer.from("s") };
  await sql`insert into guest_photos ${sql({ ...photo, sha256: "s", created_at: new Date() })}`;
  for (const [id, name, removed_at] of [
    [1, "removed", new Date()],
    [2, "connected", null],
  ]) {
    const account = {
      client_id,
      platform: "instagram",
      provider: "instagram",
      name,
      server_key: false,
      created_by: 1,
      removed_at,
    };
    const row = { ...account, id, main_id: id, checked_at: new Date(), created_at: new Date() };
    await sql`insert into accounts (${sql(Object.keys(row))}) overriding system value values ${sql(Object.values(row))}`;
    await sql`insert into instagram_photos ${sql({ ...photo, account_id: id, remote_id: name, place: 0, is_video: false, posted_at: new Date() })}`;
  }
  await tidyAfter(400 * DAY);
  expect(await sql`select remote_id from instagram_photos`).toEqual([{ remote_id: "connected" }]);
  expect(await sql`select from guest_photos`).toHaveLength(1);
});

test("the leases of the long dead and old robots.txt files go", async () => {
  const { app, tidyAfter } = await start({ role: "web" });
  await app.sql`insert into leases values ('dead', gen_random_uuid(), 'x', now() - interval '2 days'), ('held', gen_random_uuid(), 'x', now())`;
  await app.sql`insert into robots values ('old', '', now() - interval '31 days'), ('new', '', now())`;
  await tidyAfter(0);
  expect(await app.sql`select name from leases union all select origin from robots`).toEqual([
    { name: "held" },
    { name: "new" },
  ]);
});

test("stale jobs go from every queue", async () => {
  await expectStaleJobsPruned((await start({ role: "web" })).app);
});
