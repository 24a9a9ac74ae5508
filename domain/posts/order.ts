import type { Platform } from "../content/platforms.ts";

/** A request for the creator to write. The supervisor takes it from there. */
export interface Order {
  /** `write` starts afresh and is fully reviewed; `edit` changes the current drafts as `feedback` asks. */
  kind: "write" | "edit";
  post_id: number;
  client_id: number;
  brief: string;
  platforms: Platform[];
  /** The accounts that were asked for, which a second try needs again. */
  account_ids?: number[];
  feedback: string | null;
  /** Pictures for the post and documents to draw on. Left out, it keeps what it has, or takes what was planned. */
  media_ids?: number[];
  /** Words that say which days it is for, such as "next week". */
  when?: string;
  /** The person named its time, so a policy may send it before tomorrow. */
  time_named?: true;
  /** Onboarding's sample, which no policy approves and which sets no habit. */
  sample?: true;
  /** Aimee's own suggestion, of which the same holds. */
  unasked?: true;
}
