import { clip, listed, oneLine } from "../../core/text.ts";
import { draftText } from "../content/draft.ts";
import type { PostMedia } from "../media/view.ts";
import { draftsOf } from "../posts/versions.ts";
import { type DraftView, type Post, type PostVersion, viewDraft } from "../posts/view.ts";
import { describePlan, destinationLines, type TimedPost, timeLines } from "../schedule/wording.ts";
import { literal } from "./overview.ts";
import type { Button, CardLine, Reply, Seen } from "./reply.ts";

export type CardPost = Pick<Post, "id" | "revision" | "title" | "client_name" | "status" | "media"> & {
  platforms: (DraftView & Partial<Pick<PostVersion, "account_id">>)[];
  /** Absent from the post that a replay imagines, and from what format 1 recorded. */
  times_tag?: string;
} & Partial<Pick<Post, "addressing" | "destination_tag" | "account_choices">>;

export interface CardOptions {
  /** In place of the review buttons. */
  buttons?: Button[];
  /** The client's other posts that this person has been shown and has yet to answer. */
  others?: Seen[];
}

/** A post as a reply. Built by code, so it shows all that an approval would name. */
export function cardReply(post: CardPost, opening: string, options: CardOptions = {}): Reply {
  const { id: post_id, revision, title, client_name, media } = post;
  const drafts = draftsOf(post).map((draft) => {
    const warnings = post.platforms.flatMap((each) =>
      each.platform === draft.platform ? each.warnings : [],
    );
    return viewDraft({ ...draft, warnings: [...new Set(warnings)] });
  });
  const timed = post.status === "pending_review" && isTimed(post);
  const lines = timed ? [...timeLines(post), ...sourceLine(drafts)] : destinationLines(post);
  const intro = [opening, ...lines.map(lineText)].join("\n");
  return {
    text: [[intro, ...media.map(mediaLine)].join("\n"), ...drafts.map(draftBlock)].join("\n\n"),
    card: {
      post_id,
      revision,
      times_tag: post.times_tag,
      title,
      client_name,
      intro,
      lines,
      full: true,
      drafts,
      media,
    },
    buttons: options.buttons ?? buttonsFor(post, options.others ?? []),
  };
}

export function lineText({ kind, text }: CardLine): string {
  return kind === "remark" ? `⚠ ${text}` : text;
}

function isTimed(post: CardPost): post is CardPost & TimedPost {
  return post.times_tag !== undefined;
}

/** Where the details came from, for drafts that Aimee wrote. */
function sourceLine(drafts: DraftView[]): CardLine[] {
  if (!drafts.some(({ sources }) => sources)) return [];
  const found = drafts.flatMap(({ sources }) => sources ?? []);
  const groups = [...new Set(found.map(({ source }) => source))].map((from) => {
    // Each draft words the same details in its own way, so the one that has most speaks for all.
    const [most = []] = drafts
      .map(({ sources = [] }) =>
        sources.flatMap(({ detail, source }) => (source === from ? clip(detail, 60) : [])),
      )
      .sort((a, b) => b.length - a.length);
    return `${listed([...new Set(most)])}, from ${from}`;
  });
  if (groups.length > 0) return [{ kind: "sources", text: oneLine(`Details: ${groups.join("; ")}.`) }];
  const doubted = drafts.some(({ issues }) => issues.some(({ code }) => code === "unsupported_detail"));
  return doubted ? [] : [{ kind: "sources", text: "Details: from the brief alone." }];
}

function draftBlock(draft: DraftView): string {
  return [draftHeading(draft), draftText(draft), ...cautions(draft)].join("\n");
}

export function draftHeading({ label, length, limit }: DraftView): string {
  return `${label} (${length.toLocaleString("en")}/${limit.toLocaleString("en")})`;
}

export function mediaLine({ kind, name, alt, credit }: PostMedia): string {
  return `With ${kind === "video" ? "the video" : "the picture"}: ${alt ?? name}${credit ? ` (${credit})` : ""}`;
}

function buttonsFor(post: CardPost, others: Seen[]): Button[] {
  const seen = { post_id: post.id, revision: post.revision };
  const shown = { ...seen, times_tag: post.times_tag };
  if (post.status === "approved")
    return [
      { label: "Mark as posted", action: { type: "mark_posted", ...seen } },
      ...sendButton(post),
      ...accountButton(post),
      ...rewordButton(post),
    ];
  if (post.status !== "pending_review") return post.status === "scheduled" ? scheduleButtons(post) : [];
  const approvable = !post.platforms.some(({ issues }) => issues.some((issue) => issue.blocking));
  const approve: Button = { label: "Approve", action: { type: "approve", ...shown }, style: "primary" };
  const approveAll: Button = {
    label: `Approve all ${others.length + 1} posts…`,
    action: { type: "approve_all", posts: [...others, shown] },
  };
  return [
    ...(approvable ? [approve] : []),
    ...(approvable && others.length > 0 ? [approveAll] : []),
    { label: "Edit", action: { type: "edit", ...seen } },
    { label: "Regenerate", action: { type: "regenerate", ...seen } },
    { label: "Reject", action: { type: "reject", ...seen }, style: "danger" },
    { label: "See full drafts", action: { type: "show", ...seen } },
    { label: "Change time", action: { type: "change_time", ...seen } },
    ...accountButton(post),
    ...rewordButton(post),
  ];
}

function accountButton({ id: post_id, revision, platforms, account_choices = [] }: CardPost): Button[] {
  const hasChoice = platforms.some(({ platform, account_id }) =>
    account_choices.some((account) => account.platform === platform && account.id !== account_id),
  );
  return hasChoice
    ? [{ label: "Change account", action: { type: "change_account", post_id, revision } }]
    : [];
}

export const REWORD = "Reword it so that its days are right for the day on which it goes out.";

function rewordButton(post: CardPost): Button[] {
  if (!isTimed(post) || !post.remarks.some(({ code }) => code === "wrong_day")) return [];
  const input = { post_id: post.id, revision: post.revision, feedback: REWORD };
  return [{ label: "Reword", action: { type: "call", tool: "revise_post", input, outcome: "Reworded" } }];
}

/** For an approved post that has an account and was given no time. */
function sendButton(post: CardPost): Button[] {
  return isTimed(post) && post.platforms.some((draft) => "obstacle" in draft && draft.obstacle === null)
    ? scheduleButtons(post).slice(0, 1)
    : [];
}

/** What became of a post that was given a time, with the offer to reword it if its words no longer fit. */
export function plannedReply(post: Post, opening: string): Reply {
  const waits =
    post.paused || post.platforms.some(({ scheduled_at }) => scheduled_at && scheduled_at > post.updated_at);
  return { text: literal(`${opening} ${describePlan(post)}`), buttons: waits ? scheduleButtons(post) : [] };
}

/** Approve, Edit, Dismiss and what concerns its time. */
export function suggestionButtons(post: CardPost): Button[] {
  return buttonsFor(post, []).flatMap((button) => {
    if (button.action.type === "reject") return { ...button, label: "Dismiss" };
    return button.action.type === "regenerate" || button.action.type === "show" ? [] : button;
  });
}

/** Tells the dates. What has to be posted by hand is shown whole, to copy. */
export function approvedReply(post: Post): Reply {
  const intro = `Post ${post.id} is approved. ${describePlan(post)}`;
  const byHand = post.platforms.filter(({ scheduled_at }) => !scheduled_at);
  if (byHand.length === 0) return plannedReply(post, `Post ${post.id} is approved.`);
  if (byHand.length === post.platforms.length) return cardReply(post, intro);
  // One button for each, since marking them all would call off the versions that are scheduled.
  const buttons = byHand.map(
    ({ platform, account_id, label, destination = label }): Button => ({
      label: `Posted on ${destination}`,
      action: { type: "mark_posted", post_id: post.id, revision: post.revision, platform, account_id },
    }),
  );
  return cardReply({ ...post, platforms: byHand }, intro, {
    buttons: [...buttons, ...scheduleButtons(post)],
  });
}

function scheduleButtons(post: CardPost): Button[] {
  const { id: post_id, revision, destination_tag } = post;
  return [
    {
      label: "Publish now",
      action: {
        type: "call",
        tool: "publish_content",
        input: { post_id, revision, destination_tag },
        outcome: "Sent for publishing",
      },
    },
    {
      label: "Unschedule",
      action: { type: "call", tool: "unschedule_post", input: { post_id, revision }, outcome: "Unscheduled" },
    },
    ...rewordButton(post),
  ];
}

/** Objections, then what would go wrong when it is due. */
export function cautions({ issues, warnings }: DraftView): string[] {
  return [...issues.map(({ message }) => `⚠ ${message}`), ...warnings.map((warning) => `ⓘ ${warning}`)];
}
