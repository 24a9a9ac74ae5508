// What the strictest chat-completions servers answer 400 to. Each check gives the complaint, or nothing.

const NAME = /^[\w-]{1,64}$/;
const ROLES = ["system", "user", "assistant", "tool"];
const NOT_IN_STRICT_MODE = ["oneOf", "allOf", "not", "if", "default", "patternProperties", "propertyNames"];

const isName = (name) => typeof name === "string" && NAME.test(name);

export function faultIn(body) {
  if (typeof body.model !== "string" || !body.model) return "You must provide a model parameter.";
  if (!Array.isArray(body.messages) || body.messages.length === 0) return "'messages' must not be empty.";
  if (body.stream_options && !body.stream) return "'stream_options' is only allowed when 'stream' is true.";
  return messageFault(body.messages) || toolFault(body) || formatFault(body.response_format);
}

function messageFault(messages) {
  const seen = new Set();
  const open = new Set();
  for (const { role, content, tool_calls, tool_call_id } of messages) {
    if (!ROLES.includes(role)) return `Invalid role: '${role}'.`;
    const parts = role === "user" && Array.isArray(content) && content.every(isPart);
    if (typeof content !== "string" && !parts && !tool_calls) return `A '${role}' message needs content.`;
    if (role === "tool") {
      if (!open.delete(tool_call_id)) return `Tool result '${tool_call_id}' answers no preceding tool call.`;
      continue;
    }
    if (open.size > 0) break;
    if (tool_calls?.length === 0) return "'tool_calls' must not be empty.";
    for (const call of tool_calls ?? []) {
      if (!call.id || seen.has(call.id)) return `Missing or repeated tool call id: '${call.id}'.`;
      if (!isName(call.function?.name)) return `Invalid tool name: '${call.function?.name}'.`;
      if (!holdsObject(call.function.arguments)) return "Tool call arguments must be a JSON object.";
      seen.add(call.id);
      open.add(call.id);
    }
  }
  return open.size > 0 && `These tool calls have no result: ${[...open].join(", ")}.`;
}

function isPart({ type, text, image_url }) {
  return type === "text"
    ? typeof text === "string"
    : type === "image_url" && /^data:image\/(jpeg|png);base64,/.test(image_url?.url);
}

function holdsObject(json) {
  try {
    return JSON.parse(json)?.constructor === Object;
  } catch {
    return false;
  }
}

function toolFault({ tools, tool_choice }) {
  if (tools?.length === 0) return "'tools' must not be empty.";
  const specs = (tools ?? []).map((tool) => tool.function ?? {});
  for (const { name, parameters, strict } of specs) {
    if (!isName(name)) return `Invalid tool name: '${name}'.`;
    if (parameters?.type !== "object") return `The parameters of '${name}' must be of type 'object'.`;
    if (strict && strictFault(parameters)) return strictFault(parameters);
  }
  const forced = tool_choice?.function?.name;
  return forced && !specs.some(({ name }) => name === forced) && `'${forced}' is not among the tools.`;
}

function formatFault(format) {
  if (format?.type !== "json_schema") return undefined;
  const { name, schema, strict } = format.json_schema ?? {};
  if (!isName(name)) return `Invalid schema name: '${name}'.`;
  if (schema?.type !== "object") return "Invalid schema: the root must be of type 'object'.";
  return strict && strictFault(schema);
}

function strictFault(schema) {
  const banned = NOT_IN_STRICT_MODE.find((keyword) => keyword in schema);
  if (banned) return `Invalid schema: '${banned}' is not permitted.`;
  if (!schema.type && !schema.anyOf && !schema.$ref) return "Invalid schema: 'type' is missing.";
  const { properties = {}, required = [], items, anyOf = [], $defs = {} } = schema;
  if (schema.type === "object") {
    if (schema.additionalProperties !== false) return "Invalid schema: 'additionalProperties' must be false.";
    const optional = Object.keys(properties).find((key) => !required.includes(key));
    if (optional) return `Invalid schema: '${optional}' is missing from 'required'.`;
  }
  return [...Object.values(properties), ...Object.values($defs), ...anyOf, items ?? []]
    .flat()
    .map(strictFault)
    .find(Boolean);
}

/** Only the first message is the system's, the user speaks next, and neither side speaks twice in a row. */
export function rolesAlternate(messages) {
  const roles = messages.map(({ role }) => role).slice(messages[0].role === "system" ? 1 : 0);
  const repeats = (role, at) => role !== "tool" && role === roles[at - 1];
  return roles[0] === "user" && !roles.includes("system") && !roles.some(repeats);
}
