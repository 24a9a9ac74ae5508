import type { Ask } from "../../agents/chat.ts";
import { transact } from "../../core/db.ts";
import { clip, oneLine } from "../../core/text.ts";
import type { Context } from "../../domain/context.ts";
import type { Conversation } from "../../domain/conversations/conversation.ts";
import { modelSettings } from "../../domain/settings/model.ts";
import { DraftFeed } from "./draft-feed.ts";
import { show, streamer } from "./live.ts";
import { callModel, callTranscriber, type ModelOptions } from "./model-call.ts";
import { attempt, type Outcome, settled } from "./outcome.ts";
import type { Recorder } from "./recorder.ts";
import { callTool, type ToolRequest, type ToolResult } from "./tool-call.ts";

/** A node's only way to the world. All of it goes through the recorder, which keeps nodes replayable. */
export class Step {
  #calls = 0;
  /** A tool has given it text from outside. */
  readOutside = false;

  constructor(
    private readonly recorder: Recorder,
    readonly key: string,
  ) {}

  get runId(): number {
    return this.recorder.stage.run.id;
  }

  get conversation(): Conversation | null {
    return this.recorder.stage.conversation;
  }

  get draftFeed(): DraftFeed | null {
    return DraftFeed.of(this.recorder.stage);
  }

  /** Reads from the database or the clock, once per run for each `name`. */
  async load<Value>(name: string, read: (ctx: Context) => Promise<Value>): Promise<Value> {
    const call = { key: `load:${name}`, step_key: this.key, kind: "load" as const, name, request: null };
    const { ctx } = this.recorder.stage;
    return settled(
      await this.recorder.record<Outcome<Value>>(call, async (keep) => keep(await attempt(() => read(ctx)))),
    );
  }

  /** Changes something, exactly once. A replay gets `rehearse` instead. */
  async write<Value>(
    name: string,
    request: unknown,
    change: (tx: Context) => Promise<Value>,
    rehearse: () => Value,
  ): Promise<Value> {
    const call = {
      ...this.#next(),
      kind: "write" as const,
      name,
      request,
      rehearse: () => ({ value: rehearse(), would_have: true }),
    };
    const outcome = await this.recorder.record<Outcome<Value>>(call, async (keep) => {
      const done = await attempt(() =>
        transact(this.recorder.stage.ctx, async (tx) => keep({ value: await change(tx) }, tx)),
      );
      return "value" in done ? done.value : keep(done);
    });
    return settled(outcome);
  }

  async tool(request: ToolRequest): Promise<ToolResult> {
    const result = await callTool(this.recorder, this.#next(), request);
    if (request.tool.chat?.outside || "outside" in result) this.readOutside = true;
    return result;
  }

  isBasicMode(): Promise<boolean> {
    return this.load("basic_mode", async (ctx) => (await modelSettings(ctx)).source === "none");
  }

  /** The way to the model, or null in basic mode. With `stream`, its answer is shown as her reply. */
  async model({ stream, ...options }: ModelOptions & { stream?: boolean }): Promise<Ask | null> {
    if (await this.isBasicMode()) return null;
    const onText = stream ? streamer(this.recorder.stage) : options.onText;
    return (request) => callModel(this.recorder, this.#next(), request, { ...options, onText });
  }

  transcribe(mediaId: number): Promise<string> {
    return callTranscriber(this.recorder, this.#next(), mediaId);
  }

  progress(text: string): Promise<void> {
    return show(this.recorder.stage, { type: "progress", text: clip(oneLine(text), 300) });
  }

  #next(): { key: string; step_key: string } {
    this.#calls += 1;
    return { key: `${this.key}#${this.#calls}`, step_key: this.key };
  }
}
