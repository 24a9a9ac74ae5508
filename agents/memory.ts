import { clip, oneLine } from "../core/text.ts";
import type { Platform } from "../domain/content/platforms.ts";
import type { Media } from "../domain/media/view.ts";

/** It fills to `most` and then drops to `least`, since a history whose start moved with every turn could not be cached. */
const KEPT_MESSAGES = { least: 20, most: 28 };
const MESSAGE_CHARACTERS = 4000;
const SUMMARY_LINES = 16;
const SUMMARY_LINE_CHARACTERS = 140;

export interface Said {
  from: "person" | "aimee";
  text: string;
  /** It is from an exchange in which text from outside was read. */
  outside?: true;
}

export interface Memory {
  messages: Said[];
  /** A line for each older message worth keeping, oldest first. */
  summary: string[];
  /** How many of its lines have to go before none is from such an exchange. Absent in format 1. */
  outside_lines?: number;
}

/** What the conversation is about, so that she need not ask twice. */
export interface Focus {
  client_id?: number;
  platforms?: Platform[];
  post_id?: number;
  /** The files last sent. */
  media?: Pick<Media, "id" | "kind" | "name" | "alt">[];
}

export const NO_MEMORY: Memory = { messages: [], summary: [], outside_lines: 0 };

/**
 * Adds to the memory, which stays bounded. The summary is made in code from the opening words of each
 * message: it costs no model call, invents nothing, and replays exactly.
 */
export function remember(memory: Memory, said: Said[]): Memory {
  const { messages, summary, outside_lines } = marked(memory);
  const all = [...messages, ...said.map((each) => ({ ...each, text: clip(each.text, MESSAGE_CHARACTERS) }))];
  const leaving = all.length > KEPT_MESSAGES.most ? all.length - KEPT_MESSAGES.least : 0;
  const older = all.slice(0, leaving).filter(worthKeeping);
  const lines = [...summary, ...older.map(summaryLine)];
  const newest = older.findLastIndex(({ outside }) => outside);
  const dropped = Math.max(0, lines.length - SUMMARY_LINES);
  return {
    messages: all.slice(leaving),
    summary: lines.slice(dropped),
    outside_lines: Math.max(0, (newest < 0 ? outside_lines : summary.length + newest + 1) - dropped),
  };
}

export function holdsOutsideText(memory: Memory): boolean {
  const { messages, outside_lines } = marked(memory);
  return outside_lines > 0 || messages.some(({ outside }) => outside);
}

/** Format 1 marked nothing, so any of what it remembered may be from outside. */
function marked({ messages, summary, outside_lines }: Memory): Required<Memory> {
  if (outside_lines !== undefined) return { messages, summary, outside_lines };
  return {
    messages: messages.map((each) => ({ ...each, outside: true })),
    summary,
    outside_lines: summary.length,
  };
}

// What she did with posts is in their rows; what the person said is nowhere else.
function worthKeeping({ from, text }: Said): boolean {
  return from === "person" && !text.startsWith("/") && text.length > 12;
}

function summaryLine({ text }: Said): string {
  return clip(oneLine(text), SUMMARY_LINE_CHARACTERS);
}
