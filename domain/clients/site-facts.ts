import type { Details } from "../../integrations/web/details.ts";
import type { Services } from "../context.ts";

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
