import { LRUCache } from "lru-cache";
import { sha256 } from "../../core/secrets.ts";

const KEPT_CHARACTERS = 50_000;
const LONGEST_KEY = 5000;
const KEPT_RESULTS = 5000;

/**
 * Remembers a pure reader's latest results, since one post's brief and drafts are read many times over.
 * A result is shared, so it must not be changed.
 */
export function memo<Args extends unknown[], Result extends object>(
  read: (...args: Args) => Result,
  keyOf: (...args: Args) => string,
): (...args: Args) => Readonly<Result> {
  const results = new LRUCache<string, Result>({
    maxSize: KEPT_CHARACTERS,
    maxEntrySize: LONGEST_KEY,
    sizeCalculation: (_, key) => key.length + 50,
  });
  return (...args) => {
    const key = keyOf(...args);
    const result = results.get(key) ?? read(...args);
    results.set(key, result);
    return result;
  };
}

/** The same for small results of texts of any length, which every list of posts asks for again. It keeps no text. */
export function memoOfText<Rest extends unknown[], Result extends object | number>(
  read: (text: string, ...rest: Rest) => Result,
): (text: string, ...rest: Rest) => Readonly<Result> {
  const results = new LRUCache<string, Result>({ max: KEPT_RESULTS });
  return (text, ...rest) => {
    const key = sha256(text) + JSON.stringify(rest);
    // A piece cut from a string holds on to all of it, and a copy does not.
    const result = results.get(key) ?? structuredClone(read(text, ...rest));
    results.set(key, result);
    return result;
  };
}
