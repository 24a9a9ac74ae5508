import { sha256 } from "../../core/secrets.ts";
import { type Block, firstBlock } from "./decide.ts";

export const MAY_HAVE_GONE =
  "An earlier reply may have gone out. Look first, then reply again from the inbox.";

/** What a person's decision about an item rests on. */
export interface Standing {
  text: string;
  answered_at: string | null;
  ignored: boolean;
  hidden: boolean;
  replies: { id: number; author: string; status: string }[];
  /** When the last restore was confirmed. */
  resumed_at?: string | null;
}

/** A reply that certainly did not go out leaves no mark on it, and neither does a rule's that a person's would cancel. */
export function stateOf(item: Standing, ownReply?: number): string {
  const begun = item.replies.filter(
    ({ id, author, status }) =>
      id !== ownReply &&
      (status === "waiting" ? author === "person" : status !== "failed" && status !== "cancelled"),
  );
  const flags = [item.answered_at !== null, item.ignored, item.hidden].map(Number);
  const restored = item.resumed_at ? Date.parse(item.resumed_at) : 0;
  return [sha256(item.text).slice(0, 12), begun.at(-1)?.id ?? 0, ...flags, restored].join(".");
}

/** What has become of an item since its state was `seen`, if that undoes a decision made then. */
export function changeSince(seen: string, item: Standing, ownReply?: number): Block | undefined {
  const before = seen.split(".");
  const now = stateOf(item, ownReply).split(".");
  const [, replied, answered, ignored, hidden, restored] = now.map(
    (part, at) => Number(part) > Number(before[at]),
  );
  const doubtful = item.replies.some(({ status }) => status === "unknown");
  return firstBlock([
    [answered, "already_answered", "It has been answered already."],
    [replied && doubtful, "already_answered", MAY_HAVE_GONE],
    [replied, "already_answered", "Another reply to it has been sent, or is on its way."],
    [ignored || hidden, "already_handled", `It has been ${hidden ? "hidden" : "ignored"} since.`],
    [now[0] !== before[0], "edited", "Its author has edited it since. Please read it again."],
    [
      restored,
      "restored",
      "Aimee has been restored from a backup since, so it may have been answered. Look first, then write the reply again.",
    ],
  ]);
}

/** For a button that release 0.1.0 stored, which names no state: the item as it first arrived. */
export function stateOnArrival({ text, edited }: Standing & { edited: boolean }): string {
  return stateOf({ text: edited ? "" : text, answered_at: null, ignored: false, hidden: false, replies: [] });
}
