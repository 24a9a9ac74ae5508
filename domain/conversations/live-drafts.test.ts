import fc from "fast-check";
import { expect, test } from "vitest";
import { LiveDrafts, piecesOf } from "./live-drafts.ts";

const draft = (text, more = {}) => ({
  ...{ user_id: 1, conversation_id: "main", run_id: 7, client_id: 2, post_id: 3 },
  ...{ platform: "blog", label: "Blog", state: "writing", objection: null, text, ...more },
});

function listening() {
  let hear;
  const drafts = new LiveDrafts({ subscribe: (listener) => (hear = listener) });
  return { drafts, hear };
}

test("whichever pieces are lost, a reader only ever has a text that was sent, in the state that it was sent in", () => {
  const change = fc.record({
    afresh: fc.boolean(),
    unit: fc.constantFrom("a", "b", "x🍋"),
    count: fc.nat(900),
  });
  fc.assert(
    fc.property(fc.array(change), fc.infiniteStream(fc.nat(3)), (changes, luck) => {
      const { drafts, hear } = listening();
      const sent = [];
      let read = "";
      drafts.subscribe(({ offset, text, state }) => {
        read = read.slice(0, offset) + text;
        expect([read === sent[state], text.isWellFormed()]).toEqual([true, true]);
      });
      for (const { afresh, unit, count } of changes) {
        const before = sent.at(-1) ?? "";
        sent.push((afresh ? "" : before) + unit.repeat(count));
        for (const piece of piecesOf(draft(sent.at(-1), { state: sent.length - 1 }), before))
          if (luck.next().value > 0) hear(piece);
      }
      sent.push("whole ".repeat(300));
      piecesOf(draft(sent.at(-1), { state: sent.length - 1 }), "").forEach(hear);
      expect(read).toBe(sent.at(-1));
    }),
    { seed: 16 },
  );
});

test("a piece fits an event, however its characters are escaped", () => {
  const worst = (count) => "\u0001".repeat(count);
  const pieces = piecesOf(draft(worst(5000), { objection: worst(300), conversation_id: worst(200) }), "");
  expect(Math.max(...pieces.map((piece) => Buffer.byteLength(JSON.stringify(piece))))).toBeLessThan(8000);
});

test("a piece that comes after its run has finished brings nothing back", () => {
  const { drafts, hear } = listening();
  piecesOf(draft("Early"), "").forEach(hear);
  expect(drafts.of(7)).toHaveLength(1);
  hear({ type: "run_finished", run_id: 7 });
  piecesOf(draft("Late"), "").forEach(hear);
  expect(drafts.of(7)).toEqual([]);
});
