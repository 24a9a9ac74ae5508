import { DateTime } from "luxon";

/** What a clock on the wall shows, held in UTC so that adding days meets no clock change. */
export function wallClock(moment: Date, zone: string): DateTime {
  return DateTime.fromJSDate(moment, { zone }).setZone("utc", { keepLocalTime: true });
}

/** A time that the clocks skip moves forward with them, and one that they repeat is taken the first time. */
export function inZone(wall: DateTime, zone: string): Date {
  const local = wall.setZone(zone, { keepLocalTime: true });
  return new Date(Math.min(...local.getPossibleOffsets().map((reading) => reading.toMillis())));
}
