// Shapes are from OpenRouter's OpenAPI file. Wordings and the rules on reasoning and caching are only reported.
// The models' names are plausible, and their prices and limits made up.
import { startFakeOpenAI } from "../openai.ts";
import { currentTurn, deltasOf, only } from "../openai-messages.ts";
import { prefixesOf, readAndWrite } from "./prefix-cache.ts";

const USUAL = { window: 1_000_000, output: 128_000, price: 15e-6, inputs: ["text", "image"], tools: true };
const MODELS = {
  "anthropic/claude-sonnet-5.5": {},
  "openai/gpt-5.6-terra": { window: 1_050_000 },
  "google/gemini-3.8-flash": { output: 65_536, price: 3e-6 },
  "google/gemini-3.1-flash-image": {
    window: 65_536,
    output: 32_768,
    tools: false,
    outputs: ["image", "text"],
  },
  "deepseek/deepseek-v4.1-flash": { price: 1e-6 },
  "openai/gpt-oss-120b": { window: 131_072, output: 32_768, price: 1e-6, inputs: ["text"] },
  "meta-llama/llama-3.2-3b-instruct:free": {
    window: 131_072,
    output: 4096,
    price: 0,
    inputs: ["text"],
    tools: false,
  },
};
/** What a token costs, as a share of the price of one that is written. */
const SHARES = { prompt: 0.2, read: 0.02, write: 0.25 };
const SHORTEST_CACHED = 1024;
const MOST_MARKS = 4;

const traitsOf = (model) => ({ ...USUAL, ...MODELS[model] });
const error = (code, message, metadata?) => ({
  status: code,
  message,
  body: { error: { message, code, metadata } },
});

/** The cause is not in `message` but in `metadata.raw`, as the provider's own JSON. */
function providerError(provider_name, message) {
  const raw = JSON.stringify({ error: { message } });
  return { ...error(400, "Provider returned error", { raw, provider_name }), message };
}

/** A reply may have `error: { code, message }`, which comes under status 200: in a stream, after its `text`. */
export function startFakeOpenRouter(options = {}) {
  const cache = new Set();
  /** Each tool call's id, with the `reasoning_details` that came with it. */
  const details = new Map();
  return startFakeOpenAI(
    // `balance` is in dollars, and is not drawn down.
    { apiKey: "sk-or-test", models: Object.keys(MODELS), balance: Infinity, ...options },
    {
      path: "/api/v1",
      textParts: true,
      open: ["/models"],
      error: (status, message) => error(status, message),
      unknownRoute: () => error(404, "Not Found"),
      get({ route }, { models }) {
        if (route === "/key")
          return { data: { label: "sk-or-...", limit: null, usage: 0, is_free_tier: false } };
        return route === "/models" && { data: (models ?? Object.keys(MODELS)).map(listed) };
      },
      badKey: (given) => error(401, given ? "User not found." : "No auth credentials found"),
      badModel: (model) => error(400, `${model} is not a valid model ID`),
      refuse: (request, fake) => routingRefusal(request, fake) || providerRefusal(request, details),
      refuseAudio: (model) =>
        !/^.+\/.*(whisper|transcribe)/.test(model) && error(400, `Model ${model} does not exist`),
      answer({ message, finish_reason, usage }, request, reply) {
        if (reply.error && !request.body.stream) return { status: 200, body: { error: reply.error } };
        const said = { ...thoughtOf(request, message), ...message, content: message.content ?? "" };
        for (const { id } of said.tool_calls ?? []) details.set(id, said.reasoning_details);
        return { message: said, finish_reason, usage: charged(request, usage, cache), error: reply.error };
      },
      stamp: ({ started, model }) => ({
        id: `gen-${started}`,
        created: 1_790_000_000,
        provider: model.split("/")[0],
      }),
      chunks: ({ message: { reasoning_details = [], ...message } }) => {
        const [opening, ...rest] = deltasOf(message);
        const deltas = [opening, ...reasoning_details.flatMap(inFragments), ...rest];
        return [
          ": OPENROUTER PROCESSING",
          ...deltas.map((delta) => only({ role: "assistant", content: "", ...delta })),
        ];
      },
      ending({ finish_reason, usage, error }) {
        if (error) return [{ ...only({ content: "" }, "error"), error }];
        const last = only({ role: "assistant", content: "" }, finish_reason);
        return [last, ": OPENROUTER PROCESSING", { ...last, usage }];
      },
    },
  );
}

function listed(id) {
  const { window, output, price, inputs, outputs = ["text"], tools } = traitsOf(id);
  return {
    id,
    canonical_slug: id,
    name: id.split("/").at(-1),
    created: 1_780_000_000,
    context_length: window,
    architecture: {
      modality: `${inputs.join("+")}->${outputs.join("+")}`,
      input_modalities: inputs,
      output_modalities: outputs,
    },
    pricing: { prompt: (price * SHARES.prompt).toFixed(8), completion: price.toFixed(8) },
    top_provider: { context_length: window, max_completion_tokens: output, is_moderated: false },
    supported_parameters: [
      "max_tokens",
      "temperature",
      ...(tools ? ["tools", "tool_choice", "response_format", "structured_outputs", "reasoning"] : []),
    ],
  };
}

function routingRefusal({ model, tools, pictures, maxTokens }, { balance }) {
  const traits = traitsOf(model);
  if (pictures > 0 && !traits.inputs.includes("image"))
    return error(404, "No endpoints found that support image input");
  if (tools.length > 0 && !traits.tools) return error(404, "No endpoints found that support tool use.");
  if (traits.price === 0) return undefined;
  if (balance <= 0) return error(402, "Insufficient credits. Add more using https://openrouter.ai/credits");
  const wanted = maxTokens ?? traits.output;
  const affordable = Math.floor(balance / traits.price);
  if (wanted <= affordable) return undefined;
  return error(
    402,
    `This request requires more credits, or fewer max_tokens. You requested up to ${wanted} tokens, but can only afford ${affordable}. To increase, visit https://openrouter.ai/settings/credits and add more credits`,
  );
}

function providerRefusal({ body, model, messages }, details) {
  const marks = prefixesOf(body).filter(({ marked }) => marked).length;
  if (model.startsWith("anthropic/") && marks > MOST_MARKS) {
    return providerError(
      "Anthropic",
      `A maximum of 4 blocks with cache_control may be provided. Found ${marks}.`,
    );
  }
  for (const { tool_calls, reasoning_details: sent } of currentTurn(messages)) {
    const given = details.get(tool_calls?.[0]?.id);
    if (!given || (sent && substance(sent) === substance(given))) continue;
    if (model.startsWith("google/")) {
      return providerError("Google", "Function call is missing a thought_signature in functionCall parts.");
    }
    // Claude goes on without its thinking, but not with thinking that was changed or left in fragments.
    if (sent && model.startsWith("anthropic/"))
      return providerError("Anthropic", "Invalid `signature` in `thinking` block");
  }
}

const substance = (details) =>
  JSON.stringify(details.map(({ type, text, signature, data }) => [type, text, signature, data]));

function thoughtOf({ model, started }, { tool_calls }) {
  if (model.startsWith("anthropic/")) {
    const text = `Let me think about request ${started}.`;
    const detail = {
      type: "reasoning.text",
      text,
      signature: `sig${started}`,
      format: "anthropic-claude-v1",
      index: 0,
    };
    return { reasoning: text, reasoning_details: [detail] };
  }
  if (!model.startsWith("google/") || !tool_calls) return {};
  const detail = { type: "reasoning.encrypted", data: `sealed${started}`, id: tool_calls[0].id };
  return { reasoning_details: [{ ...detail, format: "google-gemini-v1", index: 0 }] };
}

/** A text is streamed in fragments that share an `index`, with its signature in the last. */
function inFragments({ text, signature, ...detail }) {
  const fragments = text ? [{ text: text.slice(0, 9) }, { text: text.slice(9) }, { signature }] : [{}];
  return fragments.map((fragment) => ({ reasoning_details: [{ ...detail, ...fragment }] }));
}

/** Claude caches only up to a mark. The others cache by themselves, and charge nothing for the write. */
function charged({ body, model }, usage, cache) {
  const prefixes = prefixesOf(body).filter(({ tokens }) => tokens >= SHORTEST_CACHED);
  let read = 0;
  let written = 0;
  if (model.startsWith("anthropic/")) {
    const marked = prefixes.filter(
      ({ marked }, at) => marked || (body.cache_control && at === prefixes.length - 1),
    );
    read = readAndWrite(cache, prefixes.slice(0, prefixes.indexOf(marked.at(-1)) + 1), marked);
    written = (marked.at(-1)?.tokens ?? 0) - read;
  } else read = readAndWrite(cache, prefixes);
  const input =
    (usage.prompt_tokens - read - written) * SHARES.prompt + read * SHARES.read + written * SHARES.write;
  return {
    cost: (input + usage.completion_tokens) * traitsOf(model).price,
    is_byok: false,
    prompt_tokens_details: { cached_tokens: read, cache_write_tokens: written },
    ...usage,
  };
}
