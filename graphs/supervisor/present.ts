import { CHANGES_POSSIBLE } from "../../agents/basic/changes.ts";
import { usedNotes } from "../../agents/creator.ts";
import { listed } from "../../core/text.ts";
import { mayPublish, requireRole } from "../../domain/access/actor.ts";
import { withRightsNow } from "../../domain/access/rights-now.ts";
import { getClient } from "../../domain/clients/clients.ts";
import { draftText } from "../../domain/content/draft.ts";
import { platformLabel } from "../../domain/content/platforms.ts";
import { type CardPost, cardReply, suggestionButtons } from "../../domain/conversations/card.ts";
import type { Button, Reply, Seen } from "../../domain/conversations/reply.ts";
import { othersSeen } from "../../domain/conversations/shown.ts";
import { FROM_A_PICTURE } from "../../domain/facts/sheet.ts";
import { shownIn } from "../../domain/media/view.ts";
import type { Material } from "../../domain/posts/material.ts";
import type { Order } from "../../domain/posts/order.ts";
import { titleOf } from "../../domain/posts/ordering.ts";
import { type CheckedDraft, type Post, viewDraft } from "../../domain/posts/view.ts";
import { saveWritten, type Written } from "../../domain/posts/written.ts";
import { describePlan, type TimedPost } from "../../domain/schedule/wording.ts";
import { BASIC_MODE_NOTICE } from "../../domain/settings/model.ts";
import type { Unwritten } from "../creator.ts";
import { materialFor } from "../job.ts";
import type { NodeScope } from "../recording/node.ts";
import { attempt } from "../recording/outcome.ts";
import type { Step } from "../recording/step.ts";
import { inHand } from "./delegate.ts";
import { cameWithOutsideText, outsideReason } from "./outside.ts";
import { warnOfUnsourced, withSources } from "./sources.ts";
import { focusOn, type Turn, type TurnUpdate, type Work } from "./state.ts";

/** Saves the order's drafts as a revision, and builds the review card. */
export async function present(turn: Turn, { step }: NodeScope<undefined>): Promise<TurnUpdate> {
  const { order, work } = inHand(turn);
  const { tally } = turn;
  const outcome = await attempt(() => saveAndShow(step, turn, order, work));
  const { reply, problem, from_outside }: Presented =
    "value" in outcome
      ? outcome.value
      : { reply: { text: outcome.error.message }, problem: outcome.error.message };
  const drafts = (reply.card ? work.drafts : []).map((draft) => ({ ...draft, post_id: order.post_id }));
  const platforms = !order.sample && reply.card?.revision === 1 ? { platforms: order.platforms } : {};
  const shown = {
    ...focusOn(turn.focus, order.client_id),
    ...platforms,
    ...(reply.card && { post_id: order.post_id }),
  };
  return {
    // A card that nobody here asked for must not change what "it" means in the next message.
    focus:
      order.unasked || (turn.input.kind === "order" && turn.focus.post_id !== undefined) ? turn.focus : shown,
    ...(from_outside && { read_outside: true }),
    work: { index: work.index + 1, round: 0, drafts: [], open: [], unwritten: [] },
    tally: {
      ...tally,
      replies: [...tally.replies, reply],
      post_ids: [...new Set([...tally.post_ids, ...(reply.card ? [order.post_id] : [])])],
      drafts: [...tally.drafts, ...drafts],
      error: tally.error ?? (reply.card ? null : problem),
    },
  };
}

const TOO_SOON_FOR_POLICY =
  "Auto-publish leaves it to you: it takes nothing with a warning, and nothing for today unless you name the time.";

interface Saved {
  post: CardPost;
  others: Seen[];
  timing: string | null;
  /** The client's policy would have had a say on it. */
  under_policy?: true;
}

interface Presented {
  reply: Reply;
  problem: string | null;
  /** The card is made from outside text, and is about to be remembered. */
  from_outside?: boolean;
}

async function saveAndShow(step: Step, turn: Turn, order: Order, work: Work): Promise<Presented> {
  const material = await materialFor(step, { order, index: work.index });
  const basic = await step.isBasicMode();
  const changed = work.drafts.some(
    (draft) =>
      !material.drafts.some((old) => old.platform === draft.platform && draftText(old) === draftText(draft)),
  );
  const drafts = changed ? work.drafts.map((draft) => withSources(turn, order, material, draft)) : [];
  const sameAgain = `That left post ${order.post_id} as it was.${basic ? ` ${CHANGES_POSSIBLE}` : ""}`;
  const problem = describeUnwritten(work.unwritten) ?? (changed ? null : sameAgain);
  const unsourced = basic ? null : warnOfUnsourced(turn, order, material);
  const outside = outsideReason(turn, order, material);
  const written: Written = {
    order,
    base_revision: material.revision,
    drafts,
    problem,
    media: shownIn(material.media),
    written_for: material.time?.sent_at,
    used_notes: usedNotes(material, drafts),
    trusted:
      !outside &&
      !unsourced &&
      !order.sample &&
      !problem &&
      drafts.every(
        ({ issues, sources }) =>
          issues.length === 0 && !sources?.some(({ source }) => source === FROM_A_PICTURE),
      ),
  };
  const { post, others, timing, under_policy } = await step.write<Saved>(
    "save_drafts",
    written,
    async (tx) => {
      const now = await withRightsNow(tx);
      requireRole(now.actor, "approver", "Saving a draft");
      const saved = await saveWritten(now, step.runId, written);
      const { auto_publish } = await getClient(tx, saved.client_id);
      return {
        post: forCard(saved),
        timing: saved.status === "pending_review" ? null : describePlan(saved),
        others: await othersSeen(tx, step.runId, saved),
        ...(auto_publish &&
          mayPublish(now) &&
          saved.revision === 1 &&
          !order.unasked && { under_policy: true }),
      };
    },
    () => ({ post: imagine(order, drafts, material), others: [], timing: null }),
  );
  if (drafts.length === 0)
    return {
      reply: {
        text: problem ?? "",
        buttons: work.unwritten.length > 0 && !basic && !order.unasked ? [retry(order, material)] : [],
      },
      problem,
    };
  const notice = basic && post.revision === 1 ? BASIC_MODE_NOTICE : null;
  const reason = order.unasked && material.reason;
  const intro = [
    reason && `A suggestion. ${reason}`,
    introduce(post),
    under_policy && (outside || (written.trusted && post.status === "pending_review" && TOO_SOON_FOR_POLICY)),
    unsourced,
    timing,
    problem,
    notice,
  ]
    .filter(Boolean)
    .join(" ");
  return {
    reply: cardReply(post, intro, reason ? { buttons: suggestionButtons(post) } : { others }),
    problem,
    from_outside: cameWithOutsideText(order, material),
  };
}

function introduce({ id, revision, client_name, status, platforms }: CardPost): string {
  if (status === "approved" || status === "scheduled")
    return `Post ${id} for ${client_name} passed the critic, so it is approved by the client's auto-publish policy.`;
  const opening =
    revision === 1 ? `Here is post ${id} for ${client_name}.` : `Here is post ${id} again, revised.`;
  const issues = platforms.flatMap((draft) => draft.issues);
  if (issues.some((issue) => issue.blocking))
    return `${opening} It cannot be approved until it fits the platform's limits.`;
  return issues.length > 0 ? `${opening} Please read the objections before you decide.` : opening;
}

/** Only what a card shows, since it is recorded. */
function forCard(post: Post): CardPost & TimedPost {
  const { id, revision, title, client_name, status, media } = post;
  const { timezone, timezone_assumed, about, remarks, times_tag, repeat } = post;
  const { addressing, destination_tag, account_choices } = post;
  const timing = {
    timezone,
    timezone_assumed,
    about,
    remarks,
    times_tag,
    repeat,
    addressing,
    destination_tag,
    account_choices,
  };
  const platforms = post.platforms.map(
    ({ account, account_id, destination, planned_at, on_approval, ...draft }) => ({
      ...viewDraft(draft),
      account,
      account_id,
      destination,
      planned_at,
      on_approval,
    }),
  );
  return { id, revision, title, client_name, status, media, platforms, ...timing };
}

function describeUnwritten(unwritten: Unwritten[]): string | null {
  const causes = [...new Set(unwritten.map(({ message }) => message))].map((cause) => {
    const labels = unwritten
      .filter(({ message }) => message === cause)
      .map(({ platform }) => platformLabel(platform));
    return `I could not write for ${listed(labels)}. ${cause}`;
  });
  return causes.length > 0 ? causes.join(" ") : null;
}

function retry(
  { kind, post_id, client_id, brief, platforms, account_ids, feedback }: Order,
  material: Material,
): Button {
  const platform = platforms.length === 1 ? platforms[0] : undefined;
  const again =
    material.revision === 0
      ? {
          tool: "generate_content",
          input: {
            client_id,
            brief,
            platforms,
            account_ids,
            media_ids: material.media.map(({ id }) => id),
            about: material.time?.about,
            scheduled_at: material.time?.wanted,
          },
        }
      : { tool: kind === "edit" ? "revise_post" : "regenerate_post", input: { post_id, feedback, platform } };
  return { label: "Try again", action: { type: "call", ...again, outcome: "Tried again" } };
}

/** The post that a replay would have saved. */
function imagine(order: Order, drafts: CheckedDraft[], material: Material): CardPost {
  const kept = material.drafts.map((draft): CheckedDraft => ({ ...draft, issues: [] }));
  const merged = new Map([...kept, ...drafts].map((draft) => [draft.platform, viewDraft(draft)]));
  return {
    id: order.post_id,
    revision: material.revision + 1,
    title: titleOf(order.brief),
    client_name: material.client.name,
    status: "pending_review",
    media: shownIn(material.media),
    platforms: [...merged.values()],
  };
}
