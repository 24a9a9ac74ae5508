import { Annotation, END, Send, START, StateGraph } from "@langchain/langgraph";
import { basicDraft } from "../agents/basic/creator.ts";
import { askCreator } from "../agents/creator.ts";
import type { Draft } from "../domain/content/draft.ts";
import { type Platform, platformLabel } from "../domain/content/platforms.ts";
import { DraftDisplay } from "./draft-display.ts";
import { gathered, latest } from "./fields.ts";
import { type Job, materialFor } from "./job.ts";
import { type NodeScope, node } from "./recording/node.ts";
import { attempt } from "./recording/outcome.ts";

export interface Unwritten {
  platform: Platform;
  message: string;
}

const State = Annotation.Root({
  platforms: latest<Platform[]>([]),
  written: gathered<Draft>(),
  unwritten: gathered<Unwritten>(),
});
type State = typeof State.State;

async function write(
  { platform }: { platform: Platform },
  { step, given }: NodeScope<Job>,
): Promise<typeof State.Update> {
  const { order } = given;
  const rejected = given.drafts.find((draft) => draft.platform === platform);
  // Not awaited before the draft is begun, so that the platforms appear in their order.
  const told = step.progress(
    `${rejected || order.kind === "edit" ? "Revising" : "Writing"} for ${platformLabel(platform)}…`,
  );
  let display: DraftDisplay | null | undefined;
  const draft = await attempt(async () => {
    const assignment = { order, platform, material: await materialFor(step, given), rejected };
    display = await DraftDisplay.open(step, order, platform);
    const ask = await step.model({ clientId: order.client_id, onText: display?.begin(rejected) });
    return ask ? askCreator(ask, assignment) : basicDraft(assignment);
  });
  await told;
  if ("value" in draft) {
    display?.show("written", draft.value);
    return { written: [draft.value] };
  }
  display?.show(rejected ? "faulted" : "failed", rejected, rejected?.issues);
  return { unwritten: [{ platform, message: draft.error.message }] };
}

function eachPlatform({ platforms }: State): Send[] {
  return platforms.map((platform) => new Send("write", { platform }));
}

export const creatorGraph = new StateGraph(State)
  .addNode(
    "write",
    node(write, ({ platform }) => platform),
  )
  .addConditionalEdges(START, eachPlatform, ["write"])
  .addEdge("write", END)
  .compile({ name: "creator" });
