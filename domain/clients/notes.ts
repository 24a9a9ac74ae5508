import { z } from "zod";
import { type Page, type Paging, paged, toPage } from "../../core/db.ts";
import { NotFound } from "../../core/errors.ts";
import { reaches } from "../access/actor.ts";
import { announce, type Context } from "../context.ts";
import { indexMaterial } from "../facts/passages.ts";
import { getClient } from "./clients.ts";

export const noteView = z.object({
  id: z.number(),
  client_id: z.number(),
  content: z.string(),
  used_in: z.number().nullable().describe("The post that used this note, if any has."),
  created_at: z.string(),
});
export type Note = z.infer<typeof noteView>;

export async function createNotes(ctx: Context, clientId: number, contents: string[]): Promise<Note[]> {
  await getClient(ctx, clientId);
  const row = { client_id: clientId, by_mail: ctx.channel === "email", created_at: ctx.clock.now() };
  const rows = contents.map((content) => ({ ...row, content }));
  const notes = await ctx.sql<Note[]>`insert into notes ${ctx.sql(rows)} returning *`;
  await indexMaterial(ctx, clientId);
  await announce(ctx, { type: "client", client_id: clientId });
  return notes;
}

export async function listNotes(ctx: Context, clientId: number, paging: Paging): Promise<Page<Note>> {
  await getClient(ctx, clientId);
  const rows = await ctx.sql<Note[]>`
    select * from notes where client_id = ${clientId} ${paged(ctx.sql, "id", paging)}`;
  return toPage(rows, paging);
}

export async function getNote(ctx: Context, id: number): Promise<Note> {
  const [note] = await ctx.sql<Note[]>`select * from notes where id = ${id} and ${reaches(ctx, "client_id")}`;
  if (!note) throw new NotFound(`Note ${id}`);
  return note;
}

export async function anyByMail({ sql }: Context, ids: number[]): Promise<boolean> {
  return ids.length > 0 && (await sql`select from notes where id in ${sql(ids)} and by_mail`).count > 0;
}

export async function updateNote(ctx: Context, id: number, content: string): Promise<Note> {
  const [note] = await ctx.sql<Note[]>`
    update notes set content = ${content} where id = ${id} and ${reaches(ctx, "client_id")} returning *`;
  if (note) await indexMaterial(ctx, note.client_id);
  return changed(ctx, id, note);
}

export async function deleteNote(ctx: Context, id: number): Promise<Note> {
  const [note] = await ctx.sql<
    Note[]
  >`delete from notes where id = ${id} and ${reaches(ctx, "client_id")} returning *`;
  return changed(ctx, id, note);
}

async function changed(ctx: Context, id: number, note: Note | undefined): Promise<Note> {
  if (!note) throw new NotFound(`Note ${id}`);
  await announce(ctx, { type: "client", client_id: note.client_id });
  return note;
}
