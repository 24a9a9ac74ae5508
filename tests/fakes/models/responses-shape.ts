// The body of POST /v1/responses, after the SDK's ResponseCreateParams. Of the tools, only functions are known.

import { z } from "zod";

const object = z.strictObject;
const text = z.string();
const name = text.regex(/^[a-zA-Z0-9_-]+$/).max(64);
const callId = text.min(1).max(64);
const schema = z.record(text, z.unknown());
const status = z.enum(["in_progress", "completed", "incomplete"]).nullish();
const idOf = (prefix) => text.startsWith(prefix).max(64).nullish();
const typed = (type, fields = {}) => object({ type: z.literal(type), ...fields });
const oneOf = (...options) => z.discriminatedUnion("type", options);
const textOr = (...parts) => z.union([text, z.array(oneOf(...parts))]);

const prompt_cache_breakpoint = object({ mode: z.literal("explicit") }).nullish();
const input = textOr(
  typed("input_text", { text, prompt_cache_breakpoint }),
  typed("input_image", {
    image_url: text.regex(/^(https?:\/\/|data:image\/(png|jpeg|webp|gif);base64,.)/),
    detail: z.enum(["low", "high", "auto", "original"]).nullish(),
    prompt_cache_breakpoint,
  }),
);
const output = textOr(
  typed("output_text", {
    text,
    annotations: z.array(schema).optional(),
    logprobs: z.array(schema).optional(),
  }),
  typed("refusal", { refusal: text }),
);
const message = { type: z.literal("message"), id: idOf("msg"), status };
const phase = z.enum(["commentary", "final_answer"]).nullish();

const item = z.preprocess(
  (given) => ({ type: given?.id && !given.role ? "item_reference" : "message", ...given }),
  oneOf(
    z.discriminatedUnion("role", [
      object({ ...message, role: z.literal("assistant"), content: output, phase }),
      object({ ...message, role: z.enum(["system", "developer", "user"]), content: input }),
    ]),
    typed("function_call", { id: idOf("fc"), call_id: callId, name, arguments: text, status }),
    typed("function_call_output", { id: idOf("fc"), call_id: callId, output: input, status }),
    typed("reasoning", {
      id: idOf("rs"),
      summary: z.array(typed("summary_text", { text })),
      content: z.array(schema).max(0).nullish(),
      encrypted_content: text.nullish(),
      status,
    }),
    typed("item_reference", { id: text }),
  ),
);

const strict = z.boolean().nullish();
const description = text.nullish();
const optional = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field.nullish()]));

export const BODY = object({
  model: text,
  input: z.union([text, z.array(item).min(1)]),
  ...optional({
    background: z.boolean(),
    include: z.array(z.enum(["reasoning.encrypted_content", "message.output_text.logprobs"])),
    instructions: text,
    max_output_tokens: z.int().min(16),
    metadata: z.record(text, text),
    parallel_tool_calls: z.boolean(),
    previous_response_id: text,
    prompt_cache_key: text.max(64),
    prompt_cache_options: object(optional({ mode: z.enum(["implicit", "explicit"]), ttl: z.literal("30m") })),
    prompt_cache_retention: z.enum(["in_memory", "24h"]),
    reasoning: object(
      optional({
        context: z.enum(["auto", "current_turn", "all_turns"]),
        effort: z.enum(["none", "minimal", "low", "medium", "high", "xhigh", "max"]),
        mode: text,
        summary: z.enum(["auto", "concise", "detailed"]),
      }),
    ),
    safety_identifier: text.max(64),
    service_tier: z.enum(["auto", "default", "flex", "scale", "priority"]),
    store: z.boolean(),
    stream: z.boolean(),
    stream_options: object({ include_obfuscation: z.boolean().optional() }),
    temperature: z.number().min(0).max(2),
    text: object(
      optional({
        format: oneOf(
          typed("text"),
          typed("json_object"),
          typed("json_schema", { name, schema, strict, description }),
        ),
        verbosity: z.enum(["low", "medium", "high"]),
      }),
    ),
    tool_choice: z.union([text.regex(/^(none|auto|required)$/), typed("function", { name })]),
    tools: z.array(typed("function", { name, description, parameters: schema.nullish(), strict })),
    top_logprobs: z.int().min(0).max(20),
    top_p: z.number().min(0).max(1),
    truncation: z.enum(["auto", "disabled"]),
    user: text,
  }),
});
