import { DateTime } from "luxon";
import { hoursIn } from "./hours.ts";
import { amountsIn, namedDaysIn } from "./named-days.ts";
import { type Place, type Scanner, scannersOf } from "./scanner.ts";

export interface SendTime {
  /** The words of the time, for `readWhen`. */
  when: string | "now" | null;
  /** The message without the instruction. */
  rest: string;
}

interface Instruction {
  when: string;
  /** What to cut from the message. */
  cut: Place;
}

const NETWORK =
  "instagram|insta|ig|facebook|fb|x|twitter|linkedin|threads|tiktok|bluesky|mastodon|pinterest|youtube|telegram|google|wordpress|e?mail|(?:the |our )?(?:blog|site|website|newsletter)|socials?|everywhere|all(?: platforms| channels)?";
const NETWORKS = `(?:(?:on|to|for|auf|en|sur|su|no|op) )?(?:${NETWORK})(?:(?:,| and| und| y| et| e| en| &) (?:${NETWORK})){0,5}`;
const BREAK = "^|[.,;:!?\\n(]|\\s-";
const STOP = "(?=[.,;:!?\\n)]|-\\s|$|[^\\x00-\\x7f])";
const THANKS = "(?:,? (?:please|pls|plz|thanks|bitte|por favor|porfa|stp|svp|per favore|graag|aub))?";
/** Only the words of the time are wanted, so any day will do. */
const ANY_DAY = { today: DateTime.utc(2024, 1, 1) };

/** Parts an instruction about when to send from what to say. */
export function sendTimeIn(message: string): SendTime {
  const scanners = [...scannersOf(message)];
  let instruction: Instruction | undefined;
  for (const scanner of scanners) instruction ??= instructionIn(scanner);
  if (scanners[0]) instruction ??= haste(scanners[0]);
  if (!instruction) return { when: null, rest: message.trim() };
  return { when: instruction.when, rest: without(message, instruction.cut) };
}

function instructionIn(scanner: Scanner): Instruction | undefined {
  const { send, schedule, sendAfter } = scanner.words.sending;
  if (!scanner.has(scanner.whole, [send, schedule, sendAfter].join("|"))) return undefined;
  const times = timesIn(scanner);
  return verbFirst(scanner, times) ?? verbLast(scanner, times);
}

/** Runs of days and hours, such as "next Tuesday at 9". */
function timesIn(scanner: Scanner): Place[] {
  const { within, units, parts, sending } = scanner.words;
  const pieces: Place[] = [
    ...amountsIn(scanner, within, `(?:${units.hour}|${units.minute})`).filter((place) => scanner.take(place)),
    ...namedDaysIn(scanner, ANY_DAY).filter(({ doubt }) => doubt !== "recurring"),
    ...hoursIn(scanner),
    ...scanner.all(`${Object.values(parts).join("|")}|utc|gmt|bst|ces?t|[ecp][sd]t|(?:my|our|local) time`),
  ];
  const runs: Place[] = [];
  for (const { start, end } of pieces.sort((a, b) => a.start - b.start)) {
    const run = runs.at(-1);
    const { at, on, the, of } = scanner.words;
    const joined =
      run &&
      (start < run.end ||
        scanner.joins(run.end, start, `,? ?(?:(?:${at}|${on}|${the}|${of}|${sending.for}) ?){0,2}`));
    if (joined) run.end = Math.max(run.end, end);
    else runs.push({ start, end });
  }
  return runs;
}

/** "Schedule it for Friday", "publícalo ya". */
function verbFirst(scanner: Scanner, times: Place[]): Instruction | undefined {
  const { on, at, the, sending } = scanner.words;
  const { send, schedule, it, about, now, asap } = sending;
  for (const { groups, ...verb } of scanner.all(
    `(?:(${schedule})|${send})( ${it})?(?: (?:please|pls|bitte))?`,
  )) {
    const [scheduling, object] = groups;
    const opening = openingOf(
      scanner,
      verb.start,
      Boolean(object ?? scheduling) || scanner.has(verb, "tell|let"),
    );
    if (opening === undefined) continue;
    const network = scanner.after(verb.end, NETWORKS);
    const from = network?.end ?? verb.end;
    const preposition = scanner.after(from, `(?:${sending.for}|${on}|${at})(?: ${on}| ${the}){0,2}`);
    const hasty = scanner.after(from, `${now}|${asap}`);
    const time =
      hasty ??
      times.find(
        ({ start, end }) =>
          end > from && start <= (preposition ?? scanner.after(from, `${the}?`) ?? verb).end + 1,
      );
    // "A post for Mother's Day" names its subject.
    const subject = !scheduling && !object && verb.end - verb.start < 6 && scanner.after(from, sending.for);
    if (subject) continue;
    const place =
      time ?? (preposition && gibberish(scanner, preposition, Boolean(scheduling), Boolean(object)));
    if (!place) continue;
    const tail = scanner.after(place.end, `(?:${sending.sendAfter})?${THANKS}`)?.end ?? place.end;
    const goesOn = scanner.after(tail, `${about}|${NETWORKS}`);
    const ends =
      scanner.after(tail, `${STOP}|that|and`) ??
      (object && scanner.standsAlone(place.end) && !scanner.after(tail, "'s"));
    if (!goesOn && !ends) continue;
    const start =
      hasty || !preposition || !scanner.has(preposition, `^\\s*${at}`) || scanner.has(preposition, on)
        ? place.start
        : preposition.start;
    const article = scanner.before(start, the);
    const when = hasty
      ? "now"
      : scanner.quote({ start: article && article.start >= from ? article.start : start, end: place.end });
    // The verb stays where it still has something to govern.
    const cut =
      network || goesOn
        ? { start: from, end: place.end }
        : { start: opening, end: scanner.after(tail, "that")?.end ?? tail };
    return { when, cut };
  }
  return undefined;
}

/** Where an instruction starts, if the verb is an order to Aimee and not a word of the post. */
function openingOf(scanner: Scanner, verb: number, plain: boolean): number | undefined {
  const { please } = scanner.words.sending;
  const polite = scanner.before(verb, `${please}(?: ${please}){0,2}`);
  const start = polite?.start ?? verb;
  if (scanner.before(start, "we|we'll|we will|we can|they|you can|wir|nous|on|wij")) return undefined;
  return polite || plain || scanner.before(start, BREAK) ? start : undefined;
}

/** "Schedule it for the 45th" asks for a time, although there is none such. */
function gibberish(
  scanner: Scanner,
  preposition: Place,
  scheduling: boolean,
  object: boolean,
): Place | undefined {
  const place = { start: preposition.end + 1, end: scanner.clause(preposition).end };
  if (place.end <= place.start || place.end - place.start > 40) return undefined;
  if (scanner.after(place.start, `${NETWORK}|me|us|our|my|approval|review`)) return undefined;
  const timelike = scanner.has(place, "\\d\\w*|[a-z]+day");
  return (scheduling && (timelike || !scanner.has(preposition, "a post"))) || (object && timelike)
    ? place
    : undefined;
}

/** "Morgen um 9 posten", "sofort veröffentlichen", "tomorrow at 9, post about…". */
function verbLast(scanner: Scanner, times: Place[]): Instruction | undefined {
  const { on, at, the, sending } = scanner.words;
  const { sendAfter, send, it, now, asap, please, about } = sending;
  for (const verb of scanner.all(`(?:${it} )?${sendAfter}|,? ?${send}(?= ${about}| ${it})`)) {
    const leads = !scanner.has(verb, sendAfter);
    const hasty = leads ? undefined : scanner.before(verb.start, `${now}|${asap}`);
    const time = hasty ?? times.find(({ end }) => scanner.joins(end, verb.start, `(?:${NETWORKS})?`));
    if (!time) continue;
    const lead = scanner.before(
      time.start,
      `(?:(?:${please}|${it}) ){0,3}(?:(?:${sending.for}|${on}|${at}|${the}) ){0,2}`,
    );
    const start = lead?.start ?? time.start;
    if (
      leads
        ? !scanner.before(start, BREAK)
        : scanner.has(scanner.clause(verb), "wir|we|wij") && !scanner.has({ start, end: time.start }, please)
    )
      continue;
    const when = hasty
      ? "now"
      : scanner.quote({ start: scanner.before(time.start, at)?.start ?? time.start, end: time.end });
    const end = leads ? verb.start : (scanner.after(verb.end, THANKS)?.end ?? verb.end);
    return { when, cut: { start, end } };
  }
  return undefined;
}

/** "Asap", unless it is the reader who is to hurry, or the business. */
function haste(scanner: Scanner): Instruction | undefined {
  const { order, back, sending } = scanner.words;
  for (const word of scanner.all(
    `(?:${sending.please} )?(?:asap|${sending.asap}|(${sending.now}))${THANKS}`,
  )) {
    const alone = scanner.before(word.start, BREAK);
    const lead = { start: scanner.clause(word).start, end: word.start };
    const others = scanner.has(
      lead,
      `${order}|${back}|we'll|will|call|contact|reply|needed|wanted|need|us|fix[a-z]*`,
    );
    const urgent = !word.groups[0] && (alone || (!others && scanner.has(word, "asap|zsm")));
    if (urgent && (scanner.after(word.end, STOP) || (word.start === 0 && scanner.has(word, "asap"))))
      return { when: "now", cut: word };
  }
  return undefined;
}

function without(message: string, { start, end }: Place): string {
  const head = message.slice(0, start).trimEnd();
  const tail = message.slice(end);
  const rest = tail.replace(/^[\s.,;:!?)–—-]+/, "").trimEnd();
  const kept = head.slice(0, head.length - (/[\s,;:(–—-]*$/.exec(head.slice(-5))?.[0].length ?? 0));
  if (!kept || !rest) return kept || rest;
  const mark = /[.!?]$/.test(kept) ? "" : (/^\s*([.,;:!?])/.exec(tail)?.[1] ?? "");
  return `${kept}${mark} ${rest}`;
}
