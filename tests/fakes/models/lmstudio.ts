// The lists and the values of `tool_choice` are from LM Studio's docs. Its errors are only reported.
import { startFakeOpenAI } from "../openai.ts";

const MODELS = {
  "text-embedding-nomic-embed-text-v1.5": { type: "embedding", longest: 2048 },
  "google/gemma-4-26b-a4b": { vision: true },
  "openai/gpt-oss-20b": { longest: 131_072 },
};

const traitsOf = (model) => ({ type: "llm", vision: false, longest: 262_144, ...MODELS[model] });

/** Its `error` is a string. */
const error = (status, message) => ({ status, message, body: { error: message } });

export function startFakeLmStudio(options = {}) {
  const defaults = {
    models: Object.keys(MODELS),
    /** The models in memory. Another is loaded when it is first asked for. */
    loaded: ["google/gemma-4-26b-a4b"],
    /** The window with which a model is loaded, whatever it could take. */
    window: 4096,
  };
  return startFakeOpenAI(
    { ...defaults, ...options },
    {
      textParts: true,
      error,
      unknownRoute: (method, url) => error(200, `Unexpected endpoint or method. (${method} ${url.pathname})`),
      get({ url }, fake) {
        const models = fake.models ?? Object.keys(MODELS);
        if (url.pathname === "/api/v1/models") return { models: models.map((id) => listed(id, fake)) };
        if (url.pathname === "/api/v0/models")
          return { object: "list", data: models.map((id) => listedInV0(id, fake)) };
        const data = models.map((id) => ({ id, object: "model", owned_by: "organization_owner" }));
        return url.pathname === "/v1/models" && { object: "list", data };
      },
      // A name that it does not know is answered by a model in memory.
      hasModel: (model, { models, loaded }) => loaded.length > 0 || !models || models.includes(model),
      badModel: () =>
        error(
          400,
          "No models loaded. Please load a model in the developer page or use the 'lms load' command.",
        ),
      refuse(request, fake) {
        if (fake.models?.includes(request.model)) fake.loaded = [...new Set([...fake.loaded, request.model])];
        const fault = faultIn(request);
        return fault && error(400, fault);
      },
      callId: (started, index) => `${365_174_000 + started * 10 + index}`,
      answer: ({ message, ...answer }) => ({
        ...answer,
        message: { tool_calls: [], ...message, content: message.content ?? "" },
      }),
      stamp: ({ started, model }) => ({
        id: `chatcmpl-${started}`,
        created: 1_790_000_000,
        system_fingerprint: model,
      }),
      tooLong,
    },
  );
}

function faultIn({ body, model, pictures }) {
  if (typeof body.tool_choice === "object") {
    return "Invalid tool_choice type: 'object'. Supported string values: none, auto, required";
  }
  if (body.response_format?.type === "json_object")
    return "'response_format.type' must be 'json_schema' or 'text'";
  if (pictures > 0 && !traitsOf(model).vision)
    return "Model does not support images. Please use a model that does.";
}

/** It stops writing at the end of the window, so `max_tokens` need not fit. */
const tooLong = ({ promptTokens }, window) =>
  promptTokens >= window &&
  `The number of tokens to keep from the initial prompt is greater than the context length (n_keep: ${promptTokens}>= n_ctx: ${window}). Try to load the model with a larger context length, or provide a shorter input.`;

function listed(key, { loaded, window }) {
  const { type, vision, longest } = traitsOf(key);
  return {
    type,
    key,
    publisher: key.split("/")[0],
    display_name: key.split("/").at(-1),
    loaded_instances: loaded.includes(key) ? [{ id: key, config: { context_length: window } }] : [],
    max_context_length: longest,
    format: "gguf",
    ...(type === "llm" && { capabilities: { vision, trained_for_tool_use: true } }),
  };
}

function listedInV0(id, { loaded, window }) {
  const { type, vision, longest } = traitsOf(id);
  return {
    id,
    object: "model",
    type: vision ? "vlm" : { llm: "llm", embedding: "embeddings" }[type],
    max_context_length: longest,
    // `loaded_context_length` is only reported.
    ...(loaded.includes(id) ? { state: "loaded", loaded_context_length: window } : { state: "not-loaded" }),
  };
}
