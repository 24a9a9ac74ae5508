import { DateTime } from "luxon";
import { MINUTE } from "../../../core/clock.ts";
import { Invalid } from "../../../core/errors.ts";
import { clip, oneLine } from "../../../core/text.ts";
import { memo } from "../memo.ts";
import { daysBetween, leading } from "./days.ts";
import type { Locale, Span } from "./locale.ts";
import { type Mention, spanOf } from "./mention.ts";
import { calendarOf, mentionsIn } from "./mentions.ts";
import { type Scanner, scannerOf, secondScanner } from "./scanner.ts";
import { inZone, wallClock } from "./wall-clock.ts";
import { wholeMentions } from "./whole-text.ts";

export type SpanReading =
  | { span: Span; words: string }
  | { ended: Span; words: string }
  /** A sentence that names the words and the cause. */
  | { unreadable: string };

const ISO = String.raw`\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.]*(?:Z|[+-]\d\d(?::?\d\d)?)?)?`;
const ISO_SPAN = new RegExp(`^(${ISO})(?: ?(?:/|to|until|–|\\.\\.| - ) ?(${ISO}))?$`, "i");

/** The event, offer or deadline that a brief or a passage is about. A wrong span is worse than none. */
export function spanIn(text: string, locale: Locale): SpanReading | null {
  const calendar = calendarOf(locale);
  const { scanner, mentions } = read(text, locale);
  const meant = mentions.filter((mention) => isMeant(scanner, mention));
  const faulty = meant.find(({ problem }) => problem);
  if (faulty) return { unreadable: faultOf(scanner, faulty) };
  // A return is an event on its own, unless it is an open start: "back from Monday".
  const isEvent = ({ start }: Mention): boolean =>
    meant.length === 1 && !scanner.before(start, leading(scanner.words, scanner.words.from));
  const bounded = meant.filter((each) => each.role !== "from" && (each.role !== "back" || isEvent(each)));
  if (bounded.some(({ doubt }) => doubt === "vague")) return null;
  const ahead = bounded.filter((mention) => spanOf(mention, locale.zone).until > locale.now);
  if (ahead.length === 0) {
    const over = bounded.findLast((mention) => isOffered(scanner, mention));
    return over ? { ended: spanOf(over, locale.zone), words: wordsOf(scanner, [over]) } : null;
  }
  const chosen = together(ahead);
  if (!chosen) return null;
  const spans = chosen.map((mention) => spanOf(fromToday(mention, calendar.today), locale.zone));
  return { span: hull(spans), words: wordsOf(scanner, chosen) };
}

/** A span that someone gave, and nothing else: an ISO day or time, "next week", "Saturday 2-5pm". It may be past. */
export function readSpan(given: string, locale: Locale): Span {
  const refuse = (why: string): never => {
    throw new Invalid(`"${clip(oneLine(given), 60)}" ${why}`, "invalid_time");
  };
  const [, from, until] = ISO_SPAN.exec(given.trim()) ?? [];
  if (from) {
    const span = {
      from: isoMoment(from, locale.zone),
      until: until?.includes(":") ? isoMoment(until, locale.zone) : isoDayEnd(until ?? from, locale.zone),
    };
    if (Number.isNaN(span.from.getTime() + span.until.getTime())) refuse("is not a date that exists.");
    return span.until < span.from ? refuse("ends before it starts.") : span;
  }
  const mentions =
    wholeMentions(given, locale) ??
    refuse('names no days that I can read. Try "next week", "3 to 9 January" or 2027-03-21.');
  for (const { problem, doubt, role, kind, named } of mentions) {
    if (problem) refuse(problem);
    if (doubt === "recurring" && named.some((day) => day.doubt === "recurring"))
      refuse("comes every week. Name one day, or a first and a last.");
    if (doubt === "vague" && kind === "date") refuse("could be day/month or month/day. Name the month.");
    if (doubt === "vague") refuse("does not say which days. Name a first and a last.");
    if (role === "from") refuse("has no end. Name the last day too.");
  }
  const { today } = calendarOf(locale);
  return hull(
    mentions.map((mention) =>
      spanOf(mention.role === "until" ? fromToday(mention, today) : mention, locale.zone),
    ),
  );
}

/** Every day or range that a text names, past ones too. */
export const daysIn = memo(readDays, (text, { now, zone, language, country }) =>
  // Every zone's day begins on a quarter of an hour.
  [Math.floor(now.getTime() / (15 * MINUTE)), zone, language, country, text].join("\n"),
);

function readDays(text: string, locale: Locale): Span[] {
  const { scanner, mentions } = read(text, locale);
  return mentions
    .filter(
      (mention) =>
        !mention.problem && (!mention.doubt || (mention.doubt === "name" && isDated(scanner, mention))),
    )
    .map((mention) => spanOf({ ...mention, hours: [], part: undefined }, locale.zone));
}

/** An owner may ask in one language and give the news in another, so a text with no days is read in a second. */
function read(text: string, locale: Locale): { scanner: Scanner; mentions: Mention[] } {
  const scanner = scannerOf(text, locale.language);
  const mentions = mentionsIn(scanner, calendarOf(locale));
  const other = mentions.length === 0 ? secondScanner(scanner, locale.language) : undefined;
  const others = other ? mentionsIn(other, calendarOf(locale)) : [];
  // What the first language knew as an idiom, such as "Guten Morgen", stays one.
  return other && others.every((mention) => scanner.isFree(mention))
    ? { scanner: other, mentions: others }
    : { scanner, mentions };
}

function isMeant(scanner: Scanner, mention: Mention): boolean {
  const { doubt, recap, role } = mention;
  if (recap || role === "except" || doubt === "recurring" || doubt === "season") return false;
  return doubt !== "name" || isDated(scanner, mention);
}

/** "Saturday jazz" may be a name, but not with an hour, an offer or a closure. */
function isDated(scanner: Scanner, mention: Mention): boolean {
  const { offer, closure } = scanner.words;
  return mention.hours.length > 0 || scanner.has(scanner.clause(mention), `${offer}|${closure.closed}`);
}

function isOffered(scanner: Scanner, mention: Mention): boolean {
  const { offer, invitation, order, closure, recap } = scanner.words;
  const sentence = scanner.sentence(mention);
  if (scanner.has(sentence, `${recap}|${closure.closed}`)) return false;
  return (
    mention.role === "until" ||
    mention.role === "by" ||
    scanner.has(sentence, `${offer}|${invitation}|${order}`)
  );
}

/** The mentions that make one span, or nothing when they speak of different things. */
function together(mentions: Mention[]): Mention[] | undefined {
  const days = mentions.filter(({ kind }) => kind !== "period" && kind !== "month");
  // In "busy week this week, quiz on Thursday" the week only frames the day.
  const framed = mentions.every((outer) => days.includes(outer) || days.every((day) => within(day, outer)));
  const narrowest = days.length > 0 && framed ? days : mentions;
  const events = narrowest.filter(({ role }) => role !== "by");
  const linked = events.every((event, at) => {
    const previous = events[at - 1];
    return (
      !previous ||
      event.listed ||
      (event.role === previous.role && Math.abs(daysBetween(previous.last, event.first)) <= 1) ||
      within(event, previous) ||
      within(previous, event)
    );
  });
  const late = narrowest.some(({ role, first }) => role === "by" && events.some(({ last }) => first > last));
  if (!linked || late) return undefined;
  // A day that is named twice keeps its hours.
  return narrowest.filter(
    (mention) =>
      mention.hours.length > 0 ||
      !narrowest.some((other) => other.hours.length > 0 && within(mention, other)),
  );
}

function within(inner: Mention, outer: Mention): boolean {
  return inner.first >= outer.first && inner.last <= outer.last;
}

/** An offer that is running starts today, and so does the rest of this week. */
function fromToday(mention: Mention, today: DateTime): Mention {
  const { role, kind, first, last, hours } = mention;
  if (role === "until" && last >= today)
    return {
      ...mention,
      first: today,
      part: undefined,
      hours: hours.map((each) => ({ ...each, ends: true })),
    };
  if (role === "by")
    return { ...mention, first: last, hours: hours.map((each) => ({ ...each, ends: true })) };
  return (kind === "period" || kind === "month") && first < today && last >= today
    ? { ...mention, first: today }
    : mention;
}

function hull(spans: Span[]): Span {
  return {
    from: new Date(Math.min(...spans.map(({ from }) => from.getTime()))),
    until: new Date(Math.max(...spans.map(({ until }) => until.getTime()))),
  };
}

function wordsOf(scanner: Scanner, mentions: Mention[]): string {
  const { until, by, from, between } = scanner.words;
  const start = mentions[0]?.start ?? 0;
  const lead = scanner.before(start, leading(scanner.words, [until, by, from, between].join("|")));
  return clip(oneLine(scanner.quote({ start: lead?.start ?? start, end: mentions.at(-1)?.end ?? 0 })), 120);
}

function faultOf(scanner: Scanner, mention: Mention): string {
  const named = mention.named.find(({ problem }) => problem) ?? mention;
  return `"${clip(oneLine(scanner.quote(named)), 60)}" ${mention.problem}`;
}

function isoMoment(text: string, zone: string): Date {
  const read = DateTime.fromISO(text.replace(" ", "T"), { zone: "utc", setZone: true });
  return !read.isValid || /[T ].*(?:Z|[+-][\d:]+)$/i.test(text) ? read.toJSDate() : inZone(read, zone);
}

function isoDayEnd(text: string, zone: string): Date {
  const day = wallClock(isoMoment(text, zone), zone).startOf("day");
  return new Date(day.isValid ? inZone(day.plus({ days: 1 }), zone).getTime() - 1 : Number.NaN);
}
