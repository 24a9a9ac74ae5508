import { MINUTE } from "../core/clock.ts";
import type { Config } from "../core/config.ts";
import { type Endpoint, withChosen } from "../core/model-endpoint.ts";
import { DEFAULT_MODEL, type ProviderName } from "../core/model-providers.ts";
import type { Services } from "../domain/context.ts";
import { currentEndpoint, rememberChosen } from "../domain/settings/model.ts";
import { ModelFailure } from "./chat.ts";
import { listModels, type ModelList } from "./gateway/models.ts";

const LIST_KEPT = 10 * MINUTE;

export const CHECK_KEY = "Check that the whole key was copied, and that it is still active.";

const HOW_TO_GET_ONE: Partial<Record<ProviderName, string>> = {
  ollama:
    'Ollama has no model that can call tools. Run "ollama pull qwen3.5:9b" in a terminal, then try again.',
  lmstudio:
    'LM Studio has no model that can call tools. Run "lms get qwen/qwen3-8b" in a terminal, or download one that is marked for tool use, then try again.',
};

const lastRead = new WeakMap<Config, { server: string; until: number; list: Promise<ModelList> }>();

/** What is in use, with a model for every agent. Null in basic mode. It throws if there is none to be had. */
export async function readyEndpoint(services: Services): Promise<Endpoint | null> {
  const endpoint = await currentEndpoint(services);
  const agent = endpoint?.unnamed?.[0];
  if (!endpoint || !agent) return endpoint;
  try {
    const ready = withModels(endpoint, await recentList(services, endpoint));
    if (ready.models[agent] !== endpoint.models[agent])
      await rememberChosen(services, endpoint.base_url, ready.models[agent]);
    return ready;
  } catch (error) {
    // The person is about to start the server or install a model.
    lastRead.delete(services.config);
    throw error;
  }
}

function recentList({ config, clock }: Services, endpoint: Endpoint): Promise<ModelList> {
  const server = [endpoint.provider, endpoint.base_url, endpoint.api_key].join(" ");
  const now = clock.now().getTime();
  const last = lastRead.get(config);
  if (last?.server === server && now < last.until) return last.list;
  const list = listModels(endpoint);
  lastRead.set(config, { server, until: now + LIST_KEPT, list });
  return list;
}

/** An agent with no model named keeps the one it has, unless the list shows that the server lacks it. */
export function withModels(endpoint: Endpoint, list: ModelList): Endpoint {
  const agent = endpoint.unnamed?.[0];
  if (!agent) return endpoint;
  const held = endpoint.models[agent];
  // Format 1 asked every server for the default, so people gave a local model that name.
  const wanted = held || DEFAULT_MODEL;
  const isThere =
    list.kind === "listed" && list.models.some(({ id }) => [wanted, `${wanted}:latest`].includes(id));
  const offered = isThere ? wanted : bestOf(list);
  const model = offered ?? (list.kind === "listed" && endpoint.provider in HOW_TO_GET_ONE ? "" : held);
  if (model) return withChosen(endpoint, model);
  if ("message" in list)
    throw new ModelFailure(list.kind === "down" ? "down" : "bad_key", adviceOn(list, endpoint.provider));
  throw new ModelFailure("refused", adviceOn(list, endpoint.provider));
}

export function bestOf(list: ModelList): string | undefined {
  return list.kind === "listed" ? list.models.find(({ tools }) => tools !== false)?.id : undefined;
}

/** What to do about a list that offers no model. */
export function adviceOn(list: ModelList, provider: ProviderName): string {
  switch (list.kind) {
    case "bad-key":
      return `${list.message} ${CHECK_KEY}`;
    case "down":
      return `${list.message} Check that the server is running, and its address.`;
    case "no-list":
      return provider === "azure"
        ? "Give the name of your deployment as the model's name."
        : "This server does not list its models, so give the model's name.";
    case "listed":
      return (
        HOW_TO_GET_ONE[provider] ??
        "This server lists no model that can call tools, so give the model's name."
      );
  }
}
