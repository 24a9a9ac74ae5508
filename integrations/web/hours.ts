import { oneLine } from "../../core/text.ts";
import { LANGUAGES, weekdayNames } from "./labels.ts";

const word = (words: string): string => String.raw`(?<![\p{L}\d])(?:${words})(?!\p{L})`;

const OTHER_DAYS =
  "tues|weds|thur|thurs|weekday|weekend|daily|every ?day|rest of the week|7 days(?: a week)?|(?:bank |public )?holiday|täglich|werktag|wochenende|feiertage?|tous les jours|7j/7|todos los días|festivo|tutti i giorni|festivi|todos os dias|feriado|dagelijks|elke dag|feestdagen";
const CLOSED = word(
  "closed|(?:by )?appointment(?: only)?|geschlossen|ruhetage?|nach vereinbarung|fermée?s?|cerrados?|chius[oa]|fechados?|encerrados?|gesloten",
);
const TO = "to|till?|until|through|thru|bis|à|a|al|alle|às|as|ao|au|até|hasta|a las|tot|t/m";
const JOINS = `${TO}|and|from|on|open|und|von|geöffnet|et|de|du|le|y|los|e|dal|dalle|il|das|aos|en|van|op`;
const TIME = String.raw`(?:(?:[01]?\d|2[0-4])(?:[:.hu][0-5]\d)?(?: ?(?:[ap]\.m\.|[ap]m|uhr|uur|hrs?|[hu]|(?<! )[ap])(?!\p{L}))?|noon|midday|midnight|late)`;
const SPAN = String.raw`(?<![\d:/£$€]|\d[.,])${TIME} ?(?:[-–—]|(?:${TO}) ) ?${TIME}(?![\d\p{L}%]|[.,:/-]\d)`;
// Marks, joining words and remarks in brackets; or, within a sentence, a few words of any kind.
const GAP = String.raw`(?:(?:[\s,;:.&/|·•+–—-]|${word(JOINS)}|\([^()\n]{1,50}\)){0,14}|,? (?:\p{L}+[,:]? ){1,4})`;

const LABEL =
  /(?<!\p{L})(?:open(?:ing)?|(?<!happy |\d )hours|öffnungszeit|geöffnet|horaires?|ouvert|hor[aá]rio|abierto|abrimos|orari|apert[oia]|aberto|funcionamento|geopend|öppet|åbning|åpning|otwar|aukiolo)(?![- ](?:mic|day|studio|house|evening))[^\n]{0,30}[\s|]*$/iu;
const SOMETHING_ELSE =
  /(?:kitchen|küche|cuisine|cocina|cucina|keuken|brunch|happy hour|deliver\w+|christmas|holiday|easter|weihnacht\w*|noël|navidad)[^\n.,·|]{0,25}[\s|]*$/i;

export interface Hours {
  text: string;
  /** Something before it calls it opening hours. Otherwise it may be the times of a class. */
  labelled: boolean;
}

/** Each run of weekdays and times in a text, as one line in the text's own words. */
export function hoursIn(text: string, language: string | null): Hours[] {
  const day = daysPattern(language);
  const atom = `(?:${day}|${SPAN}|${CLOSED})`;
  const has = (pattern: string, run: string): boolean => new RegExp(pattern, "iu").test(run);
  return [...text.matchAll(new RegExp(`${atom}(?:${GAP}${atom}){1,60}`, "giu"))].flatMap(
    ({ 0: run, index }) => {
      const before = text.slice(Math.max(0, index - 80), index);
      if (!has(day, run) || !has(SPAN, run) || SOMETHING_ELSE.test(before)) return [];
      // A short word or a lone weekday that opens the next sentence is not part of it.
      const own = run.replace(new RegExp(String.raw`(?<!${CLOSED}:?\s*)(?:\. |\n)\s*${day}$`, "iu"), "");
      const line = own
        .replace(/(?<=^|\n)\| *| *\|(?=\n)/g, "")
        .replace(/ *\| */g, "\n")
        .replace(new RegExp(String.raw`(?<=${day}):?[ |]*\n[\s|-]*(?=${SPAN}|${CLOSED})`, "giu"), " ")
        .replace(/[ |,;.]*[\n·•][\s|-]*/g, ", ");
      return { text: oneLine(line), labelled: LABEL.test(before) };
    },
  );
}

function daysPattern(language: string | null): string {
  const own = /^[a-z]{2}(?![a-z])/i.exec(language ?? "")?.[0];
  const names = [...LANGUAGES, ...(own ? [own] : [])]
    .flatMap((each) => [...weekdayNames(each, "long"), ...weekdayNames(each, "short")])
    .map((name) => name.toLowerCase().replace(/-feira|[^\p{L}\p{M} ]/gu, ""));
  const longest = [...new Set(names)].toSorted((a, b) => b.length - a.length);
  return word(`(?:${OTHER_DAYS}|${longest.join("|")})s?(?:-feira)?`);
}
