import { z } from "zod";
import { listed } from "../core/text.ts";
import { hourState } from "../domain/analytics/review.ts";
import { plannedReply } from "../domain/conversations/card.ts";
import { literal } from "../domain/conversations/overview.ts";
import { getPost } from "../domain/posts/posts.ts";
import { retime } from "../domain/posts/retime.ts";
import { isWaiting } from "../domain/posts/status.ts";
import { postView } from "../domain/posts/view.ts";
import { addressingOf } from "../domain/publishing/addressing.ts";
import { adoptServerAccounts } from "../domain/publishing/connecting.ts";
import * as calendar from "../domain/schedule/calendar.ts";
import { warningsFor } from "../domain/schedule/remarks.ts";
import * as scheduling from "../domain/schedule/scheduling.ts";
import * as settings from "../domain/schedule/settings.ts";
import { describeTime } from "../domain/schedule/when.ts";
import { describePlan } from "../domain/schedule/wording.ts";
import {
  aimed,
  day,
  despite,
  id,
  listOf,
  onlyPage,
  pageOf,
  paging,
  platform,
  timezone,
  when,
  whole,
} from "./fields.ts";
import { postInShort } from "./lean-post.ts";
import { defineTool, type ToolContext } from "./tool.ts";

const SPELLINGS: [RegExp, (typeof settings.FREQUENCIES)[number]][] = [
  // Without the end mark, "2 weeks" would be twice a week.
  [/^(?:3|three)\D*week(?:ly)?$/i, "three_times_a_week"],
  [/^(?:2|two|twice)\D*week(?:ly)?$/i, "twice_a_week"],
  [/^(?:bi.?weekly|(?:every.)?(?:2|two).weeks)$/i, "fortnightly"],
  [/^(?:every|once a).week$/i, "weekly"],
];
const frequency = z.preprocess(
  (value: string) => SPELLINGS.find(([said]) => said.test(value))?.[1] ?? String(value).toLowerCase(),
  z.enum(settings.FREQUENCIES),
);

const weekday = z.preprocess(
  (value: string) =>
    settings.WEEKDAYS.find(
      (name) => String(value).length > 2 && name.startsWith(String(value).toLowerCase()),
    ) ?? value,
  z.enum(settings.WEEKDAYS),
);

const timing = z.object({
  post_id: id,
  scheduled_at: when.optional().describe("As the person said it, or ISO. Left out, the next free slot."),
  ...aimed,
  repeat_every_days: whole(1, 366).optional().describe("For an evergreen post."),
  repeat_until: day.optional().describe("Needed with repeat_every_days."),
  revision: id.optional(),
  ...despite,
});

export const getPostingSchedule = defineTool({
  name: "get_posting_schedule",
  description: "How often, at what hour and on which days a client's approved posts are planned.",
  route: "GET /clients/{client_id}/schedule",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: settings.scheduleView,
  chat: { topic: "schedule" },
  run: ({ client_id }, ctx) => settings.getSchedule(ctx, client_id),
});

export const setPostingFrequency = defineTool({
  name: "set_posting_frequency",
  description: "Change how a client's posts are planned. Posts that have a time keep it.",
  route: "PATCH /clients/{client_id}/schedule",
  role: "editor",
  input: z.object({
    client_id: id,
    platform: platform.optional().describe("All, if left out."),
    frequency: frequency.optional(),
    interval_days: z.number().min(1).max(366).optional().describe("For custom."),
    preferred_hour: whole(0, 23).optional(),
    preferred_days: listOf(weekday).optional(),
    timezone: timezone.optional(),
  }),
  output: settings.scheduleView,
  button: {
    state: async ({ client_id }, ctx) => hourState(await settings.getSchedule(ctx, client_id)),
    changedBy: ["set_posting_frequency"],
  },
  chat: { topic: "schedule", hide: ["timezone"] },
  done: ({ preferred_hour }) =>
    `New posts will be planned for ${String(preferred_hour).padStart(2, "0")}:00.`,
  run: (change, ctx) => settings.changeSchedule(ctx, change),
});

/** The question for one post, with the time pinned, so that "in an hour" means the same when it is confirmed. */
async function propose(
  request: z.output<typeof timing>,
  ctx: ToolContext,
): Promise<{ question: string; input: z.output<typeof timing> }> {
  scheduling.refuseIfEndless(request);
  const post = await getPost(ctx, request.post_id);
  const versions = scheduling.versionsToSend(post, request);
  const platforms = versions.map(({ platform }) => platform);
  const at = request.scheduled_at
    ? await scheduling.momentFor(ctx, post.client_id, scheduling.onItsDay(post, request.scheduled_at))
    : await scheduling.freeSlotOf(ctx, post, platforms);
  const repeats = request.repeat_every_days
    ? `, and every ${request.repeat_every_days} days until ${request.repeat_until}`
    : "";
  const { remarks = [], despite } = at ? await warningsFor(ctx, post, platforms, at) : {};
  const question = `Send post ${post.id} to ${literal(listed(versions.map(({ destination }) => destination)))} ${at ? `on ${describeTime(at, post.timezone)}` : "in the next free slot"}${repeats}?`;
  const unseen = versions.some(({ account_approved }) => !account_approved)
    ? addressingOf(versions).map(literal)
    : [];
  return {
    question: [question, ...unseen, ...remarks.map(({ message }) => `⚠ ${literal(message)}`)].join(" "),
    input: {
      ...request,
      ...despite,
      scheduled_at: at?.toISOString(),
      revision: post.revision,
      destination_tag: post.destination_tag,
    },
  };
}

export const schedulePost = defineTool({
  name: "schedule_post",
  description: "Set when an approved post goes out. A time without a zone is the client's.",
  route: "PUT /posts/{post_id}/schedule",
  role: "editor",
  needs: "publishing",
  input: timing,
  output: postView,
  chat: {
    topic: "everyday",
    wording: { description: "Move or repeat an approved post. Without scheduled_at, the next free slot." },
    lean: postInShort,
    hide: ["revision", "destination_tag", "after_span", "through_pause"],
    // A model that "schedules" a waiting post means its planned time, and that needs no confirming.
    confirm: async (request, ctx) =>
      isWaiting((await getPost(ctx, request.post_id)).status) ? null : propose(request, ctx),
    shows: (post) => (isWaiting(post.status) ? post : undefined),
  },
  done: (post) => plannedReply(post, `Post ${post.id} is scheduled.`),
  prepare: ({ post_id }, ctx) => adoptServerAccounts(ctx, post_id),
  run: (request, ctx) =>
    ctx.turn?.message
      ? retime(ctx, { post_id: request.post_id, scheduled_at: request.scheduled_at ?? null })
      : scheduling.schedulePost(ctx, request),
});

export const scheduleMultiplePosts = defineTool({
  name: "schedule_multiple_posts",
  description: "Schedule several approved posts. Each has its own result, and one refusal stops no other.",
  route: "POST /schedule",
  role: "editor",
  needs: "publishing",
  input: z.object({
    items: z
      .array(
        timing.pick({
          post_id: true,
          scheduled_at: true,
          revision: true,
          destination_tag: true,
          after_span: true,
          through_pause: true,
        }),
      )
      .min(1)
      .max(200),
  }),
  output: pageOf(
    z.object({
      post_id: z.number(),
      ok: z.boolean(),
      post: postView.nullable(),
      error: z.object({ code: z.string(), message: z.string() }).nullable(),
    }),
  ),
  chat: {
    topic: "schedule",
    async confirm({ items }, ctx) {
      const proposals = await Promise.all(items.map((item) => propose(item, ctx)));
      return {
        question: proposals.map(({ question }) => `- ${question}`).join("\n"),
        input: { items: proposals.map(({ input }) => input) },
      };
    },
  },
  done: ({ items }) =>
    items
      .map(({ post_id, post, error }) => `- Post ${post_id}: ${post ? describePlan(post) : error?.message}`)
      .join("\n"),
  run: async ({ items }, ctx) => onlyPage(await scheduling.scheduleMany(ctx, items)),
});

export const unschedulePost = defineTool({
  name: "unschedule_post",
  description: "Take a post off the schedule. It stays approved.",
  route: "DELETE /posts/{post_id}/schedule",
  role: "editor",
  input: z.object({
    post_id: id,
    platforms: aimed.platforms,
    account_ids: aimed.account_ids,
    revision: id.optional(),
  }),
  output: postView,
  chat: { topic: "schedule", lean: postInShort, hide: ["platforms", "revision"] },
  done: ({ id }) => `Post ${id} is off the schedule. It stays approved.`,
  run: (target, ctx) => scheduling.unschedulePost(ctx, target),
});

export const listScheduledPosts = defineTool({
  name: "list_scheduled_posts",
  description: "What is waiting to go out, soonest first, with an item for each account.",
  route: "GET /schedule",
  role: "viewer",
  input: z.object({ client_id: id.optional(), from: day.optional(), to: day.optional(), ...paging }),
  output: pageOf(calendar.deliveryView),
  chat: { topic: "schedule", hide: ["cursor", "limit", "from", "to"] },
  run: (filter, ctx) => calendar.listDeliveries(ctx, { ...filter, delivery: ["pending"] }, "soonest"),
});

export const createCalendarFeed = defineTool({
  name: "create_calendar_feed",
  description: "A secret iCalendar address for a client's posts. It replaces your earlier one.",
  route: "POST /clients/{client_id}/calendar-feed",
  role: "viewer",
  input: z.object({ client_id: id }),
  output: z.object({ url: z.string() }),
  run: ({ client_id }, ctx) => calendar.createFeed(ctx, client_id),
});
