import { chooseClient, QUESTIONS } from "../../agents/basic/request.ts";
import { describePicture } from "../../agents/describer.ts";
import { counted } from "../../core/text.ts";
import { requireRole } from "../../domain/access/actor.ts";
import type { Attachment } from "../../domain/conversations/input.ts";
import { literal } from "../../domain/conversations/overview.ts";
import type { Button, Reply } from "../../domain/conversations/reply.ts";
import { loadSituation } from "../../domain/conversations/situation.ts";
import { claimMedia, updateMedia } from "../../domain/media/library.ts";
import type { Media } from "../../domain/media/view.ts";
import { askWhatFor } from "../commands/media.ts";
import type { NodeScope } from "../recording/node.ts";
import { attempt } from "../recording/outcome.ts";
import type { Step } from "../recording/step.ts";
import { focusOf, focusOn, type Turn, type TurnUpdate } from "./state.ts";

/** Takes in what came with a message: hears voice notes, and files the rest in the client's library. */
export async function media(turn: Turn, { step }: NodeScope<undefined>): Promise<TurnUpdate> {
  const { input, tally } = turn;
  if (input.kind !== "text") throw new Error("Only a message carries media.");
  const saying = (reply: Reply): TurnUpdate => ({ awaiting: null, tally: { ...tally, replies: [reply] } });
  const attachments = input.media ?? [];
  const heard = await attempt(() => hear(step, attachments));
  if ("error" in heard)
    return saying({ text: `I could not listen to that. ${heard.error.message} Please type it instead.` });
  const text = [input.text, ...heard.value].filter(Boolean).join("\n");
  const said: TurnUpdate = { input: { ...input, text, ...(heard.value.length > 0 && { spoken: true }) } };
  const files = attachments.filter(({ kind }) => kind !== "voice");
  if (files.length === 0)
    return text ? said : saying({ text: "I heard no words in that. Please try again, or type it." });

  const focus = focusOf(turn);
  const situation = await step.load("situation", (ctx) => loadSituation(ctx, text, focus.client_id));
  const media_ids = files.map(({ id }) => id);
  const client = chooseClient(situation, focus, [], text);
  if (!client) {
    const buttons = situation.clients
      .slice(0, 8)
      .map(
        ({ id, name }): Button => ({ label: name, action: { type: "say", text, client_id: id, media_ids } }),
      );
    return saying({
      text: `I have kept it. ${buttons.length > 0 ? QUESTIONS.client : QUESTIONS.business}`,
      buttons,
    });
  }
  const filed = await attempt(() => file(step, client.id, files));
  if ("error" in filed) return saying({ text: filed.error.message });
  const { kept, unseen } = filed.value;
  const undescribed = kept.some(({ kind, alt }) => kind !== "document" && !alt);
  return {
    ...said,
    focus: { ...focusOn(focus, client.id), media: kept },
    awaiting: { kind: "media", describe: undescribed && !text },
    // With words beside them, those say what to do.
    tally: {
      ...tally,
      replies: text ? byWordsAlone(unseen) : [acknowledge(kept, client.name, undescribed, unseen)],
    },
  };
}

async function hear(step: Step, attachments: Attachment[]): Promise<string[]> {
  const words: string[] = [];
  for (const { id } of attachments.filter(({ kind }) => kind === "voice"))
    words.push(await step.transcribe(id));
  return words;
}

type Filed = Pick<Media, "id" | "kind" | "name" | "alt">;

/** `unseen` says why the model did not describe them all. */
async function file(
  step: Step,
  clientId: number,
  files: Attachment[],
): Promise<{ kept: Filed[]; unseen?: string }> {
  const known = await step.write<Filed[]>(
    "file_media",
    { client_id: clientId, files },
    async (tx) => {
      requireRole(tx.actor, "editor", "Adding files");
      const claimed = await claimMedia(
        tx,
        clientId,
        files.map(({ id }) => id),
      );
      return claimed.map(({ id, kind, name, alt }) => ({ id, kind, name, alt }));
    },
    () => files.map((each) => ({ ...each, alt: null })),
  );
  const ask = await step.model({ clientId });
  const pictures = ask ? known.filter(({ kind, alt }) => kind === "image" && !alt) : [];
  if (!ask || pictures.length === 0) return { kept: known };
  await step.progress(`Looking at ${counted(pictures.length, "picture")}…`);
  const described = new Map<number, { description: string; alt: string }>();
  let unseen: string | undefined;
  for (const { id } of pictures) {
    const outcome = await attempt(() => describePicture(ask, id));
    // A model that cannot see one picture will not see the next. She asks the person instead.
    if ("error" in outcome) {
      unseen = outcome.error.message;
      break;
    }
    described.set(id, outcome.value);
  }
  const keep = async (tx: Parameters<typeof updateMedia>[0]): Promise<null> => {
    for (const [id, facts] of described) await updateMedia(tx, id, facts);
    return null;
  };
  await step.write("describe_media", [...described], keep, () => null);
  return { kept: known.map((each) => ({ ...each, alt: described.get(each.id)?.alt ?? each.alt })), unseen };
}

function byWordsAlone(unseen: string | undefined): Reply[] {
  const text =
    "I could not look at what you sent, so I am going by your words alone. You can add its alt text in the library.";
  return unseen ? [{ text: `${text}\n\n${unseen}` }] : [];
}

function acknowledge(filed: Filed[], clientName: string, undescribed: boolean, unseen?: string): Reply {
  const [first] = filed;
  const what =
    filed.length > 1
      ? counted(filed.length, "file")
      : first?.kind === "image"
        ? "the picture"
        : literal(first?.name ?? "");
  const seen = filed.flatMap(({ alt }) => (alt ? [`- ${literal(alt)}`] : []));
  const added = [`I have added ${what} to the library of ${literal(clientName)}.`, seen.join("\n")]
    .filter(Boolean)
    .join("\n\n");
  if (!undescribed) return askWhatFor(added);
  return {
    text: `${[added, unseen].filter(Boolean).join("\n\n")}\n\nI cannot see ${filed.length > 1 ? "them" : "it"} myself. What does it show? I will use your words as the alt text.`,
    buttons: [{ label: "Skip", action: { type: "say", text: "skip" } }],
  };
}
