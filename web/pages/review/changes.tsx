import { type MutationState, useMutationState } from "@tanstack/react-query";
import { type ReactNode, useReducer, useState } from "react";
import { listed } from "../../format.ts";
import type { Post } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note } from "../../ui/feedback.tsx";
import { useSteady } from "../../ui/steady.ts";
import { departures } from "./wording.ts";

/** Keeps a page that updates itself from passing off a new text, account or time as the one that was read. */
export interface Reading {
  /** The post as it was read, if it has changed since, and not at this person's asking. */
  earlier(post: Post): Post | undefined;
  markRead(post: Post): void;
  /** No card has just moved into another's place. */
  steady: boolean;
}

const isSame = (a: Post, b: Post): boolean => a.revision === b.revision && a.times_tag === b.times_tag;

/** An action of this person's: the revision that it named, and the post that it answered with. */
interface Action {
  revision: number | undefined;
  answer: Post;
}

function actionOf({ data, variables }: MutationState): Action | null {
  if (!(data instanceof Object && "times_tag" in data)) return null;
  return { revision: (variables as Partial<Action> | undefined)?.revision, answer: data as Post };
}

/** Whether the action alone leads from the one to the other, at once or by the rewrite that it began. */
function explains({ revision, answer }: Action, before: Post, post: Post): boolean {
  const fromRead = revision
    ? revision === before.revision
    : answer.revision === before.revision && answer.destination_tag === before.destination_tag;
  const rewritten =
    answer.writing &&
    post.run_id !== answer.run_id &&
    post.revision === answer.revision + 1 &&
    post.destination_tag === answer.destination_tag;
  return fromRead && (isSame(answer, post) || rewritten);
}

/** `cards` names the page's cards, in their order. */
export function useReading(cards?: string[]): Reading {
  const [read] = useState(() => new Map<number, Post>());
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const states = useMutationState({ filters: { status: "success" } });
  return {
    earlier(post) {
      if (post.status !== "pending_review") return undefined;
      const before = read.get(post.id) ?? post;
      const last = states.map(actionOf).findLast((action) => action?.answer.id === post.id);
      if (!isSame(before, post) && !(last && explains(last, before, post))) return before;
      read.set(post.id, post);
      return undefined;
    },
    markRead(post) {
      read.set(post.id, post);
      redraw();
    },
    steady: useSteady(cards?.join()),
  };
}

const wordsOf = ({ platforms }: Post): string =>
  JSON.stringify([...new Set(platforms.map(({ platform, text }) => platform + text))]);

export function Changed({ post, before, done }: { post: Post; before: Post; done(): void }): ReactNode {
  const readdressed = before.destination_tag !== post.destination_tag;
  const retimed = departures(before).join() !== departures(post).join();
  const parts = [
    wordsOf(before) !== wordsOf(post) && "its text",
    JSON.stringify(before.media) !== JSON.stringify(post.media) && "its pictures",
    readdressed && "where it goes",
    retimed && "its timing",
  ].flatMap((part) => part || []);
  return (
    <Note tone="warn" role="alert" action={<Button onClick={done}>I have read it</Button>}>
      {[
        `“${post.title}” is not approved yet, because ${listed(parts) || "it"} changed after you saw it.`,
        ...(readdressed ? post.addressing : []),
        ...(retimed ? departures(post) : []),
        "Read it as it is now, above.",
      ].join(" ")}
    </Note>
  );
}
