import { before, LETTERS, meet, pattern, spanOf, WORD_END, WORD_START, whole } from "./details/detail.ts";
import { tidied } from "./details/find.ts";
import { CHANGE, INSTEAD, NOT } from "./details/roles.ts";
import { keywords } from "./details/words.ts";
import { literal } from "./patterns.ts";
import {
  alike,
  applied,
  type Edit,
  isBare,
  isRange,
  replacing,
  same,
  type Value,
  valuesIn,
} from "./support/values.ts";

/** Longer feedback is a rewrite, and a longer brief is an article. */
const LONGEST_FEEDBACK = 2000;
const LONGEST_TEXT = 20_000;
const MOST_SENTENCES = 20;

const SMALL_WORDS =
  "(?: (?:on|at|the|from|it|that|am|um|den|el|la|las|a|à|le|il|alle|às|o|op|om|de|for|für))*";
const REJECTS = pattern(`${WORD_START}(?:${NOT})${SMALL_WORDS} $`);
const PREFERS = pattern(`${WORD_START}(?:${INSTEAD})${SMALL_WORDS} $`);
const CHANGES = pattern(`${WORD_START}(?:${CHANGE})(?: [${LETTERS}]+){0,4} $`);
const BECOMES = pattern(
  "^ ?(?:-+>|→|=>|should (?:be|say|read)|is wrong|muss|sollte|debe ser|doit être|moet)",
);
const INTO = "to|with|for|into|zu|in|durch|auf|por|a|par|en|con|para|naar|door";
const FOLLOWS_INTO = pattern(`${whole(INTO)}${SMALL_WORDS} $`);
const ADDS = pattern(
  whole(
    "add|also|too|mention|plus|as well|auch|ergänze|außerdem|también|añade|aussi|ajoutez?|anche|aggiungi|também|acrescenta|ook|voeg",
  ),
);
/** Feedback about when the post goes out says nothing of its facts. */
const SCHEDULES = pattern(
  `^(?:please )?${whole("post|send|publish|schedule|poste|sende|publica|publiez?|pubblica|plaats")}`,
);
const CLAUSES = /,? (?:and|but|und|aber) |; /i;
const RESTATES = pattern(
  whole(
    "actually|sorry|oops|correction|i meant?|it'?s|is|are|should (?:be|say)|make (?:it|that|the)|(?:moved|postponed|rescheduled) to|verschoben auf|(?:no )?wait|change|now|starts|costs?|eigentlich|ist|kostet|beginnt|en realidad|perdón|es|son|cuesta|empieza|en fait|c'est|est|coûte|in realtà|è|costa|na verdade|é|custa|eigenlijk|kost|begint",
  ),
  "g",
);
const NAMES_A_KIND = pattern(
  whole(
    "discount|offer|code|link|number|phone|start|wrong|please|thanks|uhrzeit|datum|fecha|hora|heure|data|ora|tijd",
  ),
  "g",
);

/** Beside a time, "make it 6.30" is no price. */
const ALSO_A_TIME = /^(?:1?\d|2[0-3])\.(?:00|15|30|45)$/;
const NAMES_A_PRICE = /price|cost|preis|kost|precio|prix|prezzo|preço|prijs/i;
const isTime = ({ meanings }: Value): boolean => meanings.some(({ kind }) => kind === "time");

const QUOTED = `["“„«'] ?([^"“”„«»\\n]{1,200}?) ?["”“»']`;
const NAME = String.raw`(\p{Lu}[\p{L}'-]{1,30}(?: \p{Lu}[\p{L}'-]{1,30}){0,2})`;
const WORDING = `(?:${QUOTED}|${NAME})`;
const anyCase = (words: string): string =>
  words.replace(/(?<=^|\|)\p{L}/gu, (letter) => `[${letter}${letter.toUpperCase()}]`);
const OLD_THEN_NEW = new RegExp(
  `(?<!\\p{L})(?:(?:${anyCase(CHANGE)}) ${WORDING} (?:${INTO})|(?:${anyCase(NOT)}) ${WORDING},? (?:but|it's|sondern|sino|mais|ma|mas|maar)) ${WORDING}`,
  "gu",
);
const NEW_THEN_OLD = new RegExp(`${WORDING},? (?:${NOT}|${INSTEAD}) ${WORDING}`, "gu");

/** A brief or title after feedback such as "actually it's 20% not 15%". Unchanged if that is not plainly a correction. */
export function corrected(text: string, feedback: string): string {
  if (feedback.length > LONGEST_FEEDBACK || text.length > LONGEST_TEXT) return text;
  return tidied(feedback)
    .split(/\n|(?<=[^\d][.!?]|\d[!?]) (?=\p{Lu})(?!It'?s)/u)
    .filter((sentence) => !SCHEDULES.test(sentence.trim()))
    .slice(0, MOST_SENTENCES)
    .reduce((current, sentence) => {
      const edits = valueEdits(current, sentence);
      return edits.length > 0 ? applied(current, edits) : reworded(current, sentence);
    }, text);
}

/** A brief or title after a person changed a draft by hand, as from £14 to £16. */
export function correctedByEdit(text: string, before: string, after: string): string {
  if (Math.max(text.length, before.length, after.length) > LONGEST_TEXT) return text;
  const [old, fresh] = [before, after].map((draft) =>
    valuesIn(draft).filter(({ meanings }) => meanings.length > 0),
  ) as [Value[], Value[]];
  const missingFrom = (values: Value[], others: Value[]): Value[] =>
    values.filter(
      (one, at) =>
        !others.some((other) => same(one, other)) && !values.slice(0, at).some((other) => same(one, other)),
    );
  const [gone, come] = [missingFrom(old, fresh), missingFrom(fresh, old)];
  const edits = gone.flatMap((wrong) => {
    const [wrongs = [], rights = []] = [gone, come].map((values) =>
      values.filter((one) => alike(one, wrong)),
    );
    const right = wrongs.length === rights.length ? rights[wrongs.indexOf(wrong)] : undefined;
    // One line taken out and another put in is no correction.
    const [was = [], is = []] = [wrong, right].map((value) => value?.meanings.flatMap(({ item }) => item));
    return right && (was.length === 0 || is.length === 0 || meet(was, is))
      ? replacing(text, wrong, right)
      : [];
  });
  return applied(text, edits);
}

function valueEdits(text: string, sentence: string): Edit[] {
  const values = valuesIn(sentence);
  const rejected = new Set<Value>();
  const changed = new Set<Value>();
  for (const [at, value] of values.entries()) {
    const previous = values[at - 1];
    const lead = before(sentence, value);
    const joined = previous && /^ (?:at |the )?$/.test(sentence.slice(previous.end, value.start));
    const hasSuccessor = values.slice(at + 1).some((next) => FOLLOWS_INTO.test(before(sentence, next)));
    if (
      (CHANGES.test(lead) && hasSuccessor) ||
      BECOMES.test(sentence.slice(value.end)) ||
      (joined && changed.has(previous))
    )
      changed.add(value);
    else if (
      REJECTS.test(lead) ||
      (PREFERS.test(lead) && !ADDS.test(sentence)) ||
      (joined && rejected.has(previous))
    )
      rejected.add(value);
  }
  const offered = values.filter((value) => !rejected.has(value) && !changed.has(value));
  if (offered.length === values.length)
    return ADDS.test(sentence) ? [] : sentence.split(CLAUSES).flatMap((clause) => restated(text, clause));

  return [...rejected, ...changed].flatMap((wrong) => {
    const fitting = offered.filter((one) => alike(one, wrong) || isBare(one) || isBare(wrong));
    const earlier = rejected.has(wrong) ? fitting.findLast(({ start }) => start < wrong.start) : undefined;
    const right = earlier ?? fitting.find(({ start }) => start > wrong.start);
    if (!right) return [];
    offered.splice(offered.indexOf(right), 1);
    // "Say £159 instead of £189" quotes a brief that has both.
    const quoted = PREFERS.test(before(sentence, wrong)) && valuesIn(text).some((one) => same(one, right));
    return quoted ? [] : replacing(text, wrong, right);
  });
}

/** "The price is £16" corrects a text with one price, and "the soup is £7" the price of its soup. */
function restated(text: string, sentence: string): Edit[] {
  const values = valuesIn(sentence);
  if (values.length === 0 || sentence.search(RESTATES) < 0 || sentence.includes("?")) return [];
  const words = keywords(
    applied(
      sentence,
      values.map((value) => ({ ...value, text: " " })),
    )
      .replace(RESTATES, " ")
      .replace(NAMES_A_KIND, " "),
  );
  const present = valuesIn(text);
  return values.flatMap((right) => {
    if (ALSO_A_TIME.test(right.text) && present.some(isTime) && !NAMES_A_PRICE.test(sentence)) return [];
    const role = right.meanings[0]?.role;
    const rivals = present.filter((one) => alike(one, right) && isRange(one) === isRange(right));
    const meant = rivals.filter(({ meanings }) =>
      meanings.some(
        (one) =>
          words.every((word) => one.item.includes(word)) &&
          (!role || role === "from" || role === "each" || one.role === role),
      ),
    );
    const [wrong] = meant;
    const clear = wrong && meant.every((one) => same(one, wrong)) && !rivals.some((one) => same(one, right));
    return clear && values.filter((one) => alike(one, right)).length === 1
      ? replacing(text, wrong, right)
      : [];
  });
}

/** Names and quoted words: 'replace "Anna" with "Hanna"', "it's Hanna, not Anna". */
function reworded(text: string, sentence: string): string {
  const wordings = (match: RegExpExecArray): string[] => match.slice(1).filter(Boolean);
  const pairs = [
    ...[...sentence.matchAll(OLD_THEN_NEW)].map(wordings),
    ...[...sentence.replace(/^(?:It's|Its|Actually|Sorry)/, "").matchAll(NEW_THEN_OLD)].map((match) =>
      wordings(match).reverse(),
    ),
  ];
  const edits = pairs.flatMap(([wrong = "", right = ""]) =>
    [...text.matchAll(pattern(WORD_START + literal(wrong) + WORD_END, "g"))].map((match) => ({
      ...spanOf(match),
      text: right,
    })),
  );
  return applied(text, edits);
}
