import { availableParallelism, cpus } from "node:os";
import type { Figure } from "./figures.ts";
import { largeDrafts } from "./large-drafts.ts";
import { lists } from "./lists.ts";
import { memory, start } from "./process.ts";
import { burst } from "./publishing.ts";
import { Rig } from "./rig.ts";
import { tokens } from "./tokens.ts";
import { buttons, latency, longConversation, throughput } from "./turns.ts";

// `npm run bench` takes every measure, and `npm run bench -- lists start` only those named.

const MEASURES: Record<string, (rig: Rig) => Promise<Figure[]>> = {
  latency,
  long: longConversation,
  tokens,
  throughput,
  buttons,
  burst,
  lists,
  large: largeDrafts,
  start,
  memory,
};

const named = process.argv.slice(2);
if (named.some((name) => !(name in MEASURES))) {
  console.error(`The measures are: ${Object.keys(MEASURES).join(", ")}.`);
  process.exit(1);
}

const rig = new Rig();
process.once("SIGINT", () => void rig.close().finally(() => process.exit(130)));
try {
  await rig.open();
  console.log(
    `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n\n| Measure | Result | Target | |\n|---|---|---|---|`,
  );
  for (const [name, take] of Object.entries(MEASURES)) {
    if (named.length > 0 && !named.includes(name)) continue;
    for (const { measure, result, target, met } of await take(rig))
      console.log(
        `| ${measure} | ${result} | ${target ?? ""} | ${target ? (met ? "met" : "**missed**") : ""} |`,
      );
    await rig.started.run();
  }
} finally {
  await rig.close();
}
