// Fields, names and shapes are from Mistral's OpenAPI file and guides, and the rules on roles and ids from
// mistral-common. The envelopes of errors are only reported.
import { startFakeOpenAI } from "../openai.ts";
import { only, pieces, unknownKey } from "../openai-messages.ts";

const CHAT = ["completion_chat", "function_calling"];
const MODELS = {
  "mistral-embed": [],
  "mistral-medium-3-5": [...CHAT, "vision", "reasoning"],
  "mistral-medium-latest": [...CHAT, "vision", "reasoning"],
  "mistral-small-2603": [...CHAT, "vision", "reasoning"],
  "mistral-small-latest": [...CHAT, "vision", "reasoning"],
  "mistral-large-latest": [...CHAT, "vision"],
  "ministral-8b-latest": [...CHAT, "vision"],
  "codestral-latest": [...CHAT, "completion_fim"],
  "mistral-ocr-latest": ["ocr", "vision"],
  "mistral-moderation-2603": ["moderation", "classification"],
  "voxtral-mini-latest": ["audio_transcription"],
};
const CAPABILITIES = [...new Set(Object.values(MODELS).flat())];
const FIELDS =
  `model temperature top_p max_tokens stream stop random_seed metadata messages response_format tools
  tool_choice presence_penalty frequency_penalty n prediction parallel_tool_calls prompt_mode reasoning_effort
  guardrails prompt_cache_key safe_prompt`.split(/\s+/);
const PROPERTIES = { assistant: ["tool_calls", "prefix"], tool: ["tool_call_id", "name"] };
const MAY_FOLLOW = {
  system: ["system", "user", "assistant"],
  user: ["system", "user", "assistant"],
  assistant: ["user", "assistant", "tool"],
  // Later versions of mistral-common let a user follow too. Which one the service runs is not known.
  tool: ["assistant", "tool"],
};

const can = (model, capability) => (MODELS[model] ?? MODELS["mistral-medium-latest"]).includes(capability);

/** There is no `error` around it, and a 422's message is an object. */
function error(status, message, type = "invalid_request_error", code = null) {
  const body = { object: "error", message, type, param: null, code };
  return { status, body, message: typeof message === "string" ? message : JSON.stringify(message) };
}
const badModel = (model) => error(400, `Invalid model: ${model}`, "invalid_model", "1500");

export function startFakeMistral(options = {}) {
  const defaults = {
    apiKey: "mistral-test",
    models: Object.keys(MODELS),
    /** Its OpenAPI file forbids the field and 422 is reported, though a later page of its guide asks for it. */
    refuseStreamOptions: true,
    /** Thinks without being asked by `reasoning_effort: "high"`, as the Magistral models did. */
    thinks: false,
  };
  return startFakeOpenAI(
    { ...defaults, ...options },
    {
      textParts: true,
      open: [],
      error: (status, message) => error(status, message),
      unknownRoute: () => ({ status: 404, body: { message: "no Route matched with those values" } }),
      get: ({ route }, { models }) =>
        route === "/models" && { object: "list", data: (models ?? Object.keys(MODELS)).map(listed) },
      badKey: () => ({ status: 401, message: "Unauthorized", body: { detail: "Unauthorized" } }),
      hasModel: (model, { models }) => can(model, "completion_chat") && (!models || models.includes(model)),
      badModel,
      refuse: (request, fake) => extraField(request, fake) || messageRefusal(request),
      refuseAudio: (model) => !can(model, "audio_transcription") && badModel(model),
      callId: (started, index) => `c${index}x${started}`.padEnd(9, "Z"),
      answer({ message: { content, tool_calls, ...message }, ...answer }, { body, started }, _reply, fake) {
        const thinking = thought(`Let me think about request ${started}.`);
        const chunks = [thinking, ...(content ? [{ type: "text", text: content }] : [])];
        return {
          ...answer,
          message: {
            ...message,
            content: fake.thinks || body.reasoning_effort === "high" ? chunks : (content ?? ""),
            // A call comes without its `type`, as is reported.
            tool_calls: tool_calls?.map(({ type: _, ...call }, index) => ({ ...call, index })) ?? null,
          },
        };
      },
      stamp: ({ started }) => ({ id: `mistral${started}`, created: 1_790_000_000 }),
      chunks: ({ message: { role, content } }) => [
        only({ role, content: "" }),
        ...contentDeltas(content).map((piece) => only({ content: piece })),
      ],
      ending: ({ message: { tool_calls }, finish_reason, usage }) => [
        { ...only({ content: "", ...(tool_calls && { tool_calls }) }, finish_reason), usage },
      ],
    },
  );
}

const thought = (text) => ({ type: "thinking", thinking: [{ type: "text", text }] });

/** Lists while it thinks, one list that holds the turn from thought to text, and strings after that. */
function contentDeltas(content) {
  if (typeof content === "string") return pieces(content);
  const thoughts = pieces(content[0].thinking[0].text).map((piece) => [thought(piece)]);
  const [text, ...rest] = pieces(content[1]?.text);
  if (text) thoughts.at(-1).push({ type: "text", text });
  return [...thoughts, ...rest];
}

const listed = (id) => ({
  id,
  object: "model",
  created: 1_780_000_000,
  owned_by: "mistralai",
  capabilities: Object.fromEntries(CAPABILITIES.map((capability) => [capability, can(id, capability)])),
  name: id,
  max_context_length: can(id, "completion_chat") ? 262_144 : 8192,
  aliases: [],
  deprecation: null,
  type: "base",
});

function extraField({ body, messages }, { refuseStreamOptions }) {
  const places = [
    [body, [], refuseStreamOptions ? FIELDS : [...FIELDS, "stream_options"]],
    ...messages.flatMap((message, at) => {
      const loc = ["messages", at, message.role];
      const parts = Array.isArray(message.content) ? message.content : [];
      return [
        [message, loc, ["role", "content", ...(PROPERTIES[message.role] ?? [])]],
        ...parts.map((part, n) => [
          part,
          [...loc, "content", n],
          ["type", "text", "image_url", "thinking", "closed"],
        ]),
        ...(message.tool_calls ?? []).map((call, n) => [
          call,
          [...loc, "tool_calls", n],
          ["id", "type", "function", "index"],
        ]),
      ];
    }),
  ];
  for (const [object, loc, known] of places) {
    const key = unknownKey(object, known);
    if (!key) continue;
    const msg = "Extra inputs are not permitted";
    return error(422, {
      detail: [{ type: "extra_forbidden", loc: ["body", ...loc, key], msg, input: object[key] }],
    });
  }
}

function messageRefusal({ model, messages, pictures }) {
  const outOfOrder = (message) => error(400, message, "invalid_request_message_order", "3230");
  for (const [at, { role, tool_calls }] of messages.entries()) {
    if (!MAY_FOLLOW[role]) {
      const msg = `Input tag '${role}' found using 'role' does not match any of the expected tags: 'assistant', 'system', 'tool', 'user'`;
      return error(422, { detail: [{ type: "union_tag_invalid", loc: ["body", "messages", at], msg }] });
    }
    const before = messages[at - 1]?.role;
    if (before && !MAY_FOLLOW[before].includes(role))
      return outOfOrder(`Unexpected role '${role}' after role '${before}'`);
    const call = tool_calls?.find(({ id }) => !/^[a-zA-Z0-9]{9}$/.test(id));
    if (call) {
      const message = `Tool call id was ${call.id} but must be a-z, A-Z, 0-9, with a length of 9.`;
      return error(400, message, "invalid_function_call", "3280");
    }
  }
  const { role, prefix } = messages.at(-1);
  if (role !== "user" && role !== "tool" && !prefix) {
    return outOfOrder(
      `Expected last role User or Tool (or Assistant with prefix True) for serving but got ${role}`,
    );
  }
  if (pictures > 0 && !can(model, "vision")) {
    return error(400, "Image input is not enabled for this model", "invalid_request_invalid_args", "3051");
  }
}
