import { Scanner, scannerOf } from "./scanner.ts";

const READ_WHOLE = 3000;
const MOST_PASSAGES = 20;
const AROUND = 60;

/**
 * Of a long text, only what stands around the words that may name a day, each wording once and the likeliest first.
 * Finding those is quick, and reading them is not.
 */
export function dayPassages(text: string, clients?: string | null): string {
  if (text.length <= READ_WHOLE) return text;
  const scanner = new Scanner(text, scannerOf(text.slice(0, READ_WHOLE), clients).language);
  const { days, today, units, parts } = scanner.words;
  const weekdays = [...scanner.language.weekdays.keys()];
  const cues = [
    [...days, ...Object.values(today)],
    [...weekdays.filter((name) => name.length > 3), units.weekend],
    [units.week, units.month, units.day, ...weekdays],
  ].flatMap((words) => scanner.some(`(?:${words.join("|")})(?:${Object.values(parts).join("|")})?`));
  const passages = new Map<string, string>();
  for (const cue of cues) {
    const { start, end } = scanner.sentence(cue);
    const wording = scanner.plain.slice(Math.max(start, cue.start - 8), cue.end);
    const place = { start: Math.max(start, cue.start - AROUND), end: Math.min(end, cue.end + AROUND) };
    if (!passages.has(wording)) passages.set(wording, scanner.quote(place));
  }
  return [...new Set(passages.values())].slice(0, MOST_PASSAGES).join("\n");
}
