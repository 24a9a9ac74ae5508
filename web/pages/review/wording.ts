import type { REWORD as CARDS_REWORD } from "../../../domain/conversations/card.ts";
import { listed, longDay, longMoment } from "../../format.ts";
import type { Post, Version } from "../../server.ts";

/** The chat's own feedback. Its type keeps the two alike. */
export const REWORD: typeof CARDS_REWORD =
  "Reword it so that its days are right for the day on which it goes out.";

/** One for each platform, since its accounts share their draft. */
export function draftsOf({ platforms }: Post): Version[] {
  return platforms.filter((each) => each === platforms.find(({ platform }) => platform === each.platform));
}

/** How the post repeats, if it does, and where if that is not everywhere. */
export function series({ repeat, platforms }: Post): string | null {
  if (!repeat) return null;
  const repeating = platforms.flatMap(({ repeats, destination }) => (repeats ? destination : []));
  const where = repeating.length > 0 && repeating.length < platforms.length ? ` on ${listed(repeating)}` : "";
  const rhythm = repeat.every_days === 1 ? "every day" : `every ${repeat.every_days} days`;
  return `It repeats${where} ${rhythm} until ${longDay(repeat.until)}. One approval covers every repeat.`;
}

/** When a waiting post goes out: one sentence, or one for each time if its platforms differ. */
export function departures({ platforms, timezone }: Post): string[] {
  const times = platforms.map(({ planned_at, on_approval }) =>
    on_approval ? "as soon as you approve" : planned_at && `on ${longMoment(planned_at, timezone)}`,
  );
  const distinct = [...new Set(times)];
  return distinct.map((time) => {
    if (distinct.length === 1)
      return time ? `Goes out ${time}.` : "It has no time, and will not go out until you give it one.";
    const labels = listed(
      platforms.flatMap(({ destination }, at) => (times[at] === time ? destination : [])),
    );
    return time ? `Goes to ${labels} ${time}.` : `It has no time for ${labels}.`;
  });
}

/** Where the details came from that the person did not give, as "£65, from /workshops". Empty unless Aimee wrote it. */
export function origins({ platforms }: Post): string[] {
  if (!platforms.some(({ sources }) => sources)) return [];
  const found = platforms.flatMap(({ sources }) => sources ?? []);
  const doubted = platforms.some(({ issues }) => issues.some(({ code }) => code === "unsupported_detail"));
  if (found.length === 0) return doubted ? [] : ["from the brief alone"];
  return [...new Set(found.map(({ source }) => source))].map((from) => {
    const details = new Set(found.flatMap(({ detail, source }) => (source === from ? detail : [])));
    return `${listed([...details])}, from ${from}`;
  });
}
