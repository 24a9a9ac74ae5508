import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { codeOf } from "../errors.ts";
import { readIfThere } from "./files.ts";

// What the operating system says of a process. Only Linux can be asked cheaply for more than whether it exists.

const LINUX = process.platform === "linux";

/** From the state on, since the name before it may hold spaces. Empty on other systems. */
function statOf(pid: number): string[] {
  return LINUX ? (/.*\) (.*)/s.exec(readIfThere(`/proc/${pid}/stat`))?.[1]?.split(" ") ?? []) : [];
}

export function isAlive(pid: number): boolean {
  try {
    if (!(pid > 0)) return false;
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return false;
  }
  // In a container there may be nobody to collect the dead.
  return statOf(pid)[0] !== "Z";
}

export function isSuspended(pid: number): boolean {
  return statOf(pid)[0] === "T";
}

/** Tells a process from a later one with the same pid. */
export function startTimeOf(pid: number): string | undefined {
  return statOf(pid)[19];
}

/** Undefined on Windows. */
export function commandOf(pid: number): string | undefined {
  if (process.platform === "win32") return undefined;
  const command = LINUX ? readIfThere(`/proc/${pid}/cmdline`) : ps("-o", "command=", "-p", String(pid));
  return command.replace(/[\0\n]/g, " ");
}

export function findProcesses(matches: (command: string) => boolean): number[] {
  if (LINUX) {
    const pids = readdirSync("/proc").map(Number).filter(Number.isInteger);
    return pids.filter((pid) => matches(commandOf(pid) ?? ""));
  }
  return [...ps("-A", "-o", "pid=,command=").matchAll(/^ *(\d+) +(.*)$/gm)]
    .filter(([, , command = ""]) => matches(command))
    .map(([, pid]) => Number(pid));
}

/** A process that has ended meanwhile needs none. */
export function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (codeOf(error) !== "ESRCH") throw error;
  }
}

function ps(...args: string[]): string {
  return spawnSync("ps", ["-ww", ...args], { encoding: "utf8" }).stdout ?? "";
}
