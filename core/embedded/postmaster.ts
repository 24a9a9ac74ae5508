import { existsSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readIfThere, tailIfThere } from "./files.ts";
import { whyItStopped } from "./server-log.ts";
import { commandOf, findProcesses, isAlive, isSuspended, signal, startTimeOf } from "./system-processes.ts";

export interface Running {
  pid: number;
  port: number;
  /** `suspended`, or Postgres's own word: `starting`, `ready` or `stopping`. */
  status: string;
}

/** The server's main process, as its files and the operating system show it. Looking needs no lock. */
export class Postmaster {
  readonly data: string;
  readonly logFile: string;
  readonly #pidFile: string;
  readonly #portFile: string;
  #recognised: string | undefined;

  constructor(home: string) {
    this.data = join(home, "postgres");
    this.logFile = join(this.data, "server.log");
    this.#pidFile = join(this.data, "postmaster.pid");
    this.#portFile = join(home, "postgres.port");
  }

  /** Where the processes that use the server expect it. Zero if nobody has said. */
  get port(): number {
    return Number(readIfThere(this.#portFile)) || (this.look()?.port ?? 0);
  }

  set port(port: number) {
    writeFileSync(this.#portFile, String(port));
  }

  /** Postgres puts it in the title of each process. No other folder on this machine has it, not even a copy. */
  get clusterName(): string {
    const { dev, ino } = statSync(this.data, { bigint: true });
    return `aimee-${dev}-${ino}`;
  }

  look(): Running | undefined {
    const lines = readIfThere(this.#pidFile).split("\n");
    const pid = Number(lines[0]);
    if (!this.#isOurs(pid)) return undefined;
    const status = isSuspended(pid) ? "suspended" : lines[7]?.trim() || "starting";
    return { pid, port: Number(lines[3]), status };
  }

  isUp(): boolean {
    const running = this.look();
    return running?.status === "ready" && running.port === this.port;
  }

  whyDown(): string {
    if (!existsSync(this.data)) return "Its data folder is gone.";
    const running = this.look();
    if (running?.status === "suspended") return `Postgres (pid ${running.pid}) was suspended, as by SIGSTOP.`;
    const logged = whyItStopped(tailIfThere(this.logFile));
    if (logged) return logged;
    // It takes this file away when it ends by itself.
    const pid = Number.parseInt(readIfThere(this.#pidFile), 10);
    return pid && !running
      ? `Postgres (pid ${pid}) was killed without warning, as by kill -9 or for lack of memory.`
      : "Postgres stopped, or lost its postmaster.pid, and logged no reason.";
  }

  /** Under the lock, once the pid file names no server. */
  clearRemains(): void {
    // A backend that is busy outlives its postmaster, and holds memory without which no other can start.
    this.signalAll("SIGKILL");
    // The pid may be a stranger's by now. That process is left alone, and the file must not block the start.
    rmSync(this.#pidFile, { force: true });
  }

  signalAll(name: NodeJS.Signals): void {
    const { clusterName, data } = this;
    const main = (command: string): boolean =>
      command.includes(`/postgres -D ${data} `) && command.includes(`cluster_name=${clusterName} `);
    for (const pid of findProcesses(main)) signal(pid, name);
    for (const pid of findProcesses((command) => command.startsWith(`postgres: ${clusterName}: `)))
      signal(pid, name);
  }

  #isOurs(pid: number): boolean {
    if (!isAlive(pid)) return false;
    const identity = `${pid}@${startTimeOf(pid)}`;
    // Where the command cannot be read, a live pid is believed.
    if (identity !== this.#recognised && commandOf(pid)?.includes(`-D ${this.data} `) === false) return false;
    this.#recognised = identity;
    return true;
  }
}
