import type { ReactNode } from "react";
import { Note } from "../../ui/feedback.tsx";
import { Particular, type ParticularKind, Particulars } from "../../ui/particulars.tsx";

const KINDS: [RegExp, ParticularKind | "remark"][] = [
  [/^(?:Goes (?:out|to) |It has no time)/, "time"],
  [/^I do not know your time zone/, "zone"],
  [/^It is about /, "days"],
  [/^Details: /, "sources"],
  [/^⚠ /, "remark"],
];

const kindOf = (line: string): ParticularKind | "remark" | undefined =>
  KINDS.find(([start]) => start.test(line))?.[1];

/** A card's intro ends with lines that belong beside its buttons. Whatever is not known as one stays above the card. */
export function splitIntro(intro: string): { opening: string; lines: string[] } {
  const lines = intro.split("\n");
  const first = lines.findLastIndex((line, at) => at === 0 || !kindOf(line)) + 1;
  return { opening: lines.slice(0, first).join("\n"), lines: lines.slice(first) };
}

/** The card's own lines, and not the post's present ones, since its buttons approve what it said. */
export function IntroLines({ lines }: { lines: string[] }): ReactNode {
  return (
    <Particulars>
      {lines.map((line) => {
        const kind = kindOf(line);
        return (
          kind &&
          kind !== "remark" && (
            <Particular key={line} kind={kind}>
              {line}
            </Particular>
          )
        );
      })}
      {lines
        .filter((line) => kindOf(line) === "remark")
        .map((line) => (
          <Note key={line} tone="warn">
            {line.replace("⚠ ", "")}
          </Note>
        ))}
    </Particulars>
  );
}
