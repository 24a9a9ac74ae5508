import { tmpdir } from "node:os";
import { join } from "node:path";
import { startApp } from "../../cli/start.ts";
import { readConfig } from "../../core/config.ts";
import { ADMIN_TOKEN, apiClient } from "./api.ts";
import { createDatabase } from "./database.ts";

export function testEnv(databaseUrl: string, env = {}) {
  return {
    AIMEE_HOME: join(tmpdir(), "aimee-tests-unused"),
    DATABASE_URL: databaseUrl,
    PORT: "0",
    AIMEE_ADMIN_TOKEN: ADMIN_TOKEN,
    AIMEE_FETCH_ALLOW: "127.0.0.1",
    AIMEE_LOG_LEVEL: "error",
    // A test that moves the clock would otherwise get briefings among its notices.
    AIMEE_CLIENT_JOBS: "false",
    ENCRYPTION_KEY: "test-encryption-key-0123456789abcdef",
    ...env,
  };
}

/** Real time, which a test can move. */
export function movableClock() {
  let offset = 0;
  return {
    now: () => new Date(Date.now() + offset),
    advance(ms: number) {
      offset += ms;
    },
    set(time: string) {
      offset = new Date(time).getTime() - Date.now();
    },
  };
}

/** The whole app in this process, on a database of its own unless `env` names one. */
export async function startTestApp(env = {}, { role = "all", clock = movableClock() } = {}) {
  const settings = testEnv(env.DATABASE_URL ?? (await createDatabase("migrated")), env);
  let running = await startApp(readConfig(settings), clock, role);
  const url = running.web && `http://127.0.0.1:${running.web.port}`;
  return {
    ...apiClient(() => url),
    url,
    clock,
    settings,
    get runtime() {
      return running.runtime;
    },
    get sql() {
      return running.runtime.sql;
    },
    get signInLink() {
      return running.web.signInLink;
    },
    /** Stops and starts again on the same port and database. */
    async restart(changes = {}, meanwhile = () => undefined) {
      await running.stop();
      meanwhile();
      const port = String(running.web?.port ?? 0);
      running = await startApp(readConfig({ ...settings, PORT: port, ...changes }), clock, role);
    },
    stop: () => running.stop(),
  };
}
