import { THROUGH, UNTIL } from "./calendar.ts";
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
import { FEW, isEnglish, numberOf } from "./numbers.ts";
import { leadsToNoun } from "./words.ts";

const DAY = 24 * 60;
const NOON = DAY / 2;

/** Minutes that words before the hour add to it. */
const BEFORE_HOUR: Record<string, number> = {
  "half past": 30,
  "half|halb": -30,
  "quarter past|viertel nach|kwart over": 15,
  "quarter to|viertel vor|dreiviertel|kwart voor": -15,
};
const AFTER_HOUR: Record<string, number> = {
  "thirty|y media|et demie?|e mezz[ao]|e meia": 30,
  "fifteen|y cuarto|et quart|e un quarto": 15,
  "menos cuarto|moins le quart|meno un quarto": -15,
};
const MORNING =
  "in the morning|morgens|früh|vormittags|de la mañana|du matin|(?:di|del) mattin[ao]|da manhã|'s (?:ochtends|morgens)";
const EVENING =
  "in the (?:afternoon|evening)|at night|tonight|nachmittags|abends|de la (?:tarde|noche)|du soir|de l'après-midi|(?:di|del|della) (?:sera|pomeriggio)|da (?:tarde|noite)|'s (?:middags|avonds)";
const MIDDAY = "(?:12 )?noon|midday|(?<!apr[èe]s-)midi|mittag|mediod[ií]a|mezzogiorno|meio-dia";
const MIDNIGHT = "midnight|minuit|mitternacht|medianoche|mezzanotte|meia-noite|middernacht";

const CLOCK = [
  `(?:(?:(${Object.keys(BEFORE_HOUR).join("|")}) )?(${MIDDAY}|${MIDNIGHT}|[01]?\\d|2[0-4]|${FEW})`,
  String.raw`(?:([:.hu]| h | uhr | heures )([0-5]\d)(?::[0-5]\d)?)?`,
  String.raw`(?: ?([ap]\.m\.|[ap]m|uhr|uur|h|hs|u|heures?|horas|o'clock))?`,
  `(?:[ -](${Object.keys(AFTER_HOUR).join("|")}))?(?: (${MORNING}|${EVENING}))?${WORD_END})`,
].join("");
const GROUPS = 7;
const TO = `(${THROUGH}| (?:alle(?: ore)?|[àa]s|(?:a|hasta) las?|até às) | (?:and|und|y(?: las)?|et|e(?: le| as)?|en) )`;
const TIME = pattern(
  String.raw`(?:${WORD_START}|(?<=\dT))(?<![$€£]|[$€£] |\d[.,:/])${CLOCK}(?:${TO}${CLOCK})?(?![.,:/]\d| ?(?:%|[€$£](?!\d)))`,
  "g",
);

const AT = pattern(
  `(?:${WORD_START}(?:at|from|to|after|around|doors|opens?|um|ab|von|gegen|à|dès|de|après|om|van|vanaf|${UNTIL})|day|[-–@]) ?$`,
);
/** Words that come before nothing but an hour. */
const AT_THE_HOUR = pattern(`${WORD_START}(?:(?:a|de|desde|hasta) las|dalle(?: ore)?|(?:alle )?ore|às) $`);
const AT_AN_HOUR = pattern(`${WORD_START}(?:alle|las|a la|das|as) $`);
const BETWEEN = pattern(`${WORD_START}(?:between|zwischen|entre(?: las| as)?|tra le|tussen) $`);
const NO_HOURS = pattern(
  `${whole("age[sd]?|sizes?|kids|children|years?|serves|feeds|rated|won|lost")}:? (?:from )?$`,
);
const COUNTS = pattern(
  `^[ -]${whole("years?|yrs?|people|min(?:ute)?s|days|weeks|months|jahren?|personen|años|ans|anni|anos|jaar")}`,
);
const STILL_HOURS = pattern(
  `^ ${whole("open|daily|free|start|offen|geöffnet|abierto|ouvert|aperto|aberto|geopend")}`,
);
const [IS_MORNING, IS_EVENING] = [pattern(`^(?:am|${MORNING})$`), pattern(`^(?:pm|${EVENING})$`)];
const [IS_MIDDAY, IS_MIDNIGHT] = [pattern(`^(?:${MIDDAY})$`), pattern(`^(?:${MIDNIGHT})$`)];
const SHIFTS = Object.entries({ ...BEFORE_HOUR, ...AFTER_HOUR }).map(
  ([words, minutes]) => [pattern(`^(?:${words})$`), minutes] as const,
);

interface Clock {
  /** Minutes from midnight. There are two when it may be in the morning or the evening. */
  readings: number[];
  /** "certain" can only be a time, "likely" is one after a word such as "at", and "bare" is just a number. */
  form: "certain" | "likely" | "bare";
  spelled: boolean;
}

/** A time's facts are the minutes from midnight that it may mean. */
export function readTimes(text: string): Detail[] {
  return scan(text, TIME, (match, span) => {
    const [first, second] = [clock(match.slice(1, GROUPS + 1)), clock(match.slice(GROUPS + 2))];
    if (!first) return undefined;
    const lead = before(text, span);
    const listed = /^ (?:and|und|y|et|e|en)\b/i.test(match[GROUPS + 1] ?? "") && !BETWEEN.test(lead);
    const clocks = second ? (listed ? [first, second] : ordered(first, second)) : [first];
    const range = second !== undefined && !listed;

    const cued = AT.test(lead) || AT_THE_HOUR.test(lead) || AT_AN_HOUR.test(lead) || BETWEEN.test(lead);
    const rest = after(text, span);
    const noun = leadsToNoun(rest) && !STILL_HOURS.test(rest);
    const certain =
      clocks.some(({ form }) => form === "certain" || (form === "likely" && (cued || range))) ||
      (AT_THE_HOUR.test(lead) && !noun) ||
      Boolean(match[4] && match[GROUPS + 5] && range);
    const possible = cued || (range && !first.spelled) || first.form === "likely" || Boolean(match[4]);
    if (!certain && (!possible || NO_HOURS.test(lead) || COUNTS.test(rest))) return undefined;
    // A brief's "9-5" or "at 7" vouches for those hours, but in a draft they could be any numbers.
    const claimed =
      certain || (!noun && (cued || range) && !/^(?:once|one|un[aeo]?|uma?|ein|een)$/i.test(match[0]));
    return clocks.map((one, at) => ({
      ...time(span, one.readings, claimed),
      doubtful: !certain,
      ...(range && { role: at === 0 ? "from" : "to" }),
    }));
  });
}

function clock([ahead, written, mark, minute, word = "", behind, part = ""]: (string | undefined)[]):
  | Clock
  | undefined {
  if (!written) return undefined;
  const spelled = !/^\d+$/.test(written);
  if (IS_MIDDAY.test(written) || IS_MIDNIGHT.test(written))
    return { readings: [(IS_MIDDAY.test(written) ? NOON : 0) + shiftBy(behind)], form: "likely", spelled };

  const hour = numberOf(written);
  const suffix = word.toLowerCase().replaceAll(".", "");
  const half = ahead?.toLowerCase() === "half";
  const shifts = half && !spelled ? [30, -30] : [half && isEnglish(written) ? 30 : shiftBy(ahead ?? behind)];
  const twentyFourHour = hour > 12 || written.startsWith("0") || /h$/i.test(`${mark?.trim() ?? ""}${suffix}`);
  const [am, pm] = [IS_MORNING, IS_EVENING].map((words) => words.test(suffix) || words.test(part));
  const morning = (hour % 12) * 60;
  const hours = pm
    ? [morning + NOON]
    : am
      ? [morning]
      : twentyFourHour
        ? [hour * 60]
        : [morning, morning + NOON];
  const readings = hours.flatMap((at) =>
    shifts.map((shift) => (at + Number(minute ?? 0) + shift + DAY) % DAY),
  );

  // "2h" and "3 uur" are as often durations, and "I am" follows no hour.
  const certain =
    (mark !== undefined && mark !== ".") || /^(?:[ap]m|uhr|o'clock)$/.test(suffix) || (ahead && !half);
  if (certain || (minute && suffix)) return { readings, form: "certain", spelled };
  return { readings, form: suffix || ahead || behind || part ? "likely" : "bare", spelled };
}

function shiftBy(words = ""): number {
  return SHIFTS.find(([wording]) => wording.test(words))?.[1] ?? 0;
}

/** One end of a range tells the other's half of the day: "7-9pm" begins in the evening, and "9-5pm" does not. */
function ordered(first: Clock, second: Clock): Clock[] {
  const nearest = (one: Clock, distance: (reading: number) => number): Clock => {
    const [reading = 0] = one.readings.toSorted(
      (a, b) => ((distance(a) + DAY - 1) % DAY) - ((distance(b) + DAY - 1) % DAY),
    );
    return { ...one, readings: [reading] };
  };
  const [[from = 0, ...otherFrom], [to = 0, ...otherTo]] = [first.readings, second.readings];
  if (otherFrom.length === 1 && otherTo.length === 0) return [nearest(first, (at) => to - at), second];
  if (otherTo.length === 1 && otherFrom.length === 0) return [first, nearest(second, (at) => at - from)];
  return [first, second];
}

function time(span: Span, readings: number[], claimed: boolean): Detail {
  const facts = readings.map(String);
  return { ...span, needs: claimed ? facts : [], gives: facts, amount: readings[0] ?? 0 };
}
