import type { LangGraphRunnableConfig } from "@langchain/langgraph";
import { messageOf } from "../../core/errors.ts";
import type { Recorder } from "./recorder.ts";
import { Step } from "./step.ts";

/** What a running graph carries besides its state. None of it is checkpointed. */
export interface RunContext<Given = unknown> {
  recorder: Recorder;
  /** Inside a subgraph: the supervisor's step that runs it, and what that lends it to read. */
  parent?: { key: string; node: string; position: number[] };
  given?: Given;
}

interface Subgraph<Input, Output> {
  invoke(input: Input, config: LangGraphRunnableConfig): Promise<Output>;
}

export interface NodeScope<Given> {
  step: Step;
  /** Lent by the supervisor rather than copied into the subgraph's state, which would store it again. */
  given: Given;
  enter<Input, Output>(subgraph: Subgraph<Input, Output>, input: Input, given: unknown): Promise<Output>;
}

/** Makes a graph node that is recorded as a step. `labelOf` tells parallel runs of the same node apart. */
export function node<State, Update extends object, Given = undefined>(
  run: (state: State, scope: NodeScope<Given>) => Promise<Update>,
  labelOf?: (state: State) => string,
): (state: State, config: LangGraphRunnableConfig) => Promise<Update> {
  return async (state, config) => {
    const { recorder, parent, given } = config.context as RunContext<Given>;
    const { langgraph_node: name, langgraph_step: number } = config.metadata as {
      langgraph_node: string;
      langgraph_step: number;
    };
    const label = labelOf?.(state) ?? null;
    const own = `${number}:${name}${label ? `:${label}` : ""}`;
    const place = parent
      ? {
          key: `${parent.key}/${own}`,
          node: `${parent.node}/${name}`,
          position: [...parent.position, number],
        }
      : { key: own, node: name, position: [number] };
    const { clock } = recorder.stage.ctx;
    const started = clock.now();
    const end = <Change>(change: Change, error: string | null): Promise<Change> => {
      const timing = {
        started_at: started.toISOString(),
        duration_ms: clock.now().getTime() - started.getTime(),
      };
      return recorder.endStep({ ...place, ...checkpointOf(config), ...timing, label, change, error }, change);
    };
    const step = new Step(recorder, place.key);
    const update = await run(state, {
      step,
      given: given as Given,
      enter: (subgraph, input, lent) =>
        subgraph.invoke(input, { ...config, context: { recorder, parent: place, given: lent } }),
    }).catch(async (error: unknown) => {
      await end({}, messageOf(error));
      throw error;
    });
    // Marked here, so that no node can forget to.
    return end(step.readOutside ? { ...update, read_outside: true } : update, null);
  };
}

function checkpointOf({ configurable = {} }: LangGraphRunnableConfig): {
  checkpoint_ns: string;
  checkpoint_id: string;
} {
  // The task's namespace is its graph's with one more segment.
  const checkpoint_ns = String(configurable.checkpoint_ns).split("|").slice(0, -1).join("|");
  return { checkpoint_ns, checkpoint_id: configurable.checkpoint_map[checkpoint_ns] };
}
