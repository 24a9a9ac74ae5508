import { folded } from "../markup.ts";
import { pattern, WORD_START } from "./detail.ts";

export interface CalendarWord {
  /** A month from 1, a weekday from 0 for Sunday, or days from today. */
  value: number;
  unit: "month" | "weekday" | "relative";
  /** Two or three letters that mean a weekday only in a range, as in "Mo–Fr". */
  clipped?: boolean;
}

const LANGUAGES = [
  "en",
  "de",
  "fr",
  "es",
  "it",
  "pt",
  "nl",
  "sv",
  "da",
  "nb",
  "fi",
  "pl",
  "cs",
  "ro",
  "el",
  "ru",
];
// The short forms of other languages are too often English words: "set", "out", "ago".
const SHORT_MONTHS = ["en", "de", "fr", "nl"];
const SHORT_WEEKDAYS = ["de", "fr", "es", "it", "nl"];
const INFORMAL_WEEKDAYS = {
  sun: 0,
  mon: 1,
  tue: 2,
  tues: 2,
  wed: 3,
  weds: 3,
  thu: 4,
  thur: 4,
  thurs: 4,
  fri: 5,
  sat: 6,
  sonnabend: 6,
  segunda: 1,
  terça: 2,
  quarta: 3,
  quinta: 4,
  sexta: 5,
};
const INFORMAL_MONTHS = { jänner: 1, ene: 1, fev: 2, abr: 4, sept: 9, dic: 12 };

export const UNTIL =
  "until|till?|through|thru|by|before|ends?|ending|expires?|closes?|deadline|bis(?: zum)?|endet|jusqu'(?:à|au|en)|avant|hasta|antes del?|fino al?|entro|até|tot(?: en met)?|t/m|uiterlijk";
const ON = "on|from|since|starts?|starting|this|next|every|due|am|ab|vom|le|du|dès|el|desde|dal|il|vanaf|op";
const FILLER = "(?: (?:on|this|next|the|end of|le|el|il|am|a|ao|o|dia))*:? $";

/** The words before a date make it the last day of something. */
export const DEADLINE = pattern(`${WORD_START}(?:${UNTIL})${FILLER}`);
/** The words before it show that a date is meant. */
export const DATED = pattern(`${WORD_START}(?:${UNTIL}|${ON})${FILLER}`);
/** What joins the two ends of a range. */
export const THROUGH =
  "(?: ?[-–—] ?| (?:to|through|thru|until|'?till?|bis(?: zum)?|(?:jusqu')?(?:au|à)|al?|hasta(?: el)?|até|tot(?: en met)?|t/m) )";

let words: Map<string, CalendarWord> | undefined;

/** The month, weekday or day such as "tomorrow" that a word names in a European language. */
export function calendarWord(word: string): CalendarWord | undefined {
  words ??= calendarWords();
  return words.get(word.toLowerCase());
}

function calendarWords(): Map<string, CalendarWord> {
  const all = new Map<string, CalendarWord>();
  const add = (name: string, word: CalendarWord): void => {
    const lower = name.toLowerCase().replace(/\.$/, "");
    for (const spelling of [lower, folded(lower)]) if (!all.has(spelling)) all.set(spelling, word);
  };
  const months = (language: string, options: Intl.DateTimeFormatOptions): void => {
    const format = new Intl.DateTimeFormat(language, { ...options, timeZone: "UTC" });
    for (let value = 1; value <= 12; value++) {
      const name = format.formatToParts(Date.UTC(2023, value - 1)).find(({ type }) => type === "month");
      if (name) add(name.value, { unit: "month", value });
    }
  };
  const weekdays = (language: string, weekday: "long" | "short"): void => {
    const format = new Intl.DateTimeFormat(language, { weekday, timeZone: "UTC" });
    for (let value = 0; value < 7; value++) {
      // 2023 began on a Sunday.
      const name = format.format(Date.UTC(2023, 0, 1 + value));
      add(name, { unit: "weekday", value, clipped: weekday === "short" });
      if (weekday === "long") add(`${name}s`, { unit: "weekday", value });
    }
  };
  for (const language of LANGUAGES) {
    months(language, { month: "long" });
    // Beside a day, some languages inflect the month.
    months(language, { month: "long", day: "numeric" });
    weekdays(language, "long");
    const relative = new Intl.RelativeTimeFormat(language, { numeric: "auto" });
    for (const value of [0, 1])
      add(folded(relative.format(value, "day")).replace("’", "'"), { unit: "relative", value });
  }
  add("mañana", { unit: "relative", value: 1 });
  add("amanhã", { unit: "relative", value: 1 });
  add("tonight", { unit: "relative", value: 0 });
  for (const name of ["tmrw", "tmr"]) add(name, { unit: "relative", value: 1 });
  for (const [name, value] of Object.entries(INFORMAL_WEEKDAYS)) add(name, { unit: "weekday", value });
  for (const [name, value] of Object.entries(INFORMAL_MONTHS)) add(name, { unit: "month", value });
  for (const language of SHORT_MONTHS) months(language, { month: "short" });
  for (const language of SHORT_WEEKDAYS) weekdays(language, "short");
  // Without its accent, the Czech for March is what a Bavarian bakery sells.
  all.delete("brezen");
  return all;
}
