import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "../../core/db.ts";
import { openEmbeddedPostgres } from "../../core/embedded/postgres.ts";
import { startFakeOpenAI } from "../fakes/openai.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";
import { apiClient } from "./api.ts";
import { testEnv } from "./app.ts";
import { scripted } from "./model.ts";
import { startAimee } from "./process.ts";
import { startPostgres, startRedis } from "./servers.ts";

export const EMBEDDED = "embedded Postgres alone";
export const POSTGRES = "PostgreSQL 15 alone";
export const WITH_REDIS = "PostgreSQL 15 and Redis";

/** Real processes, one per role, started together on an empty database. `onClose` is given what ends them. */
export async function startFleet(setUp, roles, onClose, settings = {}) {
  const closers = [];
  onClose(async () => {
    for (const close of closers.reverse()) await close();
  });
  const closing = (thing) => closers.push(() => thing.close()) && thing;
  const home = mkdtempSync(join(tmpdir(), "aimee-fleet-"));
  closers.push(() => rmSync(home, { recursive: true, force: true }));
  const postgres = setUp === EMBEDDED ? undefined : closing(await startPostgres());
  const redis = setUp === WITH_REDIS ? closing(await startRedis()) : undefined;
  const model = closing(await startFakeOpenAI({ respond: scripted() }));
  const network = closing(await startFakeWebhook());
  const env = testEnv(postgres?.url ?? "", {
    AIMEE_HOME: home,
    REDIS_URL: redis?.url ?? "",
    OPENAI_BASE_URL: model.url,
    ...settings,
  });

  const [processes, launched] = [[], []];
  const killAll = () => Promise.allSettled(launched.map(async (started) => (await started).kill()));
  async function start(at) {
    launched.push(startAimee(env, ["--role", roles[at]]));
    processes[at] = await launched.at(-1);
  }
  const starts = await Promise.allSettled(roles.map((_, at) => start(at)));
  // Joined only now, so that the processes had to make the embedded cluster among themselves.
  const embedded = postgres ? undefined : await openEmbeddedPostgres(home);
  closers.push(() => embedded?.release(), killAll);
  for (const { reason } of starts) if (reason) throw reason;

  const databaseUrl = (postgres ?? embedded).url;
  const sql = await connect(databaseUrl, "test");
  closers.push(() => sql.end({ timeout: 0 }));
  const webs = roles.flatMap((role, at) => (role === "worker" ? [] : [apiClient(() => processes[at].url)]));
  // The routes are read now, while a server is sure to be up.
  await webs[0]?.call("list_runs");

  async function addClient(name) {
    const { id: client_id } = await webs[0].call("create_client", { name, max_unsent_posts: 1000 });
    const { credentials } = network;
    await webs[0].call("connect_account", {
      client_id,
      platform: "twitter",
      provider: "webhook",
      credentials,
    });
    return client_id;
  }
  return { postgres, redis, model, network, databaseUrl, sql, processes, webs, start, addClient };
}

/** Writes a post and approves it for a moment from now. */
export async function scheduleSoon(api, client_id, content, inMs = 2000) {
  const { id: post_id, revision } = await api.draft(client_id, content);
  const scheduled_at = new Date(Date.now() + inMs).toISOString();
  return api.call("approve_post", { post_id, revision, action: "approve", scheduled_at });
}

export async function publishNow(api, client_id, content) {
  const { id: post_id } = await scheduleSoon(api, client_id, content, 3_600_000);
  return api.call("publish_content", { post_id });
}
