import { cleanText, clip, oneLine } from "../../core/text.ts";
import { parseObject } from "../answers/json.ts";

/** An error body, in any of the shapes that compatible servers use. */
export interface Complaint {
  /** The status named in the body, which is how OpenRouter reports a failure under 200. */
  status: number | undefined;
  /** All of it, to recognise the cause by. Never shown. */
  evidence: string;
  /** The server's own sentence, short and without the key. It may be empty. */
  quote: string;
}

export function readComplaint(body: unknown, key: string | null): Complaint {
  const evidence = (typeof body === "string" ? body : JSON.stringify(body)).slice(0, 4000);
  const status = /"(?:code|status)":"?([45]\d\d)\b/.exec(evidence)?.[1];
  const sentence = oneLine(cleanText(sentenceIn(body) ?? "").slice(0, 4000));
  const quote = sentence.startsWith("<") ? "" : clip(withoutKey(sentence, key), 320);
  return { status: status ? Number(status) : undefined, evidence, quote };
}

function sentenceIn(body: unknown, depth = 0): string | undefined {
  if (depth > 5) return undefined;
  if (typeof body === "string") {
    // Proxies pass on the provider's JSON as a string.
    const inner = parseObject(body.replace(/^\s*\[(.*)\]\s*$/s, "$1"));
    return inner ? sentenceIn(inner, depth + 1) : body;
  }
  if (body === null || typeof body !== "object") return undefined;
  const fields = new Map(Object.entries(body));
  const candidates = ["metadata", "raw", "message", "error", "detail", "msg", "0"];
  return candidates.map((name) => sentenceIn(fields.get(name), depth + 1)).find(Boolean);
}

/** Servers echo a key whole, cut short or masked in the middle, so any word with a piece of it goes. */
function withoutKey(text: string, key: string | null): string {
  if (!key) return text;
  const size = Math.min(6, key.length);
  const pieces = Array.from({ length: key.length - size + 1 }, (_, start) => key.slice(start, start + size));
  pieces.push(key.slice(0, 4), key.slice(-4));
  return text.replace(/\S+/g, (word) => (pieces.some((piece) => word.includes(piece)) ? "[key]" : word));
}
