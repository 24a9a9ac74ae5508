import { useSyncExternalStore } from "react";
import { call, queries, type ToolInput, type ToolOutput } from "../../server.ts";

// A test can take minutes, so it is kept here, where it outlasts a visit to another page.

type Choice = ToolInput<"test_model_settings">;
export type Tested = ToolOutput<"test_model_settings">;

export interface Attempt {
  stage: "testing" | "saving" | "saved" | "unsaved";
  /** Undefined once it is saved, or if the page was loaded since. */
  tried?: Choice;
  started?: number;
  tested?: Tested;
  /** Why nothing was saved, if the test does not say. */
  reason?: string;
}

/** What to say if the page is loaded anew. It never holds the key. */
const LAST_WORD = "model-attempt";
const CUT_OFF = "The last test was cut short, as happens when the page is reloaded.";

const reason = sessionStorage.getItem(LAST_WORD);
sessionStorage.removeItem(LAST_WORD);
let attempt: Attempt | null = reason ? { stage: "unsaved", reason } : null;
const listeners = new Set<() => void>();

export const isRunning = (each: Attempt | null): boolean =>
  each?.stage === "testing" || each?.stage === "saving";

addEventListener("beforeunload", (event) => isRunning(attempt) && event.preventDefault());

function become(next: Attempt | null): void {
  attempt = next;
  const word = next && lastWordOn(next);
  if (word) sessionStorage.setItem(LAST_WORD, word);
  else sessionStorage.removeItem(LAST_WORD);
  for (const listener of listeners) listener();
}

function lastWordOn({ stage, tested, reason }: Attempt): string | undefined {
  // A reload also shows as a request that failed.
  if (!tested) return CUT_OFF;
  if (stage !== "unsaved") return undefined;
  return reason ?? `The last test failed. ${tested.items.find(({ ok }) => !ok)?.message}`;
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    // A failure stays until the person does something about it.
    if (listeners.size === 0 && attempt?.stage === "saved") forgetAttempt();
  };
}

export function useAttempt(): Attempt | null {
  return useSyncExternalStore(subscribe, () => attempt);
}

/** A test that is still running will save nothing. */
export function forgetAttempt(): void {
  become(null);
}

export async function testAndSave(tried: Choice): Promise<void> {
  const mine: Attempt = { stage: "testing", tried, started: Date.now() };
  become(mine);
  try {
    const before = await serverInUse();
    const tested = await call("test_model_settings", tried);
    const changed = tested.ok && before !== (await serverInUse());
    if (attempt !== mine) return;
    if (tested.ok && !changed) return await save(tried, tested);
    const reason = changed ? "The model was changed or disconnected elsewhere during the test." : undefined;
    become({ stage: "unsaved", tried, tested, reason });
  } catch (error) {
    if (attempt === mine) become({ stage: "unsaved", tried, reason: (error as Error).message });
  }
}

async function serverInUse(): Promise<string> {
  const { source, base_url } = await call("get_model_settings", {});
  return `${source} ${base_url}`;
}

export async function save(tried: Choice, tested: Tested): Promise<void> {
  become({ stage: "saving", tested });
  const blind_models = tested.items.filter(({ sees }) => sees === false).map(({ model }) => model);
  try {
    const current = await call("set_model_settings", { ...tried, blind_models });
    queries.setQueryData(["get_model_settings", {}], current);
    void queries.invalidateQueries();
    become({ stage: "saved", tested });
  } catch (error) {
    become({ stage: "unsaved", tried, tested, reason: (error as Error).message });
  }
}
