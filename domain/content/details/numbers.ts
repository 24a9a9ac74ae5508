import { folded } from "../markup.ts";
import { anyWord } from "../patterns.ts";
import { pattern, whole } from "./detail.ts";

// A row for each of English, German, Spanish, French, Italian, Portuguese and Dutch. A slash parts spellings.
const ONE_TO_NINETEEN = [
  "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen",
  "eins/ein zwei drei vier fünf/fuenf sechs sieben acht neun zehn elf zwölf/zwoelf dreizehn vierzehn fünfzehn sechzehn siebzehn achtzehn neunzehn",
  "uno/una dos/dós tres cuatro cinco seis/séis siete ocho nueve diez once doce trece catorce quince dieciséis diecisiete dieciocho diecinueve",
  "un/une deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize dix-sept dix-huit dix-neuf",
  "uno due tre/tré quattro cinque sei sette otto nove dieci undici dodici tredici quattordici quindici sedici diciassette diciotto diciannove",
  "um/uma dois/duas três quatro cinco seis sete oito nove dez onze doze treze catorze quinze dezasseis/dezesseis dezassete/dezessete dezoito dezanove/dezenove",
  "één twee drie vier vijf zes zeven acht negen tien elf twaalf dertien veertien vijftien zestien zeventien achttien negentien",
];
const TWENTY_TO_NINETY = [
  "twenty thirty forty fifty sixty seventy eighty ninety",
  "zwanzig dreißig vierzig fünfzig sechzig siebzig achtzig neunzig",
  "veinte/veinti treinta cuarenta cincuenta sesenta setenta ochenta noventa",
  "vingt trente quarante cinquante soixante septante quatre-vingts/quatre-vingt nonante",
  "venti trenta quaranta cinquanta sessanta settanta ottanta novanta",
  "vinte trinta quarenta cinquenta sessenta setenta oitenta noventa",
  "twintig dertig veertig vijftig zestig zeventig tachtig negentig",
];
const ROUND = {
  100: "cien/ciento/cem",
  200: "doscientos/duzentos/deux cents",
  300: "trescientos/trezentos/trois cents",
  400: "cuatrocientos/quatrocentos/quatre cents",
  500: "quinientos/quinhentos/cinq cents",
};
const FACTORS = {
  12: "dozen/dutzend/docena/docenas/douzaine/douzaines/dozzina/dozzine/dúzia/dúzias/dozijn",
  100: "hundred/hundert/honderd/cento",
  1000: "thousand/tausend/duizend",
};

type Entry = [word: string, value: number];

const spellings = (words: string, value: number): Entry[] =>
  words.split("/").flatMap((word) => [...new Set([word, folded(word)])].map((one): Entry => [one, value]));
const rows = (table: string[], first: number, step: number): Entry[] =>
  table.flatMap((row) => row.split(" ").flatMap((words, at) => spellings(words, first + at * step)));
const keyed = (table: Record<number, string>): Entry[] =>
  Object.entries(table).flatMap(([value, words]) => spellings(words, Number(value)));
const anyOf = (entries: Entry[]): string => anyWord(new Set(entries.map(([word]) => word)));

const SMALL = rows(ONE_TO_NINETEEN, 1, 1);
const TENS = rows(TWENTY_TO_NINETY, 20, 10);
const TIMES = new Map(keyed(FACTORS));
const VALUES = new Map([...SMALL, ...TENS, ...keyed(ROUND)]);
// German "und" is taken whole, or it would be read as French "un".
const PART = pattern(anyWord([...VALUES.keys(), ...TIMES.keys(), "und"]), "g");
const HALF = "(?:half an?|half|halbes|media|demi|mezza|meia)[ -]";
const HALVED = pattern(`^${HALF}`);

/** The words for 1 to 12, as hours and offers have them. */
export const FEW = anyOf(SMALL.filter(([, value]) => value <= 12));

const BELOW_100 = `(?:${anyOf(TENS)}(?:(?:[ -](?:(?:y|e|et)[ -])?)?${anyOf(SMALL)})?|${anyOf(SMALL)}(?:(?:und|en|ën)${anyOf(TENS)})?)`;
const HUNDREDS = `(?:(?:a |${HALF}|${FEW} ?)?${anyOf([...TIMES])}|${anyOf(keyed(ROUND))})`;

/** "5", "4.50", "1,299.00", "1.299,00", "1 299" */
export const DIGITS = String.raw`(?<!\d|\d[.,])(?:[1-9]\d{0,2}(?:(?:,\d\d){1,3},\d{3}|(?:[ ,.']\d{3}){1,4})(?:[.,]\d{1,2})?|\d{1,12}(?:[.,]\d{1,3})?|(?<![\w.])\.\d{1,2})(?!\d)`;

const SPELLED = pattern(
  `(?<!\\bp[eo]r[ -])${whole(`${HUNDREDS}(?:(?: | and | e |und)?${BELOW_100})?|${BELOW_100}`)}`,
  "g",
);
/** The first of ten private characters that stand for the digits of a spelled number. */
const ZERO = 0xe000;

/** A spelled number, in a text that has been through `withNumerals`. */
export const NUMBER_WORD = String.raw`(?<![\uE000-\uE009])[\uE000-\uE009]{2,60}(?![\uE000-\uE009])`;
export const NUMBER = `(?:${DIGITS}|${NUMBER_WORD})`;

/**
 * The text with "a hundred and ten", "fünfundzwanzig" or "media docena" as numerals of the same length. The words of
 * seven languages in every pattern would take most of a second to compile.
 */
export function withNumerals(text: string): string {
  return text.replace(SPELLED, (words) =>
    String(Math.round(spelled(words)))
      .padStart(words.length, "0")
      .replace(/\d/g, (digit) => String.fromCharCode(ZERO + Number(digit))),
  );
}

export function numberOf(written: string): number {
  if (/^\d+$/.test(written)) return Number(written);
  if (written.charCodeAt(0) >= ZERO)
    return Number(written.replace(/./g, (numeral) => String(numeral.charCodeAt(0) - ZERO)));
  if (!/\d/.test(written)) return spelled(written);
  // Three digits after the last mark are thousands, unless the number starts with 0.
  const decimals = (/^0[.,]/.test(written) ? /[.,](\d+)$/ : /[.,](\d{1,2})$/).exec(written);
  const units = written.slice(0, decimals?.index).replace(/\D/g, "");
  return Number(`${units}.${decimals?.[1] ?? 0}`);
}

/** English "half seven" is after seven, and Dutch "half zeven" before it. */
export function isEnglish(word: string): boolean {
  return Boolean(ONE_TO_NINETEEN[0]?.split(" ").includes(word.toLowerCase()));
}

function spelled(written: string): number {
  let sum = HALVED.test(written) ? 0.5 : 0;
  for (const part of written.toLowerCase().match(PART) ?? []) {
    const factor = TIMES.get(part);
    sum = factor ? (sum || 1) * factor : sum + (VALUES.get(part) ?? 0);
  }
  return sum;
}
