import type { Mention } from "../details/context.ts";
import { dayIn } from "../details/dates.ts";
import { before, meet, pattern, WORD_START } from "../details/detail.ts";
import { dayOf, factsOf } from "./implied.ts";
import { displacedBy, omittedFor, type Reading, rivalsOf } from "./reading.ts";

/** Words that make a weekday part of the news, where "sleep it off on Sunday" is only talk. */
const SCHEDULED = pattern(
  `(?:${WORD_START}(?:this|next|every|diesen|jeden|este|ce|questo|(?:and|or|also|und|auch|y|et|e|en)(?: (?:on|am|el|los|le|il|op))?)|[&/]) ?$`,
);
const THEN_ITS_DATE = /^\.?,? (?:the |de[nmr] |dia )?$/i;

/** Whether a date or weekday that the person did not name is right by the calendar. Undefined if that cannot tell. */
export function calendarSays(claim: Mention, reading: Reading): boolean | undefined {
  const { days } = reading;
  if (claim.kind !== "date") return undefined;
  if (claim.of === "relative") return days.length > 0 || undefined;
  // The 8th is one of the days of "3-9 January", but not the last.
  if (meet(claim.needs, days) && !(claim.role && displacedBy(claim, reading))) return true;
  return claim.of === "weekday" ? weekdayFits(claim, reading) : undefined;
}

function weekdayFits(claim: Mention, reading: Reading): boolean | undefined {
  const { text, draft, said, days, today } = reading;
  const rivals = rivalsOf(claim, said);
  const added = omittedFor(claim, reading).length === 0;
  const date = draft.find(
    ({ kind, of, start }) =>
      kind === "date" &&
      !of &&
      start >= claim.end &&
      start < claim.end + 8 &&
      THEN_ITS_DATE.test(text.slice(claim.end, start)),
  );
  const day = date && today && dayOf(date, today);
  if (day) return meet(claim.needs, factsOf(day));
  // Without a year, the weekday of a date cannot be told.
  if (date && added) return true;
  if (!today && rivals.length === 0 && said.some((one) => one.needs.length > 0 && dayIn(one))) return true;

  const scheduled = claim.role !== undefined || SCHEDULED.test(before(text, claim));
  if (!scheduled && rivals.length > 0 && added) return true;
  const elsewhen =
    days.length > 0 &&
    rivals.length === 0 &&
    !draft.some((one) => one.of === "relative" || meet(one.needs, days));
  return elsewhen && !claim.hours && !claim.doubtful && /\b(?:on|this) $/i.test(before(text, claim))
    ? false
    : undefined;
}
