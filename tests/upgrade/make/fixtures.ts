import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { connect } from "../../../core/db.ts";
import { openEmbeddedPostgres } from "../../../core/embedded/postgres.ts";
import { ADMIN_TOKEN } from "../../support/api.ts";
import { dumpDatabase } from "../dump.ts";
import { startOutside } from "../outside.ts";
import { fixturePath, writeFixture } from "../releases.ts";
import { describeSettings, listRoutes, readCommands, readMcpTools, readOpenApi } from "../surface.ts";
import { freePort, releaseIn } from "./release.ts";
import { tellStory } from "./story.ts";

const ENCRYPTION_KEY = "the-key-of-the-upgrade-fixtures-only";

async function makeFixtures(checkout: string, name: string) {
  // This fails if the folder is there: what a release has stored is never made again.
  mkdirSync(fixturePath(name));
  const home = mkdtempSync(join(tmpdir(), "aimee-release-"));
  const server = await openEmbeddedPostgres(home);
  const sql = await connect(server.url, "fixtures");
  const outside = await startOutside();
  const env = {
    AIMEE_HOME: home,
    DATABASE_URL: server.url,
    PORT: String(await freePort()),
    AIMEE_PUBLIC_URL: "https://aimee.example",
    AIMEE_ADMIN_TOKEN: ADMIN_TOKEN,
    AIMEE_FETCH_ALLOW: "127.0.0.1",
    AIMEE_LOG_LEVEL: "error",
    AIMEE_CLIENT_JOBS: "false",
    ENCRYPTION_KEY,
    ...outside.env,
  };
  const aimee = releaseIn(checkout, env);
  const write = (file, value) => writeFixture(name, file, value);
  try {
    const story = await tellStory(aimee, outside);
    const now = aimee.now().toISOString();
    write("story.json", { now, key: ENCRYPTION_KEY, ports: outside.ports, ...story });
    write("rows.json.gz", await dumpDatabase(sql));
    await aimee.run("backup", fixturePath(name, "backup.tar.gz"));

    // With no worker, so that what was cut off stays so.
    await aimee.startAt(now, "web");
    write("answers.json.gz", await readAnswers(aimee, story));
    write("run.json.gz", await aimee.call("export_run", { run_id: story.exported_run }));
    write("openapi.json.gz", await readOpenApi(aimee.url));
    write("surface.json.gz", {
      commands: await readCommands(aimee.run),
      settings: describeSettings((await aimee.load("core/config.js")).settingsSchema),
      mcp_tools: await readMcpTools(aimee.url),
      routes: await readRoutes(aimee, env),
      payloads: outside.payloads(),
    });
  } catch (error) {
    rmSync(fixturePath(name), { recursive: true });
    throw error;
  } finally {
    await aimee.kill();
    await Promise.all([outside.close(), sql.end()]);
    await server.release();
    rmSync(home, { recursive: true });
  }
}

async function readRoutes({ load }, env) {
  const [{ startApp }, { readConfig }, { createApi }] = await Promise.all(
    ["cli/start.js", "core/config.js", "api/app.js"].map(load),
  );
  const app = await startApp(readConfig({ ...env, PORT: "0" }), { now: () => new Date() }, "web");
  const routes = listRoutes(createApi, app.runtime);
  await app.stop();
  return routes;
}

const READS = {
  once: "list_user_customers list_users list_api_tokens list_conversations list_runs list_webhooks list_webhook_deliveries list_suggestions list_deliveries list_watched_urls list_inbox_items list_pairings",
  client_id:
    "fetch_client_context list_posts list_notes list_media list_accounts list_campaigns list_client_dates list_reply_rules get_posting_schedule get_usage_limit get_notification_preferences list_report_schedules list_report_sends list_received_mail get_mail_address",
  post_id: "get_post_status get_post_history list_comments",
  conversation_id: "list_messages",
  campaign_id: "get_gallery list_guest_photos",
};

/** What the release itself says is stored. */
async function readAnswers({ call }, { clients, campaign_id }) {
  const ids = async (list) => (await call(list)).items.map(({ id }) => id);
  const values = {
    client_id: Object.values(clients),
    post_id: await ids("list_posts"),
    conversation_id: await ids("list_conversations"),
    campaign_id: [campaign_id],
  };
  const answers = [];
  for (const [field, tools] of Object.entries(READS))
    for (const input of values[field]?.map((value) => ({ [field]: value })) ?? [{}])
      for (const tool of tools.split(" ")) answers.push({ tool, input, answer: await call(tool, input) });
  return answers;
}

const [checkout, version] = process.argv.slice(2);
if (!version) throw new Error("Give the release's built checkout and its version, such as: ../release 0.2.0");
await makeFixtures(resolve(checkout), version);
