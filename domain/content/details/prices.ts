import { CURRENCIES } from "../../../core/currencies.ts";
import { anyWord } from "../patterns.ts";
import { before, type Detail, LETTERS, pattern, type Span, scan, WORD_END, whole } from "./detail.ts";
import { DIGITS, NUMBER, NUMBER_WORD, numberOf, withNumerals } from "./numbers.ts";
import { INSTEAD } from "./roles.ts";

const SIGNS = new Map(
  CURRENCIES.flatMap(({ names }) => names.map((name): [string, string] => [name, names[0] ?? name])),
);
const HUNDREDTHS: Record<string, string[]> = { p: ["£"], pence: ["£"] };
const SCALES: Record<string, number> = { k: 1e3, thousand: 1e3, m: 1e6, million: 1e6, bn: 1e9, billion: 1e9 };

const SLANG: Record<string, [sign: string, amount: number]> = {
  fiver: ["£", 5],
  tenner: ["£", 10],
  "a quid": ["£", 1],
  "a buck": ["$", 1],
  "einen fünfer": ["€", 5],
  "einen zehner": ["€", 10],
  vijfje: ["€", 5],
  tientje: ["€", 10],
};

const FIRST = anyWord(CURRENCIES.flatMap(({ leading }) => leading));
const SCALE = `(?:k|m|bn| thousand| million| billion)${WORD_END}`;
const NO_AMOUNT = String.raw`(?! ?(?:%|[ap]\.?m\b)|[:/]\d)`;
const PRICE = pattern(
  [
    `(?:(?<![${LETTERS}])|(?=[$€£]))(?<sign>${FIRST}) ?(?<amount>${DIGITS})(?<scale>${SCALE})?(?:[-–](?<upTo>${DIGITS})${NO_AMOUNT})?`,
    // In "2 $5 coffees" the sign belongs to the number after it.
    String.raw`(?:(?<from>${DIGITS})(?:[-–]| to ))?(?<number>${NUMBER})(?<times>${SCALE})?(?:[.,][-–])?(?:(?<tight>[€$])(?<cents>\d\d)(?!\d)|[ -]?(?<unit>${anyWord(SIGNS.keys())})(?:(?<![${LETTERS}])|(?![${LETTERS}]))(?!\d)(?:(?<=euros?|pounds?) (?<change>[1-9][05]|99|${NUMBER_WORD})(?=[.,!]?(?:\s|$))(?! [${LETTERS}]{5}))?)`,
    whole(`(?<slang>${anyWord(Object.keys(SLANG))})`),
    `(?<small>${NUMBER})(?:(?<penny>p|¢)| (?<pennies>pence|cents?))${WORD_END}`,
    String.raw`(?<![\d.,])(?<bare>\d{1,5}[.,]\d\d)(?![\d%]|[.,]\d| ?(?:%|[ap]\.?m\b|uhr|k?[gm]\b))`,
    // A hurried brief leaves the sign out: "cut and finish now 35".
    String.raw`(?<=\b(?:for|now|was|only|just|costs?|price:?|usually|normally|für|statt|nur|voor|por|pour) )(?<plain>\d{1,5})(?=[.,;!)]?(?:\n|$)|[.,;!)] | (?:each|pp|per|a|now)\b)`,
    String.raw`(?<![\d.,:])(?<lower>\d{1,5})(?= (?:${INSTEAD}) (?:[$€£]|${DIGITS} ?(?:[$€£]|euro)))`,
  ].join("|"),
  "g",
);

const PRICED = /\b(?:only|just|for|costs?|price:?) $/i;
const WEIGHT = /^pounds? (?:of|lighter|heavier)\b/i;
const NO_PRICE = /^(?:(?:720|1080)p|two cents|[a-z]+p)$/i;

export function readPrices(text: string): Detail[] {
  return scan(withNumerals(text), PRICE, ({ groups = {} }, span) => {
    const written = text.slice(span.start, span.end);
    const { sign, amount, scale, upTo, from, number, times, tight, cents, unit, small, bare } = groups;
    if (bare) {
      const value = numberOf(bare);
      const doubtful = !PRICED.test(before(text, span));
      return { ...span, needs: [`${value}`], gives: [`${value}`, `any ${value}`], doubtful, amount: value };
    }
    if (groups.slang) {
      const [sign, value] = SLANG[groups.slang.toLowerCase()] ?? ["", 0];
      // The Irish have fivers too.
      return price(span, [sign, "€"], value);
    }
    if (groups.plain ?? groups.lower) {
      const value = Number(written);
      const needs = groups.lower ? [written] : [];
      return { ...span, needs, gives: [`${value}`, `any ${value}`], doubtful: true, amount: value };
    }
    if (small) {
      const signs = HUNDREDTHS[(groups.penny ?? groups.pennies ?? "").toLowerCase()] ?? ["$", "€"];
      return NO_PRICE.test(written) ? undefined : price(span, signs, numberOf(small) / 100);
    }
    if (unit && WEIGHT.test(text.slice(span.end - unit.length, span.end + 10))) return undefined;
    const signs = [SIGNS.get((sign ?? tight ?? unit ?? "").toLowerCase()) ?? ""];
    const factor = SCALES[(scale ?? times ?? "").trim().toLowerCase()] ?? 1;
    const value = numberOf(amount ?? number ?? "") * factor + numberOf(cents ?? groups.change ?? "0") / 100;
    const ends = [value];
    if (from && numberOf(from) < value) ends.push(numberOf(from) * factor);
    if (upTo && numberOf(upTo) > value) ends.push(numberOf(upTo));
    return ends.map((end) => price(span, signs, end));
  });
}

/** A brief that says "now 4.50" vouches for that amount in any currency. */
function price(span: Span, signs: string[], amount: number): Detail {
  const value = Number(amount.toFixed(3));
  const facts = signs.map((sign) => `${sign}${value}`);
  return { ...span, needs: [...facts, `any ${value}`], gives: [...facts, `${value}`], amount: value };
}
