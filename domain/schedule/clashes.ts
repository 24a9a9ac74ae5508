import { z } from "zod";
import { announcesClosure } from "../content/time/closures.ts";
import type { Services } from "../context.ts";
import { factView, type StandingFact } from "../facts/facts.ts";

export const factWithClashesView = factView.extend({
  clashing_post_ids: z
    .array(z.number())
    .describe("Scheduled posts that go out in this closure, or are about its days."),
});
export type FactWithClashes = z.infer<typeof factWithClashesView>;

/** What was approved before a closure was known keeps its time, so the person is shown it. */
export async function withClashes({ sql }: Services, fact: StandingFact): Promise<FactWithClashes> {
  const { client_id, closed, from, until } = fact;
  if (!closed || !(from || until)) return { ...fact, clashing_post_ids: [] };
  const posts = await sql<{ id: number; brief: string }[]>`
    select p.id, coalesce(p.brief, p.title) as brief
    from posts p join clients c on c.id = p.client_id, daterange(${from}::date, ${until}::date, '[]') as days
    where c.id = ${client_id} and p.status = 'scheduled' and (
      (days @> (p.about_from at time zone c.timezone)::date and days @> (p.about_until at time zone c.timezone)::date)
      or exists (select from post_versions where post_id = p.id and delivery = 'pending' and days @> (scheduled_at at time zone c.timezone)::date))
    order by p.id`;
  return {
    ...fact,
    clashing_post_ids: posts.flatMap(({ id, brief }) => (announcesClosure(brief) ? [] : id)),
  };
}
