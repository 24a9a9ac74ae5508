import type { ToolInput, ToolName, ToolOutput } from "../api/contract.ts";
import { findTool } from "../api/tools.ts";
import { systemClock } from "../core/clock.ts";
import type { Config } from "../core/config.ts";
import { isConnectionLost } from "../core/db.ts";
import { DatabaseDown, messageOf } from "../core/errors.ts";
import { countProcesses } from "../core/processes.ts";
import { firstAdmin } from "../domain/access/users.ts";
import type { GraphContext } from "../graphs/runtime.ts";
import { startWorkers, type Workers } from "../queues/index.ts";
import { callTool } from "../tools/tool.ts";
import { Cleanup } from "./cleanup.ts";
import { openRuntime, type RuntimeOptions } from "./runtime.ts";

export interface Session {
  ctx: GraphContext;
  call<Name extends ToolName>(name: Name, input: ToolInput<Name>): Promise<ToolOutput<Name>>;
  /** Starts a worker for turns in this process, unless a running Aimee has one. True if it did. */
  ensureWorker(): Promise<boolean>;
}

/** Runs a command as the first admin, whether or not Aimee is running: whoever has the shell has the data. */
export async function withSession(
  config: Config,
  work: (session: Session) => Promise<void>,
  options?: RuntimeOptions,
): Promise<void> {
  const cleanup = new Cleanup();
  const interrupted = (): void => void cleanup.run().finally(() => process.exit(130));
  process.once("SIGINT", interrupted).once("SIGTERM", interrupted);
  try {
    const runtime = await openRuntime(config, systemClock, cleanup, "command", options);
    let own: Workers | undefined;
    cleanup.add(async () => own?.stop());
    const ensureWorker = async (): Promise<boolean> => {
      if (own) return true;
      const count = await countProcesses(runtime.sql, "worker");
      if (count === 0) own = await startWorkers(runtime, "turns");
      return count === 0;
    };
    const ctx = { ...runtime, actor: await firstAdmin(runtime), channel: "terminal" };
    const call = ((name, input) => callTool(findTool(name), ctx, input)) as Session["call"];
    await work({ ctx, call, ensureWorker });
  } catch (error) {
    throw isConnectionLost(error) ? new DatabaseDown(`${messageOf(error)}.`) : error;
  } finally {
    await cleanup.run();
  }
}
