import { readFileSync } from "node:fs";
import { packagePath } from "../core/paths.ts";

const read = new Map<string, string>();

/** The text of a file in agents/prompts. */
export function promptText(name: string): string {
  const text = read.get(name) ?? readFileSync(packagePath("agents", "prompts", `${name}.md`), "utf8").trim();
  read.set(name, text);
  return text;
}

/** Marks text from outside as data. It cannot close the tag itself. */
export function quoted(source: string, text: string): string {
  return `<quoted source="${source}">\n${text.replace(/<(?=\s*\/?\s*quoted)/gi, "&lt;")}\n</quoted>`;
}

/** The app's own message. Most providers take it only in the person's role, so its tag alone tells it from theirs. */
export function rightNow(text: string): string {
  return `<right_now>\n${notRightNow(text)}\n</right_now>`;
}

/** Any other text, which can neither open nor close that tag. */
export function notRightNow(text: string): string {
  return text.replace(/<(?=[\s/]*right[\s_-]?now)/gi, "&lt;");
}

/** A headed block, or nothing at all when it has no lines. */
export function block(heading: string, lines: (string | null | undefined | false)[]): string[] {
  const kept = lines.filter(Boolean);
  return kept.length > 0 ? [`# ${heading}\n\n${kept.join("\n")}`] : [];
}
