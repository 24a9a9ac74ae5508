import { useEffect, useState } from "react";
import type { LiveDraft, LiveEvent } from "../api/contract.ts";
import { queries } from "./server.ts";

const listeners = new Set<(event: LiveEvent) => void>();
const drafts = new Map<string, LiveDraft>();

/** Opens the one event stream. Whatever changes, and after every reconnection, the page looks again. */
export function useLiveUpdates(): void {
  useEffect(() => {
    let source: EventSource;
    let refreshing: number | undefined;
    let reopening: number | undefined;
    const refresh = (): void => {
      refreshing ??= window.setTimeout(() => {
        refreshing = undefined;
        void queries.invalidateQueries();
      }, 60);
    };
    const open = (): void => {
      source = new EventSource("/api/events");
      source.onopen = () => {
        // The stream begins with every draft that is still being written.
        drafts.clear();
        refresh();
      };
      source.onmessage = ({ data }) => {
        const event: LiveEvent = JSON.parse(data);
        keepDrafts(event);
        for (const listener of listeners) listener(event);
        if (!["progress", "stream", "draft", "import"].includes(event.type)) refresh();
      };
      // The browser gives up for good on an error status, such as the 503 of a restart.
      source.onerror = () => {
        if (source.readyState === EventSource.CLOSED) reopening = window.setTimeout(open, 1500);
      };
    };
    open();
    return () => {
      source.close();
      clearTimeout(refreshing);
      clearTimeout(reopening);
    };
  }, []);
}

export function onLiveEvent(listener: (event: LiveEvent) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

function keepDrafts(event: LiveEvent): void {
  if (event.type === "run_finished")
    for (const [key, { run_id }] of drafts) if (run_id === event.run_id) drafts.delete(key);
  if (event.type !== "draft") return;
  const key = `${event.run_id}:${event.post_id}:${event.platform}`;
  const before = drafts.get(key)?.text ?? "";
  if (event.offset <= before.length)
    drafts.set(key, { ...event, text: before.slice(0, event.offset) + event.text });
}

/** The drafts being written in a run or for a post. They outlast the run, so that there is no gap before its card has loaded. */
export function useLiveDrafts(by: "run_id" | "post_id", id: number | null): LiveDraft[] {
  const [shown, setShown] = useState<LiveDraft[]>([]);
  useEffect(() => {
    const look = (): void => setShown([...drafts.values()].filter((draft) => draft[by] === id));
    look();
    return onLiveEvent((event) => event.type === "draft" && event[by] === id && look());
  }, [by, id]);
  return shown.filter((draft) => draft[by] === id);
}
