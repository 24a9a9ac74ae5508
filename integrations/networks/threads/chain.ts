import type { LookUpResult, Sending, SendResult } from "../../publishing/provider.ts";
import { attemptSend, type Failure, type Outcome, refusal } from "../../publishing/results.ts";
import { type ContainerPost, isRestricted, publishOnce, standingOf } from "../meta/container-post.ts";
import { Containers, type Dialect } from "../meta/containers.ts";
import { type Feed, withLink } from "../meta/feed.ts";
import { type Graph, pathOf } from "../meta/graph.ts";
import { type Credentials, label, profileId } from "./account.ts";
import { openingOf, replyOf } from "./blueprint.ts";

const DIALECT: Dialect = {
  create: "threads",
  publish: "threads_publish",
  quota: "threads_publishing_limit",
  state: "status",
  detail: "error_message",
};
const FIELDS: Omit<Feed, "path"> = { text: "text", time: "timestamp", link: "permalink" };
/** How many attempts look for a published part's id, without which the next part has nothing to answer. */
const MAX_SEARCHES = 5;

export function openingPlace(account: Credentials): Omit<ContainerPost, "text"> {
  return { key: "container_1", feed: { ...FIELDS, path: pathOf(profileId(account), "threads") } };
}

/** The part that follows those with these ids. */
function partAfter(ids: string[], account: Credentials, text: string): ContainerPost {
  const parent = ids.at(-1);
  if (!parent) return { ...openingPlace(account), text };
  const feed: Feed = { ...FIELDS, path: pathOf(parent, "replies"), own: "is_reply_owned_by_me" };
  return { key: `container_${ids.length + 1}`, feed, text, reply: true };
}

/** Publishes each part that is not yet public as a reply to the one before. The media go with the first. */
export async function sendChain(graph: Graph, sending: Sending<Credentials>): Promise<SendResult> {
  const { credentials, post } = sending;
  const containers = new Containers(graph, DIALECT, profileId(credentials), sending);
  const ids: string[] = [];
  let committed: ReturnType<typeof sending.commit> | undefined;
  // Each part is an attempt of its own, so that only its publishing request can leave it in doubt.
  const shared = { ...sending, commit: () => (committed ??= sending.commit()) };

  for (const [index, text] of post.parts.entries()) {
    const name = `part_${index + 1}`;
    const result = await attemptSend(shared, async (commit) => {
      const noted = containers.notes[name];
      if (noted) return { kind: "sent", remoteId: noted };
      const part = partAfter(ids, credentials, text);
      const parent = ids.at(-1);
      const blueprint = parent ? { params: replyOf(text, parent) } : openingOf(text, post.media);
      const outcome = await publishOnce(containers, part, blueprint, commit);
      if (outcome.kind !== "sent") return outcome;
      if (outcome.remoteId !== containers.notes[part.key])
        await containers.note({ [name]: outcome.remoteId });
      else if (index < post.parts.length - 1) return unlisted(containers, name);
      return outcome;
    });
    if ("reason" in result) {
      // A part that is being searched for is public, though only its container's id is known.
      const unnamed = containers.notes[`${name}_searches`] && containers.notes[`container_${index + 1}`];
      return stopped(graph, unnamed ? [...ids, unnamed] : ids, post.parts.length, result);
    }
    ids.push(result.remoteId);
  }
  return whole(graph, ids);
}

async function unlisted(containers: Containers, name: string): Promise<Failure> {
  const searches = Number(containers.notes[`${name}_searches`] ?? 0) + 1;
  const reason = `${label} does not list the last part that it published, so the next cannot answer it.`;
  if (searches >= MAX_SEARCHES) return refusal(reason);
  await containers.note({ [`${name}_searches`]: String(searches) });
  return { kind: "later", reason };
}

async function stopped(graph: Graph, ids: string[], total: number, failure: Failure): Promise<SendResult> {
  const [remoteId] = ids;
  if (!remoteId || failure.kind === "no-answer") return failure;
  if (failure.kind === "later") return { ...failure, begun: true };
  const caveat = `The thread stopped after part ${ids.length} of ${total}. ${failure.reason}`;
  return { kind: "sent", ...(await withLink(graph, "permalink", { remoteId })), caveat };
}

async function whole(graph: Graph, [remoteId]: string[]): Promise<Outcome> {
  if (!remoteId) return refusal("The post has nothing to publish.");
  return { kind: "sent", ...(await withLink(graph, "permalink", { remoteId })) };
}

/** A chain is sent when its last part is. Short of that, sending again carries on from the same containers. */
export async function lookUpChain(
  graph: Graph,
  sending: Sending<Credentials>,
): Promise<LookUpResult | Outcome> {
  const { credentials, post, notes } = sending;
  const containers = new Containers(graph, DIALECT, profileId(credentials), sending);
  const ids: string[] = [];
  for (const [index, text] of post.parts.entries()) {
    const part = partAfter(ids, credentials, text);
    const noted = notes[`part_${index + 1}`];
    const standing = noted
      ? ({ kind: "sent", remoteId: noted } as const)
      : await standingOf(containers, part);
    if (standing.kind === "no-answer") return standing;
    if (standing.kind === "sent") ids.push(standing.remoteId);
    else if (isRestricted(containers, part) || (standing.kind === "absent" && index === 0))
      return { kind: "unsure", reason: `${label} does not list the post.` };
    else return { kind: "resumable" };
  }
  return whole(graph, ids);
}
