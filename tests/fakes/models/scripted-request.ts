// Reads a request for a test's script, and the script's reply, whichever API carries them.

import { createHash } from "node:crypto";
import { answerOf, deltasOf, only, tokensIn } from "../openai-messages.ts";

const BY_NAME = { draft: "creator", verdict: "critic", picture: "describer", voice: "stylist" };
const BY_PROPERTY = { pass: "critic", alt: "describer", voice: "stylist", text: "creator" };

/** A request is described before it is checked, so a list may be anything. */
export const listOf = (value) => (Array.isArray(value) ? value.filter(Boolean) : []);

/** `messages` are `{ role, content }` in plain text. `format` and `forced` (a tool) are `{ name?, schema }`. */
export function description({ messages, tools, pictures, format, forced }) {
  const texts = (...roles) => messages.filter((m) => roles.includes(m.role)).map((m) => m.content);
  const system = texts("system", "developer").join("\n\n");
  const asked = /one JSON object, the "([\w-]+)"/.exec(system)?.[1];
  const ways = { schema: format, tool: forced, prompt: asked && { name: asked } };
  const mode = Object.keys(ways).find((way) => ways[way]) ?? null;
  const { name, schema } = ways[mode] ?? {};
  const property = Object.keys(BY_PROPERTY).find((key) => schema?.properties?.[key]);
  return {
    mode,
    agent: BY_NAME[name] ?? BY_PROPERTY[property] ?? "liaison",
    messages,
    system,
    lastUser: texts("user").at(-1) ?? "",
    lastMessage: messages.at(-1),
    prompt: messages.map(({ content }) => content).join("\n\n"),
    tools: tools.map((tool) => tool?.name),
    pictures,
  };
}

/** The reply as `{ text, calls: [{ name, input, id? }] }`. */
export function spoken({ mode, body }, { text = "", toolCalls = [], json }) {
  if (json === undefined) {
    return { text, calls: toolCalls.map(({ name, id, arguments: input = {} }) => ({ name, id, input })) };
  }
  if (mode === "tool") return { text: "", calls: [{ name: body.tool_choice.name, input: json }] };
  const written = JSON.stringify(json);
  return { text: mode === "prompt" && !body.format ? `\`\`\`json\n${written}\n\`\`\`` : written, calls: [] };
}

export const asJson = (input) => (typeof input === "string" ? input : JSON.stringify(input));

/** Gives each `{ identity, text }` of a prompt the `key` and `tokens` of the prefix that ends with it. */
export function withPrefixes(parts) {
  const hash = createHash("sha256");
  let seen = "";
  return parts.map((part) => {
    hash.update(JSON.stringify([part.identity, part.text]));
    seen += part.text ?? "";
    return { ...part, key: hash.copy().digest("hex"), tokens: tokensIn(seen) };
  });
}

/** The first thing that a zod schema finds wrong, followed into the branch of a union that was meant. */
export function firstIssue(schema, value) {
  const meant = (issues) => issues[0].code !== "invalid_type" || issues[0].path.length > 0;
  let issue = schema.safeParse(value, { reportInput: true }).error?.issues[0];
  while (issue?.errors?.length > 0) {
    const [inner] = issue.errors.find(meant) ?? issue.errors[0];
    issue = { ...inner, path: [...issue.path, ...inner.path] };
  }
  if (!issue) return undefined;
  const path = [...issue.path, ...(issue.keys?.slice(0, 1) ?? [])];
  return { ...issue, path, given: path.reduce((at, key) => at?.[key], value) };
}

/** A JSON schema and every schema within it. */
export function schemasIn(schema) {
  if (!schema || typeof schema !== "object") return [];
  const { properties, $defs, items, anyOf, allOf } = schema;
  const inner = [...Object.values(properties ?? {}), ...Object.values($defs ?? {}), items, anyOf, allOf];
  return [schema, ...inner.flat().flatMap(schemasIn)];
}

/** The answer of a chat-completions route, which OpenAI and Ollama have beside their own. */
export function chatCompletion(request, reply, { fingerprint, deltas = deltasOf }) {
  const { body, model, started } = request;
  const { message, finish_reason, usage } = answerOf(request, reply, (at, index) => `call_${at}_${index}`);
  const stamp = { id: `chatcmpl-${started}`, created: 1, model, system_fingerprint: fingerprint };
  if (!body.stream) {
    const choices = [{ index: 0, message, finish_reason }];
    return { usage, body: { ...stamp, object: "chat.completion", choices, usage } };
  }
  const data = (value) => `data: ${JSON.stringify(value)}\n\n`;
  const chunk = (fields) => data({ ...stamp, object: "chat.completion.chunk", ...fields });
  const counted = body.stream_options?.include_usage ? [chunk({ choices: [], usage })] : [];
  return {
    usage,
    chunks: deltas(message).map((delta) => chunk(only(delta))),
    ending: [chunk(only({}, finish_reason)), ...counted, "data: [DONE]\n\n"],
    failure: [data({ error: { message: "The server had an error.", type: "server_error" } })],
  };
}
