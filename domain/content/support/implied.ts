import { DateTime } from "luxon";
import { type Mention, unplaced } from "../details/context.ts";
import { countFact, DAY, MEASURES } from "../details/counts.ts";
import { dayFacts, dayIn } from "../details/dates.ts";
import { type Detail, pattern, spanOf } from "../details/detail.ts";
import { type Holiday, holidayIn } from "../details/holidays.ts";
import { weekdayFacts } from "../details/weekdays.ts";
import { isEnd } from "./reading.ts";

type Implied = Pick<Mention, "kind" | "needs" | "gives" | "of" | "role">;

const CLOSURE = pattern(
  "clos(?:ed|ing)|shut|away|on holiday|geschlossen|urlaub|ferien|cerra(?:do|mos)|vacaciones|fermé|fermeture|congés|chius[oi]|ferie|fechad|encerrad|férias|gesloten|dicht|vakantie",
);
/** Longer text is an article, whose numbers are not shorthand. */
const LONGEST_BRIEF = 300;
/** A date with no year is the next such day, unless it has only just passed. */
const RECENT = { months: 3 };
/** Where today is not known, any year will do for counting days. */
const SOME_DAY = DateTime.utc(2022, 6, 1);

/** The day that a date names, as seen from today. */
export function dayOf(date: Pick<Detail, "gives">, today: DateTime): DateTime | undefined {
  const holiday = date.gives.find((fact) => fact.startsWith("holiday "))?.slice("holiday ".length);
  const [month, day] = dayIn(date) ?? [];
  const inYear = (year: number): DateTime | undefined => {
    const named = holiday ? holidayIn(holiday as Holiday, year) : null;
    const found = month && day ? DateTime.utc(year, month, day) : named;
    return found?.isValid ? found : undefined;
  };
  const year = /^\d{4}(?=-)/.exec(date.gives[0] ?? "");
  if (year) return inYear(Number(year[0]));
  const earliest = today.minus(RECENT);
  const first = inYear(earliest.year);
  return first && first >= earliest ? first : inYear(earliest.year + 1);
}

export function factsOf(day: DateTime): string[] {
  return dayFacts(day.month, day.day, day.year);
}

/** In a brief with no price, such as "haircut 25 kids 12", a number that is nothing else may be one. */
export function unsignedPrices(text: string, mentions: readonly Mention[]): Mention[] {
  if (text.length > LONGEST_BRIEF || mentions.some(({ kind, needs }) => kind === "price" && needs.length > 0))
    return [];
  const taken = mentions.filter(
    ({ kind, of = "", needs }) => needs.length > 0 && (kind !== "count" || MEASURES.includes(of)),
  );
  return [...text.matchAll(/(?<!\S)\d{1,4}(?=[.,;!]?(?:\s|$))/g)].flatMap((match) => {
    const span = spanOf(match);
    if (taken.some(({ start, end }) => start < span.end && span.start < end)) return [];
    return unplaced("price", match[0], { ...span, needs: [], gives: [`any ${Number(match[0])}`] });
  });
}

/** What follows from the dates and times of one text: weekdays, how long a range is, and the day after a closure. */
export function implied(text: string, mentions: Mention[], today: DateTime | undefined): Mention[] {
  const closure = CLOSURE.test(text) && !mentions.some(({ role }) => role === "back");
  const lastDate = mentions.findLast(dayIn);
  return mentions.flatMap((mention, at) => {
    const { kind, of, role, amount: _, ...place } = mention;
    if (role === "was") return [];
    const from =
      role === "to" ? mentions.slice(0, at).findLast((one) => one.kind === kind && one.of === of) : undefined;
    const found = [
      ...(from ? lengthOf(from, mention, today ?? SOME_DAY) : []),
      ...(kind === "date" && !of && today ? onTheCalendar(mention, today) : []),
      ...(kind === "date" && closure && (isEnd(role) || mention === lastDate)
        ? reopening(mention, today)
        : []),
    ];
    return found.map((detail) => ({
      ...place,
      ...detail,
      text: text.slice((from ?? mention).start, mention.end),
    }));
  });
}

function lengthOf(from: Mention, to: Mention, today: DateTime): Implied[] {
  let lengths: number[] = [];
  if (to.kind === "time") {
    const minutes = ((to.amount ?? 0) - (from.amount ?? 0) + DAY) % DAY;
    lengths = [to.gives.length > 1 ? minutes % (DAY / 2) : minutes];
  } else if (!to.of) {
    const [first, last] = [dayOf(from, today), dayOf(to, today)];
    const nights = first && last ? (last.diff(first, "days").days + 365) % 365 : 0;
    if (nights > 0) lengths = [(nights + 1) * DAY, nights * DAY];
  }
  const gives = lengths.map((length) => countFact("duration", length));
  // How long a shop is open contradicts no other length of time.
  const needs = to.kind === "time" && to.hours ? [] : gives;
  return gives.length > 0 ? [{ kind: "count", of: "duration", needs, gives }] : [];
}

function onTheCalendar(date: Mention, today: DateTime): Implied[] {
  const day = dayOf(date, today);
  if (!day) return [];
  const role = date.role && { role: date.role };
  const weekday = weekdayFacts(day.weekday % 7);
  return [
    { kind: "date", ...role, needs: [], gives: factsOf(day) },
    { kind: "date", of: "weekday", ...role, needs: date.needs.length > 0 ? weekday : [], gives: weekday },
  ];
}

/** After "closed 3-9 January" they are back on the 10th. After "closed until the 9th" it may be either day. */
function reopening(end: Mention, today: DateTime | undefined): Implied[] {
  if (end.of === "weekday") {
    const gives = weekdayFacts((Number(end.gives[0]?.at(-1)) + 1) % 7);
    return [{ kind: "date", of: "weekday", role: "back", needs: [], gives }];
  }
  const day = dayOf(end, today ?? SOME_DAY)?.plus({ days: 1 });
  if (!day) return [];
  const needs = end.role === "to" ? [`${day.month}-${day.day}`] : [];
  return [{ kind: "date", role: "back", needs, gives: today ? factsOf(day) : dayFacts(day.month, day.day) }];
}
