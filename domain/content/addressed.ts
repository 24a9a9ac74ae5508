import { literal, oneOf } from "./patterns.ts";

export interface Name<Target> {
  spelling: string;
  means: Target;
  /** It is an everyday word too. */
  loose: boolean;
}

/** Names that stand together, as in "Instagram, X and the blog". */
interface List<Target> {
  names: Name<Target>[];
  start: number;
  end: number;
}

const NEARBY = 60;
const ARTICLE = "(?:(?:an?|the|our|my|their|one) )?";
const PIECE = "(?:post|version|draft|caption|thread|update|copy|text|one|pin|reel|story|campaign)s?";
const TOPIC = String.raw`(?:about|announcing|saying|promoting|telling|mentioning|regarding|that)\b`;

const TOPIC_START = new RegExp(String.raw`\b${TOPIC}`);
const JOINS = new RegExp(
  `^(?: ${PIECE})?(?: ?[,&+/] ?| )(?:(?:and|or|plus) )?(?:also )?${ARTICLE}(?:(?:for|on) ${ARTICLE})?$`,
);

// What may stand before a list.
const RULED_OUT = new RegExp(
  String.raw`\b(?:(?:us|me) (?:on|at|by|via)|(?:not|no|except|skip|without|instead of)(?: for| on)?) ${ARTICLE}$`,
);
const PREPOSITION = new RegExp(String.raw`\b(?:for|on|to|as|into) (?:both |just |only )?${ARTICLE}$`);
const ORDERED = new RegExp(
  String.raw`\b(?:write|draft|create|make|send|do|need|want|like|prepare|compose|generate|shorten|rewrite|redo|edit|change|fix|add|just|only|also)(?: me| us| up)? ${ARTICLE}(?:(?:short|quick|long|new|fun|weekly|monthly) )?$`,
);
const OPENS = new RegExp(`^(?:/draft |please |(?=an? ))?${ARTICLE}$`);
const EXISTING = /\b(?:new|latest|last|recent) $/;

// What may stand after one.
const CLOSES = new RegExp(
  String.raw`^(?:$| ?[,.:;!?()–—]| - | ${TOPIC}| (?:for|on|to|with|and|but|please|too|only|as well|instead|now|today|tomorrow|this|by|re|more|less|a bit|should|(?:short|long|funni|warm|punchi|friendli)er)\b)`,
);
const NAMES_PIECE = new RegExp(String.raw`^ ${PIECE}\b`);

/** Builds a reader of the names that a request is addressed to, as opposed to those it speaks of. */
export function addressedIn<Target>(names: Name<Target>[]): (sentence: string) => Target[] {
  // A space is optional, so it adds no length, and "linkedin" is tried before the everyday "linked in".
  const letters = ({ spelling }: Name<Target>): number => spelling.replaceAll(" ", "").length;
  const longestFirst = names.toSorted(
    (a, b) => letters(b) - letters(a) || a.spelling.length - b.spelling.length,
  );
  const groups = longestFirst.map(({ spelling }) => `(${literal(spelling).replaceAll(" ", "[ -]?")})`);
  const pattern = new RegExp(
    String.raw`(?<![\p{L}\p{N}@#.-]|\d )${oneOf(groups)}(?![\p{L}\p{N}@]|[.-][\p{L}\p{N}]|(?<=\.\w+)/)`,
    "gu",
  );
  return (sentence) => {
    const text = sentence.toLowerCase().replace(/\s+/g, " ").trim();
    const lists: List<Target>[] = [];
    for (const match of text.matchAll(pattern)) {
      const name = longestFirst[match.slice(1).findIndex(Boolean)];
      if (!name) continue;
      const end = match.index + match[0].length;
      const last = lists.at(-1);
      if (last && JOINS.test(text.slice(last.end, match.index))) {
        last.names.push(name);
        last.end = end;
      } else lists.push({ names: [name], start: match.index, end });
    }
    const topicAt = TOPIC_START.exec(text)?.index ?? text.length;
    return [...new Set(lists.flatMap((list) => meant(list, text, topicAt)).map((name) => name.means))];
  };
}

function meant<Target>({ names, start, end }: List<Target>, text: string, topicAt: number): Name<Target>[] {
  const before = text.slice(Math.max(0, start - NEARBY), start);
  const after = text.slice(end, end + NEARBY);
  if (RULED_OUT.test(before)) return [];
  const closed = CLOSES.test(after) || NAMES_PIECE.test(after);
  const introduced = PREPOSITION.test(before) || ORDERED.test(before);
  if (start > topicAt) return closed && (introduced || /\b(?:and|plus) an? $/.test(before)) ? names : [];
  // In "for Instagram, email us at…" the list ends before its last name.
  if (names.some((name) => !name.loose))
    return closed || names.length === 1 || !names.at(-1)?.loose ? names : names.slice(0, -1);
  const asked = introduced || OPENS.test(before) || (NAMES_PIECE.test(after) && !EXISTING.test(before));
  return asked && (closed || /\b(?:for|an?) $/.test(before)) ? names : [];
}
