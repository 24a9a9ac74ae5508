import { measureVoice, proposeVoice } from "../../agents/voice.ts";
import { clip } from "../../core/text.ts";
import { getClient } from "../../domain/clients/clients.ts";
import { sitePages } from "../../domain/clients/site.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Button, Reply } from "../../domain/conversations/reply.ts";
import { progressOf } from "../../domain/onboarding/onboarding.ts";
import { placeReply } from "../../domain/onboarding/place.ts";
import { QUESTIONS } from "../../domain/onboarding/questions.ts";
import type { NodeScope } from "../recording/node.ts";
import { attempt } from "../recording/outcome.ts";
import type { Step } from "../recording/step.ts";
import type { Turn, TurnUpdate } from "./state.ts";

// After this many times without an answer, she leaves the question until /setup.
const MAX_ASKS = 3;

const HOW_APPROVAL_WORKS =
  "Nothing goes out until you approve it, and what you approve is exactly what is posted. " +
  'Press Approve, ask for a change such as "make it shorter", or press Reject.\n\nWhat shall we make first?';

/** Onboarding: after whatever else the turn did, asks the next set-up question if the moment is right. */
export async function guide(turn: Turn, { step }: NodeScope<undefined>): Promise<TurnUpdate> {
  const { setup, tally } = turn;
  if (!setup) return {};
  const { client_id } = setup;
  const progress = await attempt(() =>
    step.load("onboarding", async (ctx) => ({
      ...(await progressOf(ctx, client_id)),
      place: await placeReply(ctx, client_id),
    })),
  );
  if ("error" in progress) return { setup: null };
  const { step: at, question, place } = progress.value;
  const replies = place && at === 0 && setup.asks === 0 ? beforeCards(tally.replies, place) : tally.replies;
  const adding = (...more: Reply[]): TurnUpdate => ({ tally: { ...tally, replies: [...replies, ...more] } });
  if (!question) {
    const sample = tally.replies.some(({ card }) => card) ? "That is a sample, to show how I work. " : "";
    return {
      setup: null,
      ...(setup.asks === 0 && adding({ text: `You are set up. ${sample}${HOW_APPROVAL_WORKS}` })),
    };
  }
  if (isBusy(turn))
    return { setup: { ...setup, asks: Math.max(setup.asks, 1) }, ...(replies !== tally.replies && adding()) };
  if (setup.asks >= MAX_ASKS)
    return {
      setup: null,
      ...adding({ text: "I will leave my questions for now. /setup takes them up again." }),
    };

  const suggested = at === 0 && !setup.voice ? await suggestVoice(step, client_id) : {};
  const voice = at === 0 ? (setup.voice ?? suggested.voice ?? null) : null;
  const button = (label: string, answer?: string): Button => ({
    label,
    action: { type: "setup", client_id, step: at, answer },
  });
  const text = [
    setup.asks > 0 && "Back to setting up.",
    suggested.failure && `I could not propose a voice from your website. ${suggested.failure}`,
    voice && `From your website, I would propose this voice: *${literal(voice)}*`,
    `**${at + 1} of ${QUESTIONS.length}.** ${question}${voice ? " Take my proposal, or tell me in your own words." : ""}`,
  ];
  return {
    setup: { client_id, asks: setup.asks + 1, voice },
    awaiting: { kind: "setup", client_id, step: at, proposal: voice },
    ...adding({
      text: text.filter(Boolean).join("\n\n"),
      buttons: [
        ...(voice ? [{ ...button("Use this voice", voice), style: "primary" as const }] : []),
        button("Skip"),
      ],
    }),
  };
}

/** A draft stays the last thing said, since that is what a typed answer is about. */
function beforeCards(replies: Reply[], reply: Reply): Reply[] {
  const first = replies.findIndex(({ card }) => card);
  return replies.toSpliced(first < 0 ? replies.length : first, 0, reply);
}

/** A draft to review, a failure or another question is on the table, and an answer now would be about that. */
function isBusy({ tally, awaiting, setup }: Turn): boolean {
  const toReview = tally.replies.some(
    ({ card, buttons }) => card && buttons?.some(({ action }) => action.type === "edit"),
  );
  const asked = setup?.asks !== 0 && tally.replies.at(-1)?.text.includes("?");
  return Boolean(awaiting || tally.error || toReview || asked);
}

async function suggestVoice(step: Step, clientId: number): Promise<{ voice?: string; failure?: string }> {
  const pages = await step.load("site", async (ctx) =>
    (await sitePages(ctx, await getClient(ctx, clientId), 3)).map(({ markdown }) => clip(markdown, 1500)),
  );
  if (pages.length === 0) return {};
  const ask = await step.model({ clientId });
  if (!ask) return { voice: measureVoice(pages) };
  await step.progress("Studying how your website sounds…");
  const voice = await attempt(() => proposeVoice(ask, pages));
  // The question stands without a proposal.
  return "value" in voice ? { voice: voice.value } : { failure: voice.error.message };
}
