import { z } from "zod";
import * as notes from "../domain/clients/notes.ts";
import { literal } from "../domain/conversations/overview.ts";
import { id, onlyPage, pageOf, paging, text } from "./fields.ts";
import { defineTool } from "./tool.ts";

const content = text(20_000);

export const createNotes = defineTool({
  name: "create_notes",
  description: "Keep facts or news about a client for later posts, one note for each.",
  route: "POST /clients/{client_id}/notes",
  role: "editor",
  input: z.object({
    client_id: id,
    notes: z.preprocess(
      (value: string[] | string) => (typeof value === "string" ? [value] : value),
      z.array(content).min(1).max(100),
    ),
  }),
  output: pageOf(notes.noteView),
  chat: {
    topic: "everyday",
    wording: { description: "Save news for later, when no post is wanted now." },
  },
  run: async (input, ctx) => onlyPage(await notes.createNotes(ctx, input.client_id, input.notes)),
});

export const listNotes = defineTool({
  name: "list_notes",
  description: "List a client's notes, newest first.",
  route: "GET /clients/{client_id}/notes",
  role: "viewer",
  input: z.object({ client_id: id, ...paging }),
  output: pageOf(notes.noteView),
  run: ({ client_id, ...page }, ctx) => notes.listNotes(ctx, client_id, page),
});

export const updateNote = defineTool({
  name: "update_note",
  description: "Change the text of a note.",
  route: "PUT /notes/{note_id}",
  role: "editor",
  input: z.object({ note_id: id, content }),
  output: notes.noteView,
  run: (input, ctx) => notes.updateNote(ctx, input.note_id, input.content),
});

export const deleteNote = defineTool({
  name: "delete_note",
  description: "Delete a note.",
  route: "DELETE /notes/{note_id}",
  role: "editor",
  input: z.object({ note_id: id }),
  output: notes.noteView,
  button: {
    async state({ note_id }, ctx) {
      const { client_id, content } = await notes.getNote(ctx, note_id);
      return { client_id, words: `The note now reads: ${literal(content)}` };
    },
    changedBy: ["update_note"],
  },
  chat: {
    topic: "business",
    confirm: async ({ note_id }, ctx) => ({
      question: `Delete this note?\n\n> ${literal((await notes.getNote(ctx, note_id)).content)}`,
    }),
  },
  done: () => "The note is deleted.",
  run: ({ note_id }, ctx) => notes.deleteNote(ctx, note_id),
});
