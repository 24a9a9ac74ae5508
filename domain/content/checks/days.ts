import { DateTime } from "luxon";
import { DAY } from "../../../core/clock.ts";
import type { Issue } from "../draft.ts";
import { memoOfText } from "../memo.ts";
import { dayPassages } from "../time/day-passages.ts";
import { type Locale, overlap, type Span } from "../time/locale.ts";
import { relativeDaysIn, reworded } from "../time/relative.ts";
import { daysIn } from "../time/span.ts";

export const WRONG_DAY = "wrong_day";

/** A draft's send time, and the days that its brief means. */
export interface DayRules {
  sent: Locale;
  meant: Span[];
  brief: string;
}

/** "Tomorrow" and "this Saturday", where on the send day they name a day that the brief does not mean. */
export function dayIssues(text: string, { sent, meant, brief }: DayRules): Issue[] {
  if (meant.length === 0) return [];
  const isMeant = (span: Span): boolean => meant.some((each) => overlap(each, span));
  const found = relativeDaysIn(text, sent);
  const wrong = found.filter(({ words, span }) => {
    if (isMeant(span)) return false;
    if (brief.toLowerCase().includes(words.toLowerCase())) return true;
    // Beside the right day, another is an aside: "Shut today. See you tomorrow!"
    const isToday = overlap(span, { from: sent.now, until: sent.now });
    return (
      !(isToday ? daysIn(text, sent) : found.map((other) => other.span)).some(isMeant) &&
      isNear(span, sent, meant)
    );
  });
  const day = (moment: Date): string =>
    DateTime.fromJSDate(moment, { zone: sent.zone }).toFormat("cccc d LLLL", { locale: "en" });
  const messages = wrong.map(
    ({ words, span }) =>
      `It goes out on ${day(sent.now)}, when "${words}" means ${day(span.from)}. That is not the day that it is about.`,
  );
  return [...new Set(messages)].map((message) => ({ code: WRONG_DAY, message, blocking: false }));
}

/** A weekday that the brief never names is a matter for the check of details. */
function isNear({ from }: Span, sent: Locale, meant: Span[]): boolean {
  const daysApart = (a: Date, b: Date): number => Math.round(Math.abs(a.getTime() - b.getTime()) / DAY);
  return (
    from.getTime() < sent.now.getTime() + DAY || meant.some((each) => daysApart(each.from, from) % 7 === 0)
  );
}

/** The words that mean another day at `sendAt` than when they were written for, unless the move has made them right. */
export function shiftedWords(
  text: string,
  written: Locale,
  sendAt: Date,
  about: Span | null,
): readonly string[] {
  const dayOf = (moment: Date): Date =>
    DateTime.fromJSDate(moment, { zone: written.zone }).startOf("day").toJSDate();
  const [from, to] = [dayOf(written.now), dayOf(sendAt)];
  return from.getTime() === to.getTime() ? [] : shiftedBetween(text, { ...written, now: from }, to, about);
}

const shiftedBetween = memoOfText(
  (whole: string, written: Locale, sendAt: Date, about: Span | null): string[] => {
    const text = dayPassages(whole, written.language);
    const before = relativeDaysIn(text, written);
    if (before.length === 0 || reworded(text, written, sendAt) === text) return [];
    const then = relativeDaysIn(text, { ...written, now: sendAt });
    const shifted = before.filter(({ start, span }) => {
      const moved = then.find((each) => each.start === start)?.span;
      if (!moved || moved.until.getTime() === span.until.getTime()) return false;
      return !(about && overlap(about, moved) && !overlap(about, span));
    });
    return [...new Set(shifted.map(({ words }) => words))];
  },
);
