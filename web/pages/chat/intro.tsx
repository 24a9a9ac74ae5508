import type { ReactNode } from "react";
import type { CardLine } from "../../../domain/conversations/reply.ts";
import { Note } from "../../ui/feedback.tsx";
import { Particular, Particulars } from "../../ui/particulars.tsx";

/** The card's own lines, and not the post's present ones, since its buttons approve what it said. */
export function IntroLines({ lines, children }: { lines: CardLine[]; children: ReactNode }): ReactNode {
  return (
    <Particulars>
      {lines.map(
        ({ kind, text }) =>
          kind !== "remark" && (
            <Particular key={text} kind={kind}>
              {text}
            </Particular>
          ),
      )}
      {children}
      {lines.map(
        ({ kind, text }) =>
          kind === "remark" && (
            <Note key={text} tone="warn">
              {text}
            </Note>
          ),
      )}
    </Particulars>
  );
}
