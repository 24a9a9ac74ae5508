import { crc32 } from "node:zlib";
import { LRUCache } from "lru-cache";
import type { Bus } from "../../core/bus.ts";
import { MINUTE } from "../../core/clock.ts";
import type { BusEvent, DraftEvent, DraftPiece, LiveDraft } from "../events.ts";

// With an objection and a conversation's name, under the 8,000 bytes of one event even if every character needs a six-byte escape.
const PIECE = 700;

/** The events that take a reader from the text `before` to this draft. */
export function piecesOf(draft: LiveDraft, before: string): DraftPiece[] {
  const { text } = draft;
  const pieces: DraftPiece[] = [];
  for (let offset = keptOf(before, text); ; offset += PIECE) {
    const checksum = offset + PIECE >= text.length ? crc32(text) : null;
    pieces.push({
      ...draft,
      type: "draft_piece",
      offset,
      text: text.slice(offset, offset + PIECE),
      checksum,
    });
    if (checksum !== null) return pieces;
  }
}

function keptOf(before: string, text: string): number {
  return text.startsWith(before) ? before.length : 0;
}

interface Slot {
  pieces: string;
  whole?: LiveDraft;
}

type Listener = (event: DraftEvent) => void;

/** The drafts of the runs under way, put together from the bus. After a lost piece, a draft stays as it was until it is sent whole. */
export class LiveDrafts {
  // The end of a run can be lost too, hence the bounds.
  readonly #runs = new LRUCache<number, Map<string, Slot> | "finished">({
    max: 1000,
    ttl: 15 * MINUTE,
  });
  readonly #listeners = new Set<Listener>();
  readonly close: () => void;

  constructor(bus: Bus<BusEvent>) {
    this.close = bus.subscribe((event) => {
      if (event.type === "draft_piece") this.#add(event);
      // No turn waits for its pieces, so one may come after its end.
      if (event.type === "run_finished" && event.run_id) this.#runs.set(event.run_id, "finished");
    });
  }

  /** In the order in which they were begun. */
  of(runId: number): LiveDraft[] {
    const slots = this.#runs.peek(runId) ?? "finished";
    return slots === "finished" ? [] : [...slots.values()].flatMap(({ whole }) => whole ?? []);
  }

  /** Tells of every draft as it stands, and then of each change. Returns the function that unsubscribes. */
  subscribe(listener: Listener): () => void {
    for (const draft of [...this.#runs.rkeys()].flatMap((runId) => this.of(runId)))
      listener({ ...draft, type: "draft", offset: 0 });
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  #add({ type: _, offset, checksum, ...draft }: DraftPiece): void {
    const slots = this.#runs.get(draft.run_id) ?? new Map<string, Slot>();
    if (slots === "finished") return;
    const key = `${draft.post_id}:${draft.platform}`;
    const slot = slots.get(key) ?? { pieces: "" };
    this.#runs.set(draft.run_id, slots.set(key, slot));
    const text = slot.pieces.slice(0, offset) + draft.text;
    slot.pieces = text;
    if (checksum === null || checksum !== crc32(text)) return;
    const kept = keptOf(slot.whole?.text ?? "", text);
    slot.whole = { ...draft, text };
    for (const listener of this.#listeners)
      listener({ ...draft, type: "draft", offset: kept, text: text.slice(kept) });
  }
}
