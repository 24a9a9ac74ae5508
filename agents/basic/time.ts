import { findPlatforms } from "../../domain/content/platforms.ts";
import { closedWeekdays, closuresIn } from "../../domain/content/time/closures.ts";
import { sendTimeIn } from "../../domain/content/time/send-time.ts";
import { spanIn } from "../../domain/content/time/span.ts";
import { isWaiting } from "../../domain/posts/status.ts";
import type { Briefing, Move } from "../liaison.ts";
import { accountsCalled, wordsOf } from "./account-words.ts";
import { accountsOf } from "./accounts.ts";
import { call, localeFor, postMeant, say } from "./move.ts";
import { withoutTelling } from "./news.ts";
import { chooseClient } from "./request.ts";

// Basic mode's rules about when: the rhythm, closures, pauses, the zone and a post's time.

const HOW_OFTEN =
  /^(?:please )?(?:post|publish) (?:(?:on|to) \w+ )?(daily|weekly|fortnightly|monthly|(?:once|twice|\w+ times) a week)(?: (?:on|to) \w+(?: and \w+)?)?[.!]*$/i;

export function pace({ text, situation, focus }: Briefing): Move | undefined {
  const frequency = HOW_OFTEN.exec(text)?.[1];
  const client = chooseClient(situation, focus, [], text);
  if (!frequency || !client) return undefined;
  const [platform, another] = findPlatforms(text.replace(frequency, ""));
  // "On Mondays" names no platform, and must not change them all.
  if (!platform && /\b(?:on|to)\b/i.test(text)) return undefined;
  if (another) return say("Please set one platform at a time.");
  return call("set_posting_frequency", { client_id: client.id, platform, frequency });
}

/** Closures are saved wherever they stand in a message, before the rest of it is dealt with. */
export function closures({ text, situation, focus }: Briefing): Move | undefined {
  const client = chooseClient(situation, focus, [], text);
  const locale = client && localeFor(situation, client);
  if (!client || !locale) return undefined;
  // One shop's closure is not the business's, and would hold back the other's posts.
  const known = accountsOf(situation, client.id);
  const shops = new Set(
    wordsOf(text.slice(0, 2000)).filter((word) => accountsCalled(word, known).length > 0),
  );
  if (shops.size === 1) return undefined;
  const news = withoutTelling(sendTimeIn(text).rest).replace(/^(?:tell|let) \w+(?: know)?(?: that)? /i, "");
  const dated = closuresIn(news, locale).map((closure) => ({ ...closure, closed: true }));
  const weekly = text
    .split(/(?<=[.!?])\s+|\n/)
    .filter(
      (sentence) => sentence.length <= 200 && !sentence.endsWith("?") && closedWeekdays(sentence).length > 0,
    )
    .filter((sentence) => closuresIn(sentence, locale).length === 0)
    .map((sentence) => ({ text: sentence }));
  const tool_calls = [...dated, ...weekly]
    .slice(0, 5)
    .flatMap(
      (fact) => call("add_fact", { ...fact, text: fact.text.slice(0, 500), client_id: client.id }).tool_calls,
    );
  return tool_calls.length > 0 ? { text: "", tool_calls } : undefined;
}

const PAUSING =
  /^(?:please )?(?:(pause|stop|hold|resume|unpause)(?: all| the| my| our)* (?:publishing|posting|posts|everything)\b|(pause|resume|unpause|no(?: more)? posts|don['’]?t post anything)\b)(.*)/is;

export function pause({ text, situation, focus }: Briefing): Move | undefined {
  const [, named, bare, rest = ""] = PAUSING.exec(text) ?? [];
  const verb = named ?? bare;
  const client = chooseClient(situation, focus, [], text);
  if (!verb || !client) return undefined;
  if (/^(?:resume|unpause)$/i.test(verb))
    return call("pause_publishing", { client_id: client.id, paused: false });
  const locale = localeFor(situation, client);
  const read = locale && spanIn(rest, locale);
  if (read && "unreadable" in read) return say(`${read.unreadable} I have paused nothing yet.`);
  const span = read && ("span" in read ? read.span : read.ended);
  const from = span ? undefined : /^\W*(?:from|starting) (.{3,40}?)[.!]*$/i.exec(rest)?.[1];
  return call("pause_publishing", { client_id: client.id, paused: true, from, ...span });
}

export function zone({ text, situation, focus }: Briefing): Move | undefined {
  const timezone = /\btime ?zone\b.{0,20}?\b([a-z]+(?:\/[a-z_-]+){1,2}|UTC)\b/i.exec(text)?.[1];
  const client = chooseClient(situation, focus, [], text);
  return timezone && client ? call("update_company_info", { client_id: client.id, timezone }) : undefined;
}

const MOVING =
  /^(?:(?:please|no|actually|ok|okay)[, ]+)*(?:(unschedule|(?:re)?schedule|move|publish|verschiebe?|d[ée]place|mueve|sposta|verplaats)(?: (?:it|this|that|es|(?:post|draft) #?\d+))?|(post|send)(?: (?:it|this|that|(?:post|draft) #?\d+)|(?= (?:now|on |tomorrow|today))))\b\s*(?:out )?(?:for |to |on |auf |naar )?(.*?)(?:,? (?:instead|please))?[.!]*$/i;

export function move(briefing: Briefing): Move | undefined {
  const post = postMeant(briefing);
  const [, own, shared, rest] = MOVING.exec(briefing.text) ?? [];
  const told = sendTimeIn(briefing.text);
  const verb = (own ?? shared ?? (told.when && !/\p{L}{3}/u.test(told.rest) ? "send" : "")).toLowerCase();
  if (!post || !verb) return undefined;
  if (/^the .+ one\b/i.test(rest ?? ""))
    return say('Please name it by its number, as in "move post 12 to Friday at 9".');
  const post_id = post.id;
  if (verb === "unschedule") return call("unschedule_post", { post_id });
  const when = rest ?? told.when;
  const now = told.when === "now" || /^(?:right )?now$/i.test(when ?? "") || (!when && verb === "publish");
  if (isWaiting(post.status))
    return call("set_post_time", { post_id, scheduled_at: now ? "now" : when || null });
  return now
    ? call("publish_content", { post_id })
    : call("schedule_post", { post_id, scheduled_at: when || undefined });
}
