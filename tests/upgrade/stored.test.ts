import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ADMIN_TOKEN, apiClient } from "../support/api.ts";
import { testEnv } from "../support/app.ts";
import { createDatabase } from "../support/database.ts";
import { runAimee } from "../support/process.ts";
import { rowsOf } from "./dump.ts";
import { databaseWith, startOn } from "./installation.ts";
import { startOutside } from "./outside.ts";
import { fixturePath, readFixture, releaseNames } from "./releases.ts";
import { readOpenApi } from "./surface.ts";

// What a release stored opens whole. No worker runs here, so only a migration can have changed it.

/** For a table that a migration has reshaped: a query that gives the release's columns back from today's. */
const MOVED: Record<string, string> = {};

/** Worked out afresh at each reading, in words that may change. */
const WORDING = ["warnings"];

async function missingRows(sql, { tables }) {
  const missing = [];
  for (const table of tables) {
    const found = new Set((await rowsOf(sql, table, MOVED[table.name])).map((row) => JSON.stringify(row)));
    const lost = table.rows.filter((row) => !found.has(JSON.stringify(row)));
    missing.push(...lost.map((row) => `${table.name}: ${JSON.stringify(row).slice(0, 200)}`));
  }
  return missing;
}

const withoutWording = (answer) =>
  JSON.parse(JSON.stringify(answer, (name, value) => (WORDING.includes(name) ? undefined : value)));

describe.each(releaseNames())("what %s stored", (release) => {
  const story = readFixture(release, "story.json");
  const dump = readFixture(release, "rows.json.gz");
  let app;
  let outside;
  beforeAll(async () => {
    outside = await startOutside();
    app = await startOn(story, await databaseWith(dump), "web", outside.env);
  });
  afterAll(() => app?.stop().finally(outside.close));

  async function expectSameAnswers({ call }) {
    for (const { tool, input, answer } of readFixture(release, "answers.json.gz"))
      expect(await call(tool, input), `${tool} ${JSON.stringify(input)}`).toMatchObject(
        withoutWording(answer),
      );
  }

  test("every row is there with every value", async () => {
    expect(await missingRows(app.sql, dump)).toEqual([]);
  });

  test("a lost row and a changed value would be noticed", async () => {
    const sql = await app.sql.reserve();
    onTestFinished(() => sql`rollback`.finally(() => sql.release()));
    await sql`begin`;
    await sql`delete from notes where id = 1`;
    await sql`update posts set wanted_at = wanted_at + interval '1 second' where id = ${story.posts.wanted}`;
    expect(await missingRows(sql, dump)).toEqual([
      expect.stringMatching(/^notes: \["1",/),
      expect.stringContaining(`posts: ["${story.posts.wanted}",`),
    ]);
  });

  test("the API says of it all that the release said", () => expectSameAnswers(app));

  test("every reading route, a later one too, can read it", async () => {
    const ids = {
      client_id: Object.values(story.clients),
      post_id: Object.values(story.posts),
      campaign_id: [story.campaign_id],
      item_id: [story.inbox_item_id],
      run_id: [story.exported_run, ...story.cut_off.map(({ run_id }) => run_id)],
    };
    const { paths } = await readOpenApi(app.url);
    for (const { operationId, parameters } of Object.values(paths).flatMap(({ get }) => get ?? [])) {
      const [field, ...more] = parameters.filter(({ required }) => required).map(({ name }) => name);
      if (more.length > 0) continue;
      for (const input of field ? (ids[field] ?? []).map((id) => ({ [field]: id })) : [{}]) {
        const { status } = await app.request(operationId, input);
        expect(status, `${operationId} ${JSON.stringify(input)}`).toBeLessThan(500);
      }
    }
  });

  test("its tokens reach what they reached, and no more", async () => {
    const [editor, revoked] = ["editor", "revoked"].map((name) =>
      apiClient(() => app.url, story.tokens[name]),
    );
    const { items } = await editor.call("list_user_customers");
    expect(items.map(({ id }) => id).sort()).toEqual([story.clients.cafe, story.clients.paused]);
    expect(await revoked.refusal("list_posts")).toMatchObject({ status: 401 });
  });

  test("whoever was signed in still is", async () => {
    const { status } = await fetch(`${app.url}/api/v1/posts`, { headers: { cookie: story.cookie } });
    expect(status).toBe(200);
  });

  test("its files and the links that it gave out open", async () => {
    const read = async (path, headers?) => (await fetch(app.url + path, { headers })).text();
    const { title } = await app.post(story.posts.to_edit);
    expect(await read(story.links.review)).toContain(title);
    expect(await read(story.links.calendar)).toContain("Bring your own cup");
    expect(await read(story.links.gallery)).toContain("Autumn");
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
    expect(await read(`/api/media/${story.media.document}`, headers)).toContain("Onion soup with rye bread");
  });

  test("its backup restores, with every row and every answer", async () => {
    const url = await createDatabase();
    const env = testEnv(url, { ENCRYPTION_KEY: story.key });
    const restore = await runAimee(["restore", fixturePath(release, "backup.tar.gz"), "--json"], env);
    expect(restore).toMatchObject({ code: 0, stderr: "" });
    expect(JSON.parse(restore.stdout)).toMatchObject({ left_out: [], same_key: true });
    const restored = await startOn(story, url, "web", outside.env);
    onTestFinished(() => restored.stop());
    expect(await missingRows(restored.sql, dump)).toEqual([]);
    await expectSameAnswers(restored);
    expect(await restored.call("confirm_restore")).toMatchObject({ unknown: 1, held: 0 });
  });
});
