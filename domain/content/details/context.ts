import { THROUGH } from "./calendar.ts";
import { type Detail, type DetailKind, pattern, type Span, whole } from "./detail.ts";
import { roleOf } from "./roles.ts";
import { keywords } from "./words.ts";

/** A detail, with what the words around it say that it is about. */
export interface Mention extends Detail {
  kind: DetailKind;
  text: string;
  /** Which sentence of the text it is in. */
  sentence: number;
  /** Keywords of its share of the sentence: "soup" for £6.90 in "Soup is £6.90 and a toastie £8.20". */
  item: string[];
  /** Keywords that its paragraph opens with. */
  subject: string[];
  /** For a time, the weekdays in its share. */
  weekdays: string[];
  /** It is about when the business is open or shut. */
  hours: boolean;
}

const REACH = 160;
const SENTENCE_END =
  /\n|(?<!\b(?:[ap]\.m|\d\d?\.\d\d?|Jan|Feb|Dec|Dez|St|Dr|Mrs?|ca|[MDFS][oira]))(?:(?<!\b(?:am|vom|bis|zum|dem|den|ab|,) \d\d?)\.|[!?])(?= |$)|(?<=[$€£] ?\d+\.\d\d)[.!?](?= |$)|(?<=\d)[!?]/g;
const PUNCTUATION = /[,;|·•/]| [-–—] |\p{Extended_Pictographic}/u;
const CONJUNCTION = pattern(`${whole("and|or|but|while|then|plus|und|oder|y|o|et|ou|e|en")}|[&+]`);
const RANGE = pattern(String.raw`^\.?${THROUGH}(?:the |\S+day,? )?$`);
const TOGETHER = pattern("^ (?:and|&|or|und|y|et|e|en) $");
const OPENING = pattern(
  `(?<!doors? |bookings? |entries )${whole(
    "open(?:ing)?|(?<!\\d |two |three |four )hours|closed?|closing|shut|offen|geöffnet|öffnungszeiten|geschlossen|ruhetag|abiertos?|abrimos|horario|cerrados?|cerramos|ouverte?s?|horaires|ferm(?:és?|eture|ons)|apert[oi]|orari|chius[oi]|abertos?|horário|fechados?|encerrados|geopend|openingstijden|gesloten|dicht",
  )}(?! (?:day|mic|studio|evening|house))`,
);

export function unplaced(kind: DetailKind, text: string, detail: Detail): Mention {
  return { kind, text, sentence: 0, item: [], subject: [], weekdays: [], hours: false, ...detail };
}

/** Fills in what each of a text's mentions is for and about. They come in the order of the text. */
export function placeInContext(prose: string, mentions: Mention[]): void {
  const words = blanked(prose, mentions);
  const sentences = new Map<number, Mention[]>();
  const ends = [...prose.matchAll(SENTENCE_END)].map(({ index }) => index + 1);
  let next = 0;
  for (const mention of mentions) {
    const role = roleOf(prose, mention, mention.kind);
    if (role) mention.role = role;
    while ((ends[next] ?? Number.POSITIVE_INFINITY) <= mention.start) next++;
    mention.sentence = next;
    sentences.set(next, [...(sentences.get(next) ?? []), mention]);
  }
  for (const [at, within] of sentences) {
    const sentence = { start: ends[at - 1] ?? 0, end: ends[at] ?? prose.length };
    const groups = new Map<string, Mention[]>();
    for (const mention of within) {
      const key = `${mention.kind} ${mention.of}`;
      groups.set(key, [...(groups.get(key) ?? []), mention]);
    }
    const weekdays = groups.get("date weekday") ?? [];
    for (const group of groups.values()) {
      for (const { members, share } of shares(prose, sentence, group)) {
        const item = keywords(words.slice(share.start, share.end));
        const days = weekdays.filter(({ start }) => start >= share.start && start < share.end);
        for (const mention of members) {
          mention.item = item;
          mention.subject = subjectOf(words, mention);
          if (mention.kind === "time") mention.weekdays = days.flatMap(({ gives }) => gives);
        }
      }
    }
    const timetable = groups.has("time undefined") && weekdays.some(({ role }) => role === "to");
    for (const mention of within) {
      if (mention.kind !== "time" && mention.kind !== "date") continue;
      const clause = prose.slice(mention.end, Math.min(sentence.end, mention.end + REACH)).split(/[,;]/)[0];
      mention.hours = timetable || OPENING.test(headedLead(prose, sentence, mention) + clause);
    }
  }
}

/** The words of a count stay, since "3 buns for £5" is a price of buns. */
function blanked(prose: string, mentions: Mention[]): string {
  const parts: string[] = [];
  let copied = 0;
  for (const { kind, start, end } of mentions) {
    if (kind === "count" || start < copied) continue;
    parts.push(prose.slice(copied, start), "\uFFFC".repeat(end - start));
    copied = end;
  }
  return parts.join("") + prose.slice(copied);
}

/** Parts a sentence between rival details. The two ends of a range have one share, and learn their roles. */
function shares(prose: string, sentence: Span, group: Mention[]): { members: Mention[]; share: Span }[] {
  const parts: { members: Mention[]; share: Span }[] = [];
  const itemFirst = keywords(prose.slice(sentence.start, group[0]?.start).slice(-REACH)).length > 0;
  for (const mention of group) {
    const last = parts.at(-1);
    const previous = last?.members.at(-1);
    const end = Math.min(sentence.end, mention.end + REACH);
    if (!last || !previous) {
      parts.push({
        members: [mention],
        share: { start: Math.max(sentence.start, mention.start - REACH), end },
      });
      continue;
    }
    const gap = prose.slice(previous.end, mention.start);
    const range = RANGE.test(gap) && (mention.kind === "date" || mention.kind === "time");
    if (range && previous.role !== "was" && previous.role !== "to")
      [previous.role, mention.role] = ["from", "to"];
    const old = mention.role === "was" || (previous.role === "was" && gap.length < 12);
    if (range || old || mention.start < previous.end || (mention.kind === "date" && TOGETHER.test(gap))) {
      last.members.push(mention);
      last.share.end = end;
      continue;
    }
    const cut = (PUNCTUATION.exec(gap) ?? CONJUNCTION.exec(gap))?.index ?? (itemFirst ? 0 : gap.length);
    last.share.end = Math.min(last.share.end, previous.end + cut);
    parts.push({
      members: [mention],
      share: { start: Math.max(previous.end + cut, mention.start - REACH), end },
    });
  }
  return parts;
}

/** The words before a paragraph's first detail, or else those of the heading above it. */
function subjectOf(words: string, { start }: Span): string[] {
  const [line = "", heading = ""] = words
    .slice(Math.max(0, start - 4 * REACH), start)
    .split("\n")
    .reverse();
  const opening = (text: string): string[] => keywords(text.split(/[\uFFFC.:]/)[0] ?? "").slice(0, 6);
  const own = opening(line);
  return own.length > 0 ? own : opening(heading);
}

/** A sentence up to a detail, with the heading above it when it is a line of a list. */
function headedLead(prose: string, sentence: Span, { start }: Span): string {
  const from = Math.max(sentence.start, start - REACH);
  const lines = prose.slice(Math.max(0, from - REACH), from).split("\n");
  const heading = lines.slice(0, -1).findLast((line) => line.trim() && !/\d/.test(line)) ?? "";
  return `${/[.!?] *$/.test(heading) || heading.length > 40 ? "" : heading} ${prose.slice(from, start)} `;
}
