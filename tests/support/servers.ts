import { execFile, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Redis } from "ioredis";
import { postgresBin, redisPath } from "./server-binaries.ts";

const run = promisify(execFile);

/** Below the range that the system hands out, so that nobody is given it while its server is down. */
export async function freePort() {
  const port = randomInt(10_000, 30_000);
  const probe = createServer().listen(port, "127.0.0.1");
  try {
    await once(probe, "listening");
  } catch (error) {
    if (error.code === "EADDRINUSE") return freePort();
    throw error;
  }
  await once(probe.close(), "close");
  return port;
}

/** A server as a child process, which can be stopped and started again. */
function daemon(command, args, options, ready: RegExp) {
  let [child, exited] = [];
  return {
    async start() {
      child = spawn(command, args, options);
      exited = once(child, "close");
      let log = "";
      await new Promise((resolve, reject) => {
        for (const stream of [child.stdout, child.stderr])
          stream.on("data", (text) => {
            log = log.slice(-2000) + text;
            if (ready.test(log)) resolve();
          });
        exited.then(() => reject(new Error(`${command} ended: ${log}`)), reject);
      });
    },
    signal: (signal) => child.kill(signal),
    async stop(signal) {
      child.kill(signal);
      await exited;
    },
  };
}

/** Postgres refuses to run as root. */
async function postgresUser() {
  if (process.getuid() !== 0) return {};
  const id = async (flag) => Number((await run("id", [flag, "postgres"])).stdout);
  return { uid: await id("-u"), gid: await id("-g") };
}

/** A new PostgreSQL 15 cluster with default settings. SIGINT stops it cleanly, and SIGQUIT as a crash would. */
export async function startPostgres() {
  const [folder, user, port] = [
    mkdtempSync(join(tmpdir(), "aimee-pg-")),
    await postgresUser(),
    await freePort(),
  ];
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { LC_ALL: "C.UTF-8" } };
  await run(join(postgresBin, "initdb"), ["-D", folder, "-U", "aimee", "-A", "trust", "--no-sync"], options);
  const args = ["-D", folder, "-h", "127.0.0.1", "-p", String(port), "-k", ""];
  const server = daemon(join(postgresBin, "postgres"), args, options, /ready to accept connections/);
  await server.start();
  return {
    ...server,
    url: `postgres://aimee@127.0.0.1:${port}/postgres`,
    async close() {
      await server.stop("SIGQUIT");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** A Redis that keeps nothing on disk, so it comes back empty. */
export async function startRedis() {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "aimee-redis-")), await freePort()];
  const args = ["--bind", "127.0.0.1", "--port", String(port), "--save", ""];
  const server = daemon(redisPath, args, { cwd: folder }, /Ready to accept connections/);
  await server.start();
  const url = `redis://127.0.0.1:${port}`;
  return {
    ...server,
    url,
    async empty() {
      const client = new Redis(url);
      await client.flushall().finally(() => client.disconnect());
    },
    async close() {
      await server.stop("SIGKILL");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
