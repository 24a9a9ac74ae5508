// Fields and shapes are from Groq's TypeScript SDK. Which model does what, and every wording, is only reported.
import { refusal, startFakeOpenAI } from "../openai.ts";
import { deltasOf, only, unknownKey } from "../openai-messages.ts";

const CHAT = { window: 131_072, inputs: ["text"], outputs: ["text"] };
const AUDIO = { window: 448, inputs: ["audio"], outputs: ["transcription"] };
const MODELS = {
  "whisper-large-v3": AUDIO,
  "meta-llama/llama-prompt-guard-2-86m": { window: 512 },
  "openai/gpt-oss-120b": { tools: true, schema: true },
  "openai/gpt-oss-20b": { tools: true, schema: true },
  "openai/gpt-oss-safeguard-20b": { tools: true, schema: true },
  "qwen/qwen3.6-27b": { tools: true, inputs: ["text", "image"] },
  "qwen/qwen3.8-27b": { tools: true, schema: true, inputs: ["text", "image"] },
  "groq/compound": {},
  "canopylabs/orpheus-v1-english": { window: 4000, outputs: ["speech"] },
  "whisper-large-v3-turbo": AUDIO,
};
// The SDK lacks `stream_options`, which is reported to work.
const FIELDS =
  `model messages citation_options compound_custom disable_tool_validation documents frequency_penalty
  include_reasoning max_completion_tokens max_tokens n parallel_tool_calls presence_penalty reasoning_effort
  reasoning_format response_format search_settings seed service_tier stop store stream stream_options temperature
  tool_choice tools top_p user`.split(/\s+/);
const SOUNDS = "flac mp3 mp4 mpeg mpga m4a ogg opus wav webm".split(" ");
const PROPERTIES = { assistant: ["reasoning", "tool_calls"], tool: ["tool_call_id"] };

const traitsOf = (model) => ({ ...CHAT, ...(MODELS[model] ?? { tools: true }) });
const badModel = (model) =>
  refusal(404, `The model \`${model}\` does not exist or you do not have access to it.`, "model_not_found");

/** A reply may be `{ failedGeneration }`: what the model wrote in place of a well-formed tool call. */
export function startFakeGroq(options = {}) {
  return startFakeOpenAI(
    // `tokensAMinute` is held against each request alone. The free plan's is 8,000.
    { apiKey: "gsk_test", models: Object.keys(MODELS), tokensAMinute: Infinity, ...options },
    {
      path: "/openai/v1",
      textParts: true,
      open: [],
      unknownRoute: (method, url) =>
        refusal(404, `Unknown request URL: ${method} ${url.pathname}.`, "unknown_url"),
      get: ({ route }, { models }) =>
        route === "/models" && { object: "list", data: (models ?? Object.keys(MODELS)).map(listed) },
      badKey: () => refusal(401, "Invalid API Key", "invalid_api_key"),
      badModel,
      refuse(request, fake) {
        const fault = fieldFault(request) || modelFault(request);
        return fault ? refusal(400, fault) : tooLarge(request, fake.tokensAMinute);
      },
      refuseAudio(model, form) {
        if (MODELS[model] !== AUDIO) return badModel(model);
        const known = SOUNDS.includes(form.get("file").name.split(".").at(-1));
        return !known && refusal(400, `file must be one of the following types: [${SOUNDS.join(" ")}]`);
      },
      callId: (started, index) => `fc_${started}_${index}`,
      answer({ message: { content, ...message }, finish_reason, usage }, request, reply) {
        const error = toolFailure(request, message, reply);
        if (error && !request.body.stream) return { status: 400, body: { error } };
        return {
          message: error ? { role: "assistant" } : { ...withThought(request, content), ...message },
          finish_reason,
          usage: { queue_time: 0.02, prompt_time: 0.01, completion_time: 0.1, total_time: 0.11, ...usage },
          error,
        };
      },
      stamp: ({ started }) => ({
        id: `chatcmpl-${started}`,
        created: 1_790_000_000,
        system_fingerprint: "fp_1",
      }),
      chunks: ({ message: { tool_calls = [], ...message } }) =>
        [
          ...deltasOf(message),
          ...tool_calls.map((call, index) => ({ tool_calls: [{ ...call, index }] })),
        ].map((delta) => only(delta)),
      ending({ finish_reason, usage, error }, { body, started }) {
        if (error)
          return [`event: error\ndata: ${JSON.stringify({ error: { ...error, status_code: 400 } })}`];
        const last = { ...only({}, finish_reason), x_groq: { id: `req_${started}`, usage } };
        return body.stream_options?.include_usage ? [last, { choices: [], usage }] : [last];
      },
    },
  );
}

function listed(id) {
  const { window, inputs, outputs } = traitsOf(id);
  return {
    id,
    object: "model",
    created: 1_780_000_000,
    owned_by: "Groq",
    active: true,
    context_window: window,
    max_completion_tokens: Math.min(window, 16_384),
    input_modalities: inputs,
    output_modalities: outputs,
  };
}

function fieldFault({ body, messages }) {
  const unknown = unknownKey(body, FIELDS);
  if (unknown) return `property '${unknown}' is unsupported`;
  for (const [at, message] of messages.entries()) {
    const extra = unknownKey(message, ["role", "content", "name", ...(PROPERTIES[message.role] ?? [])]);
    if (extra) {
      return `'messages.${at}' : for 'role:${message.role}' the following must be satisfied[('messages.${at}' : property '${extra}' is unsupported)]`;
    }
  }
}

function modelFault({ body, model, messages, mode, tools, pictures, prompt }) {
  const traits = traitsOf(model);
  if (!traits.outputs.includes("text")) return `The model \`${model}\` does not support chat completions`;
  if (pictures > 0 && !traits.inputs.includes("image")) {
    return `messages[${messages.findIndex(({ content }) => Array.isArray(content))}].content must be a string`;
  }
  if (tools.length > 0 && !traits.tools) return "`tool calling` is not supported with this model";
  if (mode === "schema" && !traits.schema) {
    return "This model does not support response format `json_schema`. See supported models at https://console.groq.com/docs/structured-outputs#supported-models";
  }
  // These are its guide's words; the server's own are not known.
  if (mode === "schema" && body.stream)
    return "Streaming and tool use are not currently supported with Structured Outputs";
  if (body.response_format && tools.length > 0)
    return "json mode cannot be combined with tool/function calling";
  if (body.response_format?.type === "json_object" && !/json/i.test(prompt)) {
    return "'messages' must contain the word 'json' in some form, to use 'response_format' of type 'json_object'.";
  }
}

/** What a request may write counts against the limit, as well as its prompt. */
function tooLarge({ model, promptTokens, maxTokens = 0 }, limit) {
  const requested = promptTokens + maxTokens;
  if (requested <= limit) return undefined;
  const message = `Request too large for model \`${model}\` in organization \`org_01\` service tier \`on_demand\` on tokens per minute (TPM): Limit ${limit}, Requested ${requested}, please reduce your message size and try again. Need more tokens? Upgrade to Dev Tier today at https://console.groq.com/settings/billing`;
  return { status: 413, message, body: { error: { message, type: "tokens", code: "rate_limit_exceeded" } } };
}

/** Groq checks a call itself, so a client never sees one for a tool that it did not offer. */
function toolFailure({ body, tools }, { tool_calls = [] }, { failedGeneration }) {
  const stray =
    !body.disable_tool_validation && tool_calls.find((call) => !tools.includes(call.function.name));
  if (!stray && !failedGeneration) return undefined;
  return {
    message: stray
      ? `Tool call validation failed: tool call validation failed: attempted to call tool '${stray.function.name}' which was not in request.tools`
      : "Failed to call a function. Please adjust your prompt. See 'failed_generation' for more details.",
    type: "invalid_request_error",
    code: "tool_use_failed",
    failed_generation: failedGeneration ?? JSON.stringify(stray.function),
  };
}

/** Without tools or a format, Qwen thinks aloud in its answer unless it is told otherwise. */
function withThought({ body, model, started }, content) {
  const reasoning = `Let me think about request ${started}.`;
  const said = content === null ? {} : { content };
  if (
    body.include_reasoning === false ||
    body.reasoning_format === "hidden" ||
    body.reasoning_effort === "none"
  )
    return said;
  const aloud =
    model.startsWith("qwen/") && body.reasoning_format !== "parsed" && !body.tools && !body.response_format;
  return aloud ? { content: `<think>\n${reasoning}\n</think>\n\n${content}` } : { reasoning, ...said };
}
