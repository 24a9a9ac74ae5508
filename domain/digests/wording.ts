import { DateTime } from "luxon";
import { clip, counted, oneLine } from "../../core/text.ts";
import { literal } from "../conversations/overview.ts";
import type { Button } from "../conversations/reply.ts";
import type { Entry, Tally } from "./facts.ts";

/** At most ten words, which is what keeps a briefing short whatever the titles. */
export function brief(text: string): string {
  const words = oneLine(text).split(" ");
  return literal(clip(words.slice(0, 10).join(" ") + (words.length > 10 ? "…" : ""), 80));
}

export function entryLine({ post_id, title, destination }: Entry): string {
  return `Post ${post_id}${destination ? ` on ${literal(destination)}` : ""}: ${brief(title)}`;
}

export function timedLine(entry: Entry): string {
  return `${DateTime.fromISO(entry.at, { zone: entry.timezone, locale: "en" }).toFormat("ccc HH:mm")}, ${entryLine(entry)}`;
}

/** A headed list, or nothing when there is nothing in it. */
export function section(
  heading: string,
  { count, items }: Tally,
  line: (entry: Entry) => string = entryLine,
): string[] {
  if (count === 0) return [];
  const more = count > items.length ? [`- and ${(count - items.length).toLocaleString("en")} more`] : [];
  return [
    [
      `**${heading} (${count.toLocaleString("en")})**`,
      ...items.map((entry) => `- ${line(entry)}`),
      ...more,
    ].join("\n"),
  ];
}

export function bestLine(best: (Entry & { interactions: number }) | null): string[] {
  return best
    ? [`**Best this week:** ${entryLine(best)}, with ${counted(best.interactions, "interaction")}.`]
    : [];
}

export function showButtons({ items }: Tally): Button[] {
  // Showing always gives the post as it is now, whatever revision is named.
  return items.map(({ post_id }) => ({
    label: `See post ${post_id}`,
    action: { type: "show", post_id, revision: 0 },
  }));
}
