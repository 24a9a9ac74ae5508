import { partialDraft } from "../agents/answers/partial.ts";
import { type Draft, draftText, type Issue } from "../domain/content/draft.ts";
import type { Platform } from "../domain/content/platforms.ts";
import type { DraftState } from "../domain/events.ts";
import type { Order } from "../domain/posts/order.ts";
import type { CheckedDraft } from "../domain/posts/view.ts";
import type { DraftFeed } from "./recording/draft-feed.ts";
import type { Step } from "./recording/step.ts";

/** Up to here every token is searched for the first words. An answer that takes longer to begin is reasoning. */
const EAGER_CHARACTERS = 1000;

/** What the waiting person sees of one platform's draft before its card. It is not recorded. */
export class DraftDisplay {
  /** Null when nobody can watch, and in basic mode, where the card comes at once. */
  static async open(step: Step, order: Order, platform: Platform): Promise<DraftDisplay | null> {
    const feed = step.draftFeed;
    return feed && !(await step.isBasicMode()) ? new DraftDisplay(feed, order, platform) : null;
  }

  private constructor(
    private readonly feed: DraftFeed,
    private readonly order: Order,
    private readonly platform: Platform,
  ) {}

  show(state: DraftState, draft?: Draft, issues: Issue[] = []): void {
    const text = (): string => (draft ? draftText(draft) : "");
    this.feed.update(this.order, this.platform, { state, text, objection: issues[0]?.message, urgent: true });
  }

  /** Gives the listener for the model's answer. A draft that was sent back stays until there are words to replace it. */
  begin(rejected: CheckedDraft | undefined): (raw: string) => void {
    const state = rejected ? "rewriting" : "writing";
    const objection = rejected?.issues[0]?.message;
    let words = "";
    this.show(state, rejected, rejected?.issues);
    return (raw) => {
      const read = (): string => {
        // What can no longer be parsed keeps its words, but a stream that is taken back does not.
        words = draftText(partialDraft(this.platform, raw)) || words;
        return words;
      };
      if (!raw) words = "";
      const urgent = !words && raw.length <= EAGER_CHARACTERS && read() !== "";
      const text = (): string => read() || (rejected ? draftText(rejected) : "");
      this.feed.update(this.order, this.platform, { state, text, objection, urgent });
    };
  }
}
