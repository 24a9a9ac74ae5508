import { deploymentIn } from "./model-address.ts";
import { PROVIDERS, type ProviderName } from "./model-providers.ts";

export const AGENTS = ["liaison", "creator", "critic"] as const;
type Agent = (typeof AGENTS)[number];

/** A server and the models to use on it. */
export interface Endpoint {
  provider: ProviderName;
  base_url: string;
  api_key: string | null;
  models: Record<Agent, string>;
  /** The agents for which nobody named a model. Theirs is a default, or empty, until the server's list is read. */
  unnamed?: Agent[];
  /** Models that are sent no picture, since some would invent what it shows. */
  blind_models?: string[];
  /** Looks at pictures in place of the agent's own. */
  vision_model?: string | null;
  fallback_model: string | null;
  /** How many tokens its models can hold, if someone has said so. */
  window: number | null;
  timeout_ms: number;
}

export function modelsAt(
  { provider, base_url }: Pick<Endpoint, "provider" | "base_url">,
  named: Partial<Endpoint["models"]>,
): Required<Pick<Endpoint, "models" | "unnamed">> {
  const given = (agent: Agent): string | undefined => named[agent] || deploymentIn(base_url);
  const modelOf = (agent: Agent): string => given(agent) ?? PROVIDERS[provider].model ?? "";
  return {
    models: { liaison: modelOf("liaison"), creator: modelOf("creator"), critic: modelOf("critic") },
    unnamed: AGENTS.filter((agent) => !given(agent)),
  };
}

/** With this model for every agent that has none named. */
export function withChosen<Known extends Pick<Endpoint, "models" | "unnamed">>(
  endpoint: Known,
  model: string,
): Known {
  const chosen = Object.fromEntries((endpoint.unnamed ?? []).map((agent) => [agent, model]));
  return { ...endpoint, models: { ...endpoint.models, ...chosen } };
}
