/** Words that say nothing of what a post is about: how it is asked for, and praise. */
const IDLE = new Set(
  `post posts announce announcement promote write mention include tell people everyone please fb facebook instagram insta
  new next upcoming coming free lovely famous delicious tasty fresh popular great amazing usual regular monthly weekly
  beitrag posten neuen neue nächsten publicar nuevo nueva próximo publier nouveau prochain pubblica nuovo prossimo novo bericht nieuwe`.split(
    /\s+/,
  ),
);

/** Where what sets a thing apart follows its name: "café helado". */
const MODIFIERS_FOLLOW = ["spanish", "french", "italian", "portuguese"];

/** A text's words in lower case, in the runs that no mark or number breaks. */
export function phrasesOf(text: string): string[][] {
  return text
    .toLowerCase()
    .replace(/https?:\/\/[^\s/]+|['’]s\b/g, "")
    .split(/[^\p{L}\p{M} '’-]+/u)
    .map((run) => (run.match(/\p{L}{2,40}/gu) ?? []).map((word) => (IDLE.has(word) ? "" : word)));
}

/**
 * Whether the text names what a passage has, and not a special kind of it: "pumpkin latte" is no "latte".
 * `telling` is all of the text's words but the small ones, and `matched` those of them that the passage has.
 */
export function namesPlainly(
  phrases: string[][],
  telling: string[],
  matched: string[],
  stemmer: string,
): boolean {
  const setsApart = (word = ""): boolean => telling.includes(word) && !matched.includes(word);
  return phrases.some((words) =>
    words.some((word, at) => {
      if (!matched.includes(word) || matched.includes(words[at - 1] ?? "")) return false;
      const end = words.findIndex((next, to) => to > at && !matched.includes(next));
      return !setsApart(MODIFIERS_FOLLOW.includes(stemmer) ? words[end] : words[at - 1]);
    }),
  );
}
