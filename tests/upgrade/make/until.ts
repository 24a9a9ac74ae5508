import { setTimeout as sleep } from "node:timers/promises";

/** What `look` finds, once it finds anything. */
export async function until(what: string, look) {
  for (let tries = 0; tries < 600; tries++) {
    const found = await look();
    if (found) return found;
    await sleep(100);
  }
  throw new Error(`The release never came to this: ${what}`);
}
