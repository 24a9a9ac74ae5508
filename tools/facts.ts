import { z } from "zod";
import { listed } from "../core/text.ts";
import { type State, tagOf } from "../domain/conversations/button-state.ts";
import { literal } from "../domain/conversations/overview.ts";
import type { Reply } from "../domain/conversations/reply.ts";
import * as facts from "../domain/facts/facts.ts";
import { type FactWithClashes, factWithClashesView, withClashes } from "../domain/schedule/clashes.ts";
import { day, flag, id, onlyPage, pageOf, text } from "./fields.ts";
import { defineTool } from "./tool.ts";

const wording = text(500);

const MOST_BUTTONS = 5;

function stateOf(fact: facts.StandingFact): State {
  return { client_id: fact.client_id, words: `The fact now reads: ${literal(facts.describeFact(fact))}` };
}

function announceSaved(fact: FactWithClashes): Reply {
  const { id: fact_id, clashing_post_ids: clashing } = fact;
  const posts = listed(clashing.map((post_id) => `post ${post_id}`));
  const clash = clashing.length > 0 ? `\n\nStill scheduled for those days, or about them: ${posts}.` : "";
  return {
    text: `I will keep this in mind: ${literal(facts.describeFact(fact))}${clash}`,
    buttons: [
      {
        label: "Undo",
        action: {
          type: "call",
          tool: "delete_fact",
          input: { fact_id, state_tag: tagOf(stateOf(fact)) },
          outcome: "Undone",
        },
      },
      ...clashing.slice(0, MOST_BUTTONS).map((post_id) => ({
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
  output: factWithClashesView,
  chat: {
    topic: "everyday",
    wording: {
      description: "Save what every post must respect: hours, a closure, allergens, what not to promise.",
      fields: { closed: "True if shut on those days." },
    },
    aside: announceSaved,
  },
  run: async ({ client_id, ...given }, ctx) => withClashes(ctx, await facts.addFact(ctx, client_id, given)),
});

export const listFacts = defineTool({
  name: "list_facts",
  description: "A client's standing facts, newest first.",
  route: "GET /clients/{client_id}/facts",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: pageOf(factWithClashesView),
  // Some were read from the website.
  chat: { topic: "business", outside: true },
  run: async ({ client_id }, ctx) =>
    onlyPage(
      await Promise.all((await facts.listFacts(ctx, client_id)).map((fact) => withClashes(ctx, fact))),
    ),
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
  button: {
    state: async ({ fact_id }, ctx) => stateOf(await facts.getFact(ctx, fact_id)),
    changedBy: ["update_fact"],
  },
  chat: {
    topic: "business",
    confirm: async ({ fact_id }, ctx) => ({
      question: `Forget this?\n\n> ${literal(facts.describeFact(await facts.getFact(ctx, fact_id)))}`,
    }),
  },
  done: () => "I have forgotten that.",
  run: ({ fact_id }, ctx) => facts.deleteFact(ctx, fact_id),
});
