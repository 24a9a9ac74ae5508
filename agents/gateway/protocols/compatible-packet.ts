import { z } from "zod";
import type { Usage } from "../../chat.ts";

// What compatible servers send back. They differ in small ways, so an odd field counts as a missing one.

function lenient<T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | undefined>> {
  return schema.optional().catch(undefined).optional();
}

const text = lenient(z.string());
const tokens = lenient(z.int32().nonnegative());

const textParts = z
  .array(z.object({ type: text, text }))
  .transform((parts) => parts.map((part) => (part.type === "text" ? (part.text ?? "") : "")).join(""));

const callPart = z.looseObject({
  index: lenient(z.number()),
  id: text,
  function: lenient(
    z.object({
      name: text,
      arguments: lenient(
        z.union([z.string(), z.looseObject({}).transform((input) => JSON.stringify(input))]),
      ),
    }),
  ),
});

const message = z.looseObject({
  content: lenient(z.union([z.string(), textParts])),
  refusal: text,
  tool_calls: lenient(z.array(callPart)),
});

const usage = z
  .object({
    prompt_tokens: tokens,
    completion_tokens: tokens,
    prompt_tokens_details: lenient(z.object({ cached_tokens: tokens, cache_write_tokens: tokens })),
    prompt_cache_hit_tokens: tokens,
    cache_read_input_tokens: tokens,
    cache_creation_input_tokens: tokens,
    cost: lenient(z.number().nonnegative()),
  })
  .transform(
    ({ prompt_tokens_details: details, ...given }): Usage => ({
      input_tokens: given.prompt_tokens ?? 0,
      output_tokens: given.completion_tokens ?? 0,
      cache_read_tokens:
        details?.cached_tokens ?? given.prompt_cache_hit_tokens ?? given.cache_read_input_tokens ?? 0,
      cache_write_tokens: details?.cache_write_tokens ?? given.cache_creation_input_tokens ?? 0,
      cost: given.cost ?? null,
    }),
  );

const choice = z.object({
  message: lenient(message),
  delta: lenient(message),
  finish_reason: text,
  error: z.unknown().optional(),
});

/** A whole completion, or one chunk of a stream. */
export const packetSchema = z
  .object({
    choices: lenient(z.array(choice)),
    usage: lenient(usage),
    x_groq: lenient(z.object({ usage: lenient(usage) })),
    system_fingerprint: text,
    error: z.unknown().optional(),
  })
  .catch({});

export type CallPart = z.infer<typeof callPart>;
