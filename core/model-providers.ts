/** The API in which a provider is spoken to. Each has its file in agents/gateway/protocols. */
export type Protocol = "responses" | "anthropic" | "ollama" | "completions";

export interface Provider {
  label: string;
  protocol: Protocol;
  /** Null where each account has an address of its own. */
  base_url: string | null;
  /** Its addresses, as `host:port`. */
  hosts?: RegExp;
  /** How its keys begin, and no other provider's. */
  key_prefixes?: string[];
  /** Where a person gets a key. */
  key_page?: string;
  /** For when none is named. Left out, there is no safe guess. */
  model?: string;
  /** It runs on the person's own machine, and needs no key. */
  local?: true;
}

export const DEFAULT_MODEL = "gpt-5.4-mini";

const providers = {
  openai: {
    label: "OpenAI",
    protocol: "responses",
    base_url: "https://api.openai.com/v1",
    hosts: /^([\w-]+\.)?api\.openai\.com$/,
    key_prefixes: ["sk-proj-", "sk-svcacct-"],
    key_page: "https://platform.openai.com/api-keys",
    model: DEFAULT_MODEL,
  },
  anthropic: {
    label: "Anthropic",
    protocol: "anthropic",
    base_url: "https://api.anthropic.com/v1",
    hosts: /^api\.anthropic\.com$/,
    key_prefixes: ["sk-ant-"],
    key_page: "https://console.anthropic.com/settings/keys",
    model: "claude-sonnet-5-5",
  },
  google: {
    label: "Google",
    protocol: "completions",
    base_url: "https://generativelanguage.googleapis.com/v1beta/openai",
    hosts: /^generativelanguage\.googleapis\.com$/,
    key_prefixes: ["AIza"],
    key_page: "https://aistudio.google.com/apikey",
    model: "gemini-3.8-flash",
  },
  openrouter: {
    label: "OpenRouter",
    protocol: "completions",
    base_url: "https://openrouter.ai/api/v1",
    hosts: /^([\w-]+\.)?openrouter\.ai$/,
    key_prefixes: ["sk-or-"],
    key_page: "https://openrouter.ai/settings/keys",
    model: `openai/${DEFAULT_MODEL}`,
  },
  groq: {
    label: "Groq",
    protocol: "completions",
    base_url: "https://api.groq.com/openai/v1",
    hosts: /^api\.groq\.com$/,
    key_prefixes: ["gsk_"],
    key_page: "https://console.groq.com/keys",
    model: "qwen/qwen3.8-27b",
  },
  mistral: {
    label: "Mistral",
    protocol: "completions",
    base_url: "https://api.mistral.ai/v1",
    hosts: /^api\.mistral\.ai$/,
    key_page: "https://console.mistral.ai/api-keys",
    model: "mistral-medium-latest",
  },
  deepseek: {
    label: "DeepSeek",
    protocol: "completions",
    base_url: "https://api.deepseek.com/v1",
    hosts: /^api\.deepseek\.com$/,
    key_page: "https://platform.deepseek.com/api_keys",
    model: "deepseek-flash",
  },
  azure: {
    label: "Azure",
    protocol: "completions",
    base_url: null,
    hosts: /\.(openai|cognitiveservices|services\.ai)\.azure\.com$/,
    key_page: "https://ai.azure.com",
    model: DEFAULT_MODEL,
  },
  ollama: {
    label: "Ollama",
    protocol: "ollama",
    base_url: "http://localhost:11434/v1",
    hosts: /:11434$/,
    local: true,
  },
  lmstudio: {
    label: "LM Studio",
    protocol: "completions",
    base_url: "http://localhost:1234/v1",
    hosts: /:1234$/,
    local: true,
  },
  other: { label: "Other", protocol: "completions", base_url: null, model: DEFAULT_MODEL },
} satisfies Record<string, Provider>;

export type ProviderName = keyof typeof providers;
export const PROVIDERS: Record<ProviderName, Provider> = providers;
export const PROVIDER_NAMES = Object.keys(providers) as [ProviderName, ...ProviderName[]];

export function providerAt(address: string): ProviderName {
  // Companies put Azure behind a gateway of their own.
  if (/\/openai\/deployments\/.*[?&]api-version=/.test(address)) return "azure";
  const host = URL.parse(address)?.host ?? "";
  return PROVIDER_NAMES.find((name) => PROVIDERS[name].hosts?.test(host)) ?? "other";
}

/** Undefined if its beginning does not tell: many providers' keys begin with a plain `sk-`. */
export function ownerOfKey(key: string): ProviderName | undefined {
  return PROVIDER_NAMES.find((name) =>
    PROVIDERS[name].key_prefixes?.some((prefix) => key.startsWith(prefix)),
  );
}

const PREFIXES = ["sk-", ...PROVIDER_NAMES.flatMap((name) => PROVIDERS[name].key_prefixes ?? [])];
const PREFIXED = new RegExp(`(?<![\\w/.-])(?:${PREFIXES.join("|")})[\\w-]{20,}`, "g");

/** Replaces whatever has the shape of a model's key. A long run without hyphens tells one from "sk-rapid-wien-tickets". */
export function withoutKeys(text: string, standIn: string): string {
  return text.replace(PREFIXED, (word) => (/\w{16}/.test(word) ? standIn : word));
}

export function nameOf({ provider, base_url }: { provider: ProviderName; base_url: string }): string {
  return provider === "other" ? new URL(base_url).host : PROVIDERS[provider].label;
}
