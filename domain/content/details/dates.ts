import { calendarWord, DATED, DEADLINE, THROUGH } from "./calendar.ts";
import {
  after,
  before,
  type Detail,
  LETTERS,
  pattern,
  type Span,
  scan,
  spanOf,
  WORD_END,
  WORD_START,
} from "./detail.ts";
import { holidayIn, holidaysIn, type NamedHoliday } from "./holidays.ts";
import { LASTS_UNTIL, readSeveralDays, readWeekday, weekdayFacts } from "./weekdays.ts";
import { leadsToNoun } from "./words.ts";

type Day = [month: number, day: number, year?: number];

const WORD = pattern(`#?[${LETTERS}]+(?:-feira|'hui)?`, "g");
const PART_OF_DAY = /(?<=tag|dag)(?:abend|morgen|(?:vor|nach)?mittag|früh|nacht|avond|ochtend|middag)s?$/i;
const DAY = String.raw`(3[01]|[12]\d|0?[1-9])(?:st|nd|rd|th|er|[°oe])?`;
const YEAR = String.raw`(?:\.?,? (?:de )?((?:19|20)\d\d)(?!\d))?`;
const NO_DAY = String.raw`${WORD_END}(?! ?(?:%|[€$£](?!\d)|(?:[-–]\d\d?(?:[:.]\d\d)? ?)?[ap]\.?m\b|percent)|[:.,]\d)`;
const AND = `(?:${THROUGH}| (?:and|&|und|et|y|e|en) )(?:the )?`;
const LISTED = / (?:and|&|und|et|y|e|en) /i;

const DAYS_BEFORE = pattern(
  String.raw`(?<![\d$€£#:${LETTERS}]|\d[.,])(?:${DAY}\.?${AND})?${DAY}\.?(?: of | de |[ -])?$`,
);
const DAYS_AFTER = pattern(String.raw`^\.? ?(?:the )?${DAY}${NO_DAY}(?:${AND}${DAY}${NO_DAY})?${YEAR}`);
const YEAR_AFTER = pattern(`^${YEAR}`);
const IN_MONTH = /\b(?:in|during|throughout|of|mid|early|late|im|en|em)[ -]$/i;
const END_OF = pattern(`${WORD_START}(?:end(?: of)?|ende|fin(?:al|ales)?(?: de)?|fine|fim de|eind)[ -]$`);
const ALL_OF = pattern(
  `${WORD_START}(?:all(?: of| through)?|throughout|during|for|in|im|en|em|ganzen|todo|tout|tutto|heel|mes de|mois de) $`,
);
// Each is also a verb, a name or a planet, so alone it is a month only with a capital or in its own language.
const ALSO_A_WORD = /^(?:may|march|mar|Mars|[Mm]arco|[Jj]an|MAY)$/;
const MAY_VERB = /^may (?!(?:at|and|from|to|only|until|for|in|on|with)\b)[a-z]/;

const NUMERIC = pattern(
  [
    String.raw`(?<![\d$€£]|\d[-/.,:])(?:(?<iso>(?:19|20)\d\d[-/.]\d\d?[-/.]\d\d?)`,
    String.raw`(?<full>\d\d?(?<mark>[-/.])\d\d?\k<mark>(?:(?:19|20)\d\d|\d\d))`,
    String.raw`(?<short>\d\d?/\d\d?|\d\d?\.\d\d?\.))(?!\d|[/.]\d|-\d+(?![\d/.]))`,
    String.raw`(?:(?<year>\d{4})[年년] ?)?(?<month>\d\d?)[月월] ?(?<day>\d\d?)[日일]`,
  ].join("|"),
  "g",
);

// A day with no month: "the 10th", "am 10.", "el 10".
const LONE_DAY = pattern(
  String.raw`${WORD_START}(?:(\d\d?)(?:st|nd|rd|th)\b|(?<=\b(?:am|zum|dem|den|ab|bis) )(\d\d?)\.(?!\d)|(?<=\b(?:el|le|il|d[ií]a|de) )(\d\d?)e?${WORD_END}(?![.,:]\d| ?[%€$£h]))`,
  "g",
);

export function readDates(text: string): Detail[] {
  const details = [
    ...scan(text, NUMERIC, ({ groups = {} }, span) => readNumeric(text, groups, span)),
    ...holidaysIn(text).map((named) => readHoliday(text, named)),
    ...readSeveralDays(text),
  ];
  for (const match of text.matchAll(WORD)) {
    const word = calendarWord(match[0].replace(PART_OF_DAY, ""));
    if (!word) continue;
    const span = spanOf(match);
    if (word.unit === "month") details.push(...readMonth(text, span, word.value));
    else if (word.unit === "weekday") details.push(...readWeekday(text, span, word));
    else details.push(readRelative(text, span, word.value));
  }
  return [...details, ...readLoneDays(text, details)];
}

/** The month and day that a date names, if it names one. */
export function dayIn({ gives }: Pick<Detail, "gives">): [month: number, day: number] | undefined {
  const [month, day] =
    gives
      .find((fact) => /^\d\d?-\d\d?$/.test(fact))
      ?.split("-")
      .map(Number) ?? [];
  return month && day ? [month, day] : undefined;
}

/** All that a day vouches for. With a year, that includes its weekday. */
export function dayFacts(...[month, day, year]: Day): string[] {
  return [
    `${year ?? "any"}-${month}-${day}`,
    `${month}-${day}`,
    `month ${month}`,
    `day ${day}`,
    ...(year ? weekdayFacts(new Date(Date.UTC(year, month - 1, day)).getUTCDay()) : []),
  ];
}

/** In "closed 3-9 January, back on the 10th", the month is that of the date before, or the one after it. */
function readLoneDays(text: string, others: Detail[]): Detail[] {
  const dates = others.filter(dayIn).sort((a, b) => a.start - b.start);
  let next = 0;
  return scan(text, LONE_DAY, ([, english, german, romance], span) => {
    while ((dates[next]?.end ?? Number.POSITIVE_INFINITY) <= span.start) next++;
    const day = Number(english ?? german ?? romance);
    const inDate = (dates[next]?.start ?? Number.POSITIVE_INFINITY) < span.end;
    if (inDate || day < 1 || day > 31 || leadsToNoun(after(text, span))) return undefined;
    const [month, earlier = 0] = dayIn(dates[next - 1] ?? { gives: [] }) ?? [];
    const months = month ? [month, ...(day < earlier ? [(month % 12) + 1] : [])] : [];
    const gives = month ? months.flatMap((one) => dayFacts(one, day)) : [`day ${day}`, `any month ${day}`];
    const lead = before(text, span);
    const claimed = english && (/day(?: the)? $/i.test(lead) || (/\bthe $/i.test(lead) && DATED.test(lead)));
    return {
      ...span,
      doubtful: !claimed,
      needs: romance && /\bde $/i.test(lead) ? [] : [`day ${day}`],
      gives,
    };
  });
}

function readMonth(text: string, span: Span, month: number): Detail[] {
  const name = text.slice(span.start, span.end);
  const [lead, rest] = [before(text, span), after(text, span)];
  if (MAY_VERB.test(name + rest) && !/\d(?:st|nd|rd|th| of) (?:of )?$/.test(lead)) return [];
  const dated = (within: Span, days: (string | undefined)[], year?: string): Detail[] => {
    const range = days.every(Boolean) && !LISTED.test(text.slice(within.start, within.end));
    return days.flatMap((day, at) => {
      // "28-3 January" begins in December.
      const earlier = range && at === 0 && Number(day) > Number(days[1]);
      const dates = day
        ? date(within, [[earlier ? month - 1 || 12 : month, Number(day), year ? Number(year) : undefined]])
        : [];
      return range ? dates.map((one) => ({ ...one, role: at === 0 ? "from" : "to" })) : dates;
    });
  };

  const leading = DAYS_BEFORE.exec(lead);
  const trailing = DAYS_AFTER.exec(rest);
  // With a number on each side, the later is the day in "Studio 12 March 3", and not in "12 March 3-5" or "12 March 3 places".
  const goesOn = trailing?.[2] || leadsToNoun(rest.slice(trailing?.[0].length));
  if (leading && (!trailing || goesOn || /\d[a-z]{2}| de /i.test(leading[0]) || rest.startsWith("."))) {
    const year = YEAR_AFTER.exec(rest);
    const within = { start: span.start - leading[0].length, end: span.end + (year?.[0].length ?? 0) };
    return dated(within, [leading[1], leading[2]], year?.[1]);
  }
  if (trailing)
    return dated({ ...span, end: span.end + trailing[0].length }, [trailing[1], trailing[2]], trailing[3]);

  const fact = `month ${month}`;
  // February has two last days.
  const lastDays = [2023, 2024].flatMap((year) =>
    dayFacts(month, new Date(Date.UTC(year, month, 0)).getUTCDate()),
  );
  const end = END_OF.exec(lead);
  if (end) {
    const needs = [...lastDays.filter((day) => /^\d+-/.test(day)), `all of ${fact}`];
    const within = { start: span.start - end[0].length, end: span.end };
    return [
      {
        ...within,
        needs: DEADLINE.test(before(text, within)) ? needs : [fact],
        gives: [...new Set(lastDays)],
      },
    ];
  }
  const all = ALL_OF.test(lead);
  const cued = DATED.test(lead) || IN_MONTH.test(lead) || /^ (?:19|20)\d\d\b/.test(rest);
  const doubtful = ALSO_A_WORD.test(name);
  if (doubtful && !cued && !all) return [];
  const gives = [fact, `all of ${fact}`, ...(all ? [...dayFacts(month, 1), ...lastDays] : [])];
  return [
    {
      ...span,
      of: "month",
      needs: cued && !(doubtful && name !== "may") ? [fact] : [],
      gives: [...new Set(gives)],
    },
  ];
}

function readHoliday(text: string, { holiday, season, start, end }: NamedHoliday): Detail {
  const [one, other] = [2023, 2024].map((year) => holidayIn(holiday, year));
  const fixed = one && one.month === other?.month && one.day === other.day ? one : undefined;
  const name = `holiday ${holiday}`;
  const facts = fixed ? [name, `${fixed.month}-${fixed.day}`] : [name];
  // "Until Christmas" may end on its eve.
  if (fixed && season) facts.push(fixed.minus({ days: 1 }).toFormat("M-d"));
  const claimed = LASTS_UNTIL.test(before(text, { start, end }));
  const gives = fixed ? [name, ...dayFacts(fixed.month, fixed.day)] : [name];
  return { start, end, doubtful: !claimed, needs: claimed || !season ? facts : [], gives };
}

/** "Visit today" promises nothing; "ends today" and "today only" do. */
function readRelative(text: string, span: Span, days: number): Detail {
  const lead = before(text, span);
  const claimed = (DEADLINE.test(lead) && !/\bby $/i.test(lead)) || /^ only\b/i.test(after(text, span));
  const fact = `in ${days} days`;
  return { ...span, of: "relative", needs: claimed ? [fact] : [], gives: [fact] };
}

function readNumeric(text: string, groups: Record<string, string | undefined>, span: Span): Detail[] {
  const { iso, full, short, year, month, day } = groups;
  const cued = DATED.test(before(text, span));
  if (month) return date(span, [[Number(month), Number(day), year ? Number(year) : undefined]]);
  const [a = 0, b = 0, c] = (iso ?? full ?? short ?? "").match(/\d+/g)?.map(Number) ?? [];
  if (iso) return date(span, [[b, c ?? 0, a]]);
  // Fractions, scores, "24/7", and a price that ends a sentence.
  const doubtful = short && (short.endsWith(".") || (Math.max(a, b) <= 10 && !/(?:^|\/)0/.test(short)));
  if (short === "24/7") return [];
  const fullYear = c !== undefined && c < 100 ? 2000 + c : c;
  const dayFirst: Day = [b, a, fullYear];
  const dates = date(span, (full ?? short)?.includes(".") ? [dayFirst] : [dayFirst, [a, b, fullYear]]);
  return doubtful && !cued ? dates.map((one) => ({ ...one, needs: [] })) : dates;
}

/** A date that can be read in several ways is supported by any of them. A year counts when both sides give one. */
function date(span: Span, readings: Day[]): Detail[] {
  const real = readings.filter(([month, day]) => month >= 1 && month <= 12 && day >= 1 && day <= 31);
  if (real.length === 0) return [];
  const needs = real.flatMap(([month, day, year]) => [
    ...(year ? [`${year}-${month}-${day}`, `any-${month}-${day}`] : [`${month}-${day}`]),
    `any month ${day}`,
  ]);
  return [{ ...span, needs, gives: real.flatMap((day) => dayFacts(...day)) }];
}
