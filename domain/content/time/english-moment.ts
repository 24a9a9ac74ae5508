import type { ParsedComponents } from "chrono-node";
import { DateTime } from "luxon";
import { PARTS } from "./days.ts";
import type { Locale } from "./locale.ts";
import { hourIn } from "./moment.ts";
import { inZone, wallClock } from "./wall-clock.ts";

/** A date this recent, said with no year, is a slip rather than a plan for next year. */
const JUST_PASSED = { days: 31 };

const HOURS = "one two three four five six seven eight nine ten eleven twelve".split(" ");
const SPELT_HOUR = new RegExp(`(?<=\\b(?:at|past) )(?:${HOURS.join("|")})\\b`, "gi");

/** Everyday wordings, as the parser knows them. */
function respell(text: string): string {
  return text
    .replace(/['’]s\b|\bo['’]?clock\b|\b(?:my|our|local) time\b/gi, "")
    .replace(/\s*@\s*/g, " at ")
    .replace(/(?<!the )\bday after tomorrow/i, "the $&")
    .replace(/\btues\b/i, "tuesday")
    .replace(SPELT_HOUR, (word) => String(HOURS.indexOf(word.toLowerCase()) + 1))
    .replace(/\bhalf past (\d\d?)\b/i, "$1:30")
    .replace(/\b(\d\d?)h(\d\d)\b/i, (_, hour, minute) => `${hour.padStart(2, "0")}:${minute}`)
    .replace(/(?<=\d) +in the evening\b/i, "pm");
}

/** The moment that English words name, which may have passed; or why they name none; or null if unreadable. */
export async function englishMomentIn(
  given: string,
  { now, zone, hour }: Locale,
): Promise<Date | string | null> {
  const { casual } = await import("chrono-node/en");
  const text = respell(given);
  // The parser works in the server's zone, so it is shown the client's wall clock as if that were the server's.
  const wall = wallClock(now, zone).startOf("second");
  const reference = new Date(wall.year, wall.month - 1, wall.day, wall.hour, wall.minute, wall.second);
  const forwardDate = !/\b(?:last|past|this (?:morning|afternoon|evening))\b/i.test(text);
  const [result, another] = casual.parse(text, reference, { forwardDate });
  // Words left over may be the ones that matter, as in "February 30 at 9".
  if (
    !result ||
    another ||
    result.end ||
    /[^\s.,!]/.test(text.replace(result.text, "").replace(/\b(?:at|on|for|the|please)\b/gi, ""))
  )
    return null;
  const { start } = result;
  const part = (name: "year" | "month" | "day" | "hour" | "minute" | "second"): number =>
    start.get(name) ?? 0;
  const day = DateTime.utc(part("year"), part("month"), part("day"));
  if (!day.isValid) return null;
  const tags = [...start.tags()];
  if (tags.includes("result/relativeDateAndTime")) {
    const then = day.set({ hour: part("hour"), minute: part("minute"), second: part("second") });
    return new Date(now.getTime() + then.diff(wall).toMillis());
  }
  const named = PARTS.find((each) => text.toLowerCase().includes(each));
  const timed = start.isCertain("hour") || (!named && /noon|night/i.test(text));
  const said = day.plus(
    timed ? { hours: hourMeant(start, text), minutes: part("minute") } : { hours: hourIn(named, hour) },
  );
  const local = forwardDate ? nearest(start, text, said, wall) : said;
  if (start.isCertain("day") && start.isCertain("weekday") && (start.get("weekday") || 7) !== day.weekday)
    return `names the wrong day: ${day.toFormat("d LLLL yyyy 'is a' cccc", { locale: "en" })}.`;
  const offset = start.isCertain("timezoneOffset") && !tags.some((tag) => tag.startsWith("result/relative"));
  return offset ? local.minus({ minutes: start.get("timezoneOffset") ?? 0 }).toJSDate() : inZone(local, zone);
}

/** "At 3" is the afternoon, and "Friday night at 1" is an hour after Friday has ended. */
function hourMeant(start: ParsedComponents, text: string): number {
  const hour = start.get("hour") ?? 0;
  if (!start.isCertain("hour")) return hour;
  if (/(?:\b|to)night\b/i.test(text) && hour % 12 <= 4 && !/\d ?p\.?m/i.test(text)) return 24 + (hour % 12);
  const bare =
    !start.isCertain("meridiem") && hour >= 1 && hour <= 6 && !/\b0\d[:.]\d\d|morning|night/i.test(text);
  return bare ? hour + 12 : hour;
}

/** The parser skips a day, week or year where its own guess at the hour has passed. This undoes a needless skip. */
function nearest(start: ParsedComponents, text: string, said: DateTime, wall: DateTime): DateTime {
  if (start.isCertain("year") || /\bnext\b/i.test(text)) return said;
  if (start.isCertain("month")) {
    const before = said.minus({ years: 1 });
    return before.day === said.day && before > wall.minus(JUST_PASSED) ? before : said;
  }
  const before = said.minus({ days: start.isCertain("weekday") ? 7 : 1 });
  return start.isCertain("hour") && before > wall && before.hasSame(wall, "day") ? before : said;
}
