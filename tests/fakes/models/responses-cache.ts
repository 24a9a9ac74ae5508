// Counts a prompt as OpenAI does, with what it reads from its cache and writes there. Nothing expires.

import { traitsOf } from "./responses-models.ts";
import { itemsOf } from "./responses-rules.ts";
import { listOf, withPrefixes } from "./scripted-request.ts";

const MINIMUM = 1024;
const STEP = 128;

/** The prompt in parts, in the order that the model reads them. */
export function promptOf(body) {
  const written = (value) => (value ? JSON.stringify(value) : "");
  return withPrefixes([
    { identity: [body.model, body.prompt_cache_key], text: written(body.tools?.length && body.tools) },
    { text: written(body.text?.format?.schema) },
    { text: body.instructions ?? "" },
    ...itemsOf(body).flatMap((item) => {
      const content = item.content ?? item.output ?? (item.name ? item.name + item.arguments : "");
      const parts = typeof content === "string" ? [{ text: content }] : listOf(content);
      const eligible = item.role === "user" || item.type === "function_call_output";
      return parts.map((part, at) => ({
        identity: [item.role ?? item.type, at, item.call_id, item.encrypted_content, part.image_url],
        text: part.text ?? "",
        marked: Boolean(part.prompt_cache_breakpoint),
        eligible: eligible && at === parts.length - 1,
      }));
    }),
  ]);
}

export function useCache(cache, body) {
  const prompt = promptOf(body);
  if (traitsOf(body.model).breakpoints) return atBreakpoints(cache, prompt, body.prompt_cache_options?.mode);
  return { cached_tokens: longestPrefix(cache, prompt), cache_write_tokens: 0 };
}

/** The implicit breakpoint is at the latest user or tool message, and earlier ones can still be read. */
function atBreakpoints(cache, prompt, mode) {
  const parts = prompt.filter(({ tokens }) => tokens >= MINIMUM);
  const implicit = mode === "explicit" ? [] : parts.filter(({ eligible }) => eligible);
  const explicit = parts.filter(({ marked }) => marked);
  const read = parts.filter((part) => part.marked || implicit.includes(part)).slice(-80);
  const cached_tokens = read.findLast(({ key }) => cache.has(key))?.tokens ?? 0;
  const kept = [...explicit, ...implicit.slice(-1)].slice(-4);
  for (const { key } of kept) cache.add(key);
  return {
    cached_tokens,
    cache_write_tokens: Math.max(0, ...kept.map(({ tokens }) => tokens - cached_tokens)),
  };
}

/** Before gpt-5.6 any prefix is found, in steps of 128 tokens, even within a message. */
function longestPrefix(cache, prompt) {
  const slices = prompt.flatMap(({ identity, text }) => [{ identity }, ...sliced(text)]);
  const steps = withPrefixes(slices).filter(({ tokens }) => tokens >= MINIMUM);
  const found = steps.findLast(({ key }) => cache.has(key))?.tokens ?? 0;
  for (const { key } of steps) cache.add(key);
  return found - (found % STEP);
}

const sliced = (text) => (text.match(/.{1,64}/gs) ?? []).map((piece) => ({ text: piece }));
