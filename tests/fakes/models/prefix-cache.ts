import { createHash } from "node:crypto";
import { partsOf, tokensIn } from "../openai-messages.ts";

/** A chat-completions prompt up to the end of each of its parts, tools first. `marked` is its `cache_control`. */
export function prefixesOf({ model, tools = [], messages }) {
  const hash = createHash("sha256").update(JSON.stringify([model, tools]));
  let seen = tools.length > 0 ? JSON.stringify(tools) : "";
  return messages.flatMap(({ role, content, tool_calls }) =>
    partsOf(content).map(({ cache_control, ...part }) => {
      hash.update(JSON.stringify([role, part.text ?? part, tool_calls]));
      seen += part.text ?? "";
      return { key: hash.copy().digest("hex"), tokens: tokensIn(seen), marked: Boolean(cache_control) };
    }),
  );
}

/** Gives the tokens of the longest prefix that `cache` holds, and then adds those to be kept. */
export function readAndWrite(cache, prefixes, kept = prefixes) {
  const read = prefixes.findLast(({ key }) => cache.has(key))?.tokens ?? 0;
  for (const { key } of kept) cache.add(key);
  return read;
}
