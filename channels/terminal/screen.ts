import type { Interface } from "node:readline";
import wrapAnsi from "wrap-ansi";
import type { LiveDraft } from "../../domain/events.ts";
import { renderDrafts } from "./drafts.ts";
import type { Paint } from "./render.ts";

export type Output = NodeJS.WritableStream & { isTTY?: boolean; columns?: number; rows?: number };

// From the second column, since tmux copies a screen that is erased from its very corner into the scrollback.
const ERASE_DOWN = "\r \x1b[J\r";
// Terminals disagree on the width of an emoji, and a line that wrapped unexpectedly would be left behind.
const [WRAP_OFF, WRAP_ON] = ["\x1b[?7l", "\x1b[?7h"];

/** A terminal while a turn runs: what is printed for good, below it the drafts, and below those what is being typed. */
export class Screen {
  #drafts: LiveDraft[] = [];
  /** What stands between the printed lines and the one being typed. */
  #passing: string[] = [];
  #closed = false;

  constructor(
    private readonly output: Output,
    private readonly lines: Interface,
    private readonly paint: Paint,
  ) {
    lines.on("close", () => {
      this.#closed = true;
    });
  }

  /** Puts `drafts` in place of the last ones, with `printed` above them. */
  draw(printed: string, drafts = this.#drafts): void {
    const [columns, rows] = [this.output.columns || 80, this.output.rows || 24];
    const typing = !this.#closed && this.lines.line !== "";
    const typed = typing ? this.lines.getCursorPos().rows : 0;
    // Counted now, since the window may have been made narrower.
    const height = this.#passing
      .map((line) => wrapAnsi(line, columns, { hard: true, wordWrap: false, trim: false }))
      .reduce((sum, wrapped) => sum + wrapped.split("\n").length, typed);
    this.#drafts = drafts;
    this.#passing = renderDrafts(drafts, { columns: columns - 1, rows: rows - typed - 2 }, this.paint);
    const up = height > 0 ? `\x1b[${height}A` : "";
    const frame = this.#passing.map((line) => `${WRAP_OFF}${line}${WRAP_ON}\n`).join("");
    // Readline goes up by the rows that it drew before it draws them again.
    this.output.write(`${up}${ERASE_DOWN}${printed}${frame}${"\n".repeat(typed)}`);
    if (typing) this.lines.prompt(true);
  }

  /** Takes away the echo of a line that was entered ahead of its turn. */
  unecho(line: string): void {
    this.#passing.push(line);
    this.draw("");
  }
}
