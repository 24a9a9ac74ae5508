import { DateTime } from "luxon";
import { z } from "zod";
import { clip, listed, oneLine } from "../../core/text.ts";
import { shiftedWords } from "../content/checks/days.ts";
import { type Draft, draftText } from "../content/draft.ts";
import type { Platform } from "../content/platforms.ts";
import { announcesClosure } from "../content/time/closures.ts";
import type { Services } from "../context.ts";
import { closureOn, localeOf, pauseCovers } from "./client-calendar.ts";
import { clashOf, type Timing, timingOf } from "./send-times.ts";
import { describeDay, describeSpan, isOver, spanOf } from "./span.ts";
import { describeTime } from "./when.ts";

export const remarkSchema = z.object({
  code: z.enum(["span_over", "time_passed", "closed", "paused", "wrong_day"]),
  message: z.string(),
});
export type Remark = z.infer<typeof remarkSchema>;

/** What a person has been warned of, and sends all the same. */
export interface Despite {
  after_span?: boolean;
  through_pause?: boolean;
}

/** A version that has yet to go out. */
export interface Departure extends Despite {
  at: Date | null;
  text: string;
  written_for: string | null;
}

/** What a person should know of a post's times before they approve them, or move them. */
export function remarksOn(post: Timing, departures: Departure[], now: Date): Remark[] {
  if (departures.length === 0) return [];
  const found: [Remark["code"], (string | false | null | undefined)[]][] = [
    ["span_over", departures.map((departure) => spanOver(post, departure, now))],
    ["closed", [closedForSpan(post, now), ...departures.map(({ at }) => at && closedOnSending(post, at))]],
    ["paused", departures.map((departure) => paused(post, departure))],
    ["wrong_day", departures.map((departure) => wrongDay(post, departure))],
  ];
  return found.flatMap(([code, messages]) =>
    [...new Set(messages)].flatMap((message) => (message ? { code, message } : [])),
  );
}

/** The remarks that there would be if these versions were moved to that time. */
export async function remarksIfSent(
  services: Services,
  postId: number,
  platforms: Platform[],
  at: Date,
): Promise<Remark[]> {
  const versions = await services.sql<{ draft: Draft; written_for: string | null }[]>`
    select draft, v.written_for from posts p join revisions r on r.post_id = p.id and r.revision = p.revision,
      jsonb_array_elements(r.drafts) as draft, post_versions v
    where p.id = ${postId} and v.post_id = p.id and v.platform = draft ->> 'platform' and v.platform = any(${platforms}::text[])`;
  const departures = versions.map(({ draft, written_for }) => ({ at, text: draftText(draft), written_for }));
  return remarksOn(await timingOf(services, postId), departures, services.clock.now());
}

/** What to tell a person who is about to confirm a move, and what their yes then overrides. */
export async function warningsFor(
  services: Services,
  post: { id: number; remarks: Remark[] },
  platforms: Platform[],
  at: Date,
): Promise<{ remarks: Remark[]; despite: Despite }> {
  // That it is about a day off has been said, and no move changes it.
  const found = (await remarksIfSent(services, post.id, platforms, at)).filter(
    ({ code, message }) => code !== "closed" || !post.remarks.some((said) => said.message === message),
  );
  const has = (wanted: Remark["code"]): true | undefined =>
    found.some(({ code }) => code === wanted) || undefined;
  const remarks = found.map(({ code, message }) => ({
    code,
    message:
      code === "paused" ? "Publishing is paused then. Confirming lets this one post through." : message,
  }));
  return { remarks, despite: { after_span: has("span_over"), through_pause: has("paused") } };
}

export function timePassed({ wanted_at, calendar }: Timing, now: Date): Remark[] {
  if (!wanted_at || new Date(wanted_at) > now) return [];
  const message = `The time that was asked for, ${describeTime(wanted_at, calendar.zone)}, has passed.`;
  return [{ code: "time_passed", message }];
}

function spanOver({ about, calendar }: Timing, { at, after_span }: Departure, now: Date): string | null {
  if (!about || after_span || !isOver(about, at && at > now ? at : now)) return null;
  const over = isOver(about, now) ? "is over" : "will be over by then";
  return `What it is about (${describeSpan(about, calendar.zone)}) ${over}, so I will not send it without your word.`;
}

const quote = (text: string): string => `“${clip(oneLine(text), 120)}”`;

function closedForSpan(post: Timing, now: Date): string | null {
  const { about, calendar, brief, title } = post;
  if (!about || isOver(about, now)) return null;
  const { zone } = calendar;
  const clash = clashOf(post);
  if (clash) return `You are closed on ${describeSpan(about, zone)}: ${quote(clash.text)}`;
  const day = DateTime.fromISO(about.until, { zone, locale: "en" });
  const closure = day.hasSame(DateTime.fromISO(about.from, { zone }), "day") && closureOn(calendar, day);
  if (!closure || announcesClosure(brief ?? title)) return null;
  return `You are usually closed on ${day.toFormat("cccc")}s: ${quote(closure.text)}`;
}

/** A post on the weekly day off harms nobody. One in a holiday may bring people to a locked door. */
function closedOnSending(post: Timing, at: Date): string | null {
  const { calendar, brief, title, about } = post;
  const closure = closureOn(calendar, DateTime.fromJSDate(at, { zone: calendar.zone }));
  const forLater = about && (new Date(about.from) > at || clashOf(post));
  if (closure?.weekdays.length !== 0 || forLater || announcesClosure(brief ?? title)) return null;
  return `It goes out on ${describeDay(at, calendar.zone)}, when you are closed: ${quote(closure.text)}`;
}

function paused({ calendar: { pause, zone } }: Timing, { at, through_pause }: Departure): string | null {
  if (!at || through_pause || !pauseCovers(pause, at)) return null;
  return pause?.until
    ? `Publishing is paused until ${describeDay(pause.until, zone)}, so it would be held.`
    : "Publishing is paused, so nothing goes until it is resumed.";
}

function wrongDay({ calendar, about }: Timing, { at, text, written_for }: Departure): string | null {
  if (!at || !written_for) return null;
  const words = shiftedWords(text, localeOf(calendar, new Date(written_for)), at, about && spanOf(about));
  if (words.length === 0) return null;
  const [then, sent] = [written_for, at].map((time) => describeDay(time, calendar.zone));
  return `It says ${listed(words.map(quote))}, which was written for ${then} and is wrong on ${sent}.`;
}
