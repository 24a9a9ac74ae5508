import { DAY } from "../../core/clock.ts";
import { type Details, surest } from "../../integrations/web/details.ts";
import { labelsFor } from "../../integrations/web/labels.ts";
import { findDetails } from "../content/details/find.ts";
import { closuresIn } from "../content/time/closures.ts";
import type { Services } from "../context.ts";
import { cutPassages } from "../facts/cut.ts";
import { type NewFact, replaceSiteFacts } from "../facts/facts.ts";
import { indexMaterial } from "../facts/passages.ts";

export interface PageDetails {
  url: string;
  language: string | null;
  details: Details;
}

/** Of the site's own pages, the home page first. What is only watched may be about someone else. */
export async function siteDetails({ sql }: Services, clientId: number): Promise<PageDetails[]> {
  return sql<PageDetails[]>`
    select url, language, details from site_pages where client_id = ${clientId} and not watched order by rank, fetched_at desc`;
}

/** Call it whenever pages have changed: it renews what is drawn from them. */
export async function refreshSiteFacts(tx: Services, clientId: number): Promise<void> {
  const facts = factsIn(await siteDetails(tx, clientId), tx.clock.now());
  await replaceSiteFacts(tx, clientId, [...facts, ...(await announcedClosures(tx, clientId))]);
  await indexMaterial(tx, clientId);
}

const CLOSURES_AHEAD = 120 * DAY;

/** From the home page alone, and only with a date that is near: last year's notice may still stand deeper in. */
async function announcedClosures(
  { sql, clock }: Services,
  clientId: number,
): Promise<(NewFact & { source: string })[]> {
  const [home] = await sql<
    { url: string; markdown: string; language: string | null; country: string | null; zone: string }[]
  >`
    select url, markdown, s.language, country, timezone as zone from site_pages s join clients c on c.id = s.client_id
    where client_id = ${clientId} and not watched order by rank, fetched_at desc limit 1`;
  if (!home) return [];
  const now = clock.now();
  return cutPassages(home.markdown)
    .flatMap(({ body }) => closuresIn(body, { ...home, now, hour: 12 }))
    .filter(({ until }) => Date.parse(until) < now.getTime() + CLOSURES_AHEAD)
    .filter(({ text }) =>
      findDetails(text).some(({ kind, text: words }) => kind === "date" && /\d/.test(words)),
    )
    .map((closure) => ({ ...closure, closed: true, source: home.url }));
}

function factsIn(pages: PageDetails[], now: Date): (NewFact & { source: string })[] {
  const all = pages.map(({ details }) => details);
  const standing = (["hours", "address", "phone"] as const).flatMap((name) => {
    const found = surest(all, name);
    const page = found && pages.find(({ details }) => details[name] === found);
    return page ? { text: `${labelsFor(page.language)[name]}: ${found.text}`, source: page.url } : [];
  });
  const yesterday = new Date(now.getTime() - DAY).toISOString().slice(0, 10);
  const dated = pages
    .flatMap(({ url, details }) =>
      (details.exceptions ?? []).map((exception) => ({ ...exception, source: url })),
    )
    .filter(
      ({ text, until }, at, others) =>
        until >= yesterday && others.findIndex((other) => other.text === text) === at,
    );
  return [...standing, ...dated];
}
