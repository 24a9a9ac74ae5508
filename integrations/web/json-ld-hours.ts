import { DateTime } from "luxon";
import { type Thing, textIn, textsOf, thingsOf } from "./json-ld.ts";
import { type Labels, spellDate, weekdayNames } from "./labels.ts";

/** Days on which the usual hours do not hold. */
export interface Exception {
  text: string;
  from: string;
  until: string;
  closed: boolean;
}

const CODES = ["mo", "tu", "we", "th", "fr", "sa", "su"];
const DAY = String.raw`(?:mon?|tu(?:es?)?|we(?:d|dnes)?|th(?:u|urs?)?|fri?|sa(?:t|tur)?|sun?)(?:day)?\b`;
const DAYS = new RegExp(String.raw`\b(${DAY})(?: ?[-–] ?(${DAY}))?`, "gi");
const SPAN = /(\d\d?:\d\d)(?::00)? ?[-–] ?(\d\d?:\d\d)/g;

const dayOf = (name: string): number => CODES.indexOf(name.slice(0, 2).toLowerCase());
const timeOf = (value: unknown): string =>
  /\d\d?:\d\d(?: ?[ap]m)?/i.exec(textIn(value))?.[0].replace(/^0(?=\d)/, "") ?? "";

/** The week as one line, such as "Tue–Fri 7:30–16:00, Sat–Sun 9:00–15:00". Empty if the business gives none. */
export function weeklyHours(business: Thing, labels: Labels): string {
  const week = CODES.map(() => new Set<string>());
  const entries = thingsOf(business.openingHoursSpecification).filter((entry) => !isDated(entry));
  for (const entry of entries)
    for (const day of daysIn(textsOf(entry.dayOfWeek).join()))
      if (spanOf(entry)) week[day]?.add(spanOf(entry));
  const written = textsOf(business.openingHours)
    .join(", ")
    .replace(/^[, ]+|[, ]+$/g, "");
  if (week.every(({ size }) => size === 0)) {
    // Anything but schema.org's own notation is a person's wording, which stands as it is.
    if (/[\p{L}\d]/u.test(written.replace(DAYS, "").replace(SPAN, ""))) return written;
    for (const [rule] of written.matchAll(/[a-z][^\d]*[^a-z]*|^\d[^a-z]*/gi))
      for (const day of /[a-z]/i.test(rule) ? daysIn(rule) : CODES.keys())
        for (const [, opens, closes] of rule.matchAll(SPAN)) week[day]?.add(spanOf({ opens, closes }));
  }
  const spans = week.map((day) => [...day].filter(Boolean).join(" & "));
  // Short names are too much alike from one language to the next: "mar", "di", "do".
  const names = weekdayNames(labels.language, labels.language === "en" ? "short" : "long");
  return spans
    .flatMap((span, first) => {
      if (!span || span === spans[first - 1]) return [];
      let last = first;
      while (spans[last + 1] === span) last += 1;
      return `${names[first]}${last > first ? `–${names[last]}` : ""} ${span}`;
    })
    .join(", ");
}

export function exceptionsOf(business: Thing, labels: Labels): Exception[] {
  const { openingHoursSpecification: usual, specialOpeningHoursSpecification: special } = business;
  return [...thingsOf(usual).filter(isDated), ...thingsOf(special)].flatMap((entry) => {
    const [from, until = from] = daysOfValidity(entry);
    if (!from || !until || until < from) return [];
    const dates = [...new Set([from, until])].map((day) => spellDate(day, labels)).join(" – ");
    const names = weekdayNames(labels.language, "long");
    const days = from === until ? [] : daysIn(textsOf(entry.dayOfWeek).join());
    const only = days.length % 7 > 0 ? ` (${days.map((day) => names[day]).join(", ")})` : "";
    const span = spanOf(entry);
    const text = span ? `${dates}${only}: ${span}` : `${labels.closed}: ${dates}${only}`;
    return { text, from, until, closed: !span && !only };
  });
}

function daysOfValidity({ validFrom, validThrough }: Thing): string[] {
  return [validFrom, validThrough].flatMap(
    (value) => DateTime.fromISO(textIn(value).slice(0, 10)).toISODate() ?? [],
  );
}

/** Some sites mark their usual hours as valid for the year, or from some day on. */
function isDated(entry: Thing): boolean {
  const [from = "", until] = daysOfValidity(entry);
  if (!from || !entry.dayOfWeek) return Boolean(from);
  return until !== undefined && DateTime.fromISO(until).diff(DateTime.fromISO(from), "days").days < 300;
}

/** Empty for a closed day, which opens and closes at 00:00 or gives no times. */
function spanOf({ opens, closes }: Thing): string {
  const [from, to] = [timeOf(opens), timeOf(closes)];
  return from && to && from !== to ? `${from}–${to}` : "";
}

function daysIn(text: string): number[] {
  return [...text.matchAll(DAYS)].flatMap(([, first = "", last = first]) =>
    Array.from(
      { length: ((dayOf(last) - dayOf(first) + 7) % 7) + 1 },
      (_, step) => (dayOf(first) + step) % 7,
    ),
  );
}
