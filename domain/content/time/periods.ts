import { DateTime } from "luxon";
import { FEW, numberOf } from "../details/numbers.ts";
import { announced, type Days, inLikelyYear, leading, oneDay, weekdayFrom } from "./days.ts";
import { monthOf } from "./language.ts";
import type { Place, Scanner } from "./scanner.ts";

type Unit = NonNullable<Days["unit"]>;

/** "Ready in 3 days" is how long a thing takes. */
const TAKES = "ready|done|made|[a-z]+ed|fertig|geliefert|listo|pret|pronto|klaar";

/** A number of some unit after these words, such as "in" three days. */
export function amountsIn(scanner: Scanner, lead: string, unit: string): (Place & { amount: number })[] {
  return scanner
    .some(`${lead} (?:(\\d{1,3}|${FEW})|an?|eine[mnr]?) ?${unit}`)
    .map(({ groups: [written], ...place }) => ({ ...place, amount: written ? numberOf(written) : 1 }));
}

/** "In three days", "the next two weeks". */
export function countedDays(scanner: Scanner, today: DateTime): Days[] {
  const { within, next, units } = scanner.words;
  return (["day", "week"] as const).flatMap((unit) => [
    ...amountsIn(scanner, within, units[unit])
      .filter((place) => !scanner.before(place.start, TAKES) && scanner.take(place))
      .map(
        ({ amount, ...place }): Days => ({
          ...place,
          ...oneDay(today.plus({ [unit]: amount })),
          kind: "near day",
        }),
      ),
    ...amountsIn(scanner, next, units[unit])
      .filter((place) => place.amount > 0 && scanner.take(place))
      .map(({ amount, ...place }): Days => {
        return {
          ...place,
          first: today,
          last: today.plus({ [unit]: amount }).minus({ days: 1 }),
          kind: "date",
        };
      }),
  ]);
}

/** "This weekend", "la semana que viene", "the end of the month". */
export function periodsIn(scanner: Scanner, today: DateTime): Days[] {
  const { words } = scanner;
  const before = `(?:${words.the} )?(?:(${words.this})|(${words.next})|(${words.last})) |(?:${words.the}|${words.on}) ?`;
  const after = ` (?:(${words.nextAfter})|(${words.lastAfter}))`;
  return (["weekend", "week", "month", "year"] as const).flatMap((unit) =>
    scanner.some(`(?:${before})?${words.units[unit]}(?:${after})?`).flatMap(({ groups, ...name }) => {
      const [current, next, last, nextAfter, lastAfter] = groups;
      const shift = (next ?? nextAfter) ? 1 : (last ?? lastAfter) ? -1 : current ? 0 : undefined;
      // "The last week of January" is not last week.
      if ((next ?? last) && scanner.after(name.end, `${words.of} (?!${words.the})[a-z]+`) && shift !== 1)
        return [];
      const days = periodAt(scanner, name, unit, shift, today);
      return days && scanner.take(days) ? days : [];
    }),
  );
}

/** The shift is undefined when no word such as "this" or "next" gives one. */
function periodAt(
  scanner: Scanner,
  name: Place,
  unit: Unit,
  shift: number | undefined,
  today: DateTime,
): Days | undefined {
  const { endOf, allOf, only, on, the } = scanner.words;
  const days = daysOf(unit, shift ?? 0, today, scanner.language.code === "en");
  const ending = scanner.before(name.start, endOf);
  if (ending) return lastDay(scanner, { ...name, start: ending.start }, days.last);
  if (unit === "year") return undefined;
  const period: Days = { ...name, ...days, kind: "period", unit, loose: shift === undefined };
  if (shift !== undefined) return period;
  const all = scanner.before(name.start, allOf);
  if (all) return { ...period, start: all.start };
  if (unit !== "weekend" || !(scanner.has(name, `${the}|${on}`) || scanner.after(name.end, only)))
    return undefined;
  const cued =
    scanner.has(name, on) || announced(scanner, name.start) || scanner.before(name.start, "at|over");
  return cued ? period : { ...period, doubt: "name" };
}

function daysOf(unit: Unit, shift: number, today: DateTime, english: boolean): Pick<Days, "first" | "last"> {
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
function lastDay(scanner: Scanner, place: Place, day: DateTime): Days {
  const { words } = scanner;
  const deadline = scanner.before(place.start, leading(words, `${words.until}|${words.by}|${words.through}`));
  return { ...place, ...oneDay(day), kind: "month", doubt: deadline ? undefined : "vague" };
}

/** Months with no day: "all January", "till end of jan". */
export function monthsIn(scanner: Scanner, today: DateTime): Days[] {
  const { words, language } = scanner;
  const names = scanner.some("([a-z]{3,10})(?: (?:de )?(20\\d\\d))?", ({ groups: [word = ""] }) =>
    monthOf(word, language),
  );
  return names.flatMap(({ groups: [word = "", year], ...name }): Days | [] => {
    const leads = [
      words.endOf,
      words.allOf,
      words.partOf,
      words.during,
      `${words.until}|${words.by}|${words.from}`,
    ];
    const [ending, all, some, during, bound] = leads.map((source) =>
      scanner.before(name.start, `(?:${source})-?`),
    );
    const place = { ...name, start: (ending ?? all ?? some ?? name).start };
    const named =
      ending ?? ((all ?? some ?? during ?? bound) && (word.length > 3 || scanner.standsAlone(name.end)));
    if (!named || !scanner.take(place)) return [];
    const lastIn = (each: number): DateTime =>
      DateTime.utc(each, monthOf(word, language) ?? 1)
        .endOf("month")
        .startOf("day");
    const last = year ? lastIn(Number(year)) : (inLikelyYear(today, lastIn) ?? today);
    if (ending) return lastDay(scanner, place, last);
    const doubt = all ? undefined : during && !some ? "name" : "vague";
    return { ...place, first: last.startOf("month"), last, kind: "month", loose: !year, doubt };
  });
}
