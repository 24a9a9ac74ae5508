import { SECOND } from "./clock.ts";
import { baseAddress } from "./model-address.ts";
import { type Endpoint, modelsAt } from "./model-endpoint.ts";
import { hasTwoKeys, isStrayKey, TWO_KEYS } from "./model-key.ts";
import { ownerOfKey, PROVIDERS, type ProviderName, providerAt } from "./model-providers.ts";
import type { ModelVariables } from "./model-variables.ts";
import { listed } from "./text.ts";

type Server = Pick<Endpoint, "provider" | "base_url" | "api_key">;

/** Other programs' variables. A key that lies in the shell is no consent to spend it, so they are only named. */
const NOT_OURS =
  /^(?:(?:ANTHROPIC|CLAUDE|GEMINI|GOOGLE|GOOGLE_GENERATIVE_AI|GROQ|MISTRAL|DEEPSEEK|AZURE|AZURE_OPENAI|XAI|AIMEE|AIMEE_MODEL)_API_KEY|OPEN_?AI_KEY|OPEN_AI_API_KEY|OPENROUTER_KEY|OPENAI_API_BASE|AZURE_OPENAI_ENDPOINT|OLLAMA_(?:HOST|BASE_URL))$/;
const CHOICES = /^AIMEE_MODEL(?:_(?:LIAISON|CREATOR|CRITIC|FALLBACK|VISION))?$/;

export function endpointOf(settings: ModelVariables): Endpoint | null {
  const server = serverIn(settings);
  if (!server || whyWithheld(server, settings)) return null;
  const named = {
    liaison: settings.AIMEE_MODEL_LIAISON ?? settings.AIMEE_MODEL,
    creator: settings.AIMEE_MODEL_CREATOR ?? settings.AIMEE_MODEL,
    critic: settings.AIMEE_MODEL_CRITIC ?? settings.AIMEE_MODEL,
  };
  return {
    ...server,
    ...modelsAt(server, named),
    fallback_model: settings.AIMEE_MODEL_FALLBACK ?? null,
    window: settings.AIMEE_MODEL_WINDOW ?? null,
    timeout_ms: settings.AIMEE_MODEL_TIMEOUT * SECOND,
  };
}

/** Where a provider is when no address is given. */
export function usualAddress(provider: ProviderName, settings: ModelVariables): string | null {
  return provider === "openrouter"
    ? baseAddress(settings.OPENROUTER_BASE_URL, provider)
    : PROVIDERS[provider].base_url;
}

function serverIn(settings: ModelVariables): Server | null {
  return settings.OPENAI_BASE_URL ? serverAt(settings.OPENAI_BASE_URL, settings) : serverFor(settings);
}

/** It does not stop the start, since saved settings may be in use. */
function whyWithheld(server: Server, settings: ModelVariables): string | null {
  const variable = server.api_key === settings.OPENAI_API_KEY ? "OPENAI_API_KEY" : "OPENROUTER_API_KEY";
  if (hasTwoKeys(server)) return `${variable} ${TWO_KEYS}.`;
  if (settings.OPENAI_BASE_URL || settings.AIMEE_MODEL_PROVIDER || !isStrayKey(server)) return null;
  return `The key in ${variable} is not shaped like OpenAI's, so it is sent nowhere. Name its provider in AIMEE_MODEL_PROVIDER, such as mistral or deepseek, or give its address in OPENAI_BASE_URL.`;
}

function serverAt(address: string, settings: ModelVariables): Server {
  const isOpenRouter = baseAddress(address, "openrouter") === usualAddress("openrouter", settings);
  const provider = settings.AIMEE_MODEL_PROVIDER ?? (isOpenRouter ? "openrouter" : providerAt(address));
  const api_key = settings.OPENAI_API_KEY ?? keysIn(settings).find(({ owner }) => owner === provider)?.key;
  return { provider, base_url: baseAddress(address, provider), api_key: api_key ?? null };
}

function serverFor(settings: ModelVariables): Server | null {
  const keys = keysIn(settings);
  const provider = settings.AIMEE_MODEL_PROVIDER ?? keys[0]?.owner;
  if (!provider) return null;
  const base_url = usualAddress(provider, settings);
  const its = keys.filter(({ owner }) => owner === provider);
  // When OpenRouter is named, its own variable comes first.
  const api_key = its.at(settings.AIMEE_MODEL_PROVIDER ? -1 : 0)?.key ?? null;
  return base_url && (api_key || PROVIDERS[provider].local) ? { provider, base_url, api_key } : null;
}

function keysIn(settings: ModelVariables): { key: string; owner: ProviderName }[] {
  const { OPENAI_API_KEY: first, OPENROUTER_API_KEY: second, AIMEE_MODEL_PROVIDER: named } = settings;
  const hasOwnAddress = settings.OPENROUTER_BASE_URL !== PROVIDERS.openrouter.base_url;
  return [
    first && { key: first, owner: ownerOfKey(first) ?? named ?? "openai" },
    second && { key: second, owner: (!hasOwnAddress && ownerOfKey(second)) || "openrouter" },
  ].filter((each) => typeof each === "object");
}

/** For an environment that connects no model: why not, if it looks as if it was meant to. */
export function whyNoEndpoint(settings: ModelVariables, namesSet: string[]): string | null {
  const server = serverIn(settings);
  if (server) return whyWithheld(server, settings);
  const those = (names: RegExp): string => listed(namesSet.filter((name) => names.test(name)).sort());
  const [choices, unread] = [those(CHOICES), those(NOT_OURS)];
  const reasons = [
    settings.AIMEE_MODEL_PROVIDER
      ? whatProviderLacks(settings.AIMEE_MODEL_PROVIDER, settings)
      : choices && `A model is named in ${choices}, but there is no OPENAI_API_KEY or OPENAI_BASE_URL.`,
    unread &&
      `Aimee does not read ${unread}. Any provider's key goes in OPENAI_API_KEY, and an address in OPENAI_BASE_URL.`,
  ];
  return reasons.filter(Boolean).join(" ") || null;
}

function whatProviderLacks(provider: ProviderName, settings: ModelVariables): string {
  const start = `AIMEE_MODEL_PROVIDER is ${provider}, but`;
  if (!usualAddress(provider, settings)) return `${start} OPENAI_BASE_URL does not give its address.`;
  const [other] = keysIn(settings);
  return other
    ? `${start} the key that is set is ${PROVIDERS[other.owner].label}'s, so it is not sent there.`
    : `${start} OPENAI_API_KEY does not give its key.`;
}
