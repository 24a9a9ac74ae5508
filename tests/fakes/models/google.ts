// Gemini's OpenAI-compatible endpoint. The address and the rule on signatures are from Google's guides.
// Its fields, its list, the wordings and the shape of a stream are only reported, not verified.
import { createHash } from "node:crypto";
import { startFakeOpenAI } from "../openai.ts";
import { currentTurn, only, pieces, unknownKey } from "../openai-messages.ts";

const MODELS = [
  "gemini-2.5-flash",
  "gemini-2.5-flash-preview-tts",
  "gemini-3.1-pro-preview",
  "gemini-3.1-flash-lite",
  "gemini-3.1-flash-image",
  "gemini-3.8-flash",
  "gemini-flash-latest",
  "gemini-embedding-001",
  "imagen-4.0-generate-001",
  "veo-3.1-generate-preview",
  "aqa",
];
const NOT_FOR_CHAT = /tts|embedding|imagen|veo|aqa/;
const FIELDS = `model messages tools tool_choice parallel_tool_calls response_format stream stream_options
  temperature top_p n stop max_tokens max_completion_tokens presence_penalty reasoning_effort modalities audio
  service_tier user extra_body`.split(/\s+/);
const STATUSES = { 400: "INVALID_ARGUMENT", 404: "NOT_FOUND", 429: "RESOURCE_EXHAUSTED", 503: "UNAVAILABLE" };
/** What Google's guide says to send for a call that no Gemini model made. */
const STAND_INS = ["skip_thought_signature_validator", "context_engineering_is_the_way_to_go"];
const THINKING_TOKENS = 40;

const error = (code, message) => ({
  status: code,
  message,
  body: [{ error: { code, message, status: STATUSES[code] ?? "INTERNAL" } }],
});
const unknownName = (name, at, why = "Cannot find field.") =>
  `Invalid JSON payload received. Unknown name "${name}"${at ? ` at '${at}'` : ""}: ${why}`;
const bare = (model) => model?.replace(/^models\//, "");
const signatureOf = (call) => call.extra_content?.google?.thought_signature;

export function startFakeGoogle(options = {}) {
  const signatures = new Set(STAND_INS);
  const defaults = {
    apiKey: "AIza-test",
    models: MODELS,
    /**
     * Schema keywords that a tool may not use. A list of types is refused too, unless this is empty.
     * They are reported of Gemini's own API and of gateways to it; this endpoint may let more through.
     */
    refusedKeywords: "const exclusiveMinimum exclusiveMaximum propertyNames patternProperties $ref".split(
      " ",
    ),
    /** The `index` of every streamed tool call. It has been seen both missing and always 0. */
    callIndex: undefined,
  };
  return startFakeOpenAI(
    { ...defaults, ...options },
    {
      path: "/v1beta/openai",
      textParts: true,
      open: [],
      error,
      unknownRoute: () => ({ status: 404, body: "" }),
      get: ({ route }, { models }) =>
        route === "/models" && { object: "list", data: (models ?? MODELS).map(listed) },
      badKey: (given) =>
        error(
          400,
          given ? "API key not valid. Please pass a valid API key." : "Missing Authorization header.",
        ),
      hasModel: (model, { models }) => !NOT_FOR_CHAT.test(model) && (!models || models.includes(bare(model))),
      badModel: (model) =>
        error(
          404,
          `models/${bare(model)} is not found for API version v1main, or is not supported for generateContent. Call ListModels to see the list of available models and their supported methods.`,
        ),
      refuse(request, fake) {
        const fault = requestFault(request, fake) || signatureFault(request, signatures);
        return fault && error(400, fault);
      },
      callId: (started, index) => `function-call-${started}0${index}`,
      answer({ message: { content, ...message }, finish_reason, usage }, { started }) {
        const [first] = message.tool_calls ?? [];
        if (first) {
          const thought_signature = createHash("sha512").update(`${started}`).digest("base64");
          first.extra_content ??= { google: { thought_signature } };
          signatures.add(signatureOf(first));
        }
        return {
          message: { ...message, ...(content !== null && { content }) },
          finish_reason,
          // Thinking is paid for, but shows only in the total.
          usage: { ...usage, total_tokens: usage.total_tokens + THINKING_TOKENS },
        };
      },
      stamp: ({ started }) => ({ id: `gemini${started}`, created: 1_790_000_000 }),
      chunks: ({ message: { role, content, tool_calls = [] }, usage }, request, { callIndex }) =>
        [
          ...pieces(content).map((piece) => ({ role, content: piece })),
          ...tool_calls.map((call) => ({ role, tool_calls: [{ ...call, index: callIndex }] })),
        ].map((delta) => ({ choices: [{ index: 0, delta }], ...runningUsage(request, usage) })),
      ending: ({ finish_reason, usage }, request) => [
        {
          ...only({ role: "assistant" }, finish_reason === "tool_calls" ? "stop" : finish_reason),
          ...runningUsage(request, usage),
        },
      ],
    },
  );
}

const listed = (id) => ({ id: `models/${id}`, object: "model", owned_by: "google", display_name: id });

/** Every chunk has the usage so far, so a client that adds them up counts too much. */
const runningUsage = ({ body }, usage) => body.stream_options?.include_usage && { usage };

function requestFault({ body, messages }, { refusedKeywords }) {
  const unknown = unknownKey(body, FIELDS);
  if (unknown) return unknownName(unknown);
  const first = messages.find(({ role }) => role !== "system" && role !== "developer");
  if (!first) return "* GenerateContentRequest.contents: contents is not specified\n";
  if (first.tool_calls) {
    return "Please ensure that function call turn comes immediately after a user turn or after a function response turn.";
  }
  if (refusedKeywords.length === 0) return undefined;
  return (body.tools ?? [])
    .map((tool, at) =>
      schemaFault(
        tool.function?.parameters,
        `tools[0].function_declarations[${at}].parameters`,
        refusedKeywords,
      ),
    )
    .find(Boolean);
}

function schemaFault(schema, path, refused) {
  if (!schema) return undefined;
  const keyword = refused.find((name) => name in schema);
  if (keyword) return unknownName(keyword, path);
  if (Array.isArray(schema.type))
    return unknownName("type", path, "Proto field is not repeating, cannot start list.");
  return [
    ...Object.values(schema.properties ?? {}).map((inner, at) => [inner, `properties[${at}].value`]),
    ...(schema.anyOf ?? []).map((inner, at) => [inner, `any_of[${at}]`]),
    [schema.items, "items"],
  ]
    .map(([inner, step]) => schemaFault(inner, `${path}.${step}`, refused))
    .find(Boolean);
}

/** From Gemini 3 on, the first call of each step since the user last spoke needs its signature. */
function signatureFault({ model, messages }, signatures) {
  const sent = messages.flatMap(({ tool_calls }) => tool_calls ?? []).map(signatureOf);
  if (sent.some((signature) => signature && !signatures.has(signature)))
    return "Corrupted thought signature.";
  if (bare(model).startsWith("gemini-2")) return undefined;
  const step = currentTurn(messages).find(({ tool_calls }) => tool_calls?.[0] && !signatureOf(tool_calls[0]));
  return (
    step &&
    `Function call is missing a thought_signature in functionCall parts. This is required for tools to work correctly, and missing thought_signature may lead to degraded model performance. Additional data, function call \`default_api:${step.tool_calls[0].function?.name}\` , position ${messages.indexOf(step) + 1}. Please refer to https://ai.google.dev/gemini-api/docs/thought-signatures for more details.`
  );
}
