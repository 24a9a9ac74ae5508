import { transact } from "../../core/db.ts";
import type { StoredDetails } from "../content/details/find.ts";
import type { Services } from "../context.ts";
import type { Cut } from "./cut.ts";
import { indexMaterial } from "./passages.ts";

const MOST_WORDS = 40;
const MOST_PASSAGES = 12;
/** A passage that scores less than this share of the best is only noise beside it. */
const WEAKEST = 0.3;

// How one asks for a post says nothing of what it is about.
const ASKING = new Set(
  "post posts announce announcement promote write mention include tell people everyone please new next beitrag posten publicar publier pubblica bericht".split(
    " ",
  ),
);

export interface Passage extends Cut {
  details: StoredDetails;
  /** The page's address, or null for a note. */
  url: string | null;
  note_id: number | null;
  /** How many of the brief's words it has. */
  matches: number;
  /** It has most of the brief's words, or the brief has most of those that it opens with. */
  on_topic: boolean;
}

/** The passages of the site and notes that bear on a text. A draft is still worth writing when the search fails. */
export async function passagesFor(
  services: Services,
  clientId: number,
  text: string,
  options?: { notes: boolean },
): Promise<Passage[]> {
  if (!text) return [];
  // In a transaction of its own, so that a failure spoils no other.
  return transact(services, (tx) => searchPassages(tx, clientId, text, options)).catch((err: unknown) => {
    services.log.warn({ err }, "writing without the client's site and notes");
    return [];
  });
}

/** Best first, whatever the spelling and word forms. */
async function searchPassages(
  services: Services,
  clientId: number,
  text: string,
  { notes = true } = {},
): Promise<Passage[]> {
  const { sql } = services;
  const words = [
    ...new Set(
      text
        .toLowerCase()
        .replace(/https?:\/\/[^\s/]+/g, "")
        .match(/\p{L}{2,40}/gu),
    ),
  ]
    .filter((word) => !ASKING.has(word))
    .slice(0, 5 * MOST_WORDS);
  const stemmer = await indexMaterial(services, clientId);
  const found = await sql<(Passage & { score: number })[]>`
    with own as materialized (
      select id, words, subject from passages where client_id = ${clientId} and (${notes} or note_id is null)
    ), asked as (
      select stem, min(unaccent(word)) as word from unnest(${words}::text[]) with ordinality as given (word, place),
        unnest(tsvector_to_array(to_tsvector(${stemmer}::text::regconfig, unaccent(word)))) as stem
      where length(to_tsvector(${stemmer}::text::regconfig, word)) > 0
      group by stem order by min(place) limit ${MOST_WORDS}
    ), known as materialized (
      select distinct unnest(tsvector_to_array(words)) as lexeme from own
    ), unknown as materialized (
      -- A misspelt word may have been stemmed wrongly, so it is tried whole too.
      select distinct stem, form, length(form) as size from asked, unnest(array[stem, word]) as form
      where stem not in (select lexeme from known) and length(form) >= 4
    ), meant as (
      select stem, stem as lexeme from asked
      union
      select stem, lexeme from unknown, known where length(lexeme) between 4 and 40 and (
        (left(lexeme, 1) = left(form, 1) and greatest(size, length(lexeme)) >= 5
          and levenshtein_less_equal(form, lexeme, 2) <= case when least(size, length(lexeme)) >= 7 then 2 else 1 end)
        -- Part of a compound, such as "Sauerteigkurs".
        or (size >= 5 and strpos(lexeme, form) > 0) or (length(lexeme) >= 6 and strpos(form, lexeme) > 0))
    ), hits as (
      select own.id, stem, bool_or(subject @@ wanted) as in_subject, count(*) over (partition by stem) as holders
      from (select stem, quote_literal(lexeme)::tsquery as wanted from meant offset 0) meant join own on words @@ wanted
      group by own.id, stem
    ), scored as (
      select id, count(*) as matches, count(*) filter (where in_subject) as in_subject,
        sum(ln(1 + (select count(*) from own)::float / holders) * case when in_subject then 1.5 else 1 end) as score
      from hits group by id order by score desc, id limit ${MOST_PASSAGES}
    )
    select p.headings, p.body, p.details, s.url, p.note_id, matches, score,
      2 * matches > (select count(*) from asked) or 2 * in_subject > length(p.subject) as on_topic
    from scored join passages p using (id) left join site_pages s on s.id = p.page_id order by score desc, p.id`;
  const best = found[0]?.score ?? 0;
  return found.flatMap(({ score, ...passage }) => (score >= WEAKEST * best ? passage : []));
}
