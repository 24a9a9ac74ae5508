import { DAY } from "../../core/clock.ts";
import { type Details, surest } from "../../integrations/web/details.ts";
import { labelsFor } from "../../integrations/web/labels.ts";
import type { Services } from "../context.ts";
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
  await replaceSiteFacts(tx, clientId, facts);
  await indexMaterial(tx, clientId);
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
