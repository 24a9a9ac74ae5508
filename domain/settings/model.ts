import { z } from "zod";
import { SECOND } from "../../core/clock.ts";
import { type Endpoint, withChosen } from "../../core/model-endpoint.ts";
import { KeyWithheld } from "../../core/model-key.ts";
import { PROVIDER_NAMES, providerAt } from "../../core/model-providers.ts";
import type { Services } from "../context.ts";
import { type ModelChoice, modelsFor, serverFor } from "./model-choice.ts";
import { deleteSetting, readSetting, writeSetting } from "./settings.ts";

const SETTING = "model";
/** What was chosen from a server's list, because nobody named a model. */
const CHOSEN = "chosen_model";

export const BASIC_MODE_NOTICE =
  "No model is connected, so I am in basic mode: I lay out your own words and invent nothing. " +
  "To connect one, paste a key on the settings page or set OPENAI_API_KEY or OPENAI_BASE_URL.";

const LOST_KEY =
  "The saved key was encrypted under another ENCRYPTION_KEY, so Aimee cannot write. Paste the key again.";

const STRAY_KEY =
  "The key is not shaped like OpenAI's, so it is sent nowhere. Give it again with its provider, such as Mistral or DeepSeek, or its address.";

export const modelSettingsView = z.object({
  source: z.enum(["none", "environment", "settings"]).describe("`none` is basic mode."),
  provider: z.enum(PROVIDER_NAMES).nullable(),
  base_url: z.string().nullable(),
  has_key: z.boolean(),
  models: z
    .object({ liaison: z.string(), creator: z.string(), critic: z.string() })
    .nullable()
    .describe("A name is empty until one has been chosen from the server's list."),
  fallback_model: z.string().nullable(),
  vision_model: z.string().nullable().describe("The one that is saved."),
  window: z.number().nullable(),
  blind_models: z.array(z.string()),
  problem: z.string().nullable().describe("Why what was set up is not in use."),
});
export type ModelSettings = z.infer<typeof modelSettingsView>;

/** Format 1 saved no provider and no window. */
type Saved = Omit<Endpoint, "api_key" | "timeout_ms" | "provider" | "window"> &
  Partial<Pick<Endpoint, "provider" | "window">> & { sealed_key: string | null; stray?: boolean };

type InUse = Omit<Endpoint, "api_key"> & { saved: Saved | undefined };

/** Saved settings come before the environment. It opens no key, so it works when the key is lost. */
async function inUse(services: Services): Promise<InUse | null> {
  const saved = (await readSetting<Saved>(services, SETTING)) ?? undefined;
  const given = saved ?? services.config.endpoint;
  if (!given) return null;
  const { base_url, provider = providerAt(base_url), models, unnamed, blind_models, fallback_model } = given;
  const known = { provider, base_url, models, unnamed, blind_models, fallback_model, saved };
  const chosen = unnamed?.length
    ? await readSetting<Record<"base_url" | "model", string>>(services, CHOSEN)
    : null;
  return {
    ...(chosen?.base_url === base_url ? withChosen(known, chosen.model) : known),
    ...orEnvironment(services, given),
  };
}

function keyOf({ secrets, config }: Services, { saved }: InUse): string | null {
  return saved ? saved.sealed_key && secrets.open(saved.sealed_key) : (config.endpoint?.api_key ?? null);
}

function orEnvironment(
  { config }: Services,
  given: Pick<Saved, "window" | "vision_model">,
): Pick<Endpoint, "window" | "vision_model" | "timeout_ms"> {
  const { AIMEE_MODEL_WINDOW, AIMEE_MODEL_VISION, AIMEE_MODEL_TIMEOUT } = config.settings;
  return {
    window: given.window ?? AIMEE_MODEL_WINDOW ?? null,
    vision_model: given.vision_model ?? AIMEE_MODEL_VISION ?? null,
    timeout_ms: AIMEE_MODEL_TIMEOUT * SECOND,
  };
}

/** What is in use, without the key. */
export async function modelSettings(services: Services): Promise<ModelSettings> {
  const { config, secrets } = services;
  const used = await inUse(services);
  const sealed = used?.saved?.sealed_key;
  const lost = sealed && secrets.tryOpen(sealed) === null ? LOST_KEY : null;
  return {
    source: used ? (used.saved ? "settings" : "environment") : "none",
    provider: used?.provider ?? null,
    base_url: used?.base_url ?? null,
    has_key: Boolean(used?.saved ? sealed : config.endpoint?.api_key),
    models: used?.models ?? null,
    fallback_model: used?.fallback_model ?? null,
    vision_model: used?.saved?.vision_model ?? null,
    window: used?.window ?? null,
    blind_models: used?.blind_models ?? [],
    problem: used ? (used.saved?.stray ? STRAY_KEY : lost) : config.whyNoEndpoint,
  };
}

/** Null in basic mode. To call a model, use `readyEndpoint`, which sees that each agent has one. */
export async function currentEndpoint(services: Services): Promise<Endpoint | null> {
  const used = await inUse(services);
  if (!used) return null;
  const { saved, ...endpoint } = used;
  if (saved?.stray) throw new KeyWithheld(STRAY_KEY);
  return { ...endpoint, api_key: keyOf(services, used) };
}

/** What would be in use if this were saved. It sends no request. */
export async function endpointFrom(services: Services, choice: ModelChoice): Promise<Endpoint> {
  const { stray, ...endpoint } = await settle(services, choice);
  if (stray) throw new KeyWithheld(STRAY_KEY);
  return { ...endpoint, ...orEnvironment(services, endpoint) };
}

export async function saveModelSettings(services: Services, choice: ModelChoice): Promise<ModelSettings> {
  const { api_key, ...rest } = await settle(services, choice);
  const saved: Saved = { ...rest, sealed_key: api_key && services.secrets.seal(api_key) };
  await writeSetting(services, SETTING, saved);
  return modelSettings(services);
}

async function settle(
  services: Services,
  choice: ModelChoice,
): Promise<Omit<Endpoint, "timeout_ms"> & { stray: boolean }> {
  const used = await inUse(services);
  const { window = null, vision_model, stray } = used?.saved ?? {};
  const current = used && { ...used, window, vision_model, stray, key: () => keyOf(services, used) };
  const { kept, ...server } = serverFor(choice, current, services.config.settings);
  return { ...server, ...modelsFor(choice, server, kept) };
}

export async function clearModelSettings(services: Services): Promise<ModelSettings> {
  await deleteSetting(services, SETTING);
  return modelSettings(services);
}

/** So that every process uses it, and a model that is installed later does not take its place unasked. */
export async function rememberChosen(services: Services, base_url: string, model: string): Promise<void> {
  await writeSetting(services, CHOSEN, { base_url, model });
}
