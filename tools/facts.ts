import { z } from "zod";
import { literal } from "../domain/conversations/overview.ts";
import type { Reply } from "../domain/conversations/reply.ts";
import * as facts from "../domain/facts/facts.ts";
import { postsDuring } from "../domain/schedule/calendar.ts";
import { day, flag, id, onlyPage, pageOf, text } from "./fields.ts";
import { defineTool } from "./tool.ts";

const wording = text(500);

const savedFact = facts.factView.extend({
  clashing_post_ids: z
    .array(z.number())
    .describe("Approved posts that go out in a closure, or are about its days."),
});

function announceSaved(fact: z.infer<typeof savedFact>): Reply {
  const { id: fact_id, clashing_post_ids: clashing } = fact;
  const clashes = clashing.map((post_id) => `Post ${post_id} is scheduled for those days, or is about them.`);
  return {
    text: [`I will keep this in mind: ${literal(facts.describeFact(fact))}`, ...clashes].join("\n\n"),
    buttons: [
      { label: "Undo", action: { type: "call", tool: "delete_fact", input: { fact_id }, outcome: "Undone" } },
      ...clashing.map((post_id) => ({
        label: `See post ${post_id}`,
        action: { type: "show" as const, post_id, revision: 0 },
      })),
    ],
  };
}

export const addFact = defineTool({
  name: "add_fact",
  description: "Keep a fact that every post must respect: hours, a closure, allergens, what not to promise.",
  route: "POST /clients/{client_id}/facts",
  role: "editor",
  input: z.object({
    client_id: id,
    text: wording,
    from: day.optional(),
    until: day.optional(),
    closed: flag.optional().describe("The business is closed on those days."),
  }),
  output: savedFact,
  chat: { aside: announceSaved },
  async run({ client_id, ...given }, ctx) {
    const fact = await facts.addFact(ctx, client_id, given);
    const { closed, from, until } = fact;
    const during = closed && (from || until) ? await postsDuring(ctx, client_id, from, until) : [];
    return { ...fact, clashing_post_ids: during };
  },
});

export const listFacts = defineTool({
  name: "list_facts",
  description: "A client's standing facts, newest first.",
  route: "GET /clients/{client_id}/facts",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: pageOf(facts.factView),
  run: async ({ client_id }, ctx) => onlyPage(await facts.listFacts(ctx, client_id)),
});

export const updateFact = defineTool({
  name: "update_fact",
  description: "Change a standing fact. What is left out stays, and null clears a day.",
  route: "PATCH /facts/{fact_id}",
  role: "editor",
  input: z.object({
    fact_id: id,
    text: wording.optional(),
    from: day.nullable().optional(),
    until: day.nullable().optional(),
    closed: flag.optional(),
  }),
  output: facts.factView,
  run: ({ fact_id, ...changes }, ctx) => facts.updateFact(ctx, fact_id, changes),
});

export const deleteFact = defineTool({
  name: "delete_fact",
  description: "Remove a standing fact that no longer holds.",
  route: "DELETE /facts/{fact_id}",
  role: "editor",
  input: z.object({ fact_id: id }),
  output: facts.factView,
  chat: {
    confirm: async ({ fact_id }, ctx) => ({
      question: `Forget this?\n\n> ${literal(facts.describeFact(await facts.getFact(ctx, fact_id)))}`,
    }),
  },
  done: () => "I have forgotten that.",
  run: ({ fact_id }, ctx) => facts.deleteFact(ctx, fact_id),
});
