import { createApi } from "../api/app.ts";
import { monitor } from "../api/operations/monitor.ts";
import { listen } from "../api/server.ts";
import { type Clock, SECOND } from "../core/clock.ts";
import { type Config, publicUrl } from "../core/config.ts";
import { endsWithin } from "../core/patience.ts";
import { signInLink } from "../domain/access/tokens.ts";
import { firstAdmin } from "../domain/access/users.ts";
import { loseUnreadableAccounts } from "../domain/publishing/unreadable-accounts.ts";
import type { Runtime } from "../graphs/runtime.ts";
import { startWorkers } from "../queues/index.ts";
import { Cleanup } from "./cleanup.ts";
import { openRuntime, type RuntimeOptions } from "./runtime.ts";

export const PROCESS_ROLES = ["all", "web", "worker"] as const;
export type ProcessRole = (typeof PROCESS_ROLES)[number];

export interface RunningApp {
  runtime: Runtime;
  /** Null for a worker, which listens on no port. */
  web: { url: string; port: number; signInLink: string } | null;
  stop(): Promise<void>;
}

export async function startApp(
  given: Config,
  clock: Clock,
  role: ProcessRole,
  options?: RuntimeOptions,
): Promise<RunningApp> {
  const cleanup = new Cleanup();
  const server = role === "worker" ? null : await listen(given.settings.HOST, given.settings.PORT);
  const config = server ? { ...given, settings: { ...given.settings, PORT: server.port } } : given;
  try {
    const runtime = await openRuntime(config, clock, cleanup, role === "web" ? "web" : "worker", options);
    const admin = await firstAdmin(runtime);
    await loseUnreadableAccounts(runtime);
    const workers = role === "web" ? null : await startWorkers(runtime);
    // Workers stop first, so that a caller who waits for a turn still gets its answer.
    cleanup.add(async () => server?.close());
    cleanup.add(async () => workers?.stop());
    const stopMonitor = monitor(runtime);
    cleanup.add(() => endsWithin(SECOND, stopMonitor()));
    const url = publicUrl(config);
    const web = server && {
      url,
      port: server.port,
      signInLink: await signInLink(runtime, admin.user_id, url),
    };
    server?.serve(createApi(runtime, server.closing));
    // Loaded now, behind the start, so that the first message does not wait for it.
    if (workers)
      runtime.engine().catch((err: unknown) => runtime.log.error({ err }, "could not load the graphs"));
    return { runtime, web, stop: () => cleanup.run() };
  } catch (error) {
    await server?.close();
    await cleanup.run();
    throw error;
  }
}
