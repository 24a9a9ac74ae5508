import { Invalid } from "../../core/errors.ts";
import { baseAddress } from "../../core/model-address.ts";
import { AGENTS, type Endpoint, modelsAt, withChosen } from "../../core/model-endpoint.ts";
import { usualAddress } from "../../core/model-environment.ts";
import { hasTwoKeys, isStrayKey, KeyWithheld, TWO_KEYS } from "../../core/model-key.ts";
import { ownerOfKey, PROVIDERS, type ProviderName, providerAt } from "../../core/model-providers.ts";
import type { ModelVariables } from "../../core/model-variables.ts";

/** What a person or a script gives. What is left out stays as it is, as long as the address does. */
export interface ModelChoice {
  provider?: ProviderName;
  base_url?: string;
  /** Empty means none. */
  api_key?: string;
  model?: string;
  models?: Partial<Endpoint["models"]>;
  fallback_model?: string;
  vision_model?: string;
  window?: number | null;
  blind_models?: string[];
}

type Current = Omit<Endpoint, "api_key" | "timeout_ms"> & { key(): string | null; stray?: boolean };
type Place = Pick<Endpoint, "provider" | "base_url">;

/**
 * `kept` is what is in use, if this is the same server. No other is ever sent its key.
 * A `stray` key would go to OpenAI only because nobody said whose it is. Format 1 saved it, so it is not refused.
 */
export function serverFor(
  choice: ModelChoice,
  current: Current | null,
  settings: ModelVariables,
): Place & { api_key: string | null; stray: boolean; kept: Current | null } {
  const place = choice.base_url
    ? placeAt(choice.base_url, choice.provider, current)
    : placeOf(choice.provider ?? ownerOfKey(choice.api_key ?? ""), current, settings);
  const { provider, base_url } = place;
  const kept = isAt(current, base_url) ? current : null;
  const api_key = (choice.api_key ?? kept?.key()) || null;
  if (hasTwoKeys({ provider, api_key: choice.api_key ?? null }))
    throw new KeyWithheld(`What was pasted ${TWO_KEYS}. Paste one key alone.`);
  const stray =
    choice.api_key === undefined
      ? Boolean(kept?.stray)
      : !choice.provider && !choice.base_url && isStrayKey({ base_url, api_key });

  const { label, local } = PROVIDERS[provider];
  const owner = ownerOfKey(choice.api_key ?? "") ?? provider;
  if (
    choice.provider &&
    owner !== provider &&
    (!choice.base_url || base_url === PROVIDERS[provider].base_url)
  ) {
    const whose = PROVIDERS[owner].label;
    throw new Invalid(
      `That key is ${whose}'s, so it is not sent to ${label}. Choose ${whose}, or another key.`,
    );
  }
  // Format 1 saved any other address without a key.
  const needsKey = choice.provider ? !local : provider === "openai";
  if (!api_key && needsKey && base_url === PROVIDERS[provider].base_url)
    throw new Invalid(`${label} needs an API key. For a server that needs none, give its address.`);
  return { ...place, api_key, stray, kept };
}

function placeAt(address: string, named: ProviderName | undefined, current: Current | null): Place {
  const provider = named ?? (current && isAt(current, address) ? current.provider : providerAt(address));
  return { provider, base_url: baseAddress(address, provider) };
}

/** A key that does not tell its owner is a new one for the server in use, or else OpenAI's. */
function placeOf(named: ProviderName | undefined, current: Current | null, settings: ModelVariables): Place {
  const provider = named ?? current?.provider ?? "openai";
  const base_url = provider === current?.provider ? current.base_url : usualAddress(provider, settings);
  if (!base_url) throw new Invalid(`Give the address too: ${PROVIDERS[provider].label} has no usual one.`);
  return { provider, base_url };
}

function isAt(current: Place | null, address: string): boolean {
  if (!current) return false;
  return baseAddress(address, current.provider) === baseAddress(current.base_url, current.provider);
}

export function modelsFor(
  choice: ModelChoice,
  place: Place,
  kept: Current | null,
): Pick<Endpoint, "models" | "unnamed" | "blind_models" | "vision_model" | "fallback_model" | "window"> {
  const named = AGENTS.map((agent) => [
    agent,
    choice.models?.[agent] || choice.model || (kept?.unnamed?.includes(agent) ? "" : kept?.models[agent]),
  ]);
  const models = modelsAt(place, Object.fromEntries(named));
  const chosen = kept?.unnamed?.[0] && kept.models[kept.unnamed[0]];
  return {
    ...(chosen ? withChosen(models, chosen) : models),
    blind_models: choice.blind_models ?? kept?.blind_models ?? [],
    vision_model: (choice.vision_model ?? kept?.vision_model) || null,
    fallback_model: (choice.fallback_model ?? kept?.fallback_model) || null,
    window: choice.window === undefined ? (kept?.window ?? null) : choice.window,
  };
}
