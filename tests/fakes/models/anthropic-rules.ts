// What Anthropic refuses, in its words. Each check gives the complaint, or nothing.

import { traitsOf } from "./anthropic-models.ts";
import { blocksOf, promptOf, turnsOf } from "./anthropic-prompt.ts";
import { BODY } from "./anthropic-shape.ts";
import { firstIssue, schemasIn } from "./scripted-request.ts";

const BINDING_BETA = "thinking-binding-controls-2026-08-01";
const FORMATS = ["date-time", "time", "date", "duration", "email", "hostname", "uri", "ipv4", "ipv6", "uuid"];
const NOT_COMPILED = [
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf", "minLength", "maxLength"],
  ...["maxItems", "uniqueItems", "oneOf", "not", "propertyNames", "patternProperties"],
];
const SAMPLING = ["temperature", "top_p", "top_k"];
const MAGIC = { "/9j/": "image/jpeg", iVBOR: "image/png", R0lGO: "image/gif", UklGR: "image/webp" };

export function shapeFault({ body, headers }) {
  if (body.thinking?.block_binding && !headers["anthropic-beta"]?.includes(BINDING_BETA)) {
    return "thinking.block_binding: Extra inputs are not permitted";
  }
  const removed = headers["anthropic-version"] >= "2026-10-21" && SAMPLING.find((key) => key in body);
  if (removed) return `${removed}: Extra inputs are not permitted`;
  if (body.output_format)
    return "output_format: This field is deprecated. Use 'output_config.format' instead.";
  const issue = firstIssue(BODY, body);
  if (!issue) return undefined;
  const { code, given, pattern, message } = issue;
  const path = issue.path.join(".");
  if (code === "unrecognized_keys") return `${path}: Extra inputs are not permitted`;
  if (given === undefined) return `${path}: Field required`;
  return `${path}: ${pattern ? `String should match pattern '${pattern.slice(1, -1)}'` : message}`;
}

export function faultIn({ body, model, pictures, promptTokens }, fake) {
  const traits = traitsOf(model);
  const window = fake.window ?? traits.window;
  const turns = turnsOf(body);
  return (
    parameterFault(body, traits) ||
    toolFault(body) ||
    formatFault(body.output_config?.format?.schema, "output_config.format.schema") ||
    contentFault(body, turns) ||
    orderFault(turns, traits) ||
    turns.map((turn, at) => pairingFault(turns[at - 1], turn, turns[at + 1])).find(Boolean) ||
    markFault(body) ||
    (fake.blind && pictures > 0 && `'${model}' does not support image input.`) ||
    (promptTokens > window && `prompt is too long: ${promptTokens} tokens > ${window} maximum`)
  );
}

function parameterFault(body, traits) {
  const { model, max_tokens, thinking, tool_choice, output_config } = body;
  if (max_tokens > traits.maxTokens) {
    return `max_tokens: ${max_tokens} > ${traits.maxTokens}, which is the maximum allowed number of output tokens for ${model}`;
  }
  const sampling = SAMPLING.filter((key) => key in body);
  if (!traits.samples && sampling.length > 0) return `\`${sampling[0]}\` is deprecated for this model.`;
  if ("temperature" in body && "top_p" in body) {
    return "`temperature` and `top_p` cannot both be specified for this model. Please use only one.";
  }
  if (thinking && !traits.thinking.includes(thinking.type)) {
    return thinking.type === "adaptive"
      ? "adaptive thinking is not supported on this model"
      : `"thinking.type.${thinking.type}" is not supported for this model. Use "thinking.type.adaptive" and "output_config.effort" to control thinking behavior.`;
  }
  if (thinking?.budget_tokens >= max_tokens)
    return "`max_tokens` must be greater than `thinking.budget_tokens`.";
  const effort = output_config?.effort;
  if (effort && !traits.efforts.includes(effort)) return "This model does not support the effort parameter.";
  if (!["tool", "any"].includes(tool_choice?.type)) return undefined;
  if (!traits.forcesTools) return 'tool_choice: type "tool" and "any" are not supported for this model.';
  return thinking?.type === "enabled" && "Thinking may not be enabled when tool_choice forces tool use.";
}

function toolFault({ tools = [], tool_choice }) {
  const names = tools.map(({ name }) => name);
  if (new Set(names).size < names.length) return "tools: Tool names must be unique.";
  if (tool_choice?.name && !names.includes(tool_choice.name))
    return `Tool '${tool_choice.name}' not found in provided tools`;
  return tools
    .map(({ input_schema, strict }, at) =>
      ["oneOf", "allOf", "anyOf"].some((keyword) => keyword in input_schema)
        ? `tools.${at}.custom.input_schema: input_schema does not support oneOf, allOf, or anyOf at the top level`
        : strict && formatFault(input_schema, `tools.${at}.custom`),
    )
    .find(Boolean);
}

function formatFault(root, path) {
  for (const schema of schemasIn(root)) {
    const { type, format, minItems, additionalProperties, $ref } = schema;
    const where = `${path}: For '${type}' type,`;
    const keyword = NOT_COMPILED.find((key) => key in schema);
    if (keyword) return `${where} property '${keyword}' is not supported`;
    if (minItems > 1) return `${where} 'minItems' values other than 0 or 1 are not supported`;
    if (format && !FORMATS.includes(format)) return `${where} format '${format}' is not supported`;
    if (type === "object" && additionalProperties !== false)
      return `${where} 'additionalProperties' must be explicitly set to false`;
    if ($ref === "#") return `${path}: Circular reference detected in schema definitions`;
  }
}

function contentFault({ messages, system }, turns) {
  const empty = messages.findIndex(({ content }) => content.length === 0);
  if (empty >= 0 && !(empty === messages.length - 1 && messages[empty].role === "assistant")) {
    return `messages.${empty}: all messages must have non-empty content except for the optional final assistant message`;
  }
  for (const { text, source, path } of [
    ...blocksOf(system || []),
    ...turns.flatMap(({ blocks }) => blocks),
  ]) {
    const where = path ? "messages" : "system";
    if (text === "") return `${where}: text content blocks must be non-empty`;
    if (text?.trim() === "") return `${where}: text content blocks must contain non-whitespace text`;
    const actual = Object.entries(MAGIC).find(([start]) => source?.data?.startsWith(start))?.[1];
    if (actual && actual !== source.media_type) {
      return `${path}.image.source.base64: Image does not match the provided media type ${source.media_type}`;
    }
  }
}

function orderFault(turns, traits) {
  const system = turns.find(
    ({ role }, at) => role === "system" && !(traits.laterSystem && turns[at - 1]?.role === "user"),
  );
  if (system) {
    return 'messages: Unexpected role "system". The Messages API accepts a top-level `system` parameter, not "system" as an input message role.';
  }
  if (turns.at(-1).role === "assistant" && !traits.prefills) {
    return "This model does not support assistant message prefill. The conversation must end with a user message.";
  }
  const calls = turns.flatMap(({ blocks }) => blocks.filter(({ type }) => type === "tool_use"));
  const repeated = calls.find(({ id }, at) => calls.findIndex((call) => call.id === id) < at);
  return repeated && `${repeated.path}: \`tool_use\` ids must be unique`;
}

function pairingFault(before, { at, blocks }, after) {
  const stray = blocks.find(
    ({ tool_use_id }) => tool_use_id && !before?.blocks.some(({ id }) => id === tool_use_id),
  );
  if (stray) {
    return `${stray.path}: unexpected \`tool_use_id\` found in \`tool_result\` blocks: ${stray.tool_use_id}. Each \`tool_result\` block must have a corresponding \`tool_use\` block in the previous message.`;
  }
  const calls = blocks.flatMap(({ id }) => id ?? []);
  // Results must come before anything else in their turn.
  const answered = (after?.blocks ?? []).slice(0, calls.length).map(({ tool_use_id }) => tool_use_id);
  const open = calls.filter((id) => !answered.includes(id));
  return (
    open.length > 0 &&
    `messages.${at}: \`tool_use\` ids were found without \`tool_result\` blocks immediately after: ${open.join(", ")}. Each \`tool_use\` block must have a corresponding \`tool_result\` block in the next message.`
  );
}

function markFault(body) {
  const prompt = promptOf(body);
  prompt.at(-1).mark ??= body.cache_control;
  const lives = prompt.filter(({ mark }) => mark).map(({ mark }) => mark.ttl ?? "5m");
  if (lives.length > 4)
    return `A maximum of 4 blocks with cache_control may be provided. Found ${lives.length}.`;
  return (
    /5m.*1h/.test(lives.join()) &&
    "a ttl='1h' cache_control block must not come after a ttl='5m' cache_control block."
  );
}
