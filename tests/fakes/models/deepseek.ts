// From DeepSeek's thinking-mode guide and its table of models. The wordings of refusals are only reported.
import { startFakeOpenAI } from "../openai.ts";
import { currentTurn, deltasOf, only, tokensIn } from "../openai-messages.ts";
import { prefixesOf, readAndWrite } from "./prefix-cache.ts";

const MODELS = ["deepseek-flash", "deepseek-v4-pro"];
/** Still answered, but not listed. */
const OLD_NAMES = ["deepseek-v4-flash", "deepseek-v4-flash-vision-exp"];
const TYPES = { 401: "authentication_error", 402: "unknown_error" };
const UNREADABLE = "Failed to deserialize the JSON body into the target type";

function error(status, message) {
  const type = TYPES[status] ?? "invalid_request_error";
  return { status, message, body: { error: { message, type, param: null, code: "invalid_request_error" } } };
}

const thinks = (body) => body.thinking?.type !== "disabled";

export function startFakeDeepSeek(options = {}) {
  const cache = new Set();
  /** Each tool call's id, with the reasoning that led to it. */
  const reasons = new Map();
  const defaults = {
    apiKey: "sk-deepseek-test",
    models: MODELS,
    /** At 0 every request gets 402. */
    balance: Infinity,
    /** The guide wants reasoning back on "all" assistant messages. Only the current "turn" is reported checked. */
    checksReasoning: "all",
  };
  return startFakeOpenAI(
    { ...defaults, ...options },
    {
      textParts: true,
      open: [],
      error,
      locate: (url) => ({ route: url.pathname.replace(/^\/v1/, "") }),
      unknownRoute: () => ({ status: 404, body: "" }),
      get: ({ route }, { models }) =>
        route === "/models" && {
          object: "list",
          data: (models ?? MODELS).map((id) => ({ id, object: "model", owned_by: "deepseek" })),
        },
      badKey: (given = "") =>
        error(401, `Authentication Fails, Your api key: ****${given.slice(-4)} is invalid`),
      hasModel: (model, { models }) => !models || [...models, ...OLD_NAMES].includes(model),
      badModel: (model, { models }) =>
        error(400, `The supported API model names are ${models.join(", ")}, but you passed ${model}.`),
      refuse(request, fake) {
        if (fake.balance <= 0) return error(402, "Insufficient Balance");
        const fault =
          requestFault(request) || (thinks(request.body) && thinkingFault(request, fake, reasons));
        return fault && error(400, fault);
      },
      callId: (started, index) => `call_0${index}_${started}`,
      answer({ message, finish_reason, usage }, { body, started }) {
        const thought = thinks(body) ? { reasoning_content: `Let me think about request ${started}.` } : {};
        const said = { ...thought, ...message, content: message.content ?? "" };
        for (const { id } of said.tool_calls ?? []) reasons.set(id, said.reasoning_content);
        const hit = readAndWrite(cache, prefixesOf(body));
        const reasoning_tokens = tokensIn(said.reasoning_content ?? "");
        return {
          message: said,
          finish_reason,
          usage: {
            prompt_tokens_details: { cached_tokens: hit },
            prompt_cache_hit_tokens: hit,
            prompt_cache_miss_tokens: usage.prompt_tokens - hit,
            ...(thinks(body) && { completion_tokens_details: { reasoning_tokens } }),
            ...usage,
          },
        };
      },
      stamp: ({ started }) => ({
        id: `deepseek-${started}`,
        created: 1_790_000_000,
        system_fingerprint: "fp_1",
      }),
      chunks: ({ message }, { body }) => [
        ": keep-alive",
        ...deltasOf(message).map((delta) =>
          only(
            thinks(body) && !delta.tool_calls ? { content: null, reasoning_content: null, ...delta } : delta,
          ),
        ),
      ],
      ending: ({ finish_reason, usage }) => [{ ...only({ content: "" }, finish_reason), usage }],
    },
  );
}

function requestFault({ body, model, messages, pictures, prompt }) {
  const developer = messages.findIndex(({ role }) => role === "developer");
  if (developer >= 0) return `${UNREADABLE}: messages[${developer}].role: unknown variant \`developer\``;
  if (pictures > 0 && model === "deepseek-v4-pro") {
    return `${UNREADABLE}: messages[${messages.length - 1}]: unknown variant \`image_url\`, expected \`text\``;
  }
  const format = body.response_format?.type;
  if (format === "json_schema") return "This response_format type is unavailable now";
  if (format === "json_object" && !/json/i.test(prompt)) {
    return "Prompt must contain the word 'json' in some form to use 'response_format' of type 'json_object'.";
  }
}

function thinkingFault({ body, messages }, { checksReasoning }, reasons) {
  if (![undefined, "auto", "none"].includes(body.tool_choice)) {
    return "Thinking mode does not support this tool_choice";
  }
  // An empty string is reported to pass, but the guide wants what the model thought, in full.
  const lacksIt = ({ role, reasoning_content, tool_calls }) =>
    role === "assistant" &&
    (typeof reasoning_content !== "string" ||
      reasoning_content !== (reasons.get(tool_calls?.[0]?.id) ?? reasoning_content));
  const checked = checksReasoning === "all" ? messages : currentTurn(messages);
  return (
    body.tools &&
    checked.some(lacksIt) &&
    "The `reasoning_content` in the thinking mode must be passed back to the API."
  );
}
