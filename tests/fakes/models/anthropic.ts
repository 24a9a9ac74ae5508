import { pieces, tokensIn } from "../openai-messages.ts";
import { MODELS, modelInfo } from "./anthropic-models.ts";
import { blocksOf, promptOf, textIn, turnsOf, useCache } from "./anthropic-prompt.ts";
import { faultIn, shapeFault } from "./anthropic-rules.ts";
import { think, thinkingFault } from "./anthropic-thinking.ts";
import { description, listOf, spoken } from "./scripted-request.ts";
import { namedEvent, parseJson, startScriptedServer } from "./scripted-server.ts";

const VERSIONS = ["2023-06-01", "2026-10-21"];
const THINKING_TOKENS = 64;
const STOPS = { length: "max_tokens", content_filter: "refusal" };
const ERRORS = {
  401: "authentication_error",
  402: "billing_error",
  403: "permission_error",
  404: "not_found_error",
  413: "request_too_large",
  429: "rate_limit_error",
  529: "overloaded_error",
};

function error(status, message = status === 529 ? "Overloaded" : `Status ${status}`) {
  const type = ERRORS[status] ?? (status >= 500 ? "api_error" : "invalid_request_error");
  return { status, message, body: { type: "error", error: { type, message }, request_id: "req_011" } };
}

/** Anthropic's Messages API. Its SDK takes `origin` as the base address. */
export function startFakeAnthropic(options = {}) {
  const cache = new Set();
  const issued = new Map();

  function refuse(request, fake) {
    const { model } = request;
    const malformed = shapeFault(request);
    if (malformed) return error(400, malformed);
    const exists = fake.models?.some((id) => id === model || id.replace(/-\d{8}$/, "") === model) ?? true;
    if (!exists) return error(404, `model: ${model}`);
    const fault = faultIn(request, fake) || thinkingFault(request, fake, issued);
    return fault && error(400, fault);
  }

  function answer(request, reply) {
    const { text, calls } = spoken(request, reply);
    const uses = calls.map(({ name, input, id }, index) => ({
      type: "tool_use",
      id: id ?? `toolu_${request.started}_${index}`,
      name,
      input: typeof input === "string" ? (parseJson(input) ?? {}) : input,
      caller: { type: "direct" },
    }));
    const thought = think(
      request,
      uses.map(({ id }) => id),
      issued,
    );
    const content = [...thought, ...(text ? [{ type: "text", text }] : []), ...uses];
    const thinking_tokens = thought.length * THINKING_TOKENS;
    const usage = {
      ...useCache(cache, request),
      output_tokens: thinking_tokens + tokensIn(content.map(textIn).join("")),
      output_tokens_details: { thinking_tokens },
      service_tier: "standard",
    };
    const stop_reason = STOPS[reply.finish] ?? (uses.length > 0 ? "tool_use" : "end_turn");
    const stop_details =
      stop_reason === "refusal" ? { type: "refusal", category: null, explanation: null } : null;
    const stop = { stop_reason, stop_details, stop_sequence: null };
    const message = {
      id: `msg_${request.started}`,
      type: "message",
      role: "assistant",
      model: request.model,
      content,
      usage,
    };
    return { usage, ...(request.body.stream ? streamOf(message, stop) : { body: { ...message, ...stop } }) };
  }

  const service = {
    error,
    unknownRoute: () => error(404, "Not found"),
    turnAway,
    chats: { "/v1/messages": { describe, refuse, answer } },
    routes: { "GET /v1/models": listModels },
  };
  return startScriptedServer(service, {
    /** The model names that exist, newest first; null for any. */
    models: [...MODELS],
    /** The most tokens in a prompt, in place of each model's own limit. */
    window: null,
    /** Refuses a tool call that comes back without its thinking. Anthropic goes on, with the reasoning lost. */
    requireThinking: true,
    ...options,
  });
}

function turnAway({ "x-api-key": named, authorization, "anthropic-version": version }, { apiKey }) {
  // The SDK sends its key as a bearer token.
  const key = named ?? /^Bearer (.+)/.exec(authorization)?.[1];
  if (apiKey && key !== apiKey) return error(401, key ? "invalid x-api-key" : "x-api-key header is required");
  if (!version) return error(400, "anthropic-version: header is required");
  return !VERSIONS.includes(version) && error(400, `anthropic-version: "${version}" is not a valid version`);
}

function listModels({ query }, fake) {
  const limit = Number(query.get("limit") ?? 20);
  if (!(limit >= 1 && limit <= 1000)) return error(400, "limit: Input should be between 1 and 1000");
  const all = fake.models ?? MODELS;
  const before = query.get("before_id");
  const rest = before ? all.slice(0, all.indexOf(before)) : all.slice(all.indexOf(query.get("after_id")) + 1);
  const page = before ? rest.slice(-limit) : rest.slice(0, limit);
  const data = page.map((id) => modelInfo(id, fake));
  return {
    body: { data, has_more: rest.length > limit, first_id: page[0] ?? null, last_id: page.at(-1) ?? null },
  };
}

function describe(body) {
  const blocks = turnsOf(body).flatMap((turn) => turn.blocks);
  const tools = listOf(body.tools);
  const schema = body.output_config?.format?.schema;
  const forced = tools.find(({ name }) => name && name === body.tool_choice?.name);
  const messages = [...blocksOf(body.system), ...blocks]
    .filter(({ type }) => ["text", "tool_result"].includes(type))
    .map((block) => ({
      role: block.tool_use_id ? "tool" : (block.role ?? "system"),
      content: textIn(block),
    }));
  const shown = blocks.flatMap((block) => [block, ...listOf(block.content)]);
  return {
    ...description({
      messages,
      tools,
      pictures: shown.filter(({ type }) => type === "image").length,
      format: schema && { schema },
      forced: forced && { name: forced.name, schema: forced.input_schema },
    }),
    promptTokens: promptOf(body).at(-1).tokens + tokensIn(JSON.stringify(schema) ?? ""),
  };
}

function streamOf({ content, usage, ...message }, stop) {
  const { cache_creation: _, service_tier: __, output_tokens_details, ...counts } = usage;
  const begun = { ...usage, output_tokens: 1, output_tokens_details: null };
  const start = { ...message, content: [], stop_reason: null, stop_sequence: null, usage: begun };
  return {
    chunks: [
      { type: "message_start", message: start },
      { type: "ping" },
      ...content.flatMap(blockEvents),
    ].map(namedEvent),
    ending: [
      { type: "message_delta", delta: stop, usage: { ...counts, output_tokens_details } },
      { type: "message_stop" },
    ].map(namedEvent),
    failure: [namedEvent(error(529).body)],
  };
}

function blockEvents(block, index) {
  const deltas = (type, field, texts) => texts.map((text) => ({ type, [field]: text }));
  const [empty, written] = {
    text: () => [{ text: "" }, deltas("text_delta", "text", pieces(block.text))],
    thinking: () => [
      { thinking: "", signature: "" },
      [
        ...deltas("thinking_delta", "thinking", pieces(block.thinking)),
        { type: "signature_delta", signature: block.signature },
      ],
    ],
    // A call without arguments streams one empty piece, and never "{}".
    tool_use: () => [
      { input: {} },
      deltas("input_json_delta", "partial_json", [
        "",
        ...pieces(JSON.stringify(block.input).replace(/^{}$/, "")),
      ]),
    ],
  }[block.type]();
  return [
    { type: "content_block_start", index, content_block: { ...block, ...empty } },
    ...written.map((delta) => ({ type: "content_block_delta", index, delta })),
    { type: "content_block_stop", index },
  ];
}
