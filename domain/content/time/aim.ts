import { DateTime } from "luxon";
import { holidayIn, holidaysIn } from "../details/holidays.ts";
import type { Locale, Span } from "./locale.ts";
import { calendarOf, mentionsIn } from "./mentions.ts";
import { scannerOf } from "./scanner.ts";

const RECAP_STAYS_FRESH = { days: 3 };
const RECENT = { days: 7 };
const SEASON = { weeks: 6 };

/**
 * The day that a brief with no end should be out before: that of an open start ("from Monday"), the holiday of
 * its season ("Christmas hampers"), or soon for a recap. It only hurries a post, and never holds one back.
 */
export function aimOf(brief: string, locale: Locale): Span | null {
  const calendar = calendarOf(locale);
  const { today } = calendar;
  const named = mentionsIn(scannerOf(brief, locale.language), calendar).flatMap((mention) => {
    const { first, recap, doubt, problem } = mention;
    if (problem || doubt === "recurring") return [];
    return recap || (first < today && first >= today.minus(RECENT)) ? today.plus(RECAP_STAYS_FRESH) : first;
  });
  const holidays = holidaysIn(brief)
    .flatMap(({ holiday }) =>
      [0, 1].flatMap((years) => holidayIn(holiday, today.year + years, locale.country) ?? []),
    )
    .filter((day) => day < today.plus(SEASON));
  const day = DateTime.min(...[...named, ...holidays].filter((each) => each > today));
  const start = day?.setZone(locale.zone, { keepLocalTime: true });
  return start ? { from: start.toJSDate(), until: start.endOf("day").toJSDate() } : null;
}
