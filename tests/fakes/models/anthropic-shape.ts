// The body of POST /v1/messages, after the SDK's MessageCreateParams. Of the tools, only a client's are known.

import { z } from "zod";

const object = z.strictObject;
const text = z.string();
const id = text.regex(/^[a-zA-Z0-9_-]+$/);
const record = z.record(text, z.unknown());
const flag = z.boolean().optional();
const typed = (type, fields = {}) => object({ type: z.literal(type), ...fields });
const oneOf = (...options) => z.discriminatedUnion("type", options);
const textOr = (...blocks) => z.union([text, z.array(oneOf(...blocks))]);

const cache_control = typed("ephemeral", { ttl: z.enum(["5m", "1h"]).optional() }).nullish();
const words = typed("text", { text, cache_control, citations: z.array(record).nullish() });
const media_type = z.enum(["image/jpeg", "image/png", "image/gif", "image/webp"]);
const image = typed("image", {
  source: oneOf(
    typed("base64", { media_type, data: z.base64() }),
    typed("url", { url: text.startsWith("https://") }),
  ),
  cache_control,
});
const result = typed("tool_result", {
  tool_use_id: id,
  content: textOr(words, image).optional(),
  is_error: flag,
  cache_control,
});
const said = textOr(
  words,
  typed("tool_use", {
    id,
    name: text.min(1),
    input: record,
    caller: typed("direct").optional(),
    cache_control,
  }),
  typed("thinking", { thinking: text, signature: text }),
  typed("redacted_thinking", { data: text }),
);
const shown = {
  display: z.enum(["summarized", "omitted"]).nullish(),
  block_binding: object({ prefix_mismatch_behavior: z.enum(["error", "drop_block"]).nullish() }).nullish(),
};
const serial = { disable_parallel_tool_use: flag };

export const BODY = object({
  model: text,
  max_tokens: z.int().min(0),
  messages: z
    .array(
      z.discriminatedUnion("role", [
        object({ role: z.literal("user"), content: textOr(words, image, result) }),
        object({ role: z.literal("assistant"), content: said }),
        object({ role: z.literal("system"), content: textOr(words) }),
      ]),
    )
    .min(1),
  ...object({
    cache_control,
    inference_geo: text.nullable(),
    metadata: object({ user_id: text.nullish() }),
    output_config: object({
      effort: z.enum(["low", "medium", "high", "xhigh", "max"]).nullish(),
      format: typed("json_schema", { schema: record }).nullish(),
    }),
    service_tier: z.enum(["auto", "standard_only"]),
    speed: z.enum(["standard", "fast"]).nullable(),
    stop_sequences: z.array(text),
    stream: z.boolean(),
    system: textOr(words),
    temperature: z.number().min(0).max(1),
    thinking: oneOf(
      typed("adaptive", shown),
      typed("enabled", { ...shown, budget_tokens: z.int().min(1024) }),
      typed("between_tools"),
      typed("disabled"),
    ),
    tool_choice: oneOf(
      typed("auto", serial),
      typed("any", serial),
      typed("tool", { ...serial, name: text }),
      typed("none"),
    ),
    tools: z.array(
      object({
        type: z.literal("custom").nullish(),
        name: text.regex(/^[a-zA-Z0-9_-]{1,128}$/),
        description: text.optional(),
        input_schema: z.looseObject({ type: z.literal("object") }),
        input_examples: z.array(record).optional(),
        strict: flag,
        defer_loading: flag,
        eager_input_streaming: flag,
        cache_control,
      }),
    ),
    top_k: z.int(),
    top_p: z.number().min(0).max(1),
  }).partial().shape,
});
