import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { type Clock, SECOND } from "../../core/clock.ts";
import type { Config } from "../../core/config.ts";
import { messageOf } from "../../core/errors.ts";
import type { Runtime } from "../../graphs/runtime.ts";
import { WORKERS } from "../../queues/index.ts";
import { databasePart, storageParts } from "./database.ts";
import { graphParts, modelPart } from "./inside.ts";
import { channelParts, otherParts, providerParts } from "./outside.ts";
import { type Finding, type Flow, flowView, PART_KINDS, type Part, queueView, red } from "./part.ts";
import { queueParts } from "./queues.ts";

const PROBE_TIMEOUT = 12 * SECOND;

const partView = z.object({
  id: z.string(),
  kind: z.enum(PART_KINDS),
  label: z.string(),
  state: z.enum(["green", "red", "grey"]).describe("Grey is not set up."),
  detail: z.string(),
  mend: z.string().nullable(),
  checked_at: z.string(),
  last_error: z.string().nullable(),
  last_error_at: z.string().nullable(),
  queue: queueView.nullable(),
});
export type PartState = z.infer<typeof partView>;

export const mapView = z.object({
  health: z.number().describe("The percentage that is green, of the parts that are set up."),
  parts: z.array(partView),
  flows: z.array(flowView),
});
export type SystemMap = z.infer<typeof mapView>;

/** Probes every registered part. */
export async function probeSystem(runtime: Runtime): Promise<SystemMap> {
  const registered = [
    ...channelParts(runtime),
    ...queueParts(runtime),
    ...(await graphParts(runtime)),
    ...storageParts(runtime),
    modelPart(runtime),
    ...otherParts(runtime),
    ...providerParts(runtime),
  ];
  const history = await runtime.sql<
    (Pick<PartState, "last_error" | "last_error_at"> & { part: string })[]
  >`select * from part_states`;
  const probe = async (part: Part): Promise<PartState> => {
    const { state, detail, mend = part.mend, queue = null } = await findingOf(part);
    const checked_at = runtime.clock.now().toISOString();
    const { last_error = null, last_error_at = null } =
      state === "red"
        ? { last_error: detail, last_error_at: checked_at }
        : (history.find((row) => row.part === part.id) ?? {});
    return {
      id: part.id,
      kind: part.kind,
      label: part.label,
      state,
      detail,
      mend: state === "green" ? null : mend,
      checked_at,
      last_error,
      last_error_at,
      queue,
    };
  };
  const parts = await Promise.all(registered.map(probe));
  const setUp = parts.filter(({ state }) => state !== "grey");
  return {
    health: Math.floor((100 * setUp.filter(({ state }) => state === "green").length) / setUp.length),
    parts,
    flows: flowsBetween(registered),
  };
}

/** Nothing else can be probed without it. */
export function mapWithoutDatabase(config: Config, clock: Clock, detail: string): SystemMap {
  const now = clock.now().toISOString();
  const found = { detail, checked_at: now, last_error: detail, last_error_at: now, queue: null };
  return { health: 0, parts: [{ ...databasePart(config), state: "red", ...found }], flows: [] };
}

async function findingOf(part: Part): Promise<Finding> {
  const done = new AbortController();
  const late = sleep(PROBE_TIMEOUT, red(`It gave no answer within ${PROBE_TIMEOUT / SECOND} seconds.`), {
    signal: done.signal,
  });
  return Promise.race([part.probe(), late])
    .catch((error: unknown) => red(messageOf(error)))
    .finally(() => done.abort());
}

function flowsBetween(parts: Part[]): Flow[] {
  const named = (name: string): string[] =>
    parts.filter(({ id, kind }) => id === name || kind === name).map(({ id }) => id);
  const subgraphs = named("graph").filter((id) => id !== "graph:supervisor");
  return [
    ...WORKERS.flatMap(({ queue, flows }) => [
      ...Object.entries(flows.from).flatMap(([name, label]) =>
        named(name).map((from) => ({ from, to: `queue:${queue}`, label })),
      ),
      ...Object.entries(flows.to).flatMap(([name, label]) =>
        named(name).map((to) => ({ from: `queue:${queue}`, to, label })),
      ),
    ]),
    { from: "graph:supervisor", to: "database", label: "checkpoints" },
    { from: "encryption_key", to: "database", label: "secrets" },
    ...subgraphs.flatMap((id) => [
      { from: "graph:supervisor", to: id, label: "work" },
      { from: id, to: "model", label: "prompts" },
    ]),
  ];
}
