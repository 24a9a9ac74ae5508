import { z } from "zod";
import { listed } from "../core/text.ts";
import { getClient } from "../domain/clients/clients.ts";
import { lastCall } from "../domain/conversations/button-state.ts";
import { literal } from "../domain/conversations/overview.ts";
import { describePause, postsInPause, readPause, setPause } from "../domain/schedule/pause.ts";
import * as settings from "../domain/schedule/settings.ts";
import { flag, id, when } from "./fields.ts";
import { defineTool } from "./tool.ts";

const pauseView = settings.scheduleView.extend({
  held_post_ids: z.array(z.number()).describe("The scheduled posts that fall due in a pause with an end."),
});

function sayPause({ pause, timezone, held_post_ids = [] }: z.infer<typeof pauseView>): string {
  const posts = listed(held_post_ids.map((post_id) => `post ${post_id}`));
  const held = posts && ` Due in that time, and held unless you move them: ${posts}.`;
  return `Publishing is ${literal(describePause(pause, timezone))}.${held}`;
}

export const pausePublishing = defineTool({
  name: "pause_publishing",
  description: "Pause or resume all publishing for a client. It replaces the present pause.",
  route: "PUT /clients/{client_id}/pause",
  role: "editor",
  needsFor: ({ paused }) => (paused ? undefined : "publishing"),
  input: z.object({
    client_id: id,
    paused: flag.default(true),
    from: when.optional().describe("The first day. Left out, now."),
    until: when.optional().describe("The last day. Left out, until it is resumed."),
  }),
  output: pauseView,
  button: {
    async state({ client_id }, ctx) {
      const { pause, timezone } = await settings.getSchedule(ctx, client_id);
      const last = await lastCall(ctx, client_id, ["pause_publishing"]);
      const words = pause
        ? `The pause has been set anew, and publishing is ${literal(describePause(pause, timezone))}.`
        : "Publishing is on again.";
      return { client_id, words, round: last?.id };
    },
    changedBy: ["pause_publishing"],
  },
  chat: {
    topic: "schedule",
    async confirm(request, ctx) {
      const { pause, resumes } = await readPause(ctx, request);
      if (!resumes) return null;
      const { name, timezone } = await getClient(ctx, request.client_id);
      if (!pause) return { question: `Resume publishing for ${literal(name)}?` };
      const question = `In place of its present pause, is ${name} to be ${describePause(pause, timezone)}?`;
      return {
        question: literal(question),
        input: { from: pause.from ?? undefined, until: pause.until ?? undefined },
      };
    },
    aside: (schedule) => ({ text: sayPause(schedule) }),
  },
  done: sayPause,
  async run(request, ctx) {
    await setPause(ctx, request);
    const held_post_ids = await postsInPause(ctx, request.client_id);
    return { ...(await settings.getSchedule(ctx, request.client_id)), held_post_ids };
  },
});
