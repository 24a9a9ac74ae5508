import { createHash } from "node:crypto";
import {
  type Fragment,
  given,
  json,
  one,
  type Page,
  type Paging,
  paged,
  toPage,
  transact,
} from "../../core/db.ts";
import { Conflict, Invalid, NotFound } from "../../core/errors.ts";
import type { ReadFile } from "../../integrations/media/read.ts";
import { reaches } from "../access/actor.ts";
import { getClient } from "../clients/clients.ts";
import { announce, type Context } from "../context.ts";
import type { Media } from "./view.ts";

export const DOCUMENT_CHARACTERS = 6000;

/** The media within the actor's reach that `where` picks. What has no client yet is its sender's alone. */
export async function selectMedia(ctx: Context, where: Fragment): Promise<Media[]> {
  return ctx.sql<Media[]>`
    select id, client_id, kind, name, mime, size, width, height, description, alt, left(text, ${DOCUMENT_CHARACTERS}) as text,
      credit, source_url, use_from, use_until, '/api/media/' || id as url, created_at
    from media where (case when client_id is null then user_id = ${ctx.actor.user_id} else ${reaches(ctx, "client_id")} end) and ${where}`;
}

/** In the order asked for. */
export async function getMany(ctx: Context, ids: number[]): Promise<Media[]> {
  const found = ids.length > 0 ? await selectMedia(ctx, ctx.sql`id in ${ctx.sql(ids)}`) : [];
  return ids.map((id) => {
    const media = found.find((candidate) => candidate.id === id);
    if (!media) throw new NotFound(`Media ${id}`);
    return media;
  });
}

export function getMedia(ctx: Context, id: number): Promise<Media> {
  return one(getMany(ctx, [id]));
}

export async function listMedia(ctx: Context, clientId: number, paging: Paging): Promise<Page<Media>> {
  await getClient(ctx, clientId);
  const { sql } = ctx;
  return toPage(
    await selectMedia(
      ctx,
      sql`(client_id = ${clientId} or client_id is null) and kind <> 'voice' ${paged(sql, "id", paging)}`,
    ),
    paging,
  );
}

export type MediaFacts = Partial<
  Pick<Media, "description" | "alt" | "credit" | "source_url" | "use_from" | "use_until">
>;

/** The same file twice in one client's library is the same item. */
export function addMedia(
  ctx: Context,
  clientId: number | null,
  { bytes, ...file }: ReadFile,
  facts: MediaFacts = {},
): Promise<Media> {
  const sha256 = createHash("sha256").update(bytes).digest("hex");
  return transact(ctx, async (tx) => {
    const { sql } = tx;
    if (clientId !== null) await getClient(tx, clientId);
    const [twin] = await selectMedia(tx, sql`sha256 = ${sha256} and client_id = ${clientId}`);
    if (twin) return twin;
    const row = {
      ...given({ ...file, ...facts }),
      client_id: clientId,
      user_id: tx.actor.user_id,
      sha256,
      size: bytes.length,
      created_at: tx.clock.now(),
    };
    const { id } = await one(sql<{ id: number }[]>`insert into media ${sql(row)} returning id`);
    await sql`insert into media_files (media_id, variant, bytes) values (${id}, 'original', ${Buffer.from(bytes)})`;
    if (clientId !== null) await announce(tx, { type: "client", client_id: clientId });
    return getMedia(tx, id);
  });
}

export async function updateMedia(ctx: Context, id: number, facts: MediaFacts): Promise<Media> {
  const media = await getMedia(ctx, id);
  const changes = given(facts);
  if (Object.keys(changes).length === 0) return media;
  await ctx.sql`update media set ${ctx.sql(changes)} where id = ${id}`;
  if (media.client_id) await announce(ctx, { type: "client", client_id: media.client_id });
  return { ...media, ...changes };
}

/** The media, once it is this client's. What has no client yet joins it; another client's is refused. */
export async function claimMedia(ctx: Context, clientId: number, ids: number[]): Promise<Media[]> {
  const media = await getMany(ctx, ids);
  const foreign = media.find(({ client_id }) => client_id !== null && client_id !== clientId);
  if (foreign) throw new Invalid(`Media ${foreign.id} belongs to another client.`);
  if (media.some(({ client_id }) => client_id === null)) {
    await getClient(ctx, clientId);
    await ctx.sql`update media set client_id = ${clientId} where id in ${ctx.sql(ids)} and client_id is null`;
    await announce(ctx, { type: "client", client_id: clientId });
  }
  return media.map((item) => ({ ...item, client_id: clientId }));
}

export async function deleteMedia(ctx: Context, id: number): Promise<Media> {
  const { sql } = ctx;
  const media = await getMedia(ctx, id);
  const [post] = await sql<{ id: number }[]>`
    select p.id from revisions r join posts p on p.id = r.post_id and p.revision = r.revision
    where r.media @> ${json(sql, [{ id }])}::jsonb and p.status not in ('sent', 'rejected') limit 1`;
  if (post)
    throw new Conflict(`Post ${post.id} uses ${media.name}. Take it off that post first.`, "media_in_use");
  await sql`delete from media where id = ${id}`;
  if (media.client_id) await announce(ctx, { type: "client", client_id: media.client_id });
  return media;
}
