import { json, one, transact } from "../../core/db.ts";
import { DETAILS_VERSION, readDetails } from "../content/details/find.ts";
import { languageName } from "../content/language.ts";
import type { Services } from "../context.ts";
import { cutPassages, passageText, subjectOf } from "./cut.ts";

interface Uncut {
  page_id: number | null;
  note_id: number | null;
  title: string | null;
  text: string;
}

/**
 * Cuts passages from each page and note that has none, and reads their details once and for all.
 * Gives the name of Postgres's rules for the client's language, which a search has to use too.
 */
export async function indexMaterial(services: Services, clientId: number): Promise<string> {
  const stemmer = await stemmerFor(services, clientId);
  const reading = `${DETAILS_VERSION} ${stemmer}`;
  if ((await uncut(services, clientId, reading)).length === 0) return stemmer;
  await transact(services, async (tx) => {
    const { sql } = tx;
    await sql`select pg_advisory_xact_lock(hashtextextended(${`passages ${clientId}`}, 0))`;
    await sql`delete from passages where client_id = ${clientId} and reading <> ${reading}`;
    for (const { page_id, note_id, title, text } of await uncut(tx, clientId, reading)) {
      const cuts = cutPassages(text, title?.split(/ [|–—-] /)[0]);
      // An empty one marks a text with nothing in it as read.
      const rows = (cuts.length > 0 ? cuts : [{ headings: [], body: "" }]).map((cut, place) => ({
        ...cut,
        place,
        text: passageText(cut),
        subject: subjectOf(cut.body),
        details: readDetails(passageText(cut)),
      }));
      // A text that has changed meanwhile, or is being changed, is left for the next time.
      await sql`
        insert into passages (client_id, page_id, note_id, place, headings, body, details, words, subject, reading)
        select ${clientId}, ${page_id}, ${note_id}, place, headings, body, details,
          strip(to_tsvector(${stemmer}::text::regconfig, unaccent(text))), strip(to_tsvector(${stemmer}::text::regconfig, unaccent(subject))), ${reading}
        from jsonb_to_recordset(${json(sql, rows)})
          as rows (place integer, headings text[], body text, details jsonb, text text, subject text)
        where exists (select from site_pages where id = ${page_id} and markdown = ${text} for share skip locked)
          or exists (select from notes where id = ${note_id} and content = ${text} for share skip locked)`;
    }
  });
  return stemmer;
}

function uncut({ sql }: Services, clientId: number, reading: string): Promise<Uncut[]> {
  return sql<Uncut[]>`
    select id as page_id, null as note_id, title, markdown as text from site_pages s
    where client_id = ${clientId} and not exists (select from passages where page_id = s.id and reading = ${reading})
    union all
    select null, id, null, content from notes n
    where client_id = ${clientId} and not exists (select from passages where note_id = n.id and reading = ${reading})`;
}

async function stemmerFor({ sql }: Services, clientId: number): Promise<string> {
  const { language, known } = await one(sql<{ language: string | null; known: string[] }[]>`
    select coalesce((select language from site_pages where client_id = ${clientId} order by id limit 1),
        (select language from clients where id = ${clientId})) as language,
      array(select cfgname::text from pg_ts_config) as known`);
  const name = languageName(language ?? "en")?.toLowerCase() ?? "";
  return known.find((each) => name.includes(each)) ?? "simple";
}
