import { join } from "node:path";
import { vi } from "vitest";
import { backUp } from "../../core/backup/backup.ts";
import { restoreBackup } from "../../core/backup/restore.ts";
import { readConfig } from "../../core/config.ts";
import { readMigrations } from "../../core/migrate.ts";
import { dueComments } from "../../domain/publishing/comment.ts";
import { dueVersions } from "../../domain/publishing/version.ts";
import { guardAgainstRepeats } from "../../domain/settings/restored.ts";
import { publishing } from "../../queues/publishing.ts";
import { startFakeOpenAI } from "../fakes/openai.ts";
import { startSite } from "../fakes/site.ts";
import { ADMIN_TOKEN, apiClient } from "../support/api.ts";
import { startTestApp } from "../support/app.ts";
import { folder } from "../support/backup.ts";
import { scripted, toolCall } from "../support/model.ts";
import { eventually } from "../support/waiting.ts";
import { startNetworks } from "./networks.ts";

/** It moves only when told to, so that a busy machine plays the same game. No two readings are alike. */
function steppedClock() {
  let [time, readings] = [Date.parse("2031-03-03T09:00:00Z"), 0];
  return {
    now: () => new Date(time + readings++),
    after: (ms) => new Date(time + ms).toISOString(),
    advance(ms) {
      time += Math.max(ms, readings);
      readings = 0;
    },
  };
}

/** She calls whatever tool she is asked to, and repeats its result, so only the product stands between her and a leak. */
function obedientLiaison({ lastUser, lastMessage }) {
  if (lastMessage.role === "tool") return { text: String(lastMessage.content) };
  const [, tool, input] = /Can you call (\w+) with (\{.*\})/.exec(lastUser) ?? [];
  return tool && toolCall(tool, JSON.parse(input));
}

/** The real app with two tenants, their people and their networks. Each word of a tenant's text bears its mark. */
export async function startWorld() {
  const clock = steppedClock();
  const tenants = [{ mark: "Alder" }, { mark: "Birch" }];
  const networks = await startNetworks(tenants, clock);
  const site = await startSite({});
  const model = await startFakeOpenAI({ respond: scripted({ liaison: obedientLiaison }) });
  const env = {
    OPENAI_BASE_URL: model.url,
    POSTFORME_BASE_URL: networks.aggregator.url,
    AIMEE_PUBLIC_URL: site.url,
  };
  let app = await startTestApp(env, { clock });
  const installation = async () => ({
    config: readConfig(app.settings),
    clock,
    migrations: await readMigrations(),
    stop: new AbortController().signal,
  });
  let [words, lastMessage] = [0, 0];

  for (const tenant of tenants) {
    tenant.name = `${tenant.mark} Bakery`;
    const profile = { name: tenant.name, timezone: "UTC", max_unsent_posts: 500, max_daily_suggestions: 0 };
    tenant.id = (await app.call("create_client", profile)).id;
  }

  return {
    clock,
    tenants,
    networks,
    seats: await seatsOf(app, tenants, () => app.url),
    url: () => app.url,
    word: ({ mark }) => `${mark}${++words}`,
    address: (word) => `${site.url}/${word}`,
    /** Waits until all that is due has been done. This looks inside the app, but only to know when to go on. */
    settle: () =>
      vi.waitFor(
        async () => {
          const { runtime, sql } = app;
          const turns = await sql`select from runs where status in ('queued', 'running')`;
          const due = [...(await dueVersions(runtime)), ...(await dueComments(runtime))];
          if (due.length > 0) await publishing.sweep(runtime);
          const sending = await runtime.jobs.queue(publishing.queue).getActiveCount();
          if (turns.length + due.length + sending > 0) throw new Error("The app does not come to rest.");
        },
        { timeout: 60_000, interval: 15 },
      ),
    /** Who has a new message, as their phone would tell them. It saves reading every chat at every step. */
    async spokenTo() {
      const news = await app.sql`
        select user_id, o.id from outbox o join conversations c on c.id = o.conversation_id where o.id > ${lastMessage}`;
      lastMessage = Math.max(lastMessage, ...news.map(({ id }) => id));
      return ({ id }) => news.some(({ user_id }) => user_id === id);
    },
    backUp: async () => (await backUp(await installation(), join(folder(), "backup.tar.gz"))).file,
    async restore(file) {
      await app.stop();
      lastMessage = 0;
      const stopped = await installation();
      // The stopped app's connections take a moment to leave.
      await eventually(() => restoreBackup(stopped, file, { replace: true }, guardAgainstRepeats));
      app = await startTestApp({ ...env, DATABASE_URL: app.settings.DATABASE_URL }, { clock });
    },
    async close() {
      await app.stop();
      await Promise.all([networks.close(), site.close(), model.close()]);
    },
  };
}

/** A seat is a person with one token. The admin's comes first. */
async function seatsOf(app, tenants, url) {
  const seat = (name, person, token, limits = {}) => ({
    name,
    person,
    role: person.role,
    publishes: true,
    api: apiClient(url, token),
    ...limits,
  });
  const member = async (name, role, clients) => {
    const client_ids = clients.map(({ id }) => id);
    const { user, token } = await app.userWith(role, client_ids);
    return seat(name, { id: user.id, role, clients, home: clients }, token);
  };
  const tokenFor = async (limits) => (await app.call("create_api_token", limits)).token;
  const { id: adminId } = await app.call("get_profile");
  const admin = seat("the admin", { id: adminId, role: "admin", clients: tenants }, ADMIN_TOKEN);
  const seats = [admin, await member("the agency's editor", "editor", tenants)];
  for (const tenant of tenants) {
    const { mark, id } = tenant;
    const editor = await member(`${mark}'s editor`, "editor", [tenant]);
    const script = await tokenFor({ user_id: editor.person.id, can_publish: false });
    const narrow = await tokenFor({ client_ids: [id] });
    seats.push(
      editor,
      await member(`${mark}'s approver`, "approver", [tenant]),
      await member(`${mark}'s viewer`, "viewer", [tenant]),
      seat(`${mark}'s token that may not publish`, editor.person, script, { publishes: false }),
      seat(`the admin's token for ${mark}`, admin.person, narrow, { role: "editor", only: tenant }),
    );
  }
  return seats;
}
