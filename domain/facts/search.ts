import { transact } from "../../core/db.ts";
import type { StoredDetails } from "../content/details/find.ts";
import type { Services } from "../context.ts";
import type { Cut } from "./cut.ts";
import { indexMaterial } from "./passages.ts";
import { namesPlainly, phrasesOf } from "./topic.ts";

const MOST_WORDS = 40;
const MOST_PASSAGES = 12;
/** A passage that scores less than this share of the best is only noise beside it. */
const WEAKEST = 0.3;

export interface Passage extends Cut {
  details: StoredDetails;
  /** The page's address, or null for a note. */
  url: string | null;
  note_id: number | null;
  /** How many of the brief's words it has. */
  matches: number;
  /** It is about the very thing that the brief names, and no other passage is more so. */
  on_topic: boolean;
}

interface Found extends Passage {
  score: number;
  telling: string[];
  matched: string[];
  in_subject: boolean;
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
  const phrases = phrasesOf(text);
  const words = [...new Set(phrases.flat())].filter(Boolean).slice(0, 5 * MOST_WORDS);
  const stemmer = await indexMaterial(services, clientId);
  const found = await sql<Found[]>`
    with own as materialized (
      select id, words, subject from passages where client_id = ${clientId} and (${notes} or note_id is null)
    ), asked as (
      select stem, min(unaccent(word)) as word, array_agg(word) as spellings from unnest(${words}::text[]) with ordinality as given (word, place),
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
      select id, count(*) as matches, array_agg(stem) as stems, count(*) filter (where in_subject) as in_subject,
        sum(ln(1 + (select count(*) from own)::float / holders) * case when in_subject then 1.5 else 1 end) as score
      from hits group by id order by score desc, id limit ${MOST_PASSAGES}
    )
    select p.headings, p.body, p.details, s.url, p.note_id, matches, score,
      2 * matches > (select count(*) from asked) or 2 * in_subject > length(p.subject) as on_topic,
      array(select unnest(spellings) from asked) as telling,
      array(select unnest(spellings) from asked where stem = any(stems)) as matched, in_subject > 0 as in_subject
    from scored join passages p using (id) left join site_pages s on s.id = p.page_id order by score desc, p.id`;
  const best = found[0]?.score ?? 0;
  const kept = found
    // One word in passing, of a brief that has many, is chance.
    .filter(
      ({ score, matches, in_subject, telling }) =>
        score >= WEAKEST * best && (matches > 1 || in_subject || telling.length < 4),
    )
    .map(({ score: _, in_subject: __, telling, matched, ...passage }) => ({
      ...passage,
      on_topic: passage.on_topic && namesPlainly(phrases, telling, matched, stemmer),
    }));
  const most = Math.max(...kept.map(({ matches }) => matches));
  return kept.map((passage) => ({ ...passage, on_topic: passage.on_topic && passage.matches === most }));
}
