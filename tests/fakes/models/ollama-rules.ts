// What Ollama refuses, in its words. Go ignores a field that it does not know, but not one of the wrong type.

import { z } from "zod";
import { firstIssue } from "./scripted-request.ts";

const text = z.string().nullish();
const flag = z.boolean().nullish();
const record = z.record(z.string(), z.unknown()).nullish();
const list = (item) => z.array(item).nullish();

const property = z.object({ type: z.union([z.string(), z.array(z.string())]).nullish(), description: text });
const parameters = z.object({
  type: text,
  required: list(text),
  properties: z.record(z.string(), property).nullish(),
});
const BODY = z.object({
  model: text,
  messages: list(
    z.object({
      role: text,
      content: text,
      thinking: text,
      images: list(z.base64()),
      tool_calls: list(z.object({ id: text, function: z.object({ name: text, arguments: record }) })),
      tool_name: text,
      tool_call_id: text,
    }),
  ),
  tools: list(z.object({ function: z.object({ name: text, parameters: parameters.nullish() }).nullish() })),
  options: record,
  stream: flag,
  truncate: flag,
  shift: flag,
});

export function shapeFault(body) {
  const issue = firstIssue(BODY, body);
  if (issue?.format === "base64")
    return `illegal base64 data at input byte ${issue.given.search(/[^A-Za-z0-9+/]|$/)}`;
  if (issue) {
    const kind = Array.isArray(issue.given) ? "array" : typeof issue.given;
    const field = issue.path.filter((key) => typeof key === "string").join(".");
    return `json: cannot unmarshal ${kind} into Go struct field ChatRequest.${field} of type ${issue.expected}`;
  }
  if (![true, false, "high", "medium", "low", "max"].includes(body.think ?? true)) {
    return `invalid think value: "${body.think}" (must be "high", "medium", "low", "max", true, or false)`;
  }
  return !body.model && "model is required";
}

/** Gives `[status, complaint]`, or nothing. */
export function modelFault({ model: asked, tools, think, format, options }, pictures, model) {
  if (!model) return [404, `model '${asked}' not found`];
  const lacks = (capability) => !model.capabilities.includes(capability);
  if (think && lacks("thinking")) return [400, `"${asked}" does not support thinking`];
  if (lacks("completion")) return [400, `"${asked}" does not support chat`];
  if (tools?.length > 0 && lacks("tools"))
    return [400, `registry.ollama.ai/library/${model.name} does not support tools`];
  const notANumber = ["num_ctx", "num_predict", "num_keep"].find(
    (key) => typeof (options?.[key] ?? 0) !== "number",
  );
  if (notANumber) return [500, `option "${notANumber}" must be of type integer`];
  if (format && format !== "json" && format.constructor !== Object) {
    return [
      500,
      `invalid format: ${JSON.stringify(JSON.stringify(format))}; expected "json" or a valid JSON Schema object`,
    ];
  }
  if (pictures > 0 && lacks("vision")) {
    const message = "Multimodal data provided, but model does not support multimodal requests.";
    return [400, JSON.stringify({ error: { code: 400, message, type: "invalid_request_error" } })];
  }
}
