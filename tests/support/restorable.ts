import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { backUp } from "../../core/backup/backup.ts";
import { restoreBackup } from "../../core/backup/restore.ts";
import { readConfig } from "../../core/config.ts";
import { readMigrations } from "../../core/migrate.ts";
import { dueVersions } from "../../domain/publishing/version.ts";
import { guardAgainstRepeats } from "../../domain/settings/restored.ts";
import { startFakeWebhook } from "../fakes/webhook.ts";
import { movableClock, startTestApp } from "./app.ts";
import { folder } from "./backup.ts";
import { heardBy } from "./notices.ts";
import { eventually } from "./waiting.ts";

export const WEEKLY = { repeat_every_days: 7, repeat_until: "2099-01-01" };

export function closing(server) {
  onTestFinished(() => server.close());
  return server;
}

export async function installationOf(settings, clock) {
  const stop = new AbortController().signal;
  return { config: readConfig(settings), clock, migrations: await readMigrations(), stop };
}

/** An app with one client, whose X is a webhook. It can be backed up and restored, which replaces `app`. */
export async function restorable(env = {}, clock = movableClock()) {
  const hook = closing(await startFakeWebhook());
  // The app's clock is moved here, and a signature is good for minutes only.
  hook.credentials.secret = "";
  const s = { hook, app: await startTestApp(env, { clock }) };
  onTestFinished(() => s.app.stop());
  const { id: client_id } = await s.app.call("create_client", { name: "Café Lune", max_unsent_posts: 20 });
  await s.app.call("connect_account", {
    client_id,
    platform: "twitter",
    provider: "webhook",
    credentials: hook.credentials,
  });
  return Object.assign(s, {
    client_id,
    texts: () => hook.posts.map(({ content }) => content),
    after: (ms) => new Date(clock.now().getTime() + ms).toISOString(),
    ends: (id, delivery) =>
      eventually(async () => expect((await s.app.post(id)).platforms[0].delivery).toBe(delivery)),
    noticeAbout: async (id) => (await heardBy(s.app)).findLast(({ text }) => text.startsWith(`Post ${id} `)),
    write: (post_id, content) =>
      s.app.call("save_platform_content", { post_id, platform: "twitter", content }),
    approve: async (post_id) =>
      s.app.call("approve_post", {
        post_id,
        revision: (await s.app.post(post_id)).revision,
        action: "approve",
      }),
    resolve: (post_id, action) => s.app.call("resolve_delivery", { post_id, platform: "twitter", action }),
    publish: (post_id) => s.app.call("publish_content", { post_id }).then(() => s.ends(post_id, "sent")),
    async schedule(text, inMs, more = {}) {
      const { id: post_id } = await s.app.draft(client_id, text);
      await s.approve(post_id);
      await s.app.call("schedule_post", { post_id, scheduled_at: s.after(inMs), ...more });
      return post_id;
    },
    async pass(ms) {
      clock.advance(ms);
      for (const version_id of await dueVersions(s.app.runtime))
        await s.app.runtime.jobs.wake("publishing", { version_id });
    },
    backUp: async () =>
      (await backUp(await installationOf(s.app.settings, clock), join(folder(), "backup.tar.gz"))).file,
    async restore(file, DATABASE_URL = s.app.settings.DATABASE_URL) {
      await s.app.stop();
      const installation = await installationOf({ ...s.app.settings, DATABASE_URL }, clock);
      // The stopped app's connections take a moment to leave.
      await eventually(() => restoreBackup(installation, file, { replace: true }, guardAgainstRepeats));
      s.app = await startTestApp({ ...env, DATABASE_URL }, { clock });
    },
  });
}
