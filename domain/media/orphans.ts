import { DAY, fromNow } from "../../core/clock.ts";
import type { Fragment, Sql } from "../../core/db.ts";
import type { Services } from "../context.ts";

const UNSENT_KEPT = 30 * DAY;

/** Drops the files that nobody can want any more. What is in a client's library stays until a person deletes it. */
export async function forgetOrphanedMedia({ sql, clock }: Services): Promise<void> {
  // Uploaded for a message that was never sent, and not described or planned since.
  await sql`
    delete from media m where client_id is null and kind <> 'voice' and created_at < ${fromNow(clock, -UNSENT_KEPT)}
      and num_nonnulls(description, alt, use_from, use_until) = 0
      and not ${filed(sql)} and not ${sentIn(sql, sql`true`)}`;
  // A voice note is needed until it has been transcribed, and for a run that is kept to be replayed.
  await sql`
    delete from media m where kind = 'voice' and client_id is null and created_at < ${fromNow(clock, -DAY)}
      and not ${filed(sql)} and not ${sentIn(sql, sql`r.pruned_at is null`)}`;
  // Copies for a gallery, which shows none from an account that was removed.
  await sql`delete from instagram_photos where account_id in (select id from accounts where removed_at is not null)`;
}

/** Over `media m`: a post, a revision or a received mail names it. */
function filed(sql: Sql): Fragment {
  return sql`(exists (select from revisions where media @> jsonb_build_array(jsonb_build_object('id', m.id)))
    or m.id in (select unnest(document_ids) from posts union all select unnest(media_ids) from received_mail))`;
}

/** Over `media m`: it came with a message whose run `r` meets the condition. */
function sentIn(sql: Sql, run: Fragment): Fragment {
  return sql`exists (
    select from messages s join runs r on r.id = s.run_id, jsonb_array_elements(s.input -> 'media') file
    where (file ->> 'id')::bigint = m.id and ${run})`;
}
