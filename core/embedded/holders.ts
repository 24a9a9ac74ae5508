import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CannotStart } from "../errors.ts";
import { isAlive, startTimeOf } from "./system-processes.ts";

// Processes sign in with a file named for their pid, so one that was killed leaves nothing that counts.

const LOCK_TRIES = 1500;
const ours = new Set<string>();

export interface Signature {
  /** How many other living processes have signed. */
  others(): number;
  remove(): void;
}

export function sign(folder: string): Signature {
  const own = `${process.pid}-${randomUUID()}@${startTimeOf(process.pid) ?? ""}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, own), "");
  ours.add(own);
  return {
    others: () => signedIn(folder).filter((name) => name !== own).length,
    remove() {
      ours.delete(own);
      rmSync(join(folder, own), { force: true });
    },
  };
}

/** The signatures of living processes. The rest are cleared away. */
export function signedIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => {
    if (lives(name)) return true;
    rmSync(join(folder, name), { force: true });
    return false;
  });
}

function lives(signature: string): boolean {
  const pid = Number.parseInt(signature, 10);
  // In a container every start has the same pid, so a file with ours that we did not write is stale too.
  if (pid === process.pid) return ours.has(signature);
  const [signed, started] = [signature.split("@")[1], startTimeOf(pid)];
  return isAlive(pid) && (!signed || !started || signed === started);
}

/** One process at a time: whoever signs and finds nobody else has the lock. */
export async function exclusively<T>(folder: string, work: () => Promise<T>): Promise<T> {
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    const signature = sign(folder);
    try {
      if (signature.others() === 0) return await work();
    } finally {
      signature.remove();
    }
    await sleep(20 + Math.random() * 40);
  }
  throw new CannotStart(
    `Another Aimee has been starting Postgres for a minute. If none is running, delete ${folder}.`,
  );
}
