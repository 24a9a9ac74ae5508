import type { Services } from "../context.ts";

/** Whether any of these posts was made from outside text: a suggestion, a mail, a linked page or a document. */
export async function anyFromOutside({ sql }: Services, postIds: number[]): Promise<boolean> {
  if (postIds.length === 0) return false;
  const { count } = await sql`
    select from posts p where id in ${sql(postIds)} and (linked_pages <> '[]' or document_ids <> '{}'
      or exists (select from suggestions where post_id = p.id)
      or exists (select from received_mail where client_id = p.client_id and post_id = p.id)) limit 1`;
  return count > 0;
}
