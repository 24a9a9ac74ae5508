// Models from Ollama's library, and how its API shows them.

import { createHash } from "node:crypto";

const LIBRARY = {
  "qwen3.5": { family: "qwen35", context: 262_144, can: ["completion", "vision", "tools", "thinking"] },
  qwen3: { family: "qwen3", context: 40_960, can: ["completion", "tools", "thinking"] },
  "llama3.2": { family: "llama", context: 131_072, can: ["completion", "tools"] },
  gemma3: { family: "gemma3", context: 131_072, can: ["completion", "vision"] },
  "nomic-embed-text": { family: "nomic-bert", context: 2048, can: ["embedding"] },
};
const OTHER = { family: "llama", context: 131_072, can: ["completion", "vision", "tools"] };

export const MODELS = ["qwen3.5:9b", "qwen3:8b", "llama3.2:latest", "gemma3:4b", "nomic-embed-text:latest"];
export const MODIFIED_AT = "2026-09-01T10:00:00Z";

const tagged = (name) => (name.includes(":") ? name : `${name}:latest`);

/** The installed model of that name, if there is one. */
export function installed(asked, fake) {
  const name = tagged(String(asked));
  if (fake.models && !fake.models.some((own) => tagged(own).toLowerCase() === name.toLowerCase()))
    return undefined;
  const { family, context, can } = LIBRARY[name.split(":")[0]] ?? OTHER;
  const capabilities = (fake.capabilities ?? can).filter((one) => !(fake.blind && one === "vision"));
  return { name, family, context: fake.contextLength ?? context, capabilities };
}

export function listed({ name, family, context, capabilities }) {
  return {
    name,
    model: name,
    modified_at: MODIFIED_AT,
    size: 5_225_388_164,
    digest: createHash("sha256").update(name).digest("hex"),
    details: {
      parent_model: "",
      format: "gguf",
      family,
      families: [family],
      parameter_size: "8.2B",
      quantization_level: "Q4_K_M",
      context_length: context,
    },
    capabilities,
  };
}

export function shown(model) {
  const { details, capabilities, modified_at } = listed(model);
  const model_info = {
    "general.architecture": model.family,
    [`${model.family}.context_length`]: model.context,
  };
  return { template: "{{ .Prompt }}", details, model_info, capabilities, modified_at };
}
