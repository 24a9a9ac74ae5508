import { DateTime, IANAZone } from "luxon";
import { DAY } from "../../core/clock.ts";
import { Invalid } from "../../core/errors.ts";
import { clip } from "../../core/text.ts";
import { englishMomentIn } from "../content/time/english-moment.ts";
import type { Locale } from "../content/time/locale.ts";
import { momentIn } from "../content/time/moment.ts";
import { scannerOf } from "../content/time/scanner.ts";
import { inZone } from "../content/time/wall-clock.ts";

const FURTHEST = 5 * 366 * DAY;
const LONGEST = 200;
const UNREADABLE =
  'is not a time that exists, or one that I can read. Try "next Tuesday at 9" or 2027-03-21T09:00.';

const ISO = /^\d{4}-\d\d-\d\d(?:$|[T ]\d\d:\d\d[\d:.]*(?:Z|[+-][\d:]+)?$)/i;
const NAMED_ZONE = /[\s([]+([a-z]+(?:\/[a-z_-]+){1,2})[)\]]?$/i;

/** A future moment from an ISO time or words such as "next Tuesday at 9" or "mañana a las 9". With no zone, it is the client's. */
export async function readWhen(given: string, locale: Locale): Promise<Date> {
  const refuse = (why: string): never => {
    throw new Invalid(`"${clip(given, 60)}" ${why}`, "invalid_time");
  };
  if (given.length > LONGEST) refuse(UNREADABLE);
  const named = NAMED_ZONE.exec(given);
  const zone = named?.[1] ?? locale.zone;
  if (!IANAZone.isValidZone(zone)) refuse("names a time zone that I do not know. Write it as Europe/Paris.");
  const text = yearFirstAsIso(given.slice(0, named?.index));
  if (/^(?:right )?now\W*$/i.test(text)) refuse("is not a later time. Publish the post instead.");
  // German puts the day first in "3.1.", which the English parser would turn round.
  const german = /\d\.\d/.test(text) && scannerOf(text, locale.language).language.code === "de";
  if (!german && readsBothWays(text))
    refuse("could be day/month or month/day. Name the month, or write it as 2027-03-21.");
  const moment = await (ISO.test(text) ? fromIso : german ? momentIn : fromWords)(text, { ...locale, zone });
  if (!(moment instanceof Date)) return refuse(moment ?? UNREADABLE);
  if (moment <= locale.now) refuse(`is ${describeTime(moment, locale.zone)}, which has passed.`);
  if (moment.getTime() - locale.now.getTime() > FURTHEST) refuse("is more than five years away.");
  return moment;
}

/** chrono-node reads much English that the reader of seven languages does not, such as zones and "in 1.5 hours". */
async function fromWords(text: string, locale: Locale): Promise<Date | string | null> {
  return (await englishMomentIn(text, locale)) ?? momentIn(text, locale);
}

/** "2027/4/3 3:00" has one reading, on a 24-hour clock. */
function yearFirstAsIso(text: string): string {
  const two = (digits: string): string => digits.padStart(2, "0");
  return text
    .replace(
      /\b(\d{4})([/.-])(\d\d?)\2(\d\d?)(?!\d)/,
      (_, year, _mark, month, day) => `${year}-${two(month)}-${two(day)}`,
    )
    .replace(/(?<=^\d{4}-\d\d-\d\d[T ])\d(?=:\d\d(?::\d\d)?$)/, two);
}

function readsBothWays(text: string): boolean {
  const rest = text.replace(
    /\d{4}-\d\d-\d\d\S*|\b(?:1[3-9]|[23]\d)[/.-]\d+|\bat \d+\.\d\d|\bin \d+\.\d+ /gi,
    "",
  );
  return /\b(?:0?[1-9]|1[0-2])(?:[/.](?:0?[1-9]|1[0-2])(?:[/.]\d{2,4})?|-(?:0?[1-9]|1[0-2])-\d{2,4})\b/.test(
    rest,
  );
}

function fromIso(text: string, { zone, hour }: Locale): Date | null {
  const read = DateTime.fromISO(text.replace(" ", "T"), { zone: "utc", setZone: true });
  if (!read.isValid || Math.abs(read.offset) > 14 * 60) return null;
  if (/[T ].*(?:Z|[+-][\d:]+)$/i.test(text)) return read.toJSDate();
  return inZone(text.length === "2027-03-21".length ? read.set({ hour }) : read, zone);
}

/** "Tuesday 23 March 2027 at 09:00 (Europe/Paris)" */
export function describeTime(moment: Date | string, zone: string): string {
  return `${DateTime.fromJSDate(new Date(moment), { zone }).toFormat("cccc d LLLL yyyy 'at' HH:mm", { locale: "en" })} (${zone})`;
}
