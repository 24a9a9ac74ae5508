import { counted, listed } from "../../core/text.ts";
import { platformLabel } from "../../domain/content/platforms.ts";
import { cardReply } from "../../domain/conversations/card.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Button, Seen } from "../../domain/conversations/reply.ts";
import { asSeen, isSeen, loadShown, type Missed, type Waiting } from "../../domain/conversations/shown.ts";
import type { Post } from "../../domain/posts/view.ts";
import type { Step } from "../recording/step.ts";
import { combined, type Effect, saying, viaTool } from "./effect.ts";
import type { Command } from "./read.ts";
import { type Decision, decide, inTurn, notWaiting } from "./review.ts";

// Decisions that do not come from a button under the very post. What the person has not been shown gets its card and a question.

const MOST_CARDS = 5;
const VERBS = { approve: "Approve", reject: "Reject" };
const OUTCOMES = { approve: "Approved", reject: "Rejected" };
const CANCEL: Button = { label: "Cancel", action: { type: "cancel" } };

/** A typed "approve" names no revision, so it stands for the one that the person had in front of them. */
export async function decideTyped(
  step: Step,
  { decision, which, at }: Extract<Command, { name: "decide" }>,
  clientId?: number,
): Promise<Effect> {
  const ids = Array.isArray(which) ? which : undefined;
  const { waiting, last_card, onlooker } = await step.load("shown", (ctx) => loadShown(ctx, step.runId, ids));
  const isKnown = (post: Waiting): boolean =>
    onlooker || isSeen(post) || (post.seen !== null && !post.missed);
  const one = (post: Waiting): Promise<Effect> =>
    isKnown(post) ? decide(step, decision, asSeen(post), at) : showFirst(step, decision, post, at);
  const numbered = (id: number): Promise<Effect> => {
    const post = waiting.find(({ post_id }) => post_id === id);
    return post ? one(post) : notWaiting(step, id, decision);
  };
  if (ids) return inTurn(ids, numbered);
  // Typed while drafts were appearing, it may be meant for those, and not for the card above them.
  const newer = which === "shown" ? waiting.filter((post) => post.newer) : [];
  if (newer[0]) return newer.length === 1 ? one(newer[0]) : askWhich(decision, newer);
  if (which === "shown" && last_card !== null) return numbered(last_card);
  const inScope = waiting.filter((post) => post.client_id === (clientId ?? post.client_id));
  const [first, ...others] = inScope;
  if (!first) return saying(`Nothing is waiting for review${waiting.length > 0 ? " for this client" : ""}.`);
  if (others.length === 0 || onlooker) return one(first);
  if (which !== "all" || others.some((post) => post.client_id !== first.client_id))
    return askWhich(decision, inScope);
  if (decision === "reject") return askAboutAll(step, decision, inScope);
  const unknown = inScope.filter((post) => !isKnown(post));
  return combined([await inTurn(inScope.filter(isKnown), one), await showSome(step, decision, unknown)]);
}

/** "Approve all" under one card may be read as all its platforms, so the posts are named first. */
export async function decideAll(
  step: Step,
  decision: Decision,
  posts: Seen[],
  named?: true,
): Promise<Effect> {
  if (named) return inTurn(posts, (seen) => decide(step, decision, seen));
  const ids = posts.map(({ post_id }) => post_id);
  const { waiting } = await step.load("shown", (ctx) => loadShown(ctx, step.runId, ids));
  return waiting.length > 0
    ? askAboutAll(step, decision, waiting)
    : saying("None of those posts is waiting any more.");
}

function askAboutAll(step: Step, decision: Decision, waiting: Waiting[]): Effect | Promise<Effect> {
  const [seen, unseen] = [waiting.filter(isSeen), waiting.filter((post) => !isSeen(post))];
  if (seen.length === 0) return showSome(step, decision, unseen);
  const text = [
    `${VERBS[decision]} ${seen.length > 1 ? `these ${seen.length} posts` : "this post"}?`,
    seen.map(line).join("\n"),
    ...(unseen.length > 0
      ? [
          `That leaves out ${listed(unseen.map(({ post_id }) => `post ${post_id}`))}, whose present draft has not been shown here.`,
        ]
      : []),
  ].join("\n\n");
  const action = { type: `${decision}_all`, posts: seen.map(asSeen), named: true } as const;
  const buttons: Button[] = [
    { label: "Confirm", action, style: "primary" },
    CANCEL,
    ...unseen.slice(0, MOST_CARDS).map(seeButton),
  ];
  return { replies: [{ text, buttons }], awaiting: { kind: "confirmation" } };
}

async function showSome(step: Step, decision: Decision, unseen: Waiting[]): Promise<Effect> {
  const cards = await inTurn(unseen.slice(0, MOST_CARDS), (post) => showFirst(step, decision, post));
  const more = unseen.length - MOST_CARDS;
  if (more <= 0) return cards;
  return combined([
    cards,
    saying(
      `That leaves ${counted(more, "more post")}. Say "${decision} all" again to ${decision} these and see the next.`,
    ),
  ]);
}

type Unseen = { post_id: number; missed?: Missed | null; newer?: boolean };

/** The card, with a question that a "yes" answers. */
export function showFirst(
  step: Step,
  decision: Decision,
  unseen: Unseen,
  scheduled_at?: string,
): Promise<Effect> {
  const { post_id } = unseen;
  return viaTool(step, "get_post_status", { post_id }, (post: Post): Effect => {
    const focus = { client_id: post.client_id, post_id };
    const blocked =
      decision === "approve" && post.platforms.some(({ issues }) => issues.some(({ blocking }) => blocking));
    if (blocked || post.status !== "pending_review")
      return { replies: [cardReply(post, `${whyUnseen(unseen)} Here it is.`)], focus };
    const { revision, times_tag } = post;
    const input = { post_id, revision, action: decision, scheduled_at, times_tag };
    const buttons: Button[] = [
      {
        label: VERBS[decision],
        action: { type: "call", tool: "approve_post", input, outcome: OUTCOMES[decision] },
        style: "primary",
      },
      { ...CANCEL, label: "Not now" },
      { label: "Edit", action: { type: "edit", post_id, revision } },
    ];
    const question = `${whyUnseen(unseen)} Here it is, for ${post.client_name}. ${VERBS[decision]} it${scheduled_at ? ` for ${scheduled_at}` : ""}?`;
    return { replies: [cardReply(post, question, { buttons })], focus, awaiting: { kind: "confirmation" } };
  });
}

function whyUnseen({ post_id, missed, newer }: Unseen): string {
  if (newer) return `Post ${post_id} was not ready when you wrote that.`;
  if (missed === "cut") return `You have seen only the start of post ${post_id}.`;
  return missed === "lost"
    ? `Some or all of post ${post_id} may not have reached you.`
    : `You have not seen post ${post_id} here yet.`;
}

function askWhich(decision: Decision, waiting: Waiting[]): Effect {
  const latest = waiting.slice(-8);
  const text = `Several posts are waiting. Which one? Say, for example, "${decision} ${latest[0]?.post_id}".\n\n${latest.map(line).join("\n")}`;
  return { replies: [{ text, buttons: latest.map(seeButton) }] };
}

function line({ post_id, title, platforms = [] }: Waiting): string {
  return `- **Post ${post_id}**: ${literal(title)}${platforms.length > 0 ? ` (${listed(platforms.map(platformLabel))})` : ""}`;
}

function seeButton({ post_id, revision }: Waiting): Button {
  return { label: `See post ${post_id}`, action: { type: "show", post_id, revision } };
}
