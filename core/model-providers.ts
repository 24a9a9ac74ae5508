/** The API in which a provider is spoken to. Each has its file in agents/gateway/protocols. */
export type Protocol = "responses" | "anthropic" | "ollama" | "completions";

export interface Provider {
  label: string;
  protocol: Protocol;
  /** Null where each account has an address of its own. */
  base_url: string | null;
  /** Its addresses, as `host:port`. */
  hosts?: RegExp;
}

const providers = {
  openai: {
    label: "OpenAI",
    protocol: "responses",
    base_url: "https://api.openai.com/v1",
    hosts: /^([\w-]+\.)?api\.openai\.com$/,
  },
  anthropic: {
    label: "Anthropic",
    protocol: "anthropic",
    base_url: "https://api.anthropic.com/v1",
    hosts: /^api\.anthropic\.com$/,
  },
  google: {
    label: "Google",
    protocol: "completions",
    base_url: "https://generativelanguage.googleapis.com/v1beta/openai",
    hosts: /^generativelanguage\.googleapis\.com$/,
  },
  openrouter: {
    label: "OpenRouter",
    protocol: "completions",
    base_url: "https://openrouter.ai/api/v1",
    hosts: /^([\w-]+\.)?openrouter\.ai$/,
  },
  groq: {
    label: "Groq",
    protocol: "completions",
    base_url: "https://api.groq.com/openai/v1",
    hosts: /^api\.groq\.com$/,
  },
  mistral: {
    label: "Mistral",
    protocol: "completions",
    base_url: "https://api.mistral.ai/v1",
    hosts: /^api\.mistral\.ai$/,
  },
  deepseek: {
    label: "DeepSeek",
    protocol: "completions",
    base_url: "https://api.deepseek.com/v1",
    hosts: /^api\.deepseek\.com$/,
  },
  azure: {
    label: "Azure",
    protocol: "completions",
    base_url: null,
    hosts: /\.(openai|cognitiveservices|services\.ai)\.azure\.com$/,
  },
  ollama: { label: "Ollama", protocol: "ollama", base_url: "http://localhost:11434/v1", hosts: /:11434$/ },
  lmstudio: {
    label: "LM Studio",
    protocol: "completions",
    base_url: "http://localhost:1234/v1",
    hosts: /:1234$/,
  },
  other: { label: "Other", protocol: "completions", base_url: null },
} satisfies Record<string, Provider>;

export type ProviderName = keyof typeof providers;
export const PROVIDERS: Record<ProviderName, Provider> = providers;
export const PROVIDER_NAMES = Object.keys(providers) as [ProviderName, ...ProviderName[]];

export function providerAt(address: string): ProviderName {
  const host = URL.parse(address)?.host ?? "";
  return PROVIDER_NAMES.find((name) => PROVIDERS[name].hosts?.test(host)) ?? "other";
}
