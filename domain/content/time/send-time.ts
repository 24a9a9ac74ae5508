import { memo } from "../memo.ts";
import { ANY_DAY } from "./days.ts";
import { hoursIn } from "./hours.ts";
import { NOW } from "./language.ts";
import { namedDaysIn } from "./named-days.ts";
import { amountsIn } from "./periods.ts";
import { type Place, type Scanner, scannersOf } from "./scanner.ts";

export interface SendTime {
  /** The words of the time, for `readWhen`. */
  when: string | "now" | null;
  /** The message without the instruction. */
  rest: string;
}

interface Instruction {
  when: string;
  /** What to take out of the message. */
  cut: Place;
}

/** An order to send, up to where its time would start. */
interface Order extends Place {
  /** Its verb takes nothing but a time, as "schedule" does. */
  scheduling: boolean;
  /** It has an object or listeners, as in "post it" and "tell people". */
  directed: boolean;
  /** It names networks, which must stay in the message. */
  addressed: boolean;
}

const NETWORK =
  "instagram|insta|ig|facebook|fb|x|twitter|linkedin|threads|tiktok|bluesky|mastodon|pinterest|youtube|telegram|google|wordpress|e?mail|(?:the |our )?(?:blog|site|website|newsletter)|socials?|everywhere|all (?:platforms|channels)";
const NETWORKS = `(?:(?:on|to|for|auf|en|sur|su|no|op) )?(?:${NETWORK})(?:(?:,| and| und| y| et| e| en| &) (?:${NETWORK})){0,5}`;
const ZONE = "utc|gmt|bst|ces?t|[ecp][sd]t|(?:my|our|local) time|\\(?[a-z]+/[a-z_]+\\)?";
const ISO = "\\d{4}-\\d\\d-\\d\\dt[\\d:.]{5,12}(?<!\\.)(?:z|[+-][\\d:]{2,5})?";
const CLAUSE_START = "^|[.,;:!?\\n(]|\\s-|[^\\x00-\\x7f]";
const CLAUSE_END = "(?=[.,;:!?\\n)]|-\\s|$|[^\\x00-\\x7f])";

/** Parts an instruction about when to send from what to say. */
export const sendTimeIn = memo(readSendTime, (message) => message);

function readSendTime(message: string): SendTime {
  const scanners = [...scannersOf(message)];
  let instruction: Instruction | undefined;
  for (const scanner of scanners) instruction ??= instructionIn(scanner);
  if (scanners[0]) instruction ??= haste(scanners[0]);
  if (!instruction) return { when: null, rest: message.trim() };
  return { when: instruction.when, rest: without(message, instruction.cut) };
}

function instructionIn(scanner: Scanner): Instruction | undefined {
  const { send, tell, schedule, sendAfter } = scanner.words.sending;
  if (!scanner.has(scanner.whole, [send, tell, schedule, sendAfter].join("|"))) return undefined;
  const times = timesIn(scanner);
  for (const order of ordersIn(scanner)) {
    const instruction = timeAfter(scanner, order, times) ?? timeAfterSubject(scanner, order, times);
    if (instruction) return instruction;
  }
  return timeBefore(scanner, times);
}

/** Runs of days and hours, such as "next Tuesday at 9". */
function timesIn(scanner: Scanner): Place[] {
  const { within, units, parts, at, on, the, of } = scanner.words;
  const pieces: Place[] = [
    ...amountsIn(scanner, within, `(?:${units.hour}|${units.minute})`).filter((place) => scanner.take(place)),
    ...namedDaysIn(scanner, ANY_DAY).filter(
      ({ doubt, start }) => doubt !== "recurring" || scanner.before(start, the),
    ),
    ...hoursIn(scanner),
    ...scanner.some(`${Object.values(parts).join("|")}|${ZONE}|${ISO}`),
  ];
  const runs: Place[] = [];
  for (const { start, end } of pieces.sort((a, b) => a.start - b.start)) {
    const run = runs.at(-1);
    if (
      run &&
      (start < run.end || scanner.joins(run.end, start, `,? ?(?:(?:${at}|${on}|${the}|${of}) ?){0,2}`))
    )
      run.end = Math.max(run.end, end);
    else runs.push({ start, end });
  }
  return runs;
}

/** The verbs that are orders to Aimee, and not words of the post as in "we send it on Monday". */
function ordersIn(scanner: Scanner): Order[] {
  const { send, tell, schedule, it, please, thanks } = scanner.words.sending;
  const verbs = scanner.some(`(?:(${schedule})|(${tell})|${send})( ${it})?(?: ${thanks})?`);
  return verbs.flatMap(({ groups: [scheduling, telling, object], ...verb }): Order | [] => {
    const polite = scanner.before(verb.start, `${please}(?: ${please}){0,2}`);
    const start = polite?.start ?? verb.start;
    const directed = Boolean(object ?? telling);
    if (scanner.before(start, "we|we'll|we will|we can|they|you can|wir|nous|wij")) return [];
    if (!polite && !directed && !scanner.before(start, CLAUSE_START)) return [];
    const networks = scanner.after(verb.end, NETWORKS);
    return {
      start,
      end: (networks ?? verb).end,
      scheduling: Boolean(scheduling),
      directed,
      addressed: Boolean(networks),
    };
  });
}

/** "Schedule it for Friday", "publícalo ya". */
function timeAfter(scanner: Scanner, order: Order, times: Place[]): Instruction | undefined {
  const { on, at, the, sending, closure } = scanner.words;
  // "A post for Mother's Day" names its subject.
  if (!order.scheduling && !order.directed && scanner.after(order.end, sending.for)) return undefined;
  const lead = scanner.after(order.end, `(?:${sending.for}|${on})(?: ${on})?`);
  const start = (lead ?? order).end;
  const small = scanner.after(start, `(?:${at}|${the})(?: ?${the})?`)?.end ?? start;
  const hasty = scanner.after(order.end, NOW);
  const time =
    hasty ??
    times.find((run) => run.end > start && run.start <= small + 1) ??
    (lead && gibberish(scanner, order, start));
  if (!time) return undefined;
  const end =
    scanner.after(time.end, `(?:${sending.sendAfter}|${sending.particle})?(?:,? ?${sending.thanks})?`)?.end ??
    time.end;
  const goesOn = scanner.after(end, `${sending.about}|${NETWORKS}`);
  const over =
    scanner.after(end, `${CLAUSE_END}|that|and`) ?? (order.directed && scanner.after(end, closure.we));
  if (!goesOn && !over && !(order.scheduling && !scanner.after(end, "'s"))) return undefined;
  // The verb stays where it still has something to govern.
  const cut =
    order.addressed || goesOn
      ? { start: order.end, end: time.end }
      : { start: order.start, end: scanner.after(end, "that")?.end ?? end };
  return { when: hasty ? "now" : scanner.quote({ start: Math.min(start, time.start), end: time.end }), cut };
}

/** "Schedule a post about the quiz for Friday at 9". */
function timeAfterSubject(scanner: Scanner, order: Order, times: Place[]): Instruction | undefined {
  if (!order.scheduling) return undefined;
  const { the, sending } = scanner.words;
  const clause = scanner.clause(order);
  const time = times.find(
    ({ start, end }) => start > order.end && scanner.joins(end, clause.end, `${sending.thanks}?`),
  );
  const lead = time && scanner.before(time.start, `(${sending.for} )(?:${the} )?`);
  if (!time || !lead) return undefined;
  const start = lead.start + (lead.groups[0]?.length ?? 0);
  return { when: scanner.quote({ start, end: time.end }), cut: { start: lead.start, end: time.end } };
}

/** "Schedule it for the 45th" asks for a time, although there is none such. */
function gibberish(scanner: Scanner, { scheduling, directed }: Order, start: number): Place | undefined {
  const place = { start, end: scanner.clause({ start, end: start }).end };
  if (!scanner.has(place, "\\w+") || place.end - start > 40) return undefined;
  if (scanner.after(start, `${NETWORK}|me|us|our|my|approval|review|later`)) return undefined;
  const timelike = scanner.has(place, "\\d\\w*|[a-z]+day");
  const bare = scheduling && !scanner.before(start, "a post [a-z]+");
  return bare || (timelike && (directed || scheduling)) ? place : undefined;
}

/** "Morgen um 9 posten", "sofort veröffentlichen", "tomorrow at 9, post about…". */
function timeBefore(scanner: Scanner, times: Place[]): Instruction | undefined {
  const { on, at, the, sending } = scanner.words;
  const { sendAfter, send, it, now, asap, please, about, thanks } = sending;
  for (const { groups, ...verb } of scanner.some(
    `((?:${it} )?${sendAfter})|${send}(?= (?:${about}|${it})\\b)`,
  )) {
    const final = Boolean(groups[0]);
    const hasty = final ? scanner.before(verb.start, `${now}|${asap}`) : undefined;
    const time =
      hasty ?? times.find(({ end }) => scanner.joins(end, verb.start, final ? `(?:${NETWORKS})?` : ",?"));
    if (!time) continue;
    const small = `(?:(?:${sending.for}|${on}|${at}|${the}) ){0,2}`;
    const start = scanner.before(time.start, `(?:(?:${please}|${it}) ){0,3}${small}`)?.start ?? time.start;
    // "Wir können morgen verschicken" is news, not an order.
    const news =
      scanner.has(scanner.clause(verb), "wir|we|wij") && !scanner.has({ start, end: time.start }, please);
    const over = scanner.after(verb.end, `(?:,? ?${thanks})?(?:${CLAUSE_END}|${about})`);
    if (final ? news || !over : !scanner.before(start, CLAUSE_START)) continue;
    const when = hasty
      ? "now"
      : scanner.quote({ start: (scanner.before(time.start, at) ?? time).start, end: time.end });
    return {
      when,
      cut: { start, end: final ? (scanner.after(verb.end, `,? ?${thanks}`) ?? verb).end : verb.start },
    };
  }
  return undefined;
}

/** "Asap" with no verb, unless it is the reader who is to hurry, or the business. */
function haste(scanner: Scanner): Instruction | undefined {
  const { order, back, sending } = scanner.words;
  const { please, asap, thanks, send, tell } = sending;
  for (const word of scanner.some(`(?:${please} )?(?:asap|${asap})(?:,? ${thanks})?`)) {
    const lead = { start: scanner.clause(word).start, end: word.start };
    const others = scanner.has(
      lead,
      `${order}|${back}|we'll|will|call|contact|reply|needed|wanted|need|us|fix[a-z]*|start[a-z]*`,
    );
    const asked = scanner.has(word, "asap|zsm") || scanner.has(lead, `${send}|${tell}`);
    const ends = scanner.after(word.end, CLAUSE_END) || (word.start === 0 && asked);
    if (ends && (scanner.before(word.start, CLAUSE_START) || (asked && !others)))
      return { when: "now", cut: word };
  }
  return undefined;
}

/** The message with a hole closed, and one mark where two would meet. */
function without(message: string, { start, end }: Place): string {
  const head = message
    .slice(0, start)
    .trimEnd()
    .replace(/ ?[,;:(–—-]$/, "");
  const tail = message.slice(end);
  const rest = tail.replace(/^[\s.,;:!?)–—-]+/, "").trimEnd();
  if (!head || !rest) return head || rest;
  const mark = /[.!?]$/.test(head) ? "" : (/^\s*([.,;:!?])/.exec(tail)?.[1] ?? "");
  return `${head}${mark} ${rest}`;
}
