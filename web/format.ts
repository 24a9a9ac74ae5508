import { DateTime } from "luxon";

export const number = (value: number): string => value.toLocaleString("en");

export function dollars(cost: number | null): string {
  if (cost === null) return "unknown";
  return `$${cost.toFixed(cost > 0 && cost < 1 ? 4 : 2)}`;
}

export function duration(ms: number | null): string {
  if (ms === null) return "";
  return ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function ago(time: string): string {
  return Date.now() - Date.parse(time) < 60_000
    ? "just now"
    : (DateTime.fromISO(time).toRelative({ locale: "en" }) ?? "");
}

/** In the client's zone, which is named. */
export function moment(time: string, zone: string): string {
  return `${DateTime.fromISO(time, { zone, locale: "en" }).toFormat("ccc d LLL, HH:mm")} (${zone})`;
}

/** "pending_review" as "Pending review". */
export function titled(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

const local = (time: string, zone: string): DateTime => DateTime.fromISO(time, { zone, locale: "en" });

/** "Saturday 26 December 2026". A bare date needs no zone. */
export function longDay(time: string, zone = "utc"): string {
  return local(time, zone).toFormat("cccc d LLLL yyyy");
}

/** "Saturday 26 December 2026 at 10:00 (Europe/London)" */
export function longMoment(time: string, zone: string): string {
  return `${longDay(time, zone)} at ${local(time, zone).toFormat("HH:mm")} (${zone})`;
}

/** An end of a span. Its hour is named unless that is where the day begins or ends anyway. */
export function edge(time: string, zone: string): string {
  const hour = local(time, zone).toFormat("HH:mm");
  return hour === "00:00" || hour === "23:59" ? longDay(time, zone) : `${longDay(time, zone)} at ${hour}`;
}

/** "Sunday 17 January 2027 from 15:30", or one day "to" another. */
export function span({ from, until }: { from: string; until: string }, zone: string): string {
  if (dateValue(from, zone) !== dateValue(until, zone)) return `${edge(from, zone)} to ${edge(until, zone)}`;
  const [start, end] = [from, until].map((time) => local(time, zone).toFormat("HH:mm"));
  return [longDay(from, zone), start !== "00:00" && `from ${start}`, end !== "23:59" && `until ${end}`]
    .filter(Boolean)
    .join(" ");
}

/** For a date input. */
export function dateValue(time: string | null | undefined, zone: string): string {
  return time ? local(time, zone).toFormat("yyyy-MM-dd") : "";
}

/** For a datetime-local input. */
export function timeValue(time: string | null | undefined, zone: string): string {
  return time ? local(time, zone).toFormat("yyyy-MM-dd'T'HH:mm") : "";
}

/** "X, Facebook and Instagram" */
export const listed = (items: string[]): string => new Intl.ListFormat("en-GB").format(items);

/** "1 post", "2 posts" */
export const counted = (count: number, noun: string): string =>
  `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
