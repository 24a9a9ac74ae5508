import { type ReactNode, useEffect, useRef } from "react";
import type { Tone } from "../../ui/feedback.tsx";
import { type Attempt, useAttempt } from "./model-attempt.ts";
import { type Current, type ModelList, useModelList } from "./model-server.ts";

/** How the model in use is doing, whatever is being typed below. */
export function ModelBadge({ current, local }: { current: Current; local: boolean }): ReactNode {
  const { provider, base_url, problem } = current;
  const server = provider && base_url && !problem ? { provider, base_url } : null;
  const list = useModelList({ server, unfinished: false });
  const attempt = useAttempt();
  const before = useRef(attempt);
  useEffect(() => {
    // The key may be a new one now, or the server may have come or gone.
    const ended = before.current !== attempt && (attempt?.stage === "saved" || attempt?.stage === "unsaved");
    before.current = attempt;
    if (ended && list.isFetched) void list.refetch();
  });
  const [state, tone = "none"] = stateOf(current, local, list, attempt);
  return <span className={`badge tone-${tone}`}>{state}</span>;
}

function stateOf(
  current: Current,
  local: boolean,
  list: ModelList,
  attempt: Attempt | null,
): [string, Tone?] {
  if (current.source === "none") return ["Basic mode", "warn"];
  if (current.problem) return ["Needs its key", "bad"];
  if (list.error) return ["Not checked", "warn"];
  if (!list.data || list.isFetching) return ["Checking…"];
  const { state, items, suggested } = list.data;
  if (state === "bad-key") return ["Key refused", "bad"];
  if (state === "down") return ["Not reachable", "bad"];
  const inUse = Object.values(current.models ?? {});
  if (local && state === "listed" && !suggested && !items.some(({ id }) => inUse.includes(id)))
    return ["No model", "bad"];
  const { tried, tested } = attempt ?? {};
  const failed = tested?.items.some(({ ok, model }) => !ok && inUse.includes(model));
  if (failed && tried?.base_url === current.base_url && !tried.api_key) return ["Test failed", "bad"];
  return ["Connected", "good"];
}
