import { clip } from "../../core/text.ts";
import { type Platform, platformLabel } from "../../domain/content/platforms.ts";
import { announce } from "../../domain/context.ts";
import { piecesOf } from "../../domain/conversations/live-drafts.ts";
import type { DraftState, LiveDraft } from "../../domain/events.ts";
import type { Order } from "../../domain/posts/order.ts";
import type { Stage } from "./recorder.ts";

/** The ways in which a message can come from someone who is able to watch its answer. */
const WATCHED = ["web", "terminal", "api"];

const MOST_SHOWN = 100_000;
const REST_MS = 60;
/** A draft is read afresh each time, so a longer one is read less often. */
const CHARACTERS_A_MS = 100;

export interface DraftUpdate {
  state: DraftState;
  /** Called only when the update is sent, which most are not. */
  text(): string;
  objection?: string;
  /** It does not wait for the feed's rest to end. */
  urgent: boolean;
}

type Subject = Pick<Order, "client_id" | "post_id"> & { platform: Platform };
type Audience = Pick<LiveDraft, "user_id" | "conversation_id" | "run_id">;

/** Sends a run's drafts as they change, one event at a time, with a rest after each round. Nothing waits for it. */
export class DraftFeed {
  static readonly #feeds = new WeakMap<Stage, DraftFeed>();
  readonly #due = new Map<string, Subject & DraftUpdate>();
  readonly #sent = new Map<string, LiveDraft>();
  #busy = false;
  #wake: (() => void) | undefined;

  /** Null when nobody can watch. */
  static of(stage: Stage): DraftFeed | null {
    const { ctx, run, conversation } = stage;
    if (!conversation || !WATCHED.includes(ctx.channel)) return null;
    const audience = { user_id: conversation.user_id, conversation_id: conversation.name, run_id: run.id };
    const feed = DraftFeed.#feeds.get(stage) ?? new DraftFeed(ctx, audience);
    DraftFeed.#feeds.set(stage, feed);
    return feed;
  }

  private constructor(
    private readonly ctx: Stage["ctx"],
    private readonly audience: Audience,
  ) {}

  /** Takes the place of any update to the same draft that has not been sent yet. */
  update({ client_id, post_id }: Order, platform: Platform, update: DraftUpdate): void {
    const key = `${post_id}:${platform}`;
    const urgent = update.urgent || this.#due.get(key)?.urgent === true;
    this.#due.set(key, { client_id, post_id, platform, ...update, urgent });
    if (!this.#busy) void this.#run();
    else if (urgent) this.#wake?.();
  }

  async #run(): Promise<void> {
    this.#busy = true;
    while (this.#due.size > 0) {
      const round = [...this.#due];
      this.#due.clear();
      let rest = 0;
      for (const [key, update] of round) {
        await this.#send(key, update).catch((err: unknown) => {
          this.#sent.delete(key);
          this.ctx.log.debug({ err }, "a live draft was lost");
        });
        rest += REST_MS + (this.#sent.get(key)?.text.length ?? 0) / CHARACTERS_A_MS;
      }
      if (![...this.#due.values()].some(({ urgent }) => urgent)) await this.#rest(rest);
    }
    this.#busy = false;
  }

  async #send(key: string, { urgent: _, text, objection, ...update }: Subject & DraftUpdate): Promise<void> {
    const draft: LiveDraft = {
      ...this.audience,
      ...update,
      label: platformLabel(update.platform),
      objection: objection ? clip(objection, 300) : null,
      text: clip(text(), MOST_SHOWN),
    };
    const last = this.#sent.get(key);
    // Each new state carries the whole text, which mends what a reader has lost.
    const before = last?.state === draft.state ? last.text : undefined;
    if (before === draft.text) return;
    this.#sent.set(key, draft);
    for (const piece of piecesOf(draft, before ?? "")) await announce(this.ctx, piece);
  }

  #rest(ms: number): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
      setTimeout(resolve, ms).unref();
    });
  }
}
