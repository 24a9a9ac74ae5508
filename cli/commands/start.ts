import { SECOND, systemClock } from "../../core/clock.ts";
import type { Config } from "../../core/config.ts";
import { lostSecrets } from "../../domain/settings/encryption-key.ts";
import { type ModelSettings, modelSettings } from "../../domain/settings/model.ts";
import { isPausedByRestore } from "../../domain/settings/restored.ts";
import { type ProcessRole, type RunningApp, startApp } from "../start.ts";
import { PAUSED_NOTICE } from "./restore.ts";

export async function start(config: Config, role: ProcessRole, ignoreKey: boolean): Promise<void> {
  // Listening from the first moment, so that a signal during the start still stops Postgres.
  const signalled = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  const app = await startApp(config, systemClock, role, { ignoreKey });
  process.on("unhandledRejection", (err) => app.runtime.log.error({ err }, "unhandled rejection"));
  // All is read before a word is printed, so that whatever happens to the database from then on finds her ready.
  const { runtime } = app;
  const lines = [
    await banner(app),
    (await isPausedByRestore(runtime)) && PAUSED_NOTICE,
    await lostSecrets(runtime.sql, runtime.secrets),
  ];
  console.log(lines.filter(Boolean).join("\n"));
  await signalled;
  await app.stop();
  // A client library may still be waiting for a server that is away.
  setTimeout(() => process.exit(), SECOND / 2).unref();
}

async function banner({ runtime, web }: RunningApp): Promise<string> {
  const model = describeModel(await modelSettings(runtime));
  if (!web) return `Aimee's worker is running.\n${model}`;
  return `\nAimee is running. Sign in with this link, which works once within the hour:\n\n  ${web.signInLink}\n\n${model}\nData: ${runtime.config.home}`;
}

function describeModel({ models, base_url, problem }: ModelSettings): string {
  if (!models || !base_url) {
    const mend = "Paste a key on the settings page, or set OPENAI_API_KEY or OPENAI_BASE_URL.";
    return `No model is connected, so this is basic mode. ${problem ?? mend}`;
  }
  const names = new Set(Object.values(models).map((name) => name || "the best one installed"));
  return `Model: ${[...names].join(", ")} at ${new URL(base_url).host}`;
}
