import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { apiClient } from "../../support/api.ts";

/** A release's own `aimee` command, as real processes whose clock can be set. */
export function releaseIn(checkout: string, env) {
  const command = ["--import", new URL("clock.js", import.meta.url).href, join(checkout, "bin/aimee.js")];
  let offset = 0;
  let server;
  const options = () => ({ cwd: tmpdir(), env: { ...env, CLOCK_OFFSET: String(offset) } });
  const release = {
    ...apiClient(() => release.url),
    url: `http://127.0.0.1:${env.PORT}`,
    now: () => new Date(Date.now() + offset),
    load: (path: string) => import(/* @vite-ignore */ pathToFileURL(join(checkout, "dist", path)).href),
    run: (...args) => promisify(execFile)(process.execPath, [...command, ...args.map(String)], options()),
    async startAt(time: string, role = "all") {
      await release.kill("SIGTERM");
      offset = Date.parse(time) - Date.now();
      const child = spawn(process.execPath, [...command, "start", "--role", role], {
        ...options(),
        stdio: ["ignore", "pipe", "inherit"],
      });
      server = { child, ended: once(child, "close") };
      const [said] = await Promise.race([once(child.stdout, "data"), server.ended]);
      if (!/is running/.test(said)) throw new Error("The release did not start.");
    },
    async kill(signal = "SIGKILL") {
      server?.child.kill(signal);
      await server?.ended;
    },
  };
  return release;
}

/** With a public address set, the release does not say which port it was given. */
export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}
