import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import {
  appendFileSync,
  chownSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { CannotStart, codeOf } from "../errors.ts";
import { randomToken } from "../secrets.ts";
import type { Binaries } from "./binaries.ts";
import { readIfThere, tailIfThere } from "./files.ts";
import { otherVersion } from "./other-version.ts";
import type { Owner } from "./owner.ts";
import type { Postmaster, Running } from "./postmaster.ts";
import { whyItDidNotStart } from "./server-log.ts";
import { signal } from "./system-processes.ts";

export const DATABASE_USER = "aimee";

const SETTINGS = `
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 200
`;

/** One Postgres data folder and the server on it. Its methods are called under the home's lock. */
export class Cluster {
  readonly #data: string;
  readonly #passwordFile: string;

  constructor(
    home: string,
    private readonly binaries: Binaries,
    private readonly owner: Owner,
    private readonly postmaster: Postmaster,
  ) {
    this.#data = postmaster.data;
    this.#passwordFile = join(home, "postgres.password");
  }

  get password(): string {
    return readFileSync(this.#passwordFile, "utf8").trim();
  }

  /** For the first process on the folder. The server is created, started, or found to have outlived a killed one. */
  async open(): Promise<void> {
    if (!existsSync(this.#data)) await this.#create();
    this.#checkVersion();
    const running = await this.#settled();
    this.postmaster.port = running?.port ?? (await freePort());
    if (!running) await this.#start();
  }

  /** For a server that others are using, and so expect at the same port and with the same data. */
  async restart(afterFailure: boolean): Promise<void> {
    if (!existsSync(this.#data)) throw new CannotStart(`The data folder ${this.#data} is gone. Put it back.`);
    this.#checkVersion();
    await this.#settled();
    if (this.postmaster.isUp()) return;
    await this.stop();
    this.postmaster.port ||= await freePort();
    await this.#start(afterFailure);
  }

  async stop(): Promise<void> {
    if (await this.#settled()) await this.#shutDown();
  }

  #checkVersion(): void {
    const major = readFileSync(join(this.#data, "PG_VERSION"), "utf8").trim();
    if (major !== this.binaries.major) throw otherVersion(this.#data, major, this.binaries.major);
  }

  /** Made beside its place and then moved, so that an interrupted first start leaves no half of one. */
  async #create(): Promise<void> {
    const partial = `${this.#data}.partial`;
    const [data, pwfile] = [join(partial, "data"), join(partial, "password")];
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial, { mode: 0o700 });
    // An old one is kept, since a data folder that was set aside still needs it.
    if (!readIfThere(this.#passwordFile).trim())
      writeFileSync(this.#passwordFile, randomToken(), { mode: 0o600 });
    writeFileSync(pwfile, this.password, { mode: 0o600 });
    for (const path of [partial, pwfile]) chownSync(path, this.owner.uid ?? -1, this.owner.gid ?? -1);
    // The built-in locale is Unicode on every machine, whatever LANG says and whichever locales are installed.
    const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"];
    await this.#run("initdb", [
      "-D",
      data,
      "-U",
      DATABASE_USER,
      "--auth=scram-sha-256",
      `--pwfile=${pwfile}`,
      ...locale,
    ]);
    appendFileSync(join(data, "postgresql.conf"), SETTINGS);
    renameSync(data, this.#data);
    rmSync(partial, { recursive: true });
  }

  async #start(afterFailure = false): Promise<void> {
    const { logFile, port, clusterName } = this.postmaster;
    this.postmaster.clearRemains();
    // The log that says how the last run ended is not given up for that of a start that failed.
    if (existsSync(logFile) && !afterFailure) renameSync(logFile, `${logFile}.old`);
    rmSync(logFile, { force: true });
    // After a backend's crash Postgres would start afresh by itself, and nobody would be told why.
    const options = `-p ${port} -c cluster_name=${clusterName} -c restart_after_crash=off`;
    await this.#run(
      "pg_ctl",
      ["start", "-D", this.#data, "-l", logFile, "-o", options, "-w", "-t", "300"],
      logFile,
    );
  }

  /** The server once it is ready, or undefined once it is gone. */
  async #settled(): Promise<Running | undefined> {
    for (; ; await sleep(50)) {
      const running = this.postmaster.look();
      if (!running || running.status === "ready") return running;
      if (running.status === "suspended") {
        signal(running.pid, "SIGCONT");
        this.postmaster.signalAll("SIGCONT");
      }
      // A smart shutdown waits for Aimee to hang up, which she never would.
      if (running.status === "stopping") await this.#shutDown();
    }
  }

  async #shutDown(): Promise<void> {
    await this.#run("pg_ctl", ["stop", "-D", this.#data, "-m", "fast", "-w"]).catch((error: unknown) => {
      if (this.postmaster.look()) throw error;
    });
  }

  // Detached, so that Ctrl-C reaches Aimee alone and she can let her workers finish first.
  async #run(program: string, args: string[], log?: string): Promise<void> {
    const options = { ...this.owner, cwd: "/", env: { LC_ALL: "C" }, detached: true };
    const child = spawn(join(this.binaries.bin, program), args, {
      ...options,
      stdio: ["ignore", "ignore", "pipe"],
    });
    const [complaint, [code]] = await Promise.all([text(child.stderr), once(child, "exit")]);
    if (code === 0) return;
    const cause = whyItDidNotStart(log ? tailIfThere(log) : "") ?? complaint.trim().split("\n")[0];
    throw new CannotStart(`Postgres in ${this.#data} failed (${program}): ${cause}`);
  }
}

/** Below the range that the system hands out, so that nobody is given it while the server is down. */
async function freePort(): Promise<number> {
  const port = randomInt(20_000, 30_000);
  const probe = createServer().listen(port, "127.0.0.1");
  try {
    await once(probe, "listening");
  } catch (error) {
    if (["EADDRINUSE", "EACCES"].includes(codeOf(error) ?? "")) return freePort();
    throw error;
  }
  await once(probe.close(), "close");
  return port;
}
