import { Invalid } from "./errors.ts";
import type { Endpoint } from "./model-endpoint.ts";
import { ownerOfKey, PROVIDERS } from "./model-providers.ts";
import { unwrapPasted } from "./pasted.ts";

export const LONGEST_KEY = 1000;
export const ONE_WORD = /^[\x21-\x7e]*$/;
export const TWO_KEYS = "holds two keys, or the same one twice, so it is sent nowhere";

const WORD_OF_LABEL = /^[\p{L}'’-]{0,15}[:=]?$/u;
/** A short prefix turns up in a random key by chance, so the rest of its key has to follow. */
const SECOND_KEY =
  /[\w-]{16}.*(?:sk-(?:proj|svcacct|ant|or)-[\w-]{8}|(?:gsk_[A-Za-z\d]{20,56}|AIza[\w-]{30,40}|sk-[A-Za-z\d]{32,48}|\s[A-Za-z\d]{32})["']?$)/s;
const REPEATED = /^(.{16,}?)(?:[\s,;]*\1)+$/;

/** The key was not sent to any server. */
export class KeyWithheld extends Invalid {}

const beginsKey = (text: string): boolean => text.startsWith("sk-") || ownerOfKey(text) !== undefined;

/** Without a label before it, and in one piece if it was wrapped. */
export function cleanKey(pasted: string): string {
  const text = unwrapPasted(pasted).replace(/^(\p{L}{1,15} [\p{L} ]{1,40}:)/u, "$1 ");
  const start = [...text.matchAll(/\S+/g)].find(([word]) => beginsKey(word) || !WORD_OF_LABEL.test(word));
  const key = start?.index ? unwrapPasted(text.slice(start.index)) : text;
  const wrapped = /^[\w\s-]+$/.test(key) && (beginsKey(key) || /^\S+ *[\r\n]/.test(key));
  return wrapped && !isTwoKeys(key) ? key.replace(/\s/g, "") : key;
}

export function whyNotOneWord({ input }: { input?: unknown }): string {
  return isTwoKeys(String(input)) ? TWO_KEYS : "must be one word of plain ASCII characters";
}

function isTwoKeys(text: string): boolean {
  if (text.length > LONGEST_KEY) return false;
  const once = REPEATED.exec(text)?.[1] ?? "";
  // A key that someone made up for their own server may well repeat itself.
  const isIssued = beginsKey(once) || (once.length >= 32 && /[a-z]/i.test(once));
  return isIssued || SECOND_KEY.test(text);
}

/** Some proxies take a list of keys, with commas. */
export function hasTwoKeys({ provider, api_key }: Pick<Endpoint, "provider" | "api_key">): boolean {
  return api_key !== null && isTwoKeys(api_key) && !(provider === "other" && api_key.includes(","));
}

/**
 * Whether another provider's key is on its way to OpenAI. DeepSeek's is `sk-` and 32 hex digits. OpenAI also takes
 * session keys and signed tokens, and a short word may stand in for a key that a proxy on the way fills in.
 */
export function isStrayKey({ base_url, api_key }: Pick<Endpoint, "base_url" | "api_key">): boolean {
  return (
    base_url === PROVIDERS.openai.base_url &&
    /^(?:sk-[\da-f]{32}|(?!sk-|sess-|eyJ).{24,})$/.test(api_key ?? "")
  );
}
