// What OpenAI refuses, in its words. Each check gives a refusal, or nothing.

import { faultIn } from "../openai-rules.ts";
import { traitsOf } from "./responses-models.ts";
import { BODY } from "./responses-shape.ts";
import { firstIssue, listOf, schemasIn } from "./scripted-request.ts";

const NOT_STRICT = ["oneOf", "allOf", "not", "if", "dependentRequired", "patternProperties", "propertyNames"];
const FORMATS = ["date-time", "time", "date", "duration", "email", "hostname", "ipv4", "ipv6", "uuid"];
const RECORDINGS = ["flac", "m4a", "mp3", "mp4", "mpeg", "mpga", "oga", "ogg", "wav", "webm"];

export function refusal(status, message = `Status ${status}`, param = null, code = null) {
  const type = status >= 500 ? "server_error" : "invalid_request_error";
  return { status, message, body: { error: { message, type, param, code } } };
}

const bad = (message, param?, code?) => refusal(400, message, param, code);
const quoted = (values) => values.map((value) => `'${value}'`).join(", ");
const unsupported = (param, hint = "") =>
  bad(
    `Unsupported parameter: '${param}' is not supported with this model.${hint}`,
    param,
    "unsupported_parameter",
  );

export const itemsOf = ({ input }) =>
  typeof input === "string" ? [{ role: "user", content: input }] : listOf(input);

export const partsIn = (item) => listOf(item.content ?? item.output);

/** `issued` holds, by id, each item that the server gave: `{ item, stored, reasoning }`. */
export function responseRefusal(request, fake, issued) {
  const { body, model, pictures, promptTokens } = request;
  const traits = traitsOf(model, body.reasoning?.effort);
  const window =
    "Your input exceeds the context window of this model. Please adjust your input and try again.";
  return (
    shapeFault(body) ||
    (!exists(model, fake) &&
      bad(`The requested model '${model}' does not exist.`, "model", "model_not_found")) ||
    (!traits.writes &&
      bad(`The requested model '${model}' is not supported with the Responses API.`, "model")) ||
    parameterFault(body, traits) ||
    toolFault(body) ||
    formatFault(body) ||
    replayFault(body, issued) ||
    callFault(itemsOf(body)) ||
    (fake.blind && pictures > 0 && bad(`Model '${model}' does not support image inputs.`, "input")) ||
    (promptTokens > (fake.window ?? traits.window) && bad(window, "input", "context_length_exceeded"))
  );
}

const exists = (model, fake) => !fake.models || fake.models.includes(model);

function shapeFault(body) {
  const issue = firstIssue(BODY, body);
  if (!issue) return undefined;
  const { code, given, prefix, message } = issue;
  const param = issue.path.join(".").replace(/\.(\d+)/g, "[$1]");
  const values = issue.values ?? issue.options;
  if (code === "unrecognized_keys") return bad(`Unknown parameter: '${param}'.`, param, "unknown_parameter");
  if (given === undefined)
    return bad(`Missing required parameter: '${param}'.`, param, "missing_required_parameter");
  if (values)
    return bad(`Invalid value: '${given}'. Supported values are: ${quoted(values)}.`, param, "invalid_value");
  const reason = prefix ? `'${given}'. Expected an ID that begins with '${prefix}'` : message;
  return bad(`Invalid '${param}': ${reason}.`, param, "invalid_value");
}

function parameterFault(body, traits) {
  const { model, reasoning, text, temperature, top_p, previous_response_id: previous } = body;
  if (previous) return bad(`Previous response with id '${previous}' not found.`, "previous_response_id");
  if (reasoning?.effort && traits.efforts.length === 0) return unsupported("reasoning.effort");
  const unfit = (value, param, values) =>
    value &&
    !values.includes(value) &&
    bad(
      `Unsupported value: '${value}' is not supported with the '${model}' model. Supported values are: ${quoted(values)}.`,
      param,
      "unsupported_value",
    );
  const encrypted = traits.efforts.length === 0 && body.include?.includes("reasoning.encrypted_content");
  const marked = itemsOf(body)
    .flatMap(partsIn)
    .some((part) => part.prompt_cache_breakpoint);
  const caching = marked ? "prompt_cache_breakpoint" : body.prompt_cache_options && "prompt_cache_options";
  return (
    unfit(reasoning?.effort, "reasoning.effort", traits.efforts) ||
    (traits.version < 5 && unfit(text?.verbosity, "text.verbosity", ["medium"])) ||
    (traits.reasons && (temperature ?? 1) !== 1 && unsupported("temperature")) ||
    (traits.reasons && (top_p ?? 1) !== 1 && unsupported("top_p")) ||
    (encrypted && bad("Encrypted content is not supported with this model.", "include")) ||
    (caching &&
      !traits.breakpoints &&
      bad(`${caching} is not supported on this model`, caching, "invalid_parameter"))
  );
}

function toolFault({ tools, tool_choice }) {
  for (const [at, { name, parameters, strict }] of listOf(tools).entries()) {
    const fault = parameters && schemaFault(parameters, strict);
    const param = `tools[${at}].parameters`;
    if (fault)
      return bad(`Invalid schema for function '${name}': ${fault}`, param, "invalid_function_parameters");
  }
  const forced = tool_choice?.name;
  const missing = forced && !listOf(tools).some(({ name }) => name === forced);
  return missing && bad(`Tool choice '${forced}' not found in 'tools' parameter.`, "tool_choice");
}

function formatFault({ text, input }) {
  const { type, name, schema, strict } = text?.format ?? {};
  if (type === "json_object" && !/json/i.test(JSON.stringify(input))) {
    const rule = "must contain the word 'json' in some form to use 'text.format' of type 'json_object'";
    return bad(`Response input messages ${rule}.`, "input");
  }
  const fault = schema && schemaFault(schema, strict ?? true);
  return (
    fault &&
    bad(`Invalid schema for response_format '${name}': ${fault}`, "text.format.schema", "invalid_json_schema")
  );
}

function schemaFault(root, strict) {
  if (root.type !== "object") {
    return `schema must be a JSON Schema of 'type: "object"', got 'type: "${root.type ?? "None"}"'.`;
  }
  return strict && schemasIn(root).map(strictFault).find(Boolean);
}

function strictFault(schema) {
  const { type, anyOf, $ref, format, properties = {}, required = [], additionalProperties } = schema;
  const banned = NOT_STRICT.find((keyword) => keyword in schema);
  if (banned) return `'${banned}' is not permitted.`;
  if (!type && !anyOf && !$ref) return "schema must have a 'type' key.";
  if (format && !FORMATS.includes(format)) return `'${format}' is not a valid format.`;
  if (![type].flat().includes("object")) return undefined;
  if (additionalProperties !== false)
    return "'additionalProperties' is required to be supplied and to be false.";
  const optional = Object.keys(properties).find((key) => !required.includes(key));
  const rule = "'required' is required to be supplied and to be an array including every key in properties";
  return optional && `${rule}. Missing '${optional}'.`;
}

function replayFault(body, issued) {
  const items = itemsOf(body);
  for (const [at, { id, type, role, encrypted_content }] of items.entries()) {
    const known = issued.get(id);
    const earlier = (wanted) => items.slice(0, at).some((item) => item.id === wanted);
    if (id && earlier(id))
      return bad(
        `Duplicate item found with id ${id}. Remove duplicate items from your input and try again.`,
        "input",
      );
    const referred =
      type === "item_reference" || (!type && !role) || (type === "reasoning" && !encrypted_content);
    if (referred && !known?.stored) {
      const why =
        " Items are not persisted when `store` is set to false. Try again with `store` set to true, or remove this item from your input.";
      return refusal(404, `Item with id '${id}' not found.${body.store === false ? why : ""}`, "input");
    }
    if (encrypted_content && encrypted_content !== known?.item.encrypted_content) {
      return bad(
        `The encrypted content for item ${id} could not be verified.`,
        null,
        "invalid_encrypted_content",
      );
    }
    const without = `Item '${id}' of type '${known?.item.type}' was provided without its required`;
    if (known?.reasoning && !earlier(known.reasoning))
      return bad(`${without} 'reasoning' item: '${known.reasoning}'.`, "input");
    const next = items[at + 1];
    const followed = next?.role === "assistant" || ["function_call", "item_reference"].includes(next?.type);
    if (type === "reasoning" && !followed) return bad(`${without} following item.`, "input");
  }
}

function callFault(items) {
  const called = new Set();
  const open = new Set();
  for (const { type, call_id } of items) {
    if (type === "function_call") for (const calls of [called, open]) calls.add(call_id);
    if (type !== "function_call_output") continue;
    if (!called.has(call_id))
      return bad(`No tool call found for function call output with call_id ${call_id}.`, "input");
    open.delete(call_id);
  }
  return open.size > 0 && bad(`No tool output found for function call ${[...open][0]}.`, "input");
}

const unknownModel = (model) =>
  refusal(
    404,
    `The model \`${model}\` does not exist or you do not have access to it.`,
    null,
    "model_not_found",
  );

export function chatRefusal({ body, model, messages, tools, pictures }, fake) {
  const { version, efforts, reasons, writes } = traitsOf(model, body.reasoning_effort);
  if (!exists(model, fake)) return unknownModel(model);
  if (!writes)
    return refusal(
      404,
      "This is not a chat model and thus not supported in the v1/chat/completions endpoint.",
      "model",
    );
  if (version >= 5.4 && reasons && tools.length > 0) {
    return bad(
      `Function tools with reasoning_effort are not supported for ${model} in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.`,
      "reasoning_effort",
    );
  }
  const unfit = (param, words) =>
    bad(`Unsupported value: '${param}' does not support ${words}`, param, "unsupported_value");
  const { reasoning_effort: effort, temperature = 1 } = body;
  if (effort && !efforts.includes(effort))
    return unfit(
      "reasoning_effort",
      `'${effort}' with this model. Supported values are: ${quoted(efforts)}.`,
    );
  if (reasons && temperature !== 1)
    return unfit("temperature", `${temperature} with this model. Only the default (1) value is supported.`);
  if (efforts.length > 0 && body.max_tokens)
    return unsupported("max_tokens", " Use 'max_completion_tokens' instead.");
  if (fake.blind && pictures > 0)
    return bad("Invalid content type. image_url is only supported by certain models.");
  const plain = messages.map((message) =>
    message.role === "developer" ? { ...message, role: "user" } : message,
  );
  const fault = faultIn({ ...body, messages: plain });
  return fault && bad(fault);
}

export function transcriptionRefusal(form, fake) {
  const [model, file] = [form.get("model"), form.get("file")];
  if (!model || !file?.name) return bad(`you must provide a ${model ? "file" : "model"} parameter`);
  if (!exists(model, fake) || !traitsOf(model).transcribes) return unknownModel(model);
  if (file.size > 26_214_400)
    return refusal(413, `413: Maximum content size limit (26214400) exceeded (${file.size} bytes read)`);
  return (
    !RECORDINGS.includes(file.name.split(".").at(-1)) &&
    bad(`Invalid file format. Supported formats: [${quoted(RECORDINGS)}]`)
  );
}
