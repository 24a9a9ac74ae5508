import {
  after,
  before,
  type Detail,
  pattern,
  type Span,
  scan,
  WORD_END,
  WORD_START,
  whole,
} from "./detail.ts";
import { DIGITS, NUMBER, numberOf, withNumerals } from "./numbers.ts";

const SIGN = `(?:[%٪]|(?:per[ -]?cento?|pct|pc(?= off)|prozent|pour ?cent|por ?ci?ento|por cien|pro[cs]ent|prosenttia)${WORD_END})`;
const PERCENTAGE = pattern(
  `(?:(${DIGITS})(?:[-–]| to ))?(${NUMBER})[ -]?${SIGN}|${WORD_START}%(${DIGITS})${WORD_END}`,
  "g",
);

const FRACTIONS: [RegExp, number][] = [
  [
    pattern(
      whole(
        "(?:half|1[/⁄]2)[ -](?:the )?(?:usual |normal )?(?:priced?|off)|moiti[ée] prix|mitad del? precio|halbe[nrm]? preis|(?:um )?die hälfte(?: des preises| günstiger| reduziert)|met[àa] prezzo|metade do pre[çc]o|halve prijs|helft van de prijs",
      ),
      "g",
    ),
    50,
  ],
  [/\b(?:(?:a|one)[ -]third|1[/⁄]3) off\b/gi, 33],
  [/\b(?:(?:a|one)[ -]quarter|1[/⁄]4) off\b/gi, 25],
  [/\b(?:a|one)[ -]fifth off\b/gi, 20],
];

// "100% delicious" is a manner of speaking; "100% organic" and "100% refund" are promises.
const FEELING =
  /^ (?:deli[cz]\w+|délicieux|lecker|tasty|yum\w*|flavou?r|worth|sure|certain|ready|yes|agree|recommend|love|fun|joy|happiness|co[sz]y|good|awesome|amazing|irresistible|obsessed|committed|you|here for)\b/i;
const EFFORT = /\b(?:giv(?:e|es|ing)|gave)(?: it| you)? $/i;

export function readPercentages(text: string): Detail[] {
  const percentage = (span: Span, value: number): Detail => {
    const idiom = (value === 100 || value === 110) && isIdiom(text, span);
    const facts = idiom ? [] : [String(value)];
    return { ...span, needs: facts, gives: facts, amount: value };
  };
  return [
    ...scan(withNumerals(text), PERCENTAGE, ([, from, to, signFirst], span) => {
      const value = numberOf(to ?? signFirst ?? "");
      if (from && numberOf(from) < value) return [percentage(span, numberOf(from)), percentage(span, value)];
      return percentage(span, value);
    }),
    ...FRACTIONS.flatMap(([words, value]) => scan(text, words, (_, span) => percentage(span, value))),
  ];
}

function isIdiom(text: string, span: Span): boolean {
  const next = after(text, span);
  return FEELING.test(next) || (EFFORT.test(before(text, span)) && !/^ (?:of|off|back|to)\b/i.test(next));
}
