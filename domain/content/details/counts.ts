import { calendarWord } from "./calendar.ts";
import {
  after,
  before,
  type Detail,
  LETTERS,
  pattern,
  type Span,
  scan,
  WORD_START,
  whole,
} from "./detail.ts";
import { NUMBER, numberOf, withNumerals } from "./numbers.ts";
import { readPrices } from "./prices.ts";
import { isGeneral, isGrammar, stem } from "./words.ts";

export const DAY = 24 * 60;
const MONTH = 30 * DAY;
const YEAR = 12 * MONTH;

/** Things with many names, and what one of each comes to. Durations are in minutes. */
const UNITS = (
  [
    ["duration", 1, "min(?:s|ut(?:e[sn]?|os?|i|en))?"],
    ["duration", 60, "h|hrs?|hours?|stunden?|std|stündige[nrs]?|horas?|heures?|or[ae]|uur|uren"],
    ["duration", DAY, "days?|tag(?:en?)?|d[ií]as?|jours?|giorn[oi]|dag(?:en)?"],
    ["duration", 7 * DAY, "weeks?|wks?|wochen?|semanas?|semaines?|settiman[ae]|weken"],
    ["duration", MONTH, "months?|monat(?:en?)?|m[eê]s(?:es|e|i)?|mois|maand(?:en)?"],
    ["duration", YEAR, "years?|yrs?|jahr(?:en?)?|jährige[nrs]?|a[ñn]os?|ans|années?|ann[oi]|jaar|jarig"],
    ["duration", 10 * YEAR, "decades?"],
    [
      "places",
      1,
      "places?|spots?|spaces?|seats?|slots?|pl[äa]tzen?|plazas?|posti|vagas?|lugares|plekken|plekjes|plaatsen",
    ],
    [
      "places",
      1,
      "people|persons|guests|participants|personen|teilnehmer|gäste|personas|personnes|persone|pessoas|deelnemers",
    ],
    [
      "sessions",
      1,
      "sessions?|class(?:es)?|lessons?|einheiten|sesiones|clases|séances|lezioni|sedute|aulas|sessões|lessen",
    ],
    ["customers", 1, "customers|clients|kund(?:inn)?en|clientes|clienti|klanten"],
    ["grams", 1, "g|gr|grams?|gramm|gramos|grammes|grammi|gramas"],
    ["grams", 1000, "kg|kilos?"],
  ] as const
).map(([of, size, names]) => ({ of, size, names: pattern(`^(?:${names})$`) }));

/** The things that are counted beyond doubt, unlike the "words" of "two words". */
export const MEASURES: string[] = [...new Set(UNITS.map(({ of }) => of))];

const COUNT = pattern(
  `(?<![#$€£:/${LETTERS}]|[$€£] )(?<number>${NUMBER})(?<half> and a half|einhalb|½| ?1⁄2)?(?<words>(?:[ -]?|x )(?:de |di |d')?[${LETTERS}]{1,30}(?:[ -][${LETTERS}]{1,30}){0,2})?`,
  "g",
);
const SPELLED_DURATIONS: [RegExp, number][] = (
  [
    [
      "(?:an|one) hour and a half|(?:anderthalb|eineinhalb) stunden|hora y media|heure et demie|ora e mezza?|hora e meia|anderhalf uur",
      90,
    ],
    ["half an hour|half[ -]hour|halbe stunde|media hora|demi-heure|mezz'ora|meia hora|half ?uur", 30],
    ["fortnight", 14 * DAY],
  ] as const
).map(([words, minutes]) => [pattern(whole(words), "g"), minutes]);
const AGE = pattern(
  whole(
    String.raw`(?:turn(?:s|ing|ed)?|cumplimos|wir werden) (${NUMBER})(?! [${LETTERS}]{2,20}s\b)|(\d{1,3})(?:st|nd|rd|th|\.|[ºo°e]|ème)? (?:birthday|anniversary|geburtstag|jubiläum|anivers[aá]rio|anniversaire|anniversario|compleanno|verjaardag)`,
  ),
  "g",
);

const FOR = "(?:for|für|por|pour|per|voor|a|à)(?: (?:only|just|nur|solo|seulement|maar|slechts))?";
const THEN_FOR = pattern(`^(?: [${LETTERS}-]{1,20}){0,3}? ${FOR} (?:a )?`);
const AFTER_FOR = / (?:for|für|pour|voor) $/i;
const AT_MOST = pattern(
  `${WORD_START}(?:max(?:imum|imal)?\\.?|máximo|massimo|limited to|room for|up to|(?:teams|groups) of) $`,
);
const ONLY = pattern(
  `${WORD_START}(?:only|just|last|nur(?: noch)?|s[oó]lo|quedan|plus que|apenas|nog(?: maar)?) $`,
);
const LEFT = pattern(whole("left|remaining|available|frei|libres|restantes|disponibles|disponibili"));
// These tell how far off something is, which depends on the day of reading.
const COUNTDOWN = pattern(
  `${WORD_START}(?:in|noch|nur noch|faltan|quedan|dans|plus que|tra|mancano|faltam|nog) $`,
);
const TO_GO = /^\S* (?:more )?\S+ (?:to go|left|away|until|till)\b/i;
const ALSO_A_WORD = /^(?:once|seize|ein|eins|un[aeo]?|uma?|een|one)$/i;
const ONE_UNIT = pattern(`${whole(`an?|eine[nm]?`)} ([${LETTERS}]{3,10})`, "g");

/** Numbers with what they count. Copy is full of them ("two words", "5 tips"), so nearly all are doubtful. */
export function readCounts(text: string): Detail[] {
  const numerals = withNumerals(text);
  return [
    ...scan(numerals, AGE, ([, turning, nth], span) =>
      count(span, "duration", numberOf(turning ?? nth ?? ""), YEAR),
    ),
    ...SPELLED_DURATIONS.flatMap(([words, minutes]) =>
      scan(text, words, (_, span) => count(span, "duration", 1, minutes)),
    ),
    ...scan(text, ONE_UNIT, ([, word = ""], span) => {
      const unit = unitOf(word);
      return unit && { ...count(span, unit.of, 1, unit.size), needs: [] };
    }),
    ...readNumbered(text, numerals),
  ];
}

function readNumbered(text: string, numerals: string): Detail[] {
  const details: Detail[] = [];
  const numbers = new RegExp(COUNT);
  for (let match = numbers.exec(numerals); match; match = numbers.exec(numerals)) {
    const { number = "", half = "", words = "" } = match.groups ?? {};
    const figure = { start: match.index, end: match.index + number.length + half.length };
    // The words may hold the next number.
    numbers.lastIndex = figure.end;
    const amount = numberOf(number) + (half ? 0.5 : 0);
    const [lead, rest] = [before(text, figure), after(text, figure)];
    const found: Detail[] = [];

    const thing = counted(words);
    if (thing) {
      const span = { start: figure.start, end: figure.end + thing.end };
      const scarce = thing.of === "places" && ONLY.test(lead) && LEFT.test(words);
      const countdown =
        thing.of === "duration" && thing.size >= DAY && (COUNTDOWN.test(lead) || TO_GO.test(rest));
      found.push({
        ...count(span, thing.of, amount, thing.size),
        doubtful: !scarce,
        ...(countdown && { needs: [] }),
      });
    } else if (AT_MOST.test(lead) || /^ left\b/i.test(rest)) found.push(count(figure, "places", amount));

    const price = priceOfLot(lead, rest);
    if (price && thing?.of !== "duration" && thing?.of !== "grams")
      found.push(count(found[0] ?? figure, `for ${price}`, amount));
    details.push(
      ...(ALSO_A_WORD.test(text.slice(figure.start, figure.end)) && !/^-hour/i.test(words)
        ? found.map((one) => ({ ...one, needs: [] }))
        : found),
    );
  }
  return details;
}

/** "10 stuks voor 12,50" and "10 oliebollen voor € 12,50" count the same thing: what that price buys. */
function priceOfLot(lead: string, rest: string): number | undefined {
  const stated = (text: string, fits: (price: Detail) => boolean): number | undefined =>
    readPrices(text).find((price) => price.needs.length > 0 && fits(price))?.amount;
  const [then, behind] = [THEN_FOR.exec(rest), AFTER_FOR.exec(lead)];
  if (then) return stated(rest, ({ start }) => start === then[0].length);
  return behind ? stated(lead, ({ end }) => end === behind.index) : undefined;
}

function unitOf(word: string): (typeof UNITS)[number] | undefined {
  return UNITS.find(({ names }) => names.test(word));
}

/** The noun among the words after a number, and where it ends. */
function counted(written: string): { of: string; size: number; end: number } | undefined {
  const words = [...written.matchAll(/[^ '-]+/g)]
    .map(({ 0: word, index }) => ({ word, end: index + word.length }))
    .filter(({ word }, at) => at > 0 || !/^(?:x|de|di|d|of)$/i.test(word));
  const [first] = words;
  const stop = words.findIndex(({ word }) => isGrammar(word) || calendarWord(word));
  const phrase = stop < 0 ? words : words.slice(0, stop);
  const noun =
    (first && unitOf(first.word) && first) ||
    phrase.find(({ word }) => /^[A-ZÄÖÜ]|[^s]s$/.test(word)) ||
    phrase.find(({ word }) => unitOf(word) || !isGeneral(word));
  if (!noun) return undefined;
  const unit = unitOf(noun.word);
  // "16th" and "3pc" count nothing.
  if (!unit && (!/^[ x-]/.test(written) || noun.word.length < 3)) return undefined;
  return { of: unit?.of ?? stem(noun.word), size: unit?.size ?? 1, end: noun.end };
}

function count({ start, end }: Span, of: string, amount: number, size = 1): Detail {
  const fact = countFact(of, amount * size);
  // A month is also sold as four weeks.
  const roughly = size === MONTH ? [countFact(of, amount * 28 * DAY)] : [];
  const facts = [fact, ...roughly];
  return { start, end, of, amount, doubtful: true, needs: facts, gives: facts };
}

export function countFact(of: string, total: number): string {
  return `${total} ${of}`;
}
