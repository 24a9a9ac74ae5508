import { withModels } from "../../agents/endpoint.ts";
import { listModels } from "../../agents/gateway/models.ts";
import { fromNow, HOUR, MINUTE } from "../../core/clock.ts";
import { counted } from "../../core/text.ts";
import type { Services } from "../../domain/context.ts";
import { currentEndpoint } from "../../domain/settings/model.ts";
import type { Runtime } from "../../graphs/runtime.ts";
import { type Finding, green, grey, type Part, red } from "./part.ts";

// The graphs and the model.

const MODEL_MEND =
  "Check the key, the address and the model's name on the settings page, and test them there.";

export function modelPart(services: Services): Part {
  return { id: "model", kind: "core", label: "Model", mend: MODEL_MEND, probe: () => probeModel(services) };
}

/** The latest model call within the hour, by one agent or any. A test that fails may be of other settings. */
async function lastCall(
  { sql, clock }: Services,
  agent?: string,
): Promise<{ error: string | null } | undefined> {
  const [call] = await sql<{ error: string | null }[]>`
    select error from model_usage where created_at > ${fromNow(clock, -HOUR)} and (agent <> 'test' or error is null)
      ${agent ? sql`and agent = ${agent}` : sql``} order by created_at desc, id desc limit 1`;
  return call;
}

async function probeModel(services: Services): Promise<Finding> {
  const endpoint = await currentEndpoint(services);
  if (!endpoint) {
    const mend = "Paste a key on the settings page, or set OPENAI_API_KEY.";
    const why = services.config.whyNoEndpoint;
    return {
      ...grey(`Aimee runs in basic mode. ${why ?? mend}`),
      detail: "None is connected, so Aimee runs in basic mode.",
    };
  }
  const failed = (await lastCall(services))?.error;
  if (failed) return red(`Its last call failed: ${failed}`);
  const list = await listModels(endpoint);
  if ("message" in list) return red(list.message);
  const { models } = withModels(endpoint, list);
  return green(`${new URL(endpoint.base_url).host} answers. Writing with ${models.creator}.`);
}

export async function graphParts(runtime: Runtime): Promise<Part[]> {
  const { graph, saver } = await runtime.engine();
  const mend = "The runs page shows where it stopped, and the log has the cause.";
  const supervise = async (): Promise<Finding> => {
    await saver.getTuple({ configurable: { thread_id: "probe" } });
    const { count } =
      await runtime.sql`select from runs where status in ('queued', 'running') and created_at < ${fromNow(runtime.clock, -30 * MINUTE)}`;
    return count > 0
      ? red(`${counted(count, "turn")} unfinished after half an hour.`)
      : green("Its checkpoints can be read, and no turn is stuck.");
  };
  const parts: Part[] = [
    { id: "graph:supervisor", kind: "graph", label: "supervisor", mend, probe: supervise },
  ];
  for await (const [name] of graph.getSubgraphsAsync()) {
    const probe = async (): Promise<Finding> => {
      const call = await lastCall(runtime, name);
      return call?.error
        ? red(`Its last model call failed: ${call.error}`)
        : green(
            call
              ? "Its last model call was answered."
              : "It is compiled, and has made no model call within the hour.",
          );
    };
    parts.push({ id: `graph:${name}`, kind: "graph", label: name, mend: MODEL_MEND, probe });
  }
  return parts;
}
