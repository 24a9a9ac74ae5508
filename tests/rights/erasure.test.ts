import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { schemaOf } from "../../api/openapi.ts";
import { referencesIn } from "../../domain/runs/references.ts";
import { tools } from "../../tools/index.ts";
import { startSite } from "../fakes/site.ts";
import { gate, toolCall } from "../support/model.ts";
import { pdf } from "../support/pictures.ts";
import { studio } from "../support/studio.ts";
import { tablesHolding } from "../support/tables.ts";
import { tenant } from "../support/tenant.ts";
import { eventually } from "../support/waiting.ts";
import { databaseWith, startOn } from "../upgrade/installation.ts";
import { readFixture } from "../upgrade/releases.ts";

async function renameAndErase(app, client_id) {
  await app.call("update_company_info", { client_id, name: "Something Else" });
  return app.call("erase_client", { client_id, confirm_name: "Something Else" });
}

const historyOf = async (api, conversation_id = "main") =>
  (await api.call("list_messages", { conversation_id, limit: 200 })).items.map(({ text }) => text).reverse();

describe("a client that is renamed and then erased", () => {
  const s = studio({ env: { AIMEE_API_CHAT_PER_MINUTE: "1000" } });
  let gone;
  let both;
  let kept;
  beforeEach(async () => {
    gone = { client_id: (await s.app.call("create_client", { name: "Zanzibar_Grill" })).id };
    kept = { client_id: s.client.id };
    both = await s.app.userWith("editor", [gone.client_id, kept.client_id]);
  });
  async function expectErased() {
    expect(await tablesHolding(s.app.sql, "Zanzibar")).toContain("recording_parts");
    const answer = await renameAndErase(s.app, gone.client_id);
    for (const text of ["Zanzibar", "uokka"]) expect(await tablesHolding(s.app.sql, text), text).toEqual([]);
    return answer;
  }

  test("leaves nothing in later runs, summaries or forks, and the other client's history stays", async () => {
    await both.say("Write a post for X about quokka pie", gone);
    const soup = await both.say("Write a post for X about leek soup", kept);
    s.script({ liaison: () => ({ text: "Earlier you spoke of a pie made of quokka." }) });
    await both.say("What did we do before the soup?");
    s.script({});
    let last;
    for (let n = 0; n < 13; n++) last = await both.say(`Tell me a joke, number ${n}`);
    expect(s.asked("liaison").at(-1).prompt).toContain("- Write a post for X about quokka pie");
    await both.call("replay_run", { run_id: last.run_id, mode: "live" });
    await both.call("pin_run", { run_id: last.run_id });
    const neighbour = await s.user.say("Write a post for X about rye bread");

    expect(await expectErased()).toMatchObject({ conversations_reset: 1 });
    expect((await historyOf(both)).slice(0, 3)).toEqual([
      "Write a post for X about leek soup",
      soup.text,
      "What did we do before the soup?",
    ]);
    expect((await both.press(soup, "Approve")).text).toContain("is approved");
    expect(await s.user.call("replay_run", { run_id: neighbour.run_id })).toMatchObject({ identical: true });
  });

  test("a conversation that only had it in a list keeps its messages and its memory", async () => {
    await both.say("Write a post for X about quokka pie", { ...gone, conversation_id: "grill" });
    await both.say("Our soup is made of leeks", kept);
    await expectErased();
    expect(await historyOf(both)).toEqual([
      "Our soup is made of leeks",
      "You said: Our soup is made of leeks",
    ]);
    await both.say("And what is in it?");
    expect(JSON.stringify(s.asked("liaison").at(-1))).toContain("made of leeks");
    expect((await both.call("list_conversations")).items.map(({ id }) => id)).toEqual(["main"]);
  });

  test("so does one that has started afresh since", async () => {
    await both.say("The quokka pie is our secret", gone);
    await both.say("/new");
    await both.say("Our soup is made of leeks", kept);
    expect(await expectErased()).toMatchObject({ conversations_reset: 0 });
    expect(await historyOf(both)).toContain("You said: Our soup is made of leeks");
  });

  test("what spoke of it with no id goes too: a lead-in, a mention, a list, a quoted title, a file", async () => {
    await both.draft(gone.client_id, "Quokka pie is back");
    await both.say("We will sell quokka pie", { conversation_id: "lead-in" });
    await both.say("That is for this one", { ...gone, conversation_id: "lead-in" });
    await both.say("Is ZANZIBAR grill selling quokka?", { ...kept, conversation_id: "mention" });
    await both.say("/status", { ...kept, conversation_id: "list" });
    const data = pdf("quokka, 4 euros").toString("base64");
    const { id } = await both.call("upload_media", { ...gone, name: "menu.pdf", data });
    await s.app.sql`update media set client_id = null where id = ${id}`;
    await both.say("", { media_ids: [id], conversation_id: "file" });
    s.script({ liaison: () => ({ text: "One waits: Quokka pie is back." }) });
    await both.say("Anything waiting?", { ...kept, conversation_id: "title" });
    await expectErased();
  });

  test("a namesake with a post of the same title loses nothing", async () => {
    const twin = await s.app.call("create_client", { name: s.client.name });
    await s.app.draft(twin.id, "Leek soup today");
    await s.app.draft(kept.client_id, "Leek soup today");
    await s.app.say("Café Lune has Leek soup today", { ...kept, conversation_id: "twin" });
    await renameAndErase(s.app, twin.id);
    expect(await historyOf(s.app, "twin")).toHaveLength(2);
    await renameAndErase(s.app, gone.client_id);
  });

  test("its run that was exported and imported again goes too, and so does one that was pruned", async () => {
    const { run_id } = await both.say("Write a post for X about quokka pie", gone);
    await s.app.call("import_run", { file: await both.call("export_run", { run_id }) });
    await both.say("Our soup is made of leeks", kept);
    await s.app
      .sql`update runs set finished_at = finished_at - interval '1 year' where user_id = ${both.user.id}`;
    await s.app.call("prune_runs");
    await expectErased();
  });

  test("it waits for a turn that has the client in its prompt", async () => {
    const thinking = gate();
    s.script({ liaison: () => thinking.opened });
    const turn = both.say("Our soup is made of leeks", kept);
    await eventually(() => expect(s.asked("liaison")).toHaveLength(1));
    const erasing = { ...gone, confirm_name: "Zanzibar_Grill" };
    expect(await s.app.refusal("erase_client", erasing)).toMatchObject({ code: "busy" });
    thinking.open();
    await turn;
    await expectErased();
  });

  test("what a tool lists across clients is noted", async () => {
    await both.draft(gone.client_id, "A pie of quokka");
    s.script({
      liaison: ({ lastMessage }) =>
        lastMessage.role === "tool" ? { text: "Something with quokka." } : toolCall("list_pending_posts", {}),
    });
    await both.say("Anything waiting?", kept);
    await expectErased();
  });

  // Made from the list of tools, so that a new one cannot hand the liaison a client's text unnoted.
  test("every chat tool that gives a client's text also names that client or its post", async () => {
    const site = await startSite();
    onTestFinished(() => site.close());
    const { api, ids } = await tenant(s.app, "Timbuktu", site.url);
    const giving = [];
    for (const tool of tools.filter(({ chat }) => chat)) {
      const { required = [] } = schemaOf(tool.input, "input");
      const input = Object.fromEntries(required.map((field) => [field, ids[field] ?? "Timbuktu"]));
      const { status, body } = await api.request(tool.name, input);
      if (status !== 200 || !JSON.stringify(body).includes("Timbuktu")) continue;
      giving.push(tool.name);
      const { clients, posts } = referencesIn([input, body]);
      expect(clients.length + posts.length, tool.name).toBeGreaterThan(0);
    }
    expect(giving).toEqual(expect.arrayContaining(["search_customers", "list_posts", "delete_note"]));
  });
});

describe("what the first release stored", () => {
  const story = readFixture("0.1.0", "story.json");
  const dump = readFixture("0.1.0", "rows.json.gz");

  async function upgraded(rows) {
    const app = await startOn(story, await databaseWith(rows), "web");
    onTestFinished(() => app.stop());
    await app.sql`update runs set status = 'failed', finished_at = now() where finished_at is null`;
    await app.sql`update post_versions set delivery = 'unknown' where delivery = 'sending'`;
    return app;
  }

  test.each(Object.entries(story.clients))(
    "%s is erased whole, though renamed before the upgrade",
    async (_, id) => {
      const clients = dump.tables.find(({ name }) => name === "clients");
      const { 1: name } = clients.rows.find(([own]) => own === String(id));
      const renamed = {
        ...clients,
        rows: clients.rows.map((row) => (row[1] === name ? row.with(1, "Renamed") : row)),
      };
      const app = await upgraded({
        ...dump,
        tables: dump.tables.map((each) => (each === clients ? renamed : each)),
      });
      const own = await app.sql`
      select title from posts p where client_id = ${id}
        and not exists (select from posts where client_id <> ${id} and strpos(title, p.title) > 0)`;
      const cards = () => app.sql`
      select o.id from outbox o join posts p on p.id = (o.card ->> 'post_id')::bigint where p.client_id <> ${id} order by 1`;
      const before = await cards();
      expect(await tablesHolding(app.sql, name)).not.toEqual([]);
      await renameAndErase(app, id);
      for (const text of [name, ...own.map(({ title }) => title)])
        expect(await tablesHolding(app.sql, text), text).toEqual([]);
      expect(await cards()).toEqual(before);
    },
  );

  test("its webhooks, schedules and addresses know their makers", async () => {
    const { sql } = await upgraded(dump);
    const made = await sql`
      select 'webhook' as kind, made_by from webhooks
      union all select 'report', made_by from report_schedules union all select 'mail', made_by from mail_addresses`;
    expect(new Set(made.map(({ kind }) => kind)).size).toBe(3);
    expect(made.filter(({ made_by }) => made_by === null)).toEqual([]);
  });
});
