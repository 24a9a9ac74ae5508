import type { DateTime } from "luxon";
import { holidayIn, holidaysIn } from "../details/holidays.ts";
import { datesIn } from "./dates.ts";
import { dayNumbersIn } from "./day-numbers.ts";
import { type Calendar, type Days, inLikelyYear, oneDay, PARTS } from "./days.ts";
import { countedDays, monthsIn, periodsIn } from "./periods.ts";
import { MOST, type Place, type Scanner } from "./scanner.ts";
import { habitsIn, weekdaysIn, withWeekday } from "./weekdays.ts";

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
  return [...checked, ...periods, ...habitsIn(scanner, today), ...weekdaysIn(scanner, today)].sort(byPlace);
}

function byPlace(a: Place, b: Place): number {
  return a.start - b.start;
}

function holidayDays(scanner: Scanner, { today, country }: Calendar): Days[] {
  return holidaysIn(scanner.text)
    .slice(0, MOST)
    .flatMap(({ holiday, season, ...name }): Days | [] => {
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
    for (const { start, end } of scanner.some(todays[part]))
      if (scanner.take({ start, end })) named.push({ start, end, ...oneDay(today), kind: "near day", part });
  const partSource = PARTS.map((part) => `(${parts[part]})`).join("|");
  // The far ones hold the near ones, as "pasado mañana" does.
  for (const offset of [-2, 2, -1, 0, 1])
    for (const { groups, start, end } of scanner.some(`(${days[offset + 2]})(?: ?(?:${partSource}))?`)) {
      const word = { start, end: start + (groups[0]?.length ?? 0) };
      if (!scanner.take(word)) continue;
      scanner.take({ start: word.end, end });
      const part = PARTS[groups.slice(1).findIndex(Boolean)];
      named.push({ start, end, ...oneDay(today.plus({ days: offset })), kind: "near day", part });
    }
  return named;
}
