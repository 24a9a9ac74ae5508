import { type CalendarWord, calendarWord, DATED, DEADLINE, THROUGH } from "./calendar.ts";
import {
  after,
  before,
  type Detail,
  LETTERS,
  pattern,
  type Span,
  scan,
  WORD_START,
  whole,
} from "./detail.ts";
import { leadsToNoun } from "./words.ts";

const RANGE_FROM = pattern(String.raw`${WORD_START}([${LETTERS}]+(?:-feira)?)\.?${THROUGH}$`);
const RANGE_TO = pattern(String.raw`^\.?${THROUGH}([${LETTERS}]+(?:-feira)?)`);
const HOURS = pattern(
  String.raw`^[\s.:,|]{1,6}(?:from )?(?:\d\d?(?:[:.h]\d\d)? ?(?:[ap]m|h)?${THROUGH}\d|closed)`,
);
const OPENING = /\b(?:open|closed|hours)(?: on| every)?:? $/i;
const EVERYDAY_WORD = /^(?:sun|sat|wed|mon|segunda|quarta|quinta|sexta)$/i;
const NO_DAY = /\b(?:the|we|i|you|they|he|she|it|just|of|some|la|una|uma)[ -]$/i;

const GREETING = pattern(
  `${WORD_START}(?:happy|hello|hey|lazy|thank god it's|feels like|an?|feliz|bon|buona?|bom|boa|schönen|fijne) $`,
);
const NAMED_DAY =
  /\b(?:black|cyber|good|easter|giving|throwback|small business|your|perfect|co[sz]y|the new) $/i;
const MOOD = /^ (?:feeling|feels|vibes?|mood|motivation|blues|best|scaries|funday|treat|roast)s?\b/i;

const SEVERAL_DAYS = pattern(
  whole(
    "(?<weekend>week-?ends?|wochenenden?|fin(?:es)? de semana|finde|fine settimana|fi(?:m|ns) de semana)|(?<week>weekdays?|midweek|werktags|wochentags|entre semana|en semaine|doordeweeks)|every day|daily|all week|täglich|todos los días|tous les jours|tutti i giorni|todos os dias|elke dag",
  ),
  "g",
);
const THIS = pattern(`${WORD_START}(?:this|diese[sm]|este|ce|questo|neste|dit) $`);
/** Narrower than a deadline: "stop by this weekend" and "before Christmas" promise nothing. */
export const LASTS_UNTIL = /\b(?:until|till?|ends|expires)(?: (?:on|at|this|next))? $/i;

export function weekdayFacts(day: number): string[] {
  return [`weekday ${day}`, `until weekday ${day}`];
}

/** A weekday is a date unless it is a greeting or a mood. Opening hours vouch for a day, but for no deadline. */
export function readWeekday(text: string, span: Span, { value, clipped }: CalendarWord): Detail[] {
  const name = text.slice(span.start, span.end);
  const [lead, rest] = [before(text, span), after(text, span)];
  const from = weekdayIn(RANGE_FROM.exec(lead));
  const opensRange = weekdayIn(RANGE_TO.exec(rest)) !== undefined;
  const inRange = from !== undefined || opensRange;
  const deadline = !inRange && DEADLINE.test(lead);
  const numbered = /^\.?,? \d/.test(rest);

  let doubtful = false;
  if (clipped) {
    const dashed = opensRange ? /^\.? ?[-–]/.test(rest) : inRange && /[-–] ?$/.test(lead);
    if (!dashed && !(numbered && /^[A-Z]/.test(name))) return [];
    doubtful = !dashed;
  } else if (EVERYDAY_WORD.test(name) && !inRange && !numbered) {
    if (NO_DAY.test(lead)) return [];
    doubtful = !(/^[A-Z]/.test(name) ? DATED.test(lead) || /^ only/i.test(rest) : deadline);
  }
  if (!deadline && !inRange && !numbered && GREETING.test(lead)) return [];

  const [day = "", until = ""] = weekdayFacts(value);
  const idiom =
    !inRange && (NAMED_DAY.test(lead) || (MOOD.test(rest) && !deadline) || (doubtful && leadsToNoun(rest)));
  const hours = opensRange || HOURS.test(rest) || OPENING.test(lead) || /days$/i.test(name);
  const gives = hours && !deadline ? [day] : [day, until];
  for (let between = from ?? value; between !== value; between = (between + 1) % 7)
    gives.push(`weekday ${between}`);
  return [{ ...span, of: "weekday", doubtful, needs: idiom ? [] : [deadline ? until : day], gives }];
}

/** "This weekend", "weekdays" and "every day" vouch for their days. */
export function readSeveralDays(text: string): Detail[] {
  return scan(text, SEVERAL_DAYS, ({ groups = {} }, span) => {
    if (!groups.weekend) {
      const days = groups.week ? [1, 2, 3, 4, 5] : [0, 1, 2, 3, 4, 5, 6];
      return { ...span, of: "weekday", needs: [], gives: days.map((day) => `weekday ${day}`) };
    }
    const lead = before(text, span);
    const claimed = LASTS_UNTIL.test(lead) || /^ only\b/i.test(after(text, span));
    const gives = [6, 0].flatMap(weekdayFacts);
    const needs = claimed
      ? gives.filter((fact) => fact.startsWith("until"))
      : THIS.test(lead)
        ? [...gives, "weekday 5"]
        : [];
    return { ...span, of: "weekday", doubtful: !claimed, needs, gives };
  });
}

function weekdayIn(match: RegExpExecArray | null): number | undefined {
  const word = calendarWord(match?.[1] ?? "");
  return word?.unit === "weekday" ? word.value : undefined;
}
