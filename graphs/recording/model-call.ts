import {
  type ChatAnswer,
  type ChatMessage,
  type ChatOutcome,
  type ChatRequest,
  hasPictures,
  ModelFailure,
} from "../../agents/chat.ts";
import { cannotSee, span } from "../../agents/gateway/faults.ts";
import { transcribe } from "../../agents/gateway/transcribe.ts";
import type { Endpoint } from "../../core/config.ts";
import { NotFound } from "../../core/errors.ts";
import { fileOf, type MediaFile, type Variant } from "../../domain/media/files.ts";
import { getMedia } from "../../domain/media/library.ts";
import { usageInsert } from "../../domain/usage/record.ts";
import { show } from "./live.ts";
import { attempt } from "./outcome.ts";
import type { Call, Recorder, Stage } from "./recorder.ts";

export interface ModelOptions {
  /** Whose account the tokens go to, once that is known. */
  clientId?: number;
  /** The name that the call is recorded and counted under, if not the agent's. */
  name?: string;
  /** Gets the answer untouched, reasoning and all. */
  onText?(textSoFar: string): void;
}

/** A request as it is recorded. Tools and format are one string each, so that they are stored once. */
export type RecordedRequest = Pick<ChatRequest, "agent" | "messages"> & { tools?: string; format?: string };

interface Place {
  key: string;
  step_key: string;
}

export function callModel(
  recorder: Recorder,
  place: Place,
  asked: ChatRequest,
  { clientId, name, onText }: ModelOptions,
): Promise<ChatAnswer> {
  const { ctx, sandbox, signal } = recorder.stage;
  const request = sandbox?.rewrite(asked) ?? asked;
  const { agent, messages, tools, format } = request;
  const recorded: RecordedRequest = {
    agent,
    messages,
    tools: JSON.stringify(tools),
    format: JSON.stringify(format),
  };
  return record(
    recorder,
    { ...place, name: name ?? agent, request: recorded },
    clientId,
    async (endpoint) => {
      const seeing = hasPictures(request) && (endpoint.vision_model ?? endpoint.models[agent]);
      if (seeing && endpoint.blind_models?.includes(seeing))
        throw new ModelFailure("cannot_see", cannotSee(seeing));
      const server = seeing ? { ...endpoint, models: { ...endpoint.models, [agent]: seeing } } : endpoint;
      const filled = {
        ...request,
        messages: await Promise.all(messages.map((message) => withPictures(recorder.stage, message))),
      };
      const onWait = (ms: number): void =>
        void show(recorder.stage, {
          type: "progress",
          text: `The model is busy, so I am waiting ${span(ms)}…`,
        });
      return ctx.gateway.complete(server, filled, { signal, onText, onWait });
    },
  );
}

export async function callTranscriber(recorder: Recorder, place: Place, mediaId: number): Promise<string> {
  const { ctx } = recorder.stage;
  const request: RecordedRequest = {
    agent: "liaison",
    messages: [{ role: "user", sections: [`[voice note ${mediaId}]`] }],
  };
  const answer = await record(
    recorder,
    { ...place, name: "transcription", request },
    undefined,
    async (endpoint) =>
      transcribe(
        endpoint,
        ctx.config.settings.AIMEE_MODEL_TRANSCRIPTION,
        await bytesOf(recorder.stage, mediaId, "original"),
        ctx.clock,
      ),
  );
  return answer.text;
}

async function record(
  recorder: Recorder,
  call: Omit<Call, "kind" | "rehearse">,
  clientId: number | undefined,
  perform: (endpoint: Endpoint) => Promise<ChatOutcome>,
): Promise<ChatAnswer> {
  const { ctx, run, payer, endpoint } = recorder.stage;
  const outcome = await recorder.record<ChatOutcome>({ ...call, kind: "model" }, async (keep) => {
    const made = await attempt(async () => {
      const server = await endpoint();
      if (!server) throw new ModelFailure("refused", "No model is connected.");
      return perform(server);
    });
    const result: ChatOutcome =
      "value" in made
        ? made.value
        : { failure: { kind: "refused", message: made.error.message }, attempts: [] };
    const spender = {
      agent: call.name,
      user_id: ctx.actor.user_id,
      run_id: run.id,
      step_key: call.step_key,
      client_id: clientId,
      ...payer,
    };
    return keep(result, ctx, usageInsert(ctx, spender, result.attempts));
  });
  if ("failure" in outcome) throw new ModelFailure(outcome.failure.kind, outcome.failure.message);
  return outcome.answer;
}

async function withPictures(stage: Stage, message: ChatMessage): Promise<ChatMessage> {
  if (!("pictures" in message) || !message.pictures) return message;
  const pictures = message.pictures.map(async ({ media_id }) => {
    const { bytes, mime } = await bytesOf(stage, media_id, "preview");
    return { media_id, url: `data:${mime};base64,${Buffer.from(bytes).toString("base64")}` };
  });
  return { ...message, pictures: await Promise.all(pictures) };
}

async function bytesOf({ ctx, sealed }: Stage, mediaId: number, variant: Variant): Promise<MediaFile> {
  const file = !sealed && (await getMedia(ctx, mediaId)) && (await fileOf(ctx, mediaId, variant));
  if (!file) throw new NotFound(`Media ${mediaId}`);
  return file;
}
