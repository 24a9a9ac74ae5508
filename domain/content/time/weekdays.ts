import type { DateTime } from "luxon";
import { LEADING_WORD } from "./dates.ts";
import { announced, type Days, daysBetween, FAR, oneDay, PARTS, partAfter, weekdayFrom } from "./days.ts";
import { weekdayOf } from "./language.ts";
import type { Part } from "./languages/vocabulary.ts";
import type { Place, Scanner } from "./scanner.ts";

const HOURS =
  "\\.?:? ?(?:[a-z]{1,5} ){0,2}\\d\\d?(?:[:.]\\d\\d|h\\d\\d| ?(?:[ap]m|uhr|uur|h)| ?- ?\\d\\w*)\\w*";

/** A day with the weekday that stands beside it, as in "Friday 25 December". The two must agree. */
export function withWeekday(scanner: Scanner, day: Days, today: DateTime): Days {
  const { words, language } = scanner;
  const lead = scanner.before(day.start, `${LEADING_WORD} ?\\(?(?:${words.the} ?){0,2}`);
  const led = lead && weekdayOf(lead.groups[0] ?? "", language) ? lead : undefined;
  const beside =
    led ?? scanner.after(day.end, day.kind === "near day" ? "\\(([a-z]+)\\)|,? ?([a-z]+)" : "\\(([a-z]+)\\)");
  const word = beside?.groups.find(Boolean) ?? "";
  const weekday = weekdayOf(word, language);
  if (!beside || !weekday || isPlural(scanner, word) || day.doubt === "season") return day;
  const agrees = weekday === day.first.weekday;
  const separate =
    day.kind === "holiday" || (day.kind === "near day" && !scanner.quote(beside).endsWith(")"));
  if (!agrees && (separate || scanner.joins(beside.start, beside.start + word.length, words.lookAlikes)))
    return day;
  if (!scanner.take(beside)) return day;
  const which = led && scanner.before(led.start, `${words.this}|${words.next}`);
  const both = {
    ...day,
    start: Math.min((which ?? beside).start, day.start),
    end: Math.max(beside.end, day.end),
  };
  if (agrees || day.problem || day.doubt) return both;
  const earlier = day.first.minus(day.kind === "day number" ? { months: 1 } : { years: 1 });
  const near =
    day.kind === "day number" ? daysBetween(earlier, today) <= 7 : daysBetween(today, day.first) > FAR;
  if (day.loose && near && earlier.weekday === weekday) return { ...both, ...oneDay(earlier) };
  const truth = day.first.toFormat("d LLLL yyyy 'is a' cccc", { locale: "en" });
  return { ...both, problem: `names the wrong day: ${truth}.` };
}

/** Weekdays with no date. A bare one is the coming one. */
export function weekdaysIn(scanner: Scanner, today: DateTime): Days[] {
  const { words, language } = scanner;
  return scanner
    .some("([a-z]{2,20})(?: feiras?)?", ({ groups: [word = ""] }) =>
      weekdayOf(singular(scanner, split(scanner, word).word), language),
    )
    .flatMap(({ groups: [written = ""], ...name }): Days | [] => {
      const { word, part: joined } = split(scanner, written);
      const plural = isPlural(scanner, word);
      const weekday = weekdayOf(singular(scanner, word), language);
      if (!weekday || !scanner.isFree(name)) return [];
      const part = joined ? undefined : partAfter(scanner, name.end);
      const before = scanner.before(name.start, `(${words.this})|(${words.next})|(${words.last})`);
      const after = scanner.after(name.end, `(${words.nextAfter})|(${words.lastAfter})`);
      const place = { start: (before ?? name).start, end: (after ?? part ?? name).end };
      const cued = Boolean(before ?? after) || announced(scanner, name.start);
      if (!isWeekday(scanner, name, cued)) return [];
      scanner.take({ start: place.start, end: name.end });
      // The dot of "Sa." ends no sentence.
      if (
        word.length < 4 &&
        scanner.plain[name.end] === "." &&
        scanner.after(name.end + 1, "[-&+]|\\d\\w*|[a-z]{1,3} ")
      ) {
        scanner.take({ start: name.end, end: name.end + 1 });
        place.end = name.end + 1;
      }
      const shift =
        before?.groups[1] || after?.groups[0] ? 1 : before?.groups[2] || after?.groups[1] ? -1 : 0;
      const loose = !before && !after;
      const recurs =
        plural ||
        scanner.has(name, "feiras") ||
        (loose && scanner.before(place.start, words.every)) ||
        ((loose || shift < 0) && scanner.after(place.end, words.everyAfter)) ||
        (loose && scanner.has(scanner.clause(place), words.weekly));
      const counted = scanner.before(name.start, words.nth);
      const describes =
        scanner.before(name.start, words.describing) || !(cued || scanner.standsAlone(place.end));
      const doubt = recurs ? "recurring" : counted ? "vague" : loose && describes ? "name" : undefined;
      const day = shifted(today, weekday, shift, language.code === "en");
      return { ...place, ...oneDay(day), kind: "weekday", part: joined ?? part?.part, loose, doubt };
    });
}

/** "Samstagabend" is a weekday and a part of it. */
function split(scanner: Scanner, written: string): { word: string; part?: Part } {
  const [, word = written, rest = ""] = /^([a-z]{2,7}(?:[td]ag|woch))([a-z]{4,})$/.exec(written) ?? [];
  const part = rest
    ? PARTS.find((each) => new RegExp(`^${scanner.words.parts[each]}$`).test(rest))
    : undefined;
  return part ? { word, part } : { word: written };
}

/** "Mondays" and "montags", but not "tues" or "lunes". */
function isPlural({ language }: Scanner, word: string): boolean {
  return word.length > 5 && word.endsWith("s") && Boolean(weekdayOf(word.slice(0, -1), language));
}

function singular(scanner: Scanner, word: string): string {
  return isPlural(scanner, word) ? word.slice(0, -1) : word;
}

/** "Weekdays" and "weekends". */
export function habitsIn(scanner: Scanner, today: DateTime): Days[] {
  return scanner
    .some(`(${scanner.words.workdays})|${scanner.words.weekends}`)
    .map(({ groups: [workdays], ...place }) => {
      const first = weekdayFrom(today, workdays ? 1 : 6);
      return {
        ...place,
        first,
        last: first.plus({ days: workdays ? 4 : 1 }),
        kind: "weekday",
        loose: true,
        doubt: "recurring",
      };
    });
}

/** One that is also an ordinary word needs something beside it that only a day would have. */
function isWeekday(scanner: Scanner, name: Place, cued: boolean): boolean {
  const { words, language } = scanner;
  if (!scanner.joins(name.start, name.end, words.lookAlikes)) return true;
  const joiner = `[-&+/,]|${words.through}|${words.and}`;
  const neighbours = [
    scanner.after(name.end, `\\.? ?(?:${joiner}) ?([a-z]+)`),
    scanner.before(name.start, `([a-z]+)\\.? ?(?:${joiner})`),
  ];
  return (
    neighbours.some((word) => weekdayOf(word?.groups[0] ?? "", language)) ||
    Boolean(
      scanner.after(
        name.end,
        `${HOURS}|\\.?:? ?(?:${words.only}|${words.closure.closed}|${words.closure.restDay})`,
      ),
    ) ||
    (cued && scanner.standsAlone(name.end)) ||
    scanner.quote(scanner.whole).length === name.end - name.start
  );
}

/** "Next Saturday" is in next week, but "samedi prochain" is the first after today. */
function shifted(today: DateTime, weekday: number, shift: number, english: boolean): DateTime {
  if (shift < 0) return weekdayFrom(today.minus({ weeks: 1 }), weekday);
  if (shift === 0) return weekdayFrom(today, weekday);
  return weekdayFrom(english ? today.startOf("week").plus({ weeks: 1 }) : today.plus({ days: 1 }), weekday);
}
