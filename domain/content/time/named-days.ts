import { DateTime } from "luxon";
import { datesIn, dayNumbersIn } from "./dates.ts";
import {
  announced,
  type Calendar,
  type Days,
  inLikelyYear,
  leading,
  oneDay,
  PARTS,
  weekdayFrom,
} from "./days.ts";
import { holidayIn, holidaysIn } from "./holidays.ts";
import { monthOf } from "./language.ts";
import type { Place, Scanner } from "./scanner.ts";
import { weekdaysIn, withWeekday } from "./weekdays.ts";

/** Prices, percentages and offers, whose figures are neither days nor hours. */
const FIGURES = [
  "[$£€] ?\\d[\\d.,]{0,9}(?<![.,])",
  "\\d[\\d.,]{0,9} ?(?:[%€$£]|euros?|eur|percent)",
  "(?<![\\d.:])(?:2 ?(?:for|fue?r|x|por|pour|per|voor|4) ?1|3 ?(?:for|fue?r|x|por|pour|per|voor) ?2)",
  "24/7",
].join("|");

/** Every day and period that a text names, in the order written, before any are joined into ranges. */
export function namedDaysIn(scanner: Scanner, calendar: Calendar): Days[] {
  const { today } = calendar;
  for (const place of scanner.all(FIGURES)) scanner.take(place);
  const holidays = holidayDays(scanner, calendar);
  for (const place of scanner.all(scanner.words.idioms)) scanner.take(place);
  const dates = datesIn(scanner, calendar).sort(byPlace);
  const periods = [...countedDays(scanner, today), ...periodsIn(scanner, today), ...monthsIn(scanner, today)];
  const days = [
    ...holidays,
    ...dates,
    ...dayNumbersIn(scanner, calendar, dates),
    ...nearDays(scanner, today),
  ];
  const checked = days.map((day) => withWeekday(scanner, day, today));
  return [...checked, ...periods, ...weekdaysIn(scanner, today)].sort(byPlace);
}

function byPlace(a: Place, b: Place): number {
  return a.start - b.start;
}

function holidayDays(scanner: Scanner, { today, country }: Calendar): Days[] {
  return holidaysIn(scanner.text).flatMap(({ holiday, season, ...name }): Days | [] => {
    const year = scanner.after(name.end, "(20\\d\\d)");
    const place = { ...name, end: (year ?? name).end };
    const dayIn = (some: number): DateTime | null => holidayIn(holiday, some, country);
    const day = year ? dayIn(Number(year.groups[0])) : inLikelyYear(today, dayIn);
    if (!scanner.take(place)) return [];
    const { on, until, by, closure } = scanner.words;
    const cued = scanner.before(place.start, `${on}|${until}|${by}|${closure.closed}`);
    const meant =
      !season ||
      (cued && scanner.standsAlone(place.end) && !scanner.has(cued, "before|vor|antes|avant|prima"));
    const doubt = meant ? (day ? undefined : "vague") : "season";
    return { ...place, ...oneDay(day ?? today), kind: "holiday", loose: !year, doubt };
  });
}

/** "Tomorrow", "tonight", "morgenavond". */
function nearDays(scanner: Scanner, today: DateTime): Days[] {
  const { days, parts, today: todays } = scanner.words;
  const named: Days[] = [];
  for (const part of PARTS)
    for (const { start, end } of scanner.all(todays[part]))
      if (scanner.take({ start, end })) named.push({ start, end, ...oneDay(today), kind: "near day", part });
  const partSource = PARTS.map((part) => `(${parts[part]})`).join("|");
  // The far ones hold the near ones, as "pasado mañana" does.
  for (const offset of [-2, 2, -1, 0, 1])
    for (const { groups, start, end } of scanner.all(`(${days[offset + 2]})(?: ?(?:${partSource}))?`)) {
      const word = { start, end: start + (groups[0]?.length ?? 0) };
      if (!scanner.take(word)) continue;
      scanner.take({ start: word.end, end });
      const part = PARTS[groups.slice(1).findIndex(Boolean)];
      named.push({ start, end, ...oneDay(today.plus({ days: offset })), kind: "near day", part });
    }
  return named;
}

/** A number of some unit after these words, such as "in" three days. */
export function amountsIn(scanner: Scanner, lead: string, unit: string): (Place & { amount: number })[] {
  const numbers = scanner.words.numbers.split(" ");
  const source = `${lead} (?:(\\d{1,3})|${numbers.map((number) => `(${number})`).join("|")}) ?${unit}`;
  return scanner.all(source).map(({ groups: [digits, ...spelt], ...place }) => ({
    ...place,
    amount: digits ? Number(digits) : spelt.findIndex(Boolean) + 1,
  }));
}

/** "In three days". */
function countedDays(scanner: Scanner, today: DateTime): Days[] {
  const { within, units } = scanner.words;
  return (["day", "week"] as const).flatMap((unit) =>
    amountsIn(scanner, within, units[unit]).flatMap(({ amount, ...place }): Days | [] => {
      // "Ready in 3 days" is how long a thing takes.
      const takes = scanner.before(
        place.start,
        "(?:ready|done|made|delivered|fertig|geliefert|listo|pret|pronto|klaar|[a-z]+ed)",
      );
      if (takes || !scanner.take(place)) return [];
      return { ...place, ...oneDay(today.plus({ [unit]: amount })), kind: "near day" };
    }),
  );
}

/** "This weekend", "la semana que viene", "the end of the month". */
function periodsIn(scanner: Scanner, today: DateTime): Days[] {
  const { words } = scanner;
  return (["weekend", "week", "month", "year"] as const).flatMap((unit) => {
    const before = `(?:${words.the} )?(?:(${words.this})|(${words.next})|(${words.last}))`;
    const source = `(?:${before} |(${words.the}|${words.on}) ?)?${words.units[unit]}(?: (?:(${words.nextAfter})|(${words.lastAfter})))?`;
    return scanner.all(source).flatMap(({ groups, ...name }): Days | [] => {
      const [current, next, last, article, nextAfter, lastAfter] = groups;
      const shift = next || nextAfter ? 1 : last || lastAfter ? -1 : 0;
      const ending = scanner.before(name.start, words.endOf);
      const all = scanner.before(name.start, words.allOf);
      const bare = !current && shift === 0;
      const meant = unit === "weekend" ? article || all || scanner.after(name.end, words.only) : all;
      if (!ending && (unit === "year" || (bare && !meant))) return [];
      // "The last week of January" is not last week.
      if (!current && scanner.after(name.end, `${words.of} (?!${words.the})[a-z]+`) && !nextAfter) return [];
      const place = { ...name, start: (ending ?? (bare ? all : undefined) ?? name).start };
      if (!scanner.take(place)) return [];
      const days = period(unit, shift, today, scanner.language.code === "en");
      if (ending) return { ...place, ...oneDay(days.last), kind: "month", doubt: endDoubt(scanner, place) };
      const habit = scanner.before(place.start, "every|each|jede[sn]|cada|chaque|ogni|tod[oa]s|elke?");
      const named =
        bare &&
        !all &&
        !announced(scanner, place.start) &&
        !scanner.before(place.start, "at|over|for") &&
        !scanner.has(place, words.on);
      return {
        ...place,
        ...days,
        kind: "period",
        unit,
        loose: bare,
        doubt: habit ? "recurring" : named ? "name" : undefined,
      };
    });
  });
}

function period(
  unit: NonNullable<Days["unit"]>,
  shift: number,
  today: DateTime,
  english: boolean,
): Pick<Days, "first" | "last"> {
  if (unit === "weekend") {
    // On a weekday "le week-end prochain" is the coming one, and "next weekend" the one after it.
    const weeks = shift === 1 && !english && today.weekday < 6 ? 0 : shift;
    const sunday = weekdayFrom(today, 7).plus({ weeks });
    return { first: sunday.minus({ days: 1 }), last: sunday };
  }
  // On a Sunday "this week" is the one ahead.
  if (unit === "week" && shift === 0 && today.weekday === 7)
    return { first: today, last: today.plus({ weeks: 1 }) };
  const within = today.plus({ [unit]: shift });
  return { first: within.startOf(unit), last: within.endOf(unit).startOf("day") };
}

/** "Until the end of January" is its last day, but "coming at the end of January" is some day near it. */
function endDoubt(scanner: Scanner, { start }: Place): Days["doubt"] {
  const { words } = scanner;
  return scanner.before(start, leading(words, `${words.until}|${words.by}|${words.through}`))
    ? undefined
    : "vague";
}

/** Months with no day: "all January", "till end of jan". */
function monthsIn(scanner: Scanner, today: DateTime): Days[] {
  const { words, language } = scanner;
  return scanner
    .all("([a-z]{3,10})(?: (?:de )?(20\\d\\d))?")
    .flatMap(({ groups: [word = "", year], ...name }): Days | [] => {
      const month = monthOf(word, language);
      if (!month) return [];
      const [ending, all, some, during] = [words.endOf, words.allOf, words.partOf, words.during].map(
        (source) => scanner.before(name.start, `${source}-?`),
      );
      const place = { ...name, start: (ending ?? all ?? some ?? name).start };
      const cued =
        ending ??
        all ??
        some ??
        during ??
        scanner.before(name.start, `${words.until}|${words.by}|${words.from}`);
      if (!cued || (word.length < 4 && !scanner.standsAlone(name.end) && !ending) || !scanner.take(place))
        return [];
      const lastIn = (some: number): DateTime => DateTime.utc(some, month).endOf("month").startOf("day");
      const last = year ? lastIn(Number(year)) : (inLikelyYear(today, lastIn) ?? today);
      const read = { ...place, kind: "month", loose: !year } as const;
      if (ending) return { ...read, ...oneDay(last), doubt: endDoubt(scanner, place) };
      return {
        ...read,
        first: last.startOf("month"),
        last,
        doubt: all ? undefined : during && !some ? "name" : "vague",
      };
    });
}
