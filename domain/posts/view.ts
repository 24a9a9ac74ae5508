import { z } from "zod";
import { type Draft, draftSchema, issueSchema, platformSchema } from "../content/draft.ts";
import { measure } from "../content/length.ts";
import { PLATFORMS, platformLabel } from "../content/platforms.ts";
import { postMediaView } from "../media/view.ts";
import { destinationView } from "../publishing/destination.ts";
import { accountOptionView } from "../publishing/routes.ts";
import { remarkSchema } from "../schedule/remarks.ts";
import { aboutSchema } from "../schedule/span.ts";
import { DELIVERIES, POST_STATUSES } from "./status.ts";

/** A draft with the objections that stood when it was saved. */
export const checkedDraftSchema = draftSchema.extend({
  issues: z.array(issueSchema),
  length: z.number().optional().describe("As the platform counts it. Absent from older revisions."),
  sources: z
    .array(z.object({ detail: z.string(), source: z.string() }))
    .optional()
    .describe("Where Aimee found the details that the person did not give. Absent if she did not write it."),
});
export type CheckedDraft = z.infer<typeof checkedDraftSchema>;

export const draftView = checkedDraftSchema.extend({
  label: z.string(),
  length: z.number().describe("As the platform counts it."),
  limit: z.number(),
  warnings: z.array(z.string()).describe("What would go wrong when it is due, such as a missing image."),
});
export type DraftView = z.infer<typeof draftView>;

const versionSchema = z.object({
  version_id: z.number(),
  platform: platformSchema,
  delivery: z.enum(DELIVERIES),
  scheduled_at: z.string().nullable(),
  url: z.string().nullable(),
  problem: z.string().nullable().describe("Why it failed, is unknown, is held or has to wait."),
  dropped: z.boolean(),
  repeats: z.boolean().describe("It is part of the post's series, while the post has a `repeat`."),
  attempt: z.string().nullable().describe("Names how its last try ended, for resolve_delivery."),
});
export type Version = z.infer<typeof versionSchema>;

export const postView = z.object({
  id: z.number(),
  client_id: z.number(),
  client_name: z.string(),
  campaign_id: z.number().nullable(),
  title: z.string(),
  brief: z.string().nullable(),
  status: z.enum(POST_STATUSES),
  revision: z.number(),
  writing: z.boolean().describe("Aimee is working on it now."),
  problem: z.string().nullable().describe("Why the last attempt to write it fell short."),
  run_id: z.number().nullable().describe("The run that last wrote it."),
  media: z.array(postMediaView),
  requested_platforms: z.array(platformSchema),
  platforms: z
    .array(
      draftView
        .extend(versionSchema.shape)
        .extend(destinationView.shape)
        .extend({
          text: z.string().describe("All of it, ready to copy."),
          obstacle: z.string().nullable().describe("Why it cannot be given a time."),
          planned_at: z
            .string()
            .nullable()
            .describe("When it goes out if it is approved now. Null if a person has to say."),
          on_approval: z.boolean().describe("It goes out the moment that it is approved."),
        }),
    )
    .describe("One for each account on each platform. Those on one platform share their draft."),
  addressing: z.array(z.string()).describe("Its accounts, senders and readers, in words."),
  destination_tag: z.string().describe("Names those, as `revision` names its text."),
  account_choices: z.array(accountOptionView).describe("The client's accounts on its platforms."),
  timezone: z.string(),
  timezone_assumed: z.boolean().describe("Nobody has said which zone the client is in."),
  about: aboutSchema.nullable().describe("The days or hours that it concerns."),
  remarks: z.array(remarkSchema).describe("What to know of its times before deciding."),
  times_tag: z
    .string()
    .describe("Names its planned times, remarks and destinations, as `revision` names its text."),
  wanted_at: z.string().nullable().describe("The time that a person asked for."),
  repeat: z.object({ every_days: z.number(), until: z.string() }).nullable(),
  paused: z.boolean().describe("The client's publishing is paused."),
  created_at: z.string(),
  updated_at: z.string(),
});
export type Post = z.infer<typeof postView>;
export type PostVersion = Post["platforms"][number];

export function viewDraft(draft: CheckedDraft & { warnings?: string[] }): DraftView {
  const { platform, content, fields, issues, sources, warnings = [] } = draft;
  const label = platformLabel(platform);
  return {
    platform,
    label,
    content,
    fields,
    issues,
    sources,
    warnings,
    length: draft.length ?? measure(platform, content),
    limit: PLATFORMS[platform].limit,
  };
}

export function bareDraft({ platform, content, fields }: Draft): Draft {
  return { platform, content, fields };
}

export function checkedDraft(draft: CheckedDraft): CheckedDraft {
  return { ...bareDraft(draft), issues: draft.issues, sources: draft.sources };
}

/** As a revision stores it: counted once, so that no list has to. */
export function measured(draft: CheckedDraft): CheckedDraft {
  return { ...draft, length: measure(draft.platform, draft.content) };
}
