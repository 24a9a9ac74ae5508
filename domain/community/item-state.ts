import { createHash } from "node:crypto";
import { type Block, firstBlock } from "./decide.ts";
import type { Item } from "./items.ts";

type Standing = Pick<Item, "text" | "answered_at" | "ignored" | "hidden" | "replies">;

/** What a person's decision about an item rests on. A reply that certainly did not go out leaves no mark on it. */
export function stateOf(
  { text, answered_at, ignored, hidden, replies }: Standing,
  ownReply?: number,
): string {
  const begun = replies.filter(
    ({ id, author, status }) =>
      id !== ownReply &&
      (status === "waiting" ? author === "person" : status !== "failed" && status !== "cancelled"),
  );
  const digest = createHash("sha256").update(text).digest("hex").slice(0, 12);
  return [digest, begun.at(-1)?.id ?? 0, Number(answered_at !== null), Number(ignored), Number(hidden)].join(
    ".",
  );
}

/** What has become of an item since it stood as `seen`, if that undoes a decision made then. */
export function changeSince(seen: string, item: Standing, ownReply?: number): Block | undefined {
  const before = seen.split(".");
  const now = stateOf(item, ownReply).split(".");
  const [, replied, answered, ignored, hidden] = now.map((part, at) => Number(part) > Number(before[at]));
  const doubtful = item.replies.some(({ status }) => status === "unknown");
  return firstBlock([
    [answered, "already_answered", "It has been answered already."],
    [
      replied && doubtful,
      "already_answered",
      "An earlier reply may have gone out. Look first, then reply again from the inbox.",
    ],
    [replied, "already_answered", "Another reply to it has been sent, or is on its way."],
    [now[0] !== before[0], "edited", "Its author has edited it since. Please read it again."],
    [ignored || hidden, "already_handled", `It has been ${hidden ? "hidden" : "ignored"} since.`],
  ]);
}
