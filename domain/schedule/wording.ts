import { listed } from "../../core/text.ts";
import type { CardLine } from "../conversations/reply.ts";
import type { Post } from "../posts/view.ts";
import { describeDay, describeSpan } from "./span.ts";
import { describeTime } from "./when.ts";

/** What format 1 recorded has only the label. */
function placeOf({ destination, label }: { destination?: string; label: string }): string {
  return destination ?? label;
}

/** When each version goes out, naming day, time and zone, and why the others do not. */
export function describePlan({ platforms, timezone, repeat, about, updated_at, remarks = [] }: Post): string {
  const waiting = platforms.filter(({ delivery }) => delivery === "pending");
  const times = new Set(waiting.flatMap(({ scheduled_at }) => scheduled_at ?? []));
  const dated = [...times].sort().map((time) => {
    const labels = waiting.filter(({ scheduled_at }) => scheduled_at === time).map(placeOf);
    if (time <= updated_at && remarks.length === 0) return `It is on its way to ${listed(labels)}.`;
    return `It goes to ${listed(labels)} on ${describeTime(time, timezone)}.`;
  });
  const undated = waiting.filter(({ scheduled_at }) => !scheduled_at);
  const byHand = undated.filter(({ account }) => !account).map(({ label }) => label);
  const untimed = undated.some(({ obstacle }) => !obstacle);
  return [
    ...dated,
    repeat && dated.length > 0 && `It repeats every ${repeat.every_days} days until ${repeat.until}.`,
    repeat &&
      about &&
      `Repeats after ${describeDay(about.until, timezone)} are held, since it is about a time that ends then.`,
    ...remarks.map(({ message }) => message),
    untimed && dated.length === 0 && "It has no time yet. Tell me one.",
    ...undated.map(({ account, obstacle }) => account && obstacle && `${obstacle} So it has no time there.`),
    byHand.length > 0 &&
      `No account is connected for ${listed(byHand)}, so copy the text to post it, then mark it as posted.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export type TimedPost = Pick<Post, "timezone" | "timezone_assumed" | "about" | "remarks"> &
  Partial<Pick<Post, "addressing" | "repeat">> & {
    platforms: Pick<Post["platforms"][number], "label" | "account" | "planned_at" | "on_approval">[];
  };

/** For a post that waits for approval: when and where it would go out, what it is about, and what to know of that. */
export function timeLines({
  platforms,
  timezone,
  timezone_assumed,
  about,
  remarks,
  addressing,
  repeat,
}: TimedPost): CardLine[] {
  const times = platforms.map(({ planned_at, on_approval }) =>
    on_approval ? "as soon as it is approved" : planned_at && `on ${describeTime(planned_at, timezone)}`,
  );
  const distinct = [...new Set(times)];
  const departures = distinct.map((time) => {
    const labels = platforms.flatMap((version, at) => (times[at] === time ? placeOf(version) : []));
    if (!time) return "It has no time, and will not go out until you give it one.";
    return distinct.length > 1 ? `Goes to ${listed(labels)} ${time}.` : `Goes out ${time}.`;
  });
  const byHand = platforms.flatMap(({ account, label }) => (account === null ? label : []));
  const line = (kind: CardLine["kind"], text: string | false | null): CardLine[] =>
    text ? [{ kind, text }] : [];
  return [
    ...departures.flatMap((text) => line("time", text)),
    ...line("time", repeat ? `It repeats every ${repeat.every_days} days until ${repeat.until}.` : null),
    ...line("zone", timezone_assumed && "I do not know your time zone yet, so times are in UTC."),
    ...destinationLines({ addressing }),
    ...line("account", byHand.length > 0 && `No account is connected for ${listed(byHand)} yet.`),
    ...line("days", about && `It is about ${describeSpan(about, timezone)}.`),
    ...remarks.flatMap(({ message }) => line("remark", message)),
  ];
}

export function destinationLines({ addressing = [] }: { addressing?: string[] }): CardLine[] {
  return addressing.map((text) => ({ kind: "destination", text }));
}
