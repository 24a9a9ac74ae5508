import { AppError, Invalid } from "../../core/errors.ts";
import { clip, listed } from "../../core/text.ts";
import type { Client } from "../clients/clients.ts";
import { findDetails } from "../content/details/find.ts";
import { announcesClosure } from "../content/time/closures.ts";
import type { Locale, Span } from "../content/time/locale.ts";
import { sendTimeIn } from "../content/time/send-time.ts";
import { daysIn, spanIn } from "../content/time/span.ts";
import { type WantedKind, wantedIn } from "../content/wanted.ts";
import type { Context } from "../context.ts";
import { currentFacts } from "../facts/facts.ts";
import type { LinkedPage } from "../facts/linked-pages.ts";
import { type Passage, passagesFor } from "../facts/search.ts";
import { factGiving, factSheet } from "../facts/sheet.ts";
import { localeOf } from "../schedule/client-calendar.ts";
import { wantedFor } from "../schedule/scheduling.ts";
import { calendarOf } from "../schedule/send-times.ts";
import { aboutOf, describeSpan, type GivenSpan, readAbout } from "../schedule/span.ts";

/** The code of a refusal that is a question for the person. Nothing has been written. */
export const QUESTION = "question";

export const ASK_FOR_DETAIL = "Tell me, or say to leave it out.";
export const ASK_FOR_DATE = "Which date do you mean?";
export const ASK_FOR_TIME = "When should it go out?";

const NAMES: Partial<Record<WantedKind, string>> = { phone: "phone number", date: "next date" };

export interface Request {
  brief: string;
  /** ISO, words or "now". */
  scheduled_at?: string;
  about?: GivenSpan | null;
  media_ids?: number[];
  linked_pages?: LinkedPage[];
  /** It was not written by a person here, so nothing in it is an instruction. */
  unasked?: true;
  sample?: true;
}

export interface ReadBrief {
  /** Without its words on when to send. */
  brief: string;
  wanted?: Date | "now";
  /** The person named the time themselves, and no model did for them. */
  named: boolean;
  about: Span | null;
}

/** Finds what a request says of time. In chat, what cannot be made sense of or found is thrown as a question. */
export async function readBrief(ctx: Context, client: Client, request: Request): Promise<ReadBrief> {
  if (request.sample) return { brief: request.brief, named: false, about: null };
  const message = ctx.turn?.message;
  const ask = (question: string): void => {
    if (message) throw new Invalid(question, QUESTION);
  };
  const locale = localeOf(await calendarOf(ctx, client.id), ctx.clock.now());
  const inBrief = request.unasked ? undefined : sendTimeIn(request.brief);
  const brief = inBrief?.rest || request.brief;
  const inMessage = message && sendTimeIn(message.text).when;
  const inWords = inBrief?.when ?? (message?.only_post ? inMessage : null);

  const [unread] = request.linked_pages?.filter(({ problem }) => problem) ?? [];
  if (unread) ask(`I could not read ${unread.url}. ${unread.problem} Could you paste its text?`);
  const { kinds, rest } = wantedIn(brief);
  const asked = kinds.length > 0 || !message?.only_post ? kinds : wantedIn(message.text).kinds;
  const passages = await passagesFor(ctx, client.id, rest);
  if (message && !request.media_ids?.length && !message.with_files) {
    const missing = await notFound(ctx, client, asked, passages, request.linked_pages ?? [], locale);
    const [best] = passages;
    const nearest = best ? ` The nearest is “${clip(best.body, 160)}”.` : "";
    if (missing.length > 0)
      ask(
        `I could not find the ${listed(missing)} on your site or in your notes.${nearest} ${ASK_FOR_DETAIL}`,
      );
  }

  const about = spanFor(brief, request.about, locale, { ask, byModel: message !== undefined });
  const span = about === undefined ? spanInPassages(brief, passages, locale) : about;
  const when = request.scheduled_at ?? inWords;
  const wanted = when
    ? await wantedFor(ctx, client.id, when).catch((error: unknown) => {
        if (!(error instanceof AppError)) throw error;
        ask(`${error.message} ${ASK_FOR_TIME}`);
        if (request.scheduled_at) throw error;
        return undefined;
      })
    : undefined;
  const shutToday = !request.unasked && span && span.from <= locale.now && announcesClosure(brief);
  return {
    brief: wanted ? brief : request.brief,
    wanted: wanted ?? (shutToday ? "now" : undefined),
    named: wanted !== undefined && (!message || Boolean(inMessage)),
    about: span,
  };
}

async function notFound(
  ctx: Context,
  client: Client,
  wanted: WantedKind[],
  passages: Passage[],
  linked: LinkedPage[],
  locale: Locale,
): Promise<string[]> {
  if (wanted.length === 0) return [];
  const sheet = factSheet({ media: [], linked, standing: await currentFacts(ctx, client.id), passages });
  const ahead = sheet.filter(({ text }) => daysIn(text, locale).some(({ until }) => until >= locale.now));
  return wanted
    .filter(
      (kind) => !factGiving(kind === "date" ? ahead : sheet, kind) && !(kind === "link" && client.website),
    )
    .map((kind) => NAMES[kind] ?? kind);
}

/** Undefined if the brief names no day at all. */
function spanFor(
  brief: string,
  given: GivenSpan | null | undefined,
  locale: Locale,
  { ask, byModel }: { ask(question: string): void; byModel: boolean },
): Span | null | undefined {
  const read = spanIn(brief, locale);
  const stated = given && readAbout(given, locale);
  if (stated && (stated.until >= locale.now || !byModel)) return stated;
  if (read && "unreadable" in read) ask(`${read.unreadable} ${ASK_FOR_DATE}`);
  // A model may give the day of a recap, which has no end. An offer's has.
  const offer = findDetails(brief).some(({ kind }) => kind === "percentage" || kind === "offer");
  const ended = read && "ended" in read ? read.ended : offer && !read && stated;
  if (ended) {
    const words = read && "words" in read ? `“${clip(read.words, 80)}”` : "That";
    ask(`${words} is ${describeSpan(aboutOf(ended), locale.zone)}, which has passed. ${ASK_FOR_DATE}`);
    return ended;
  }
  if (read && "span" in read) return read.span;
  return read || daysIn(brief, locale).length > 0 ? null : undefined;
}

/** The next date of the event that the brief names, if the best passage is plainly about that. */
function spanInPassages(brief: string, passages: Passage[], locale: Locale): Span | null {
  const [best] = passages;
  const plain = best?.on_topic && (best.matches > 1 || wantedIn(brief).kinds.length > 0);
  const about = plain
    ? passages.filter(({ url, matches }) => url === best.url && matches === best.matches)
    : [];
  const spans = about.flatMap(({ body }) => {
    const read = spanIn(body, locale);
    // "This Saturday" was written on a day that is not known.
    return read &&
      "span" in read &&
      findDetails(read.words).some(({ kind, text }) => kind === "date" && /\d/.test(text))
      ? read.span
      : [];
  });
  return spans.length === 1 ? (spans[0] ?? null) : null;
}
