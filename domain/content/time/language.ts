import { Info } from "luxon";
import { mapStrings } from "../../../core/text.ts";
import { calendarWord } from "../details/calendar.ts";
import { phrases, simplified, WORD_END, WORD_START } from "../details/spelling.ts";
import { de } from "./languages/de.ts";
import { en } from "./languages/en.ts";
import { es } from "./languages/es.ts";
import { fr } from "./languages/fr.ts";
import { it } from "./languages/it.ts";
import { nl } from "./languages/nl.ts";
import { pt } from "./languages/pt.ts";
import type { Vocabulary } from "./languages/vocabulary.ts";

const VOCABULARIES = { en, de, es, fr, it, pt, nl };
/** "Now" in any of the languages, since it is often the one word of an order that is not English. */
export const NOW = Object.values(VOCABULARIES)
  .flatMap(({ sending }) => [sending.now, sending.asap])
  .join("|");
const ENGLISH_MONTH = /^(?:jan|feb|apr|aug|sept?|oct|nov|dec|march|june|july)$/;

export interface Language {
  code: string;
  /** What a client's record may call it. */
  names: string[];
  words: Vocabulary;
  /** 1 is Monday. */
  weekdays: Map<string, number>;
  months: Map<string, number>;
  /** Matches the words that speak for this language. */
  evidence: RegExp;
}

let languages: Language[] | undefined;

function build(code: string, words: Vocabulary): Language {
  const numbered = (...lists: string[][]): [string, number][] =>
    lists.flatMap((list) =>
      list.map((name, at): [string, number] => [simplified(name).replace(".", ""), at + 1]),
    );
  const locale = { locale: code };
  const weekdays = new Map([
    ...numbered(Info.weekdays("long", locale), Info.weekdays("short", locale)),
    ...(words.informalWeekdays ?? []).map((name): [string, number] => [name, calendarWord(name)?.value || 7]),
  ]);
  const months = new Map(numbered(Info.months("long", locale), Info.months("short", locale)));
  const calendar = [...weekdays.keys(), ...months.keys()].filter((name) => name.length > 2);
  const { common, days, today, units, closure, sending } = words;
  const named = `(?:${[...calendar, ...days].join("|")})(?:s|${Object.values(words.parts).join("|")})?`;
  const telling = [named, common, ...Object.values(today), units.week, units.weekend];
  telling.push(
    words.this,
    words.next,
    closure.closed,
    closure.restDay,
    words.until,
    words.offer,
    words.order,
    words.open,
    sending.send,
    sending.tell,
    sending.sendAfter,
  );
  return {
    code,
    names: Object.keys(VOCABULARIES).map((other) =>
      simplified(new Intl.DisplayNames(other, { type: "language" }).of(code) ?? code),
    ),
    words: grouped(words),
    weekdays,
    months,
    evidence: new RegExp(WORD_START + phrases(telling.join("|")) + WORD_END, "g"),
  };
}

/** Each pattern in brackets, so that it can stand in a longer one. */
function grouped({ informalWeekdays, say, ...patterns }: Vocabulary): Vocabulary {
  return {
    ...(mapStrings(patterns, (source) => `(?:${source})`) as typeof patterns),
    informalWeekdays,
    say,
  };
}

/** The seven languages, that of the text first. Where its words do not tell, the client's leads, then English. */
export function languagesOf(plain: string, clients?: string | null): [Language, ...Language[]] {
  languages ??= Object.entries(VOCABULARIES).map(([code, words]) => build(code, words));
  const score = (language: Language): number => {
    // Short words are shared by many languages.
    const said = (plain.match(language.evidence) ?? []).reduce(
      (sum, word) => sum + Math.min(word.length, 4),
      0,
    );
    return said + (isClients(language, clients) ? 1.5 : 0);
  };
  const scored = languages.map((language) => ({ language, score: score(language) }));
  return scored.sort((a, b) => b.score - a.score).map(({ language }) => language) as [
    Language,
    ...Language[],
  ];
}

export function isClients({ code, names }: Language, clients?: string | null): boolean {
  const given: string[] = simplified(clients ?? "").match(/[a-z]+/g) ?? [];
  return given[0] === code || given.some((word) => names.includes(word));
}

/** The weekday that a word names, from 1 for Monday. Only a full name is borrowed from another language. */
export function weekdayOf(word: string, { weekdays }: Language): number | undefined {
  const known = calendarWord(word);
  // Portuguese "segunda" and "quinta" are other words elsewhere.
  const full = word.length > 5 && !pt.informalWeekdays?.includes(word);
  const borrowed = known?.unit === "weekday" && full;
  return weekdays.get(word) ?? (borrowed ? known.value || 7 : undefined);
}

/** Likewise for a month, whose short forms are borrowed from English alone. */
export function monthOf(word: string, { months }: Language): number | undefined {
  const known = calendarWord(word);
  const borrowed = known?.unit === "month" && (word.length > 5 || ENGLISH_MONTH.test(word));
  return months.get(word) ?? (borrowed ? known.value : undefined);
}
