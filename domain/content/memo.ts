import { LRUCache } from "lru-cache";

const KEPT_CHARACTERS = 50_000;
const LONGEST_KEY = 5000;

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
