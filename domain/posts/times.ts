import { sha256 } from "../../core/secrets.ts";
import { WRONG_DAY } from "../content/checks/days.ts";
import { ON_APPROVAL } from "../schedule/planner.ts";
import { type Departure, remarksOn, timePassed } from "../schedule/remarks.ts";
import { momentOf, type SendTimePlanner, type Timing } from "../schedule/send-times.ts";
import { describeDay } from "../schedule/span.ts";
import type { PostStatus } from "./status.ts";
import type { Post, PostVersion } from "./view.ts";

export type TimedVersion = Omit<Departure, "at" | "text"> & { id: number };

export type Untimed = Omit<PostVersion, "planned_at" | "on_approval">;

/** The part of a post's view that depends on the clock: when each version goes out, and what to know of that. */
export async function withTimes(
  planner: SendTimePlanner,
  post: Timing & { status: PostStatus; destination_tag: string; restore: string | null },
  drafts: Untimed[],
  versions: TimedVersion[],
  now: Date,
): Promise<Pick<Post, "platforms" | "remarks" | "times_tag">> {
  const open = post.status !== "sent" && post.status !== "rejected";
  const unsent = drafts.filter(({ delivery, dropped }) => open && delivery === "pending" && !dropped);
  const undated = unsent.flatMap(({ platform, scheduled_at }) => (scheduled_at ? [] : platform));
  const times = await planner.timesOf(post, undated);
  const versionOf = ({ version_id }: Untimed): TimedVersion | undefined =>
    versions.find(({ id }) => id === version_id);
  const platforms = drafts.map((draft) => {
    const time = draft.scheduled_at ?? times[draft.platform];
    const planned_at = time ? momentOf(time, now).toISOString() : null;
    const [sent, meant] = [planned_at, versionOf(draft)?.written_for].map(
      (moment) => moment && describeDay(moment, post.calendar.zone),
    );
    // The critic's objection was to the day that it was written for. After a move the remarks take over.
    const issues = draft.issues.filter(({ code }) => code !== WRONG_DAY || !sent || sent === meant);
    return { ...draft, issues, planned_at, on_approval: time === ON_APPROVAL };
  });
  const departures = platforms
    .filter(({ version_id }) => unsent.some((draft) => draft.version_id === version_id))
    .map((draft) => ({
      written_for: null,
      ...versionOf(draft),
      at: draft.planned_at === null ? null : new Date(draft.planned_at),
      text: draft.text,
    }));
  const waiting = undated.length > 0 && post.status !== "scheduled";
  const remarks = [...(waiting ? timePassed(post, now) : []), ...remarksOn(post, departures, now)];
  const timing = sha256(JSON.stringify([times, post.about, remarks, post.restore])).slice(0, 12);
  return { platforms, remarks, times_tag: `${timing}.${post.destination_tag}` };
}
