import type { Locale } from "../../domain/content/time/locale.ts";
import type { Situation } from "../../domain/conversations/situation.ts";
import type { Briefing, Move } from "../liaison.ts";

/** One thing that basic mode understands. Undefined if the message is not that. */
export type Rule = (briefing: Briefing) => Move | undefined;

export const say = (text: string): Move => ({ text, tool_calls: [] });

export const call = (name: string, input: object): Move => ({
  text: "",
  tool_calls: [{ id: `basic-${name}`, name, arguments: JSON.stringify(input) }],
});

export function postMeant({ text, situation, focus }: Briefing): Situation["posts"][number] | undefined {
  const named = /\b(?:post|draft) #?(\d+)/i.exec(text)?.[1];
  const wanted = named ? Number(named) : focus.post_id;
  return (
    situation.posts.find(({ id }) => id === wanted) ??
    (!named && situation.post_count === 1 ? situation.posts[0] : undefined)
  );
}

export function localeFor({ now }: Situation, client: Situation["clients"][number]): Locale | undefined {
  const { timezone: zone, language, country } = client;
  return now ? { now: new Date(now), zone, hour: 12, language, country } : undefined;
}
