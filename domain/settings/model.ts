import { z } from "zod";
import { SECOND } from "../../core/clock.ts";
import { type Endpoint, OPENAI } from "../../core/config.ts";
import { Invalid } from "../../core/errors.ts";
import { PROVIDER_NAMES, PROVIDERS, type ProviderName, providerAt } from "../../core/model-providers.ts";
import type { Services } from "../context.ts";
import { deleteSetting, readSetting, writeSetting } from "./settings.ts";

const SETTING = "model";

export const BASIC_MODE_NOTICE =
  "No model is connected, so I am in basic mode: I lay out your own words and invent nothing. " +
  "To connect one, paste a key on the settings page or set OPENAI_API_KEY or OPENAI_BASE_URL.";

export const modelSettingsView = z.object({
  source: z.enum(["none", "environment", "settings"]).describe("`none` is basic mode."),
  provider: z.enum(PROVIDER_NAMES).nullable(),
  base_url: z.string().nullable(),
  has_key: z.boolean(),
  models: z.object({ liaison: z.string(), creator: z.string(), critic: z.string() }).nullable(),
  fallback_model: z.string().nullable(),
});
export type ModelSettings = z.infer<typeof modelSettingsView>;

export interface ModelChoice {
  provider?: ProviderName;
  base_url?: string;
  /** Left out, the key in use is kept as long as the address stays the same. Empty means none. */
  api_key?: string;
  model?: string;
  models?: Partial<Endpoint["models"]>;
  fallback_model?: string;
  window?: number | null;
}

type Saved = Omit<Endpoint, "api_key" | "timeout_ms" | "provider" | "window"> &
  Partial<Pick<Endpoint, "provider" | "window">> & { sealed_key: string | null };

/** What is in use, without the key. Saved settings come before the environment. */
export async function modelSettings(services: Services): Promise<ModelSettings> {
  const saved = await readSetting<Saved>(services, SETTING);
  const chosen = saved ?? services.config.endpoint;
  if (!chosen)
    return {
      source: "none",
      provider: null,
      base_url: null,
      has_key: false,
      models: null,
      fallback_model: null,
    };
  const { base_url, provider = providerAt(base_url), models, fallback_model } = chosen;
  const has_key = Boolean(saved ? saved.sealed_key : services.config.endpoint?.api_key);
  return { source: saved ? "settings" : "environment", provider, base_url, has_key, models, fallback_model };
}

/** Null in basic mode. */
export async function currentEndpoint(services: Services): Promise<Endpoint | null> {
  const saved = await readSetting<Saved>(services, SETTING);
  if (!saved) return services.config.endpoint;
  const { sealed_key, ...rest } = saved;
  return {
    ...rest,
    provider: rest.provider ?? providerAt(rest.base_url),
    window: rest.window ?? services.config.settings.AIMEE_MODEL_WINDOW ?? null,
    api_key: sealed_key && services.secrets.open(sealed_key),
    timeout_ms: timeoutOf(services),
  };
}

export async function endpointFrom(services: Services, choice: ModelChoice): Promise<Endpoint> {
  const current = await modelSettings(services);
  const base_url = (
    choice.base_url ??
    (choice.provider && choice.provider !== current.provider ? PROVIDERS[choice.provider].base_url : null) ??
    current.base_url ??
    OPENAI.base_url
  ).replace(/\/+$/, "");
  // A key is never sent to an address that it was not given for.
  const sameServer = base_url === current.base_url;
  const api_key = choice.api_key ?? (sameServer ? (await currentEndpoint(services))?.api_key : null);
  if (!api_key && base_url === OPENAI.base_url) {
    throw new Invalid("OpenAI needs an API key. For a server that needs none, give its address.");
  }
  const modelFor = (agent: keyof Endpoint["models"]): string =>
    choice.models?.[agent] || choice.model || (sameServer && current.models?.[agent]) || OPENAI.model;
  return {
    provider: choice.provider ?? (sameServer ? current.provider : null) ?? providerAt(base_url),
    window: choice.window ?? services.config.settings.AIMEE_MODEL_WINDOW ?? null,
    base_url,
    api_key: api_key || null,
    models: { liaison: modelFor("liaison"), creator: modelFor("creator"), critic: modelFor("critic") },
    fallback_model: (choice.fallback_model ?? (sameServer ? current.fallback_model : null)) || null,
    timeout_ms: timeoutOf(services),
  };
}

export async function saveModelSettings(services: Services, choice: ModelChoice): Promise<ModelSettings> {
  const { provider, base_url, api_key, models, fallback_model } = await endpointFrom(services, choice);
  const saved: Saved = {
    provider,
    window: choice.window,
    base_url,
    models,
    fallback_model,
    sealed_key: api_key && services.secrets.seal(api_key),
  };
  await writeSetting(services, SETTING, saved);
  return modelSettings(services);
}

export async function clearModelSettings(services: Services): Promise<ModelSettings> {
  await deleteSetting(services, SETTING);
  return modelSettings(services);
}

function timeoutOf({ config }: Services): number {
  return config.settings.AIMEE_MODEL_TIMEOUT * SECOND;
}
