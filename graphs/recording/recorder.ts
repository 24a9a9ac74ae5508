import type { ChatRequest } from "../../agents/chat.ts";
import type { Endpoint } from "../../core/config.ts";
import type { Fragment } from "../../core/db.ts";
import { cleanJson } from "../../core/text.ts";
import type { Services } from "../../domain/context.ts";
import type { Conversation } from "../../domain/conversations/conversation.ts";
import { clientsInsert } from "../../domain/runs/clients.ts";
import { type Recording, type StepRecord, saveRecording, saveStep } from "../../domain/runs/recordings.ts";
import { referencesIn } from "../../domain/runs/references.ts";
import type { RunAttempt } from "../../domain/runs/run.ts";
import type { ToolContext } from "../../tools/tool.ts";

export interface Call<Response = unknown> extends Omit<Recording, "response"> {
  /** Present on every call that changes something real: what to answer in a replay, where it may not. */
  rehearse?(): Response;
}

/** Saves the response. A call that writes passes its transaction, or its one statement, so that the two happen together or not at all. */
export type Keep<Response> = (response: Response, tx?: Services, beside?: Fragment) => Promise<Response>;

/** Stands between a replay and the world. */
export interface Sandbox {
  /** The response to give in place of making the call, if there is one. */
  answer(call: Call): { response: unknown } | undefined;
  /** May change what a model is asked. */
  rewrite(request: ChatRequest): ChatRequest;
  /** Sees each step as it ends, and may change the update or stop the run. */
  review<Update>(step: StepRecord, update: Update): Update;
}

export interface Stage {
  ctx: ToolContext;
  run: RunAttempt;
  /** Null for a replay, which speaks to nobody. */
  conversation: Conversation | null;
  endpoint(): Promise<Endpoint | null>;
  /** What an earlier attempt at this run recorded. */
  recorded: Recording[];
  sandbox?: Sandbox;
  /** The run's ids are not this installation's. */
  sealed?: boolean;
  /** In a replay, whom tokens are put to. The ids in its state may be another installation's. */
  payer?: { client_id: number | null; user_id: number };
  signal?: AbortSignal;
}

/**
 * The one recording point. Every model call, tool call, load and write of a run passes here under a key
 * made from its step, so a resumed run skips what it has done and a replay can be served from the record.
 * The clients that a call speaks of are noted with it.
 */
export class Recorder {
  readonly #responses = new Map<string, Promise<unknown>>();

  constructor(readonly stage: Stage) {
    for (const { key, response } of stage.recorded) this.#responses.set(key, Promise.resolve(response));
  }

  record<Response>(
    call: Call<Response>,
    perform: (keep: Keep<Response>) => Promise<Response>,
  ): Promise<Response> {
    const response = this.#responses.get(call.key) ?? this.#obtain(call, perform);
    this.#responses.set(call.key, response);
    return response as Promise<Response>;
  }

  async endStep<Update>(step: StepRecord, update: Update): Promise<Update> {
    const { ctx, run, sandbox } = this.stage;
    // State is plain JSON, as it will be read back from a checkpoint.
    let change = asJson(update);
    try {
      if (sandbox && !step.error) change = sandbox.review(step, change);
      return change;
    } finally {
      await saveStep(ctx, run, { ...step, change });
    }
  }

  async #obtain<Response>(
    call: Call<Response>,
    perform: (keep: Keep<Response>) => Promise<Response>,
  ): Promise<Response> {
    const { ctx, run, sandbox } = this.stage;
    const request = asJson(call.request);
    // The graph gets the response as it will be read back, so that a replay sees no difference.
    const keep: Keep<Response> = async (given, tx = ctx, beside) => {
      const response = asJson(given);
      await saveRecording(tx, run, { ...call, request, response }, beside ?? this.#clientsOf(call, response));
      return response;
    };
    if (!sandbox) return perform(keep);
    const served = sandbox.answer({ ...call, request });
    if (served) return keep(served.response as Response);
    return call.rehearse ? keep(call.rehearse()) : perform(keep);
  }

  /** A model knows only what other calls have read. What a tool gives, the liaison may go on to say. */
  #clientsOf({ kind, request }: Call, response: unknown): Fragment | undefined {
    const { ctx, run, sealed } = this.stage;
    if (sealed || kind === "model") return undefined;
    return clientsInsert(ctx, run.id, kind === "tool" ? "about" : "read", referencesIn([request, response]));
  }
}

export function asJson<Value>(value: Value): Value {
  return cleanJson(JSON.parse(JSON.stringify(value ?? null)));
}
